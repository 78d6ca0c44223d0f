package drive

import (
	"math"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/general"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// pace tells how far a cooling has come. Without a budget it makes up coolings that double in length, so
// that a stopping rule finds a good schedule at any time.
type pace struct {
	run          *jobshop.Run
	reproducible bool    // the result must not depend on the clock or the workers
	began        float64 // the share of the budget that was spent before
	cooling      float64 // the effort of a made-up cooling, or 0
	made         float64 // in that one
}

func newPace(run *jobshop.Run, shop *flat.Shop) pace {
	budget := run.Budget()
	p := pace{run: run, reproducible: budget.Counted() || budget.Time == 0, began: run.Spent()}
	if !budget.Counted() && budget.Time == 0 {
		p.cooling = firstCooling * float64(shop.Ops)
	}
	return p
}

// effort returns about how much the cooling holds.
func (p *pace) effort() float64 {
	if p.cooling > 0 {
		return p.cooling
	}
	budget, effort := p.run.Budget(), math.Inf(1)
	if budget.Evaluations > 0 {
		effort = EffortPerMove * float64(budget.Evaluations)
	}
	if budget.Iterations > 0 {
		effort = min(effort, RoundEffort*float64(budget.Iterations))
	}
	if !budget.Counted() {
		effort = general.EffortPerSecond * budget.Time.Seconds() * float64(p.run.Workers())
	}
	return effort * (1 - p.began)
}

// spent returns the share of the cooling that is over.
func (p *pace) spent() float64 {
	if p.cooling > 0 {
		return p.made / p.cooling
	}
	return min(1, (p.run.Spent()-p.began)/(1-p.began+1e-9))
}

// count notes moves and their effort.
func (p *pace) count(moves, effort int64) {
	p.run.Count(max(1, moves))
	p.made += float64(effort)
	if p.cooling > 0 && p.made >= p.cooling {
		p.made = 0
		p.cooling *= 2
	}
}

// movesLeft returns how many more moves each of so many searches may make under an evaluation limit, at least 1.
func (p *pace) movesLeft(searches int) int64 {
	limit := p.run.Budget().Evaluations
	if limit == 0 {
		return math.MaxInt64
	}
	const fewestRounds = 50 // so that a short cooling has steps too
	return max(0, min(limit-p.run.Progress().Evaluations, limit/fewestRounds))/int64(searches) + 1
}
