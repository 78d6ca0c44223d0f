// Package exact proves that a schedule is the best, or says how far from the best it can be at most, or
// proves that the hard limits cannot be kept. Choose it for a shop of up to a few hundred operations when
// the proof or the bound is what counts. Package auto uses it where a proof is in sight.
package exact

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/primaldual"
	"github.com/jobshop/jobshop/internal/engine/search"
	"github.com/jobshop/jobshop/internal/engine/support"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Optimizer searches by clause learning over routes, orders, modes, helpers and start times, on one core. It
// raises the run's lower bound as it goes, and given the time it ends the run with
// [jobshop.ReasonOptimal]. A small part of its time goes to finding good schedules sooner: by local
// search, and by solving windows and sets of jobs of the best schedule exactly.
//
// If no schedule keeps the hard limits, it proves that, names a small set of them that clash, and goes
// on to the schedule that breaks them least; see [jobshop.LimitError].
//
// It honours every rule but handovers, and every objective but a Custom cost. Its model grows with the
// square of the operations that can share a machine, so it refuses at once, with [jobshop.ErrUnsupported],
// a shop that is much larger than 100 jobs on 20 machines. With setups or a choice of machines the limit is lower.
//
// An iteration takes a few milliseconds, and an evaluation as long as a move of local search. It starts
// from the best starting schedule, or from a dispatched one. The default budget is 10 s.
type Optimizer struct {
	_ [0]func()
}

// Optimize implements [jobshop.Optimizer].
func (Optimizer) Optimize(_ context.Context, run *jobshop.Run) error {
	if err := support.Only(run, "exact", ^flat.Handovers); err != nil {
		return err
	}
	run.DefaultBudget(jobshop.Budget{Time: 10 * time.Second})
	s, err := primaldual.New(search.New(run))
	if err != nil {
		return fmt.Errorf("%w: exact: %w", jobshop.ErrUnsupported, err)
	}
	s.Run(primaldual.Effort{Trial: math.Inf(1), Most: s.Seconds()})
	return nil
}
