package anneal

import (
	"github.com/jobshop/jobshop/internal/model/calendar"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Region is a run of a plan's order.
type Region struct {
	Order []int32
	Mode  []int32 // by operation of the whole shop

	Before *flat.Builder // has placed all that precedes the region
	Edges  *Edges        // nil if the region is the whole shop
}

// graph is the disjunctive graph of a region. Node 0 is the machine neighbour of each node that
// takes no machine time. Machine m's queue runs from head(m) to tail(m). The operations follow, job
// by job, so that the node after v in its job is v+1.
type graph struct {
	shop    *flat.Shop
	weights flat.Weights
	clocks  []*calendar.Calendar // the different calendars; clocks[0] is nil
	clockOf []int32              // by machine

	nodes []node
	op    []int32 // by node
	mode  []int32 // by node
	order []int32 // topological; order[0] is node 0, whose position the heads share
	first int32   // the first node of an operation
	parts []part  // parts[0] is unused
	// needs holds, for the first node of a job that waits for others in the region, their last nodes.
	needs map[int32][]int32

	setups, moved, price int64 // working time, operations, and money

	slot []int32 // scratch for load, by job
}

// node is an operation. Its times are read on its machine's clock, which stops while the machine is
// closed: a queue then adds up without a calendar, and so does a job among machines that work alike.
type node struct {
	ready, start, end int64 // start is the later of ready and the end of its setup
	dur, setup        int64

	// The flow through a node is what each tick of its delay costs. It comes from the jobs whose
	// critical paths pass through it, and goes on to whichever predecessor it waits for.
	byJob, byMachine float64

	prev, next int32
	pos        int32 // in order
	part       int32 // the part that it ends, or 0 if v+1 follows it
	machine    int32 // -1 if it takes none
	clock      int32
	family     int32
	opens      bool // it is the first of its part
	lagged     bool // a lag follows it, or an earliest start
	unbroken   bool // it may not pause, and its machine closes
	saved      bool // the trial holds a copy of it
}

func head(machine int32) int32 { return 1 + 2*machine }
func tail(machine int32) int32 { return 2 + 2*machine }

func (g *graph) isOperation(v int32) bool { return v >= g.first }

// sortClocks finds the machines that work alike.
func (g *graph) sortClocks() {
	const compared = 16 // a calendar taken for another kind only costs some speed
	g.clocks = []*calendar.Calendar{nil}
	for _, c := range g.shop.Calendar {
		k := int32(len(g.clocks))
		for i, known := range g.clocks[:min(k, compared)] {
			if known.Equal(c) {
				k = int32(i)
			}
		}
		if g.clockOf = append(g.clockOf, k); int(k) == len(g.clocks) {
			g.clocks = append(g.clocks, c)
		}
	}
}

// load builds the graph of a region in O(its size + machines).
func (g *graph) load(r Region) {
	shop := g.shop
	if g.slot == nil {
		g.slot, g.needs = make([]int32, shop.Jobs), map[int32][]int32{}
		g.sortClocks()
	}
	g.first = head(int32(shop.Machines))
	count := int(g.first) + len(r.Order) + 1 // one more, so that v+1 always exists
	g.nodes, g.op, g.mode = flat.Resized(g.nodes, count), flat.Resized(g.op, count), flat.Resized(g.mode, count)
	g.parts, g.order = append(g.parts[:0], part{}, part{job: -1}), append(g.order[:0], 0)
	g.setups, g.moved, g.price = 0, 0, 0
	clear(g.needs)
	g.nodes[0] = node{part: idle, machine: -1}
	g.loadJobs(r)
	g.loadMachines(r)
	for _, op := range r.Order {
		j := shop.Job[op]
		v := g.slot[j] + op - r.Before.Next[j]
		g.op[v], g.nodes[v].pos, g.order = op, int32(len(g.order)), append(g.order, v)
		g.nodes[v].family, g.nodes[v].lagged = shop.Family[op], shop.Lag[op] != 0 || g.heldAfter(op) != 0
		g.mode[v] = r.Mode[op]
		if g.weights.Price != 0 {
			g.price += shop.Price[r.Mode[op]]
		}
		g.setMode(v, r.Mode[op])
		g.link(v, g.nodes[tail(shop.Modes[r.Mode[op]].Machine)].prev)
	}
	for m := range int32(shop.Machines) {
		g.nodes[tail(m)].pos, g.order = int32(len(g.order)), append(g.order, tail(m))
	}
	for i := range g.parts {
		if p := &g.parts[i]; i > idle && p.job >= 0 {
			g.connect(p, r)
		}
	}
	for _, op := range r.Order {
		g.slot[shop.Job[op]] = 0
	}
}

// loadJobs makes a part of each job in the region, and leaves its first node in slot.
func (g *graph) loadJobs(r Region) {
	for _, op := range r.Order {
		j := g.shop.Job[op]
		if g.slot[j]++; g.slot[j] == 1 {
			g.parts = append(g.parts, part{job: j, ready: r.Before.Ready[j]})
		}
	}
	v := g.first
	for i := idle + 1; i < len(g.parts); i++ {
		p := &g.parts[i]
		p.first, p.last = v, v+g.slot[p.job]-1
		g.nodes[p.first].opens, g.nodes[p.last].part = true, int32(i)
		g.slot[p.job], v = v, p.last+1
	}
}

// loadMachines makes the empty queues. A tail stands for the machine's first operation after the
// region. If there is none, it starts so late that nothing ever reaches it.
func (g *graph) loadMachines(r Region) {
	for m := range int32(g.shop.Machines) {
		h, t := &g.nodes[head(m)], &g.nodes[tail(m)]
		*h = node{next: tail(m), part: idle, machine: m, clock: g.clockOf[m], family: r.Before.Family[m]}
		*t = node{prev: head(m), part: idle, machine: m, clock: h.clock, opens: true}
		h.end, g.op[head(m)], g.op[tail(m)] = g.clocks[h.clock].Worked(r.Before.Free[m]), -1, -1
		if r.Edges != nil {
			g.op[head(m)], g.op[tail(m)] = r.Edges.Behind[m], r.Edges.Ahead[m]
		}
		if ahead := g.op[tail(m)]; ahead >= 0 {
			t.family, t.part = g.shop.Family[ahead], int32(len(g.parts))
			g.parts = append(g.parts, part{job: -1, first: tail(m), last: tail(m), exits: []exit{g.machineExit(r.Edges, ahead)}})
			g.setUp(tail(m))
		} else {
			t.ready = flat.MaxTime
		}
	}
}

// connect ties a job's part to what waits for it, inside the region and after it.
func (g *graph) connect(p *part, r Region) {
	shop, op := g.shop, g.op[p.last]
	if op != shop.Last(p.job) {
		p.exits = []exit{g.jobExit(r.Edges, op+1)}
		return
	}
	p.terms = TermsOf(shop, &g.weights, p.job)
	for _, next := range shop.Feeds[p.job] {
		if v := g.slot[next]; v != 0 {
			p.feeds, g.needs[v] = append(p.feeds, v), append(g.needs[v], p.last)
		} else {
			p.exits = append(p.exits, g.jobExit(r.Edges, shop.Open[next]))
		}
	}
}

// partOf returns the part that holds v.
func (g *graph) partOf(v int32) *part {
	for g.nodes[v].part == 0 {
		v++
	}
	return &g.parts[g.nodes[v].part]
}

// neededBy returns the last nodes of the jobs that v waits for.
func (g *graph) neededBy(v int32) []int32 {
	if len(g.needs) == 0 {
		return nil
	}
	return g.needs[v]
}

// setMode is for a node that is in no queue.
func (g *graph) setMode(v, mode int32) {
	n, m := &g.nodes[v], g.shop.Modes[mode]
	if g.weights.Price != 0 {
		g.price += g.shop.Price[mode] - g.shop.Price[g.mode[v]]
	}
	g.mode[v], n.dur, n.machine, n.clock = mode, m.Duration, m.Machine, g.clockOf[m.Machine]
	if n.dur == 0 {
		n.machine, n.clock = -1, 0
	}
	n.unbroken = n.clock != 0 && !g.shop.Resumable[g.op[v]]
}

// link puts v right after u, which is in the queue of v's machine.
func (g *graph) link(v, u int32) {
	n := &g.nodes[v]
	if n.machine < 0 {
		g.moved += g.movedAt(v)
		return
	}
	w := g.nodes[u].next
	if g.weights.Moved != 0 {
		g.moved -= g.movedAt(g.oldFrom(w))
	}
	n.prev, n.next, g.nodes[u].next, g.nodes[w].prev = u, w, v, v
	if g.weights.Moved != 0 {
		g.moved += g.movedAt(v) + g.movedAt(g.oldFrom(w))
	}
	if g.shop.Has.Setups {
		g.setUp(v)
		g.setUp(w)
	}
}

func (g *graph) unlink(v int32) {
	n := &g.nodes[v]
	if n.machine < 0 {
		g.moved -= g.movedAt(v)
		return
	}
	u, w := n.prev, n.next
	if g.weights.Moved != 0 {
		g.moved -= g.movedAt(v) + g.movedAt(g.oldFrom(w))
	}
	g.nodes[u].next, g.nodes[w].prev, n.prev, n.next = w, u, 0, 0
	if g.weights.Moved != 0 {
		g.moved += g.movedAt(g.oldFrom(w))
	}
	if g.shop.Has.Setups {
		g.setups, n.setup = g.setups-n.setup, 0
		g.setUp(w)
	}
}

// setUp looks up v's setup after its neighbour has changed.
func (g *graph) setUp(v int32) {
	n := &g.nodes[v]
	setup := g.shop.Setups[n.machine].Between(g.nodes[n.prev].family, n.family)
	g.setups, n.setup = g.setups+setup-n.setup, setup
}
