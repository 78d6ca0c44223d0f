package anneal

import (
	"github.com/jobshop/jobshop/internal/model/flat"
)

// splice estimates a move before it is made, by timing only the run of a queue that it changes.
// Each node's delay there is priced by the flow that leaves the run through it.
type splice struct {
	t       *trial
	setups  *flat.Setups
	machine int32
	clock   int32
	family  int32
	old     int32 // the latest operation that is not new
	free    int64
	rise    float64
}

// from starts a run after u.
func (s *splice) from(u int32) {
	n := &s.t.nodes[u]
	s.setups, s.machine, s.clock, s.family, s.free = &s.t.shop.Setups[n.machine], n.machine, n.clock, n.family, n.end
	if s.t.weights.Moved != 0 {
		s.old = s.t.oldUpTo(u)
	}
}

// startOf returns when a node that is ready at a time could start next in the run.
func (s *splice) startOf(n *node, ready int64) int64 {
	setup := s.setups.Between(s.family, n.family)
	s.rise += float64(s.t.weights.Setup * (setup - n.setup))
	return max(ready, s.free+setup)
}

// put adds a node of the same machine to the run.
func (s *splice) put(v int32) {
	n := &s.t.nodes[v]
	start := s.startOf(n, n.ready)
	if s.free = start + n.dur; n.unbroken {
		s.free = s.t.fit(n.clock, start, n.dur)
	}
	s.price(v, s.free)
}

// pass adds the nodes from one to another of the same queue.
func (s *splice) pass(first, last int32) {
	for ; first != last; first = s.t.nodes[first].next {
		s.put(first)
	}
	s.put(last)
}

// bring adds a node of another machine to the run, in a mode on this one.
func (s *splice) bring(v, mode int32) {
	t, n := s.t, &s.t.nodes[v]
	ready, dur := n.ready, t.shop.Modes[mode].Duration
	if t.weights.Price != 0 {
		s.rise += float64(t.weights.Price * (t.shop.Price[mode] - t.shop.Price[t.mode[v]]))
	}
	if n.clock != s.clock {
		ready, _ = t.readyOn(v, s.clock)
	}
	start := s.startOf(n, ready)
	if s.free = start + dur; s.clock != 0 && !t.shop.Resumable[t.op[v]] {
		s.free = t.fit(s.clock, start, dur)
	}
	s.price(v, t.convert(s.free, 0, s.clock, n.clock))
}

// price adds what v's job pays if v ends at a time on its present clock.
func (s *splice) price(v int32, end int64) {
	t := s.t
	n := &t.nodes[v]
	s.family = n.family
	if n.part == 0 {
		s.rise += float64(t.onward(v) * float64(end-n.end))
	} else if end != n.end {
		p := &t.parts[n.part]
		s.rise += t.energyAt(&t.graph, p, end) - p.energy + float64(t.feeding(v)*float64(end-n.end))
	}
	if t.weights.Moved != 0 && !t.isNew(v) {
		s.countMoved(v)
	}
}

func (s *splice) countMoved(v int32) {
	t := s.t
	s.rise += float64(t.perMoved * float64(t.movedTo(v, flat.Place{Machine: s.machine, After: s.old})-t.movedAt(v)))
	s.old = t.op[v]
}

// until ends the run before w.
func (s *splice) until(w int32) {
	t := s.t
	n := &t.nodes[w]
	start := s.startOf(n, n.ready)
	s.rise += float64((n.byJob + n.byMachine) * float64(start-n.start))
	if t.weights.Moved != 0 {
		s.countMoved(t.oldFrom(w))
	}
}
