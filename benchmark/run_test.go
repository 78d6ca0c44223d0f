package benchmark_test

import (
	"context"
	"errors"
	"math"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
)

// sampler decodes random orders, 30 of them by default.
var sampler = jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error {
	run.DefaultBudget(jobshop.Budget{Iterations: 30})
	t := jobshop.NewTimetable(run.Shop())
	for run.Next() {
		if err := (jobshop.SemiActive{}).Decode(t, jobshop.Encoding{Order: run.Rand().Perm(run.Shop().NumOperations())}); err != nil {
			return err
		}
		run.Offer(t)
	}
	return nil
})

func seededTrials(shop *jobshop.Shop, n int) []benchmark.Trial {
	trials := make([]benchmark.Trial, n)
	for i := range trials {
		trials[i] = benchmark.Trial{Instance: shop, Optimizer: sampler, Options: []jobshop.Option{jobshop.WithSeed(uint64(i + 1))}}
	}
	return trials
}

func TestRunAgreesWithRepeatAtAnyParallelism(t *testing.T) {
	shop := generate(t, "ta01")
	results, err := benchmark.Repeat(t.Context(), shop, sampler, 6)
	if err != nil {
		t.Fatal(err)
	}
	var want []int64
	for _, result := range results {
		want = append(want, result.Cost)
	}
	if s := benchmark.Summarize(results); s.Best == s.Worst {
		t.Errorf("every seed gave %d", s.Best)
	}
	for _, parallel := range []int{0, 1, 4, 100} {
		got := make([]int64, 6)
		err := benchmark.Run(t.Context(), seededTrials(shop, 6), parallel, func(i int, result jobshop.Result, _ error) { got[i] += result.Cost })
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%d at once: error %v, costs (-want +got):\n%s", parallel, err, diff)
		}
	}
}

func TestRunOverlapsTrials(t *testing.T) {
	var meeting sync.WaitGroup
	meeting.Add(3)
	trials := seededTrials(generate(t, "ta01"), 3)
	for i := range trials {
		trials[i].Optimizer = jobshop.OptimizerFunc(func(ctx context.Context, run *jobshop.Run) error {
			meeting.Done()
			meeting.Wait() // returns only if all three run at once
			return sampler(ctx, run)
		})
	}
	finished := 0
	if err := benchmark.Run(t.Context(), trials, 3, func(int, jobshop.Result, error) { finished++ }); err != nil || finished != 3 {
		t.Errorf("%d trials finished, with the error %v", finished, err)
	}
}

func TestRunSurvivesFailuresAndDropsInterruptedTrials(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	trials := seededTrials(generate(t, "ta01"), 4)
	trials[0].Optimizer = nil
	trials[2].Options = []jobshop.Option{jobshop.WithHooks(jobshop.Hooks{OnIteration: func(jobshop.Progress) { cancel() }})}
	failed := map[int]bool{}
	err := benchmark.Run(ctx, trials, 1, func(i int, _ jobshop.Result, err error) { failed[i] = err != nil })
	if diff := cmp.Diff(map[int]bool{0: true, 1: false}, failed); diff != "" || !errors.Is(err, context.Canceled) {
		t.Errorf("error %v, failures (-want +got):\n%s", err, diff)
	}
}

func TestStopAt(t *testing.T) {
	var goal int64
	trial := benchmark.Trial{Instance: generate(t, "ta01"), StopAt: new(int64(10_000))}
	trial.Optimizer = jobshop.OptimizerFunc(func(ctx context.Context, run *jobshop.Run) error {
		goal = run.Goal()
		return sampler(ctx, run)
	})
	result, err := trial.Solve(t.Context())
	if err != nil || result.Reason != jobshop.ReasonTarget || result.Iterations > 1 {
		t.Errorf("an easy cost: stopped for %q after %d iterations, with the error %v", result.Reason, result.Iterations, err)
	}
	if goal != result.LowerBound {
		t.Errorf("the optimizer saw the goal %d, and not the bound %d", goal, result.LowerBound)
	}

	trial.StopAt = new(int64(1))
	if result, err = trial.Solve(t.Context()); err != nil || result.Iterations != 30 {
		t.Errorf("a cost out of reach: %d iterations and the error %v, want the default budget", result.Iterations, err)
	}
}

func TestRepeatNeedsARun(t *testing.T) {
	if _, err := benchmark.Repeat(t.Context(), generate(t, "ta01"), sampler, 0); !errors.Is(err, jobshop.ErrInvalid) {
		t.Errorf("got %v", err)
	}
}

func TestSummarize(t *testing.T) {
	results := []jobshop.Result{{Cost: 12, Elapsed: time.Second, Evaluations: 30}, {Cost: 10}, {Cost: 17, Elapsed: 5 * time.Second}}
	for n, want := range map[int]benchmark.Summary{
		0: {},
		1: {Runs: 1, Best: 12, Worst: 12, Mean: 12, Elapsed: time.Second, Evaluations: 30},
		3: {Runs: 3, Best: 10, Worst: 17, Mean: 13, Deviation: math.Sqrt(13), Elapsed: 2 * time.Second, Evaluations: 10},
	} {
		if diff := cmp.Diff(want, benchmark.Summarize(results[:n])); diff != "" {
			t.Errorf("%d results (-want +got):\n%s", n, diff)
		}
	}
}
