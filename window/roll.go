package window

import (
	"github.com/jobshop/jobshop/internal/engine/priority"
	"github.com/jobshop/jobshop/internal/engine/search"
	"github.com/jobshop/jobshop/internal/kit/parallel"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// roll passes once through a meshed shop. Its rivals each search the next window and dispatch all that
// follows anew, and the best goes on. Work that keeps its helpers cannot leave their shifts, so only
// this hands the time that a window gains on to the rest.
func roll(s *sweeper, pace *search.Pace, plan flat.Plan, blend priority.Blend, e effort) flat.Plan {
	p, run := s.problem, s.problem.Run
	rivals := run.Workers()
	if p.Reproducible() {
		rivals = 2
	}
	stride := max(1, int(0.7*float64(e.size)))
	rounds := float64(len(plan.Order)/stride + 1)
	e.loose, e.moves = true, int64(0.6*pace.Moves()/rounds/float64(rivals))
	tries := 4
	starters, temperature := make([]*search.Starter, run.Workers()), 0.0
	for at := 0; at < len(plan.Order) && !run.Stopped(); at += stride {
		s.sortByTime(&plan)
		s.before.tolls.Set(s.before.times, plan.Order, &p.Weights, 0)
		lanes, plans, blends, moves := make([]lane, rivals), make([]flat.Plan, rivals), make([]priority.Blend, rivals), make([]int64, rivals)
		for i := range lanes {
			lanes[i] = lane{of: 1, cuts: []int{at, min(at+e.size, len(plan.Order))}, effort: e, temperature: temperature, rng: quickrand.Source(run.Rand().Uint64())}
		}
		keepRunsWhole(lanes, plan)
		parallel.Each(run.Workers(), rivals, func(worker, i int) {
			if starters[worker] == nil {
				starters[worker], s.searchers[worker] = p.NewStarter(), newSearcher(p)
			}
			l, begun := &lanes[i], plan.Clone()
			moves[i] = s.searchers[worker].search(l, begun, &s.before)
			begun.Order, plans[i].Cost = begun.Order[:l.cuts[1]], flat.MaxTime
			for k := range tries {
				b := blend
				if k+i > 0 {
					b = blend.Vary(&l.rng, 0.3)
				}
				if t := starters[worker].Complete(begun, b); t != nil {
					if cost := p.Weights.Of(t); cost < plans[i].Cost {
						plans[i], blends[i] = t.Plan(cost), b
					}
				}
			}
		})
		for i, rival := range plans {
			if run.Count(moves[i]); rival.Cost < plan.Cost {
				plan, blend = rival, blends[i]
			}
		}
		temperature = lanes[0].temperature
		p.Offer(plan)
	}
	return plan
}
