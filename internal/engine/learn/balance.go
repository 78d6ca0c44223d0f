package learn

import (
	"math"
	"slices"
)

// Balance adds to [Solver.SumAtMost] where lowering one term raises another. Bounds alone would then try
// each pair of values in turn. So before an integer is halved, the least sum that the differences allow
// is found as a circulation of greatest weight, and is a conflict if it passes the total.
func (s *Solver) Balance(terms []Term, total Var) { s.balance = &balance{terms: terms, total: total} }

type balance struct {
	terms []Term
	total Var
	pipes []pipe  // each is followed by its reverse
	reach []int64 // by Var
	via   []int
}

// A pipe is a difference. One that may be broken at a price has that price as its capacity.
type pipe struct {
	from, to     Var
	weight, room int64
	why          Lit
}

// zero stands for the value 0 among the ends of pipes.
const zero = Var(False)

// holds reports false at a conflict. Everything must be propagated.
func (b *balance) holds(s *Solver) bool {
	b.layDifferences(s)
	var reason []Lit
	var least int64
	for _, t := range b.terms {
		v := t.Var
		loose := slices.IndexFunc(s.looses, func(l *loose) bool { return l.slack == v })
		if s.isBool[v] || loose >= 0 {
			reason, least = append(reason, v.AtLeast(s.low[v])), least+t.Weight*s.low[v]
		}
		switch {
		case s.isBool[v]:
		case loose >= 0:
			l := s.looses[loose]
			least += b.open(s, pipe{l.from, l.to, l.weight - s.low[v], t.Weight, True.Lit()})
		case s.named[v]: // it is halved because its mirror pushes others
			least += b.open(s, pipe{zero, v.Mirror(), 1, t.Weight, True.Lit()})
		default:
			least += b.open(s, pipe{v, zero, 0, t.Weight, True.Lit()})
		}
	}
	if least <= s.High(b.total) {
		return true
	}
	for i := 0; i < len(b.pipes); i += 2 {
		if b.pipes[i+1].room > 0 {
			reason = append(reason, b.pipes[i].why)
		}
	}
	return s.Fail(append(reason, b.total.AtMost(least-1))...)
}

func (b *balance) lay(p pipe) {
	b.pipes = append(b.pipes, p, pipe{from: p.to, to: p.from, weight: -p.weight})
}

// layDifferences begins anew with the bounds and the differences that must hold.
func (b *balance) layDifferences(s *Solver) {
	const unlimited = math.MaxInt64
	b.pipes = b.pipes[:0]
	for v := range Var(len(s.low)) {
		if s.isBool[v] || v&1 == 1 && !s.named[v] {
			continue
		}
		b.lay(pipe{zero, v, s.low[v], unlimited, v.AtLeast(s.low[v])})
		b.lay(pipe{v, zero, -s.High(v), unlimited, v.AtMost(s.High(v))})
		for _, a := range s.arcs[v] {
			if a.to&1 == 0 && s.truth[a.when] > 0 {
				b.lay(pipe{v, a.to, a.weight, unlimited, a.when.Lit()})
			}
		}
	}
	for _, l := range s.looses {
		b.lay(pipe{l.from, l.to, l.weight - s.High(l.slack), unlimited, l.slack.AtMost(s.High(l.slack))})
	}
}

// open lays a pipe, sends through it all that gains, and returns the gain.
func (b *balance) open(s *Solver, p pipe) (gain int64) {
	var sent int64
	for sent < p.room {
		weight := b.longest(s, p.to, p.from) + p.weight
		if weight <= 0 {
			break
		}
		flow := p.room - sent
		for v := p.from; v != p.to; v = b.pipes[b.via[v]].from {
			flow = min(flow, b.pipes[b.via[v]].room)
		}
		for v := p.from; v != p.to; v = b.pipes[b.via[v]].from {
			b.pipes[b.via[v]].room -= flow
			b.pipes[b.via[v]^1].room += flow
		}
		sent, gain = sent+flow, gain+weight*flow
	}
	p.room -= sent
	b.lay(p)
	b.pipes[len(b.pipes)-1].room = sent
	return gain
}

// longest returns the greatest weight of a path through pipes with room, and leaves the path in via.
// No cycle of them has a positive weight.
func (b *balance) longest(s *Solver, from, to Var) int64 {
	if b.reach == nil {
		b.reach, b.via = make([]int64, len(s.low)), make([]int, len(s.low))
	}
	for i := range b.pipes {
		b.reach[b.pipes[i].from] = never
	}
	b.reach[from] = 0
	for changed := true; changed; s.work += int64(len(b.pipes)) {
		changed = false
		for i := range b.pipes {
			if p := &b.pipes[i]; p.room > 0 && b.reach[p.from] > never && b.reach[p.from]+p.weight > b.reach[p.to] {
				b.reach[p.to], b.via[p.to], changed = b.reach[p.from]+p.weight, i, true
			}
		}
	}
	return b.reach[to]
}
