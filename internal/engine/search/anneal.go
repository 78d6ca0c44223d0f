package search

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/drive"
	"github.com/jobshop/jobshop/internal/engine/general"
	"github.com/jobshop/jobshop/internal/engine/line"
	"github.com/jobshop/jobshop/internal/engine/network"
	"github.com/jobshop/jobshop/internal/engine/priority"
	"github.com/jobshop/jobshop/internal/engine/reinsert"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Anneal spends the run on an Annealed problem.
func (p *Problem) Anneal(o drive.Options) {
	const anchored = 0.2 // the warmth where the start is worth keeping
	pace := NewPace(p)
	plan := p.BestDispatch(pace, p.dispatchShare(pace))
	if p.Shop.Rules(p.Weights)&^(flat.Built|flat.Deadlines|flat.Latest) == 0 && !p.Anchored() {
		starters := make([]*Starter, p.Run.Workers())
		o.Blend, o.Tries = p.blend, pace.Tries(1)
		o.Complete = func(worker int, begun flat.Plan, b priority.Blend) *flat.Times {
			if starters[worker] == nil {
				starters[worker] = p.NewStarter()
			}
			return starters[worker].Complete(begun, b)
		}
	}
	if p.Anchored() || p.Lined() {
		o.Warmth = anchored
	}
	o.Annealer, o.Whole = p.newAnnealer, p.Kind == Coupled || plan.Cost == flat.MaxTime
	drive.Anneal(p.Run, new(p.Time(plan).Clone()), o)
	if best, _ := p.Run.Best(); best != nil && p.idles() {
		p.offerIdled(flat.TimesOf(best))
	}
}

// AnnealBest is Anneal from the run's best schedule so far.
func (p *Problem) AnnealBest(o drive.Options) {
	best, _ := p.Run.Nearest()
	if best == nil {
		p.Anneal(o)
		return
	}
	p.AnnealFrom(new(flat.TimesOf(best).Clone()), o)
}

// AnnealFrom is Anneal from a schedule, which it may change.
func (p *Problem) AnnealFrom(start *flat.Times, o drive.Options) {
	o.Annealer = p.newAnnealer
	drive.Anneal(p.Run, start, o)
}

// dispatchShare returns the share of the budget that goes to dispatching rules. Where people work shifts they
// gain much, and in a shop that is too large to roll through they gain most.
func (p *Problem) dispatchShare(pace *Pace) float64 {
	const usual, withShifts, large, operationsPerTry = 0.05, 0.12, 0.4, 40
	switch {
	case !drive.Brittle(p.Shop) || p.Weights.OnlyMakespan():
		return usual
	case pace.Tries(1) < p.Shop.Ops/operationsPerTry:
		return large
	}
	return withShifts
}

// Lined reports whether the run starts from an order of whole jobs, as far as the shop tells.
func (p *Problem) Lined() bool {
	return len(p.Run.Starts()) > 0 && line.Of(p.Shop, *flat.WeightsOf(p.Run)) != nil
}

func (p *Problem) newAnnealer() drive.Annealer {
	if p.Kind == Coupled {
		return &jobAnnealer{problem: p, search: reinsert.New(p.Shop, p.Weights)}
	}
	return drive.NewAnnealer(p.Shop, *flat.WeightsOf(p.Run))
}

// jobAnnealer is the annealer of a Coupled problem.
type jobAnnealer struct {
	problem *Problem
	search  *reinsert.Search
	score   general.Score
}

func (a *jobAnnealer) Load(w network.Window, seed uint64) bool {
	t, stopped := w.Times, w.Stopped
	if slices.Contains(t.Machine, -1) || t.Excess() > 0 { // the first is only a wish for an order
		t = drive.Settle(t, flat.Weights{}, stopped)
	}
	if t == nil || general.BreaksCouplings(t) {
		return false
	}
	a.search.Load(t, seed)
	a.rescore()
	return true
}

func (a *jobAnnealer) rescore() {
	best := a.search.Best()
	a.score = general.Score{Excess: best.Excess(), Cost: flat.WeightsOf(a.problem.Run).Of(best)}
}

func (a *jobAnnealer) Anneal(r drive.Round) (moves, effort int64) {
	p := a.problem
	each := int64(general.EffortPerSecond / p.MovesPerSecond(p.Shop.Ops))
	most, was := min(r.Moves, max(2, r.Effort/each)), a.search.BestCost()
	a.search.Heat(r.Heat)
	moves = Descend(a.search, Effort{Patience: most, Moves: most, Goal: p.Goal(), Size: 100 * p.Shop.Ops, Stopped: p.Run.Stopped})
	if a.search.BestCost() < was {
		a.rescore()
	}
	return moves, moves * each
}

func (a *jobAnnealer) Best() (*flat.Times, general.Score) { return a.search.Best(), a.score }
