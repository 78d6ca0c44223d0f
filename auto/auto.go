// Package auto picks the search that suits the shop, the objective and the budget. Choose it unless
// you have a reason to choose another: it honours every scheduling rule at every size.
package auto

import (
	"context"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/search"
	"github.com/jobshop/jobshop/memetic"
	"github.com/jobshop/jobshop/window"
)

// Optimizer dispatches a first schedule at once. It then runs [memetic.Optimizer] if the budget holds
// enough moves for a population to converge, and [window.Optimizer] if it does not.
// The default budget is 10 s.
type Optimizer struct {
	_ [0]func()
}

// Optimize implements [jobshop.Optimizer].
func (Optimizer) Optimize(ctx context.Context, run *jobshop.Run) error {
	run.DefaultBudget(jobshop.Budget{Time: 10 * time.Second})
	if search.NewPace(search.New(run)).SuitsPopulation() {
		return memetic.Optimizer{}.Optimize(ctx, run)
	}
	return window.Optimizer{}.Optimize(ctx, run)
}
