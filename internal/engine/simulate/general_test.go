package simulate_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/internal/engine/priority"
	"github.com/jobshop/jobshop/internal/engine/simulate"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

func suited(shop *jobshop.Shop, w flat.Weights) simulate.Policy {
	return priority.New(flat.Of(shop), w).Suited(priority.Usual())
}

func run(shop *jobshop.Shop, w flat.Weights) *jobshop.Timetable {
	timetable, s := jobshop.NewTimetable(shop), simulate.Simulator{}
	s.Run(flat.TimesOf(timetable), suited(shop, w))
	if flat.Of(shop).Has.Penalties {
		s.Decline(flat.TimesOf(timetable), suited(shop, w), &w)
	}
	return timetable
}

func step(machine int, duration int64) jobshop.Operation {
	return jobshop.Operation{Modes: []jobshop.Mode{{Machine: machine, Duration: duration}}}
}

func TestARunKeepsTheRulesOfResourcesAndRoutes(t *testing.T) {
	config := jobshoptest.Config{With: jobshoptest.Labels - 1, Without: jobshoptest.HardLimits | jobshoptest.Handovers, MaxOperations: 60}
	testkit.Check(t, func(t *rapid.T) {
		shop := jobshoptest.Shops(config).Draw(t, "shop")
		if err := jobshop.Validate(run(shop, flat.Weights{Tardiness: 1, Declined: 1})); err != nil {
			t.Fatal(err)
		}
	})
}

func TestAFactoryIsFeasibleHoweverSoonItsRunEnds(t *testing.T) {
	shop, err := benchmark.Factory(3000, 1)
	if err != nil {
		t.Fatal(err)
	}
	for _, stop := range []bool{false, true} {
		timetable, s := jobshop.NewTimetable(shop), simulate.Simulator{Stopped: func() bool { return stop }}
		if s.Run(flat.TimesOf(timetable), suited(shop, flat.Weights{Tardiness: 1})) == stop {
			t.Fatalf("the run has not heeded stop = %v", stop)
		}
		if stop {
			s.Finish()
		}
		if err := jobshop.Validate(timetable); err != nil || len(flat.TimesOf(timetable).Handovers) == 0 {
			t.Errorf("with stop = %v, %d operations change hands, error %v", stop, len(flat.TimesOf(timetable).Handovers), err)
		}
	}
}

// The urgent job would take the only pallet, and then wait for a housing whose maker needs one too.
func TestThePalletGoesToTheJobThatCanGiveItBack(t *testing.T) {
	pallet, housing := jobshop.Quantity{Material: 0, Amount: 1}, jobshop.Quantity{Material: 1, Amount: 1}
	taker := jobshop.Job{Operations: []jobshop.Operation{step(0, 1), step(1, 9)}}
	maker := jobshop.Job{Operations: []jobshop.Operation{step(0, 1), step(1, 1)}, Release: 3}
	taker.Operations[0].Takes, maker.Operations[0].Takes = []jobshop.Quantity{pallet}, []jobshop.Quantity{pallet}
	taker.Operations[1].Takes, taker.Operations[1].Gives = []jobshop.Quantity{housing}, []jobshop.Quantity{pallet}
	maker.Operations[1].Gives = []jobshop.Quantity{pallet, housing}
	stock := jobshop.Logistics{Materials: []jobshop.Material{{Name: "pallet", Stock: 1}, {Name: "housing"}}}
	shop, err := jobshop.NewShopWith(make([]jobshop.Machine, 2), []jobshop.Job{taker, maker}, stock)
	if err != nil {
		t.Fatal(err)
	}
	timetable := run(shop, flat.Weights{Makespan: 1})
	if err := jobshop.Validate(timetable); err != nil || jobshop.Makespan(timetable) != 15 {
		t.Errorf("the makespan is %d, want 15 (%v)", jobshop.Makespan(timetable), err)
	}
}

func TestRoutesShareTheLoadAndOnlyHopelessJobsAreDeclined(t *testing.T) {
	near, far := step(0, 10), step(1, 11)
	near.Route, far.Route = "near", "far"
	job := jobshop.Job{Operations: []jobshop.Operation{near, far}, Due: new(int64(25)), Penalty: new(int64(50))}
	hopeless := jobshop.Job{Operations: []jobshop.Operation{step(2, 100)}, Due: new(int64(25)), Penalty: new(int64(50))}
	shop, err := jobshop.NewShop(make([]jobshop.Machine, 3), []jobshop.Job{job, job, job, job, hopeless})
	if err != nil {
		t.Fatal(err)
	}
	w := flat.Weights{Tardiness: 1, Declined: 1}
	timetable := run(shop, w)
	if cost := w.Of(flat.TimesOf(timetable)); cost != 50 || jobshop.Makespan(timetable) != 22 {
		t.Errorf("the cost is %d and the makespan %d, want 50 and 22", cost, jobshop.Makespan(timetable))
	}
}

func BenchmarkFactory(b *testing.B) {
	shop, err := benchmark.Factory(50_000, 1)
	if err != nil {
		b.Fatal(err)
	}
	for b.Loop() {
		run(shop, flat.Weights{Tardiness: 1})
	}
}
