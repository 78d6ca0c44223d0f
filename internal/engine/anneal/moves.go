package anneal

// The shares of the kinds of move, in hundredths. What is left goes to moves within a block.
const (
	shareAnywhere = 4  // any operation to any place, so that every schedule can be reached
	shareJob      = 12 // a whole job earlier or later
	shareMachine  = 30 // to another machine, in a flexible shop
	shareFamily   = 16 // next to its own family, in a shop with setups

	triesPerPath = 6 // moves drawn from one critical path, if none is accepted
)

// propose makes one random move on trial. It reports false if the move came to nothing.
func (s *Search) propose() bool {
	if s.tries--; s.tries < 0 {
		s.tracePath()
	}
	v, has := s.path[s.rng.IntN(len(s.path))], &s.shop.Has
	switch draw := s.rng.IntN(100); {
	case draw < shareAnywhere:
		return s.moveAnywhere(s.anyNode())
	case draw < shareAnywhere+shareJob:
		return s.moveJob(v)
	case draw < shareAnywhere+shareJob+shareMachine && has.Flexible:
		return s.changeMachine(s.orAny(v))
	case draw >= 100-shareFamily && has.Setups:
		return s.joinFamily(s.orAny(v))
	case len(s.waiting) > 0:
		return s.moveInBlock(s.waiting[s.rng.IntN(len(s.waiting))])
	}
	return s.moveInBlock(s.anyNode())
}

func (s *Search) anyNode() int32 { return s.order[s.rng.IntN(len(s.order))] }

// orAny now and then swaps v for any node: work that is not critical can still make room.
func (s *Search) orAny(v int32) int32 {
	if s.rng.IntN(4) == 0 {
		return s.anyNode()
	}
	return v
}

// costlyNode returns the last node of a job that adds to the cost, or of a machine that is priced.
func (s *Search) costlyNode() int32 {
	w := &s.weights
	if k := s.rng.IntN(len(s.exits) + len(s.jobs)); k < len(s.exits) {
		if last := s.nodes[s.exits[k].sentinel].prev; s.nodes[last].machine > 0 {
			return last
		}
	}
	sums, maxima := w.Tardiness+w.Tardy+w.FlowTime+w.Setup > 0, w.Makespan+w.MaxTardiness > 0
	if sums && (!maxima || s.rng.IntN(2) == 0) {
		for range 8 {
			if j := &s.jobs[s.rng.IntN(len(s.jobs))]; w.FlowTime+w.Setup > 0 || j.complete && s.end[j.last] > j.due {
				return j.last
			}
		}
	}
	byLateness := w.Makespan == 0 || w.MaxTardiness > 0 && s.rng.IntN(2) == 0
	node, most, ties := int32(0), int64(0), 0
	for i := range s.jobs {
		j := &s.jobs[i]
		value := s.end[j.last]
		if byLateness {
			value -= j.due
		}
		if ties == 0 || value > most {
			node, most, ties = j.last, value, 1
		} else if value == most {
			if ties++; s.rng.IntN(ties) == 0 {
				node = j.last
			}
		}
	}
	return node
}

// tracePath walks back from a costly node along whatever each node waits for longest.
func (s *Search) tracePath() {
	s.path, s.waiting, s.tries = s.path[:0], s.waiting[:0], triesPerPath
	for v := s.costlyNode(); s.nodes[v].machine >= 0; {
		s.path = append(s.path, v)
		n := &s.nodes[v]
		ready, by := s.ready(v)
		if s.nodes[n.prev].machine > 0 && s.end[n.prev]+n.setup+int64(s.rng.IntN(2)) > ready {
			s.waiting, by = append(s.waiting, v), n.prev
		}
		v = by
	}
}

// reach draws how many places a move spans: 1 half of the time, and rarely many.
func (s *Search) reach() int {
	places := 1
	for coins := s.rng.Uint64(); coins&1 == 1; coins >>= 1 {
		places += 1 + places/3
	}
	return places
}

// moveInBlock puts v ahead of some of the nodes that it waits for, or the first of those behind v.
func (s *Search) moveInBlock(v int32) bool {
	u := v
	for places := s.reach(); places > 0 && s.nodes[s.nodes[u].prev].machine > 0; places-- {
		u = s.nodes[u].prev
	}
	if u == v {
		return false
	}
	switch s.rng.IntN(5) {
	case 0, 1:
		return s.shift(v, s.nodes[v].mode, s.nodes[u].prev)
	case 2, 3:
		return s.shift(u, s.nodes[u].mode, v)
	}
	was := s.nodes[v].prev
	if !s.shift(v, s.nodes[v].mode, s.nodes[u].prev) {
		return false
	}
	s.shift(u, s.nodes[u].mode, was) // they trade places, if they can
	return true
}

// middle returns about when v is half done.
func (s *Search) middle(v int32) int64 { return s.end[v] - s.nodes[v].dur/2 }

// before returns the last node of a machine's queue that is half done at a time, or its sentinel.
// It searches from u, which is in that queue.
func (s *Search) before(u int32, at int64) int32 {
	for s.nodes[u].machine > 0 && s.middle(u) > at {
		u = s.nodes[u].prev
	}
	for w := s.nodes[u].next; s.nodes[w].machine > 0 && s.middle(w) <= at; w = s.nodes[w].next {
		u = w
	}
	return u
}

// moveJob pulls v earlier together with its job's earlier nodes, or pushes the node that v waits
// for later together with its job's later ones. One alone would be held back by the others.
func (s *Search) moveJob(v int32) bool {
	by, moved := (1+s.nodes[v].dur+s.nodes[s.anyNode()].dur)*int64(s.reach())/2, false
	if u := s.nodes[v].prev; s.nodes[u].machine > 0 && s.rng.IntN(2) == 0 {
		at, first := s.middle(v)+by*int64(s.rng.IntN(2)), u
		targets := s.targets[:0]
		for ; int(u) < len(s.nodes) && s.nodes[u].machine >= 0 && s.middle(u) < at; u++ {
			targets, at = append(targets, at), at+s.nodes[u].dur
		}
		s.targets = targets
		for i := len(targets) - 1; i >= 0; i-- {
			moved = s.moveTo(first+int32(i), targets[i]) || moved
		}
		return moved
	}
	at, targets := s.end[v]-s.nodes[v].dur-by, s.targets[:0]
	for ; s.nodes[v].machine >= 0 && s.middle(v) > at; v-- {
		targets, at = append(targets, at), at-s.nodes[v-1].dur
	}
	s.targets = targets
	for i := len(targets) - 1; i >= 0; i-- {
		moved = s.moveTo(v+int32(len(targets)-i), max(targets[i], s.end[v])) || moved
	}
	return moved
}

// moveTo puts v where its machine is at a time.
func (s *Search) moveTo(v int32, at int64) bool {
	return s.nodes[v].machine > 0 && s.shift(v, s.nodes[v].mode, s.before(v, at))
}

// changeMachine gives v another mode, at a time between when it is ready and when it ends now.
// Sometimes a node that it lands beside takes its old place.
func (s *Search) changeMachine(v int32) bool {
	n := s.nodes[v]
	first, count := s.shop.ModeAt[n.op], len(s.shop.ModesOf(n.op))
	if count == 1 {
		return s.moveInBlock(v)
	}
	other := func() int32 { return first + (n.mode-first+1+int32(s.rng.IntN(count-1)))%int32(count) }
	mode := other()
	if rival := other(); s.shop.Modes[rival].Duration < s.shop.Modes[mode].Duration {
		mode = rival
	}
	ready, _ := s.ready(v)
	u := s.before(1+s.shop.Modes[mode].Machine, ready+int64(s.rng.Float64()*float64(s.end[v]-ready)))
	if s.shop.Has.Setups && s.rng.IntN(2) == 0 {
		u = s.kin(u, n.family)
	}
	if !s.shift(v, mode, u) {
		return false
	}
	w := s.nodes[v].next
	if s.rng.IntN(2) == 0 {
		w = u
	}
	if n.machine > 0 && s.nodes[w].machine > 0 && s.rng.IntN(3) == 0 {
		if back := s.shop.ModeOn(s.nodes[w].op, int(n.machine-1)); back >= 0 {
			s.shift(w, back, n.prev)
		}
	}
	return true
}

// kin returns the place nearest to the one after u that is beside a node of the family, or u.
func (s *Search) kin(u, family int32) int32 {
	const farthest = 12
	back, forth := u, s.nodes[u].next
	for range farthest {
		if n := &s.nodes[back]; n.family == family {
			return back
		} else if n.machine > 0 {
			back = n.prev
		}
		if n := &s.nodes[forth]; n.machine > 0 && n.family == family {
			return n.prev
		} else if n.machine > 0 {
			forth = n.next
		}
	}
	return u
}

// joinFamily moves v, or its whole batch, to the previous or the next batch of its family.
func (s *Search) joinFamily(v int32) bool {
	nodes, family := s.nodes, s.nodes[v].family
	if nodes[v].machine == 0 {
		return false
	}
	earlier, whole := s.rng.IntN(2) == 0, s.rng.IntN(2) == 0
	step := func(u int32, back bool) int32 {
		if back {
			return nodes[u].prev
		}
		return nodes[u].next
	}
	inBatch := func(u int32) bool { return nodes[u].machine > 0 && nodes[u].family == family }
	for inBatch(step(v, earlier)) {
		v = step(v, earlier)
	}
	to := step(v, earlier)
	for nodes[to].machine > 0 && !inBatch(to) {
		to = step(to, earlier)
	}
	if !inBatch(to) {
		return s.moveInBlock(v)
	}
	moved := false
	for inBatch(v) && (whole || !moved) {
		following, after := step(v, !earlier), to
		if !earlier {
			after = nodes[to].prev
		}
		if !s.shift(v, nodes[v].mode, after) {
			break
		}
		moved, to, v = true, v, following
	}
	return moved
}

// moveAnywhere gives v any mode and any place, nearby ones more often.
func (s *Search) moveAnywhere(v int32) bool {
	op := s.nodes[v].op
	mode := s.shop.ModeAt[op] + int32(s.rng.IntN(len(s.shop.ModesOf(op))))
	u, back := s.before(1+s.shop.Modes[mode].Machine, s.middle(v)), s.rng.IntN(2) == 0
	for range s.reach() - s.rng.IntN(2) {
		if back {
			u = s.nodes[u].prev
		} else {
			u = s.nodes[u].next
		}
	}
	return s.shift(v, mode, u)
}
