package learn

import (
	"cmp"
	"slices"
)

// Use is an interval from Start to End + Offset, of positive length, which counts only if it is present.
type Use struct {
	Start, End Var
	Offset     int64
	Present    Bool
}

// Cumulative requires that at no time more than so many uses are under way. It reasons from the times
// at which each is sure to be (Schutt and others, 2011), and has the search place their starts.
func (s *Solver) Cumulative(uses []Use, capacity int) {
	p, on := &cumulative{uses: uses, capacity: capacity}, []Var(nil)
	for i, u := range uses {
		s.Place(u.Start)
		on = append(on, u.Start, u.Start.Mirror(), Var(u.Present))
		if u.End != u.Start {
			on = append(on, u.End, u.End.Mirror())
		}
		p.froms, p.tos = append(p.froms, edge{use: int32(i)}), append(p.tos, edge{use: int32(i)})
	}
	p.cores = make([]span, len(uses))
	s.addCostly(p, on...)
}

type cumulative struct {
	uses     []Use
	capacity int

	cores      []span // by use, when it is sure to be under way; empty if never
	froms, tos []edge // of the cores, by rising time
	full       []span // in each, the same cores take all the capacity
	reason     []Lit
}

type span struct{ from, to int64 }

func (c span) holds(t int64) bool { return c.from <= t && t < c.to }

type edge struct {
	time int64
	use  int32
}

func (p *cumulative) Propagate(s *Solver) bool {
	if at, over := p.profile(s); over {
		return s.Fail(p.crowd(at, p.capacity+1)...)
	}
	for i := 0; i < len(p.uses) && len(p.full) > 0; i++ {
		if u := &p.uses[i]; s.truth[u.Present] >= 0 && !p.avoid(s, u, p.cores[i]) {
			return false
		}
	}
	return true
}

// profile finds the spans that are full, or a time that is more than full.
func (p *cumulative) profile(s *Solver) (at int64, over bool) {
	s.work += int64(8 * len(p.uses))
	for i, u := range p.uses {
		if p.cores[i] = (span{s.High(u.Start), s.low[u.End] + u.Offset}); s.truth[u.Present] <= 0 {
			p.cores[i].to = min(p.cores[i].to, p.cores[i].from)
		}
	}
	for i := range p.uses {
		p.froms[i].time, p.tos[i].time = p.cores[p.froms[i].use].from, p.cores[p.tos[i].use].to
		s.work += sink(p.froms[:i+1]) + sink(p.tos[:i+1])
	}
	p.full = p.full[:0]
	height, froms := 0, p.froms
	for _, to := range p.tos {
		if c := p.cores[to.use]; c.from >= c.to {
			continue
		}
		for ; len(froms) > 0 && froms[0].time < to.time; froms = froms[1:] {
			if c := p.cores[froms[0].use]; c.from < c.to {
				if height, at = height+1, c.from; height > p.capacity {
					return at, true
				}
			}
		}
		if height == p.capacity {
			p.full = append(p.full, span{at, to.time})
		}
		height--
	}
	return 0, false
}

// sink moves the last edge to its place among the others, and returns how far that is.
func sink(edges []edge) int64 {
	k, e := len(edges)-1, edges[len(edges)-1]
	for ; k > 0 && edges[k-1].time > e.time; k-- {
		edges[k] = edges[k-1]
	}
	edges[k] = e
	return int64(len(edges) - 1 - k)
}

// avoid moves each end of a use past a time that is full without it, or else makes it absent.
func (p *cumulative) avoid(s *Solver, u *Use, core span) bool {
	s.work += 6
	first, last := span{s.low[u.Start], s.low[u.End] + u.Offset}, span{s.High(u.Start), s.High(u.End) + u.Offset}
	present := s.truth[u.Present] > 0
	if present && first == last {
		return true
	}
	if present && core.from < core.to { // only what lies outside its core can be in its way
		first.to, last.from = core.from, core.to
	}
	if !present {
		first.from = last.from
	}
	if _, t, found := p.fullWithin(first); found && present {
		why := s.Because(append(p.crowd(t, p.capacity), u.Present.Lit(), u.End.AtLeast(t+1-u.Offset))...)
		return s.Imply(u.Start.AtLeast(t+1), why)
	} else if found {
		why := s.Because(append(p.crowd(t, p.capacity), u.Start.AtMost(t), u.End.AtLeast(t+1-u.Offset))...)
		return s.Imply(u.Present.Not().Lit(), why)
	}
	if t, _, found := p.fullWithin(last); found && present {
		why := s.Because(append(p.crowd(t, p.capacity), u.Present.Lit(), u.Start.AtMost(t))...)
		return s.Imply(u.End.AtMost(t-u.Offset), why)
	}
	return true
}

// fullWithin returns the first and the last time of a span that are full.
func (p *cumulative) fullWithin(c span) (first, last int64, found bool) {
	i, _ := slices.BinarySearchFunc(p.full, c.from+1, func(f span, t int64) int { return cmp.Compare(f.to, t) })
	if c.from >= c.to || i == len(p.full) || p.full[i].from >= c.to {
		return 0, 0, false
	}
	first = max(c.from, p.full[i].from)
	for i+1 < len(p.full) && p.full[i+1].from < c.to {
		i++
	}
	return first, min(c.to, p.full[i].to) - 1, true
}

// crowd returns why so many uses are under way at a time.
func (p *cumulative) crowd(t int64, count int) []Lit {
	p.reason = p.reason[:0]
	for i, core := range p.cores {
		if u := &p.uses[i]; core.holds(t) && count > 0 {
			count--
			if p.reason = append(p.reason, u.Start.AtMost(t), u.End.AtLeast(t+1-u.Offset)); u.Present != True {
				p.reason = append(p.reason, u.Present.Lit())
			}
		}
	}
	return p.reason
}
