// Package tabu improves one schedule move by move, on one core. Choose [Optimizer] as the local
// search inside another optimizer or to polish a schedule, and [TSAB] for Nowicki and Smutnicki's
// search as published. For the best schedule in a given time, use package auto.
package tabu

import (
	"context"
	"fmt"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/search"
)

// Optimizer is the tuned tabu search. Each iteration picks a critical path, estimates its N7 moves
// (Zhang and others, 2007) and k-insertions (Mastrolilli and Gambardella, 2000) from heads and
// tails, and makes the best that is not tabu. An iteration is one move and one evaluation.
//
// Those estimates hold for the makespan of a classic or flexible job shop, with any releases and lags.
// For the tardiness or flow time of such a shop with few jobs and no choice of machines, it keeps a
// tail for each job. Every other rule and objective is honoured by the first of these that fits, none
// of which has a Tenure:
//
//   - For the makespan with helpers, capacities or stocks, and without calendars, setups or hard limits,
//     it justifies an activity list right and left in turn, and anneals a window that slides along it.
//   - Where many operations have a longest wait or block, and there are no calendars, helpers, lots
//     or ovens, it anneals by taking a few jobs out and inserting them again.
//   - The general search anneals any shop, by ruin and recreate and by moves within and between queues.
//
// It starts from the best starting schedule, or from a dispatched one. The default budget is 10 s.
type Optimizer struct {
	_ [0]func()

	// Tenure is the least number of moves for which a reversed pair of operations stays tabu; the
	// most is twice that. It is at most 10,000. The default is 6, or 4 with a tail for each job.
	Tenure int
	// Patience ends the run after so many moves in a row without a better schedule.
	// By default the run goes on.
	Patience int
}

// Optimize implements [jobshop.Optimizer].
func (o Optimizer) Optimize(_ context.Context, run *jobshop.Run) error {
	if o.Tenure < 0 || o.Tenure > 10_000 {
		return fmt.Errorf("%w: tabu: Tenure is %d, and must be from 0 to 10000", jobshop.ErrInvalid, o.Tenure)
	}
	if o.Patience < 0 {
		return fmt.Errorf("%w: tabu: Patience is %d, and must not be negative", jobshop.ErrInvalid, o.Patience)
	}
	run.DefaultBudget(jobshop.Budget{Time: 10 * time.Second})
	problem := search.New(run)
	plan, local := problem.Start(), problem.NewLocal(o.Tenure)
	local.Load(plan, search.NewPace(problem).MovesEach(), run.Rand().Uint64())
	offer := func() {
		if local.BestCost() < plan.Cost {
			local.Store(&plan)
			problem.Offer(plan)
		}
	}
	defer offer()

	best, stalled := local.BestCost(), 0
	for (o.Patience == 0 || stalled < o.Patience) && run.Next() && local.Step() {
		run.Count(1)
		if stalled++; local.BestCost() < best {
			best, stalled = local.BestCost(), 0
		}
		// An offer takes as long as several moves, so it waits for the end of a run of gains.
		if stalled == 1 || best <= problem.Goal() {
			offer()
		}
	}
	return nil
}
