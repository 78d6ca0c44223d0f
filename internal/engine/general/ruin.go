package general

import (
	"math"

	"github.com/jobshop/jobshop/internal/engine/network"
)

// ruin takes operations out around one: a part of its critical path, a slice of time, or stretches of a few jobs.
// It focuses the network on them.
func (s *Search) ruin(centre int32) {
	s.open, s.bar = s.open[:0], bar{}
	if s.Shop.Has.Absences() && s.rng.IntN(4) == 0 && s.reroute(centre) {
		s.focus()
		return
	}
	if s.rng.Float64() < evicting*math.Sqrt(s.boldness()) {
		s.evict(centre)
	}
	s.surround(centre)
	s.focus()
	s.liftChosen()
}

// surround chooses nodes around one.
func (s *Search) surround(centre int32) {
	switch draw := s.rng.Float64(); {
	case s.Bounded && draw < tracing:
		s.ruinPath(centre)
	case s.Bounded && draw < tracing+slicing, !s.Bounded && draw < pricedSlicing:
		s.ruinSlice(centre)
	default:
		s.ruinJobs(centre)
	}
}

func (s *Search) liftChosen() {
	for _, v := range s.open {
		s.lift(v)
	}
	s.reopenRivals()
}

// upTo draws a size, most often a small one.
func (s *Search) upTo(most float64) int {
	if !s.Bounded {
		most = math.Sqrt(most)*pricedRuin + 1
	}
	return int(math.Pow(most, math.Sqrt(s.rng.Float64())))
}

// choose adds a node to those that are to be taken out.
func (s *Search) choose(v int32) {
	x := &s.Nodes[v]
	if !x.Placed() || s.chosen[v] || v == s.bar.stays {
		return
	}
	s.chosen[v] = true
	s.open = append(s.open, v)
}

// lift takes a chosen node out, and notes what guides its return.
func (s *Search) lift(v int32) {
	s.chosen[v] = false
	s.note(v)
	s.Lift(v)
}

// note remembers a node's mode, and the price of its own delay.
func (s *Search) note(v int32) {
	x := &s.Nodes[v]
	s.lastMode[v] = x.Mode
	if s.Bounded {
		return
	}
	s.urgency[v] = s.JobFlow(v) + s.Idle
	if x.Term != 0 {
		s.urgency[v] += s.terms[x.Term].slope
	}
}

// evict chooses a node, and bars it from the place beside one of its two neighbours. That one stays.
func (s *Search) evict(v int32) {
	x := &s.Nodes[v]
	if !x.Placed() {
		return
	}
	own := &s.Uses[x.Use]
	b := bar{use: x.Use, beside: own.Prev, after: true}
	if s.rng.IntN(2) == 0 {
		b.beside, b.after = own.Next, false
	}
	if b.beside != 0 && s.Uses[b.beside].Purpose != network.Door {
		b.stays = s.Uses[b.beside].Node
		s.bar = b
	}
	s.choose(v)
}

func (s *Search) ruinSlice(centre int32) {
	count := min(len(s.Order)-1, 1+s.upTo(mostInSlice))
	from := max(1, min(int(s.Nodes[centre].Rank)-count/2, len(s.Order)-count))
	for _, v := range s.Order[from : from+count] {
		s.choose(v)
	}
}

func (s *Search) ruinJobs(centre int32) {
	length := s.upTo(mostInStretch)
	v := centre
	for range s.upTo(mostStretches) {
		for range s.rng.IntN(length) {
			if before := s.Before(v); before != 0 {
				v = before
			}
		}
		for i := 0; i < length && v != 0; i++ {
			s.choose(v)
			v = s.After(v)
		}
		v = s.drawNear(centre)
	}
}

// drawNear returns a node that runs at about the same time as one or, under latest starts, often a neighbour in its
// queue of one that is chosen.
func (s *Search) drawNear(centre int32) int32 {
	if s.Bounded && len(s.open) > 0 && s.rng.Float64() < neighbouring {
		own := &s.Uses[s.Nodes[s.open[s.rng.IntN(len(s.open))]].Use]
		if beside := [2]int32{own.Prev, own.Next}[s.rng.IntN(2)]; beside != 0 && s.movable(beside) {
			return s.Uses[beside].Node
		}
	}
	rank := int(s.Nodes[centre].Rank) + s.rng.IntN(2*s.width+1) - s.width
	return s.Order[max(1, min(rank, len(s.Order)-1))]
}

// ruinPath chooses a node and those that hold it up, one behind the other.
func (s *Search) ruinPath(v int32) {
	for left := 1 + s.upTo(mostOnPath); v != 0 && left > 0; left-- {
		s.choose(v)
		v = s.Holder(v)
	}
}

// focus confines the spread of changes to the ranks near the chosen nodes.
func (s *Search) focus() {
	lo, hi := int32(math.MaxInt32), int32(0)
	for _, v := range s.open {
		lo, hi = min(lo, s.Nodes[v].Rank), max(hi, s.Nodes[v].Rank)
	}
	reach := int32(margin * float64(s.width))
	s.Focus(min(lo, hi)-reach, hi+reach)
}

// reopenRivals takes their materials from a few nodes that want the same as those that are out.
func (s *Search) reopenRivals() {
	const most = 3
	if !s.Shop.Has.Materials {
		return
	}
	s.scratch = s.scratch[:0]
	for _, v := range s.open {
		s.scratch = s.Rivals(v, s.scratch)
	}
	for i := s.rng.IntN(most + 1); i > 0 && len(s.scratch) > 0; i-- {
		s.Reopen(s.scratch[s.rng.IntN(len(s.scratch))])
	}
}
