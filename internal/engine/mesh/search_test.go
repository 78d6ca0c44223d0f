package mesh

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/internal/engine/anneal"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/testing/plantest"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

var hot = anneal.Cooling{From: 0.3, To: 0.01, Moves: 300}

// plant is a problem with any rule but the hard limits, and a plan of it.
type plant struct {
	t         rapid.TB
	shop      *flat.Shop
	weights   flat.Weights
	plan      flat.Plan
	timetable *jobshop.Timetable
	nothing   flat.Builder
}

func newPlant(t rapid.TB, shop *jobshop.Shop, e jobshop.Encoding, weights flat.Weights) *plant {
	p := &plant{t: t, shop: flat.Of(shop), weights: weights}
	p.timetable, p.plan = plantest.PlanOf(t, shop, e)
	p.nothing.Reset(new(flat.NewTimes(p.shop)))
	return p
}

func drawPlant(t *rapid.T) *plant {
	config := jobshoptest.Config{MaxOperations: 30, MaxMachines: 6, With: jobshoptest.AllFeatures, Without: jobshoptest.HardLimits}
	shop, weights := jobshoptest.Shops(config).Draw(t, "shop"), plantest.DrawWeights(t)
	if weights.Price = rapid.Int64Range(0, 2).Draw(t, "price"); rapid.Bool().Draw(t, "replanned") {
		plantest.Replan(t, shop)
		weights.Moved = 3
	}
	return newPlant(t, shop, jobshoptest.Encodings(shop).Draw(t, "encoding"), weights)
}

// build times the plan through the model's builder, and checks it.
func (p *plant) build() *flat.Times {
	new(flat.Builder).Build(flat.TimesOf(p.timetable), p.plan)
	if err := jobshop.Validate(p.timetable); err != nil {
		p.t.Fatal(err)
	}
	return flat.TimesOf(p.timetable)
}

// standsForOtherModes reports whether a slot of the plan also fits a mode that the builder prefers.
func (p *plant) standsForOtherModes(times *flat.Times) bool {
	return slices.ContainsFunc(p.plan.Order, func(op int32) bool { return times.ModeOf(op) != p.plan.Mode[op] })
}

func (m *Search) energy() (energy float64) {
	for _, v := range m.finals {
		n := &m.tasks[v]
		energy += m.Energy(&m.ties[n.ties].terms, n.end) - float64(m.ties[n.ties].terms.Cost(n.end))
	}
	for _, n := range m.tasks {
		if energy += m.pull*float64(n.end) + m.thrift*float64(n.duration); n.moved {
			energy += m.perMoved - float64(m.weights.Moved)
		}
	}
	return energy + float64(m.sums)
}

func TestEveryMoveOfAMeshGivesTheBuildersSchedule(t *testing.T) {
	moves := 0
	testkit.Check(t, func(t *rapid.T) {
		p := drawPlant(t)
		m := New(p.shop, p.weights)
		m.Load(p.plan, &p.nothing, nil, hot, 1)
		for i := 0; i < 150 && len(m.order) > 0; i++ {
			before, rise := m.energy(), inf
			if m.screen = inf; m.propose() && m.mend(int64(i%4)*3) {
				rise = m.retime(m.edited, inf)
			}
			if math.IsInf(rise, 1) || i%3 == 0 {
				m.revert()
				rise = 0
			} else {
				m.commit()
			}
			if after := m.energy(); !plantest.Near(2*before+rise, before+after) {
				t.Fatalf("move %d: the energy rose by %v, want %v", i, rise, after-before)
			}
			m.save()
			m.Store(&p.plan)
			times := p.build()
			if p.standsForOtherModes(times) {
				continue
			}
			for _, n := range m.tasks[1:] {
				if n.start != times.Start[n.op] || n.end != times.End[n.op] {
					t.Fatalf("move %d: operation %d runs from %d to %d, want %d to %d", i, n.op, n.start, n.end, times.Start[n.op], times.End[n.op])
				}
			}
			if got, want := m.costBelow(flat.MaxTime), p.weights.Of(times); got != want {
				t.Fatalf("move %d: the cost is %d, want %d", i, got, want)
			}
			if moves++; i%10 == 0 {
				m.steer()
			}
		}
	})
	if moves < 1000 {
		t.Errorf("only %d moves were checked", moves)
	}
}

func TestAListStoresThePlanWithItsBestCost(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		p := drawPlant(t)
		first, list := p.weights.Of(p.build()), anneal.NewList(p.shop, p.weights)
		list.Load(p.plan, hot, 1)
		for i := 0; i < 300 && list.Step(); i++ {
		}
		list.Store(&p.plan)
		if cost := p.weights.Of(p.build()); list.BestCost() != cost || cost > first {
			t.Fatalf("the best cost is %d, that of the stored plan %d, and the first was %d", list.BestCost(), cost, first)
		}
	})
}

func BenchmarkMeshStep(b *testing.B) {
	for _, name := range []string{"plant-200-1", "plant-2000-1"} {
		b.Run(name, func(b *testing.B) {
			shop, err := benchmark.Generate(name)
			if err != nil {
				b.Fatal(err)
			}
			p := newPlant(b, shop, jobshoptest.Encodings(shop).Example(1), flat.Weights{Tardiness: 1, Price: 1})
			m := New(p.shop, p.weights)
			m.Load(p.plan, &p.nothing, nil, anneal.Cooling{From: 0.01, To: 0.01}, 1)
			for b.Loop() {
				m.Step()
			}
		})
	}
}
