package window

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/graph"
	"github.com/jobshop/jobshop/internal/engine/search"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// tabuSearcher searches the windows of an additive problem, between frozen heads and tails.
//
// Where two lanes meet, each job and machine has a head from the left and a tail from the right,
// and some slack between them. Both lanes take one time in that slack as fixed, the left one as a
// deadline and the right one as a release. Their gains then add up.
type tabuSearcher struct {
	problem *search.Problem
	tabu    graph.Tabu
	tide    *graph.Tide
	region  graph.Region
	after   []tails // by position in the lane
}

// tails holds what follows an operation in its job and on its machine.
type tails struct {
	job, machine int64
	on           int32 // its machine; -1 if it takes none
}

func newTabuSearcher(p *search.Problem) *tabuSearcher {
	t := &tabuSearcher{problem: p, tabu: graph.NewTabu(p.Shop, 0), tide: graph.NewTide(p.Shop)}
	t.region.Thaw(p.Shop)
	return t
}

func (t *tabuSearcher) search(l *lane, plan flat.Plan, before *snapshot) (moves int64) {
	shop, r, run := t.problem.Shop, &t.region, t.problem.Run
	lo, hi := l.cuts[0], l.cuts[len(l.cuts)-1]
	t.fixBorders(l, before)
	t.after, r.Mode = slices.Grow(t.after[:0], hi-lo)[:hi-lo], plan.Mode
	for i := hi - 1; i >= lo; i-- {
		op := plan.Order[i]
		t.after[i-lo] = tails{job: r.JobTail[shop.Job[op]], on: -1}
		if mode := shop.Modes[plan.Mode[op]]; mode.Duration > 0 {
			t.after[i-lo].machine, t.after[i-lo].on = r.MachineTail[mode.Machine], mode.Machine
		}
		r.FreezeAfter(shop, op)
	}
	for k := 1; k < len(l.cuts) && !run.Stopped(); k++ {
		r.Order = plan.Order[l.cuts[k-1]:l.cuts[k]]
		for i, op := range r.Order {
			a := t.after[l.cuts[k-1]-lo+i]
			if r.JobTail[shop.Job[op]] = a.job; a.on >= 0 {
				r.MachineTail[a.on] = a.machine
			}
		}
		if e := &l.effort; e.tide > 0 {
			moves += int64(t.tide.Anneal(*r, e.tide, e.tide, int(e.moves), l.rng.Uint64(), run.Stopped))
		} else {
			t.tabu.Load(*r, l.rng.Uint64())
			moves += search.Descend(t.tabu, e.within(r.Order, run))
			t.tabu.Store(r.Order, plan.Mode)
		}
		for _, op := range r.Order {
			r.Freeze(shop, op)
		}
	}
	return moves
}

// fixBorders sets the region's heads to the times at which the lane begins, and its tails to what
// lies beyond the times at which it ends. The share of the slack grows from border to border, which
// keeps the present schedule feasible in every lane.
func (t *tabuSearcher) fixBorders(l *lane, b *snapshot) {
	r := &t.region
	if l.effort.tide > 0 { // it judges every path by its length, so they must all stay as they are
		t.border(l.cuts[len(l.cuts)-1], b, r.JobTail, r.MachineTail, func(_, tail int64) int64 { return tail })
		t.border(l.cuts[0], b, r.JobHead, r.MachineHead, func(head, _ int64) int64 { return head })
		return
	}
	share := func(head, tail int64, border int) int64 {
		return head + (b.makespan-tail-head)/int64(l.of)*int64(border)
	}
	t.border(l.cuts[len(l.cuts)-1], b, r.JobTail, r.MachineTail, func(head, tail int64) int64 {
		if l.index+1 == l.of {
			return 0
		}
		return b.makespan - share(head, tail, l.index+1)
	})
	t.border(l.cuts[0], b, r.JobHead, r.MachineHead, func(head, tail int64) int64 { return share(head, tail, l.index) })
}

// border fills jobs and machines with a function of the head and the tail that each has at a
// position of the snapshot's order.
func (t *tabuSearcher) border(at int, b *snapshot, jobs, machines []int64, of func(head, tail int64) int64) {
	shop := t.problem.Shop
	next, tail := slices.Clone(shop.Open), make([]int64, shop.Machines)
	copy(machines, shop.Free)
	for _, op := range b.Order[:at] {
		if next[shop.Job[op]]++; b.times.Busy(op) {
			machines[b.times.Machine[op]] = b.times.End[op]
		}
	}
	for _, op := range slices.Backward(b.Order[at:]) {
		if b.times.Busy(op) {
			tail[b.times.Machine[op]] = b.tail[op]
		}
	}
	for m := range machines {
		machines[m] = of(machines[m], tail[m])
	}
	for j, op := range next {
		switch op {
		case shop.First[j+1]:
			jobs[j] = of(b.times.End[op-1], 0)
		case shop.Open[j]:
			jobs[j] = of(shop.Ready[j], b.tail[op])
		default:
			jobs[j] = of(b.times.End[op-1]+shop.Lag[op-1], b.tail[op])
		}
	}
}

// findTails fills in each operation's longest path, from its start to the end of the plan.
func findTails(shop *flat.Shop, plan flat.Plan, tail []int64) {
	r := graph.Region{Mode: plan.Mode}
	r.Thaw(shop)
	for _, op := range slices.Backward(plan.Order) {
		tail[op] = r.FreezeAfter(shop, op)
	}
}
