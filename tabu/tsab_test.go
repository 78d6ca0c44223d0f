package tabu

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/evolve"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

func TestTSABKeepsTheContract(t *testing.T) {
	hybrid := jobshop.Limit(Optimizer{}, jobshop.WithEvaluationLimit(100))
	for name, o := range map[string]TSAB{
		"paper": {}, "no memory": {Tenure: jobshop.None, BackJumps: jobshop.None, Decoder: jobshop.GapFilling{}},
		"impatient": {Patience: 1, BackJumps: 1}, "hybrid": {Patience: 2, LocalSearch: hybrid},
	} {
		t.Run(name, func(t *testing.T) {
			jobshoptest.TestOptimizer(t, o, jobshoptest.Config{})
		})
	}
}

func tsabShop(t *testing.T) *jobshop.Shop {
	t.Helper()
	shop, err := jobshoptest.Classic(8, 8, 1)
	if err != nil {
		t.Fatal(err)
	}
	return shop
}

func TestTSABRunsThePapersBudget(t *testing.T) {
	res, err := jobshop.Solve(t.Context(), tsabShop(t), TSAB{})
	if err != nil || res.Iterations != 1000 {
		t.Errorf("got %d iterations and error %v", res.Iterations, err)
	}
}

func TestTSABNamesABadField(t *testing.T) {
	for field, o := range map[string]TSAB{
		"Tenure": {Tenure: -1}, "Patience": {Patience: -1}, "BackJumps": {BackJumps: 1001},
		"CycleRepeats": {CycleRepeats: -1}, "CycleLength": {CycleLength: 10_001},
	} {
		if _, err := jobshop.Solve(t.Context(), tsabShop(t), o); !errors.Is(err, jobshop.ErrInvalid) || !strings.Contains(err.Error(), field) {
			t.Errorf("%s: got %v", field, err)
		}
	}
}

func TestTSABReportsAFailingLocalSearch(t *testing.T) {
	broken := errors.New("broken")
	search := jobshop.OptimizerFunc(func(context.Context, *jobshop.Run) error { return broken })
	if _, err := jobshop.Solve(t.Context(), tsabShop(t), TSAB{LocalSearch: search}); !errors.Is(err, broken) {
		t.Errorf("got %v", err)
	}
}

func tsabArc(n int32) evolve.Arc { return evolve.Arc{First: n, Second: n + 1} }

func TestTSABChoosesAsTheNeighbourhoodSearchDoes(t *testing.T) {
	a, b, c, other := tsabArc(1), tsabArc(2), tsabArc(3), tsabArc(9)
	const best = 10
	for name, test := range map[string]struct {
		list, listAfter tsabList
		costs           []int64
		want            int
	}{
		"the cheapest free move":       {tsabList{a}, tsabList{a}, []int64{10, 13, 12}, 2},
		"a profitable forbidden move":  {tsabList{a}, tsabList{a}, []int64{9, 13, 12}, 0},
		"the oldest forbidden move":    {tsabList{other, b, a, c}, tsabList{a, c, c, c}, []int64{11, 13, 12}, 1},
		"the only move, though tabu":   {tsabList{a}, tsabList{a}, []int64{11}, 0},
		"no move that closes a cycle":  {tsabList{b}, tsabList{b}, []int64{flat.MaxTime, 11}, 1},
		"none if all close some cycle": {tsabList{b}, tsabList{b}, []int64{flat.MaxTime}, -1},
	} {
		if got := test.list.choose([]evolve.Arc{a, b, c}[:len(test.costs)], test.costs, best); got != test.want {
			t.Errorf("%s: chose %d, want %d", name, got, test.want)
		}
		if diff := cmp.Diff(test.listAfter, test.list); diff != "" {
			t.Errorf("%s: the list afterwards:\n%s", name, diff)
		}
	}
}

func TestTSABDetectsACycleOnItsSecondRepeat(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		const longest = 10
		period := rapid.IntRange(1, 2*longest).Draw(t, "period")
		cycles, got := tsabNewCycles(longest, 2), 0
		for step := 1; step <= 100 && got == 0; step++ {
			if cycles.closes(tsabArc(int32(step%period)), 7) { // all on one plateau
				got = step
			}
		}
		want := 3 * period
		if period > longest {
			want = 0
		}
		if got != want {
			t.Fatalf("detected at step %d, want %d", got, want)
		}
	})
}

func TestTSABJumpsBackToTryEachOtherMoveOnce(t *testing.T) {
	o, _ := TSAB{Patience: 20, BackJumps: 3}.withDefaults(flat.Of(tsabShop(t)))
	probe := jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error {
		s, err := tsabStart(o, run)
		if err != nil {
			return err
		}
		for !s.stuck() {
			s.step()
		}
		if len(s.jumps) != o.BackJumps {
			t.Fatalf("%d back jumps are kept, want %d", len(s.jumps), o.BackJumps)
		}
		latest := s.jumps[len(s.jumps)-1]
		untried, list, best := slices.Clone(latest.moves), slices.Clone(latest.tabu), s.best
		for left := len(untried); left > 0; left-- {
			if err := s.escape(); err != nil {
				return err
			}
			if s.graph.Cost() != best || len(s.moves) != left || !slices.Equal(s.tabu, list) {
				t.Fatalf("jumped to cost %d with moves %v and list %v, want %d, %d of %v, and %v", s.graph.Cost(), s.moves, s.tabu, best, left, untried, list)
			}
			s.step()
			if undo := s.tabu[o.Tenure-1]; !slices.Contains(untried, undo.Reversed()) {
				t.Fatalf("%v is forbidden, which undoes none of %v", undo, untried)
			}
		}
		if len(s.jumps) != o.BackJumps-1 {
			t.Errorf("%d back jumps are left after one is used up", len(s.jumps))
		}
		return nil
	})
	if _, err := jobshop.Solve(t.Context(), tsabShop(t), probe); err != nil {
		t.Fatal(err)
	}
}
