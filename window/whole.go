package window

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop/internal/engine/search"
	"github.com/jobshop/jobshop/internal/kit/parallel"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// compete is a sweep for a search that has windows of its own. Each worker searches the whole plan, and the best is kept.
func (s *sweeper) compete(plan *flat.Plan, e effort) (total int64) {
	const reproducibleRivals = 2
	p, run := s.problem, s.problem.Run
	count := run.Workers()
	if p.Reproducible() {
		count = reproducibleRivals
	}
	if s.rivals == nil {
		s.rivals = make([]search.Local, run.Workers())
	}
	plans, moves, seed := make([]flat.Plan, count), make([]int64, count), run.Rand().Uint64()
	parallel.Each(run.Workers(), count, func(worker, i int) {
		if s.rivals[worker] == nil {
			s.rivals[worker] = p.NewLocal(0)
		}
		local := s.rivals[worker]
		plans[i] = plan.Clone()
		local.Load(plans[i], e.moves, seed+uint64(i))
		moves[i] = search.Descend(local, e.within(plan.Order, run))
		local.Store(&plans[i])
	})
	*plan = slices.MinFunc(plans, func(a, b flat.Plan) int { return cmp.Compare(a.Cost, b.Cost) })
	for _, n := range moves {
		total += n
	}
	return total + 1
}
