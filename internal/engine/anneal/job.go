package anneal

// target is a node, and the one after which it is to go.
type target struct{ node, after int32 }

// moveJob pulls v earlier together with its job's earlier nodes, or pushes it later together with
// its job's later ones. One alone would be held back by the others, or hold up their machines.
func (s *Search) moveJob(v int32, d Draws) outcome {
	if s.targets = s.targets[:0]; d.Coin() {
		s.pull(v, s.back(v, d.Reach()))
	} else {
		s.push(v, s.forth(v, d.Reach()))
	}
	if len(s.targets) < 2 {
		return dropped
	}
	for i := len(s.targets) - 1; i >= 0; i-- {
		if t := s.targets[i]; t.after == t.node || !s.shift(t.node, s.mode[t.node], t.after) {
			return cyclic
		}
	}
	return made
}

// pull lists the targets that let v start in the place of an earlier u.
func (s *Search) pull(v, u int32) {
	nodes := s.nodes
	for time := nodes[nodes[u].prev].end; u != v; time = max(0, min(time, nodes[nodes[u].prev].end)) {
		s.targets = append(s.targets, target{v, nodes[u].prev})
		if nodes[v].opens || nodes[v-1].machine < 0 || nodes[v].ready <= time {
			return
		}
		v--
		time = s.convert(time, 0, nodes[v+1].clock, nodes[v].clock) - nodes[v].dur
		for u = v; s.isOperation(nodes[u].prev) && nodes[nodes[u].prev].end-nodes[nodes[u].prev].dur/2 > time; {
			u = nodes[u].prev
		}
	}
}

// push lists the targets that let v go behind a later u.
func (s *Search) push(v, u int32) {
	nodes := s.nodes
	for time := nodes[u].end; u != v; time = max(time+nodes[v].dur, nodes[u].end) {
		s.targets = append(s.targets, target{v, u})
		if nodes[v].part != 0 || nodes[v+1].machine < 0 {
			return
		}
		v++
		time = s.convert(time, 0, nodes[v-1].clock, nodes[v].clock)
		for u = v; s.isOperation(nodes[u].next) && nodes[nodes[u].next].start-nodes[v].dur < time; {
			u = nodes[u].next
		}
	}
}
