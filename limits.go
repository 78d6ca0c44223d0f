package jobshop

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/jobshop/jobshop/internal/model/bound"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Breach is a hard limit that a schedule breaks, and by how much. [Violation] is the error for any broken rule.
type Breach struct {
	_ extensible

	// Ref is the operation that has the limit, or for a deadline the one that completes the job.
	Ref
	// Rule is "latest", "deadline", "maxWait", "blocking" or "keep", or "shifts" for work after the last
	// shift of a machine or a helper. For a [HardRule] it is the name that was given with it.
	Rule string
	// By is how much too late the operation starts or ends, how much too long its job waits, or how
	// much too soon the machine that it blocks goes on; in a capacity, for how long it overloads that.
	By int64
}

// Breaches returns the hard limits that a schedule breaks, by job and operation. It checks no other
// rule; see [Validate]. A schedule of an invalid instance has one breach, of the rule "invalid".
func Breaches(s Schedule) (breaches []Breach) {
	t, err := view(s)
	if err != nil {
		return []Breach{{Ref: Ref{-1, -1}, Rule: "invalid", By: math.MaxInt64}}
	}
	all := append(t.shop.spec().FrozenBreaches(), t.times().Breaches()...)
	slices.SortStableFunc(all, func(a, b flat.Breach) int { return cmp.Compare(a.Op, b.Op) })
	for _, b := range all {
		breaches = append(breaches, Breach{Ref: t.shop.Ref(int(b.Op)), Rule: b.Rule.String(), By: b.By})
	}
	return breaches
}

// Describe names the limit in the shop's own words, and says by how much it is broken if By is above 0.
func (b Breach) Describe(shop *Shop) string {
	op := shop.Number(b.Job, b.Operation)
	if op < 0 {
		return b.Rule
	}
	given := shop.spec()
	of := func(rule flat.Rules) (limit int64, ok bool) {
		limit = given.Limit(int32(op), rule)
		return limit, b.Rule == rule.String() && limit != flat.NoLimit
	}
	limit := fmt.Sprintf("the %s rule of %s", b.Rule, shop.describe(op))
	if !isHardLimit(b.Rule) {
		limit = fmt.Sprintf("the rule %q for %s", b.Rule, shop.describe(op))
	} else if at, ok := of(flat.Deadlines); ok {
		limit = fmt.Sprintf("the deadline of job %q at %s", given.JobNames[b.Job], given.Clock.Moment(at))
	} else if at, ok := of(flat.Latest); ok {
		limit = fmt.Sprintf("the latest start of %s at %s", shop.describe(op), given.Clock.Moment(at))
	} else if wait, ok := of(flat.MaxWait); ok {
		limit = fmt.Sprintf("the longest wait of %s after %s", shop.units.Format(wait), shop.describe(op))
	}
	if b.By > 0 {
		limit += " is broken by " + shop.units.Format(b.By)
	}
	return limit
}

// LimitError says that [Solve] or [Replan] has no schedule that keeps the hard limits: deadlines,
// latest starts, longest waits, blocking, the end of a roster and each [HardRule]. It wraps [ErrInfeasible].
type LimitError struct {
	_ extensible

	// Schedule keeps every other rule. Of those found, it has the least sum of Breaches, and then the
	// least cost.
	Schedule *Timetable
	Breaches []Breach
	// Proven tells that there is no schedule, and not only that none was found.
	Proven bool
	// Clash, if the proof tells it, lists limits that cannot all be kept. Their By is 0.
	Clash []Breach
}

// Error says whether that is proven, and names the first few limits that are broken and by how much.
func (e *LimitError) Error() string {
	list := func(breaches []Breach) string {
		const most = 10
		var parts []string
		for _, b := range breaches[:min(len(breaches), most)] {
			parts = append(parts, b.Describe(e.Schedule.Shop()))
		}
		if len(breaches) > most {
			parts = append(parts, fmt.Sprintf("and %d more", len(breaches)-most))
		}
		return strings.Join(parts, "; ")
	}
	text := "no schedule was found that keeps the hard limits, though one may exist"
	if e.Proven {
		text = "it is proven that no schedule keeps the hard limits"
	}
	text += ". In the nearest one found, " + list(e.Breaches)
	if i := slices.IndexFunc(e.Breaches, func(b Breach) bool { return b.Rule == flat.Closes.String() }); i >= 0 {
		text += e.rosterHint(e.Breaches[i].Ref)
	}
	if len(e.Clash) > 1 {
		text += ". These cannot all be kept: " + list(e.Clash)
	}
	return text
}

// rosterHint names the shifts that an operation outlasts.
func (e *LimitError) rosterHint(ref Ref) string {
	shop := e.Schedule.Shop()
	op := shop.Number(ref.Job, ref.Operation)
	if op < 0 {
		return ""
	}
	m, by := e.Schedule.times().Overrun(int32(op))
	if by == 0 {
		return ""
	}
	closes := shop.spec().Clock.Moment(shop.flat().Calendar[m].Closes())
	return fmt.Sprintf(". The shifts of %q end at %s: list shifts for later dates", shop.given.Machines[m].Name, closes)
}

// Unwrap returns [ErrInfeasible].
func (e *LimitError) Unwrap() error { return ErrInfeasible }

// Nearest returns the offered schedule that breaks the hard limits least, and the sum of its
// [Breaches], or nil and math.MaxInt64. Once there is a feasible one, that is [Run.Best] and 0.
// It is shared: [Timetable.Clone] it before changing it.
func (r *Run) Nearest() (*Timetable, int64) {
	r.best.Lock()
	defer r.best.Unlock()
	switch {
	case r.best.schedule != nil:
		return r.best.schedule, 0
	case r.best.nearest != nil:
		return r.best.nearest, r.best.excess
	}
	return nil, math.MaxInt64
}

func (r *Run) offerBroken(t *Timetable, excess, cost int64) {
	b := r.best
	b.Lock()
	defer b.Unlock()
	if b.schedule != nil || b.nearest != nil && (excess > b.excess || excess == b.excess && cost >= b.nearestCost) {
		return
	}
	b.nearest, b.excess, b.nearestCost = t.Clone(), excess, cost
	for run := r; run != nil; run = run.parent {
		run.progress.Stagnant, run.improvedAt, run.improved = 0, time.Since(run.began), true
	}
}

// RuleOut tells the run that no schedule keeps the hard limits, which the optimizer must have proven,
// and if it can, which of them clash. The run goes on, so that one which breaks them less can be found.
// A feasible schedule refutes it, as it does a false bound; see [Run.RaiseBound].
func (r *Run) RuleOut(clash ...Breach) {
	r.best.Lock()
	defer r.best.Unlock()
	if r.best.ruledOut = true; len(clash) > 0 && (r.best.clash == nil || len(clash) < len(r.best.clash)) {
		r.best.clash = slices.Clone(clash)
	}
	r.checkRuledOut()
}

// RuledOut reports whether it is proven that no schedule keeps the hard limits.
func (r *Run) RuledOut() bool {
	r.best.Lock()
	defer r.best.Unlock()
	return r.best.ruledOut
}

// checkRuledOut fails the run if a schedule refutes RuleOut. The caller holds the lock.
func (r *Run) checkRuledOut() {
	if b := r.best; b.ruledOut && b.schedule != nil {
		b.ruledOut, b.refuted = false, errors.New("the optimizer falsely ruled out every schedule: one keeps the hard limits")
	}
}

// withLimitError turns the outcome of a run into that of one whose best schedule breaks limits.
func (r *Run) withLimitError(result Result, best *Timetable, err error) (Result, error) {
	b, shop := r.best, r.Shop().spec()
	e := &LimitError{Schedule: best, Breaches: append(Breaches(best), r.problem.ownBreaches(best.times())...), Clash: b.clash}
	e.Proven = b.ruledOut || len(shop.FrozenBreaches()) > 0 || bound.Impossible(shop.Flat)
	if result.Schedule == nil {
		result.Cost = r.problem.ranks[0].Cost(best)
	}
	if result.Schedule = nil; result.Reason == ReasonOptimal {
		result.Reason = ReasonFinished
	}
	if err != nil {
		return result, errors.Join(e, err)
	}
	return result, e
}

// brokenLimit returns a [*Violation] for the first hard limit that t breaks, or nil. The end of the
// shifts is left to the run, so that an optimizer which knows no limits can work with a roster.
func (t *Timetable) brokenLimit() error {
	if t.times().Excess() == 0 {
		return nil
	}
	for _, b := range Breaches(t) {
		if b.Rule != flat.Closes.String() {
			return &Violation{Job: b.Job, Operation: b.Operation, Rule: b.Rule, message: "in this order of operations, " + b.Describe(t.shop)}
		}
	}
	return nil
}
