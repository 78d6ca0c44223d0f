package cluster

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/tabu"
)

// sawing has a door that is due by 6 and a sill that is due as given. Each takes Ines 4 at the saw.
func sawing(deadline int64) *jobshop.Shop {
	cut := []jobshop.Operation{{Modes: []jobshop.Mode{{Duration: 4, Price: 3, Needs: []jobshop.Need{{Among: []int{1}}}}}}}
	return must(jobshop.NewShop([]jobshop.Machine{{Name: "saw"}, {Name: "Ines"}}, []jobshop.Job{
		{Name: "sill", Deadline: &deadline, Operations: cut}, {Name: "door", Deadline: new(int64(6)), Operations: cut},
	}))
}

// bothOrders offers the sill first, and then the door first. If neither will do, that is a proof.
func bothOrders(_ context.Context, run *jobshop.Run) error {
	for first := range 2 {
		t := jobshop.NewTimetable(run.Shop())
		for j := range 2 {
			start := int64(4 * (j ^ first))
			t.Set(j, 0, jobshop.Slot{Start: start, End: start + 4})
			t.SetHelpers(j, 0, []int{1})
		}
		run.Offer(t)
	}
	if best, _ := run.Best(); best == nil {
		run.RuleOut(jobshop.Breach{Rule: "deadline"}, jobshop.Breach{Ref: jobshop.Ref{Job: 1}, Rule: "deadline"})
	}
	return nil
}

func TestHelpersAndBrokenLimitsTravel(t *testing.T) {
	r, objective := newRig(t, ServerConfig{}), jobshop.Objective{Makespan: 1, Price: 1}
	r.work(2, bothOrders)
	islands := func(limit jobshop.Option) func(*jobshop.Shop) (jobshop.Result, error) {
		return func(shop *jobshop.Shop) (jobshop.Result, error) {
			return jobshop.Solve(testContext(t), shop, Islands{Client: r.client, Algorithm: own}, jobshop.WithObjective(objective), limit)
		}
	}
	for name, solve := range map[string]func(*jobshop.Shop) (jobshop.Result, error){
		"islands": islands(jobshop.WithStop(never)),
		"rounds":  islands(jobshop.WithIterationLimit(8)),
		"batch": func(shop *jobshop.Shop) (jobshop.Result, error) {
			got := r.runAll(Batch{Client: r.client, Tasks: []Task{{Shop: shop, Algorithm: own, Objective: objective}}})[0]
			return got.Result, got.err
		},
	} {
		if res, err := solve(sawing(8)); err != nil || res.Cost != 14 || !slices.Equal(res.Schedule.Helpers(0, 0), []int{1}) {
			t.Errorf("%s: got the cost %d (%v), want 14 with Ines", name, res.Cost, err)
		}
		res, err := solve(sawing(7))
		broken, ok := errors.AsType[*jobshop.LimitError](err)
		if !ok || res.Schedule != nil || !broken.Proven || len(broken.Clash) != 2 || len(broken.Breaches) != 1 || broken.Breaches[0].By != 1 {
			t.Errorf("%s: got the error %v, want a proof, and the sill late by 1", name, err)
		}
	}
	r.wantClean()
}

func TestRankPutsLimitsBeforeCost(t *testing.T) {
	last := int64(-1)
	for _, starts := range [][2]int64{{4, 0}, {16, 0}, {0, 4}, {12, 4}, {0, 5}} {
		s := jobshop.NewTimetable(sawing(20))
		for j, start := range starts {
			s.Set(j, 0, jobshop.Slot{Start: start, End: start + 4})
		}
		if got := rank(jobshop.Objective{}, s); got <= last {
			t.Errorf("the starts %v have the rank %d, after %d", starts, got, last)
		} else {
			last = got
		}
	}
}

// At 1 Ines is loading the lathe. She is free again at 2, long before it is done.
func TestStartedWorkLetsItsHelperGo(t *testing.T) {
	attended := func(machine int, duration, length int64) []jobshop.Operation {
		return []jobshop.Operation{{Modes: []jobshop.Mode{{Machine: machine, Duration: duration, Needs: []jobshop.Need{{Among: []int{2}, For: length}}}}}}
	}
	shop := must(jobshop.NewShop([]jobshop.Machine{{Name: "lathe"}, {Name: "mill"}, {Name: "Ines"}},
		[]jobshop.Job{{Operations: attended(0, 10, 2)}, {Operations: attended(1, 4, 0), Release: 2}}))
	r := newRig(t, ServerConfig{})
	r.work(1, nil)
	replanned := must(jobshop.Replan(t.Context(), shop, jobByJob(shop), 1, tabu.Optimizer{}, jobshop.WithIterationLimit(1))).Schedule.Shop()
	if got := r.runAll(Batch{Client: r.client, Tasks: []Task{{Shop: replanned, Budget: jobshop.Budget{Iterations: 2}}}})[0]; got.err != nil || got.Cost != 10 {
		t.Errorf("got the makespan %d (%v), want 10", got.Cost, got.err)
	}
}
