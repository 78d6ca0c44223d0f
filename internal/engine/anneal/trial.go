package anneal

import (
	"math"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// trial changes a graph on approval: lift and drop any nodes, retime, and then commit or revert.
// Each costs time in proportion to the nodes that it changes.
type trial struct {
	orderer
	judge

	copies   []copied
	retimed  []retimed
	finishes []finish
	fed      []int32 // first nodes whose needs have been retimed
	before   struct{ setups, moved, price int64 }
	// reclocked tells that a node has changed its clock, so that its old and new times do not compare.
	reclocked bool
	perMoved  float64 // the energy of a moved operation
}

// copied is a node as it was before its links changed.
type copied struct {
	node
	v, mode int32
}

// retimed is the times of a node, and when the next node was ready, before the trial.
type retimed struct {
	v                 int32
	start, end, ready int64
}

// finish is a part's new energy.
type finish struct {
	part   int32
	energy float64
}

func (t *trial) load(r Region) {
	t.graph.load(r)
	t.marked = flat.Resized(t.marked, len(t.order)/64+1)
	for _, v := range t.order[1:] {
		n := &t.nodes[v]
		if t.isOperation(v) {
			n.ready, _ = t.readyOn(v, n.clock)
		}
		n.start = max(n.ready, t.nodes[n.prev].end+n.setup)
		if n.end = n.start + n.dur; n.unbroken {
			n.end = t.fit(n.clock, n.start, n.dur)
		}
	}
	t.loadCosts(&t.graph, r.Edges == nil)
	t.begin()
}

func (t *trial) begin() {
	t.copies, t.retimed, t.finishes, t.fed, t.displaced = t.copies[:0], t.retimed[:0], t.finishes[:0], t.fed[:0], t.displaced[:0]
	t.before.setups, t.before.moved, t.before.price, t.reclocked = t.setups, t.moved, t.price, false
}

// touch keeps a copy of a node whose links are about to change.
func (t *trial) touch(v int32) {
	if n := &t.nodes[v]; !n.saved {
		t.copies = append(t.copies, copied{*n, v, t.mode[v]})
		n.saved, n.byMachine = true, 0
	}
}

// lift takes v out of its queue.
func (t *trial) lift(v int32) {
	t.touch(v)
	t.touch(t.nodes[v].prev)
	t.touch(t.nodes[v].next)
	t.unlink(v)
}

// drop puts a lifted node right after u, in a mode on u's machine. It reports false if that closes
// a cycle, and the trial must then be reverted.
func (t *trial) drop(v, mode, u int32) bool {
	n := &t.nodes[v]
	if clock := n.clock; mode != t.mode[v] {
		if t.setMode(v, mode); n.clock != clock {
			n.ready, _ = t.readyOn(v, n.clock)
			t.reclocked = true
		}
	}
	if n.machine < 0 {
		t.link(v, u)
		return true
	}
	w := t.nodes[u].next
	t.touch(u)
	t.touch(w)
	t.link(v, u)
	if t.nodes[u].pos > n.pos {
		return t.repair(u, v)
	}
	return n.pos < t.nodes[w].pos || t.repair(v, w)
}

// shift is lift and drop.
func (t *trial) shift(v, mode, u int32) bool {
	t.lift(v)
	return t.drop(v, mode, u)
}

// retime times the changed graph, and returns by how much its energy has risen. It gives up, and
// returns +Inf, as soon as the rise is bound to pass the limit.
//
// The bound is the old flow times the slack that has opened on each arc that carried it, plus what
// each part's energy has gained over its tangent. Once the nodes with new links are timed, every
// further term is positive, as long as the energy is convex and time passes evenly.
func (t *trial) retime(limit float64) float64 {
	lo, hi := int32(math.MaxInt32), int32(0)
	for i := range t.copies {
		if p := t.nodes[t.copies[i].v].pos; p > 0 {
			t.marked.add(p)
			lo, hi = min(lo, p), max(hi, p)
		}
	}
	if t.reclocked {
		limit = math.Inf(1)
		t.markSuccessors()
	}
	links := float64(t.weights.Setup*(t.setups-t.before.setups)+t.weights.Price*(t.price-t.before.price)) + float64(t.perMoved*float64(t.moved-t.before.moved))
	bound := t.spread(lo, hi, links, math.Inf(1))
	for i := range t.copies {
		if old := &t.copies[i]; old.pos > 0 {
			n := &t.nodes[old.v]
			bound += float64(old.byMachine*float64(n.start-t.nodes[old.prev].end-old.setup)) + float64((old.byJob+old.byMachine)*float64(n.dur-old.dur))
		}
	}
	if bound > limit || t.spread(hi, int32(len(t.order)-1), bound, limit) > limit {
		clear(t.marked[hi>>6:])
		return math.Inf(1)
	}
	for _, f := range t.finishes {
		links += f.energy - t.parts[f.part].energy
	}
	return links
}

// markSuccessors makes nodes with new links hand on their ends, even if the number stays the same.
func (t *trial) markSuccessors() {
	for i := range t.copies {
		if old := &t.copies[i]; t.nodes[old.v].clock != old.clock {
			t.nodes[old.v].end = -1
		}
	}
}

// spread times the marked nodes from one position to another, marks those that they affect, and
// returns the bound with their terms. It stops when that passes the limit.
func (t *trial) spread(from, to int32, bound, limit float64) float64 {
	nodes, order, marked, log := t.nodes, t.order, t.marked, t.retimed
	for word := from >> 6; word <= to>>6; word++ {
		for marked[word] != 0 {
			p := marked.takeFirst(word)
			if p > to || bound > limit {
				marked.add(p)
				t.retimed = log
				return bound
			}
			v := order[p]
			n, after := &nodes[v], &nodes[v+1]
			log = append(log, retimed{v, n.start, n.end, after.ready})
			free := nodes[n.prev].end + n.setup
			start := max(n.ready, free)
			bound += float64(n.byJob*float64(start-n.ready)) + float64(n.byMachine*float64(start-free))
			was, end := n.end, start+n.dur
			if n.unbroken {
				end = t.fit(n.clock, start, n.dur)
			}
			if n.start, n.end = start, end; end == was {
				continue
			}
			next := &nodes[n.next]
			marked.addIf(next.pos, max(end, was)+next.setup >= next.start && next.pos > 0)
			if n.part != 0 {
				bound += t.finish(n.part, end, was)
				continue
			}
			if n.lagged || n.clock != after.clock {
				end = t.arrival(v, end, after.clock)
			}
			marked.addIf(after.pos, max(end, after.ready) >= after.start)
			after.ready = end
		}
	}
	t.retimed = log
	return bound
}

// finish notes a part's new end, and returns how far its energy lies above its tangent.
func (t *trial) finish(i int32, end, was int64) float64 {
	p := &t.parts[i]
	for _, v := range p.feeds {
		n := &t.nodes[v]
		n.ready, _ = t.readyOn(v, n.clock)
		t.marked.add(n.pos)
		t.fed = append(t.fed, v)
	}
	energy := t.energyAt(&t.graph, p, end)
	t.finishes = append(t.finishes, finish{i, energy})
	return energy - p.energy - float64(p.slope*float64(end-was))
}

func (t *trial) revert() {
	nodes := t.nodes
	for i := len(t.retimed) - 1; i >= 0; i-- {
		r := &t.retimed[i]
		nodes[r.v].start, nodes[r.v].end, nodes[r.v+1].ready = r.start, r.end, r.ready
	}
	for i := range t.copies {
		old := &t.copies[i]
		nodes[old.v], t.mode[old.v] = old.node, old.mode
	}
	for _, v := range t.fed {
		nodes[v].ready, _ = t.readyOn(v, nodes[v].clock)
	}
	t.restoreOrder()
	t.setups, t.moved, t.price = t.before.setups, t.before.moved, t.before.price
	t.begin()
}

// commit keeps a trial that is retimed to the end, and lets the flows follow.
func (t *trial) commit() {
	for _, f := range t.finishes {
		p := &t.parts[f.part]
		p.energy = f.energy
		t.settle(&t.graph, p)
	}
	for i := range t.copies {
		old := &t.copies[i]
		t.nodes[old.v].saved, t.nodes[old.v].byMachine = false, old.byMachine
	}
	for i := range t.retimed {
		t.marked.add(t.nodes[t.retimed[i].v].pos)
	}
	if len(t.retimed) > 0 {
		t.flow(t.nodes[t.retimed[len(t.retimed)-1].v].pos)
	}
	t.begin()
}

// flow finds the flows of the marked nodes from a position down, and of those that they affect.
func (t *trial) flow(from int32) {
	nodes, order, marked := t.nodes, t.order, t.marked
	for word := from >> 6; word >= 0; word-- {
		for marked[word] != 0 {
			p := marked.takeLast(word)
			if p == 0 {
				return
			}
			v := order[p]
			n := &nodes[v]
			onward := t.onward(v)
			if n.part != 0 {
				onward = t.parts[n.part].slope + t.feeding(v)
			}
			flow, prev := onward+nodes[n.next].byMachine, &nodes[n.prev]
			byJob := float64(flow * jobShare[order3(n.ready, prev.end+n.setup)])
			byMachine := flow - byJob
			marked.addIf(prev.pos, byMachine != n.byMachine)
			marked.addIf(nodes[v-1].pos, byJob != n.byJob && !n.opens)
			n.byJob, n.byMachine = byJob, byMachine
			if len(t.needs) > 0 && n.opens {
				for _, u := range t.needs[v] {
					marked.add(nodes[u].pos)
				}
			}
		}
	}
}

var jobShare = [4]float64{0, 0.5, 1}

// order3 returns 0, 1 or 2 as a is below, at or above b, without a branch.
func order3(a, b int64) uint64 { return (uint64(b-a)>>63 + 1 - uint64(a-b)>>63) & 3 }

// feeding returns the flow that reaches the last node of a part from the jobs that wait for it.
func (g *graph) feeding(v int32) (flow float64) {
	if len(g.needs) == 0 {
		return 0
	}
	for _, w := range g.parts[g.nodes[v].part].feeds {
		if _, by := g.readyOn(w, g.nodes[w].clock); by == v {
			flow += g.nodes[w].byJob
		}
	}
	return flow
}

// refresh finds every energy and flow anew, after the guide has changed.
func (t *trial) refresh() {
	for i := idle + 1; i < len(t.parts); i++ {
		p := &t.parts[i]
		p.energy = t.energyAt(&t.graph, p, t.nodes[p.last].end)
		t.settle(&t.graph, p)
	}
	for p := range int32(len(t.order)) {
		t.marked.add(p)
	}
	t.flow(int32(len(t.order) - 1))
}
