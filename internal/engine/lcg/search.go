package lcg

import "slices"

// Outcome is how a call of Solve ended.
type Outcome int

// The outcomes.
const (
	Unfinished Outcome = iota // the work is spent; another call goes on from there
	Solved                    // the lower bounds are a solution, until the next call of Require
	Refuted                   // there is no solution
	Overgrown                 // bounds creep in such small steps that memory would run out; no call goes on
)

const (
	firstRoom = 4000
	mostRoom  = 50_000  // learnt clauses
	mostWords = 8 << 20 // in all learnt clauses
	mostSteps = 2 << 20 // events and literals of their reasons
)

// Solve searches for about so much more work. How a search is cut into calls does not change it.
func (s *Solver) Solve(work int64) Outcome {
	if !s.begun {
		s.begin()
	}
	for s.limit = s.work + work; !s.refuted; {
		switch {
		case !s.propagate():
			s.backOut()
		case len(s.trail)+len(s.reasons) > mostSteps:
			return Overgrown
		case s.work >= s.limit:
			return Unfinished
		case len(s.levels) > 0 && (s.conflicts >= s.restartAt || s.crowded()):
			s.backtrack(0)
			s.restartAt = s.conflicts + 30 + s.conflicts/300
		case !s.decide():
			return Solved
		}
	}
	return Refuted
}

// backOut learns from the conflict.
func (s *Solver) backOut() {
	s.conflicts++
	s.refuted = len(s.levels) == 0 || !s.learn()
	s.decay()
}

// begin applies the differences to the bounds that the variables were given.
func (s *Solver) begin() {
	s.begun = true
	for v := range Var(len(s.low)) {
		if len(s.arcs[v]) > 0 {
			s.raise(v, s.low[v], decided)
		}
	}
}

// decide opens a level, unless the circulation shows a conflict. It reports false if nothing is left to decide.
func (s *Solver) decide() bool {
	if len(s.levels) == 0 {
		if s.settle(); s.crowded() {
			s.forget()
			s.pruneArcs()
		}
	}
	l, open := s.choose()
	if !open {
		return false
	}
	if len(s.heap) == 0 && s.circulation != nil && slices.Contains(s.bisected, l.Var.Mirror()) && !s.circulation.holds(s) {
		s.backOut()
		return true
	}
	s.levels = append(s.levels, level{int32(len(s.trail)), int32(len(s.reasons))})
	s.raise(l.Var, l.Min, decided)
	return true
}
