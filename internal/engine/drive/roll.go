package drive

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/general"
	"github.com/jobshop/jobshop/internal/engine/priority"
	"github.com/jobshop/jobshop/internal/kit/parallel"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Brittle reports whether a short delay can push work out of its helper's shift, and all that waits for it by a day.
func Brittle(shop *flat.Shop) bool {
	helped := 0
	for op := 0; op < shop.Ops && shop.Has.Helpers; op++ {
		onShift := func(helper int32) bool { return shop.Calendar[helper] != nil }
		if slices.ContainsFunc(shop.NeedsOf(shop.ModeAt[op]), func(need flat.Need) bool { return slices.ContainsFunc(need.Among, onShift) }) {
			helped++
		}
	}
	return 20*helped > shop.Ops || shop.Has.Setters && shop.Has.Calendars
}

// rollout is one search of a window, and the best way that it has found to go on.
type rollout struct {
	lane
	blend priority.Blend
	times flat.Times
	score general.Score
}

func (s *sweeper) scoreOf(t *flat.Times) general.Score {
	return general.Score{Excess: t.Excess(), Cost: s.weights.Of(t)}
}

// roll passes once through a brittle shop with a rolling horizon. At each window a few rollouts search it and
// dispatch all that follows anew, and the best goes on. Work that keeps its helpers cannot leave their shifts,
// so only this hands the time that a window gains on to the rest.
func (s *sweeper) roll() {
	run, size := s.run, s.size
	rollouts := make([]rollout, s.searches(reproducibleRivals))
	stride := size - int(rollOverlap*float64(size))
	searches := len(rollouts) * (len(s.order)/stride + 1)
	tries := min(int(2*rollDispatching*float64(s.Tries))/searches, rollTries) // on average half of the shop is left
	if tries == 0 {
		return
	}
	s.depth = rollSearching * s.pace.effort() / float64(searches*size)
	s.uphill = brittleChill * uphill(1, s.pace.effort(), s.shop.Ops)
	score, blend := s.scoreOf(&s.times), s.Blend
	began, depth, mean := run.Spent(), s.depth, float64(tries)
	for at := 0; at < len(s.order) && run.Spent() < rollEnds && !run.Stopped(); at += stride {
		if done := float64(at) / float64(len(s.order)); !s.pace.reproducible && at > 0 { // the estimates are rough
			share := rollSearching + rollDispatching
			due := float64(rollSearching*done) + float64(rollDispatching*done*(2-done))
			factor := min(max((share-(run.Spent()-began))/(share-due), 0.1), 2)
			s.depth, tries = depth*factor*factor, max(1, int(mean*factor*factor+0.5))
		}
		s.order = orderOf(&s.times)
		s.prices.Set(&s.times, s.order, &s.weights, 0)
		cuts := []int{s.between(at), s.between(at + size)}
		for i := range rollouts {
			r := &rollouts[i]
			r.lane = lane{order: slices.Clone(s.order[:cuts[1]]), cuts: cuts, depth: s.depth, temperature: r.temperature, rng: quickrand.Source(run.Rand().Uint64())}
			r.blend, r.score = blend, score
		}
		moves := s.pace.movesLeft(len(rollouts))
		parallel.Each(run.Workers(), len(rollouts), func(w, i int) { s.rollOut(w, &s.workers[i], &rollouts[i], moves, tries) })
		for i := range rollouts {
			r := &rollouts[i]
			s.pace.count(r.moves, r.effort)
			if r.score.Less(score) {
				score, blend = r.score, r.blend
				s.times.CopyFrom(&r.times)
			}
		}
		s.offer(&s.times)
	}
}

// between returns the first position of the order from one on that parts no operations which start together.
func (s *sweeper) between(at int) int {
	for at > 0 && at < len(s.order) && s.times.Start[s.order[at]] == s.times.Start[s.order[at-1]] {
		at++
	}
	return min(at, len(s.order))
}

// rollOut searches a window, and tries a blend and variations of that on the rest.
func (s *sweeper) rollOut(goroutine int, w *worker, r *rollout, moves int64, tries int) {
	s.search(w, &r.lane, moves)
	if r.times.Shop == nil {
		r.times = flat.NewTimes(s.shop)
	}
	kept := make([]bool, s.shop.Ops)
	for _, op := range r.order {
		kept[op] = true
	}
	begun, blend := w.times.Plan(0), r.blend
	begun.Order = slices.DeleteFunc(begun.Order, func(op int32) bool { return !kept[op] })
	for i := 0; i < tries && !r.failed; i++ {
		t := s.Complete(goroutine, begun, blend)
		if t == nil {
			return
		}
		if score := s.scoreOf(t); score.Less(r.score) {
			r.score, r.blend = score, blend
			r.times.CopyFrom(t)
		}
		blend = r.blend.Vary(&r.rng, rollSpread)
	}
}
