package anneal

// done returns when v ends in real time.
func (g *graph) done(v int32) int64 { return g.clocks[g.nodes[v].clock].Reach(g.nodes[v].end) }

// convert reads a time, and a lag after it, on another clock.
func (g *graph) convert(t, lag int64, from, to int32) int64 {
	if from == to && (lag == 0 || from == 0) {
		return t + lag
	}
	return g.clocks[to].Worked(g.clocks[from].Reach(t) + lag)
}

// arrival returns when the work of u, which ends at a time, lets the next operation start on a clock.
func (g *graph) arrival(u int32, end int64, clock int32) int64 {
	n := &g.nodes[u]
	if !n.lagged {
		return g.convert(end, 0, n.clock, clock)
	}
	end = g.convert(end, g.shop.Lag[g.op[u]], n.clock, clock)
	if held := g.heldAfter(g.op[u]); held != 0 {
		return max(end, g.clocks[clock].Worked(held))
	}
	return end
}

// heldAfter returns the earliest start of the operation after op in its job, or 0.
func (g *graph) heldAfter(op int32) int64 {
	if s := g.shop; s.Earliest != nil && op != s.Last(s.Job[op]) {
		return s.Earliest[op+1]
	}
	return 0
}

// onward returns the flow that v gets from v+1, the next in its job.
func (g *graph) onward(v int32) float64 {
	if n := &g.nodes[v]; n.lagged && g.isHeld(v) {
		return 0
	}
	return g.nodes[v+1].byJob
}

// isHeld reports whether the node after v waits for its earliest start, and not for v.
func (g *graph) isHeld(v int32) bool {
	held := g.heldAfter(g.op[v])
	return held != 0 && g.done(v)+g.shop.Lag[g.op[v]] < held
}

// readyOn returns when v's job lets it start on a clock, and the node that it waits for, or 0.
func (g *graph) readyOn(v, clock int32) (ready int64, by int32) {
	if !g.nodes[v].opens {
		return g.arrival(v-1, g.nodes[v-1].end, clock), v - 1
	}
	ready = g.clocks[clock].Worked(g.partOf(v).ready)
	for _, u := range g.neededBy(v) {
		// A trial may have struck out an end that it has yet to find.
		if t := g.arrival(u, max(0, g.nodes[u].end), clock); t > ready {
			ready, by = t, u
		}
	}
	return ready, by
}

// fit returns the end of work that may not pause, in the first stretch from start on that holds it.
func (g *graph) fit(clock int32, start, dur int64) int64 {
	return g.clocks[clock].Fit(start, dur) + dur
}
