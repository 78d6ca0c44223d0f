// Package dispatch builds one schedule by a priority rule, in O(N log N). Choose it for a schedule
// at once at any size, or to see what a rule of the shop floor would give. It honours every
// scheduling rule but the caller's own, and does not search, so it may break a hard limit that could be
// kept. Under longest waits or blocking its order is timed again, and what has no timing there is
// inserted elsewhere, which takes longer.
package dispatch

import (
	"context"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/search"
	"github.com/jobshop/jobshop/internal/engine/support"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Optimizer runs the shop: whenever a machine is free and work waits for it, the rule picks the next
// operation. In a flexible shop an operation joins the queue in which it would end soonest.
// Work whose helpers are busy is passed over, and an oven fills each run with the most urgent that fits.
// Material goes to the most urgent work that leaves the rest a way to finish. Each job takes the route that
// adds least to the machines' load, and is declined if stock or a deadline leaves no choice, or if that lowers the cost.
// The run ends after one iteration.
type Optimizer struct {
	_ [0]func()

	// Rule ranks the waiting operations. The default is Suited.
	Rule Rule
}

// Optimize implements [jobshop.Optimizer].
func (o Optimizer) Optimize(_ context.Context, run *jobshop.Run) error {
	if _, err := o.Rule.MarshalText(); err != nil {
		return err
	}
	if err := support.Only(run, "dispatch", ^flat.OwnRules); err != nil {
		return err
	}
	if run.Next() {
		problem := search.New(run)
		run.Count(1)
		problem.Dispatch(o.Rule.policy(problem.Rules(), run.Rand().Uint64()))
	}
	return nil
}
