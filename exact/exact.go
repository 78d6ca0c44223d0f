// Package exact proves that a schedule is the best, or says how far from the best it can be at most.
// Choose it for a shop of up to a few hundred operations when the proof or the bound is what counts.
// For the best schedule in a given time, use package auto.
package exact

import (
	"context"
	"fmt"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/prove"
	"github.com/jobshop/jobshop/internal/engine/search"
)

// Optimizer searches by clause learning over the machines' orders, the modes and the start times, on
// one core. It raises the run's lower bound as it goes, and given the time it ends every run with
// [jobshop.ReasonOptimal]. A small part of its time goes to finding good schedules sooner: by local
// search, and by solving windows and sets of jobs of the best schedule exactly.
//
// It honours every rule and every objective but a Custom cost. Its model grows with the square of the
// operations that can share a machine, so it refuses at once, with [jobshop.ErrUnsupported], a shop
// that is much larger than 100 jobs on 20 machines. With setups or a choice of machines the limit is lower.
//
// An iteration takes a few milliseconds, and an evaluation is one move or one dead end. It starts from
// the best starting schedule, or from a dispatched one. The default budget is 10 s.
type Optimizer struct {
	_ [0]func()
}

// slice is the work of one iteration.
const slice = prove.WorkPerSecond / 250

// Optimize implements [jobshop.Optimizer].
func (Optimizer) Optimize(_ context.Context, run *jobshop.Run) error {
	problem := search.New(run)
	model, err := prove.NewProblem(problem.Shop, problem.Weights, run.Stopped)
	if err != nil {
		return fmt.Errorf("%w: exact: %w", jobshop.ErrUnsupported, err)
	}
	run.DefaultBudget(jobshop.Budget{Time: 10 * time.Second})
	prover, finder := model.NewProver(problem.Start(), run.Progress().LowerBound), newFinder(problem, model)
	prover.Budget = expectedWork(problem)
	for run.Next() {
		if best, cost := run.Best(); cost < prover.Best().Cost { // from an optimizer beside this one
			prover.Improve(problem.Plan(best))
		}
		if finder.due(prover.Work()) {
			prover.Improve(finder.search(prover.Best()))
		} else {
			conflicts := prover.Conflicts()
			prover.Advance(slice)
			run.Count(max(1, prover.Conflicts()-conflicts))
		}
		problem.Offer(prover.Best())
		run.RaiseBound(prover.Bound())
	}
	return nil
}

// expectedWork returns about how much work the run's budget holds, or else a minute's.
func expectedWork(problem *search.Problem) int64 {
	const perEvaluation, most = 20_000, 1 << 40
	switch budget := problem.Run.Budget(); {
	case budget.Iterations > 0:
		return min(budget.Iterations, most) * slice
	case budget.Evaluations > 0:
		return min(budget.Evaluations, most) * perEvaluation
	case budget.Time > 0:
		return min(budget.Time.Milliseconds(), most) * (prove.WorkPerSecond / 1000)
	}
	return 60 * prove.WorkPerSecond
}
