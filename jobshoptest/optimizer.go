package jobshoptest

import (
	"context"
	"errors"
	"runtime"
	"runtime/pprof"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/jobshop/jobshop"
)

// TestOptimizer checks an optimizer's contract on a fixed series of generated shops, with every
// feature that c.Without leaves:
//
//   - The result is feasible, its cost is the recomputed one, and it is no worse than the start.
//   - It honours each shop and objective, or returns [jobshop.ErrUnsupported]. It must honour the
//     makespan of a classic job shop.
//   - Where it finds no schedule within the hard limits, it gives a [*jobshop.LimitError], and never
//     claims a proof when there is one.
//   - With an iteration or evaluation limit, the seed alone decides the schedule.
//   - A stopping rule ends the run without an error, and cancelling returns the best so far with
//     the context's error. No goroutine outlives the call.
//   - Only a cost at the lower bound is called optimal, and no bound that it raises is above the optimum.
//   - Hooks and stopping rules may use the run. They and a custom cost are never called concurrently,
//     and a panic in one reaches the caller.
//
// A failure prints its shop as native JSON. Runs last a few iterations, and -short tries fewer shops.
// Because it counts goroutines, do not run it beside parallel tests.
func TestOptimizer(t *testing.T, optimizer jobshop.Optimizer, c Config) {
	t.Helper()
	classic, err := Classic(8, 8, 1) // its optimum lies above its lower bound, so no run ends early
	if err != nil {
		t.Fatal(err)
	}
	c.With = AllFeatures
	s := suite{optimizer, c, classic}
	before := runtime.NumGoroutine()
	t.Run("results", s.results)
	t.Run("reproducible", s.reproducible)
	t.Run("stopping rule", s.stoppingRule)
	t.Run("cancellation", s.cancellation)
	t.Run("hooks", s.hooks)
	t.Run("custom cost", s.customCost)
	t.Run("panics", s.panics)
	t.Run("bounds", s.bounds)
	if n := leaked(before); n > 0 {
		var stacks strings.Builder
		_ = pprof.Lookup("goroutine").WriteTo(&stacks, 1) // a Builder takes all
		t.Fatalf("%d goroutines outlive Solve, among these:\n%s", n, &stacks)
	}
}

type suite struct {
	optimizer jobshop.Optimizer
	config    Config
	classic   *jobshop.Shop
}

const fewIterations = 4

// shops returns how many of n shops to try.
func shops(n int) int {
	if testing.Short() {
		return max(3, n/10)
	}
	return n
}

// example returns a shop and an objective. Every third pair is classic, and every third has the
// makespan as its objective, so that an optimizer of narrow scope is still put to work.
func (s suite) example(seed int) (*jobshop.Shop, jobshop.Objective) {
	c := s.config
	switch seed % 3 {
	case 0:
		c.Without |= AllFeatures &^ (Flexible | ZeroDurations | LongTimes)
	case 1:
		if seed%2 == 0 {
			c.With = 0
		}
	default:
		objective := Objectives().Example(seed)
		if seed%4 == 0 {
			objective.Then = new(Objectives().Example(seed + 1))
		}
		return Shops(c).Example(seed), objective
	}
	return Shops(c).Example(seed), jobshop.Objective{}
}

func (s suite) results(t *testing.T) {
	for seed := range shops(90) {
		shop, objective := s.example(seed)
		start := jobshop.NewTimetable(shop)
		started := jobshop.SemiActive{}.Decode(start, Encodings(shop).Example(seed)) == nil && seed%2 == 0 && jobshop.Breaches(start) == nil
		options := []jobshop.Option{jobshop.WithObjective(objective), jobshop.WithIterationLimit(fewIterations)}
		if started {
			options = append(options, jobshop.WithStart(start))
		}
		// Solve validates the last schedule only, and each earlier one might have been the last.
		options = append(options, jobshop.WithHooks(jobshop.Hooks{OnImprove: func(_ jobshop.Progress, better jobshop.Schedule) {
			if err := jobshop.Validate(better); err != nil {
				t.Errorf("an offered schedule: %v", err)
			}
		}}))
		res, err := jobshop.Solve(t.Context(), shop, s.optimizer, options...)
		switch {
		case errors.Is(err, jobshop.ErrUnsupported), !started && limited(err) != nil:
		case err != nil:
			t.Error(err)
		case res.Cost != objective.Cost(res.Schedule):
			t.Errorf("the cost is given as %d, and is %d", res.Cost, objective.Cost(res.Schedule))
		case started && res.Cost > objective.Cost(start):
			t.Errorf("cost %d is worse than the start's %d", res.Cost, objective.Cost(start))
		case !honest(res):
			t.Errorf("cost %d with bound %d ended as %q", res.Cost, res.LowerBound, res.Reason)
		case res.Iterations > fewIterations:
			t.Errorf("%d iterations under a limit of %d", res.Iterations, fewIterations)
		}
		if t.Failed() {
			t.Fatalf("The objective: %v\n%s", objective, describe(shop))
		}
	}
}

// honest reports whether the result is called optimal just when its cost meets its bound. Lower ranks
// may be left to prove.
func honest(res jobshop.Result) bool {
	if res.Reason == jobshop.ReasonOptimal {
		return res.Cost == res.LowerBound
	}
	return res.Cost > res.LowerBound || res.Cost == res.LowerBound && res.Objective.Then != nil
}

func limited(err error) *jobshop.LimitError {
	e, _ := errors.AsType[*jobshop.LimitError](err)
	return e
}

// bounds looks for a false bound or proof that no schedule of the run itself refutes.
func (s suite) bounds(t *testing.T) {
	tiny := s
	tiny.config.MaxOperations = 5
	for seed := range shops(30) {
		shop, objective := tiny.example(seed)
		res, err := jobshop.Solve(t.Context(), shop, s.optimizer, jobshop.WithObjective(objective), jobshop.WithIterationLimit(fewIterations))
		if e := limited(err); e != nil && e.Proven {
			if optimum, err := Optimum(shop, objective); err == nil {
				t.Fatalf("%v: a schedule costs %d, and the error is: %v\n%s", objective, optimum, e, describe(shop))
			}
		}
		if known, _ := jobshop.LowerBound(shop, objective); err != nil || res.LowerBound == known {
			continue // an error is for results to judge
		}
		if optimum, err := Optimum(shop, objective); err == nil && optimum < res.LowerBound {
			t.Fatalf("%v: the bound was raised to %d, and the optimum is %d\n%s", objective, res.LowerBound, optimum, describe(shop))
		}
	}
}

func (s suite) reproducible(t *testing.T) {
	for seed := range shops(12) {
		shop, objective := s.example(seed)
		if seed < 2 {
			shop, objective = s.classic, jobshop.Objective{}
		}
		limit := jobshop.WithIterationLimit(3 * fewIterations)
		if seed%2 == 1 {
			limit = jobshop.WithEvaluationLimit(1500)
		}
		var first []placement
		for _, workers := range []int{1, 2, 5} {
			res, err := jobshop.Solve(t.Context(), shop, s.optimizer, limit,
				jobshop.WithObjective(objective), jobshop.WithSeed(uint64(seed)), jobshop.WithWorkers(workers))
			if e := limited(err); e != nil {
				res.Schedule, err = e.Schedule, nil
			}
			if errors.Is(err, jobshop.ErrUnsupported) && shop != s.classic {
				break
			} else if err != nil {
				t.Fatalf("%v, seed %d: %v\n%s", objective, seed, err, describe(shop))
			}
			if first == nil {
				first = slots(res.Schedule)
			} else if diff := cmp.Diff(first, slots(res.Schedule)); diff != "" {
				t.Fatalf("%v, seed %d: the schedule depends on the workers (-1 +%d):\n%s%s", objective, seed, workers, diff, describe(shop))
			}
		}
	}
}

func (s suite) stoppingRule(t *testing.T) {
	res, err := jobshop.Solve(t.Context(), s.classic, s.optimizer, jobshop.WithNamedStop("enough", jobshop.AfterIterations(2)))
	if err != nil {
		t.Fatal(err)
	}
	const underWay = 16 // optimizers that run side by side each finish the iteration that they are in
	if endedItself := res.Iterations < 2; !endedItself && (res.Reason != "enough" || res.Iterations > 2+underWay) {
		t.Errorf("a rule to stop after 2 iterations gave %d, and reason %q", res.Iterations, res.Reason)
	}
}

func (s suite) cancellation(t *testing.T) {
	for _, early := range []bool{true, false} {
		ctx, cancel := context.WithCancel(t.Context())
		if early {
			cancel()
		}
		var seen jobshop.Progress
		res, err := jobshop.Solve(ctx, s.classic, s.optimizer, jobshop.WithIterationLimit(1000),
			jobshop.WithHooks(jobshop.Hooks{OnImprove: func(p jobshop.Progress, _ jobshop.Schedule) { seen = p; cancel() }}))
		cancel()
		if !errors.Is(err, context.Canceled) || res.Reason != jobshop.ReasonInterrupted {
			t.Fatalf("cancelling gave error %v and reason %q", err, res.Reason)
		}
		if res.Schedule == nil || res.Cost != seen.Cost {
			t.Errorf("cancelling gave cost %d, and the best so far was %d", res.Cost, seen.Cost)
		}
		if res.Iterations > 1 {
			t.Errorf("the run went on for %d iterations after its first schedule cancelled it", res.Iterations)
		}
	}
}
