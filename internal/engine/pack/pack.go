// Package pack looks for a schedule with next to no idle time, in a shop whose machines all have
// about as much work as the lower bound. A local search cannot see such a schedule from nearby,
// since one wrong pair delays all that follows. But where few jobs wait at a time, a wrong choice
// soon leaves a machine without work, and can be taken back.
package pack

import (
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// Suits reports whether the machines of a shop, whose times must add up along a path, have to
// work nearly all the time to meet a makespan.
func Suits(s *flat.Shop, makespan int64) bool {
	if s.Has.Flexible || s.Has.Zero || s.Has.Fixed {
		return false
	}
	work := 0.0
	for _, mode := range s.Modes {
		work += float64(mode.Duration)
	}
	return work >= 0.99*float64(s.Machines)*float64(makespan)
}

// packer dispatches depth first, always for the machine that is free first.
type packer struct {
	shop     *flat.Shop
	makespan int64
	latest   []int64 // by operation, its latest start

	ready      []int64   // by job
	free, load []int64   // by machine; the load is the work that it has left
	waiting    [][]int32 // by machine, the operations whose job predecessors are placed
	soonest    []int32   // a tournament of the machines, with the winner at 1
	placed     []placement
}

// placement is an operation with the times of its job and its machine before it.
type placement struct {
	op          int32
	ready, free int64
}

// Order searches a shop that Suits for an order that meets the makespan, for so many steps or
// until it is stopped. It returns nil if it finds none, which proves nothing.
func Order(s *flat.Shop, makespan, steps int64, stopped func() bool) []int32 {
	const stepsPerPoll = 1 << 12
	p, tried := newPacker(s, makespan), int32(-1)
	for step := int64(1); len(p.placed) < s.Ops; step++ {
		if step > steps || step%stepsPerPoll == 0 && stopped() {
			return nil
		}
		switch op := p.candidate(tried); {
		case op >= 0:
			p.place(op)
			tried = -1
		case len(p.placed) == 0:
			return nil
		default:
			tried = p.undo()
		}
	}
	order := make([]int32, s.Ops)
	for i, placed := range p.placed {
		order[i] = placed.op
	}
	return order
}

func newPacker(s *flat.Shop, makespan int64) *packer {
	p := &packer{
		shop: s, makespan: makespan, latest: s.Tails(), ready: slices.Clone(s.Ready), free: slices.Clone(s.Free),
		load: make([]int64, s.Machines), waiting: make([][]int32, s.Machines), soonest: make([]int32, 2*s.Machines),
	}
	for op, mode := range s.Modes {
		p.latest[op] = makespan - p.latest[op] - mode.Duration
		p.load[mode.Machine] += mode.Duration
	}
	for _, op := range s.Open {
		p.enqueue(op)
	}
	for m := range int32(s.Machines) {
		p.soonest[s.Machines+int(m)] = m
	}
	for m := range int32(s.Machines) {
		p.replay(m)
	}
	return p
}

// candidate returns the most urgent operation after one that was tried, or -1, which the next machine
// can take without making itself or a job miss the makespan.
func (p *packer) candidate(tried int32) int32 {
	m, best := p.soonest[1], int32(-1)
	sooner := func(a, b int32) bool { return p.latest[a] < p.latest[b] || p.latest[a] == p.latest[b] && a < b }
	for _, op := range p.waiting[m] {
		start := max(p.free[m], p.ready[p.shop.Job[op]])
		if start > p.latest[op] {
			return -1
		}
		if start+p.load[m] <= p.makespan && (tried < 0 || sooner(tried, op)) && (best < 0 || sooner(op, best)) {
			best = op
		}
	}
	return best
}

func (p *packer) place(op int32) {
	job, mode := p.shop.Job[op], p.shop.Modes[op]
	p.placed = append(p.placed, placement{op, p.ready[job], p.free[mode.Machine]})
	end := max(p.ready[job], p.free[mode.Machine]) + mode.Duration
	p.ready[job], p.free[mode.Machine] = end+p.shop.Lag[op], end
	p.load[mode.Machine] -= mode.Duration
	if p.dequeue(op); op < p.shop.Last(job) {
		p.enqueue(op + 1)
	}
	p.replay(mode.Machine)
}

// undo takes back the last placement, and returns its operation.
func (p *packer) undo() int32 {
	last := p.placed[len(p.placed)-1]
	job, mode := p.shop.Job[last.op], p.shop.Modes[last.op]
	p.placed, p.ready[job], p.free[mode.Machine] = p.placed[:len(p.placed)-1], last.ready, last.free
	p.load[mode.Machine] += mode.Duration
	if p.enqueue(last.op); last.op < p.shop.Last(job) {
		p.dequeue(last.op + 1)
	}
	p.replay(mode.Machine)
	return last.op
}

func (p *packer) enqueue(op int32) {
	queue := &p.waiting[p.shop.Modes[op].Machine]
	*queue = append(*queue, op)
}

func (p *packer) dequeue(op int32) {
	queue := &p.waiting[p.shop.Modes[op].Machine]
	i := slices.Index(*queue, op)
	*queue = slices.Delete(*queue, i, i+1)
}

// replay brings the tournament up to date with a machine. One without work never wins.
func (p *packer) replay(m int32) {
	for i := (p.shop.Machines + int(m)) / 2; i > 0; i /= 2 {
		a, b := p.soonest[2*i], p.soonest[2*i+1]
		if p.load[a] == 0 || p.load[b] > 0 && p.free[b] < p.free[a] {
			a = b
		}
		p.soonest[i] = a
	}
}
