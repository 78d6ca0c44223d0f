package window

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/anneal"
	"github.com/jobshop/jobshop/internal/engine/mesh"
	"github.com/jobshop/jobshop/internal/engine/search"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// meshSearcher is an annealSearcher for shops with helpers, lots or ovens.
type meshSearcher struct {
	problem   *search.Problem
	local     *mesh.Search
	builder   flat.Builder
	border    flat.Builder
	times     flat.Times
	edges     mesh.Edges
	following []int32 // what each machine of each operation does next in the snapshot, the lane's first on top
}

func newMeshSearcher(p *search.Problem) *meshSearcher {
	return &meshSearcher{
		problem: p, local: mesh.New(p.Shop, p.Weights), times: flat.NewTimes(p.Shop),
		edges: mesh.Edges{Behind: make([]int32, p.Shop.Machines), Ahead: make([]int32, p.Shop.Machines)},
	}
}

func (a *meshSearcher) search(l *lane, plan flat.Plan, before *snapshot) (moves int64) {
	old, run := before.times, a.problem.Run
	a.enter(before, l.cuts[0])
	if a.edges.Firm, a.edges.Border = !l.effort.loose, nil; l.index+1 < l.of {
		a.edges.Border = &a.border
		a.border.Reset(&a.times)
		book(&a.border, before, l.cuts[len(l.cuts)-1])
	}
	cooling := anneal.Cooling{From: l.effort.uphill, To: l.effort.uphill, Temperature: l.temperature}
	for k := 1; k < len(l.cuts) && !run.Stopped(); k++ {
		window := plan
		window.Order = plan.Order[l.cuts[k-1]:l.cuts[k]]
		for _, op := range window.Order {
			a.pass(old, op)
		}
		a.local.Load(window, &a.builder, &a.edges, cooling, l.rng.Uint64())
		moves += search.Descend(a.local, l.effort.share(window.Order, run))
		a.local.Store(&window)
		if cooling.Temperature = a.local.Temperature(); k == 1 {
			l.temperature = cooling.Temperature
		}
		for i := 0; i < len(window.Order); {
			i += a.builder.Step(window, i)
		}
		for _, op := range window.Order {
			leaveBehind(a.edges.Behind, &a.times, op)
		}
	}
	return moves
}

// enter takes up the snapshot at a position.
func (a *meshSearcher) enter(before *snapshot, at int) {
	old, edges := before.times, &a.edges
	a.builder.Reset(&a.times)
	edges.Tolls, a.following = &before.tolls, a.following[:0]
	for m := range edges.Ahead {
		edges.Behind[m], edges.Ahead[m] = -1, -1
	}
	book(&a.builder, before, at)
	for _, op := range before.Order[:at] {
		leaveBehind(edges.Behind, old, op)
	}
	for _, op := range slices.Backward(before.Order[at:]) {
		if !old.Busy(op) {
			continue
		}
		for _, m := range slices.Backward(old.Helpers(op)) {
			a.following, edges.Ahead[m] = append(a.following, edges.Ahead[m]), op
		}
		m := old.Machine[op]
		a.following, edges.Ahead[m] = append(a.following, edges.Ahead[m]), op
	}
}

// book places the first so many operations as the snapshot has them.
func book(b *flat.Builder, before *snapshot, count int) {
	for _, op := range before.Order[:count] {
		b.Book(op, before.Mode[op], before.times.Start[op], before.times.End[op], before.times.Helpers(op))
	}
}

// pass takes the snapshot's next operation out of what lies ahead.
func (a *meshSearcher) pass(old *flat.Times, op int32) {
	pop := func(m int32) {
		top := len(a.following) - 1
		a.edges.Ahead[m], a.following = a.following[top], a.following[:top]
	}
	if old.Busy(op) {
		pop(old.Machine[op])
		for _, m := range old.Helpers(op) {
			pop(m)
		}
	}
}

// keepRunsWhole moves each cut past the oven's run that it falls in.
func keepRunsWhole(lanes []lane, plan flat.Plan) {
	for _, l := range lanes {
		for k := range l.cuts {
			for plan.Joins != nil && l.cuts[k] < len(plan.Order) && plan.Joins[plan.Order[l.cuts[k]]] {
				l.cuts[k]++
			}
		}
	}
}
