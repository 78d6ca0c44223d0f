package window

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/anneal"
	"github.com/jobshop/jobshop/internal/engine/search"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// annealSearcher searches the windows of any problem. Tails do not add up there, so a window may
// delay nothing that follows it, and is rewarded for handing its machines over early.
type annealSearcher struct {
	problem   *search.Problem
	local     *anneal.Search
	builder   flat.Builder
	times     flat.Times
	ahead     []int32 // by machine, its first operation after the window, or -1
	following []int32 // by operation, the next on its machine in the snapshot, or -1
}

func newAnnealSearcher(p *search.Problem) *annealSearcher {
	return &annealSearcher{
		problem: p, local: anneal.New(p.Shop, p.Weights), times: flat.NewTimes(p.Shop),
		ahead: make([]int32, p.Shop.Machines), following: make([]int32, p.Shop.Ops),
	}
}

func (a *annealSearcher) search(l *lane, plan flat.Plan, before *snapshot) (moves int64) {
	old, run := before.times, a.problem.Run
	a.builder.Reset(&a.times)
	for _, op := range before.Order[:l.cuts[0]] {
		a.builder.Put(op, old.Machine[op], old.Start[op], old.End[op])
	}
	for m := range a.ahead {
		a.ahead[m] = -1
	}
	for _, op := range slices.Backward(before.Order[l.cuts[0]:]) {
		if m := old.Machine[op]; old.Busy(op) {
			a.following[op], a.ahead[m] = a.ahead[m], op
		}
	}
	for k := 1; k < len(l.cuts) && !run.Stopped(); k++ {
		r := anneal.Region{Order: plan.Order[l.cuts[k-1]:l.cuts[k]], Mode: plan.Mode, Before: &a.builder, After: old, Ahead: a.ahead}
		if l.cuts[k] == len(plan.Order) {
			r.After = nil
		}
		for _, op := range r.Order {
			if old.Busy(op) {
				a.ahead[old.Machine[op]] = a.following[op]
			}
		}
		a.local.Load(r, anneal.Cooling{From: 0.025, To: 0.008, Moves: l.effort.moves}, l.rng.Uint64())
		moves += search.Descend(a.local, l.effort.within(r.Order, run))
		a.local.Store(r.Order, plan.Mode)
		for _, op := range r.Order {
			a.builder.Append(op, plan.Mode[op])
		}
	}
	return moves
}
