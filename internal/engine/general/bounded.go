package general

import (
	"math"

	"github.com/jobshop/jobshop/internal/engine/network"
)

// bounds is the state of a search under latest starts. Its energy is the greatest lateness, in working time,
// against the target and the hard limits alike, so that both tighten together.
type bounds struct {
	lateness int64
	target   int64
	ends     []int32 // the nodes that can have a Bound
	sorted   int64   // the effort at which the ranks are next sorted
}

func (s *Search) findEnds() {
	s.ends = s.ends[:0]
	for v := int32(1); int(v) < len(s.Nodes); v++ {
		x := &s.Nodes[v]
		if x.Role == network.Operation && (x.Final || x.Limit < network.Never || s.Shop.Has.Closes || s.Shop.Has.Absences()) {
			s.ends = append(s.ends, v)
		}
	}
}

// aim sets the target just below the best cost, or below the present one while no schedule keeps the limits.
func (s *Search) aim() {
	weight := s.weights.Makespan + s.weights.MaxTardiness
	s.target = s.score.Cost/weight - 1
	if s.score.Excess > 0 {
		s.target = s.scoreBelow(network.Never).Cost/weight + s.score.Excess
	} else if dated(s.Shop) {
		s.target -= int64(aimLower * s.heat * s.mean)
	}
	s.Aim(s.target, s.weights.Makespan == 0)
	s.lateness = s.measure()
	s.Allow(s.lateness)
}

func (s *Search) measure() int64 {
	lateness := int64(-network.Never / 4)
	for _, v := range s.ends {
		x := &s.Nodes[v]
		lateness = max(lateness, x.Early-x.Bound)
	}
	s.Visits += int64(len(s.ends) / 8)
	return lateness
}

func (s *Search) stepBounded() {
	if s.Effort() >= s.sorted {
		s.sorted = s.Effort() + 60*int64(len(s.Order))
		s.Sort()
	}
	if s.Effort() >= s.stale {
		s.stale = s.Effort() + 2000*int64(len(s.Order))
		s.aim()
	}
	first := s.mean * min(boundedHeat, boundedSize/float64(len(s.Order)))
	if len(s.Order) < 40 {
		first *= 2
	}
	allowed := int64(float64(first*math.Pow(boundedChill, 1-s.heat))*s.rng.Exponential()*math.Ln2 + float64(s.rng.Float64()*min(1, 20/float64(len(s.Order)))))
	mark := s.Mark()
	if !s.tryBounded(mark, allowed) {
		s.Undo(mark)
		s.Widen()
		return
	}
	Stats[1]++
	lateness := s.measure()
	changed := s.Changed()
	for _, v := range changed {
		if i := s.Nodes[v].Term; i != 0 {
			s.count(&s.terms[i])
		}
	}
	relaxed := lateness == s.lateness && s.Relax(mark)
	s.Reorder()
	s.Commit()
	was := s.score
	s.keep(true)
	s.lateness = lateness
	switch {
	case s.score != was:
		s.aim()
	case !relaxed:
		Stats[2]++
		s.Allow(lateness)
	}
}

var Stats [8]int64

// tryBounded makes a move, and reports whether the lateness has risen by no more than is allowed.
func (s *Search) tryBounded(mark network.Mark, allowed int64) bool {
	Stats[0]++
	centre := s.Order[1+s.rng.IntN(len(s.Order)-1)]
	for tries := int(critical); tries > 0; tries-- {
		other := s.Order[1+s.rng.IntN(len(s.Order)-1)]
		if s.Nodes[other].Late-s.Nodes[other].Early < s.Nodes[centre].Late-s.Nodes[centre].Early {
			centre = other
		}
	}
	s.ruin(centre)
	s.Slack = allowed
	return s.rebuildBounded(mark)
}

// rebuildBounded inserts the lifted nodes, and reports whether the lateness has risen by no more than Slack.
func (s *Search) rebuildBounded(mark network.Mark) bool {
	if !s.Retime(mark, network.Unlimited) || !s.Relax(mark) || !s.recreate() {
		return false
	}
	Stats[3]++
	s.Widen()
	return s.Retime(mark, network.Unlimited) && s.measure() <= s.lateness+s.Slack
}
