package simulate_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/internal/engine/priority"
	"github.com/jobshop/jobshop/internal/engine/simulate"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/testing/anyplan"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

func TestAnInterruptedRunCanBeFinishedOrRepeated(t *testing.T) {
	shop, err := benchmark.Workshop(20_000, 1)
	if err != nil {
		t.Fatal(err)
	}
	timetable, stop := jobshop.NewTimetable(shop), true
	s := simulate.Simulator{Stopped: func() bool { return stop }}
	policy := simulate.Policy{Key: func(op, _ int32, _ int64) float64 { return float64(op) }}
	check := func(when string) {
		if err := jobshop.Validate(timetable); err != nil || len(s.Plan.Order) != shop.NumOperations() {
			t.Fatalf("%s: %d operations are placed, error %v", when, len(s.Plan.Order), err)
		}
	}
	if s.Run(flat.TimesOf(timetable), policy) {
		t.Fatal("the run did not give up")
	}
	s.Finish()
	check("finished")
	if stop = false; !s.Run(flat.TimesOf(timetable), policy) {
		t.Fatal("the run gave up")
	}
	check("repeated")
}

func TestThePlanOfARunGivesItsScheduleUnderEveryRule(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		shop := jobshoptest.Shops(jobshoptest.Config{With: anyplan.Planned, Without: jobshoptest.HardLimits, MaxOperations: 60}).Draw(t, "shop")
		run, built := jobshop.NewTimetable(shop), flat.NewTimes(flat.Of(shop))
		rules := priority.New(flat.Of(shop), flat.Weights{Tardiness: 1, Price: 1})
		var s simulate.Simulator
		for _, policy := range []simulate.Policy{rules.MostWork(), rules.Suited(priority.Usual())} {
			s.Run(flat.TimesOf(run), policy)
			new(flat.Builder).Build(&built, s.Plan)
			if err := jobshop.Validate(run); err != nil || !slices.Equal(built.End, s.End) || !slices.Equal(built.With, s.With) {
				t.Fatalf("the run ends at %v and its plan at %v, and Validate says %v", s.End, built.End, err)
			}
		}
	})
}

func TestPartsOfAnAssemblyLeaveAnOvenTogether(t *testing.T) {
	on := func(machine int) []jobshop.Operation {
		return []jobshop.Operation{{Modes: []jobshop.Mode{{Machine: machine, Duration: 2}}}}
	}
	shop, err := jobshop.NewShop([]jobshop.Machine{{Batch: 2}, {}},
		[]jobshop.Job{{Operations: on(0)}, {Operations: on(0)}, {Operations: on(1), After: []int{0, 1}}})
	if err != nil {
		t.Fatal(err)
	}
	timetable, s := jobshop.NewTimetable(shop), simulate.Simulator{}
	s.Run(flat.TimesOf(timetable), simulate.Policy{Key: func(op, _ int32, _ int64) float64 { return float64(op) }})
	if err := jobshop.Validate(timetable); err != nil || len(s.Plan.Order) != 3 || jobshop.Makespan(timetable) != 4 {
		t.Errorf("the order is %v and the makespan %d (%v)", s.Plan.Order, jobshop.Makespan(timetable), err)
	}
}
