package general

import (
	"github.com/jobshop/jobshop/internal/engine/network"
)

// stepPriced draws moves until one passes the screen, and tries that.
func (s *Search) stepPriced() {
	const mostDraws = 64
	if s.Effort() >= s.stale {
		s.steer()
	}
	// A moved operation has one old place and many others, so at its plain weight a warm search would
	// forget the old schedule, and never find it again.
	s.perMoved = float64(s.weights.Moved) + float64(2*min(s.temperature, float64(s.weights.Moved)))
	// Heat makes jobs late, and one that is declined for that seldom finds a place again.
	s.perPenalty = float64(s.weights.Declined) * (1 + float64(s.reluctance*s.heat))
	mark, began := s.Mark(), s.Effort()
	ruins := s.ruinCredit > 0
	result := dropped
	if ruins {
		s.limit = s.threshold(&s.rng)
		result = s.rebuild(mark)
	}
	for count := 0; !ruins && result == dropped && count < mostDraws; count++ {
		s.limit = s.threshold(&s.rng)
		result = s.propose()
	}
	s.Widen()
	accepted := result >= made && s.accept(mark, result == made)
	if !accepted {
		s.Undo(mark)
	}
	if result >= made && !accepted {
		s.refusals++
	}
	s.warm()
	spent := float64(s.Effort() - began)
	s.ruinCredit += float64(s.ruinShare * spent)
	if ruins {
		s.ruinCredit -= spent
	}
}

// rebuild ruins and recreates.
func (s *Search) rebuild(mark network.Mark) outcome {
	centre := s.Order[1+s.rng.IntN(len(s.Order)-1)]
	if other := s.Order[1+s.rng.IntN(len(s.Order)-1)]; s.Nodes[other].Flow > s.Nodes[centre].Flow && s.rng.IntN(2) == 0 {
		centre = other
	}
	s.ruin(centre)
	if s.rerouted {
		s.Widen()
	}
	if !s.Retime(mark, network.Unlimited) || !s.recreate() {
		return failed
	}
	return rebuilt
}

// accept times a move, and commits it if the energy has risen by no more than the limit.
func (s *Search) accept(mark network.Mark, screened bool) bool {
	limit := float64(network.Unlimited)
	if screened && s.weights.Custom == nil {
		limit = s.limit + s.fined(s.own) - (s.tallied(s.Tally) - s.tallied(mark.Tally))
	}
	if !s.Retime(mark, limit) {
		return false
	}
	changed := s.Changed()
	rise, own := s.rise(changed, mark.Tally), s.own
	if s.weights.Opaque() {
		rise, own = s.consult(mark, rise)
		changed = s.Changed()
	}
	if rise > s.limit {
		return false
	}
	s.accepted(rise)
	s.adopt(changed, own)
	if s.prices == nil {
		s.keep(false)
	}
	return true
}

// adopt commits a move that has been timed.
func (s *Search) adopt(changed []int32, own verdict) {
	s.own = own
	for _, v := range changed {
		if i := s.Nodes[v].Term; i != 0 {
			s.settle(&s.terms[i])
		}
	}
	s.Reorder(changed)
	s.Reflow(changed)
	s.Commit()
}
