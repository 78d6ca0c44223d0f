package eo

import (
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/evolve"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/testing/optimizertest"
	"github.com/jobshop/jobshop/internal/testing/testkit"
)

// figure2 returns the paper's schedule of the shop in its tables 1 and 2.
func figure2(t *testing.T) *flat.Times {
	t.Helper()
	routes := [][]int{{3, 1, 2}, {2, 3, 1}, {2, 1, 3}}
	durations := [][]int64{{40, 20, 70}, {30, 50, 60}, {20, 40, 30}} // by job and machine
	jobs := make([]jobshop.Job, 3)
	for j, route := range routes {
		for _, m := range route {
			mode := jobshop.Mode{Machine: m - 1, Duration: durations[j][m-1]}
			jobs[j].Operations = append(jobs[j].Operations, jobshop.Operation{Modes: []jobshop.Mode{mode}})
		}
	}
	shop, err := jobshop.NewShop(make([]jobshop.Machine, 3), jobs)
	if err != nil {
		t.Fatal(err)
	}
	// The figure itself is not at hand: these machine orders give the starts and ends in the text.
	var lists jobshop.Encoding
	for m, list := range [][]int{{3, 1, 2}, {2, 3, 1}, {1, 3, 2}} {
		for _, j := range list {
			lists.Order = append(lists.Order, shop.Number(j-1, slices.Index(routes[j-1], m+1)))
		}
	}
	schedule := jobshop.NewTimetable(shop)
	if err := (jobshop.GifflerThompson{}).Decode(schedule, lists); err != nil {
		t.Fatal(err)
	}
	return flat.TimesOf(schedule)
}

func TestWorkedExample(t *testing.T) {
	times := figure2(t)
	r := newRanking(times.Shop, 1.6)
	r.update(times, new(quickrand.Source))
	if diff := cmp.Diff([]float64{5200, 12600, 0}, r.fitness) + cmp.Diff([]int32{1, 0, 2}, r.jobs); diff != "" {
		t.Error(diff)
	}
}

func TestRanksFollowThePowerLaw(t *testing.T) {
	const draws = 30_000
	times, rng := figure2(t), new(quickrand.Source)
	r, got := newRanking(times.Shop, 1.6), make([]float64, 3)
	r.update(times, rng)
	for range draws {
		got[r.draw(rng)] += 1.0 / draws
	}
	// 2^−1.6 : 1 : 3^−1.6
	for job, want := range []float64{0.2196, 0.6656, 0.1148} {
		if math.Abs(got[job]-want) > 0.01 {
			t.Errorf("job %d was drawn with share %.4f, want %v", job, got[job], want)
		}
	}
}

func TestRankingHoldsTheMovableJobsWorstFirst(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		shop, s, rng := optimizertest.Draw(t)
		lists, schedule := evolve.NewPreferences(s), jobshop.NewTimetable(shop)
		lists.Randomize(rng)
		if err := (jobshop.GifflerThompson{}).Decode(schedule, lists.Encoding); err != nil {
			t.Fatal(err)
		}
		r := newRanking(s, 1.6)
		r.update(flat.TimesOf(schedule), rng)
		for job := range s.Jobs {
			ops := shop.Job(job).Operations
			if movable := ops[len(ops)-1].Fixed == nil; movable != slices.Contains(r.jobs, int32(job)) {
				t.Fatalf("the ranking is %v, and job %d is movable: %v", r.jobs, job, movable)
			}
		}
		for k := 1; k < len(r.jobs); k++ {
			if r.fitness[r.jobs[k]] > r.fitness[r.jobs[k-1]] {
				t.Fatalf("jobs %v are not ranked by %v", r.jobs, r.fitness)
			}
		}
	})
}

// mutated returns random lists, and the same lists after one operation's mutation.
func mutated(t *rapid.T, mutation func(*flat.Shop, *evolve.Preferences, int, *quickrand.Source)) (before, after *evolve.Preferences, op int) {
	_, s, rng := optimizertest.Draw(t)
	before, after, op = evolve.NewPreferences(s), evolve.NewPreferences(s), rng.IntN(s.Ops)
	before.Randomize(rng)
	after.Copy(before)
	mutation(s, after, op, rng)
	optimizertest.Permutation(t, s, after.Order)
	optimizertest.Eligible(t, s, after.Machines)
	if m := before.Machines[op]; len(before.List(m)) > 1 && slices.Index(before.List(m), op) == slices.Index(after.List(m), op) {
		t.Fatalf("operation %d did not move in %v", op, after.List(m))
	}
	return before, after, op
}

func TestSwapExchangesTwoOfOneMachine(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		before, after, op := mutated(t, swap)
		list := after.List(before.Machines[op])
		i, j := slices.Index(before.List(before.Machines[op]), op), slices.Index(list, op)
		list[i], list[j] = list[j], list[i]
		if diff := cmp.Diff(before.Order, after.Order) + cmp.Diff(before.Machines, after.Machines); diff != "" {
			t.Fatal(diff)
		}
	})
}

func TestInsertMovesOnlyItsOperation(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		before, after, op := mutated(t, insert)
		if !slices.Contains(after.List(after.Machines[op]), op) {
			t.Fatalf("operation %d is not in its machine's list", op)
		}
		isOp := func(other int) bool { return other == op }
		if diff := cmp.Diff(slices.DeleteFunc(before.Order, isOp), slices.DeleteFunc(after.Order, isOp)); diff != "" {
			t.Fatal(diff)
		}
	})
}
