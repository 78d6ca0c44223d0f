package window

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/anneal"
	"github.com/jobshop/jobshop/internal/engine/search"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// annealSearcher searches the windows of any problem. Tails do not add up there, so a window pays
// for each delay that it passes on, at the prices of the snapshot.
type annealSearcher struct {
	problem   *search.Problem
	local     *anneal.Search
	builder   flat.Builder
	times     flat.Times
	edges     anneal.Edges
	following []int32 // by operation, the next on its machine in the snapshot, or -1
}

func newAnnealSearcher(p *search.Problem) *annealSearcher {
	return &annealSearcher{
		problem: p, local: anneal.New(p.Shop, p.Weights), times: flat.NewTimes(p.Shop), following: make([]int32, p.Shop.Ops),
		edges: anneal.Edges{Behind: make([]int32, p.Shop.Machines), Ahead: make([]int32, p.Shop.Machines)},
	}
}

func (a *annealSearcher) search(l *lane, plan flat.Plan, before *snapshot) (moves int64) {
	old, run, edges := before.times, a.problem.Run, &a.edges
	a.builder.Reset(&a.times)
	for m := range edges.Ahead {
		edges.Behind[m], edges.Ahead[m] = -1, -1
	}
	book(&a.builder, before, l.cuts[0])
	for _, op := range before.Order[:l.cuts[0]] {
		leaveBehind(edges.Behind, &a.times, op)
	}
	for _, op := range slices.Backward(before.Order[l.cuts[0]:]) {
		if m := old.Machine[op]; old.Busy(op) {
			a.following[op], edges.Ahead[m] = edges.Ahead[m], op
		}
	}
	edges.Prices = &before.prices
	cooling := anneal.Cooling{From: l.effort.uphill, To: l.effort.uphill, Temperature: l.temperature}
	for k := 1; k < len(l.cuts) && !run.Stopped(); k++ {
		r := anneal.Region{Order: plan.Order[l.cuts[k-1]:l.cuts[k]], Mode: plan.Mode, Before: &a.builder, Edges: edges}
		for _, op := range r.Order {
			if old.Busy(op) {
				edges.Ahead[old.Machine[op]] = a.following[op]
			}
		}
		a.local.Load(r, cooling, l.rng.Uint64())
		moves += search.Descend(a.local, l.effort.share(r.Order, run))
		a.local.Store(r.Order, plan.Mode)
		if cooling.Temperature = a.local.Temperature(); k == 1 {
			l.temperature = cooling.Temperature
		}
		for _, op := range r.Order {
			a.builder.Append(op, plan.Mode[op])
			leaveBehind(edges.Behind, &a.times, op)
		}
	}
	return moves
}

// leaveBehind notes a placed operation as the one that the next on its machine is compared with.
func leaveBehind(behind []int32, t *flat.Times, op int32) {
	if was := t.Shop.Was; was != nil && was[op].Machine != flat.NewOperation && t.Busy(op) {
		behind[t.Machine[op]] = op
	}
}
