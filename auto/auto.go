// Package auto picks the searches that suit the shop, the objective and the budget. Choose it unless
// you have a reason to choose another: it honours every scheduling rule at every size.
package auto

import (
	"context"
	"errors"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/primaldual"
	"github.com/jobshop/jobshop/internal/engine/search"
	"github.com/jobshop/jobshop/memetic"
	"github.com/jobshop/jobshop/window"
)

// Optimizer dispatches a first schedule at once, and then runs those of these stages that suit the problem:
//
//   - If the jobs share a route, as on a flow line, it searches the order of whole jobs. On parallel
//     machines it balances their loads.
//   - If the shop is small enough, it tries for a proof as package exact does: for a small share of
//     the budget, and then for as long as one is in sight.
//   - For the makespan under rules that the tabu search lacks, it solves the shop without them, and the
//     general search of package tabu starts from that. So it does for the tardiness or the flow time of a job
//     shop where such rules are few.
//   - For the tardiness and then the makespan, under a time limit alone, it searches one after the other.
//   - Where no population can choose routes and jobs, the general search does so first, and the shop of just
//     that work then has most of the budget.
//   - The rest goes to [memetic.Optimizer] if it holds enough moves for a population to converge, and
//     to [window.Optimizer] if it does not.
//
// The default budget is 10 s.
type Optimizer struct {
	_ [0]func()
}

// Optimize implements [jobshop.Optimizer].
func (Optimizer) Optimize(ctx context.Context, run *jobshop.Run) error {
	run.DefaultBudget(jobshop.Budget{Time: 10 * time.Second})
	return afterOrdering(run, afterBalancing(run, jobshop.OptimizerFunc(proveAndImprove))).Optimize(ctx, run)
}

func proveAndImprove(ctx context.Context, run *jobshop.Run) error {
	problem := search.New(run)
	effort, worthwhile := proofEffort(problem)
	if !worthwhile {
		return improve(ctx, run)
	}
	var settled bool
	var try jobshop.Optimizer = jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error {
		s, err := primaldual.New(search.New(run))
		if err != nil {
			return err
		}
		settled = s.Run(effort)
		return errTried
	})
	if others := run.Workers() - 1; others > 0 && !problem.Reproducible() && problem.Shop.Ops > primaldual.Tiny {
		try = jobshop.Parallel(jobshop.Limit(jobshop.OptimizerFunc(improve), jobshop.WithWorkers(others)), try)
	}
	first := func(ctx context.Context, run *jobshop.Run) error {
		if err := try.Optimize(ctx, run); !errors.Is(err, errTried) {
			return err
		}
		return nil
	}
	then := func(ctx context.Context, run *jobshop.Run) error {
		if settled {
			return nil
		}
		return improve(ctx, run)
	}
	return jobshop.Sequence(jobshop.OptimizerFunc(first), jobshop.OptimizerFunc(then)).Optimize(ctx, run)
}

// errTried ends the search that runs beside the try for a proof.
var errTried = errors.New("the try for a proof is over")

func improve(ctx context.Context, run *jobshop.Run) error {
	problem := search.New(run)
	if punctualFirst(problem) {
		rankByRank(ctx, problem)
		return nil
	}
	if search.NewPace(problem.ForBreeding()).SuitsPopulation() {
		return memetic.Optimizer{}.Optimize(ctx, run)
	}
	if choosesFirst(problem) {
		chooseAndSearch(ctx, problem)
		return nil
	}
	return searchAsItIs(ctx, run)
}

// searchAsItIs leaves every choice to one search.
func searchAsItIs(ctx context.Context, run *jobshop.Run) error {
	problem := search.New(run)
	if relaxesSum(problem) && relaxSumAndAnneal(ctx, problem) {
		return nil
	}
	if relaxes(problem) {
		relaxAndAnneal(ctx, problem)
		return nil
	}
	return window.Optimizer{}.Optimize(ctx, run)
}

// proofEffort shares the budget. The smaller the shop, the more local search can spare for a trial. The
// larger its model, the less likely it is that a proof which seems near will come.
func proofEffort(problem *search.Problem) (effort primaldual.Effort, worthwhile bool) {
	const (
		half        = 50   // the operations up to which the trial has half of the budget
		least       = 0.01 // of the budget, for the trial
		models      = 10   // that the trial must have time to state
		provable    = 2750 // the pairs up to which a proof in sight may have the whole budget
		tinySeconds = 2
	)
	s, err := primaldual.New(problem)
	if err != nil {
		return effort, false
	}
	seconds, small, easy := s.Seconds(), min(1, half/float64(problem.Shop.Ops)), min(1, provable/s.Pairs())
	trial := small * small / 2
	effort = primaldual.Effort{Trial: seconds * max(trial, least), Most: seconds * min(1, max(5*trial, easy*easy*easy*easy*easy)), Iteration: 0.1}
	if problem.Shop.Ops <= primaldual.Tiny {
		effort.Trial = max(seconds, tinySeconds)
	}
	worthwhile = effort.Trial > models*s.ModelSeconds()
	if has := &problem.Shop.Has; has.Deadlines || has.Latest { // limits that are far too tight take one model to refute
		effort.Trial = max(effort.Trial, min(models*s.ModelSeconds(), seconds/10))
		worthwhile = effort.Trial > s.ModelSeconds()
	}
	if problem.Shop.Has.Handovers { // no proof can come, but a small shop's best schedule without any is a good start
		effort.Trial, effort.Most = seconds*trial/2, 0
		worthwhile = problem.Shop.Ops <= half
	}
	effort.Most = max(effort.Most, effort.Trial)
	return effort, worthwhile
}
