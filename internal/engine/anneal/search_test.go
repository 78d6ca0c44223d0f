package anneal

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

func loadedWith(t rapid.TB, shop *jobshop.Shop, e jobshop.Encoding, weights flat.Weights) (*Search, flat.Plan) {
	timetable := jobshop.NewTimetable(shop)
	if err := (jobshop.SemiActive{}).Decode(timetable, e); err != nil {
		t.Fatal(err)
	}
	var before flat.Builder
	before.Reset(new(flat.NewTimes(flat.Of(shop))))
	s, plan := New(flat.Of(shop), weights), flat.TimesOf(timetable).Plan(0)
	s.Load(Region{Order: plan.Order, Mode: plan.Mode, Before: &before}, Cooling{From: 0.4, To: 0.01, Moves: 500}, 1)
	return s, plan
}

func TestEveryMoveIsTimedExactly(t *testing.T) {
	moves := 0
	testkit.Check(t, func(t *rapid.T) {
		shop, o := jobshoptest.Shops(jobshoptest.Config{MaxOperations: 30}).Draw(t, "shop"), jobshoptest.Objectives().Draw(t, "objective")
		weights := flat.Weights{Makespan: o.Makespan, Tardiness: o.Tardiness, Tardy: o.Tardy, MaxTardiness: o.MaxTardiness, FlowTime: o.FlowTime, Setup: o.Setup}
		s, plan := loadedWith(t, shop, jobshoptest.Encodings(shop).Draw(t, "encoding"), weights)
		timetable := jobshop.NewTimetable(shop)
		costOfPlan := func() int64 {
			new(flat.Builder).Build(flat.TimesOf(timetable), plan)
			if err := jobshop.Validate(timetable); err != nil {
				t.Fatal(err)
			}
			return weights.Of(flat.TimesOf(timetable))
		}
		for i := 0; i < 150 && s.Step(); i++ {
			moves++
			for k, v := range s.order {
				plan.Order[k], plan.Mode[s.nodes[v].op] = s.nodes[v].op, s.nodes[v].mode
			}
			if want := costOfPlan(); s.Cost() != want {
				t.Fatalf("move %d: the cost is %d, want %d", i, s.Cost(), want)
			}
		}
		if s.Store(plan.Order, plan.Mode); s.BestCost() != costOfPlan() {
			t.Fatalf("the best cost is %d, and that of the stored plan %d", s.BestCost(), costOfPlan())
		}
	})
	if moves < 200 {
		t.Errorf("only %d moves were checked", moves)
	}
}

func workshop(t testing.TB) *Search {
	shop, err := benchmark.Workshop(300, 1)
	if err != nil {
		t.Fatal(err)
	}
	s, _ := loadedWith(t, shop, jobshoptest.Encodings(shop).Example(1), flat.Weights{Tardiness: 1})
	return s
}

func TestMovesDoNotAllocate(t *testing.T) {
	s := workshop(t)
	before := s.BestCost()
	allocations := testing.AllocsPerRun(4, func() {
		for range 5000 {
			s.Step()
		}
	})
	if allocations != 0 || s.BestCost() >= before {
		t.Errorf("%v allocations, and the cost went from %d to %d", allocations, before, s.BestCost())
	}
}

func BenchmarkAnnealingMove(b *testing.B) {
	for s := workshop(b); b.Loop(); {
		s.Step()
	}
}
