// Package dispatch builds one schedule by a priority rule, in O(N log N). Choose it for a schedule
// at once at any size, or to see what a rule of the shop floor would give. It does not search,
// so it may miss a deadline that could be kept. It refuses longest waits, blocking and earliness.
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
	if err := support.Only(run, "dispatch", flat.Built|flat.Latest|flat.Deadlines); err != nil {
		return err
	}
	if run.Next() {
		problem := search.New(run)
		run.Count(1)
		problem.Dispatch(o.Rule.policy(problem.Rules(), run.Rand().Uint64()))
	}
	return nil
}
