package network

import (
	"math"
	"math/bits"
)

// A Judge prices the nodes that have a Term.
type Judge interface {
	// Slope returns what the next tick of a node's delay costs.
	Slope(v int32) float64
	// Bend returns by how much its cost lies above the tangent of the last Commit, given its delay since then.
	Bend(v int32, delay int64) float64
}

// timer is the memory for spreading changes through the network.
type timer struct {
	pending  []uint64 // a set of ranks; taking them from one end visits nodes nearly in topological order
	word     int      // of pending, from which to go on
	stamp    uint32
	patience int16   // how often a node may come up in one timing before it is taken to lie on a cycle
	climb    int16   // how much more a visit counts at which it rises
	rounds   int     // how often a new arc's target may push itself
	deferred []int32 // nodes beyond Lo and Hi that are yet to be looked at
	changed  []int32
	Visits   int64 // to nodes, so far; it measures effort
}

// mark lets a node come up, and returns its word of pending.
func (n *Network) mark(x *Node) int {
	n.pending[x.Rank>>6] |= 1 << (x.Rank & 63)
	return int(x.Rank >> 6)
}

// markAhead lets a node come up in a pass from first to last, or notes it for later.
func (n *Network) markAhead(v int32) {
	if x := &n.Nodes[v]; x.Rank <= n.Hi {
		n.word = min(n.word, n.mark(x))
	} else {
		n.deferred = append(n.deferred, v)
	}
}

// first takes the pending node of least rank. It returns 0 if there is none.
func (n *Network) first() int32 {
	for last := int(n.Hi >> 6); n.word <= last; n.word++ {
		if w := n.pending[n.word]; w != 0 {
			n.pending[n.word] = w & (w - 1)
			return n.Order[n.word<<6|bits.TrailingZeros64(w)]
		}
	}
	return 0
}

// abandon empties pending.
func (n *Network) abandon() bool {
	clear(n.pending)
	return false
}

// Focus confines the spread of changes to some ranks.
func (n *Network) Focus(lo, hi int32) {
	n.Lo, n.Hi = max(lo, 1), min(hi, int32(len(n.Order)-1))
}

// Widen lets changes spread everywhere.
func (n *Network) Widen() { n.Focus(1, math.MaxInt32) }

// seed marks what the changes since a state bear on, and returns the highest rank among that.
func (n *Network) seed(since Mark) (top int32) {
	n.word = len(n.pending)
	touch := func(v int32) {
		top = max(top, n.Nodes[v].Rank)
		n.Nodes[v].recheck = true
		n.markAhead(v)
	}
	for _, e := range n.edits[since.edits:] {
		switch e.kind {
		case arcAdded, arcDropped:
			touch(n.arcs[e.id].to)
		case reshaped:
			touch(e.id)
		default:
		}
	}
	for _, v := range n.deferred[since.deferred:] {
		if n.Nodes[v].Rank <= n.Hi {
			touch(v)
		}
	}
	return top
}

// Retime finds the earliest starts after any changes since a state. It reports false, and the changes
// must then be undone, if there is no timing, or if the cost is bound to rise by more than a limit.
//
// That bound is each node's flow times the slack that has opened on the arc that carried it, plus what
// each cost has gained over its tangent. Once the nodes with new arcs are timed, every further term is
// positive, as long as costs are convex and time passes evenly.
func (n *Network) Retime(since Mark, limit float64) bool {
	top := n.seed(since)
	began := len(n.starts)
	n.stamp++
	bound := 0.0
	pricing := false
	for v := n.first(); v != 0; v = n.first() {
		x := &n.Nodes[v]
		if !pricing && x.Rank > top && limit < Unlimited {
			pricing = true
			for i := began; i < len(n.starts); i++ {
				bound += n.regain(n.starts[i].node)
			}
		}
		if bound > limit || !n.pull(v, x) {
			return n.abandon()
		}
		if pricing {
			bound += n.regain(v)
		}
	}
	return true
}

// regain brings a node's term of the bound up to date, and returns the difference.
func (n *Network) regain(v int32) float64 {
	x := &n.Nodes[v]
	delay := x.Early - x.was
	parent := &n.Nodes[x.Parent]
	gain := float64(x.Flow * float64(delay-(parent.Early-parent.was)))
	if x.Term != 0 {
		gain += n.Judge.Bend(v, delay)
	}
	gain, x.gain = gain-x.gain, gain
	return gain
}

// pull finds a node's earliest start from all its arcs, and marks the nodes that this may move.
//
// The nodes of a cycle could hold each other up after what delayed them is gone. So at its first visit
// a node passes over its cyclic arcs, and has their sources push it again.
func (n *Network) pull(v int32, x *Node) bool {
	nodes, arcs := n.Nodes, n.arcs
	fresh := x.stamp != n.stamp
	if fresh {
		x.stamp, x.visits, x.gain = n.stamp, 0, 0
		n.starts = append(n.starts, earlyChange{v, x.Cause, x.Early})
	}
	n.Visits++
	start, cause := x.floor, int32(0)
	for id := x.in; id != 0; id = arcs[id].nextIn {
		a := &arcs[id]
		from := &nodes[a.from]
		if a.cyclic && fresh && from.Rank <= n.Hi && a.from != origin {
			from.recheck = true
			n.markAhead(a.from)
			continue
		}
		t := from.Early + a.delay
		if a.bent {
			t = n.arrivalOn(a, from.Early, x.Clock)
		}
		if t > start {
			start, cause = t, id
		}
	}
	if x.fitted {
		start = n.fit(v, start)
	}
	moved := start != x.Early || x.recheck
	x.visits++
	if start > x.Early { // on a cycle it rises again and again
		x.visits += n.climb
	}
	x.Early, x.Cause, x.recheck = start, cause, false
	if x.visits > n.patience || start >= far {
		return false
	}
	if !moved && (!fresh || !n.cycles) {
		return true
	}
	for id := x.out; id != 0; id = arcs[id].nextOut {
		a := &arcs[id]
		to := &nodes[a.to]
		if to.Cause == id && (moved || a.cyclic) || moved && n.arrival(a, start) > to.Early {
			n.markAhead(a.to)
		}
	}
	return true
}

// Guess gives a node the start that its arcs allow at present. Called along a new order of a queue,
// it saves Retime from first spreading times that belong to the old order.
func (n *Network) Guess(v int32) {
	x := &n.Nodes[v]
	n.noteEarly(v)
	x.Early, x.Cause = n.earliest(v)
	n.deferred = append(n.deferred, v)
}

func (n *Network) earliest(v int32) (start int64, cause int32) {
	x := &n.Nodes[v]
	start, cause = n.lastArrival(x, 0)
	if x.fitted {
		start = n.fit(v, start)
	}
	return start, cause
}

// lastArrival returns the start that a node's floor and arcs allow, but for one arc, and the arc that sets it.
func (n *Network) lastArrival(x *Node, except int32) (start int64, cause int32) {
	start = x.floor
	for id := x.in; id != 0; id = n.arcs[id].nextIn {
		if a := &n.arcs[id]; id != except {
			if t := n.arrival(a, n.Nodes[a.from].Early); t > start {
				start, cause = t, id
			}
		}
	}
	return start, cause
}

// Tighten passes on what a placement since a state has added: earliest starts only rise, and latest ones
// only fall. It reports false if they cross by more than Slack, or if the watched node lies on a cycle.
func (n *Network) Tighten(since Mark, watched int32) bool {
	return n.tightenEarly(since, watched) && (!n.Bounded || n.tightenLate(since))
}

func (n *Network) tightenEarly(since Mark, watched int32) bool {
	n.word = len(n.pending)
	for _, e := range n.edits[since.edits:] {
		switch e.kind {
		case reshaped:
			start, cause := n.earliest(e.id)
			if start > n.Nodes[e.id].Early && !n.raise(e.id, start, cause) {
				return n.abandon()
			}
			n.markAhead(e.id)
		case arcAdded:
			a := &n.arcs[e.id]
			start := n.arrival(a, n.Nodes[a.from].Early)
			if start > n.Nodes[a.to].Early && n.attached(e.id) && !n.raise(a.to, start, e.id) {
				return n.abandon()
			}
		default:
		}
	}
	nodes, arcs := n.Nodes, n.arcs
	rounds := n.rounds
	most := n.Visits + int64(n.patience)*int64(n.Hi-n.Lo+8)
	for v := n.first(); v != 0; v = n.first() {
		if v == watched {
			rounds--
		}
		n.Visits++
		if rounds < 0 || n.Visits > most {
			return n.abandon()
		}
		x := &nodes[v]
		for id := x.out; id != 0; id = arcs[id].nextOut {
			a := &arcs[id]
			start := x.Early + a.delay
			if a.bent {
				start = n.arrivalOn(a, x.Early, nodes[a.to].Clock)
			}
			if start > nodes[a.to].Early && !n.raise(a.to, start, id) {
				return n.abandon()
			}
		}
	}
	return true
}

// attached reports whether an arc is still in the network.
func (n *Network) attached(arc int32) bool {
	id := n.Nodes[n.arcs[arc].to].in
	for id != 0 && id != arc {
		id = n.arcs[id].nextIn
	}
	return id != 0
}

func (n *Network) raise(v int32, start int64, cause int32) bool {
	x := &n.Nodes[v]
	n.starts = append(n.starts, earlyChange{v, x.Cause, x.Early})
	if x.fitted {
		start = n.fit(v, start)
	}
	x.Early, x.Cause = start, cause
	n.markAhead(v)
	return start < far && start <= x.Late+n.Slack
}
