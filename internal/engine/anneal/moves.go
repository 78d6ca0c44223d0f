package anneal

// outcome is what became of a proposed move.
type outcome uint8

const (
	dropped outcome = iota // before it changed anything
	cyclic                 // the trial must be reverted
	made                   // the trial is ready to be retimed
)

func outcomeOf(acyclic bool) outcome {
	if acyclic {
		return made
	}
	return cyclic
}

// Draws hands out small random numbers from one word.
type Draws uint64

// Take returns a number below 1<<bits.
func (d *Draws) Take(bits uint) int {
	x := *d & (1<<bits - 1)
	*d >>= bits
	return int(x)
}

func (d *Draws) Coin() bool { return d.Take(1) == 1 }

// Reach draws how many places a move spans: 1 half of the time, and rarely many.
func (d *Draws) Reach() int { return int(reaches[d.Take(5)]) }

var reaches = [32]uint8{1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 5, 6, 8, 11, 16}

// Of 64 draws, how many go to each kind of move. The rest stay in their queue.
const jobDraws, machineDraws, familyDraws = 1, 32, 10

// Of 64 draws, how many go on although nothing waits for the node, or it does not wait for its machine.
const slackDraws, freeDraws = 2, 4

// propose draws a move, and makes it on trial unless the screen shows that it must raise the energy
// by more than the limit. The nodes take turns in the order, which keeps the work in the cache.
func (s *Search) propose() outcome {
	if s.focus++; int(s.focus) >= len(s.order) {
		s.focus = 1
	}
	v, d := s.order[s.focus], Draws(s.rng.Uint64())
	n := &s.nodes[v]
	if !s.isOperation(v) {
		return dropped
	}
	if n.byJob+n.byMachine == 0 && s.weights.Price == 0 && d.Take(6) >= slackDraws {
		return dropped
	}
	s.splice.rise = 0
	kind := d.Take(6)
	switch {
	case kind == 0 || n.machine < 0:
		return s.moveAnywhere(v, d)
	case kind < 1+jobDraws:
		return s.moveJob(v, d)
	case kind < 1+jobDraws+machineDraws && s.shop.Has.Flexible:
		return s.changeMachine(v, d)
	case kind >= 64-familyDraws && s.shop.Has.Setups:
		return s.joinFamily(v, d)
	case n.byMachine == 0 && d.Take(6) >= freeDraws:
		return dropped
	}
	return s.moveInQueue(v, d)
}

// passes reports whether the move that the splice has estimated is worth making.
func (s *Search) passes() bool {
	if s.splice.rise <= s.screen {
		return true
	}
	s.Refusals++
	return false
}

// back returns the node so many places before v, or the first of its queue.
func (g *graph) back(v int32, places int) int32 {
	for ; places > 0 && g.isOperation(g.nodes[v].prev); places-- {
		v = g.nodes[v].prev
	}
	return v
}

// forth returns the node so many places after v, or the last of its queue.
func (g *graph) forth(v int32, places int) int32 {
	for ; places > 0 && g.isOperation(g.nodes[v].next); places-- {
		v = g.nodes[v].next
	}
	return v
}

// moveInQueue puts v ahead of some of the nodes before it, or the first of those behind v, or both.
func (s *Search) moveInQueue(v int32, d Draws) outcome {
	u, before := s.back(v, d.Reach()), s.nodes[v].prev
	if u == v {
		return dropped
	}
	switch k := d.Take(4); {
	case u == before || k < 6:
		return s.exchange(u, before, v)
	case k < 12:
		return s.exchange(u, u, v)
	case k < 13:
		return s.exchange(u, before, s.forth(v, 1+d.Take(1)))
	}
	return s.swap(u, v)
}

// exchange lets the run of a queue from first to middle trade places with the run that follows it
// up to last.
func (s *Search) exchange(first, middle, last int32) outcome {
	nodes, e := s.nodes, &s.splice
	second, ahead := nodes[middle].next, nodes[first].prev
	e.from(ahead)
	e.pass(second, last)
	e.pass(first, middle)
	e.until(nodes[last].next)
	if !s.passes() {
		return dropped
	}
	if first == middle {
		return outcomeOf(s.shift(first, s.mode[first], last))
	}
	for v := second; ; {
		next := nodes[v].next
		if !s.shift(v, s.mode[v], ahead) {
			return cyclic
		}
		if v == last {
			return made
		}
		ahead, v = v, next
	}
}

// swap lets u and a later v of its queue, which are not neighbours, trade places.
func (s *Search) swap(u, v int32) outcome {
	nodes, e := s.nodes, &s.splice
	before := nodes[v].prev
	e.from(nodes[u].prev)
	e.put(v)
	e.pass(nodes[u].next, before)
	e.put(u)
	e.until(nodes[v].next)
	if !s.passes() {
		return dropped
	}
	return outcomeOf(s.shift(v, s.mode[v], nodes[u].prev) && s.shift(u, s.mode[u], before))
}

// joinFamily moves v with the rest of its batch, in one direction, to the next batch of its family
// or past the batch beside it.
func (s *Search) joinFamily(v int32, d Draws) outcome {
	const farthest = 16
	nodes, family, earlier, join := s.nodes, s.nodes[v].family, d.Coin(), d.Take(2) > 0
	step := func(u int32) int32 {
		if earlier {
			return nodes[u].prev
		}
		return nodes[u].next
	}
	edge, steps := v, 0
	for ; s.isOperation(step(edge)) && nodes[step(edge)].family == family && steps < farthest; steps++ {
		edge = step(edge)
	}
	beside := step(edge)
	if !s.isOperation(beside) {
		return dropped
	}
	far := beside
	for u := step(far); s.isOperation(u) && nodes[u].family != family && (join || nodes[u].family == nodes[beside].family); u = step(u) {
		if far, steps = u, steps+1; steps > farthest {
			return dropped
		}
	}
	if earlier {
		return s.exchange(far, beside, v)
	}
	return s.exchange(v, edge, far)
}

// moveAnywhere gives v any mode and any place, nearby ones more often. No screen stops it, so that
// every schedule can be reached.
func (s *Search) moveAnywhere(v int32, d Draws) outcome {
	if d.Take(6) >= s.anywhere {
		return dropped
	}
	op, n := s.op[v], &s.nodes[v]
	mode := s.shop.ModeAt[op] + int32(s.rng.IntN(len(s.shop.ModesOf(op))))
	m := s.shop.Modes[mode].Machine
	time := s.convert(n.end-n.dur/2, 0, n.clock, s.clockOf[m])
	s.lift(v)
	u := s.at(m, time)
	if places := d.Reach() - d.Take(1); d.Coin() {
		u = s.forth(u, places)
	} else if s.isOperation(u) {
		u = s.nodes[s.back(u, places-1)].prev
	}
	s.screen = inf
	return outcomeOf(s.drop(v, mode, u))
}
