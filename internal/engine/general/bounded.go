package general

import (
	"math"

	"github.com/jobshop/jobshop/internal/engine/network"
)

// bounds is the state of a search under latest starts.
type bounds struct {
	now  overrun
	ends []int32 // the nodes that can have a Bound or a Limit
	// leeway is a lateness up to which the target does not bind. It grows while the hard limits are never kept
	// and come no nearer, and goes once they are.
	owed, spentThen float64 // the part of a tick that leeway is yet to grow, and the share of the cooling then
	leeway          int64
	limited         bool
	kept            bool  // they have been since the last review
	reviewed        int64 // the excess then
	sorted          int64 // the effort at which the ranks are next sorted
}

// overrun is how far the worst job passes the target, and the nodes their hard limits in all. Both count working time,
// so that a night is no cliff.
type overrun struct{ lateness, excess int64 }

// boldness falls from 1 as a shop under latest starts grows: there each operation has fewer moves, and greed pays.
func (s *Search) boldness() float64 {
	if !s.Bounded {
		return 1
	}
	return min(1, boldNodes/float64(len(s.Order)))
}

func (s *Search) findEnds() {
	s.ends, s.limited = s.ends[:0], Dated(s.Shop)
	for v := int32(1); int(v) < len(s.Nodes); v++ {
		x := &s.Nodes[v]
		if x.Role == network.Operation && (x.Final || x.Limit < network.Never || s.Shop.Has.Closes || s.Shop.Has.Absences()) {
			s.ends = append(s.ends, v)
		}
	}
}

// aim sets the target at the present cost, from where all clocks count.
func (s *Search) aim(room int64) {
	s.Aim(s.scoreBelow(network.Never).Cost/(s.weights.Makespan+s.weights.MaxTardiness), s.weights.Makespan == 0)
	s.leeway = -network.Never / 4
	if room > 0 {
		s.leeway = s.actual() + room
	}
	s.allow(s.measure())
}

func (s *Search) actual() int64 {
	lateness := int64(-network.Never / 4)
	for _, v := range s.ends {
		lateness = max(lateness, s.Nodes[v].Early-s.Nodes[v].Bound)
	}
	return lateness
}

func (s *Search) allow(o overrun) {
	s.now = o
	s.excuse()
	s.Commit()
	s.Allow(o.lateness)
}

func (s *Search) excuse() {
	for i := 0; s.limited && i < len(s.ends); i++ {
		s.Excuse(s.ends[i])
	}
}

func (s *Search) measure() overrun {
	o := overrun{lateness: s.leeway}
	for _, v := range s.ends {
		x := &s.Nodes[v]
		o.lateness, o.excess = max(o.lateness, x.Early-x.Bound), min(o.excess+max(0, x.Early-x.Limit), network.Never)
	}
	s.Visits += int64(len(s.ends) / 8)
	return o
}

// review sorts the ranks, and suits the target and the leeway to the schedule, when it is time for that.
func (s *Search) review() {
	const sortEvery, aimEvery = 60, 500 // effort for each node
	if s.Effort() >= s.sorted {
		s.sorted = s.Effort() + sortEvery*int64(len(s.Order))
		s.Sort()
	}
	if s.Effort() < s.stale {
		return
	}
	s.stale = s.Effort() + aimEvery*int64(len(s.Order))
	room := s.now.lateness - s.actual()
	stalled := float64(s.now.excess) > progress*float64(s.reviewed)
	switch {
	case s.kept:
		room = 0
	case stalled:
		s.owed += float64(leewayGrows * s.Mean * s.spent * max(0, s.spent-s.spentThen))
		room += int64(s.owed)
		s.owed -= math.Floor(s.owed)
	}
	s.kept, s.reviewed, s.spentThen = false, s.now.excess, s.spent
	s.aim(room)
}

func (s *Search) stepBounded() {
	s.review()
	nodes := float64(len(s.Order))
	first := s.Mean * min(boundedHeat, boundedSize/nodes)
	if nodes < tinyNodes {
		first = s.Mean + 1
	}
	allowed := float64(first*math.Pow(boundedChill, 1-s.heat)) * s.rng.Exponential() * math.Ln2
	mark := s.Mark()
	s.ruin(s.drawTight())
	if !s.rebuildBounded(mark, allowed) {
		s.Undo(mark)
		s.Widen()
		return
	}
	o := s.measure()
	changed := s.Changed()
	for _, v := range changed {
		if i := s.Nodes[v].Term; i != 0 {
			s.count(&s.terms[i])
		}
	}
	s.excuse()
	s.now.excess = o.excess
	relaxed := o == s.now && s.Relax(mark)
	s.Reorder(changed)
	s.Commit()
	s.kept = s.kept || o.excess == 0
	s.keep(true)
	if !relaxed {
		s.allow(o)
	}
}

// drawTight returns the node with least slack among some that are drawn. The larger the shop, the fewer of its
// nodes bear on the cost, and the more are drawn.
func (s *Search) drawTight() int32 {
	draw := func() int32 { return s.Order[1+s.rng.IntN(len(s.Order)-1)] }
	slack := func(v int32) int64 { return s.Nodes[v].Late - s.Nodes[v].Early }
	tightest := draw()
	for range s.rng.IntN(1 + min(len(s.Order)/nodesPerDraw, mostRivalDraws)) {
		if v := draw(); slack(v) < slack(tightest) {
			tightest = v
		}
	}
	return tightest
}

// rebuildBounded inserts the lifted nodes, and reports whether the energy has risen by no more than is allowed.
func (s *Search) rebuildBounded(mark network.Mark, allowed float64) bool {
	s.Slack = int64(min(allowed, network.Never/8))
	if s.now.excess > 0 && s.rng.IntN(4) == 0 { // less excess may pay for more lateness
		s.Slack += int64(s.rng.Float64() * min(float64(s.now.excess), s.Mean/2))
	}
	if !s.Retime(mark, network.Unlimited) || !s.Relax(mark) || !s.recreate() {
		return false
	}
	s.Widen()
	if !s.Retime(mark, network.Unlimited) {
		return false
	}
	o := s.measure()
	return float64(o.lateness-s.now.lateness)+float64(excessWeight*float64(o.excess-s.now.excess)) <= allowed
}
