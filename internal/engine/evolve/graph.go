package evolve

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Graph is a semi-active schedule that the papers' local searches change one operation at a time.
// Of flat.Rules it honours only the price. It refuses a change that would close a cycle.
// Changes are cheap; the next call to Cost times what they touched.
//
// The papers need a graph of their own. Their steps are defined on exact heads, latest starts and
// counts of critical paths with an operation lifted off its machine, and the order in which they
// meet their moves is part of each method. The tuned graphs keep none of that, to be quick.
type Graph struct {
	shop      *flat.Shop
	objective jobshop.Objective
	timetable *jobshop.Timetable
	times     *flat.Times
	additive  bool // times add up along a path, and an operation waits for at most two others

	// Nodes are the operations, then none, then one for each machine, which closes its queue into
	// a ring. An operation that takes no machine time has none on both sides.
	none       int32
	end        []int64 // its head plus its duration; a machine's is when it is first free
	latest     []int64 // the latest start that does not raise the cost, as of SetLatest
	lag        []int64
	prev, next []int32
	marked     []bool

	// By operation.
	before   []int32 // the unfixed one before it in its job, or none
	release  []int64
	duration []int64
	mode     []int32
	rank     []int32 // in an order that respects jobs and assembly
	position []int32 // in order
	paths    []float64

	order    []int32 // the unfixed operations, each after all that it waits for
	stale    int     // times are right before this position of order
	cost     int64
	priced   bool    // cost is that of the times
	deadline []int64 // by job
	scratch  []int32
}

// NewGraph returns a graph that is ready for Load.
func NewGraph(shop *jobshop.Shop, objective jobshop.Objective) *Graph {
	s := flat.Of(shop)
	nodes := s.Ops + 1 + s.Machines
	g := &Graph{
		shop: s, objective: objective, timetable: jobshop.NewTimetable(shop), none: int32(s.Ops),
		additive: !s.Has.Setups && !s.Has.Calendars && !s.Has.Assembly,
		end:      make([]int64, nodes), latest: slices.Repeat([]int64{flat.MaxTime}, nodes), lag: make([]int64, nodes),
		prev: make([]int32, nodes), next: make([]int32, nodes), marked: make([]bool, nodes),
		before: make([]int32, s.Ops), release: make([]int64, s.Ops), duration: make([]int64, s.Ops),
		mode: make([]int32, s.Ops), rank: make([]int32, s.Ops), position: make([]int32, s.Ops), paths: make([]float64, s.Ops),
		deadline: make([]int64, s.Jobs), scratch: make([]int32, 0, s.Ops),
	}
	g.times = flat.TimesOf(g.timetable)
	g.times.End = g.end[:s.Ops:s.Ops]
	copy(g.end[g.Front(0):], s.Free)
	copy(g.lag, s.Lag)
	for _, f := range s.Fixed {
		g.times.Machine[f.Op], g.times.Start[f.Op], g.end[f.Op] = f.Machine, f.Start, f.End
	}
	for _, j := range s.JobOrder {
		for op := s.Open[j]; op <= s.Last(j); op++ {
			g.before[op], g.rank[op], g.order = op-1, int32(len(g.order)), append(g.order, op)
			if op == s.Open[j] {
				g.before[op], g.release[op] = g.none, s.Ready[j]
			}
		}
	}
	return g
}

// Load takes the machines and queues of a feasible schedule. No operation ends later than there.
func (g *Graph) Load(t *jobshop.Timetable) {
	s, from := g.shop, flat.TimesOf(t)
	slices.SortFunc(g.order, func(a, b int32) int {
		if from.Start[a] != from.Start[b] {
			return cmp.Compare(from.Start[a], from.Start[b])
		}
		return int(g.rank[a] - g.rank[b])
	})
	for front := g.Front(0); int(front) < len(g.next); front++ {
		g.prev[front], g.next[front] = front, front
	}
	for i, op := range g.order {
		mode := s.ModeOn(op, int(from.Machine[op]))
		if mode < 0 { // one that no search may choose
			mode = s.Shortest(op)
		}
		g.position[op] = int32(i)
		g.link(op, mode, g.prev[g.Front(s.Modes[mode].Machine)])
	}
	g.stale = -1
}

// Front returns the node that stands before the first operation of a machine, and after its last.
func (g *Graph) Front(machine int32) int32 { return g.none + 1 + machine }

// Place returns an operation's mode, and the node before it on its machine.
func (g *Graph) Place(op int32) (mode, after int32) { return g.mode[op], g.prev[op] }

// Timetable returns the schedule, which the graph goes on to change.
func (g *Graph) Timetable() *jobshop.Timetable {
	g.Cost()
	return g.timetable
}

// Encode writes the schedule into an encoding of the right shape, as [jobshop.SemiActive] reads it.
// Order lists the operations by rising start. Machines may be empty.
func (g *Graph) Encode(e jobshop.Encoding) {
	g.Load(g.Timetable())
	for i, f := range g.shop.Fixed {
		e.Order[i] = int(f.Op)
	}
	for i, op := range g.order {
		e.Order[len(g.shop.Fixed)+i] = int(op)
	}
	for op := range e.Machines {
		e.Machines[op] = int(g.times.Machine[op])
	}
}

// Lift takes an operation off its machine. Until Drop, it takes no time.
func (g *Graph) Lift(op int32) {
	g.next[g.prev[op]], g.prev[g.next[op]] = g.next[op], g.prev[op]
	g.prev[op], g.next[op], g.duration[op] = g.none, g.none, 0
	g.stale = min(g.stale, int(g.position[op]))
}

// Drop puts a lifted operation on its mode's machine, right after a node there. If that would close
// a cycle it reports false, and the operation stays lifted.
func (g *Graph) Drop(op, mode, after int32) bool {
	g.link(op, mode, after)
	g.stale = min(g.stale, int(g.position[op]))
	if g.respect(g.prev[op], op) && g.respect(op, g.next[op]) {
		return true
	}
	g.Lift(op)
	return false
}

func (g *Graph) link(op, mode, after int32) {
	m := g.shop.Modes[mode]
	g.mode[op], g.duration[op], g.times.Machine[op] = mode, m.Duration, m.Machine
	if m.Duration == 0 {
		g.prev[op], g.next[op] = g.none, g.none
		return
	}
	g.prev[op], g.next[op] = after, g.next[after]
	g.next[after], g.prev[g.next[op]] = op, op
}

// respect repairs the order for a new arc from u to v, by moving v and all that waits for it
// behind u. It reports false if u itself waits for v.
func (g *Graph) respect(u, v int32) bool {
	if u >= g.none || v >= g.none || g.position[u] < g.position[v] {
		return true
	}
	first := int(g.position[v])
	between := g.order[first : g.position[u]+1]
	moved := append(g.scratch[:0], v)
	g.marked[v] = true
	for _, op := range between[1:] {
		if g.marked[g.before[op]] || g.marked[g.prev[op]] || g.shop.Has.Assembly && g.needsMarked(op) {
			g.marked[op], moved = true, append(moved, op)
		}
	}
	acyclic := !g.marked[u]
	if acyclic {
		kept := slices.DeleteFunc(between, func(op int32) bool { return g.marked[op] })
		copy(between[len(kept):], moved)
		for i, op := range between {
			g.position[op] = int32(first + i)
		}
		g.stale = min(g.stale, first)
	}
	for _, op := range moved {
		g.marked[op] = false
	}
	return acyclic
}

func (g *Graph) needsMarked(op int32) bool {
	return slices.ContainsFunc(g.needs(op), func(job int32) bool { return g.marked[g.shop.Last(job)] })
}

// needs returns the jobs whose completion op waits for.
func (g *Graph) needs(op int32) []int32 {
	if g.before[op] != g.none {
		return nil
	}
	return g.shop.Needs[g.shop.Job[op]]
}

// Cost brings the times up to date, and returns the schedule's cost.
func (g *Graph) Cost() int64 {
	if g.retime(); !g.priced {
		overrun := flat.TimesOf(g.timetable).Excess() // of shifts that end
		g.cost, g.priced = flat.Weights{Fine: 1}.Fined(g.objective.Cost(g.timetable), overrun), true
	}
	return g.cost
}

// retime is Cost for when an operation is lifted, which a cost of the caller's own must not see.
func (g *Graph) retime() {
	if g.stale == len(g.order) {
		return
	}
	start, end, lag, before, prev := g.times.Start, g.end, g.lag, g.before, g.prev
	if stale := g.order[max(g.stale, 0):]; g.additive {
		for _, op := range stale {
			head := max(g.release[op], end[before[op]]+lag[before[op]], end[prev[op]])
			start[op], end[op] = head, head+g.duration[op]
		}
	} else {
		for _, op := range stale {
			ready, _ := g.ready(op)
			mode := flat.Mode{Machine: g.times.Machine[op], Duration: g.duration[op]}
			start[op], end[op] = g.shop.Place(op, mode, ready, end[prev[op]], g.familyBefore(op))
		}
	}
	g.stale, g.priced = len(g.order), false
}

// ready returns when op's job lets it start, and the operation that sets this time, or none.
func (g *Graph) ready(op int32) (at int64, cause int32) {
	if cause = g.before[op]; cause != g.none {
		return g.end[cause] + g.lag[cause], cause
	}
	at = g.release[op]
	for _, job := range g.needs(op) {
		if last := g.shop.Last(job); g.end[last]+g.lag[last] >= at {
			at, cause = g.end[last]+g.lag[last], last
		}
	}
	return at, cause
}

func (g *Graph) familyBefore(op int32) int32 {
	if prev := g.prev[op]; prev < g.none {
		return g.shop.Family[prev]
	}
	return g.shop.LastFamily[g.times.Machine[op]]
}
