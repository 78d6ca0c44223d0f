package lcg

import "slices"

// analysis is the working memory for turning a conflict into a clause.
type analysis struct {
	// By event.
	marks []mark
	needs []int64 // the part of its bound that the mark is about

	marked   []int32 // the events with a mark
	perLevel []int32 // how many events of each level are involved
	inClause []int32 // by Var, its event in the clause, or -1
	finger   []int32 // by Var, where a long walk through its events last ended
	members  []int32 // the clause's events
	stack    []Lit
	clause   []Lit
}

type mark uint8

const (
	unmarked mark = iota
	involved
	implied    // by the clause
	notImplied // as far as was tried
)

// eventOf returns the first event that made a true literal hold, or -1 if it holds at the root.
func (s *Solver) eventOf(l Lit) int32 {
	i := s.last[l.Var]
	for range 8 {
		if i < 0 || s.trail[i].old < l.Min {
			return i
		}
		i = s.trail[i].prev
	}
	if f := s.finger[l.Var]; f < i && s.trail[f].v == l.Var && s.trail[f].old >= l.Min {
		i = f
	}
	for ; i >= 0 && s.trail[i].old >= l.Min; i = s.trail[i].prev {
		s.finger[l.Var] = i
		s.work++
	}
	return i
}

// explain appends literals that held before an event, and imply that its variable is at least need.
func (s *Solver) explain(out []Lit, at int32, need int64) []Lit {
	e, from := &s.trail[at], len(out)
	switch e.cause {
	case byArc:
		out = append(out, s.guard(Var(e.b), at), Var(e.a).AtLeast(need-e.weight))
	case byNoRoom:
		low, _ := s.lowBefore(Var(e.a), at)
		other, _ := s.lowBefore(Var(e.b)^1, at)
		low -= (low + e.weight - (1 - other) - 1) / 2 // both bounds get half of the excess
		out = append(out, Var(e.a).AtLeast(low), Var(e.b).AtMost(low+e.weight-1))
	case byClause:
		for _, code := range s.codes(e.a)[1:] {
			out = append(out, s.decode(e.a, code).Not())
		}
	default:
		out = s.appendReason(out, e, need)
	}
	s.work += int64(4 * (1 + len(out) - from))
	if s.Audit != nil {
		s.auditExplanation(out[from:], at, need)
	}
	return out
}

func (s *Solver) auditExplanation(reason []Lit, at int32, need int64) {
	for _, l := range reason {
		if low, _ := s.lowBefore(l.Var, at); low < l.Min {
			s.Audit(nil) // a reason that did not hold is as wrong as the empty clause
		}
	}
	s.Audit(append(slices.Clone(reason), s.trail[at].v.AtMost(need-1)))
}

func (s *Solver) appendReason(out []Lit, e *event, need int64) []Lit {
	for _, l := range s.reasons[e.a:e.b] {
		if e.cause == byMovingSet && !s.isBool[l.Var] {
			l.Min -= e.weight - need
		}
		out = append(out, l)
	}
	return out
}

// involve adds true literals to the conflict, and returns how many events that adds.
func (s *Solver) involve(literals []Lit) (added int) {
	for _, l := range literals {
		switch i := s.eventOf(l); {
		case i < 0:
		case s.marks[i] == involved:
			s.needs[i] = max(s.needs[i], l.Min)
		default:
			s.marks[i], s.needs[i], s.marked = involved, l.Min, append(s.marked, i)
			s.perLevel[s.trail[i].level]++
			added++
			if s.place[l.Var>>1] != excluded {
				s.reward(l)
			}
		}
	}
	return added
}

// resolve replaces an involved event by its reason, and returns by how much that changes their number.
func (s *Solver) resolve(at int32) int {
	e := &s.trail[at]
	if e.cause == byClause {
		s.arena[e.a+usedWord] = int32(s.conflicts)
	}
	s.marks[at] = unmarked
	s.perLevel[e.level]--
	s.stack = s.explain(s.stack[:0], at, s.needs[at])
	return s.involve(s.stack) - 1
}

// learn resolves the conflict up to its first unique implication point, jumps back, and asserts the
// opposite of that. It reports false if the conflict holds at the root.
func (s *Solver) learn() bool {
	if s.Audit != nil {
		s.Audit(s.conflict)
	}
	if len(s.marks) < len(s.trail) {
		s.marks, s.needs = make([]mark, cap(s.trail)), make([]int64, cap(s.trail))
	}
	s.perLevel = append(s.perLevel[:0], make([]int32, len(s.levels)+1)...)
	s.marked = s.marked[:0]
	point := int32(len(s.trail))
	for open := s.involve(s.conflict); ; open += s.resolve(point) {
		if open == 0 {
			return false
		}
		for point--; s.marks[point] != involved; point-- {
		}
		if e := &s.trail[point]; s.perLevel[e.level] == 1 && s.named[e.v] {
			break
		}
	}
	s.resolveBounds(point)
	s.gather(point)
	s.minimize()
	for _, i := range s.marked {
		s.marks[i] = unmarked
	}
	s.assert()
	return true
}

// resolveBounds replaces the involved bounds before an event by what caused them, until only named variables are left.
func (s *Solver) resolveBounds(before int32) {
	for i := before - 1; i >= 0; i-- {
		if s.marks[i] == involved && !s.named[s.trail[i].v] {
			s.resolve(i)
		}
	}
}

// gather lists the involved events from the last to the first, with only the strongest of each Var.
func (s *Solver) gather(point int32) {
	s.members = s.members[:0]
	for i := point; i >= 0; i-- {
		if s.marks[i] != involved {
			continue
		}
		s.marks[i] = unmarked
		if v := s.trail[i].v; s.inClause[v] < 0 {
			s.inClause[v], s.members = i, append(s.members, i)
		}
	}
	s.work += int64(point / 2)
}

// minimize makes the clause of those members that do not follow from earlier ones.
func (s *Solver) minimize() {
	s.clause, s.stack = s.clause[:0], s.stack[:0]
	kept := 0
	for k, i := range s.members {
		v := s.trail[i].v
		if k == 0 || !s.follows(i, s.needs[i], 0) {
			s.clause, s.members[kept] = append(s.clause, v.AtLeast(s.needs[i])), i
			kept++
		}
		s.inClause[v] = -1 // the members still to come are earlier, and cannot lean on it
	}
	s.members = s.members[:kept]
}

// follows reports whether an event's reason follows from members that are earlier than the event.
func (s *Solver) follows(at int32, need int64, depth int) bool {
	const deepest = 30
	if s.trail[at].cause == decided || depth > deepest {
		return false
	}
	from := len(s.stack)
	s.stack = s.explain(s.stack, at, need)
	all := true
	for k, to := from, len(s.stack); all && k < to; k++ {
		l := s.stack[k]
		member := s.inClause[l.Var]
		if member >= 0 && member < at && s.needs[member] >= l.Min {
			continue
		}
		switch i := s.eventOf(l); {
		case i < 0, s.marks[i] == implied && s.needs[i] >= l.Min:
		case i == member, s.marks[i] == notImplied && s.needs[i] <= l.Min, s.perLevel[s.trail[i].level] == 0 && s.isBool[l.Var]:
			all = false
		default:
			all = s.follows(i, l.Min, depth+1)
			s.marks[i], s.needs[i], s.marked = notImplied, l.Min, append(s.marked, i)
			if all {
				s.marks[i] = implied
			}
		}
	}
	s.stack = s.stack[:from]
	return all
}

// assert stores the clause, jumps back to where it first implies something, and implies that.
func (s *Solver) assert() {
	if s.Audit != nil {
		s.Audit(s.clause)
	}
	glue, before := int32(0), int32(-1)
	for k, i := range s.members {
		if s.clause[k] = s.clause[k].Not(); s.trail[i].level != before {
			glue, before = glue+1, s.trail[i].level
		}
	}
	if len(s.clause) == 1 {
		s.Require(s.clause[0])
		return
	}
	s.backtrack(int(s.trail[s.members[1]].level))
	c := s.store(s.clause, glue)
	s.raise(s.clause[0].Var, s.clause[0].Min, byClause).a = c
}
