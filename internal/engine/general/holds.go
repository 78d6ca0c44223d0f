package general

import (
	"github.com/jobshop/jobshop/internal/engine/network"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// holds reports whether it can pay to hold a node back: at a job's end under earliness, and anywhere under
// the caller's own cost or rules.
func (s *Search) holds(x *network.Node) bool {
	return s.weights.Opaque() || s.weights.Earliness != 0 && x.Final && s.Shop.Due[s.Shop.Job[x.Op]] != flat.NoDue
}

// punctual returns the last start at which a node ends by its job's due date.
func (s *Search) punctual(x *network.Node) int64 {
	return s.Opens(x.Clock, s.Worked(x.Clock, s.Shop.Due[s.Shop.Job[x.Op]])-x.Duration)
}

// restoreHolds holds nodes back to their starts in a schedule. One that is late there is held so that it
// will not come early.
func (s *Search) restoreHolds(t *flat.Times) {
	if !s.weights.Opaque() && s.weights.Earliness == 0 {
		return
	}
	if s.latestHold == 0 {
		s.latestHold = s.weights.LatestHold(s.Shop)
	}
	for v := int32(1); int(v) < len(s.Nodes); v++ {
		x := &s.Nodes[v]
		if !x.Placed() || !s.holds(x) {
			continue
		}
		until := t.Start[x.Op]
		if !s.weights.Opaque() {
			until = min(until, s.punctual(x))
		} else if until <= s.Start(v) {
			continue
		}
		mark := s.Mark()
		s.HoldBack(v, until)
		if !s.Tighten(mark, v) {
			s.Undo(mark)
		}
		s.Commit()
	}
}

// dropHolds lets go of the nodes that wait although neither the caller's rules nor the cost gain by it, and
// reports whether there were any.
func (s *Search) dropHolds() (some bool) {
	for v := int32(1); int(v) < len(s.Nodes); v++ {
		if x := &s.Nodes[v]; !x.Placed() || x.Hold < s.Start(v) || x.Hold == 0 {
			continue
		}
		mark := s.Mark()
		s.HoldBack(v, 0)
		if s.Retime(mark, network.Unlimited) && s.rise(s.Changed(), mark.Tally) <= 0 {
			if own := s.ask(); own.excess == 0 && own.cost <= s.own.cost {
				s.adopt(s.Changed(), own)
				some = true
				continue
			}
		}
		s.Undo(mark)
	}
	return some
}

// moveHold lets a node go, or holds it back: to its due date, until the next in its queue, to a moment at
// which other work starts or ends, or by some time at random.
func (s *Search) moveHold(v int32, d draws) outcome {
	s.draws++
	x := &s.Nodes[v]
	if s.weights.Faults != nil {
		switch kind := d.take(3); {
		case kind > 0 && len(s.own.faults) > 0:
			return s.mend(d)
		case kind > 3 && x.Hold > 0:
			return s.replaceJob(v, 0)
		case kind > 0 && x.Hold == 0 && s.weights.Custom == nil && s.weights.Earliness == 0:
			return dropped
		}
	}
	start := s.Start(v)
	var until int64
	switch kind := d.take(3); {
	case kind == 0:
	case kind < 4 && s.weights.Earliness != 0 && s.Shop.Due[s.Shop.Job[x.Op]] != flat.NoDue:
		until = s.punctual(x)
		if d.take(2) == 0 && x.Clock != network.RealTime { // just after a break may be nearer than just before it
			until = s.Opens(x.Clock, s.Worked(x.Clock, until)+1)
		}
	case kind < 6:
		other := s.Uses[s.Uses[x.Use].Next].Node
		if other == 0 || s.weights.Opaque() && d.coin() {
			other = s.Order[1+s.rng.IntN(len(s.Order)-1)]
		}
		until = s.Start(other) - (s.End(v) - start)
		if s.weights.Opaque() && d.coin() {
			until = s.End(other)
		}
	default:
		scale := s.Mean * float64(int64(1)<<d.take(3)) / 8
		if s.weights.Opaque() && d.coin() {
			scale = float64(scale * float64(int64(1)<<d.take(3)))
		}
		until = start + int64(float64(scale*(s.rng.Exponential()-s.rng.Exponential()))+float64(d.take(1)*2-1))
	}
	until = max(0, min(until, s.latestHold))
	if until == x.Hold || until <= start && x.Hold < start && s.weights.Custom != nil {
		return dropped
	}
	s.HoldBack(v, until)
	return rebuilt
}
