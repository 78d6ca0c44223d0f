package window

import (
	"slices"

	"github.com/jobshop/jobshop/internal/flat"
	"github.com/jobshop/jobshop/internal/graph"
	"github.com/jobshop/jobshop/internal/search"
)

// tabuSearcher searches the windows of an additive problem, between frozen heads and tails.
//
// Where two lanes meet, each job and machine has a head from the left and a tail from the right,
// and some slack between them. Both lanes take one time in that slack as fixed, the left one as a
// deadline and the right one as a release. Their gains then add up.
type tabuSearcher struct {
	problem *search.Problem
	tabu    graph.Tabu
	region  graph.Region
	after   []tails // by position in the lane
}

// tails holds what follows an operation in its job and on its machine.
type tails struct {
	job, machine int64
	on           int32 // its machine; -1 if it takes none
}

func newTabuSearcher(p *search.Problem) *tabuSearcher {
	jobs, machines := p.Shop.Jobs, p.Shop.Machines
	return &tabuSearcher{problem: p, tabu: graph.NewTabu(p.Shop, 0), region: graph.Region{
		JobHead: make([]int64, jobs), JobTail: make([]int64, jobs),
		MachineHead: make([]int64, machines), MachineTail: make([]int64, machines),
	}}
}

func (t *tabuSearcher) search(l *lane, plan flat.Plan, before *snapshot) (moves int64) {
	shop, r, run := t.problem.Shop, &t.region, t.problem.Run
	lo, hi := l.cuts[0], l.cuts[len(l.cuts)-1]
	t.fixBorders(l, before)
	t.after = slices.Grow(t.after[:0], hi-lo)[:hi-lo]
	for i := hi - 1; i >= lo; i-- {
		op := plan.Order[i]
		t.after[i-lo], _ = prepend(shop, op, plan.Mode[op], r.JobTail, r.MachineTail)
	}
	for k := 1; k < len(l.cuts) && !run.Stopped(); k++ {
		r.Order, r.Mode = plan.Order[l.cuts[k-1]:l.cuts[k]], plan.Mode
		for i, op := range r.Order {
			a := t.after[l.cuts[k-1]-lo+i]
			if r.JobTail[shop.Job[op]] = a.job; a.on >= 0 {
				r.MachineTail[a.on] = a.machine
			}
		}
		t.tabu.Load(*r, l.rng.Uint64())
		moves += search.Descend(t.tabu, l.effort.within(r.Order, run))
		t.tabu.Store(r.Order, plan.Mode)
		for _, op := range r.Order {
			j, mode := shop.Job[op], shop.Modes[plan.Mode[op]]
			end := r.JobHead[j]
			if mode.Duration > 0 {
				end = max(end, r.MachineHead[mode.Machine]) + mode.Duration
				r.MachineHead[mode.Machine] = end
			}
			r.JobHead[j] = end + shop.Lag[op]
		}
	}
	return moves
}

// fixBorders sets the region's heads to the times at which the lane begins, and its tails to what
// lies beyond the times at which it ends. The share of the slack grows from border to border, which
// keeps the present schedule feasible in every lane.
func (t *tabuSearcher) fixBorders(l *lane, b *snapshot) {
	r := &t.region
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

// prepend puts op before all that the tails of its job and machine hold, and updates them. It
// returns what they held, and op's own tail.
func prepend(shop *flat.Shop, op, mode int32, jobs, machines []int64) (after tails, tail int64) {
	j, m := shop.Job[op], shop.Modes[mode]
	after = tails{job: jobs[j], on: -1}
	if tail = after.job; shop.Has.Lags && op != shop.Last(j) {
		tail += shop.Lag[op]
	}
	if m.Duration > 0 {
		after.machine, after.on = machines[m.Machine], m.Machine
		tail = max(tail, after.machine) + m.Duration
		machines[m.Machine] = tail
	}
	jobs[j] = tail
	return after, tail
}

// findTails fills in each operation's longest path, from its start to the end of the plan.
func findTails(shop *flat.Shop, plan flat.Plan, tail []int64) {
	jobs, machines := make([]int64, shop.Jobs), make([]int64, shop.Machines)
	for _, op := range slices.Backward(plan.Order) {
		_, tail[op] = prepend(shop, op, plan.Mode[op], jobs, machines)
	}
}
