// Package anneal is the local search for every rule and objective: simulated annealing on the
// machines' queues. No estimate holds under setups, calendars or due dates, so it times each move
// exactly, from the first operation that the move touches.
package anneal

import (
	"github.com/jobshop/jobshop/internal/model/calendar"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Region is a run of a plan's order, with what lies before and after it frozen.
type Region struct {
	Order []int32
	Mode  []int32 // by operation of the whole shop

	// Before has placed all that precedes the region.
	Before *flat.Builder
	// After is nil if the region runs to the end. Otherwise it holds the starts of the operations
	// that follow, which no move may delay, and Ahead each machine's first of them, or -1.
	After *flat.Times
	Ahead []int32
}

// state numbers its nodes so that the one before node v in its job is v-1. Node 0 is the machine
// neighbour of each node that takes no machine time, node 1+m closes machine m's queue into a ring,
// and a sentinel before each job holds the time at which it is ready.
type state struct {
	shop    *flat.Shop
	weights flat.Weights

	nodes []node
	end   []int64          // by node
	hours []calendar.Hours // by node
	order []int32          // topological, without the sentinels
	pos   []int32          // by node, in order

	jobs    []job
	needs   [][]int32 // the last nodes of the jobs that a node waits for; needs[0] is empty
	exits   []exit    // empty if the region runs to the end
	price   int64     // of one tick by which a machine leaves the region later
	setups  int64     // their total working time
	settled costs     // of the jobs that were complete before the region

	slot []int32 // scratch for load, by job
}

type node struct {
	dur, setup int64
	wait       int64 // the lag of the node before it in its job
	prev, next int32
	machine    int32 // its machine's sentinel; 0 if it takes none, and -1 for a sentinel
	op, mode   int32
	family     int32
	needs      int32
	stamp      uint32        // marks it during a repair of the order
	open       calendar.Span // working time of its machine, in which it needs no calendar
}

// job is the part of a job that lies in the region.
type job struct {
	last                     int32 // its last node
	complete                 bool  // its last operation is in the region
	limit                    int64 // the latest end of last that delays nothing after the region
	release, due             int64
	perLate, ifLate, perTick int64 // its cost for each tick late, for being late, and for each tick in the shop
}

// exit is the first operation after the region on a machine.
type exit struct {
	sentinel, family int32
	start, opened    int64 // the machine works without a break from opened to start
}

// load builds the state of a region in O(its size + machines), and for the whole shop O(jobs).
func (s *state) load(r Region) {
	shop := s.shop
	if s.slot == nil {
		s.slot = make([]int32, shop.Jobs)
	}
	s.jobs, s.needs, s.exits = s.jobs[:0], append(s.needs[:0], nil), s.exits[:0]
	ids := s.order[:0]
	for _, op := range r.Order {
		j := shop.Job[op]
		if s.slot[j]++; s.slot[j] == 1 {
			ids = append(ids, j)
		}
	}
	count := 1 + shop.Machines + len(ids) + len(r.Order)
	s.nodes, s.end, s.pos = flat.Resized(s.nodes, count), flat.Resized(s.end, count), flat.Resized(s.pos, count)
	s.hours, s.nodes[0].machine = flat.Resized(s.hours, count), -1
	for m := range int32(shop.Machines) {
		s.nodes[1+m], s.end[1+m] = node{prev: 1 + m, next: 1 + m, machine: -1, family: r.Before.Family[m]}, r.Before.Free[m]
		if r.After != nil && r.Ahead[m] >= 0 {
			start := r.After.Start[r.Ahead[m]]
			s.exits = append(s.exits, exit{1 + m, shop.Family[r.Ahead[m]], start, shop.Calendar[m].Around(start).Start})
		}
	}
	gap := int32(1 + shop.Machines)
	for _, j := range ids {
		s.nodes[gap].machine, s.end[gap] = -1, r.Before.Ready[j]
		part := s.jobOf(j)
		part.last = gap + s.slot[j]
		s.jobs = append(s.jobs, part)
		gap, s.slot[j] = gap+s.slot[j]+1, gap
	}
	s.order, s.setups = s.order[:0], 0
	for _, op := range r.Order {
		s.add(op, r.Mode[op])
	}
	for i := range s.jobs {
		s.bound(&s.jobs[i], r)
	}
	s.settle(r)
	for _, j := range s.jobs {
		s.slot[shop.Job[s.nodes[j.last].op]] = 0
	}
}

// add appends an operation to its job and its machine. slot holds each job's latest node.
func (s *state) add(op, mode int32) {
	shop := s.shop
	j := shop.Job[op]
	s.slot[j]++
	v := s.slot[j]
	n := &s.nodes[v]
	n.op, n.family, s.pos[v], s.order = op, shop.Family[op], int32(len(s.order)), append(s.order, v)
	if s.nodes[v-1].machine >= 0 {
		n.wait = shop.Lag[op-1]
	} else if op == shop.Open[j] {
		var lasts []int32
		for _, needed := range shop.Needs[j] {
			if s.slot[needed] != 0 {
				lasts = append(lasts, s.slot[needed])
			}
		}
		if lasts != nil {
			n.needs, s.needs = int32(len(s.needs)), append(s.needs, lasts)
		}
	}
	s.link(v, mode, s.nodes[1+shop.Modes[mode].Machine].prev)
}

// bound finds how late a job may leave the region.
func (s *state) bound(j *job, r Region) {
	shop, op := s.shop, s.nodes[j.last].op
	id := shop.Job[op]
	j.complete, j.limit = op == shop.Last(id), flat.MaxTime
	if r.After == nil {
		return
	}
	if !j.complete {
		j.limit = r.After.Start[op+1] - shop.Lag[op]
		return
	}
	for _, next := range shop.Feeds[id] {
		if s.slot[next] == 0 {
			j.limit = min(j.limit, r.After.Start[shop.Open[next]]-shop.Lag[op])
		}
	}
}

// link puts v, which is in no queue, right after u in a mode on u's machine.
func (s *state) link(v, mode, u int32) {
	n, m := &s.nodes[v], s.shop.Modes[mode]
	if n.mode != mode {
		n.open = calendar.Span{}
	}
	if n.mode, n.dur = mode, m.Duration; n.dur == 0 {
		n.machine, n.prev, n.next = 0, 0, 0
		return
	}
	w := s.nodes[u].next
	n.machine, n.prev, n.next, s.nodes[u].next, s.nodes[w].prev = 1+m.Machine, u, w, v, v
	s.setUp(v)
	s.setUp(w)
}

func (s *state) unlink(v int32) {
	n := &s.nodes[v]
	if n.machine == 0 {
		return
	}
	s.nodes[n.prev].next, s.nodes[n.next].prev = n.next, n.prev
	s.setups, n.setup = s.setups-n.setup, 0
	s.setUp(n.next)
}

// setUp looks up v's setup after its neighbour has changed.
func (s *state) setUp(v int32) {
	if n := &s.nodes[v]; s.shop.Has.Setups && n.machine > 0 {
		setup := s.shop.Setups[n.machine-1].Between(s.nodes[n.prev].family, n.family)
		s.setups, n.setup = s.setups+setup-n.setup, setup
	}
}
