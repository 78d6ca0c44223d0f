package graph

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/testing/testkit"
)

func TestFocusKnowsItsMakespanAndNeverLosesAGain(t *testing.T) {
	inSlices := 0
	testkit.Check(t, func(t *rapid.T) {
		s, tabu := drawn(t, NewFocused)
		f, best, times := tabu.(*focus), tabu.BestCost(), flat.NewTimes(s)
		plan := flat.Plan{Order: make([]int32, len(f.plan.Order)), Mode: make([]int32, s.Ops)}
		for i := 0; i < 100 && f.Step(); i++ {
			if !f.whole() {
				inSlices++
			}
			f.Store(plan.Order, plan.Mode)
			new(flat.Builder).Build(&times, plan)
			var makespan int64
			for _, op := range plan.Order {
				makespan = max(makespan, times.End[op])
			}
			if f.BestCost() != makespan || makespan > best {
				t.Fatalf("move %d: the plan's makespan is %d, the search says %d, and it was %d", i, makespan, f.BestCost(), best)
			}
			if best = makespan; i%3 == 0 {
				f.left = 0
			}
		}
	})
	if inSlices < 200 {
		t.Errorf("only %d moves were in slices", inSlices)
	}
}

func TestTurningToASliceDoesNotAllocate(t *testing.T) {
	f := loaded(t, NewFocused, 1).(*focus)
	allocations := testing.AllocsPerRun(1, func() {
		for range 100 {
			f.left = 0
			f.Step()
		}
	})
	if allocations != 0 || f.whole() {
		t.Errorf("%v allocations, and a slice of %d operations", allocations, len(f.slice.Order))
	}
}

func BenchmarkFocusedMove(b *testing.B) {
	for tabu := loaded(b, NewFocused, 1); b.Loop(); {
		tabu.Step()
	}
}
