package jobshop

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"time"

	"github.com/jobshop/jobshop/internal/kit/parallel"
	"github.com/jobshop/jobshop/internal/model/audit"
	"github.com/jobshop/jobshop/internal/model/bound"
)

// Result is the outcome of a run.
type Result struct {
	_ extensible

	// Schedule is the best one found.
	Schedule  *Timetable
	Objective Objective
	// Cost and LowerBound are those of the objective's first rank.
	Cost       int64
	LowerBound int64
	Reason     Reason

	// Unstarted is from [Replan]: the work that was to be under way or done, and is planned anew.
	Unstarted []Unstarted `json:",omitempty"`

	Seed        uint64
	Elapsed     time.Duration
	Iterations  int64
	Evaluations int64
}

// Gap returns the share of the cost that a better schedule could save at most, from 0 to 1.
// It is 1 where the bound says nothing, as under a custom cost.
func (r Result) Gap() float64 {
	if r.Cost <= r.LowerBound {
		return 0
	}
	if r.LowerBound <= 0 {
		return 1
	}
	return float64(r.Cost-r.LowerBound) / float64(r.Cost)
}

// Solve searches for a schedule of low cost, until a limit or a stopping rule ends the run, the
// cost reaches the lower bound, or the optimizer has nothing left to try. With no limit or rule,
// the optimizer's default budget applies.
//
// The schedule that it returns has passed [Validate]. If ctx ends the run, Solve returns the best
// so far together with the context's error. If the optimizer fails, it returns the best so far, if
// there is one, with that error.
//
// If it finds no schedule that keeps the hard limits, the error is a [*LimitError], which holds the
// one that breaks them least. The result then describes that one, but has no Schedule.
//
// A panic or runtime.Goexit in a hook, a stopping rule, a custom cost, a decoder or an optimizer, on
// whichever of the library's goroutines, ends the run and then goes on from Solve, where the panic
// can be recovered. It keeps its value, except that a [runtime.Error] is wrapped with its first stack.
func Solve(ctx context.Context, instance Instance, optimizer Optimizer, options ...Option) (Result, error) {
	c := configure(options)
	c.require(ctx != nil, "the context is nil")
	c.require(optimizer != nil, "the optimizer is nil")
	c.require(c.freeze == 0, "only Replan can freeze work: it needs the old schedule")
	c.require(c.reports == nil, "only Replan takes reports: it needs the time now")
	if c.err != nil {
		return Result{}, c.err
	}
	p, err := newProblem(instance, *cmp.Or(c.objective, &Objective{}), c.hardRules)
	if err != nil {
		return Result{}, err
	}
	c.seed, c.workers = cmp.Or(c.seed, new(uint64(1))), cmp.Or(c.workers, runtime.GOMAXPROCS(0))
	run := newRun(ctx, p, c, &incumbent{cost: math.MaxInt64, bound: p.bound})
	defer p.calls.Rethrow()
	run.began = c.began
	for i, s := range c.starts {
		start, err := p.adopt(s)
		if err != nil {
			return Result{}, fmt.Errorf("starting schedule %d: %w", i+1, err)
		}
		run.addStart(start)
	}

	reason, err := run.drive(optimizer)
	if ctx.Err() != nil && errors.Is(err, ctx.Err()) {
		err = nil
	}
	if run.best.schedule == nil && run.best.nearest == nil && err == nil {
		if run.best.ruledOut && p.shop.flat().Has.General() {
			return Result{}, fmt.Errorf("%w: it is proven that no schedule fits the materials, capacities, setters and hard limits", ErrInfeasible)
		}
		if has := &p.shop.flat().Has; reason != ReasonInterrupted && (has.Materials || has.Capacities || has.Setters) {
			return Result{}, fmt.Errorf("%w: no schedule was found that fits the materials, capacities and setters", ErrInfeasible)
		}
		if reason == ReasonFinished && !run.best.ruledOut {
			return Result{}, fmt.Errorf("optimizer %T offered no schedule", optimizer)
		}
		if p.shop.buildable() != nil {
			return Result{}, errors.Join(fmt.Errorf("the run ended before optimizer %T had offered a schedule", optimizer), ctx.Err())
		}
		run.Offer(anySchedule(p.shop))
	}
	result, err := run.result(reason, err)
	shown := run.shown()
	result.Objective, result.Cost, result.LowerBound = p.objective, shown.Cost, shown.LowerBound
	found := cmp.Or(result.Schedule, run.best.nearest)
	if found == nil || result.Schedule == nil && errors.Is(err, ErrUnsupported) {
		return Result{}, err
	}
	found = found.Clone() // hooks may still hold it
	found.SetObjective(p.objective)
	if result.Schedule != nil {
		result.Schedule = found
	}
	broke := result.Schedule == nil || len(p.shop.spec().FrozenBreaches()) > 0
	if broken := validate(found, audit.Leniency{Limits: broke}); broken != nil {
		return Result{}, fmt.Errorf("optimizer %T offered an infeasible schedule: %w", optimizer, broken)
	}
	if result.Reason == ReasonInterrupted && err == nil {
		err = ctx.Err()
	}
	if broke {
		return run.withLimitError(result, found, err)
	}
	return result, err
}

// problem is what all parts of one call to Solve share.
type problem struct {
	shop      *Shop
	objective Objective
	hardRules hardRules
	ranking
	bound int64 // before any optimizer has raised it
	calls parallel.Serial[call]
}

func newProblem(instance Instance, objective Objective, rules []hardRule) (*problem, error) {
	shop, err := ShopOf(instance)
	if err != nil {
		return nil, err
	}
	if err := objective.check(shop); err != nil {
		return nil, err
	}
	p := &problem{shop: shop, objective: objective.serialised()}
	p.ranking = newRanking(p.guarded(), shop, len(rules) > 0)
	p.bound = bound.Of(shop.flat(), p.weights)
	if len(rules) > 0 {
		p.hardRules.list = rules
		p.weights.Faults = p.faults
	}
	return p, nil
}

// adopt copies a schedule onto the problem's shop, and checks it there.
func (p *problem) adopt(s Schedule) (*Timetable, error) {
	t, err := view(s)
	if err != nil {
		return nil, err
	}
	if !slices.Equal(t.shop.flat().First, p.shop.flat().First) {
		return nil, invalidf("it schedules another shop: use Replan for an instance that has changed")
	}
	t = copyOnto(p.shop, t)
	return t, validate(t, audit.Leniency{Limits: true})
}

// anySchedule is the answer to a run that ended before its optimizer had offered one: every
// job's first operation, then every second one, and so on.
func anySchedule(shop *Shop) *Timetable {
	t, f := NewTimetable(shop), shop.flat()
	for op, j := range f.Job {
		t.times().Start[op] = int64(op) - int64(f.First[j])
		t.times().Machine[op] = -1
	}
	if f.Has.Couples() { // one job after another can always be timed
		for i, j := range f.JobOrder {
			for op := f.First[j]; op < f.First[j+1]; op++ {
				t.times().Start[op] = int64(i)
			}
		}
	}
	_ = SemiActive{}.Decode(t, t.Encoding()) // a timetable's own encoding has the right shape
	return t
}
