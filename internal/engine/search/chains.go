package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/jobshop/jobshop/internal/engine/anneal"
	"github.com/jobshop/jobshop/internal/engine/reinsert"
	"github.com/jobshop/jobshop/internal/kit/parallel"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// A chain anneals a whole schedule, at a heat from 1 to 0 that its caller sets.
type chain interface {
	Stepper
	Load(plan flat.Plan, seed uint64)
	Heat(heat float64)
	Best() flat.Plan
}

// flowingChain is the chain of a Flowing problem.
type flowingChain struct {
	*annealLocal
	cooling anneal.Cooling
	plan    flat.Plan
}

func (c *flowingChain) Load(plan flat.Plan, seed uint64) {
	c.plan = plan
	c.cool(plan, c.cooling, seed)
}

func (c *flowingChain) Heat(heat float64) { c.SetHeat(max(heat, 0.01)) } // at 0 the cooling would begin again

func (c *flowingChain) Best() flat.Plan {
	plan := c.plan.Clone()
	c.Store(&plan)
	return plan
}

func (p *Problem) newChain(plan flat.Plan, moves int64) chain {
	if p.Kind == Coupled {
		return reinsert.New(p.Shop, p.Weights)
	}
	c := &flowingChain{annealLocal: newAnnealLocal(p.Shop, anneal.New(p.Shop, p.Weights)), cooling: cooling(plan, moves)}
	c.cooling.Moves = math.MaxInt64
	return c
}

// mostChained is the most operations of a Flowing problem that a chain takes whole.
const mostChained = 100_000

// Peaked reports whether a Flowing problem is best left to [Problem.Chain]. Its cost is set by the
// worst job, and which one that is changes faster than the prices at a window's edges can follow.
func (p *Problem) Peaked() bool {
	w := &p.Weights
	return p.Kind == Flowing && p.Shop.Ops <= mostChained && w.Makespan|w.MaxTardiness != 0 && w.Tardiness|w.Tardy|w.FlowTime|w.Moved|w.Fine == 0
}

// reproducibleChains is how many schedules Chain anneals in a run that must not depend on its workers.
const reproducibleChains = 2

func (p *Problem) chains() int {
	if p.Reproducible() {
		return reproducibleChains
	}
	return p.Run.Workers()
}

// round returns how many moves each of them gets in an iteration.
func (p *Problem) round() int64 {
	if p.Kind != Coupled {
		return movesPerIteration / reproducibleChains
	}
	return int64(max(4, min(4*p.Shop.Ops, int(p.MovesPerSecond(p.Shop.Ops)/40))))
}

// Reinsert spends the run on a Coupled problem, in which neither a blend of two schedules nor a slice
// of one has a timing as a rule.
func (p *Problem) Reinsert() {
	pace := NewPace(p)
	plan, warmth := p.relax(p.Start(), pace), 1.0
	if p.relaxes() || p.Weights.Moved != 0 { // the start is worth keeping
		warmth = 0.2
	}
	p.Chain(plan, pace, warmth)
}

// Chain spends the rest of the run on a Coupled or Flowing problem. Each worker anneals a whole schedule,
// from a heat of warmth down, and now and then the worst of them gives way to the best. An iteration is
// a round of some milliseconds.
func (p *Problem) Chain(plan flat.Plan, pace *Pace, warmth float64) {
	const culls = 8
	run, size := p.Run, 1000
	if p.Kind == Coupled {
		size = 100 * p.Shop.Ops
	}
	began, each := run.Spent(), pace.MovesEach()
	chains := make([]chain, p.chains())
	_, known := run.Best()
	made, seeds := make([]int64, len(chains)), make([]uint64, len(chains))
	for culled, from := 0, slices.Repeat([]*flat.Plan{&plan}, len(chains)); run.Next(); {
		if best, cost := run.Best(); cost < min(plan.Cost, known) { // another optimizer has found it
			plan, from[len(from)-1] = p.Plan(best), &plan
		}
		for i := range seeds {
			seeds[i] = run.Rand().Uint64()
		}
		spent, _ := pace.Spent()
		moves := min(p.round(), pace.ShareLeft(len(chains)))
		effort := Effort{Patience: moves, Moves: moves, Goal: p.Goal(), Size: size, Stopped: run.Stopped}
		parallel.Each(run.Workers(), len(chains), func(_, i int) {
			if chains[i] == nil {
				chains[i] = p.newChain(*from[i], each)
			}
			if from[i] != nil {
				chains[i].Load(*from[i], seeds[i])
			}
			chains[i].Heat(min(1, (1-spent)/(1-began+1e-9)) * warmth)
			made[i] = Descend(chains[i], effort)
		})
		clear(from)
		for _, n := range made {
			run.Count(max(1, n))
		}
		slices.SortStableFunc(chains, func(a, b chain) int { return cmp.Compare(a.BestCost(), b.BestCost()) })
		if chains[0].BestCost() < plan.Cost {
			plan = chains[0].Best()
			p.Offer(plan)
			_, known = run.Best()
		}
		if stage := int(spent * culls); stage != culled {
			for i := len(chains) - (len(chains)+2)/4; i < len(chains) && stage >= culls/2; i++ {
				from[i] = &plan
			}
			culled = stage
		}
	}
}
