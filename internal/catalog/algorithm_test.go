package catalog

import (
	"encoding/json"
	"errors"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/tabu"
)

func TestEveryAlgorithmSolves(t *testing.T) {
	want := strings.Fields("auto dispatch tabu memetic window exact tsab eda eo ga pso aco bees beda")
	if diff := cmp.Diff(want, Names()); diff != "" {
		t.Errorf("names (-want +got):\n%s", diff)
	}
	shop, err := benchmark.Random(5, 4, 1)
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range Names() {
		result, err := Search{Algorithm: Algorithm{Name: name}, Evaluations: 200, Seed: 7}.Solve(t.Context(), shop)
		if err != nil || result.Seed != 7 || result.Cost != jobshop.Makespan(result.Schedule) {
			t.Errorf("%s: seed %d, cost %d, error %v", name, result.Seed, result.Cost, err)
		}
	}
}

func TestHybridIsThePapersAlgorithmWithTabu(t *testing.T) {
	for _, name := range strings.Fields("tsab eda eo ga pso aco bees beda") {
		optimizer, err := Algorithm{Name: name, Hybrid: true}.Optimizer()
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if diff := cmp.Diff(tabu.Optimizer{}, reflect.ValueOf(optimizer).FieldByName(localSearch).Interface()); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
}

func TestParseAlgorithm(t *testing.T) {
	for text, want := range map[string]Algorithm{
		"ga":                {Name: "ga"},
		"eo+hybrid":         {Name: "eo", Hybrid: true},
		"ga+hybrid:a=1:b=x": {Name: "ga", Hybrid: true, Params: []string{"a=1", "b=x"}},
	} {
		got := ParseAlgorithm(text)
		if diff := cmp.Diff(want, got); diff != "" || got.String() != text {
			t.Errorf("%s reads back as %s (-want +got):\n%s", text, got, diff)
		}
	}
}

func TestCheck(t *testing.T) {
	for text, want := range map[string]string{
		"tabo":             `did you mean "tabu"?`,
		"annealing":        "choose from auto, dispatch",
		"auto+hybrid":      "takes no local search",
		"ga:population":    "KEY=VALUE",
		"ga:population=-1": "opulation",
	} {
		if err := ParseAlgorithm(text).Check(); !errors.Is(err, jobshop.ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v, want an error with %q", text, err, want)
		}
	}
	for _, text := range []string{"", "GA", "ga+hybrid:population=10"} {
		if err := ParseAlgorithm(text).Check(); err != nil {
			t.Errorf("%q gave %v", text, err)
		}
	}
}

func TestSearchSurvivesJSON(t *testing.T) {
	want := Search{
		Algorithm: ParseAlgorithm("ga+hybrid:population=10"), Objective: "tardiness=2", Time: time.Second,
		Iterations: 1, Evaluations: 2, Target: new(int64(0)), StopAt: new(int64(4)), Seed: 1<<64 - 1, Workers: 5,
	}
	data, err := json.Marshal(want)
	if err != nil {
		t.Fatal(err)
	}
	var got Search
	if err := json.Unmarshal(data, &got); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestSearchAppliesEachLimit(t *testing.T) {
	shop, err := benchmark.Taillard(1)
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		search Search
		want   jobshop.Reason
	}{
		{Search{Time: time.Nanosecond}, jobshop.ReasonTime},
		{Search{Iterations: 1}, jobshop.ReasonIterations},
		{Search{Evaluations: 10}, jobshop.ReasonEvaluations},
		{Search{Target: new(int64(9999))}, jobshop.ReasonTarget},
		{Search{StopAt: new(int64(9999))}, jobshop.ReasonTarget},
		{Search{Objective: "tardiness"}, jobshop.ReasonOptimal}, // no job has a due date
	} {
		c.search.Algorithm.Name = "tabu"
		if result, err := c.search.Solve(t.Context(), shop); err != nil || result.Reason != c.want {
			t.Errorf("%+v stopped for %q with the error %v, want %q", c.search, result.Reason, err, c.want)
		}
	}
	for _, search := range []Search{{Time: -1}, {Iterations: -1}, {Workers: -1}, {Objective: "fun"}, {Algorithm: Algorithm{Name: "?"}}} {
		if _, err := search.Solve(t.Context(), shop); !errors.Is(err, jobshop.ErrInvalid) {
			t.Errorf("%+v gave %v", search, err)
		}
	}
}
