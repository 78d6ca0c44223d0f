package jobshop

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"math"
	"slices"

	"github.com/jobshop/jobshop/internal/kit/parallel"
)

// OptimizerFunc lets a function be an [Optimizer]. Like any optimizer, it is called concurrently
// if it is a local search, or is given to [Parallel] more than once.
type OptimizerFunc func(ctx context.Context, run *Run) error

// Optimize calls f.
func (f OptimizerFunc) Optimize(ctx context.Context, run *Run) error {
	if f == nil {
		return invalidf("an optimizer is nil")
	}
	return f(ctx, run)
}

// Limit gives an optimizer limits, a target, stopping rules, hooks, a seed or workers of its own.
// They count from its start, and the limits of the whole run still hold. The objective and the
// starting schedules belong to the whole run, and cannot be set here.
func Limit(optimizer Optimizer, options ...Option) Optimizer {
	c := configure(options)
	c.require(c.objective == nil && c.starts == nil, "Limit cannot set the objective or the starting schedules: give them to Solve")
	c.require(c.hardRules == nil, "Limit cannot add a hard rule: give it to Solve")
	c.require(c.freeze == 0, "Limit cannot freeze work: give the option to Replan")
	c.require(c.reports == nil, "Limit takes no reports: give the option to Replan")
	return OptimizerFunc(func(ctx context.Context, run *Run) error {
		if c.err != nil {
			return c.err
		}
		return run.endWith(run.stage(ctx, c), optimizer)
	})
}

// Sequence runs the optimizers one after another, each starting from the best schedule so far.
// Wrap them in [Limit]: one that does not end by itself uses up the whole run's budget.
func Sequence(optimizers ...Optimizer) Optimizer {
	optimizers = slices.Clone(optimizers)
	return OptimizerFunc(func(ctx context.Context, run *Run) error {
		for i, optimizer := range optimizers {
			stage := run.stage(ctx, configure(nil))
			if i == len(optimizers)-1 {
				return run.endWith(stage, optimizer)
			}
			if _, err := stage.drive(optimizer); err != nil || run.reasonFor(fromLoop) != "" {
				return err
			}
		}
		return nil
	})
}

// Parallel runs the optimizers side by side. They share the budget, the lower bound and the best
// schedule, which each sees through [Run.Best]. The first error or panic ends them all.
//
// Under an iteration or evaluation limit they take turns, each with all the workers, so that the
// result is reproducible. Otherwise they run at once and split the workers.
func Parallel(optimizers ...Optimizer) Optimizer {
	optimizers = slices.Clone(optimizers)
	return OptimizerFunc(func(ctx context.Context, run *Run) error {
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		stages, errs := make([]*Run, len(optimizers)), make([]error, len(optimizers))
		for i := range stages {
			stages[i] = run.stage(ctx, configure(nil))
		}
		reasons, group := make([]Reason, len(stages)), parallel.Group{OnFail: cancel}
		drive := func(i int) {
			if reasons[i], errs[i] = stages[i].drive(optimizers[i]); errs[i] != nil {
				cancel()
			}
		}
		if run.Budget().Counted() {
			run.takeTurns(stages, func(i int) { group.Do(func() { drive(i) }) })
		} else {
			for i, stage := range stages {
				stage.config.workers, stage.yield = max(1, (run.Workers()+i)/len(stages)), nil
				group.Go(func() { drive(i) })
			}
		}
		group.Wait()
		if len(stages) > 0 {
			run.lastStage = reasons[len(stages)-1]
		}
		// The error that ended the others matters more than their being cancelled.
		if i := slices.IndexFunc(errs, func(err error) bool { return err != nil && !errors.Is(err, context.Canceled) }); i >= 0 {
			return errs[i]
		}
		return cmp.Or(errs...)
	})
}

// takeTurns drives the stages as coroutines, an iteration at a time. The turn goes to whichever
// has had the fewest evaluations and iterations.
func (r *Run) takeTurns(stages []*Run, drive func(i int)) {
	type player struct {
		stage  *Run
		resume func() (struct{}, bool)
	}
	var players []player
	for i, stage := range stages {
		resume, stop := iter.Pull(func(pause func(struct{}) bool) {
			stage.yield = func() { pause(struct{}{}) }
			drive(i)
		})
		defer stop() // runtime.Goexit in one stage leaves the loop below while the others are paused
		players = append(players, player{stage, resume})
	}
	for len(players) > 0 {
		turn, least := 0, int64(math.MaxInt64)
		for i, p := range players {
			if progress := p.stage.Progress(); progress.Evaluations+progress.Iterations < least {
				turn, least = i, progress.Evaluations+progress.Iterations
			}
		}
		if _, more := players[turn].resume(); !more {
			players = slices.Delete(players, turn, turn+1)
		}
		if r.yield != nil { // r takes turns too
			r.yield()
		}
	}
}

// stage returns a run for one part of r. It shares r's best schedule, and adds to its counters.
func (r *Run) stage(ctx context.Context, c config) *Run {
	c.seed, c.workers = cmp.Or(c.seed, new(r.rng.Uint64())), cmp.Or(c.workers, r.Workers())
	c.budget, c.target = r.within(c.budget), max(c.target, r.config.target)
	stage := newRun(ctx, r.problem, c, r.best)
	stage.parent, stage.host, stage.fallback, stage.yield, stage.starts = r, r.host, r.fallback, r.yield, r.starts
	stage.limited = stage.limited || r.limited
	if best, cost := r.Best(); best != nil && (len(r.starts) == 0 || cost < r.Objective().Cost(r.starts[0])) {
		stage.starts = append([]*Timetable{best}, r.starts...)
	}
	return stage
}

// endWith drives a stage after which, as far as Limit or Sequence can tell, r may end. If r does,
// and for no reason of its own, the result gives the stage's.
func (r *Run) endWith(stage *Run, optimizer Optimizer) error {
	reason, err := stage.drive(optimizer)
	r.lastStage = reason
	return err
}

// Improve uses another optimizer as a local search: it runs it on one worker, from a feasible
// schedule of the run's shop, and returns a result that is no worse. The search ends when the run
// does, at its own [Limit], or, if it has none, after 10,000 evaluations. If the start breaks hard
// limits, so may the result, but by no more.
//
// Several calls may run at once. They do not change the run: Count the result's evaluations, Offer
// its schedule and RaiseBound to its bound yourself, in a fixed order.
func (r *Run) Improve(optimizer Optimizer, start *Timetable, seed uint64) (Result, error) {
	if start.Shop() != r.Shop() {
		return Result{}, invalidf("the schedule to improve is not of the run's shop")
	}
	c := config{seed: &seed, workers: 1, target: r.config.target}
	local := newRun(r.ctx, r.problem, c, &incumbent{cost: math.MaxInt64, bound: r.Progress().LowerBound})
	local.host, local.fallback = r, Budget{Evaluations: 10_000}
	local.addStart(start)
	result, err := local.result(local.drive(optimizer))
	if result.Schedule == nil {
		result.Schedule, result.Cost = local.best.nearest, local.best.nearestCost
	}
	return result, err
}
