package general

import "github.com/jobshop/jobshop/internal/engine/network"

// shifts is the state of the quick moves by prices.
type shifts struct {
	splice splice
	limit  float64 // the move under way is accepted if the energy rises by no more
	turn   int     // the rank of the node whose turn it is
	// anywhere is how many of 64 draws of an unscreened move are made.
	anywhere int
	simple   []bool // by machine
	moving   []transfer

	ruinShare, ruinCredit float64
}

// transfer is a node that goes to a queue in a mode, after a use, or if that is 0 after the transfer before it.
type transfer struct{ node, mode, after int32 }

func (s *Search) loadShifts() {
	const tiny = 60 // nodes, below which ruins are cheap
	s.turn, s.ruinCredit = 0, 0
	s.anywhere = min(64, 1+1000/len(s.Order))
	for m := len(s.simple); m < s.Shop.Machines; m++ {
		s.simple = append(s.simple, s.Simple(int32(m)))
	}
	if s.Shop.Ops < tiny {
		s.ruinShare = max(s.ruinShare, hardRuins)
	}
}

// outcome is what became of a proposed move.
type outcome uint8

const (
	dropped outcome = iota // before it changed anything
	failed                 // it must be undone
	made                   // it is ready to be timed, and given up once its cost is bound to pass the limit
	rebuilt                // it is ready to be timed in full
)

// draws hands out small random numbers from one word.
type draws uint64

// take returns a number below 1<<bits.
func (d *draws) take(bits uint) int {
	x := *d & (1<<bits - 1)
	*d >>= bits
	return int(x)
}

func (d *draws) coin() bool { return d.take(1) == 1 }

// reach draws how many places a move spans: 1 half of the time, and rarely many.
func (d *draws) reach() int {
	const reaches = "\x01\x01\x01\x01\x01\x01\x01\x01\x01\x01\x01\x01\x01\x01\x02\x02\x02\x02\x02\x02\x02\x03\x03\x03\x03\x04\x04\x05\x06\x08\x0b\x10"
	return int(reaches[d.take(5)])
}

// propose draws a move, and makes it unless the screen shows that it must raise the energy by more than
// the limit. The nodes take turns by rank, which keeps the work in the cache.
func (s *Search) propose() outcome {
	s.turn++
	if s.turn >= len(s.Order) {
		s.turn = 1
	}
	v, d := s.Order[s.turn], draws(s.rng.Uint64())
	x := &s.Nodes[v]
	if !x.Placed() {
		return dropped
	}
	kind := d.take(6)
	if kind < holdDraws && s.holds(x) {
		return s.moveHold(v, d)
	}
	if x.Flow == 0 && s.weights.Price == 0 && s.weights.Custom == nil && d.take(6) >= slackDraws {
		return dropped
	}
	s.draws++
	s.splice.rise, s.splice.delays = 0, s.splice.delays[:0]
	switch queued := s.Uses[x.Use].Prev != 0 && s.simple[x.Machine]; {
	case kind == 0:
		return s.moveAnywhere(v, d)
	case !queued || x.Uses > x.Use+1 && !s.Follows(x.Use) && (s.Queued(v) || x.Clock != s.ClockOf(x.Machine)) && kind%2 == 0:
		if d.take(6) >= restaffDraws {
			return dropped
		}
		return s.reinsert(v)
	case kind < 1+jobDraws:
		return s.moveJob(v, d)
	case kind < 1+jobDraws+machineDraws && s.Shop.Has.Flexible:
		return s.changeMachine(v, d)
	case kind >= 64-familyDraws && s.Shop.Has.Setups:
		return s.joinFamily(x.Use, d)
	case !s.Follows(x.Use) && d.take(6) >= freeDraws:
		return dropped
	}
	return s.moveInQueue(x.Use, d)
}

// passes reports whether the move that the splice has estimated is worth making.
func (s *Search) passes() bool {
	if s.weights.Custom != nil || s.splice.rise <= s.limit && !s.splice.spills(s.limit) {
		return true
	}
	s.refusals++
	return false
}

// movable reports whether a use of a queue is that of a node's own machine.
func (s *Search) movable(u int32) bool { return s.Uses[u].Purpose == network.Works }

// back returns the use so many places before one, or as far as there are movable ones.
func (s *Search) back(u int32, places int) int32 {
	for ; places > 0 && s.movable(s.Uses[u].Prev); places-- {
		u = s.Uses[u].Prev
	}
	return u
}

// forth is back in the other direction.
func (s *Search) forth(u int32, places int) int32 {
	for ; places > 0 && s.movable(s.Uses[u].Next); places-- {
		u = s.Uses[u].Next
	}
	return u
}

// moveInQueue puts a use ahead of some of those before it, or the first of those behind it, or both.
func (s *Search) moveInQueue(last int32, d draws) outcome {
	first, before := s.back(last, d.reach()), s.Uses[last].Prev
	if first == last {
		return dropped
	}
	switch k := d.take(4); {
	case first == before || k < 6:
		return s.exchange(first, before, last)
	case k < 12:
		return s.exchange(first, first, last)
	case k < 13:
		return s.exchange(first, before, s.forth(last, 1+d.take(1)))
	}
	return s.swap(first, last)
}

// exchange lets the run of a queue from first to middle trade places with the run that follows it up to last.
func (s *Search) exchange(first, middle, last int32) outcome {
	e := &s.splice
	second, ahead, after := s.Uses[middle].Next, s.Uses[first].Prev, s.Uses[last].Next
	e.from(ahead)
	e.pass(second, last)
	e.pass(first, middle)
	e.until(after)
	if !s.passes() {
		return dropped
	}
	s.Exchange(first, middle, last)
	return s.restaff(ahead, after)
}

// swap lets two uses of a queue, which are not neighbours, trade places.
func (s *Search) swap(first, last int32) outcome {
	e := &s.splice
	ahead, before, after := s.Uses[first].Prev, s.Uses[last].Prev, s.Uses[last].Next
	e.from(ahead)
	e.put(last)
	e.pass(s.Uses[first].Next, before)
	e.put(first)
	e.until(after)
	if !s.passes() {
		return dropped
	}
	s.Exchange(first, before, last)
	s.Exchange(first, first, before)
	return s.restaff(ahead, after)
}

// joinFamily moves a use with the rest of its batch, in one direction, to the next batch of its family
// or past the batch beside it.
func (s *Search) joinFamily(own int32, d draws) outcome {
	const farthest = 16
	uses, family, earlier, join := s.Uses, s.Uses[own].Family, d.coin(), d.take(2) > 0
	step := func(u int32) int32 {
		if earlier {
			return uses[u].Prev
		}
		return uses[u].Next
	}
	edge, steps := own, 0
	for ; s.movable(step(edge)) && uses[step(edge)].Family == family && steps < farthest; steps++ {
		edge = step(edge)
	}
	beside := step(edge)
	if !s.movable(beside) {
		return dropped
	}
	far := beside
	for u := step(far); s.movable(u) && uses[u].Family != family && (join || uses[u].Family == uses[beside].Family); u = step(u) {
		far = u
		steps++
		if steps > farthest {
			return dropped
		}
	}
	if earlier {
		return s.exchange(far, beside, own)
	}
	return s.exchange(own, edge, far)
}

// restaff gives the nodes between two uses of a queue their new starts, and helpers who suit those.
func (s *Search) restaff(ahead, after int32) outcome {
	s.moving = s.moving[:0]
	staffed := false
	for u := s.Uses[ahead].Next; u != after; u = s.Uses[u].Next {
		v := s.Uses[u].Node
		x := &s.Nodes[v]
		staffed = staffed || len(s.Shop.NeedsOf(x.Mode)) > 0
		s.moving = append(s.moving, transfer{node: v, mode: x.Mode})
	}
	if staffed {
		s.moving[0].after = ahead
		return s.transferAll()
	}
	for _, t := range s.moving {
		s.Guess(t.node)
	}
	return s.staff(0, made)
}

// transferAll lifts the moving nodes, and puts each in its place with the helpers who cost least.
func (s *Search) transferAll() outcome {
	s.open = s.open[:0]
	for _, t := range s.moving {
		s.open = append(s.open, t.node)
	}
	s.focus()
	for _, t := range s.moving {
		s.note(t.node)
		s.Lift(t.node)
	}
	var after int32
	for _, t := range s.moving {
		if t.after != 0 {
			after = t.after
		}
		place, since := s.PlaceAfter(t.mode, after), s.Opened()
		after = s.Nodes[t.node].Use
		s.Take(after, &place)
		s.Guess(t.node)
		if s.staff(since, made) == failed {
			return failed
		}
	}
	return s.staff(0, made)
}

// staff gives each use that was opened since a mark the place that costs least.
func (s *Search) staff(since int, success outcome) outcome {
	s.reach, s.bar = staffReach, bar{}
	for u := s.NextOpen(since); u != 0; u = s.NextOpen(since) {
		s.places = s.places[:0]
		s.listFor(u)
		if !s.takeCheapest(u) {
			return failed
		}
	}
	return success
}

// takeCheapest gives a use the best of the listed places, and reports false if there are none.
func (s *Search) takeCheapest(u int32) bool {
	if len(s.places) == 0 {
		return false
	}
	for i := range s.places {
		s.places[i].Score += float64(s.temperature * s.rng.Float64())
	}
	place := s.takeBest(0, len(s.places))
	s.places = s.places[:0]
	s.Take(u, &place)
	s.Guess(s.Uses[u].Node)
	return true
}

// reinsert takes a node out, and gives it the place and the helpers that cost least.
func (s *Search) reinsert(v int32) outcome {
	s.open, s.bar = s.open[:0], bar{}
	if s.rng.IntN(2) == 0 {
		s.evict(v)
	}
	s.choose(v)
	s.focus()
	s.lift(v)
	s.Guess(v)
	s.places, s.reach = s.places[:0], placesOffered/2
	s.listModes(v)
	if !s.takeCheapest(s.Nodes[v].Use) {
		return failed
	}
	return s.staff(0, made)
}

// moveAnywhere gives a node any mode, any place nearby and any helpers. No screen stops it, so that every
// schedule can be reached.
func (s *Search) moveAnywhere(v int32, d draws) outcome {
	if d.take(6) >= s.anywhere {
		return dropped
	}
	s.open, s.bar = s.open[:0], bar{}
	s.choose(v)
	s.focus()
	s.lift(v)
	s.Guess(v)
	op := s.Nodes[v].Op
	mode := s.Shop.ModeAt[op] + int32(s.rng.IntN(len(s.Shop.ModesOf(op))))
	s.places = s.PlacesIn(v, mode, placesOffered, s.places[:0])
	for u := s.Nodes[v].Use; u != 0; {
		if len(s.places) == 0 {
			return failed
		}
		s.Take(u, &s.places[min(s.rng.IntN(len(s.places)), s.rng.IntN(2*len(s.places)))])
		s.Guess(s.Uses[u].Node)
		s.places = s.places[:0]
		u = s.NextOpen(0)
		if u != 0 {
			s.places = s.PlacesFor(u, s.rng.IntN(s.Choices(u)), placesOffered/2, s.places)
		}
	}
	return rebuilt
}
