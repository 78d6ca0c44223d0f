package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/jobshop/jobshop/internal/engine/anneal"
	"github.com/jobshop/jobshop/internal/kit/parallel"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Repair goes after the last missed deadlines of a plan. Windows seldom meet them all at one moment,
// since each disturbs the next. So each worker anneals the whole schedule, cold and without the objective.
type Repair struct {
	problem *Problem
	chains  []chain
}

// Repairable reports whether a Repair suits the problem. It would take no care of moved operations.
func (p *Problem) Repairable() bool {
	return p.Kind == Flowing && p.Shop.Has.Deadlines && p.Shop.Ops <= mostChained && p.Weights.Moved == 0
}

// NewRepair starts from a plan of a Repairable problem.
func (p *Problem) NewRepair(plan flat.Plan) *Repair {
	const uphill = 0.001
	r := &Repair{p, make([]chain, p.chains())}
	for i := range r.chains {
		local := newAnnealLocal(p.Shop, anneal.NewRepair(p.Shop))
		r.chains[i] = &flowingChain{annealLocal: local, cooling: anneal.Cooling{From: uphill, To: uphill, Moves: math.MaxInt64}}
		r.chains[i].Load(plan, p.Run.Rand().Uint64())
	}
	return r
}

// Round searches for an iteration, and returns the plan that misses the deadlines least so far.
func (r *Repair) Round(pace *Pace) flat.Plan {
	p, made := r.problem, make([]int64, len(r.chains))
	moves := min(p.round(), pace.ShareLeft(len(r.chains)))
	parallel.Each(p.Run.Workers(), len(r.chains), func(_, i int) {
		made[i] = Descend(r.chains[i], Effort{Patience: moves, Moves: moves, Size: 1000, Stopped: p.Run.Stopped})
	})
	for _, n := range made {
		p.Run.Count(max(1, n))
	}
	plan := slices.MinFunc(r.chains, func(a, b chain) int { return cmp.Compare(a.BestCost(), b.BestCost()) }).Best()
	plan.Cost = p.Weights.Of(p.Time(plan))
	return plan
}
