package jobshop_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/jobshoptest"
)

func iterations(n int64) jobshop.Optimizer {
	return jobshop.Limit(shuffler{}, jobshop.WithIterationLimit(n))
}

// hybrid improves one random schedule a worker's task, three tasks an iteration.
type hybrid struct{ local jobshop.Optimizer }

func (h hybrid) Optimize(_ context.Context, run *jobshop.Run) error {
	for run.Next() {
		var results [3]jobshop.Result
		var errs [3]error
		var wg sync.WaitGroup
		for i := range results {
			start, seed := jobshop.NewTimetable(run.Shop()), run.Rand().Uint64()
			if err := (jobshop.SemiActive{}).Decode(start, jobshop.Encoding{Order: run.Rand().Perm(run.Shop().NumOperations())}); !timed(err) {
				return err
			}
			wg.Go(func() { results[i], errs[i] = run.Improve(h.local, start, seed) })
		}
		wg.Wait()
		if err := errors.Join(errs[:]...); err != nil {
			return err
		}
		for _, res := range results {
			run.Count(res.Evaluations)
			run.Offer(res.Schedule)
		}
	}
	return nil
}

func TestCompositionsConform(t *testing.T) {
	for name, optimizer := range map[string]jobshop.Optimizer{
		"plain":    shuffler{},
		"Limit":    iterations(100),
		"Sequence": jobshop.Sequence(iterations(1), iterations(2), shuffler{}),
		"Parallel": jobshop.Parallel(shuffler{}, iterations(3), shuffler{}),
		"Improve":  hybrid{iterations(20)},
		"nested":   jobshop.Sequence(iterations(1), jobshop.Parallel(jobshop.Sequence(iterations(2), shuffler{}), jobshop.Parallel(shuffler{}, hybrid{iterations(5)}))),
	} {
		t.Run(name, func(t *testing.T) { jobshoptest.TestOptimizer(t, optimizer, jobshoptest.Config{}) })
	}
}

func TestCompositionsCountAndStop(t *testing.T) {
	limit := func(n int64) jobshop.Option { return jobshop.WithIterationLimit(n) }
	for _, c := range []struct {
		name       string
		optimizer  jobshop.Optimizer
		option     jobshop.Option
		iterations int64
		reason     jobshop.Reason
	}{
		{"own limit", iterations(7), nil, 7, jobshop.ReasonIterations},
		{"own limit is tighter", iterations(7), limit(9), 7, jobshop.ReasonIterations},
		{"whole limit is tighter", iterations(7), limit(3), 3, jobshop.ReasonIterations},
		{"own rule", jobshop.Limit(shuffler{}, jobshop.WithNamedStop("mine", jobshop.AfterIterations(70))), nil, 70, "mine"},
		{"no limit of its own", jobshop.Limit(shuffler{}), nil, 50, jobshop.ReasonIterations},
		{"limits add up", jobshop.Sequence(iterations(3), iterations(4)), nil, 7, jobshop.ReasonIterations},
		{"default budgets add up", jobshop.Sequence(shuffler{}, shuffler{}), nil, 100, jobshop.ReasonIterations},
		{"the last gets the rest", jobshop.Sequence(iterations(3), shuffler{}), limit(80), 80, jobshop.ReasonIterations},
		{"the last has nothing to try", jobshop.Sequence(iterations(3), idle), nil, 3, jobshop.ReasonFinished},
		{"side by side", jobshop.Parallel(iterations(3), iterations(4)), nil, 7, jobshop.ReasonIterations},
		{"in turns", jobshop.Parallel(shuffler{}, shuffler{}), limit(81), 81, jobshop.ReasonIterations},
		{"in turns under a limit", jobshop.Limit(jobshop.Parallel(shuffler{}, shuffler{}), limit(9)), nil, 9, jobshop.ReasonIterations},
	} {
		res := solve(t, classic(t, 8), c.optimizer, c.option)
		if res.Iterations != c.iterations || res.Evaluations != c.iterations || res.Reason != c.reason {
			t.Errorf("%s: %d iterations, %d evaluations, reason %q; want %d and %q", c.name, res.Iterations, res.Evaluations, res.Reason, c.iterations, c.reason)
		}
	}
}

func TestSequenceHandsOnTheBest(t *testing.T) {
	var start *jobshop.Timetable
	var budget jobshop.Budget
	second := jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error {
		start, budget = run.Starts()[0], run.Budget()
		return nil
	})
	res := solve(t, classic(t, 8), jobshop.Sequence(iterations(30), second), jobshop.WithIterationLimit(100))
	if diff := cmp.Diff(slotsOf(res.Schedule), slotsOf(start)); diff != "" {
		t.Errorf("the second stage's start (-best +got):\n%s", diff)
	}
	if budget.Iterations != 70 {
		t.Errorf("the second stage has %d iterations, want 70", budget.Iterations)
	}
}

func TestParallelSharesBestAndSplitsWorkers(t *testing.T) {
	var workers [2]int
	var seen int64
	offered := make(chan struct{})
	first := jobshop.OptimizerFunc(func(ctx context.Context, run *jobshop.Run) error {
		defer close(offered)
		workers[0] = run.Workers()
		return shuffler{}.Optimize(ctx, run)
	})
	second := jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error {
		<-offered
		_, seen = run.Best()
		workers[1] = run.Workers()
		return nil
	})
	res := solve(t, classic(t, 8), jobshop.Parallel(first, second), jobshop.WithWorkers(5))
	if seen != res.Cost || workers != [2]int{2, 3} {
		t.Errorf("the second saw cost %d of %d, and the workers were split as %v", seen, res.Cost, workers)
	}
}

func TestAnErrorEndsAComposition(t *testing.T) {
	broken := errors.New("broken")
	failing := jobshop.OptimizerFunc(func(context.Context, *jobshop.Run) error { return broken })
	never := jobshop.WithStop(func(jobshop.Progress) bool { return false })
	for _, limit := range []jobshop.Option{never, jobshop.WithIterationLimit(math.MaxInt64)} {
		for name, optimizer := range map[string]jobshop.Optimizer{
			"Sequence": jobshop.Sequence(iterations(2), failing, shuffler{}),
			"Parallel": jobshop.Parallel(shuffler{}, jobshop.Sequence(iterations(2), failing)),
			"Improve":  jobshop.Sequence(iterations(2), hybrid{failing}),
		} {
			res, err := jobshop.Solve(t.Context(), classic(t, 8), optimizer, limit)
			if !errors.Is(err, broken) || jobshop.Validate(res.Schedule) != nil {
				t.Errorf("%s: got error %v and schedule %v, want the error and the best so far", name, err, res.Schedule)
			}
		}
	}
}

func TestCompositionsRefuseBadInput(t *testing.T) {
	other := jobshop.NewTimetable(classic(t, 2))
	for want, optimizer := range map[string]jobshop.Optimizer{
		"iteration limit is 0": iterations(0),
		"cannot set":           jobshop.Limit(shuffler{}, jobshop.WithObjective(jobshop.Objective{})),
		"optimizer is nil":     jobshop.Sequence(nil),
		"is nil":               jobshop.Parallel(shuffler{}, jobshop.OptimizerFunc(nil)),
		"not of the run's shop": jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error {
			_, err := run.Improve(shuffler{}, other, 1)
			return err
		}),
	} {
		if _, err := jobshop.Solve(t.Context(), classic(t, 8), optimizer); !errors.Is(err, jobshop.ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want ErrInvalid with %q", err, want)
		}
	}
}

func TestImproveLeavesTheRunAlone(t *testing.T) {
	shop := classic(t, 8)
	start := decode(t, jobshop.SemiActive{}, shop, inOrder(shop))
	solve(t, shop, jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error {
		unbudgeted := hybrid{iterations(1000)} // 3,000 evaluations an iteration
		for want, local := range map[int64]jobshop.Optimizer{10_000: shuffler{}, 25: iterations(25), 12_000: unbudgeted} {
			res, err := run.Improve(local, start, 1)
			if err != nil || res.Evaluations != want || res.Cost >= jobshop.Makespan(start) {
				t.Errorf("got cost %d after %d evaluations (%v), want a better one after %d", res.Cost, res.Evaluations, err, want)
			}
		}
		if p := run.Progress(); p.Evaluations != 0 || p.Cost != jobshop.Makespan(start) {
			t.Errorf("the run has %d evaluations and cost %d", p.Evaluations, p.Cost)
		}
		return nil
	}), jobshop.WithStart(start))
}

func TestImproveEndsWithTheRun(t *testing.T) {
	var stop sync.Once
	stopped := make(chan struct{})
	endless := jobshop.Limit(shuffler{},
		jobshop.WithStop(func(jobshop.Progress) bool { return false }),
		jobshop.WithHooks(jobshop.Hooks{OnIteration: func(jobshop.Progress) { stop.Do(func() { close(stopped) }) }}))
	res := solve(t, classic(t, 8), hybrid{endless}, jobshop.WithStop(func(jobshop.Progress) bool {
		select {
		case <-stopped:
			return true
		default:
			return false
		}
	}))
	if res.Reason != jobshop.ReasonRule || res.Iterations != 1 {
		t.Errorf("ended as %q after %d iterations", res.Reason, res.Iterations)
	}
}
