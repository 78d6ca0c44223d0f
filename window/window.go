// Package window improves a large schedule one slice of time after another, on all cores. Choose it
// from a few thousand operations up to millions, where a move that re-times the whole schedule
// costs too much. Package auto does so for you.
package window

import (
	"context"
	"fmt"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/drive"
	"github.com/jobshop/jobshop/internal/engine/search"
)

// Optimizer sweeps the schedule again and again. A sweep sorts the operations by time and cuts them
// into windows. In each, it freezes what comes before, and runs the local search of package tabu.
// Each worker sweeps a lane of its own, and the cuts differ from sweep to sweep.
//
// If the cost is a longest path, what comes after is frozen too: every critical path crosses the
// window, so its gain is the whole schedule's. Without a choice of machines, most of the budget then
// goes to annealing that judges each swap by the longest path through it, and so shortens all long
// paths at once. In the general search, a window pays for each delay that it passes on. Where people
// work shifts, a first pass dispatches the rest of the shop anew after each window. Deadlines that
// the sweeps still miss near the end get a search of the whole schedule.
//
// Each worker searches the whole schedule instead where package tabu justifies an activity list or
// reinserts jobs, and under a cost or rule of the caller's own. Unless Size or Moves is set, the general
// search does so too in a small shop, and up to 100,000 operations where the worst job sets the cost.
//
// It honours every scheduling rule and objective. An iteration is one sweep, or a round of about 10 ms
// where whole schedules are annealed. An evaluation is one move, or one pass of swaps over a window.
// It begins with the best of the starting schedules and several dispatched ones, and goes on from any
// better schedule that reaches the run from elsewhere. The default budget is 10 s.
type Optimizer struct {
	_ [0]func()

	// Size is the usual number of operations in a window, at least 2. The default follows the number
	// of machines, and in tabu search grows when sweeps stop gaining.
	Size int
	// Moves is the number of moves for each window. The default follows the budget.
	Moves int
}

// Optimize implements [jobshop.Optimizer].
func (o Optimizer) Optimize(_ context.Context, run *jobshop.Run) error {
	if o.Size < 0 || o.Size == 1 {
		return fmt.Errorf("%w: window: Size is %d, and must be at least 2", jobshop.ErrInvalid, o.Size)
	}
	if o.Moves < 0 {
		return fmt.Errorf("%w: window: Moves is %d, and must not be negative", jobshop.ErrInvalid, o.Moves)
	}
	run.DefaultBudget(jobshop.Budget{Time: 10 * time.Second})
	problem := search.New(run)
	if problem.Kind == search.Summed { // tails for each job serve only a whole shop
		problem.Kind = search.General
	}
	if problem.Annealed() || problem.Stuck() {
		problem.Anneal(drive.Options{Size: o.Size, Moves: int64(o.Moves)})
		return nil
	}
	sweeper, dial := newSweeper(problem), newDial(problem, o)
	plan := start(problem, dial.pace, sweeper, dial.next)
	for least, cooling := plan.Cost, false; run.Next(); least = min(least, plan.Cost) {
		e, tide := dial.tide()
		if best, cost := run.Best(); cost < least || cooling && !tide && cost < plan.Cost-plan.Cost/200 {
			plan, least = problem.Plan(best), cost // from elsewhere, or from before a cooling that has failed
		}
		if cooling = tide; !tide {
			e = dial.next()
		}
		before := plan.Cost
		run.Count(sweeper.sweep(&plan, e))
		if problem.Offer(plan); !tide {
			dial.learn(before, plan.Cost)
		}
	}
	return nil
}
