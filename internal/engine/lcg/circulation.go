package lcg

import (
	"math"
	"slices"
)

// Circulation adds to [Solver.SumAtMost] where lowering one term raises another. Bounds alone would then try
// each pair of values in turn. So before an integer is bisected, the least sum that the differences allow
// is found as a circulation of greatest weight, and is a conflict if it passes the total.
func (s *Solver) Circulation(terms []Term, total Var) {
	s.circulation = &circulation{terms: terms, total: total}
}

type circulation struct {
	terms    []Term
	total    Var
	flowArcs []flowArc // each is followed by its reverse
	reach    []int64   // by Var
	via      []int
}

// A flowArc is a difference. One that may be broken at a price has that price as its capacity.
type flowArc struct {
	from, to     Var
	weight, room int64
	why          Lit
}

// zero stands for the value 0 among the ends of flowArcs.
const zero = Var(False)

// holds reports false at a conflict. Everything must be propagated.
func (b *circulation) holds(s *Solver) bool {
	b.layDifferences(s)
	var reason []Lit
	var least int64
	for _, t := range b.terms {
		v := t.Var
		softArc := slices.IndexFunc(s.softArcs, func(l *softArc) bool { return l.slack == v })
		if s.isBool[v] || softArc >= 0 {
			reason, least = append(reason, v.AtLeast(s.low[v])), least+t.Weight*s.low[v]
		}
		switch {
		case s.isBool[v]:
		case softArc >= 0:
			l := s.softArcs[softArc]
			least += b.open(s, flowArc{l.from, l.to, l.weight - s.low[v], t.Weight, True.Lit()})
		case s.named[v]: // it is bisected because its mirror pushes others
			least += b.open(s, flowArc{zero, v.Mirror(), 1, t.Weight, True.Lit()})
		default:
			least += b.open(s, flowArc{v, zero, 0, t.Weight, True.Lit()})
		}
	}
	if least <= s.High(b.total) {
		return true
	}
	for i := 0; i < len(b.flowArcs); i += 2 {
		if b.flowArcs[i+1].room > 0 {
			reason = append(reason, b.flowArcs[i].why)
		}
	}
	return s.Fail(append(reason, b.total.AtMost(least-1))...)
}

func (b *circulation) lay(p flowArc) {
	b.flowArcs = append(b.flowArcs, p, flowArc{from: p.to, to: p.from, weight: -p.weight})
}

// layDifferences begins anew with the bounds and the differences that must hold.
func (b *circulation) layDifferences(s *Solver) {
	const unlimited = math.MaxInt64
	b.flowArcs = b.flowArcs[:0]
	for v := range Var(len(s.low)) {
		if s.isBool[v] || v&1 == 1 && !s.named[v] {
			continue
		}
		b.lay(flowArc{zero, v, s.low[v], unlimited, v.AtLeast(s.low[v])})
		b.lay(flowArc{v, zero, -s.High(v), unlimited, v.AtMost(s.High(v))})
		for _, a := range s.arcs[v] {
			if a.to&1 == 0 && s.truth[a.when] > 0 {
				b.lay(flowArc{v, a.to, a.weight, unlimited, a.when.Lit()})
			}
		}
	}
	for _, l := range s.softArcs {
		b.lay(flowArc{l.from, l.to, l.weight - s.High(l.slack), unlimited, l.slack.AtMost(s.High(l.slack))})
	}
}

// open lays a flowArc, sends through it all that gains, and returns the gain.
func (b *circulation) open(s *Solver, p flowArc) (gain int64) {
	var sent int64
	for sent < p.room {
		weight := b.longest(s, p.to, p.from) + p.weight
		if weight <= 0 {
			break
		}
		flow := p.room - sent
		for v := p.from; v != p.to; v = b.flowArcs[b.via[v]].from {
			flow = min(flow, b.flowArcs[b.via[v]].room)
		}
		for v := p.from; v != p.to; v = b.flowArcs[b.via[v]].from {
			b.flowArcs[b.via[v]].room -= flow
			b.flowArcs[b.via[v]^1].room += flow
		}
		sent, gain = sent+flow, gain+weight*flow
	}
	p.room -= sent
	b.lay(p)
	b.flowArcs[len(b.flowArcs)-1].room = sent
	return gain
}

// longest returns the greatest weight of a path through flowArcs with room, and leaves the path in via.
// No cycle of them has a positive weight.
func (b *circulation) longest(s *Solver, from, to Var) int64 {
	if b.reach == nil {
		b.reach, b.via = make([]int64, len(s.low)), make([]int, len(s.low))
	}
	for i := range b.flowArcs {
		b.reach[b.flowArcs[i].from] = never
	}
	b.reach[from] = 0
	for changed := true; changed; s.work += int64(len(b.flowArcs)) {
		changed = false
		for i := range b.flowArcs {
			if p := &b.flowArcs[i]; p.room > 0 && b.reach[p.from] > never && b.reach[p.from]+p.weight > b.reach[p.to] {
				b.reach[p.to], b.via[p.to], changed = b.reach[p.from]+p.weight, i, true
			}
		}
	}
	return b.reach[to]
}
