package jobshop_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/auto"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

var lateThenShort = jobshop.Objective{Tardiness: 1, Then: &jobshop.Objective{}}

// rushShop is shortest, at 12 units, if the long job goes first. That makes the rush job late, by one tick.
// Otherwise it takes 13.
func rushShop(t *testing.T, unit int64) *jobshop.Shop {
	on := func(machine int, units int64) jobshop.Operation {
		return jobshop.Operation{Modes: []jobshop.Mode{{Machine: machine, Duration: units * unit}}}
	}
	shop, err := jobshop.NewShop(make([]jobshop.Machine, 2), []jobshop.Job{
		{Operations: []jobshop.Operation{on(0, 2), on(1, 10)}},
		{Operations: []jobshop.Operation{on(0, 1)}, Due: new(3*unit - 1)},
		{Operations: []jobshop.Operation{on(0, 5)}},
	})
	if err != nil {
		t.Fatal(err)
	}
	return shop
}

func TestRanksAtEveryScale(t *testing.T) {
	for _, unit := range []int64{1, 1e3, 1e9, 1e14} {
		var seen jobshop.Progress
		res := solve(t, rushShop(t, unit), shuffler{}, jobshop.WithObjective(lateThenShort), jobshop.WithIterationLimit(200),
			jobshop.WithHooks(jobshop.Hooks{OnImprove: func(p jobshop.Progress, _ jobshop.Schedule) { seen = p }}))
		if m := jobshop.Measure(res.Schedule); m.Tardiness != 0 || m.Makespan != 13*unit {
			t.Errorf("unit %d: %+v", unit, m)
		}
		if res.Cost != 0 || res.LowerBound != 0 || seen.Cost != 0 || seen.LowerBound != 0 || res.Objective.Then == nil {
			t.Errorf("unit %d: the result %+v and the progress %+v are not of the first rank", unit, res, seen)
		}
		if res.Reason == jobshop.ReasonOptimal {
			t.Errorf("unit %d: called optimal, though nothing has proven the makespan", unit)
		}
	}
}

func TestRanksAreProvenTogether(t *testing.T) {
	res := solve(t, rushShop(t, 1), auto.Optimizer{}, jobshop.WithObjective(lateThenShort), jobshop.WithIterationLimit(50))
	if res.Reason != jobshop.ReasonOptimal || res.Cost != 0 || jobshop.Makespan(res.Schedule) != 13 {
		t.Errorf("got %+v", res)
	}
}

func TestALeastSumWithoutRoomForItsScaleProvesNothing(t *testing.T) {
	shop := rushShop(t, 1e14)
	short := solve(t, shop, shuffler{}, jobshop.WithIterationLimit(200)).Schedule
	res := solve(t, shop, jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error {
		run.Offer(short)
		run.RaiseBound(run.Objective().Cost(short))
		return nil
	}), jobshop.WithObjective(lateThenShort))
	if res.Cost == 0 || res.LowerBound != 0 || res.Reason == jobshop.ReasonOptimal {
		t.Errorf("got %+v", res)
	}
}

func TestTheBestOfferWinsRankByRank(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		shop := jobshoptest.Shops(jobshoptest.Config{Without: jobshoptest.AllFeatures &^ (jobshoptest.Flexible | jobshoptest.DueDates | jobshoptest.LongTimes)}).Draw(t, "shop")
		ranks := rapid.SliceOfN(jobshoptest.Objectives(), 2, 3).Draw(t, "ranks")
		if i := rapid.IntRange(0, 5).Draw(t, "custom"); i < len(ranks) {
			ranks[i] = jobshop.Objective{Custom: func(s jobshop.Schedule) int64 { return -s.Slot(0, 0).End }}
		}
		for i := range len(ranks) - 1 {
			ranks[i].Then = &ranks[i+1]
		}
		costs := func(s jobshop.Schedule) (all []int64) {
			for _, rank := range ranks {
				all = append(all, rank.Cost(s))
			}
			return all
		}
		least := []int64{math.MaxInt64}
		res, err := jobshop.Solve(t.Context(), shop, jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error {
			for _, e := range rapid.SliceOfN(jobshoptest.Encodings(shop), 8, 8).Draw(t, "offers") {
				s := jobshop.NewTimetable(shop)
				if err := (jobshop.SemiActive{}).Decode(s, e); err != nil {
					return err
				}
				run.Offer(s)
				least = slices.MinFunc([][]int64{least, costs(s)}, slices.Compare)
			}
			return nil
		}), jobshop.WithObjective(ranks[0]))
		if err != nil {
			t.Fatal(err)
		}
		if got := costs(res.Schedule); !slices.Equal(got, least) || res.Cost != least[0] || res.LowerBound > res.Cost {
			t.Fatalf("%v: costs %v in %+v, want %v", ranks[0], got, res, least)
		}
	})
}

func TestATargetIsOfTheFirstRank(t *testing.T) {
	res := solve(t, rushShop(t, 10), shuffler{}, jobshop.WithObjective(lateThenShort), jobshop.WithTarget(0), jobshop.WithIterationLimit(200))
	if res.Reason != jobshop.ReasonTarget || res.Cost != 0 {
		t.Errorf("got %+v", res)
	}
}

func TestRanksAsText(t *testing.T) {
	for _, text := range []string{"tardiness then makespan", "tardiness,then,makespan", "Tardiness, THEN makespan"} {
		if o, err := jobshop.ParseObjective(text); err != nil || o.String() != lateThenShort.String() || o.Then.Makespan != 1 {
			t.Errorf("%q: got %v, %v", text, o, err)
		}
	}
}

func TestACircleOfRanksIsRefused(t *testing.T) {
	var o jobshop.Objective
	o.Then = &o
	if _, err := jobshop.Solve(t.Context(), rushShop(t, 1), shuffler{}, jobshop.WithObjective(o)); !errors.Is(err, jobshop.ErrInvalid) {
		t.Errorf("%v: got %v", o, err)
	}
}
