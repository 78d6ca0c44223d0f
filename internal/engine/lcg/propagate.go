package lcg

// Propagator is a constraint that narrows bounds.
type Propagator interface {
	// Propagate draws conclusions with [Solver.Imply] and [Solver.Fail], and returns false as soon as
	// one of them does. It is called again after its own conclusions, and must keep no state that
	// depends on the bounds.
	Propagate(s *Solver) bool
}

type entry struct {
	Propagator
	next   int32 // in its queue
	queue  uint8
	queued bool
}

// A queue is a list of entries. Its first is -1 if it is empty.
type queue struct{ first, last int32 }

// Add adds a propagator, which runs whenever the lower bound of one of the variables has risen.
func (s *Solver) Add(p Propagator, on ...Var) { s.add(entry{Propagator: p}, on) }

// addCostly adds a propagator that runs only when the others have nothing left to do.
func (s *Solver) addCostly(p Propagator, on ...Var) { s.add(entry{Propagator: p, queue: 1}, on) }

func (s *Solver) add(e entry, on []Var) {
	id := int32(len(s.propagators))
	s.propagators = append(s.propagators, e)
	s.schedule(id)
	for _, v := range on {
		if s.low[v] < s.High(v) {
			s.wakes[v] = append(s.wakes[v], id)
		}
	}
}

func (s *Solver) schedule(id int32) {
	e := &s.propagators[id]
	q := &s.queues[e.queue]
	if q.first < 0 {
		q.first = id
	} else {
		s.propagators[q.last].next = id
	}
	q.last, e.next, e.queued = id, -1, true
}

// nextPropagator takes a propagator off the queues, or returns nil.
func (s *Solver) nextPropagator() Propagator {
	for i := range s.queues {
		if q := &s.queues[i]; q.first >= 0 {
			e := &s.propagators[q.first]
			q.first, e.queued = e.next, false
			return e.Propagator
		}
	}
	return nil
}

// Reason is a set of true literals. It holds until the propagator returns.
type Reason struct {
	from, to int32
	cause    cause
}

// Because records true literals as the reason for one or more conclusions.
func (s *Solver) Because(literals ...Lit) Reason {
	from := len(s.reasons)
	s.reasons = append(s.reasons, literals...)
	return Reason{int32(from), int32(len(s.reasons)), byReason}
}

// moving says that the reason with all its bounds lowered implies the conclusion lowered by as much.
func (r Reason) moving() Reason { return Reason{r.from, r.to, byMovingSet} }

// Imply makes a literal true, and reports false if it is false already.
func (s *Solver) Imply(l Lit, why Reason) bool {
	if l.Min <= s.low[l.Var] {
		return true
	}
	if high := s.High(l.Var); l.Min > high {
		e := event{weight: l.Min, a: why.from, b: why.to, cause: why.cause}
		s.conflict = append(s.appendReason(s.conflict[:0], &e, high+1), l.Var.AtMost(high))
		return false
	}
	e := s.raise(l.Var, l.Min, why.cause)
	e.weight, e.a, e.b = l.Min, why.from, why.to
	return true
}

// Fail says that true literals cannot all hold, and returns false.
func (s *Solver) Fail(literals ...Lit) bool {
	s.conflict = append(s.conflict[:0], literals...)
	return false
}

// propagate draws every conclusion, the cheapest first, until the work is spent. It reports false at a conflict.
func (s *Solver) propagate() bool {
	for {
		for ; s.boolsDone < len(s.trail); s.boolsDone++ {
			if v := s.trail[s.boolsDone].v; s.isBool[v] {
				s.wake(v)
				if !s.visitClauses(Bool(v)) || !s.enableArcs(Bool(v)) {
					return false
				}
			}
		}
		for s.boundsDone < len(s.trail) && s.boolsDone == len(s.trail) {
			v := s.trail[s.boundsDone].v
			s.boundsDone++
			if !s.isBool[v] && int(s.last[v]) == s.boundsDone-1 {
				s.wake(v)
				if !s.followArcs(v) || len(s.boundWatches[v]) > 0 && !s.visitBoundClauses(v) {
					return false
				}
			}
		}
		if s.boolsDone < len(s.trail) {
			continue
		}
		if s.work >= s.limit {
			return true
		}
		p := s.nextPropagator()
		if p == nil {
			return true
		}
		if !p.Propagate(s) {
			return false
		}
	}
}

func (s *Solver) wake(v Var) {
	s.work += 8
	for _, id := range s.wakes[v] {
		if !s.propagators[id].queued {
			s.schedule(id)
		}
	}
}
