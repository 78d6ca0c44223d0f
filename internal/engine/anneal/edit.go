package anneal

import "github.com/jobshop/jobshop/internal/model/flat"

// editor changes a state on trial: any number of shifts, then commit or revert.
type editor struct {
	state

	shifts    []shift
	lo, hi    int // the part of the order that the shifts have touched
	keptOrder []int32
	keptEnd   []int64
	stamp     uint32
	moved     []int32 // scratch for repairing the order
}

// shift is where a node was before it moved.
type shift struct{ node, mode, after int32 }

func (e *editor) load(r Region) {
	e.state.load(r)
	e.retime(0)
	e.keptOrder, e.keptEnd = append(e.keptOrder[:0], e.order...), append(e.keptEnd[:0], e.end...)
	e.moved, e.stamp = flat.Resized(e.moved, len(e.order)), 0
	e.begin()
}

func (e *editor) begin() { e.shifts, e.lo, e.hi = e.shifts[:0], len(e.order), -1 }

// shift puts v right after u in the given mode, and repairs the order. If that would change nothing
// or close a cycle, it does nothing and reports false.
func (e *editor) shift(v, mode, u int32) bool {
	n := &e.nodes[v]
	was := shift{v, n.mode, n.prev}
	if mode == n.mode && (u == v || u == n.prev || n.machine == 0) {
		return false
	}
	e.unlink(v)
	e.link(v, mode, u)
	lo, hi, acyclic := int(e.pos[v]), int(e.pos[v]), true
	if e.nodes[n.prev].machine > 0 && int(e.pos[n.prev]) > hi {
		hi = int(e.pos[n.prev])
		acyclic = e.postpone(lo, hi)
	} else if e.nodes[n.next].machine > 0 && int(e.pos[n.next]) < lo {
		lo = int(e.pos[n.next])
		acyclic = e.advance(lo, hi)
	}
	if !acyclic {
		e.undo(was)
		return false
	}
	e.shifts, e.lo, e.hi = append(e.shifts, was), min(e.lo, lo), max(e.hi, hi)
	return true
}

func (e *editor) undo(s shift) {
	e.unlink(s.node)
	e.link(s.node, s.mode, s.after)
}

func (e *editor) newStamp() uint32 {
	if e.stamp++; e.stamp == 0 {
		for v := range e.nodes {
			e.nodes[v].stamp = 0
		}
		e.stamp++
	}
	return e.stamp
}

// postpone moves order[lo], with all that depends on it, behind order[hi], unless that is among them.
func (e *editor) postpone(lo, hi int) bool {
	nodes, part, stamp := e.nodes, e.order[lo:hi+1], e.newStamp()
	nodes[part[0]].stamp = stamp
	for _, v := range part[1:] {
		n := &nodes[v]
		if nodes[v-1].stamp == stamp || nodes[n.prev].stamp == stamp {
			n.stamp = stamp
		}
		for _, u := range e.needs[n.needs] {
			if nodes[u].stamp == stamp {
				n.stamp = stamp
			}
		}
	}
	return nodes[part[len(part)-1]].stamp != stamp && e.partition(lo, hi, false)
}

// advance moves order[hi], with all that it depends on, ahead of order[lo], unless that is among them.
func (e *editor) advance(lo, hi int) bool {
	nodes, stamp := e.nodes, e.newStamp()
	nodes[e.order[hi]].stamp = stamp
	for i := hi; i > lo; i-- {
		v := e.order[i]
		if n := &nodes[v]; n.stamp == stamp {
			nodes[v-1].stamp, nodes[n.prev].stamp = stamp, stamp
			for _, u := range e.needs[n.needs] {
				nodes[u].stamp = stamp
			}
		}
	}
	return nodes[e.order[lo]].stamp != stamp && e.partition(lo, hi, true)
}

// partition puts either the marked nodes of order[lo..hi] first, or the others. It reports true.
func (e *editor) partition(lo, hi int, markedFirst bool) bool {
	moved, to := e.moved[:0], lo
	for _, v := range e.order[lo : hi+1] {
		if (e.nodes[v].stamp == e.stamp) == markedFirst {
			e.order[to], e.pos[v] = v, int32(to)
			to++
		} else {
			moved = append(moved, v)
		}
	}
	for i, v := range moved {
		e.order[to+i], e.pos[v] = v, int32(to+i)
	}
	return true
}

func (e *editor) commit() {
	copy(e.keptOrder[e.lo:e.hi+1], e.order[e.lo:])
	copy(e.keptEnd, e.end)
	e.begin()
}

func (e *editor) revert() {
	for i := len(e.shifts) - 1; i >= 0; i-- {
		e.undo(e.shifts[i])
	}
	for i := e.lo; i <= e.hi; i++ {
		v := e.keptOrder[i]
		e.order[i], e.pos[v] = v, int32(i)
	}
	copy(e.end, e.keptEnd)
	e.begin()
}
