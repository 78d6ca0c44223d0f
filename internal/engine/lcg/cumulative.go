package lcg

import (
	"cmp"
	"math"
	"slices"
)

// Use is an Amount of a resource from Start to End + Offset, which counts only if it is present.
// Unless it is Passive, it has a positive length.
type Use struct {
	Start, End     Var
	Offset, Amount int64
	Present        Bool
	// Passive uses take room from the others, but may overload the resource among themselves.
	Passive bool
}

// Capacity is how much a resource holds.
type Capacity struct {
	// Least and Most bound the level. If they are equal, Level is not asked.
	Least, Most int64
	// Level returns the level at a time, and a later time until which that stays so.
	Level func(t int64) (level, until int64)
}

func (c *Capacity) at(t int64) (level, until int64) {
	if c.Least == c.Most {
		return c.Most, math.MaxInt64
	}
	return c.Level(t)
}

// Cumulative requires that the uses which are under way fit the level, whenever one of them is not
// passive. It reasons by time-tabling, from the times at which each use is
// sure to be under way (Schutt and others, 2011), and has the search branch on their starts.
func (s *Solver) Cumulative(uses []Use, capacity Capacity) {
	p, on := &cumulative{Capacity: capacity, uses: uses}, []Var(nil)
	for i, u := range uses {
		if !u.Passive {
			s.Branch(u.Start)
		}
		on = append(on, u.Start, u.Start.Mirror(), Var(u.Present))
		if u.End != u.Start {
			on = append(on, u.End, u.End.Mirror())
		}
		p.froms, p.tos = append(p.froms, edge{use: int32(i)}), append(p.tos, edge{use: int32(i)})
	}
	p.parts = make([]span, len(uses))
	s.addCostly(p, on...)
}

type cumulative struct {
	Capacity
	uses []Use

	parts      []span    // by use, its compulsory part: when it is sure to be under way
	froms, tos []edge    // of the parts, by rising time
	profile    []segment // of all time
	peak       int64
	reason     []Lit
}

type span struct{ from, to int64 }

func (c span) empty() bool        { return c.from >= c.to }
func (c span) holds(t int64) bool { return c.from <= t && t < c.to }

type edge struct {
	time int64
	use  int32
}

// In a segment the same compulsory parts are under way.
type segment struct {
	span
	height int64
	active int // how many of them are not passive
}

// An obstacle is a span in which the profile is above some room throughout.
type obstacle struct {
	span
	room int64
}

func (p *cumulative) Propagate(s *Solver) bool {
	p.buildProfile(s)
	for i := 0; i < len(p.profile) && p.peak > p.Least; i++ {
		if g := &p.profile[i]; g.active > 0 && g.height > p.Least {
			if o, found := p.obstacleIn(s, g, g.span, 0, false); found {
				t := o.from + (o.to-o.from)/2
				return s.Fail(p.explain(s, span{t, t + 1}, o.room, true)...)
			}
		}
	}
	for i := range p.uses {
		if u := &p.uses[i]; p.peak+u.Amount > p.Least && s.truth[u.Present] >= 0 && !p.avoid(s, u, p.parts[i]) {
			return false
		}
	}
	return true
}

func (p *cumulative) buildProfile(s *Solver) {
	s.work += int64(8 * len(p.uses))
	for i, u := range p.uses {
		p.parts[i] = span{s.High(u.Start), s.low[u.End] + u.Offset}
		if s.truth[u.Present] <= 0 {
			p.parts[i].to = min(p.parts[i].to, p.parts[i].from)
		}
	}
	for i := range p.uses {
		p.froms[i].time, p.tos[i].time = p.parts[p.froms[i].use].from, p.parts[p.tos[i].use].to
		s.work += sink(p.froms[:i+1]) + sink(p.tos[:i+1])
	}
	p.profile, p.peak = p.profile[:0], 0
	var g segment
	pass := func(e edge, sign int) {
		if p.parts[e.use].empty() {
			return
		}
		if e.time > g.from {
			g.to = e.time
			p.profile, p.peak = append(p.profile, g), max(p.peak, g.height)
			g.from = e.time
		}
		u := &p.uses[e.use]
		g.height += int64(sign) * u.Amount
		if !u.Passive {
			g.active += sign
		}
	}
	froms := p.froms
	for _, to := range p.tos {
		for ; len(froms) > 0 && froms[0].time < to.time; froms = froms[1:] {
			pass(froms[0], 1)
		}
		pass(to, -1)
	}
	g.to = math.MaxInt64
	p.profile = append(p.profile, g)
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

// stride is over how many of its own lengths a use is moved one at a time. Such pointwise explanations
// make the best clauses. A longer obstacle is passed at once.
const stride = 8

// avoid moves each end of a use past a time at which it does not fit, or else makes it absent.
func (p *cumulative) avoid(s *Solver, u *Use, part span) bool {
	s.work += 6
	early, late := span{s.low[u.Start], s.low[u.End] + u.Offset}, span{s.High(u.Start), s.High(u.End) + u.Offset}
	if s.truth[u.Present] == 0 {
		o, found := p.obstacle(s, u, span{late.from, early.to}, false)
		if !found {
			return true
		}
		reason := p.explain(s, span{o.from, o.from + 1}, o.room, u.Passive)
		return s.Imply(u.Present.Not().Lit(), s.Because(append(reason, u.Start.AtMost(o.from), u.End.AtLeast(o.from+1-u.Offset))...))
	}
	if early == late {
		return true
	}
	length := max(1, early.to-early.from)
	if !part.empty() { // only what lies outside its part can be in its way
		early.to, late.from = part.from, part.to
	}
	if o, found := p.obstacle(s, u, early, true); found {
		o.from = min(o.to, early.to) - 1
		if u.Passive || (o.to-o.from)/stride < length {
			o.to = o.from + 1
		}
		reason := append(p.explain(s, o.span, o.room, u.Passive), u.Present.Lit(), u.End.AtLeast(o.from+1-u.Offset))
		return s.Imply(u.Start.AtLeast(o.to), s.Because(reason...))
	}
	if o, found := p.obstacle(s, u, late, false); found {
		o.to = o.from + 1
		if g := p.segmentAt(o.from); !u.Passive && g.height+u.Amount > p.Most && (o.to-g.from)/stride >= length {
			o.from, o.room = g.from, p.Most-u.Amount
		}
		reason := append(p.explain(s, o.span, o.room, u.Passive), u.Present.Lit(), u.Start.AtMost(o.to-1))
		return s.Imply(u.End.AtMost(o.from-u.Offset), s.Because(reason...))
	}
	return true
}

func (p *cumulative) segmentAt(t int64) *segment { return &p.profile[p.indexAt(t)] }

func (p *cumulative) indexAt(t int64) int {
	i, _ := slices.BinarySearchFunc(p.profile, t+1, func(g segment, t int64) int { return cmp.Compare(g.to, t) })
	return i
}

// obstacle returns the first or the last obstacle to a use within a span. It may reach beyond the span's end.
func (p *cumulative) obstacle(s *Solver, u *Use, within span, last bool) (o obstacle, found bool) {
	if within.empty() {
		return o, false
	}
	for i := p.indexAt(within.from); i < len(p.profile) && p.profile[i].from < within.to && (last || !found); i++ {
		s.work++
		if g := &p.profile[i]; g.height+u.Amount > p.Least && (g.active > 0 || !u.Passive) {
			if next, ok := p.obstacleIn(s, g, within, u.Amount, last); ok {
				o, found = next, true
			}
		}
	}
	return o, found
}

// obstacleIn is obstacle for one segment.
func (p *cumulative) obstacleIn(s *Solver, g *segment, within span, amount int64, last bool) (o obstacle, found bool) {
	for t := max(g.from, within.from); t < min(g.to, within.to) && (last || !found); {
		level, until := p.at(t)
		s.work += 10
		if g.height+amount > level {
			o, found = obstacle{span{t, min(until, g.to)}, level - amount}, true
		}
		t = until
	}
	return o, found
}

// explain returns why the profile is above some room throughout a span that lies in one segment. If
// asked to, it includes a use that is not passive.
func (p *cumulative) explain(s *Solver, c span, room int64, active bool) []Lit {
	s.work += int64(len(p.uses))
	p.reason = p.reason[:0]
	spare := p.segmentAt(c.from).height - room - 1
	for i, part := range p.parts {
		u := &p.uses[i]
		switch {
		case !part.holds(c.from):
			continue
		case active && !u.Passive:
			active = false
		case u.Amount <= spare:
			spare -= u.Amount
			continue
		}
		p.reason = append(p.reason, u.Start.AtMost(c.from), u.End.AtLeast(c.to-u.Offset))
		if u.Present != True {
			p.reason = append(p.reason, u.Present.Lit())
		}
	}
	return p.reason
}
