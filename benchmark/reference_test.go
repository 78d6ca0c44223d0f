package benchmark_test

import (
	"errors"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/internal/testing/testkit"
)

const list = "\ufeffName, Best_Known,note,suite,file,objective\r\n" +
	"a,55,,small,jsp/a.txt,\r\n\r\na, 9.5 ,\"x, y\",,,tardiness\r\nb,,,,,\r\n"

func TestReadReferences(t *testing.T) {
	got, err := benchmark.ReadReferences(strings.NewReader(list))
	if err != nil {
		t.Fatal(err)
	}
	want := []benchmark.Reference{
		{Name: "a", BestKnown: 55, Suite: "small", File: "jsp/a.txt", Objective: jobshop.Objective{Makespan: 1}},
		{Name: "a", BestKnown: 9.5, Objective: jobshop.Objective{Tardiness: 1}},
		{Name: "b", BestKnown: math.NaN(), Objective: jobshop.Objective{Makespan: 1}},
	}
	if diff := cmp.Diff(want, got, cmpopts.EquateNaNs()); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestReadReferencesNamesTheFault(t *testing.T) {
	for text, want := range map[string]string{
		"":                                   "empty",
		"name,best\n":                        `no column "best_known"`,
		"name,best_known\na,1\nb,many\n":     `line 3`,
		"name,best_known\na,NaN\n":           `"NaN"`,
		"name,best_known\na,-1\n":            `"-1"`,
		"name,best_known\n,1\n":              "name is empty",
		"name,best_known\na,1\na,2\n":        "already on line 2",
		"name,best_known\na,1,2\n":           "line 2",
		"name,best_known,objective\na,1,fun": "fun",
	} {
		_, err := benchmark.ReadReferences(strings.NewReader(text))
		if !errors.Is(err, jobshop.ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want an error with %q", text, err, want)
		}
	}
}

func TestReadPublishedReferences(t *testing.T) {
	file, err := os.Open(testkit.Shared(t, "instances/reference.csv"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	references, err := benchmark.ReadReferences(file)
	if err != nil {
		t.Fatal(err)
	}
	known := map[string]float64{}
	for _, r := range references {
		known[r.Name] = r.BestKnown
	}
	if known["ft06"] != 55 || known["ta01"] != 1231 {
		t.Errorf("ft06 has %v and ta01 has %v", known["ft06"], known["ta01"])
	}
}

func TestGap(t *testing.T) {
	gap := func(cost, known float64) float64 { return benchmark.Reference{BestKnown: known}.Gap(cost) }
	got := []float64{gap(110, 100), gap(90, 100), gap(0, 0), gap(1, 0), gap(1, math.NaN())}
	if diff := cmp.Diff([]float64{0.1, -0.1, 0, math.Inf(1), math.NaN()}, got, cmpopts.EquateNaNs()); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func FuzzReadReferences(f *testing.F) {
	f.Add(list)
	f.Fuzz(func(t *testing.T, text string) {
		references, err := benchmark.ReadReferences(strings.NewReader(text))
		if err != nil && !errors.Is(err, jobshop.ErrInvalid) {
			t.Errorf("%v is not ErrInvalid", err)
		}
		for _, r := range references {
			if r.Name == "" || r.BestKnown < 0 {
				t.Errorf("accepted %+v", r)
			}
		}
	})
}
