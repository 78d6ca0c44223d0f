package fjsp

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/internal/engine/evolve"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
	"github.com/jobshop/jobshop/tabu"
)

func classic(t *testing.T, jobs, machines int) *jobshop.Shop {
	t.Helper()
	shop, err := jobshoptest.Classic(jobs, machines, 1)
	if err != nil {
		t.Fatal(err)
	}
	return shop
}

// shopOf takes each operation's duration on each machine, with 0 where the machine cannot do it.
func shopOf(t *testing.T, durations ...[][]int64) *jobshop.Shop {
	t.Helper()
	jobs := make([]jobshop.Job, len(durations))
	for j, rows := range durations {
		for _, row := range rows {
			var op jobshop.Operation
			for m, d := range row {
				if d > 0 {
					op.Modes = append(op.Modes, jobshop.Mode{Machine: m, Duration: d})
				}
			}
			jobs[j].Operations = append(jobs[j].Operations, op)
		}
	}
	shop, err := jobshop.NewShop(make([]jobshop.Machine, len(durations[0][0])), jobs)
	if err != nil {
		t.Fatal(err)
	}
	return shop
}

// paperExample returns the paper's Table 1, and the solution of its Figure 2.
func paperExample(t *testing.T) (*jobshop.Shop, *evolve.Individual) {
	shop := shopOf(t,
		[][]int64{{4, 7, 6, 5}, {2, 6, 0, 5}},
		[][]int64{{4, 5, 7, 0}, {5, 0, 6, 3}, {0, 5, 4, 7}},
		[][]int64{{5, 3, 0, 6}, {0, 0, 4, 0}},
		[][]int64{{2, 4, 0, 5}, {0, 4, 2, 0}, {5, 4, 6, 3}})
	x := evolve.NewIndividual(flat.Of(shop), true)
	for i, gene := range [][3]int{{3, 1, 2}, {2, 1, 1}, {3, 2, 3}, {4, 1, 1}, {2, 2, 4}, {4, 2, 3}, {1, 1, 4}, {1, 2, 1}, {4, 3, 2}, {2, 3, 3}} {
		op := shop.Number(gene[0]-1, gene[1]-1)
		x.Order[i], x.Machines[op] = op, gene[2]-1
	}
	return shop, x
}

func TestDecodesThePapersExample(t *testing.T) {
	shop, x := paperExample(t)
	o, _ := BEDA{}.withDefaults(flat.Of(shop))
	timetable := jobshop.NewTimetable(shop)
	if err := o.Decoder.Decode(timetable, x.Encoding); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff([]int64{12, 14, 4, 7, 13, 3, 7, 6, 9, 13}, flat.TimesOf(timetable).End); diff != "" {
		t.Error(diff)
	}
}

func TestContract(t *testing.T) {
	for name, o := range map[string]BEDA{
		"paper":       {},
		"often split": {Patience: 1, Population: 7, Decoder: jobshop.SemiActive{}},
		"single":      {SinglePopulation: true},
		"hybrid":      {LocalSearch: jobshop.Limit(tabu.Optimizer{}, jobshop.WithEvaluationLimit(50))},
	} {
		t.Run(name, func(t *testing.T) {
			jobshoptest.TestOptimizer(t, o, jobshoptest.Config{})
		})
	}
}

func TestReachesThePapersTableFive(t *testing.T) {
	for instance, want := range map[string]int64{"kacem1": 11, "kacem8x8": 14, "kacem2": 11, "kacem3": 7, "kacem4": 11} {
		shop, err := format.ReadFile(testkit.Shared(t, "instances/fjsp/"+instance+".fjs"))
		if err != nil {
			t.Fatal(err)
		}
		if res, err := jobshop.Solve(t.Context(), shop, BEDA{}, jobshop.WithTarget(want)); err != nil || res.Cost != want {
			t.Errorf("%s: got %d and error %v, want %d", instance, res.Cost, err, want)
		}
	}
}

func TestRunsThePapersBudgetWithoutAllocatingByEvaluation(t *testing.T) {
	shop := classic(t, 8, 8)
	var res jobshop.Result
	var err error
	allocations := testing.AllocsPerRun(1, func() { res, err = jobshop.Solve(t.Context(), shop, BEDA{}, jobshop.WithWorkers(1)) })
	if err != nil || res.Iterations != 640 || allocations > float64(res.Evaluations)/10 {
		t.Errorf("%d iterations, %d evaluations, %v allocations, error %v", res.Iterations, res.Evaluations, allocations, err)
	}
}

func TestOnlyASplitPopulationNeverGetsWorse(t *testing.T) {
	longestDescent := func(o BEDA) (longest int) {
		length, last := 0, math.Inf(1)
		_, err := jobshop.Solve(t.Context(), classic(t, 8, 8), o, jobshop.WithIterationLimit(200), jobshop.WithHooks(jobshop.Hooks{
			OnIteration: func(p jobshop.Progress) {
				if length++; p.GenerationMean > last {
					length = 0
				}
				longest, last = max(longest, length), p.GenerationMean
			},
		}))
		if err != nil {
			t.Fatal(err)
		}
		return longest
	}
	if both, single := longestDescent(BEDA{}), longestDescent(BEDA{SinglePopulation: true}); both < 30 || single >= 30 {
		t.Errorf("the mean cost did not rise for %d generations with splitting, and for %d without", both, single)
	}
}

func TestSplitsAndCombinesOnAStall(t *testing.T) {
	p := phase{patience: 2, best: 10}
	var split []bool
	// A gain of the population alone delays combining, but not splitting.
	for _, cost := range []int64{12, 9, 14, 13, 13, 12, 12, 12, 11, 10} {
		p.advance(cost)
		split = append(split, p.split)
	}
	if diff := cmp.Diff([]bool{false, false, false, true, true, true, true, false, false, true}, split); diff != "" {
		t.Error(diff)
	}
}

func TestPairsAreNeighboursInOneSubPopulation(t *testing.T) {
	for size, want := range map[int][][2]int{4: {{0, 2}, {1, 3}}, 6: {{0, 2}, {1, 3}}, 7: {{0, 2}, {1, 3}, {4, 6}}, 8: {{0, 2}, {1, 3}, {4, 6}, {5, 7}}} {
		var got [][2]int
		for pair := range pairs(size) {
			i, j := partners(pair)
			got = append(got, [2]int{i, j})
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("size %d:\n%s", size, diff)
		}
	}
}

func TestNamesABadField(t *testing.T) {
	for field, o := range map[string]BEDA{
		"Population": {Population: 3}, "Superior": {Superior: 1.5}, "OrderRate": {OrderRate: -1},
		"MachineRate": {MachineRate: math.NaN()}, "Patience": {Patience: -1},
	} {
		if _, err := jobshop.Solve(t.Context(), classic(t, 3, 3), o); !errors.Is(err, jobshop.ErrInvalid) || !strings.Contains(err.Error(), field) {
			t.Errorf("%s: got %v", field, err)
		}
	}
}

func TestRefusesWhatWouldNotFitInMemory(t *testing.T) {
	_, err := jobshop.Solve(t.Context(), classic(t, 100, 50), BEDA{Population: 5000})
	if !errors.Is(err, jobshop.ErrUnsupported) || !strings.Contains(err.Error(), "only 3355 fit") {
		t.Errorf("got %v", err)
	}
	if o, err := (BEDA{}).withDefaults(flat.Of(classic(t, 100, 50))); err != nil || o.Population != 3355 {
		t.Errorf("the default is %d, with error %v", o.Population, err)
	}
}

func TestReportsAFailingLocalSearch(t *testing.T) {
	broken := errors.New("broken")
	search := jobshop.OptimizerFunc(func(context.Context, *jobshop.Run) error { return broken })
	if _, err := jobshop.Solve(t.Context(), classic(t, 8, 8), BEDA{LocalSearch: search}); !errors.Is(err, broken) {
		t.Errorf("got %v", err)
	}
}
