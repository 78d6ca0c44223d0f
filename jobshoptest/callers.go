package jobshoptest

import (
	"context"
	"errors"
	"runtime"
	"sync/atomic"
	"testing"
	"time"

	"github.com/jobshop/jobshop"
)

// The parts of TestOptimizer about the caller's own functions.

// roles returns the optimizer on its own, and beside itself both at once and in turns, each with a
// limit that suits that.
func (s suite) roles() map[string]jobshop.Optimizer {
	few := jobshop.Limit(s.optimizer, jobshop.WithIterationLimit(fewIterations))
	return map[string]jobshop.Optimizer{
		"alone":        few,
		"side by side": jobshop.Parallel(few, few),
		"in turns":     jobshop.Limit(jobshop.Parallel(s.optimizer, s.optimizer), jobshop.WithIterationLimit(fewIterations)),
	}
}

// watching returns options that call f from every hook and from a stopping rule.
func watching(f func()) []jobshop.Option {
	return []jobshop.Option{
		jobshop.WithWorkers(4),
		jobshop.WithStop(func(jobshop.Progress) bool { f(); return false }),
		jobshop.WithHooks(jobshop.Hooks{
			OnImprove:   func(jobshop.Progress, jobshop.Schedule) { f() },
			OnIteration: func(jobshop.Progress) { f() },
			OnBound:     func(jobshop.Progress) { f() },
		}),
	}
}

// alone returns a function that fails the test if it is called concurrently.
func alone(t *testing.T, complaint string) func() {
	var inside atomic.Int32
	var told atomic.Bool
	return func() {
		if inside.Add(1) > 1 && !told.Swap(true) {
			t.Error(complaint)
		}
		runtime.Gosched()
		inside.Add(-1)
	}
}

func (s suite) hooks(t *testing.T) {
	for role, optimizer := range s.roles() {
		var run *jobshop.Run
		enter := alone(t, role+": hooks or stopping rules are called concurrently")
		_, err := jobshop.Solve(t.Context(), s.classic, jobshop.OptimizerFunc(func(ctx context.Context, r *jobshop.Run) error {
			run = r
			return optimizer.Optimize(ctx, r)
		}), watching(func() {
			enter()
			best, _ := run.Best()
			run.Offer(best)
			run.Stopped()
		})...)
		if err != nil {
			t.Errorf("%s: %v", role, err)
		}
	}
}

// costing returns options with a cost of the caller's own that calls f.
func costing(f func()) []jobshop.Option {
	return []jobshop.Option{jobshop.WithWorkers(4), jobshop.WithObjective(jobshop.Objective{
		Custom: func(s jobshop.Schedule) int64 { f(); return jobshop.Makespan(s) },
	})}
}

func (s suite) customCost(t *testing.T) {
	few := jobshop.Limit(s.optimizer, jobshop.WithEvaluationLimit(300))
	options := costing(alone(t, "the custom cost is called concurrently"))
	if _, err := jobshop.Solve(t.Context(), s.classic, jobshop.Parallel(few, few), options...); err != nil && !errors.Is(err, jobshop.ErrUnsupported) {
		t.Error(err)
	}
}

func (s suite) panics(t *testing.T) {
	const cause = "a panic of the caller's own"
	for role, optimizer := range s.roles() {
		for where, options := range map[string]func(func()) []jobshop.Option{"a hook or rule": watching, "the custom cost": costing} {
			for _, at := range []int64{1, 7, 40} {
				var calls atomic.Int64
				got := recovered(func() {
					_, _ = jobshop.Solve(t.Context(), s.classic, optimizer, options(func() {
						if calls.Add(1) == at {
							panic(cause)
						}
					})...)
				})
				if calls.Load() >= at && got != cause {
					t.Fatalf("%s: a panic in call %d of %s did not reach the caller, who got %v", role, at, where, got)
				}
			}
		}
	}
}

func recovered(f func()) (value any) {
	defer func() { value = recover() }()
	f()
	return nil
}

// leaked returns how many more goroutines there are than before. One that has signalled its end
// still needs a moment to leave, which on a busy machine may be long.
func leaked(before int) int {
	for wait := time.Millisecond; runtime.NumGoroutine() > before && wait < 3*time.Second; wait *= 2 {
		time.Sleep(wait)
	}
	return max(0, runtime.NumGoroutine()-before)
}
