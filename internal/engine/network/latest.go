package network

import "math/bits"

// aim is the target from which latest starts are counted back.
type aim struct {
	target   int64
	dated    bool  // each job's target lies so long after its due date
	lateness int64 // by which every Bound may be passed
	cycles   bool  // the shop has cyclic arcs
}

// aimed returns the latest start that the target leaves a node.
func (n *Network) aimed(x *Node) int64 {
	if !x.Final || !n.Bounded {
		return Never
	}
	end := n.target
	if n.dated {
		end += n.Shop.Due[n.Shop.Job[x.Op]]
	}
	if end >= far {
		return Never
	}
	return n.Worked(x.Clock, end) - x.Duration
}

// Aim sets when the jobs should end: at a time, or if dated so long after their due dates. Allow must
// be called next.
func (n *Network) Aim(target int64, dated bool) {
	n.Bounded, n.target, n.dated = true, target, dated
	for v := range n.Nodes {
		if x := &n.Nodes[v]; x.Final && x.Present {
			x.Bound = n.aimed(x)
		}
	}
}

// Allow finds all latest starts anew, such that no node passes its Bound by more than a lateness.
// It needs a network without changes since its last Commit.
func (n *Network) Allow(lateness int64) {
	n.lateness = lateness
	n.Widen()
	for v := 1; v < len(n.Nodes); v++ {
		x := &n.Nodes[v]
		x.Late = Never
		n.mark(x)
	}
	n.word = len(n.pending) - 1
	slack := n.Slack
	n.Slack = Never
	for v := len(n.Order) - 1; v > 0; v-- {
		n.Nodes[n.Order[v]].Late = n.latestOf(n.Order[v])
	}
	n.lowerPending()
	n.Slack = slack
	n.lates, n.deferred = n.lates[:0], n.deferred[:0]
}

// Unbind stops keeping latest starts.
func (n *Network) Unbind() {
	n.Bounded, n.Slack = false, 0
	for v := range n.Nodes {
		x := &n.Nodes[v]
		x.Late, x.Bound = Never, Never
	}
}

// markBehind lets a node come up in a pass from last to first, or notes it for later.
func (n *Network) markBehind(v int32) {
	if x := &n.Nodes[v]; x.Rank >= n.Lo {
		n.word = max(n.word, n.mark(x))
	} else if v != origin {
		n.deferred = append(n.deferred, v)
	}
}

// last takes the pending node of highest rank. It returns 0 if there is none.
func (n *Network) last() int32 {
	for first := int(n.Lo >> 6); n.word >= first; n.word-- {
		if w := n.pending[n.word]; w != 0 {
			bit := (bits.Len64(w) - 1) & 63
			n.pending[n.word] = w &^ (1 << bit)
			return n.Order[n.word<<6|bit]
		}
	}
	return 0
}

func (n *Network) ceiling(x *Node) int64 {
	late := int64(Never)
	if x.Bound < far {
		late = x.Bound + n.lateness
	}
	if x.Limit < far {
		late = min(late, x.Limit+x.Grace)
	}
	return late
}

func (n *Network) latestOf(v int32) int64 {
	x := &n.Nodes[v]
	late := n.ceiling(x)
	for id := x.out; id != 0; id = n.arcs[id].nextOut {
		a := &n.arcs[id]
		late = min(late, n.departure(a, n.Nodes[a.to].Late))
	}
	return n.fitBefore(x, late)
}

// Relax is Retime for the latest starts.
func (n *Network) Relax(since Mark) bool {
	n.word = -1
	touch := func(v int32) {
		n.Nodes[v].recheck = true
		n.markBehind(v)
	}
	for _, e := range n.edits[since.edits:] {
		switch e.kind {
		case arcAdded, arcDropped:
			touch(n.arcs[e.id].from)
		case reshaped:
			touch(e.id)
		default:
		}
	}
	for _, v := range n.deferred[since.deferred:] {
		if n.Nodes[v].Rank >= n.Lo {
			touch(v)
		}
	}
	n.stamp++
	for v := n.last(); v != 0; v = n.last() {
		if !n.pullLate(v) {
			return n.abandon()
		}
	}
	return true
}

// pullLate mirrors pull. A latest start has no cause on record, so an arc that was tight counts as one.
func (n *Network) pullLate(v int32) bool {
	nodes, arcs := n.Nodes, n.arcs
	x := &nodes[v]
	fresh := x.stamp != n.stamp
	if fresh {
		x.stamp, x.visits = n.stamp, 0
		n.lates = append(n.lates, lateChange{v, x.Late})
	}
	x.visits++
	n.Visits++
	late := n.ceiling(x)
	for id := x.out; id != 0; id = arcs[id].nextOut {
		a := &arcs[id]
		to := &nodes[a.to]
		if a.cyclic && fresh && to.Rank >= n.Lo {
			to.recheck = true
			n.markBehind(a.to)
			continue
		}
		late = min(late, n.departure(a, to.Late))
	}
	if x.fitted {
		late = n.fitBefore(x, late)
	}
	tightest := min(late, x.Late)
	moved := late != x.Late || x.recheck
	forced := x.recheck
	x.Late, x.recheck = late, false
	if x.visits > n.patience {
		return false
	}
	if !moved && (!fresh || !n.cycles) {
		return true
	}
	for id := x.in; id != 0; id = arcs[id].nextIn {
		a := &arcs[id]
		from := &nodes[a.from]
		if a.from != origin && (moved || a.cyclic) && (forced && !a.cyclic || from.fitted || n.departure(a, tightest) <= from.Late) {
			n.markBehind(a.from)
		}
	}
	return true
}

func (n *Network) tightenLate(since Mark) bool {
	n.word = -1
	for _, e := range n.edits[since.edits:] {
		switch e.kind {
		case reshaped:
			if late := n.latestOf(e.id); late < n.Nodes[e.id].Late && !n.lower(e.id, late) {
				return n.abandon()
			}
			n.markBehind(e.id)
		case arcAdded:
			a := &n.arcs[e.id]
			late := n.departure(a, n.Nodes[a.to].Late)
			if a.from != origin && late < n.Nodes[a.from].Late && n.attached(e.id) && !n.lower(a.from, late) {
				return n.abandon()
			}
		default:
		}
	}
	return n.lowerPending()
}

func (n *Network) lowerPending() bool {
	nodes, arcs := n.Nodes, n.arcs
	most := n.Visits + int64(n.patience)*int64(n.Hi-n.Lo+8)
	for v := n.last(); v != 0; v = n.last() {
		n.Visits++
		if n.Visits > most {
			return n.abandon()
		}
		x := &nodes[v]
		if x.Late >= far {
			continue
		}
		for id := x.in; id != 0; id = arcs[id].nextIn {
			a := &arcs[id]
			late := x.Late - a.delay
			if a.bent {
				late = n.departureOn(a, x.Late)
			}
			if a.from != origin && late < nodes[a.from].Late && !n.lower(a.from, late) {
				return n.abandon()
			}
		}
	}
	return true
}

func (n *Network) lower(v int32, late int64) bool {
	x := &n.Nodes[v]
	n.lates = append(n.lates, lateChange{v, x.Late})
	if x.fitted {
		late = n.fitBefore(x, late)
	}
	x.Late = late
	n.markBehind(v)
	return x.Early-n.Slack <= late
}

// Excuse lets a node pass its Limit by as much as it does now.
func (n *Network) Excuse(v int32) {
	x := &n.Nodes[v]
	if grace := max(0, x.Early-x.Limit); grace != x.Grace {
		s := x.Shape
		s.Grace = grace
		n.reshape(v, s)
	}
}
