package jobshop

// DefaultBudget sets the budget that applies if the caller gave no limit and no stopping rule.
// An optimizer calls it first: one that does not runs on until its context ends.
func (r *Run) DefaultBudget(b Budget) {
	r.best.Lock()
	defer r.best.Unlock()
	r.defaultTo(b)
}

func (r *Run) defaultTo(b Budget) {
	if r.fallback.Counted() {
		b = r.fallback
	}
	if !r.limited {
		r.config.budget, r.limited = b, b.Time > 0 || b.Counted()
	}
}

// Budget returns the run's limits. They are all zero if only stopping rules end it.
func (r *Run) Budget() Budget {
	r.best.Lock()
	defer r.best.Unlock()
	return r.config.budget
}

// Spent returns the share of the budget that is used, from 0 to 1, or 0 without a budget.
// It follows the limit that will come first. Beside a count, the clock is left out until a twentieth
// of the time has passed, so that a generous time limit keeps a run reproducible.
func (r *Run) Spent() float64 {
	p, b := r.Progress(), r.Budget()
	share := func(used, limit int64) float64 {
		if limit <= 0 {
			return 0
		}
		return min(1, float64(used)/float64(limit))
	}
	const telling = 0.05
	counted := max(share(p.Iterations, b.Iterations), share(p.Evaluations, b.Evaluations))
	timed := share(int64(p.Elapsed), int64(b.Time))
	if b.Counted() && timed < telling {
		return counted
	}
	return max(counted, timed)
}

// within cuts b down to what is left of the run's budget.
func (r *Run) within(b Budget) Budget {
	p, whole := r.Progress(), r.Budget()
	return Budget{
		Time:        tighter(b.Time, whole.Time, p.Elapsed),
		Iterations:  tighter(b.Iterations, whole.Iterations, p.Iterations),
		Evaluations: tighter(b.Evaluations, whole.Evaluations, p.Evaluations),
	}
}

func tighter[N ~int64](own, whole, used N) N {
	if left := max(1, whole-used); whole > 0 && (own == 0 || left < own) {
		return left
	}
	return own
}
