package graph

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/exp/constraints"
	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

func decoded(t rapid.TB, shop *jobshop.Shop, e jobshop.Encoding) flat.Plan {
	timetable := jobshop.NewTimetable(shop)
	if err := (jobshop.SemiActive{}).Decode(timetable, e); err != nil {
		t.Fatal(err)
	}
	return flat.TimesOf(timetable).Plan(0)
}

func plain(s *flat.Shop) Tabu { return NewTabu(s, 0) }

// drawn returns a random shop, and a search of it that starts from a random plan.
func drawn(t *rapid.T, newSearch func(*flat.Shop) Tabu) (*flat.Shop, Tabu) {
	config := jobshoptest.Config{MaxOperations: 40, Without: jobshoptest.Setups | jobshoptest.Calendars | jobshoptest.Assembly}
	shop := jobshoptest.Shops(config).Draw(t, "shop")
	s := flat.Of(shop)
	tabu := newSearch(s)
	tabu.Load(Whole(s, decoded(t, shop, jobshoptest.Encodings(shop).Draw(t, "encoding"))), rapid.Uint64().Draw(t, "seed"))
	return s, tabu
}

func TestEveryMoveKeepsHeadsAndTailsTrue(t *testing.T) {
	moves := 0
	testkit.Check(t, func(t *rapid.T) {
		_, tabu := drawn(t, plain)
		for i := 0; i < 100 && tabu.Step(); i++ {
			moves++
			switch s := tabu.(type) {
			case *search[int32]:
				checkGraph(t, &s.graph)
			case *search[int64]:
				checkGraph(t, &s.graph)
			}
		}
	})
	if moves < 200 {
		t.Errorf("only %d moves were checked", moves)
	}
}

// checkGraph compares the graph with a recomputation, and with the schedule that its order gives.
func checkGraph[T constraints.Signed](t *rapid.T, g *graph[T]) {
	plan := flat.Plan{Mode: make([]int32, g.shop.Ops)}
	for i, v := range g.order {
		for _, u := range []int32{v - 1, g.prev[v]} {
			if g.machine[u] >= 0 && int(g.pos[u]) >= i || int(g.pos[v]) != i {
				t.Fatalf("node %d at %d does not follow node %d", v, i, u)
			}
		}
		if op := g.op[v]; op >= 0 {
			plan.Order, plan.Mode[op] = append(plan.Order, op), g.mode[v]
		}
	}
	tail := slices.Clone(g.tail)
	for _, v := range slices.Backward(g.order) {
		tail[v] = max(tail[v+1], tail[g.next[v]]) + g.dur[v]
	}
	if diff := cmp.Diff(tail, g.tail); diff != "" {
		t.Fatalf("tails (-recomputed +kept):\n%s", diff)
	}
	times, makespan := flat.NewTimes(g.shop), int64(0)
	new(flat.Builder).Build(&times, plan)
	for _, v := range g.order {
		if op := g.op[v]; op >= 0 {
			if makespan = max(makespan, times.End[op]); times.End[op] != int64(g.end[v]) {
				t.Fatalf("operation %d ends at %d, and at %d in the graph", op, times.End[op], g.end[v])
			}
		}
	}
	if makespan != int64(g.makespan) {
		t.Fatalf("the makespan is %d, and %d in the graph", makespan, g.makespan)
	}
}

// loaded returns a search of 30 jobs on 20 machines, each operation with so many modes.
func loaded(t testing.TB, newSearch func(*flat.Shop) Tabu, modes int) Tabu {
	classic, err := jobshoptest.Classic(30, 20, 1)
	if err != nil {
		t.Fatal(err)
	}
	jobs := make([]jobshop.Job, classic.NumJobs())
	for j := range jobs {
		jobs[j] = classic.Job(j)
		for k := range jobs[j].Operations {
			op := &jobs[j].Operations[k]
			for i := 1; i < modes; i++ {
				op.Modes = append(op.Modes, jobshop.Mode{Machine: (op.Modes[0].Machine + i) % 20, Duration: op.Modes[0].Duration + int64(i)})
			}
		}
	}
	shop, err := jobshop.NewShop(make([]jobshop.Machine, 20), jobs)
	if err != nil {
		t.Fatal(err)
	}
	tabu := newSearch(flat.Of(shop))
	tabu.Load(Whole(flat.Of(shop), decoded(t, shop, jobshoptest.Encodings(shop).Example(1))), 1)
	return tabu
}

func TestMovesDoNotAllocate(t *testing.T) {
	for _, modes := range []int{1, 4} {
		tabu := loaded(t, plain, modes)
		before := tabu.BestCost()
		allocations := testing.AllocsPerRun(1, func() {
			for range 1000 {
				tabu.Step()
			}
		})
		if allocations != 0 || tabu.BestCost() >= before {
			t.Errorf("%d modes: %v allocations, and the cost went from %d to %d", modes, allocations, before, tabu.BestCost())
		}
	}
}

func BenchmarkN7Move(b *testing.B) {
	for tabu := loaded(b, plain, 1); b.Loop(); {
		tabu.Step()
	}
}

func BenchmarkKInsertionMove(b *testing.B) {
	for tabu := loaded(b, plain, 4); b.Loop(); {
		tabu.Step()
	}
}
