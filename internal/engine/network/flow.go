package network

// Reflow brings the flows up to date with the given nodes' starts, causes and slopes.
func (n *Network) Reflow(changed []int32) {
	n.word = -1
	for _, v := range changed {
		x := &n.Nodes[v]
		parent := n.arcs[x.Cause].from
		if parent != x.Parent && x.Flow != 0 {
			n.markBehind(x.Parent)
			n.markBehind(parent)
		}
		x.Parent, x.was = parent, x.Early
		if x.Term != 0 {
			n.markBehind(v)
		}
	}
	nodes, arcs := n.Nodes, n.arcs
	left := 4 * len(nodes) // causes form a cycle only where stale times hold each other up
	for v := n.last(); v != 0; v = n.last() {
		x := &nodes[v]
		flow := 0.0
		if x.Term != 0 {
			flow = n.Judge.Slope(v)
		}
		for id := x.out; id != 0; id = arcs[id].nextOut {
			if to := &nodes[arcs[id].to]; to.Cause == id {
				flow += to.Flow
			}
		}
		if flow != x.Flow && x.Parent != origin {
			n.markBehind(x.Parent)
		}
		x.Flow = flow
		n.Visits++
		left--
		if left == 0 {
			n.abandon()
		}
	}
}

// Flood finds all flows anew.
func (n *Network) Flood() {
	for v := range n.Nodes {
		n.Nodes[v].Flow = 0
	}
	n.Reflow(n.Order[1:])
}

// Spill returns about what a node's delay, which may be negative, costs beyond its flow: where it uses up the slack of
// an arc, or where a gain is stopped by another arc. It looks so many arcs ahead, and at first passes over those of
// resources unless they are asked for.
func (n *Network) Spill(v int32, delay int64, depth int, resources bool) (spill float64) {
	x := &n.Nodes[v]
	n.Visits++
	for id := x.out; id != 0; id = n.arcs[id].nextOut {
		a := &n.arcs[id]
		to := &n.Nodes[a.to]
		carries := to.Cause == id
		if a.kind < gives && !resources || a.cyclic || to.Flow == 0 || delay < 0 && !carries {
			continue
		}
		arrival := n.arrival(a, x.Early+delay)
		start := max(arrival, to.Early)
		if delay < 0 {
			start, _ = n.lastArrival(to, id)
			start = max(start, arrival)
		}
		if carries {
			spill += float64(to.Flow * float64(start-arrival))
		} else {
			spill += float64(to.Flow * float64(start-to.Early))
		}
		if depth > 1 && start != to.Early {
			spill += n.Spill(a.to, start-to.Early, depth-1, true)
		}
	}
	return spill
}
