package benchmark

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/jobshop/jobshop"
	goroutines "github.com/jobshop/jobshop/internal/kit/parallel"
)

// Trial is one call of [jobshop.Solve] that is still to be made.
type Trial struct {
	_ [0]func()

	Instance  jobshop.Instance
	Optimizer jobshop.Optimizer
	Options   []jobshop.Option
	// StopAt, if set, ends the run with [jobshop.ReasonTarget] once the cost is at most that. It is
	// meant for a best known cost: the optimizer cannot see it, as it can a target, and keeps its
	// default budget, which a stopping rule would replace.
	StopAt *int64
}

var errReached = errors.New("the cost to stop at is reached")

// Solve runs the trial.
func (t Trial) Solve(ctx context.Context) (jobshop.Result, error) {
	if t.StopAt == nil || ctx == nil {
		return jobshop.Solve(ctx, t.Instance, t.Optimizer, t.Options...)
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	watch := jobshop.WithHooks(jobshop.Hooks{OnImprove: func(p jobshop.Progress, _ jobshop.Schedule) {
		if p.Cost <= *t.StopAt {
			cancel(errReached)
		}
	}})
	result, err := jobshop.Solve(ctx, t.Instance, t.Optimizer, append(slices.Clip(t.Options), watch)...)
	if errors.Is(err, context.Canceled) && errors.Is(context.Cause(ctx), errReached) {
		result.Reason, err = jobshop.ReasonTarget, nil
	}
	return result, err
}

// Run starts the trials in order, up to parallel of them at once (at least one), and hands each
// one's outcome to done with its position. Calls of done never overlap, and a trial that fails does
// not stop the others. Runs share the cores, so give parallel ones [jobshop.WithWorkers]. An
// instance, hook or rule that they share is called concurrently. A panic in a trial or in done ends
// the other trials, and then goes on from Run.
//
// If ctx ends, Run drops the unfinished trials, whose costs would spoil the statistics, and returns
// the context's error.
func Run(ctx context.Context, trials []Trial, parallel int, done func(i int, result jobshop.Result, err error)) error {
	if ctx == nil || done == nil {
		return invalidf("the context or the function to call is nil")
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var (
		workers  = goroutines.Group{OnFail: cancel}
		next     atomic.Int64
		ending   sync.Mutex
		finished int
	)
	take := func() int { return int(next.Add(1)) - 1 }
	report := func(i int, result jobshop.Result, err error) {
		ending.Lock()
		defer ending.Unlock()
		if !workers.Failed() && (err == nil || !errors.Is(err, ctx.Err())) {
			finished++
			workers.Do(func() { done(i, result, err) })
		}
	}
	for range min(max(parallel, 1), len(trials)) {
		workers.Go(func() {
			for i := take(); i < len(trials) && ctx.Err() == nil; i = take() {
				result, err := trials[i].Solve(ctx)
				report(i, result, err)
			}
		})
	}
	workers.Wait()
	if finished < len(trials) {
		return ctx.Err()
	}
	return nil
}

// Repeat solves an instance with the seeds 1 to runs, one after another. At the first error it
// returns the results so far.
func Repeat(ctx context.Context, instance jobshop.Instance, optimizer jobshop.Optimizer, runs int, options ...jobshop.Option) ([]jobshop.Result, error) {
	if runs < 1 {
		return nil, invalidf("the number of runs is %d, and must be at least 1", runs)
	}
	var results []jobshop.Result
	for seed := range uint64(runs) {
		result, err := jobshop.Solve(ctx, instance, optimizer, append(slices.Clip(options), jobshop.WithSeed(seed+1))...)
		if err != nil {
			return results, err
		}
		results = append(results, result)
	}
	return results, nil
}
