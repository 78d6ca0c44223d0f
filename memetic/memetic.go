// Package memetic keeps a population of schedules, breeds them by path relinking and improves each
// child by local search, on all cores. Choose it for the best schedule of a shop of up to a few
// thousand operations. Package auto does so for you.
package memetic

import (
	"context"
	"fmt"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/drive"
	"github.com/jobshop/jobshop/internal/engine/search"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Optimizer joins the path relinking of Peng, Lü and Cheng (2015) to the survivor selection of
// Constantino and Segura (2022): survivors keep a least distance from each other, which falls to
// zero as the budget is spent. The local search is that of package tabu. Where the cost is a sum
// over jobs, children also take whole jobs from either parent or shift one in time. They also change a
// job's route, decline it or take it on. An iteration is one child, and an evaluation one move of its search.
//
// It honours every scheduling rule and objective, but breeds only where package tabu, given the routes
// and the jobs, runs its tabu search or justifies an activity list, or where the cost is a sum over jobs
// that may be declined and few operations have a choice of machines. Elsewhere, as with setups, calendars or hard
// limits, it anneals Population schedules side by side, and now and then the worst give way to the best. An iteration
// is then a round of about 10 ms.
//
// It goes on from the starting schedules, and from a better one that reaches the run from elsewhere.
// The default budget is 10 s. Under stopping rules alone, it works in rounds that double in length.
type Optimizer struct {
	_ [0]func()

	// Population is the number of schedules, from 2 to 1,000. The default grows with the budget.
	// Where they are annealed side by side, it is one for each worker under a time limit alone, and otherwise 2.
	Population int
	// Patience is the number of moves without gain that ends a child's search.
	// The default grows with the budget. Annealing has no use for it.
	Patience int
}

// Optimize implements [jobshop.Optimizer].
func (o Optimizer) Optimize(_ context.Context, run *jobshop.Run) error {
	if o.Population < 0 || o.Population == 1 || o.Population > 1000 {
		return fmt.Errorf("%w: memetic: Population is %d, and must be from 2 to 1000", jobshop.ErrInvalid, o.Population)
	}
	if o.Patience < 0 {
		return fmt.Errorf("%w: memetic: Patience is %d, and must not be negative", jobshop.ErrInvalid, o.Patience)
	}
	run.DefaultBudget(jobshop.Budget{Time: 10 * time.Second})
	problem := search.New(run).ForBreeding()
	if problem.Annealed() && !search.NewPace(problem).SuitsPopulation() || problem.Start().Cost == flat.MaxTime {
		problem.Anneal(drive.Options{Rivals: o.Population})
		return nil
	}
	b := newBreeder(problem, o)
	nursery := openNursery(problem)
	defer nursery.close()

	for run.Next() {
		for nursery.hasRoom() {
			nursery.add(b.conceive())
		}
		child := nursery.take()
		run.Count(child.moves)
		b.adoptOutsider()
		problem.Offer(child.plan)
		b.admit(child.member)
		run.Observe(b.population.costs())
	}
	return nil
}
