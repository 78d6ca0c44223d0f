package general

import (
	"github.com/jobshop/jobshop/internal/engine/network"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// splice estimates a move before it is made, by timing only the run of a queue that it changes, on that
// machine's clock. Each node's delay there is priced by the flow that leaves the run through it.
type splice struct {
	s       *Search
	setups  *flat.Setups
	machine int32
	clock   int32
	family  int32
	old     int32 // the latest operation that is not new
	free    int64
	rise    float64
	delays  []delayed
}

// delayed is a node whose end a move would shift.
type delayed struct {
	node   int32
	beyond bool // it follows the run
	by     int64
}

// spills reports whether the delays would pass a limit with what they cost just beyond the runs.
func (e *splice) spills(limit float64) bool {
	for _, d := range e.delays {
		if d.by == 0 {
			continue
		}
		e.rise += e.s.Spill(d.node, d.by, spillDepth, d.beyond)
		if e.rise > limit {
			return true
		}
	}
	return false
}

// from starts a run after a use.
func (e *splice) from(u int32) {
	s := e.s
	use := &s.Uses[u]
	e.machine, e.family = use.Resource, use.Family
	e.setups, e.clock = &s.Shop.Setups[e.machine], s.ClockOf(e.machine)
	e.free = s.Free(u, e.clock)
	if s.weights.Moved != 0 {
		e.old = s.OldUpTo(u)
	}
}

// startOf returns when a use could start next in the run.
func (e *splice) startOf(u int32) int64 {
	s := e.s
	use := &s.Uses[u]
	s.Visits += 2
	setup := e.setups.Between(e.family, use.Family)
	e.rise += float64(s.weights.Setup * (setup - use.Setup))
	e.family = use.Family
	x := &s.Nodes[use.Node]
	ready := s.Ready(use.Node, e.clock)
	if x.Uses > x.Use+1 && s.Queued(use.Node) && !s.Follows(u) { // what else it waits for stays
		ready = max(ready, s.Convert(x.Early, x.Clock, e.clock))
	}
	return max(ready, e.free+setup)
}

// put adds a use of the same machine to the run.
func (e *splice) put(u int32) {
	x := &e.s.Nodes[e.s.Uses[u].Node]
	e.add(u, x.Duration)
}

// pass adds the uses from one to another of the same queue.
func (e *splice) pass(first, last int32) {
	for ; first != last; first = e.s.Uses[first].Next {
		e.put(first)
	}
	e.put(last)
}

// bring adds a use of another machine to the run, in a mode on this one.
func (e *splice) bring(u, mode int32) {
	s := e.s
	if s.weights.Price != 0 {
		e.rise += float64(s.weights.Price * (s.Shop.Price[mode] - s.Shop.Price[s.Nodes[s.Uses[u].Node].Mode]))
	}
	e.add(u, s.Shop.Modes[mode].Duration)
}

func (e *splice) add(u int32, duration int64) {
	s := e.s
	use := &s.Uses[u]
	x := &s.Nodes[use.Node]
	start := e.startOf(u)
	if e.clock != network.RealTime && !s.Shop.Resumable[x.Op] {
		start = min(s.Unbroken(e.clock, start, duration), network.Never/4)
	}
	e.free = start + duration
	delay := e.free - s.ConvertEnd(x.Early+x.Duration, x.Clock, e.clock)
	if use.Resource != e.machine && x.Clock != e.clock { // flows count the ticks of its present clock
		delay = s.ConvertEnd(e.free, e.clock, x.Clock) - x.Early - x.Duration
	}
	e.price(x, x.Flow-s.Passed(u), delay)
	e.delays = append(e.delays, delayed{node: use.Node, by: delay})
	if s.weights.Moved != 0 {
		e.countMoved(u)
	}
}

func (e *splice) price(x *network.Node, flow float64, delay int64) {
	e.rise += float64(flow * float64(delay))
	if x.Term != 0 && delay != 0 {
		t := &e.s.terms[x.Term]
		e.rise += e.s.energyAt(t, delay) - t.energy - float64(t.slope*float64(delay))
	}
}

func (e *splice) countMoved(u int32) {
	s := e.s
	use := &s.Uses[u]
	if use.Purpose != network.Works {
		return
	}
	op := s.Nodes[use.Node].Op
	was := s.Shop.Was[op]
	if was.Machine == flat.NewOperation {
		return
	}
	if was != (flat.Place{Machine: e.machine, After: e.old}) {
		e.rise += s.perMoved
	}
	if use.Moved {
		e.rise -= s.perMoved
	}
	e.old = op
}

// until ends the run before a use.
func (e *splice) until(u int32) {
	s := e.s
	if v := s.Uses[u].Node; v != 0 {
		x := &s.Nodes[v]
		delay := e.startOf(u) - s.Convert(x.Early, x.Clock, e.clock)
		e.price(x, x.Flow, delay)
		e.delays = append(e.delays, delayed{v, true, delay})
	}
	if s.weights.Moved != 0 {
		e.countMoved(s.OldFrom(u))
	}
}
