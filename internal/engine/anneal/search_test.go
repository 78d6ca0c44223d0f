package anneal

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/testing/plantest"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

// bench is a search beside the means to time its plan afresh.
type bench struct {
	*Search
	t         rapid.TB
	plan      flat.Plan
	timetable *jobshop.Timetable
}

var hot = Cooling{From: 0.3, To: 0.01, Moves: 300}

func newBench(t rapid.TB, shop *jobshop.Shop, e jobshop.Encoding, weights flat.Weights) *bench {
	var before flat.Builder
	before.Reset(new(flat.NewTimes(flat.Of(shop))))
	b := &bench{Search: New(flat.Of(shop), weights), t: t}
	b.timetable, b.plan = plantest.PlanOf(t, shop, e)
	b.Load(Region{Order: b.plan.Order, Mode: b.plan.Mode, Before: &before}, hot, 1)
	b.perMoved = float64(b.weights.Moved)
	return b
}

// recompute times the graph's present order through the model's builder, and returns the cost and
// the energy.
func (b *bench) recompute() (cost int64, energy float64) {
	b.plan.Order = b.plan.Order[:0]
	for _, v := range b.order {
		if b.isOperation(v) {
			b.plan.Order, b.plan.Mode[b.op[v]] = append(b.plan.Order, b.op[v]), b.mode[v]
		}
	}
	times := b.build()
	for i := range b.parts[idle+1:] {
		p := &b.parts[idle+1+i]
		energy += b.Energy(&p.terms, times.End[b.op[p.last]])
	}
	return b.weights.Of(times), energy + float64(flat.Weights{Setup: b.weights.Setup, Moved: b.weights.Moved, Price: b.weights.Price}.Of(times))
}

func (b *bench) build() *flat.Times {
	new(flat.Builder).Build(flat.TimesOf(b.timetable), b.plan)
	if err := jobshop.Validate(b.timetable); err != nil {
		b.t.Fatal(err)
	}
	return flat.TimesOf(b.timetable)
}

func TestEveryMoveCostsWhatWasPredicted(t *testing.T) {
	moves := 0
	testkit.Check(t, func(t *rapid.T) {
		shops := jobshoptest.Shops(jobshoptest.Config{MaxOperations: 30, With: jobshoptest.Prices | jobshoptest.EarliestStarts})
		shop, weights := shops.Filter(func(s *jobshop.Shop) bool { return !flat.Of(s).Has.Shared }).Draw(t, "shop"), plantest.DrawWeights(t)
		weights.Price = 2
		if rapid.Bool().Draw(t, "replanned") {
			plantest.Replan(t, shop)
			weights.Moved = 3
		}
		b := newBench(t, shop, jobshoptest.Encodings(shop).Draw(t, "encoding"), weights)
		for i := 0; i < 100 && len(b.plan.Order) > 0; i++ {
			_, before := b.recompute()
			b.screen = math.Inf(1)
			if result := b.propose(); result != made {
				b.revert()
				continue
			}
			moves++
			rise := b.retime(math.Inf(1))
			if _, after := b.recompute(); !plantest.Near(2*before+rise, before+after) {
				t.Fatalf("move %d: the energy rose by %v, want %v", i, rise, after-before)
			}
			if i%3 == 0 {
				b.revert()
			} else {
				b.commit()
			}
			if want, _ := b.recompute(); b.costBelow(&b.graph, flat.MaxTime) != want {
				t.Fatalf("move %d: the cost is %d, want %d", i, b.costBelow(&b.graph, flat.MaxTime), want)
			}
			kept := slices.Clone(b.nodes)
			if b.refresh(); !slices.Equal(kept, b.nodes) {
				t.Fatalf("move %d: the flows differ from those found afresh", i)
			}
		}
	})
	if moves < 200 {
		t.Errorf("only %d moves were checked", moves)
	}
}

func TestTheStoredPlanHasTheBestCost(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		shop, weights := jobshoptest.Shops(jobshoptest.Config{MaxOperations: 30}).Draw(t, "shop"), plantest.DrawWeights(t)
		b := newBench(t, shop, jobshoptest.Encodings(shop).Draw(t, "encoding"), weights)
		for i := 0; i < 300 && b.Step(); i++ {
		}
		if b.Store(b.plan.Order, b.plan.Mode); b.BestCost() != weights.Of(b.build()) {
			t.Fatalf("the best cost is %d, and that of the stored plan %d", b.BestCost(), weights.Of(b.build()))
		}
	})
}

func TestAssemblyOfPartsThatChangeTheirClocks(t *testing.T) {
	modes := []jobshop.Mode{{Machine: 0, Duration: 3}, {Machine: 1, Duration: 4}, {Machine: 2, Duration: 2}}
	part := jobshop.Job{Operations: []jobshop.Operation{{Modes: modes, Resumable: true}}}
	whole := jobshop.Job{Operations: part.Operations, After: []int{0, 1, 2}}
	open := func(start, end int64) jobshop.Machine {
		return jobshop.Machine{Shifts: jobshop.Shifts{Period: 10, Open: []jobshop.Interval{{Start: start, End: end}}}}
	}
	shop, err := jobshop.NewShop([]jobshop.Machine{open(0, 5), open(2, 9), open(4, 7)}, []jobshop.Job{part, part, part, whole})
	if err != nil {
		t.Fatal(err)
	}
	b := newBench(t, shop, jobshoptest.Encodings(shop).Example(1), flat.Weights{FlowTime: 1})
	for i := range 2000 {
		b.Step()
		if want, _ := b.recompute(); b.costBelow(&b.graph, flat.MaxTime) != want {
			t.Fatalf("step %d: the cost is %d, want %d", i, b.costBelow(&b.graph, flat.MaxTime), want)
		}
	}
}

// rejections counts the moves that each filter has rejected, and those among them that were wrong.
type rejections struct{ screened, wronglyScreened, cut, wronglyCut int }

// audit takes steps. Whenever a filter rejects a move, it draws the same move again, makes it, and
// times it in full.
func (b *bench) audit(steps int, r *rejections) {
	for range steps {
		b.Step()
		limit := b.Threshold(&b.rng)
		rng, focus := b.rng, b.focus
		_, before := b.recompute()
		wrong := func() (n int) {
			b.revert()
			b.rng, b.focus, b.screen = rng, focus, math.Inf(1)
			if b.propose() == made {
				if _, after := b.recompute(); after < before+limit && !plantest.Near(after, before+limit) {
					n = 1
				}
			}
			return n
		}
		refusals := b.Refusals
		b.screen = limit
		switch result := b.propose(); {
		case b.Refusals > refusals:
			r.screened, r.wronglyScreened = r.screened+1, r.wronglyScreened+wrong()
		case result == made && math.IsInf(b.retime(limit), 1):
			r.cut, r.wronglyCut = r.cut+1, r.wronglyCut+wrong()
		}
		b.revert()
	}
}

// The screen is an estimate, and may be wrong now and then. The cut is a bound where the energy is
// convex and time passes evenly, and an estimate elsewhere.
func TestFiltersRejectMovesThatCostTooMuch(t *testing.T) {
	for name, c := range map[string]struct {
		without               jobshoptest.Feature
		convex                bool
		mostScreened, mostCut float64 // the shares that may be wrong
	}{
		"where the energy is convex": {jobshoptest.Calendars, true, 0.03, 0},
		"under any rules":            {0, false, 0.05, 0.1},
	} {
		t.Run(name, func(t *testing.T) {
			var r rejections
			testkit.Check(t, func(t *rapid.T) {
				shop, weights := jobshoptest.Shops(jobshoptest.Config{MaxOperations: 40, Without: c.without}).Draw(t, "shop"), plantest.DrawWeights(t)
				if c.convex {
					weights.Tardy = 0
				}
				if b := newBench(t, shop, jobshoptest.Encodings(shop).Draw(t, "encoding"), weights); len(b.plan.Order) > 0 {
					b.audit(150, &r)
				}
			})
			if r.screened < 100 || r.cut < 20 || float64(r.wronglyScreened) > c.mostScreened*float64(r.screened) || float64(r.wronglyCut) > c.mostCut*float64(r.cut) {
				t.Errorf("%+v", r)
			}
		})
	}
}

func workshop(t testing.TB, operations int) *Search {
	shop, err := benchmark.Workshop(operations, 1)
	if err != nil {
		t.Fatal(err)
	}
	return newBench(t, shop, jobshoptest.Encodings(shop).Example(1), flat.Weights{Tardiness: 1}).Search
}

func TestMovesDoNotAllocate(t *testing.T) {
	s := workshop(t, 300)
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
	for s := workshop(b, 300); b.Loop(); {
		s.Step()
	}
}
