package window

import (
	"github.com/jobshop/jobshop/internal/engine/priority"
	"github.com/jobshop/jobshop/internal/engine/search"
	"github.com/jobshop/jobshop/internal/kit/parallel"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// roller passes once through a meshed shop. At each window a few rivals search it and dispatch all that
// follows anew, and the best goes on. Work that keeps its helpers cannot leave their shifts, so only
// this hands the time that a window gains on to the rest.
type roller struct {
	*sweeper
	starters []*search.Starter // by worker
	tries    int               // at dispatching, for each rival
}

// rival is one search of a window, and the best way that it has found to go on.
type rival struct {
	lane
	plan  flat.Plan
	blend priority.Blend
	moves int64
}

// roll returns the plan to sweep, and spends most of the budget on it. If that is too little to gain
// anything in a window, it goes to dispatching alone.
func roll(s *sweeper, pace *search.Pace, e effort) flat.Plan {
	const (
		searching, dispatching = 0.5, 0.2 // shares of the budget
		latest                 = 0.9      // share of it by which the roll is given up
		fewestMoves            = 20       // for each operation of a window
		mostTries              = 8
		overlap, chill         = 0.3, 0.3 // of a window, and of a sweep's moves uphill
		patience               = 6        // windows in a row without a gain
	)
	p, run := s.problem, s.problem.Run
	rivals := make([]rival, run.Workers())
	if p.Reproducible() {
		rivals = make([]rival, 2)
	}
	e.size = min(e.size, max(100, 4*p.Shop.Machines))
	stride := e.size - int(overlap*float64(e.size))
	searches := len(rivals) * (p.Shop.Ops/stride + 1)
	e.loose, e.uphill, e.moves = true, chill*e.uphill, int64(searching*min(pace.Moves(), 1e15))/int64(searches)
	// On average half of the shop is left to dispatch.
	r := roller{s, make([]*search.Starter, run.Workers()), min(2*pace.Tries(dispatching)/searches, mostTries)}
	if r.tries == 0 || e.moves < fewestMoves*int64(e.size) {
		plan, _ := bestDispatch(p, pace, searching)
		return plan
	}
	plan, blend := bestDispatch(p, pace, dispatching/2)
	for at, failed := 0, 0; at < len(plan.Order) && failed < patience && run.Spent() < latest && !run.Stopped(); at += stride {
		s.sortByTime(&plan)
		s.before.tolls.Set(s.before.times, plan.Order, &p.Weights, 0)
		for i := range rivals {
			l := lane{of: 1, cuts: []int{at, min(at+e.size, len(plan.Order))}, effort: e, temperature: rivals[i].temperature}
			keepRunsWhole([]lane{l}, plan)
			l.rng = quickrand.Source(run.Rand().Uint64())
			rivals[i] = rival{lane: l, plan: flat.Plan{Cost: flat.MaxTime}, blend: blend}
		}
		parallel.Each(run.Workers(), len(rivals), func(worker, i int) { r.compete(worker, &rivals[i]) })
		failed++
		for _, rival := range rivals {
			if run.Count(rival.moves); rival.plan.Cost < plan.Cost {
				plan, blend, failed = rival.plan, rival.blend, 0
			}
		}
		p.Offer(plan)
	}
	return plan
}

// compete searches a rival's window, and tries its blend and variations of that on the rest.
func (r *roller) compete(worker int, rival *rival) {
	const spread = 0.3
	p, begun, blend := r.problem, r.before.Clone(), rival.blend
	if r.starters[worker] == nil {
		r.starters[worker], r.searchers[worker] = p.NewStarter(), newSearcher(p)
	}
	rival.moves = r.searchers[worker].search(&rival.lane, begun, &r.before)
	begun.Order = begun.Order[:rival.cuts[1]]
	for i := 0; i < r.tries && !p.Run.Stopped(); i++ {
		if t := r.starters[worker].Complete(begun, blend); t != nil {
			if cost := p.Weights.Of(t); cost < rival.plan.Cost {
				rival.plan, rival.blend = t.Plan(cost), blend
			}
		}
		blend = rival.blend.Vary(&rival.rng, spread)
	}
}
