// Package graph is the disjunctive graph of a schedule, and the tabu search that shortens its
// longest path. It serves every shop whose times add up along a path: one without setups,
// calendars or assembly.
package graph

import (
	"math"
	"slices"

	"golang.org/x/exp/constraints"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// Fits reports whether the shop's makespan is the longest path of a graph of this kind. The graph holds
// the operations that it is given, so the choice of routes and jobs is the caller's.
func Fits(s *flat.Shop) bool {
	return !s.Has.Setups && !s.Has.Calendars && !s.Has.Assembly && !s.Has.Extended() && !s.Has.Limits() && !endsVary(s)
}

// endsVary reports whether a route may decide what fixed work a job waits for, or leave a lag after its last operation.
func endsVary(s *flat.Shop) bool {
	for job := int32(0); s.Has.Routes && s.Has.Lags && int(job) < s.Jobs; job++ {
		for op := s.Last(job); op > s.First[job] && s.RouteOf(op) != 0; op-- {
			if s.Lag[op-1] > 0 {
				return true
			}
		}
	}
	return s.Has.Routes && s.Has.Fixed
}

// graph numbers its nodes so that a job's are consecutive: the one before node v in its job is v-1,
// and the one after it v+1. Sentinels, whose heads and tails never change, spare every loop its
// tests for the end of a chain:
//
//   - Node 0 is the machine neighbour of each node that takes no machine time.
//   - Node 1+m closes machine m's queue into a ring, and holds the machine's head and tail.
//   - One between two jobs holds the tail of the first and the head of the second.
//
// A lag is a node that takes time, but no machine.
type graph[T constraints.Signed] struct {
	shop *flat.Shop

	// By node.
	end     []T // its head plus its duration
	tail    []T // the longest path from its start on
	dur     []T
	prev    []int32 // on its machine
	next    []int32
	machine []int32 // its machine's sentinel; 0 if it takes none, and -1 for a sentinel
	op      []int32 // -1 for a lag or a sentinel
	mode    []int32
	pos     []int32 // in order
	marked  []bool

	order    []int32 // topological, without the sentinels
	lasts    []int32 // each job's last node
	closers  []int32 // the sentinels of machines with a tail
	makespan T

	moved []int32 // scratch for repairing the order
	slot  []int32 // scratch for load, by job
}

func narrow(s *flat.Shop) bool { return s.Horizon < math.MaxInt32/4 }

// load builds the graph of a region in O(its size + machines).
func (g *graph[T]) load(r Region) {
	s := g.shop
	if g.slot == nil {
		g.slot = make([]int32, s.Jobs)
	}
	jobs, nodes := g.moved[:0], 2+s.Machines
	for _, op := range r.Order {
		j, width := s.Job[op], 1+int32(min(lagAfter(s, op), 1))
		if g.slot[j] == 0 {
			jobs, nodes = append(jobs, j), nodes+1
		}
		g.slot[j], nodes = g.slot[j]+width, nodes+int(width)
	}
	g.end, g.tail, g.dur = flat.Resized(g.end, nodes), flat.Resized(g.tail, nodes), flat.Resized(g.dur, nodes)
	g.prev, g.next, g.machine = flat.Resized(g.prev, nodes), flat.Resized(g.next, nodes), flat.Resized(g.machine, nodes)
	g.op, g.mode, g.pos, g.marked = flat.Resized(g.op, nodes), flat.Resized(g.mode, nodes), flat.Resized(g.pos, nodes), flat.Resized(g.marked, nodes)
	g.order, g.lasts, g.closers = slices.Grow(g.order[:0], nodes), g.lasts[:0], g.closers[:0]
	for v := range g.op {
		g.op[v], g.machine[v] = -1, -1
	}
	for m := range int32(s.Machines) {
		g.prev[1+m], g.next[1+m], g.end[1+m] = 1+m, 1+m, T(r.MachineHead[m])
		if r.MachineTail != nil && r.MachineTail[m] > 0 {
			g.tail[1+m], g.closers = T(r.MachineTail[m]), append(g.closers, 1+m)
		}
	}
	gap := int32(1 + s.Machines)
	for _, j := range jobs {
		last := gap + g.slot[j]
		g.end[gap], g.slot[j], g.lasts, gap = T(r.JobHead[j]), gap+1, append(g.lasts, last), last+1
		if r.JobTail != nil {
			g.tail[gap] = T(r.JobTail[j])
		}
	}
	for _, op := range r.Order {
		g.addOperation(op, r.Mode[op])
	}
	for _, j := range jobs {
		g.slot[j] = 0
	}
	g.moved = flat.Resized(jobs, nodes)
	g.retime(0, len(g.order)-1)
}

func (g *graph[T]) addOperation(op, mode int32) {
	s := g.shop
	add := func(duration int64) int32 {
		v := g.slot[s.Job[op]]
		g.slot[s.Job[op]]++
		g.dur[v], g.machine[v], g.pos[v], g.order = T(duration), 0, int32(len(g.order)), append(g.order, v)
		return v
	}
	if s.Has.Zero && s.Modes[s.Shortest(op)].Duration == 0 {
		mode = s.Shortest(op) // no other mode can do better than taking no time
	}
	v := add(s.Modes[mode].Duration)
	if g.op[v], g.mode[v] = op, mode; g.dur[v] > 0 {
		g.machine[v] = 1 + s.Modes[mode].Machine
		g.link(v, g.prev[g.machine[v]])
	}
	if lag := lagAfter(s, op); lag > 0 {
		add(lag)
	}
}

// link puts v into a machine's queue, right after u.
func (g *graph[T]) link(v, u int32) {
	w := g.next[u]
	g.prev[v], g.next[v], g.next[u], g.prev[w] = u, w, v, v
}

// move puts v right after u, on u's machine, and brings the order, heads and tails up to date.
// The caller has made sure that this closes no cycle.
func (g *graph[T]) move(v, u int32) { g.retime(g.relink(v, u)) }

// relink is move without the timing. It returns the part of the order that it has touched.
func (g *graph[T]) relink(v, u int32) (lo, hi int) {
	g.next[g.prev[v]], g.prev[g.next[v]] = g.next[v], g.prev[v]
	g.link(v, u)
	lo, hi = int(g.pos[v]), int(g.pos[v])
	if w := g.next[v]; g.machine[u] > 0 && int(g.pos[u]) > hi {
		hi = int(g.pos[u])
		g.postpone(lo, hi)
	} else if g.machine[w] > 0 && int(g.pos[w]) < lo {
		lo = int(g.pos[w])
		g.advance(lo, hi)
	}
	return lo, hi
}

// postpone moves order[lo], with all that depends on it, behind the rest of order[lo..hi].
func (g *graph[T]) postpone(lo, hi int) {
	order, pos, marked, prev := g.order, g.pos, g.marked, g.prev
	moved, to := append(g.moved[:0], order[lo]), lo
	marked[order[lo]] = true
	for _, v := range order[lo+1 : hi+1] {
		if marked[v-1] || marked[prev[v]] {
			marked[v], moved = true, append(moved, v)
		} else {
			order[to], pos[v] = v, int32(to)
			to++
		}
	}
	for i, v := range moved {
		marked[v], order[to+i], pos[v] = false, v, int32(to+i)
	}
}

// advance moves order[hi], with all that it depends on, ahead of the rest of order[lo..hi].
func (g *graph[T]) advance(lo, hi int) {
	order, pos, marked, next := g.order, g.pos, g.marked, g.next
	moved, to := append(g.moved[:0], order[hi]), hi
	marked[order[hi]] = true
	for i := hi - 1; i >= lo; i-- {
		if v := order[i]; marked[v+1] || marked[next[v]] {
			marked[v], moved = true, append(moved, v)
		} else {
			order[to], pos[v] = v, int32(to)
			to--
		}
	}
	for i, v := range moved {
		marked[v], order[to-i], pos[v] = false, v, int32(to-i)
	}
}

// retime recomputes the heads from order[lo] on, the tails from order[hi] back, and the makespan.
func (g *graph[T]) retime(lo, hi int) {
	g.sweep(g.order[lo:], g.order[:hi+1])
	end, tail, prev := uncheck(g.end), uncheck(g.tail), uncheck(g.prev)
	var makespan T
	for _, v := range g.lasts {
		makespan = max(makespan, *end.at(int(v))+*tail.at(int(v) + 1))
	}
	for _, m := range g.closers {
		makespan = max(makespan, *end.at(int(*prev.at(int(m))))+*tail.at(int(m)))
	}
	g.makespan = makespan
}
