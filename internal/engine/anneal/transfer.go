package anneal

// at returns the last node of a machine's queue that is half done at a time, or its head.
func (s *Search) at(machine int32, time int64) int32 {
	nodes, u := s.nodes, s.cursor[machine]
	if nodes[u].machine != machine || nodes[u].next == 0 {
		u = head(machine)
	}
	for s.isOperation(u) && nodes[u].end-nodes[u].dur/2 > time {
		u = nodes[u].prev
	}
	for w := nodes[u].next; s.isOperation(w) && nodes[w].end-nodes[w].dur/2 <= time; w = nodes[w].next {
		u = w
	}
	s.cursor[machine] = u
	return u
}

// otherMode returns one of v's other modes, more often a quick one; or its own if it has no other.
func (s *Search) otherMode(v int32) int32 {
	first := s.shop.ModeAt[s.op[v]]
	count := int(s.shop.ModeAt[s.op[v]+1] - first)
	if count == 1 {
		return first
	}
	other := func() int32 {
		mode := first + int32(s.rng.IntN(count-1))
		if mode >= s.mode[v] {
			mode++
		}
		return mode
	}
	mode := other()
	if count > 3 {
		if rival := other(); s.shop.Modes[rival].Duration < s.shop.Modes[mode].Duration {
			mode = rival
		}
	}
	return mode
}

// changeMachine takes v, or a short run from v on, to another machine, at about the same time or
// earlier. Often a run of that machine takes its place.
func (s *Search) changeMachine(v int32, d Draws) outcome {
	nodes, n, mode := s.nodes, &s.nodes[v], s.otherMode(v)
	to := s.shop.Modes[mode]
	if mode == s.mode[v] {
		return s.moveInQueue(v, d)
	}
	if to.Duration == 0 {
		return outcomeOf(s.shift(v, mode, 0))
	}
	time := n.start
	if d.Coin() {
		time -= int64(float64(min(n.start-n.ready, 8*int64(s.mean))) * float64(d.Take(4)) / 15)
	} else {
		time += int64(s.mean * float64(d.Take(4)-6) / 6)
	}
	u := s.at(to.Machine, s.convert(max(0, time), 0, n.clock, s.clockOf[to.Machine]))
	if s.shop.Has.Setups && d.Coin() {
		u = s.kin(u, n.family, d.Coin())
	}
	var going, coming run
	going.add(v, mode)
	next := going.extend(&s.graph, n.next, to.Machine, int(longer[d.Take(3)]))
	after := coming.extend(&s.graph, nodes[u].next, n.machine, int(traded[d.Take(3)]))
	ahead, e := n.prev, &s.splice
	e.from(u)
	going.estimate(e)
	e.until(after)
	e.from(ahead)
	coming.estimate(e)
	e.until(next)
	if !s.passes() {
		return dropped
	}
	going.lift(&s.trial)
	coming.lift(&s.trial)
	return outcomeOf(going.drop(&s.trial, u) && coming.drop(&s.trial, ahead))
}

// How many more nodes go with the first to another machine, and how many come back.
var (
	longer = [8]uint8{0, 0, 0, 0, 0, 1, 1, 2}
	traded = [8]uint8{0, 0, 0, 1, 1, 1, 2, 3}
)

// run is a few neighbours that go to another machine, with their modes there.
type run struct {
	count       int
	nodes, mode [4]int32
}

func (r *run) add(v, mode int32) { r.nodes[r.count], r.mode[r.count], r.count = v, mode, r.count+1 }

// extend adds up to so many nodes from v on, as long as the machine can take them, and returns the next.
func (r *run) extend(g *graph, v, machine int32, more int) int32 {
	for ; more > 0 && g.isOperation(v); more, v = more-1, g.nodes[v].next {
		mode := g.shop.ModeOn(g.op[v], int(machine))
		if mode < 0 || g.shop.Modes[mode].Duration == 0 {
			break
		}
		r.add(v, mode)
	}
	return v
}

func (r *run) estimate(e *splice) {
	for i, v := range r.nodes[:r.count] {
		e.bring(v, r.mode[i])
	}
}

func (r *run) lift(t *trial) {
	for _, v := range r.nodes[:r.count] {
		t.lift(v)
	}
}

func (r *run) drop(t *trial, after int32) bool {
	for i, v := range r.nodes[:r.count] {
		if !t.drop(v, r.mode[i], after) {
			return false
		}
		after = v
	}
	return true
}

// kin returns the place nearest to the one after u that is beside a node of the family, or u.
func (g *graph) kin(u, family int32, backFirst bool) int32 {
	const farthest = 4
	back, forth := u, g.nodes[u].next
	for range farthest {
		b, f := &g.nodes[back], &g.nodes[forth]
		if b.family == family && (backFirst || f.family != family) {
			return back
		}
		if f.family == family {
			return f.prev
		}
		if g.isOperation(back) {
			back = b.prev
		}
		if g.isOperation(forth) {
			forth = f.next
		}
	}
	return u
}
