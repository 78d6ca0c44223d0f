package lcg

import "slices"

// differences holds the constraints from + weight ≤ to. Each is two arcs: one carries lower bounds
// forwards, and one between the mirrors carries upper bounds backwards.
type differences struct {
	arcs     [][]arc // by Var, those that leave it
	guarded  []int32 // by Bool, the first of the differences that it switches on, or -1
	switched []difference
}

type arc struct {
	weight int64
	to     Var
	when   Bool
}

type difference struct {
	weight   int64
	from, to Var
	next     int32
}

// Precede requires from + weight ≤ to whenever a Bool is true. The weight may be negative.
// Neither variable is a Bool.
func (s *Solver) Precede(from Var, weight int64, to Var, when Bool) {
	if when == False {
		return
	}
	s.arcs[from] = append(s.arcs[from], arc{weight, to, when})
	s.arcs[to^1] = append(s.arcs[to^1], arc{weight, from ^ 1, when})
	if when != True {
		s.switched = append(s.switched, difference{weight, from, to, s.guarded[when]})
		s.guarded[when] = int32(len(s.switched) - 1)
	}
}

// enableArcs applies the differences of a Bool that has become true.
func (s *Solver) enableArcs(b Bool) bool {
	for i := s.guarded[b]; i >= 0; {
		d := &s.switched[i]
		if s.low[d.from]+d.weight > s.low[d.to] && !s.push(d.from, arc{d.weight, d.to, b}, d.from, 0) {
			return false
		}
		if s.low[d.to^1]+d.weight > s.low[d.from^1] && !s.push(d.to^1, arc{d.weight, d.from ^ 1, b}, d.to^1, 0) {
			return false
		}
		i = d.next
	}
	return true
}

// followArcs passes a lower bound along the arcs that are on, and switches off those that cannot fit.
func (s *Solver) followArcs(v Var) bool {
	anchor, depth := s.chain(v)
	low, truth, value := s.low, s.truth, s.low[v]
	s.work += int64(len(s.arcs[v]))
	for _, a := range s.arcs[v] {
		// The arc matters if it passes the lower bound while on, or the upper bound while open.
		t, limit, high := truth[a.when], low[a.to], 1-low[a.to^1]
		if t == 0 {
			limit = high
		}
		if t < 0 {
			limit = 1<<63 - 1
		}
		if value+a.weight <= limit {
			continue
		}
		if t == 0 {
			e := s.raise(Var(a.when^1), 1, byNoRoom)
			e.weight, e.a, e.b = a.weight, int32(v), int32(a.to)
		} else if !s.push(v, a, anchor, depth) {
			return false
		}
	}
	return true
}

// chain returns the anchor and the depth of the chain of pushes that has set a lower bound.
func (s *Solver) chain(v Var) (anchor Var, depth int32) {
	if i := s.last[v]; i >= 0 && s.trail[i].cause == byArc {
		if depth = s.trail[i].depth; depth < 8 || depth&(depth-1) != 0 {
			return s.trail[i].anchor, depth
		}
	}
	return v, depth
}

// guard returns the literal under which the arc of an event held: a Bool, or the bound of its slack.
func (s *Solver) guard(v Var, at int32) Lit {
	if s.isBool[v] {
		return Lit{v, 1}
	}
	low, _ := s.lowBefore(v, at)
	return Lit{v, low}
}

// push raises the end of an arc. Each chain of pushes remembers a variable that it has passed, its
// anchor, and coming back to that shows a cycle of positive length. The anchor moves on whenever the
// chain's depth has doubled (Brent, 1980), so no chain goes round a cycle for long.
func (s *Solver) push(from Var, a arc, anchor Var, depth int32) bool {
	if a.to == anchor && s.closesCycle(from, a) {
		return false
	}
	value := s.low[from] + a.weight
	if high := s.High(a.to); value > high {
		value -= (value - high - 1) / 2
		return s.Fail(Lit{Var(a.when), s.low[a.when]}, from.AtLeast(value-a.weight), a.to.AtMost(value-1))
	}
	e := s.raise(a.to, value, byArc)
	e.weight, e.a, e.b, e.anchor, e.depth = a.weight, int32(from), int32(a.when), anchor, depth+1
	return true
}

// closesCycle reports whether the arcs that set the bound of from, and one more, make a cycle of
// positive length. If so, their guards are the conflict.
func (s *Solver) closesCycle(from Var, a arc) bool {
	s.conflict = append(s.conflict[:0], Lit{Var(a.when), s.low[a.when]})
	length := a.weight
	for at := int32(len(s.trail)); from != a.to; {
		if _, at = s.lowBefore(from, at); at < 0 || s.trail[at].cause != byArc {
			return false
		}
		e := &s.trail[at]
		s.conflict, from, length = append(s.conflict, s.guard(Var(e.b), at)), Var(e.a), length+e.weight
	}
	return length > 0
}

// lowBefore returns the lower bound of v before an event, and the event that had set it, or -1.
func (s *Solver) lowBefore(v Var, at int32) (int64, int32) {
	value, i := s.low[v], s.last[v]
	for i >= at {
		value, i = s.trail[i].old, s.trail[i].prev
	}
	return value, i
}

// pruneArcs drops the arcs that the root's bounds have settled for good.
func (s *Solver) pruneArcs() {
	for v, arcs := range s.arcs {
		s.arcs[v] = slices.DeleteFunc(arcs, func(a arc) bool {
			return s.truth[a.when] < 0 || s.High(Var(v))+a.weight <= s.low[a.to]
		})
	}
}
