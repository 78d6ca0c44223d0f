package jobshop

import (
	"fmt"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// RaiseBound tells the run that no schedule of its shop costs less than bound, which the optimizer
// must have proven. If that is above the run's lower bound, it replaces it, calls the hooks and
// reports true. The run ends as optimal once its cost meets the bound.
//
// A schedule that costs less, offered before or after, refutes the bound. The run then drops all
// raised bounds and ends with [ReasonFailed], and [Solve] returns an error.
func (r *Run) RaiseBound(bound int64) bool {
	r.best.Lock()
	raised := bound > r.best.bound && r.best.refuted == nil
	if raised {
		r.best.bound = bound
		raised = r.checkBound()
	}
	posted := raised && r.announce(func(h Hooks) call { return call{hook: h.OnBound} })
	r.best.Unlock()
	if posted {
		r.flush(fromAnywhere)
	}
	return raised
}

// checkBound reports whether the bound stands. The caller holds the lock.
func (r *Run) checkBound() bool {
	b, units := r.best, r.Shop().Units()
	if b.cost >= b.bound {
		return true
	}
	source := "the optimizer"
	if b.bound == r.problem.bound {
		source = "the shop's relaxation"
	}
	b.refuted = fmt.Errorf("%s gave a false lower bound of %s: a schedule costs %s", source, units.Format(b.bound), units.Format(b.cost))
	b.bound = r.problem.bound
	if b.cost < b.bound {
		b.bound = flat.NoBound
	}
	return false
}

// Goal returns the cost that ends the run: the target, or the lower bound if that is higher.
func (r *Run) Goal() int64 {
	r.best.Lock()
	defer r.best.Unlock()
	return max(r.best.bound, r.problem.goal(r.config.target))
}
