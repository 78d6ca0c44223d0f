package network

import "github.com/jobshop/jobshop/internal/model/flat"

// queue is a disjunctive resource: it serves one use at a time, with a setup between neighbours.
// Its uses form a list between two doors.
type queue struct {
	id         int32
	head, tail int32
	cursor     int32   // a use near the latest change
	blockers   []int32 // for the fixed operations that keep it
	setups     *flat.Setups
	setters    bool
}

func newQueue(n *Network, machine int32) queue {
	return queue{id: machine, setups: &n.Shop.Setups[machine], setters: n.Shop.Has.Setters && len(n.Shop.Setters[machine]) > 0}
}

// asQueue returns the queue of a machine or an oven, or nil.
func (n *Network) asQueue(machine int32) *queue {
	switch r := n.resources[machine].(type) {
	case *queue:
		return r
	case *oven:
		return &r.queue
	}
	return nil
}

// Simple reports whether a machine serves one use at a time.
func (n *Network) Simple(machine int32) bool {
	_, simple := n.resources[machine].(*queue)
	return simple
}

func (q *queue) reset(n *Network, past *Past) {
	q.head = n.newUse(Use{Purpose: Door, Resource: q.id, Family: past.family[q.id], hold: past.free[q.id], only: past.old[q.id]})
	q.tail = n.newUse(Use{Purpose: Door, Resource: q.id, Prev: q.head})
	n.Uses[q.head].Next = q.tail
	q.cursor = q.head
	q.blockers = q.blockers[:0]
}

// At returns the last use of a machine's queue that lets go by a time on a clock, or its first door.
func (n *Network) At(machine int32, t int64, clock int32) int32 {
	return n.asQueue(machine).at(n, t, clock)
}

func (q *queue) at(n *Network, t int64, clock int32) int32 {
	u := q.cursor
	if n.Uses[u].Resource != q.id {
		u = q.head
	}
	for u != q.head && n.letsGo(u, origin, clock) > t {
		u = n.Uses[u].Prev
	}
	for next := n.Uses[u].Next; next != q.tail && n.letsGo(next, origin, clock) <= t; next = n.Uses[u].Next {
		u = next
	}
	q.cursor = u
	return u
}

// first returns the use after which to begin looking for places.
func (q *queue) first(n *Network, w *want) int32 {
	if w.reach == 0 {
		return n.Uses[q.tail].Prev
	}
	u := q.at(n, w.early, w.clock)
	for back := w.reach / 4; back > 0 && u != q.head; back-- {
		if n.Bounded && q.claimed(n, w, u)+n.Slack < w.early+w.hold {
			break
		}
		u = n.Uses[u].Prev
	}
	return u
}

func (q *queue) places(n *Network, w *want, out []Place) []Place {
	most := len(out) + max(w.reach, 1)
	for u := q.first(n, w); u != q.tail && len(out) < most; u = n.Uses[u].Next {
		n.Visits += 2
		free := q.free(n, w, u)
		if free-n.Slack > w.late || w.reach > 0 && n.precedes(w.node, n.Uses[u].Node) {
			break
		}
		next := &n.Uses[n.Uses[u].Next]
		if next.Joins || n.precedes(next.Node, w.node) {
			continue
		}
		p := w.place(q.id)
		if q.between(n, w, u, free, &p) {
			out = append(out, p)
		}
	}
	return out
}

// free returns from when a want may start after a use, but for a setup.
func (q *queue) free(n *Network, w *want, u int32) int64 {
	if via := n.clockOf[q.id]; w.relay {
		return n.ConvertEnd(n.letsGo(u, w.node, via), via, w.clock)
	}
	return n.letsGo(u, w.node, w.clock)
}

// claimed returns by when a want must let go before a use, but for a setup.
func (q *queue) claimed(n *Network, w *want, u int32) int64 {
	if via := n.clockOf[q.id]; n.Uses[u].relay {
		return n.Convert(n.claims(u, via), via, w.clock)
	}
	return n.claims(u, w.clock)
}

// between fills in the place after a use that lets go at a time, and reports whether the want fits there.
func (q *queue) between(n *Network, w *want, u int32, free int64, p *Place) bool {
	prev := &n.Uses[u]
	next := &n.Uses[prev.Next]
	claimed := q.claimed(n, w, prev.Next)
	if q.setups.Longest > 0 {
		family, via := n.Uses[w.use].Family, n.clockOf[q.id]
		before := q.setups.Between(prev.Family, family)
		free = n.ConvertEnd(n.letsGo(u, w.node, via)+before, via, w.clock)
		p.Setup = before
		if next.Node != origin {
			after := q.setups.Between(family, next.Family)
			p.Setup += after - next.Setup
			if claimed < far {
				claimed = n.Convert(n.claims(prev.Next, via)-after, via, w.clock)
			}
		}
	}
	p.After = u
	p.From = max(p.From, free+w.ahead)
	p.Moved = n.movedBy(w, q.id, u)
	return n.narrow(p, w, prev.Next, claimed)
}

// precedes reports whether one node is known to come before another in their job.
func (n *Network) precedes(u, v int32) bool {
	a, b := &n.Nodes[u], &n.Nodes[v]
	return a.job == b.job && a.Op < b.Op && a.Role == Operation && b.Role == Operation && !n.Shop.Has.Parallel
}

func (q *queue) add(n *Network, w *want, p *Place) {
	q.link(n, w.use, p.After)
	q.tie(n, w.use)
	q.tie(n, n.Uses[w.use].Next)
}

func (q *queue) remove(n *Network, u int32) {
	q.tie(n, q.unlink(n, u))
}

func (q *queue) link(n *Network, u, after int32) {
	next := n.Uses[after].Next
	use := n.change(u)
	use.Prev, use.Next = after, next
	n.change(after).Next = u
	n.change(next).Prev = u
	q.cursor = after
}

// unlink takes a use out of the list, and returns the one that followed it.
func (q *queue) unlink(n *Network, u int32) (next int32) {
	use := n.change(u)
	prev, next := use.Prev, use.Next
	n.dropArcs(use.arcs)
	n.Setup -= use.Setup
	use.Prev, use.Next, use.arcs, use.Setup, use.Joins = 0, 0, 0, 0, false
	n.change(prev).Next = next
	n.change(next).Prev = prev
	q.cursor = prev
	return next
}

// tie makes a use's setup and arcs anew, after what lies before it has changed.
func (q *queue) tie(n *Network, u int32) {
	use := n.change(u)
	n.dropArcs(use.arcs)
	prev := &n.Uses[use.Prev]
	var setup int64
	var arcs int32
	if use.Joins {
		arcs = n.addArc(arc{from: prev.Node, to: use.Node, kind: together})
		arcs = n.addArc(arc{from: use.Node, to: prev.Node, kind: together, sibling: arcs})
	} else if use.Node != origin {
		setup = q.setups.Between(prev.Family, use.Family)
		arcs = q.bindAfter(n, use.Prev, u, setup)
	}
	changed := setup != use.Setup
	n.Setup += setup - use.Setup
	use.arcs, use.Setup = arcs, setup
	if changed && q.setters && use.Purpose == Works {
		n.callSetter(use.Node, setup > 0)
	}
	n.recountFrom(u)
}

// bindAfter lets a use wait for the one before it, and for all that share a run with that and may block.
func (q *queue) bindAfter(n *Network, prev, u int32, setup int64) (arcs int32) {
	arcs = n.bind(prev, u, q.id, setup, 0)
	for n.blocking && n.Uses[prev].Joins {
		prev = n.Uses[prev].Prev
		arcs = n.bind(prev, u, q.id, setup, arcs)
	}
	if prev == q.head {
		for _, blocker := range q.blockers {
			arcs = n.bind(blocker, u, q.id, setup, arcs)
		}
	}
	return arcs
}

// Passed returns the flow that reaches a use's node from the next in its queue.
func (n *Network) Passed(u int32) float64 {
	next := &n.Uses[n.Uses[u].Next]
	if x := &n.Nodes[next.Node]; x.Cause == next.arcs {
		return x.Flow
	}
	return 0
}

// Follows reports whether a use's node waits for the one before it in its queue.
func (n *Network) Follows(u int32) bool {
	use := &n.Uses[u]
	return use.arcs != 0 && n.Nodes[use.Node].Cause == use.arcs
}

// Free returns when a use lets go of its machine, on a clock.
func (n *Network) Free(u, clock int32) int64 { return n.letsGo(u, origin, clock) }

// PlaceAfter returns the place of a lifted node in a mode on a Simple machine, after a use.
func (n *Network) PlaceAfter(mode, after int32) Place {
	m := n.Shop.Modes[mode]
	return Place{Mode: mode, Resource: m.Machine, Clock: n.clockOf[m.Machine], After: after}
}

// Shift moves a use of a Simple machine to the place after another use of the same.
func (n *Network) Shift(u, after int32) {
	q := n.asQueue(n.Uses[u].Resource)
	next := q.unlink(n, u)
	q.link(n, u, after)
	q.tie(n, next)
	q.tie(n, u)
	q.tie(n, n.Uses[u].Next)
}

// Exchange lets the uses from first to middle of a Simple machine trade places with those that follow up to last.
func (n *Network) Exchange(first, middle, last int32) {
	q := n.asQueue(n.Uses[first].Resource)
	before, second, after := n.Uses[first].Prev, n.Uses[middle].Next, n.Uses[last].Next
	for _, pair := range [...][2]int32{{before, second}, {last, first}, {middle, after}} {
		n.change(pair[0]).Next = pair[1]
		n.change(pair[1]).Prev = pair[0]
	}
	q.tie(n, second)
	q.tie(n, first)
	q.tie(n, after)
}
