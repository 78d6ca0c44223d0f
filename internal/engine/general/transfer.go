package general

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/network"
)

// otherMode returns one of a node's other modes, more often a quick one; or its own if it has no other.
func (s *Search) otherMode(x *network.Node) int32 {
	first := s.Shop.ModeAt[x.Op]
	count := int(s.Shop.ModeAt[x.Op+1] - first)
	if count == 1 {
		return first
	}
	other := func() int32 {
		mode := first + int32(s.rng.IntN(count-1))
		if mode >= x.Mode {
			mode++
		}
		return mode
	}
	mode := other()
	if count > 3 {
		if rival := other(); s.Shop.Modes[rival].Duration < s.Shop.Modes[mode].Duration {
			mode = rival
		}
	}
	return mode
}

// changeMachine takes a node, or a short run from it on, to another machine, at about the same time or
// earlier. Often a run of that machine takes its place.
func (s *Search) changeMachine(v int32, d draws) outcome {
	// How many more nodes go with the first, and how many come back.
	const longer, traded = "\x00\x00\x00\x00\x00\x01\x01\x02", "\x00\x00\x00\x01\x01\x01\x02\x03"
	x := &s.Nodes[v]
	own, mode := &s.Uses[x.Use], s.otherMode(x)
	to := s.Shop.Modes[mode]
	switch {
	case mode == x.Mode:
		return s.moveInQueue(x.Use, d)
	case to.Duration == 0 || to.Machine == x.Machine || !s.simple[to.Machine]:
		if d.take(6) >= restaffDraws {
			return dropped
		}
		return s.reinsert(v)
	}
	time := x.Early + int64(s.Mean/2)
	if d.coin() {
		time -= int64(float64(min(x.Early-s.Ready(v, x.Clock), 8*int64(s.Mean))) * float64(d.take(4)) / 15)
	} else {
		time += int64(s.Mean * float64(d.take(4)-6) / 6)
	}
	clock := s.ClockOf(to.Machine)
	after := s.At(to.Machine, s.Convert(max(0, time), x.Clock, clock), clock)
	if s.Shop.Has.Setups && d.coin() {
		after = s.kin(after, own.Family, d.coin())
	}
	s.moving = append(s.moving[:0], transfer{v, mode, after})
	next := s.extend(own.Next, to.Machine, int(longer[d.take(3)]))
	going := len(s.moving)
	beyond := s.extend(s.Uses[after].Next, x.Machine, int(traded[d.take(3)]))
	e := &s.splice
	e.from(after)
	s.estimate(s.moving[:going])
	e.until(beyond)
	e.from(own.Prev)
	s.estimate(s.moving[going:])
	e.until(next)
	if !s.passes() {
		return dropped
	}
	if going < len(s.moving) {
		s.moving[going].after = own.Prev
	}
	if x.Uses > x.Use+1 && s.displaced() {
		return dropped
	}
	return s.transferAll()
}

// displaced reports whether a moving node is to go after a use of one that moves too, as its helper.
func (s *Search) displaced() bool {
	return slices.ContainsFunc(s.moving, func(t transfer) bool {
		return t.after != 0 && s.Uses[t.after].Purpose != network.Door && !s.movable(t.after)
	})
}

// extend lets up to so many uses from one on move to a machine, as long as it can take them, and returns the next.
func (s *Search) extend(u, machine int32, more int) int32 {
	for ; more > 0 && s.movable(u); more-- {
		v := s.Uses[u].Node
		mode := s.Shop.ModeOn(s.Nodes[v].Op, int(machine))
		if mode < 0 || s.Shop.Modes[mode].Duration == 0 {
			break
		}
		s.moving = append(s.moving, transfer{node: v, mode: mode})
		u = s.Uses[u].Next
	}
	return u
}

func (s *Search) estimate(run []transfer) {
	for _, t := range run {
		s.splice.bring(s.Nodes[t.node].Use, t.mode)
	}
}

// kin returns the place nearest to the one after a use that is beside a use of the family, or that use.
func (s *Search) kin(u, family int32, backFirst bool) int32 {
	const farthest = 4
	back, forth := u, s.Uses[u].Next
	for range farthest {
		b, f := &s.Uses[back], &s.Uses[forth]
		if b.Family == family && (backFirst || f.Family != family) {
			return back
		}
		if f.Family == family {
			return f.Prev
		}
		if b.Purpose != network.Door {
			back = b.Prev
		}
		if f.Purpose != network.Door {
			forth = f.Next
		}
	}
	return u
}

// moveJob pulls a node earlier together with its job's earlier ones, or pushes it later together with
// its job's later ones. One alone would be held back by the others, or hold up their machines.
func (s *Search) moveJob(v int32, d draws) outcome {
	s.moving = s.moving[:0]
	own := s.Nodes[v].Use
	if d.coin() {
		s.pull(v, s.back(own, d.reach()))
		slices.Reverse(s.moving)
	} else {
		s.push(v, s.forth(own, d.reach()))
	}
	if len(s.moving) < 2 {
		return dropped
	}
	for _, t := range s.moving {
		if s.Shop.Job[s.Nodes[s.Uses[t.after].Node].Op] == s.Shop.Job[s.Nodes[v].Op] && s.Uses[t.after].Purpose != network.Door {
			return dropped
		}
	}
	return s.transferAll()
}

// queued reports whether a node is in the queue of a machine that serves one at a time.
func (s *Search) queued(v int32) bool {
	x := &s.Nodes[v]
	return v != 0 && s.Uses[x.Use].Prev != 0 && s.simple[x.Machine]
}

// pull lists the transfers that let a node start in the place of an earlier use.
func (s *Search) pull(v, u int32) {
	time := int64(network.Never)
	for x := &s.Nodes[v]; u != x.Use; {
		after := s.Uses[u].Prev
		s.moving = append(s.moving, transfer{v, x.Mode, after})
		time = max(0, min(time, s.Free(after, x.Clock)))
		clock := x.Clock
		if s.Ready(v, clock) <= time {
			return
		}
		v = s.Before(v)
		if !s.queued(v) {
			return
		}
		x = &s.Nodes[v]
		time = s.ConvertEnd(time, clock, x.Clock) - x.Duration
		for u = x.Use; s.movable(s.Uses[u].Prev) && s.Free(s.Uses[u].Prev, x.Clock)-int64(s.Mean/2) > time; {
			u = s.Uses[u].Prev
		}
	}
}

// push lists the transfers that let a node go behind a later use.
func (s *Search) push(v, u int32) {
	var time int64
	for x := &s.Nodes[v]; u != x.Use; {
		s.moving = append(s.moving, transfer{v, x.Mode, u})
		time = max(time+x.Duration, s.Free(u, x.Clock))
		clock := x.Clock
		v = s.After(v)
		if !s.queued(v) {
			return
		}
		x = &s.Nodes[v]
		time = s.ConvertEnd(time, clock, x.Clock)
		for u = x.Use; s.movable(s.Uses[u].Next) && s.Free(u, x.Clock)-x.Duration < time; {
			u = s.Uses[u].Next
		}
	}
}
