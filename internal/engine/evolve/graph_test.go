package evolve

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

// drawGraph returns a loaded graph. Half have the makespan as their objective and times that add
// up, as the quick paths need.
func drawGraph(t *rapid.T) *Graph {
	var config jobshoptest.Config
	var objective jobshop.Objective
	if rapid.Bool().Draw(t, "additive") {
		config.Without = jobshoptest.Setups | jobshoptest.Calendars | jobshoptest.Assembly
		objective.Makespan = rapid.Int64Range(0, 2).Draw(t, "weight")
	} else {
		objective = jobshoptest.Objectives().Draw(t, "objective")
	}
	shop := jobshoptest.Shops(config).Draw(t, "shop")
	start := jobshop.NewTimetable(shop)
	if err := (jobshop.SemiActive{}).Decode(start, jobshoptest.Encodings(shop).Draw(t, "encoding")); err != nil {
		t.Fatal(err)
	}
	g := NewGraph(shop, objective)
	g.Load(start)
	if diff := cmp.Diff(slotsOf(start), slotsOf(g.Timetable())); diff != "" {
		t.Fatalf("loading changed a semi-active schedule:\n%s", diff)
	}
	return g
}

func slotsOf(t *jobshop.Timetable) []jobshop.Slot {
	var slots []jobshop.Slot
	for op := range t.Shop().NumOperations() {
		ref := t.Shop().Ref(op)
		slots = append(slots, t.Slot(ref.Job, ref.Operation))
	}
	return slots
}

func checkAgainstDecoder(t *rapid.T, g *Graph) {
	if err := jobshop.Validate(g.Timetable()); err != nil {
		t.Fatal(err)
	}
	decoded := jobshop.NewTimetable(g.Timetable().Shop())
	if err := (jobshop.SemiActive{}).Decode(decoded, g.Timetable().Encoding()); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(slotsOf(decoded), slotsOf(g.Timetable())); diff != "" || g.Cost() != g.objective.Cost(decoded) {
		t.Fatalf("cost %d, decoded %d:\n%s", g.Cost(), g.objective.Cost(decoded), diff)
	}
}

func TestGraphTimesAnyMoveAsTheDecoderDoes(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		g := drawGraph(t)
		for range min(10, len(g.order)) {
			op := rapid.SampledFrom(slices.Clone(g.order)).Draw(t, "operation")
			oldMode, oldAfter := g.Place(op)
			g.Lift(op)
			mode := rapid.Int32Range(g.shop.ModeAt[op], g.shop.ModeAt[op+1]-1).Draw(t, "mode")
			after := g.Front(g.shop.Modes[mode].Machine)
			for range rapid.IntRange(0, 8).Draw(t, "place") {
				after = g.next[after]
			}
			if !g.Drop(op, mode, after) && !g.Drop(op, oldMode, oldAfter) {
				t.Fatal("an operation cannot go back to where it was")
			}
			checkAgainstDecoder(t, g)
		}
	})
}

func TestGraphEncodesItsSchedule(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		g := drawGraph(t)
		x, decoded := NewIndividual(g.shop, true), jobshop.NewTimetable(g.Timetable().Shop())
		g.Encode(x.Encoding)
		if err := (jobshop.SemiActive{}).Decode(decoded, x.Encoding); err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(slotsOf(g.Timetable()), slotsOf(decoded)); diff != "" {
			t.Fatal(diff)
		}
	})
}

func TestAppraiseGivesEachMovesTrueCost(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		g, rng := drawGraph(t), quickrand.Source(1)
		for range 10 {
			moves, before := g.N5(nil, g.Path(nil, &rng)), slotsOf(g.Timetable())
			costs := g.Appraise(nil, moves, func() bool { return false })
			if diff := cmp.Diff(before, slotsOf(g.Timetable())); diff != "" {
				t.Fatalf("appraising changed the schedule:\n%s", diff)
			}
			if len(moves) == 0 {
				return
			}
			i, want := rng.IntN(len(moves)), int64(flat.MaxTime)
			if g.Swap(moves[i]) {
				want = g.Cost()
			}
			if costs[i] != want {
				t.Fatalf("move %v was appraised at %d, and costs %d", moves[i], costs[i], want)
			}
			checkAgainstDecoder(t, g)
		}
	})
}

func TestOpeningsNeverRaiseAnAdditiveCost(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		g := drawGraph(t)
		critical, _ := g.Critical(nil)
		for _, op := range critical {
			cost := g.Cost()
			mode, after := g.Place(op)
			for _, o := range g.Openings(nil, op) {
				if g.Drop(op, o.Mode, o.After) {
					if checkAgainstDecoder(t, g); g.additive && g.Cost() > cost {
						t.Fatalf("opening %+v of operation %d raised the cost from %d to %d", o, op, cost, g.Cost())
					}
					g.Lift(op)
				}
			}
			g.Drop(op, mode, after)
		}
	})
}

// graphOf returns jobs, each a list of machines to visit for one tick, timed in the given order.
func graphOf(t *testing.T, order []int, routes ...[]int) *Graph {
	t.Helper()
	jobs := make([]jobshop.Job, len(routes))
	for j, route := range routes {
		for _, m := range route {
			jobs[j].Operations = append(jobs[j].Operations, jobshop.Operation{Modes: []jobshop.Mode{{Machine: m, Duration: 1}}})
		}
	}
	shop, err := jobshop.NewShop(make([]jobshop.Machine, 3), jobs)
	if err != nil {
		t.Fatal(err)
	}
	start, g := jobshop.NewTimetable(shop), NewGraph(shop, jobshop.Objective{})
	if err := (jobshop.SemiActive{}).Decode(start, jobshop.Encoding{Order: order}); err != nil {
		t.Fatal(err)
	}
	g.Load(start)
	return g
}

func TestN5SwapsAtTheInnerBordersOfBlocks(t *testing.T) {
	// One path through the blocks 0 1 2 | 3 4 5 6 | 7 8 9.
	path := []int32{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}
	g := graphOf(t, []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9},
		[]int{0}, []int{0}, []int{0, 1}, []int{1}, []int{1}, []int{1, 2}, []int{2}, []int{2})
	if diff := cmp.Diff(path, g.Path(nil, new(quickrand.Source))); diff != "" {
		t.Error(diff)
	}
	if diff := cmp.Diff([]Arc{{1, 2}, {3, 4}, {5, 6}, {7, 8}}, g.N5(nil, path)); diff != "" {
		t.Error(diff)
	}
}

func TestCriticalCountsEveryPath(t *testing.T) {
	// Two jobs swap machines at time 1, which makes four paths. Operation 4 has slack.
	g := graphOf(t, []int{0, 2, 1, 3, 4}, []int{0, 1}, []int{1, 0}, []int{2})
	ops, paths := g.Critical(nil)
	if slices.Sort(ops); !slices.Equal(ops, []int32{0, 1, 2, 3}) || paths != 4 {
		t.Errorf("got operations %v on %v paths", ops, paths)
	}
}
