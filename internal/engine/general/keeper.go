package general

import "github.com/jobshop/jobshop/internal/model/flat"

// keeper keeps the best schedule of a search of a whole shop.
type keeper struct {
	best, tried flat.Times
	score       Score
	own         verdict // on the present schedule
	fine        float64 // for breaking the caller's own rules
	perTick     float64 // the sum of the weights, of which that is a multiple
	latestHold  int64
	saved       int64 // the effort at which it may next be written down
	exact       bool  // the score that the network keeps is the true one
}

func (s *Search) loadKeeper(t *flat.Times) {
	s.best, s.score, s.saved = t.Clone(), Worst(), 0
	s.exact = s.Exact() && !s.lax
	if s.weights.Opaque() || !s.exact {
		s.tried = t.Clone()
	}
	s.loadOwn()
}

// keep writes the schedule down if it is the best. Gains come in runs, so unless that is urgent it takes
// no more than a small share of the effort.
func (s *Search) keep(urgent bool) {
	const small, rarity = 200, 30 // nodes, and the effort for each between two writings
	excess := min(s.excess+s.own.excess, flat.MaxTime)
	if excess > s.score.Excess || !urgent && len(s.Nodes) > small && s.Effort() < s.saved {
		return
	}
	limit := int64(flat.MaxTime)
	if excess == s.score.Excess {
		limit = s.score.Cost - s.own.cost
	}
	score := s.scoreBelow(limit)
	score.Excess = excess
	score.Cost += s.own.cost
	if !score.Less(s.score) {
		return
	}
	began := s.Effort()
	if s.weights.Faults != nil && excess == 0 && s.dropHolds() {
		score.Cost = s.scoreBelow(flat.MaxTime).Cost + s.own.cost
	}
	s.saved = s.Effort() + rarity*(int64(len(s.Nodes))+s.Effort()-began)
	if !s.exact {
		s.Store(&s.tried)
		score = Score{s.weights.Excess(&s.tried), s.weights.Of(&s.tried)}
		if !score.Less(s.score) {
			return
		}
	}
	s.score = score
	s.Store(&s.best)
}

// Best returns the best schedule of a whole shop since Load, which holds until the next move.
func (s *Search) Best() (*flat.Times, Score) { return &s.best, s.score }

func (s *Search) reached(goal int64) bool {
	return s.prices == nil && s.score.Excess == 0 && s.score.Cost <= goal
}
