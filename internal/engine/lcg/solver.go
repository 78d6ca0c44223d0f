// Package lcg decides whether constraints over integers have a solution, by lazy clause generation:
// conflict-driven clause learning with bounds as literals (Ohrimenko, Stuckey and Codish, 2009; Bit-Monnot, 2023).
//
// Clauses and differences are built in, and any other constraint is a [Propagator]. The search
// branches on Bools, and on the integers that it is told to. Once those are all set, every constraint
// must hold at the lower bounds of the other integers, and those are the solution.
//
// Values and weights must be within ±2⁶², less a little, so that the sum of two cannot overflow.
// Nothing depends on the clock or the processor.
package lcg

// Solver holds variables, constraints and the state of a search. Variables and constraints are added
// before the first Solve; only Require may be called later.
type Solver struct {
	// Audit, if set, is shown each explanation, conflict and learnt clause, as literals that no solution
	// makes all true. Tests hold them against a known solution.
	Audit func(nogood []Lit)

	// By Var.
	low    []int64
	last   []int32 // the event that set low, or -1 if that holds at the root
	truth  []int8  // of a Bool: 1, -1, or 0 while it is open
	isBool []bool
	named  []bool    // the search branches on it, so learnt clauses may name it
	wakes  [][]int32 // the propagators to run when low rises

	trail                 []event
	levels                []level
	reasons               []Lit // those that propagators gave for the events of the trail
	boolsDone, boundsDone int   // how far the trail is propagated
	conflict              []Lit // true literals that cannot all hold
	begun, refuted        bool

	propagators []entry
	queues      [2]queue // of the cheap propagators, and the costly

	softArcs    []*softArc
	circulation *circulation

	differences
	clauses
	analysis
	branching

	work, limit, conflicts, restartAt int64
}

// An event is the rise of a lower bound, with its cause.
type event struct {
	old    int64
	weight int64 // of the arc; or the value that a propagator's reason implies
	v      Var
	prev   int32 // the event of v before this one
	level  int32
	a, b   int32 // see cause
	anchor Var   // see push
	depth  int32
	cause  cause
}

type cause uint8

const (
	decided     cause = iota
	byClause          // a is the clause
	byArc             // from Var a, under the guard of Var b
	byNoRoom          // the arc from Var a to Var b does not fit, so its Bool is false
	byReason          // reasons[a:b]
	byMovingSet       // reasons[a:b], whose bounds may fall by as much as the conclusion does
)

// A level is where a decision's events and reasons begin.
type level struct{ events, reasons int32 }

// New returns a solver without constraints.
func New() *Solver {
	s := &Solver{}
	s.bump = 1
	s.room = firstRoom
	s.queues = [2]queue{{first: -1}, {first: -1}}
	s.newVar(1, 1, true)
	s.truth[True], s.truth[False] = 1, -1
	return s
}

// NewVar returns an integer from low to high.
func (s *Solver) NewVar(low, high int64) Var {
	s.refuted = s.refuted || low > high
	return s.newVar(low, high, false)
}

// NewBool returns an open Bool.
func (s *Solver) NewBool() Bool {
	b := Bool(s.newVar(0, 1, true))
	s.enqueue(int32(b >> 1))
	return b
}

func (s *Solver) newVar(low, high int64, isBool bool) Var {
	s.low, s.last = append(s.low, low, 1-high), append(s.last, -1, -1)
	s.truth, s.isBool = append(s.truth, 0, 0), append(s.isBool, isBool, isBool)
	s.named, s.finger = append(s.named, isBool, isBool), append(s.finger, 0, 0)
	s.wakes, s.arcs = append(s.wakes, nil, nil), append(s.arcs, nil, nil)
	s.guarded = append(s.guarded, -1, -1)
	s.watches = append(s.watches, nil, nil)
	s.boundWatches = append(s.boundWatches, nil, nil)
	s.inClause = append(s.inClause, -1, -1)
	s.activity, s.place, s.phase = append(s.activity, 0), append(s.place, excluded), append(s.phase, unset)
	return Var(len(s.low) - 2)
}

// Low returns the least value that v can still take.
func (s *Solver) Low(v Var) int64 { return s.low[v] }

// High returns the greatest value that v can still take.
func (s *Solver) High(v Var) int64 { return 1 - s.low[v^1] }

// Holds reports whether b is known to be true.
func (s *Solver) Holds(b Bool) bool { return s.truth[b] > 0 }

// Work counts the steps so far. One takes a few nanoseconds.
func (s *Solver) Work() int64 { return s.work }

// Conflicts counts the dead ends so far.
func (s *Solver) Conflicts() int64 { return s.conflicts }

// Require makes a literal hold from now on. All that was learnt stays.
func (s *Solver) Require(l Lit) {
	s.backtrack(0)
	if l.Min > s.High(l.Var) {
		s.refuted = true
	} else if l.Min > s.low[l.Var] {
		s.raise(l.Var, l.Min, decided)
	}
}

// raise lifts a lower bound to a value that the upper bound allows. The caller completes the event.
func (s *Solver) raise(v Var, value int64, why cause) *event {
	n := len(s.trail)
	if n == cap(s.trail) {
		s.trail = append(s.trail, event{})
	}
	s.trail = s.trail[:n+1]
	e := &s.trail[n]
	e.old, e.v, e.prev, e.level, e.cause = s.low[v], v, s.last[v], int32(len(s.levels)), why
	s.low[v], s.last[v] = value, int32(n)
	if s.isBool[v] {
		s.truth[v], s.truth[v^1] = 1, -1
	}
	return e
}

// backtrack undoes all but so many decisions.
func (s *Solver) backtrack(decisions int) {
	if decisions >= len(s.levels) {
		return
	}
	to := s.levels[decisions]
	for i := len(s.trail) - 1; i >= int(to.events); i-- {
		e := &s.trail[i]
		s.low[e.v], s.last[e.v] = e.old, e.prev
		if s.isBool[e.v] {
			s.truth[e.v], s.truth[e.v^1] = 0, 0
			if !s.loyal {
				s.Prefer(Bool(e.v))
			}
		}
		if s.place[e.v>>1] == outside {
			s.enqueue(int32(e.v >> 1))
		}
	}
	s.trail, s.reasons, s.levels = s.trail[:to.events], s.reasons[:to.reasons], s.levels[:decisions]
	s.boolsDone, s.boundsDone = len(s.trail), len(s.trail)
	for s.nextPropagator() != nil {
	}
}

// settle drops the events of the root, which need no explanation and are never undone.
func (s *Solver) settle() {
	for i := range s.trail {
		s.last[s.trail[i].v] = -1
	}
	s.trail, s.reasons, s.boolsDone, s.boundsDone = s.trail[:0], s.reasons[:0], 0, 0
}
