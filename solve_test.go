package jobshop_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/jobshop/jobshop"
)

// Each iteration takes a second of a fake clock, and counts ten evaluations. The third finds the
// last improvement, of cost 30.
func stairs(t *testing.T) (*jobshop.Shop, jobshop.Optimizer) {
	shop := newShop(t, make([]jobshop.Machine, 1), job("A", op(0, 10)))
	return shop, jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error {
		run.DefaultBudget(jobshop.Budget{Iterations: 20})
		for start := int64(40); run.Next(); start = max(20, start-10) {
			time.Sleep(time.Second)
			run.Count(10)
			run.Offer(timetable(shop, slot(0, start, start+10)))
		}
		return nil
	})
}

func TestLimitsAndRules(t *testing.T) {
	stop := jobshop.WithStop
	for name, c := range map[string]struct {
		option     jobshop.Option
		iterations int64
		reason     jobshop.Reason
	}{
		"default budget":      {nil, 20, jobshop.ReasonIterations},
		"time limit":          {jobshop.WithTimeLimit(25 * time.Second), 25, jobshop.ReasonTime},
		"iteration limit":     {jobshop.WithIterationLimit(25), 25, jobshop.ReasonIterations},
		"evaluation limit":    {jobshop.WithEvaluationLimit(241), 25, jobshop.ReasonEvaluations},
		"target":              {jobshop.WithTarget(40), 2, jobshop.ReasonTarget},
		"target out of reach": {jobshop.WithTarget(29), 20, jobshop.ReasonIterations},
		"AfterTime":           {stop(jobshop.AfterTime(25 * time.Second)), 25, jobshop.ReasonRule},
		"AfterIterations":     {stop(jobshop.AfterIterations(25)), 25, jobshop.ReasonRule},
		"AfterEvaluations":    {stop(jobshop.AfterEvaluations(41)), 5, jobshop.ReasonRule},
		"AtTarget":            {stop(jobshop.AtTarget(30)), 3, jobshop.ReasonRule},
		"AfterStagnation":     {stop(jobshop.AfterStagnation(4)), 7, jobshop.ReasonRule},
		"Any":                 {stop(jobshop.Any(nil, jobshop.AfterIterations(9), jobshop.AtTarget(30))), 3, jobshop.ReasonRule},
		"All":                 {stop(jobshop.All(nil, jobshop.AfterIterations(9), jobshop.AtTarget(30))), 9, jobshop.ReasonRule},
		"named":               {jobshop.WithNamedStop("bored", func(p jobshop.Progress) bool { return p.StagnantFor >= 5*time.Second }), 8, "bored"},
	} {
		synctest.Test(t, func(t *testing.T) {
			shop, optimizer := stairs(t)
			res := solve(t, shop, optimizer, c.option)
			if res.Iterations != c.iterations || res.Reason != c.reason || res.Elapsed != time.Duration(c.iterations)*time.Second {
				t.Errorf("%s: ended as %q after %d iterations and %v, want %q after %d", name, res.Reason, res.Iterations, res.Elapsed, c.reason, c.iterations)
			}
		})
	}
}

func TestDeadlineReturnsTheBestSoFar(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), 1500*time.Millisecond)
		defer cancel()
		shop, optimizer := stairs(t)
		res, err := jobshop.Solve(ctx, shop, optimizer)
		if !errors.Is(err, context.DeadlineExceeded) || res.Reason != jobshop.ReasonInterrupted || res.Cost != 40 || res.Gap() != 0.75 {
			t.Errorf("got cost %d, gap %v, reason %q and error %v", res.Cost, res.Gap(), res.Reason, err)
		}
	})
}

func TestHooksGetSnapshots(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		shop, optimizer := stairs(t)
		var kept []jobshop.Schedule
		var costs, stalled []int64
		solve(t, shop, optimizer, jobshop.WithIterationLimit(5), jobshop.WithStart(timetable(shop, slot(0, 50, 60))),
			jobshop.WithHooks(jobshop.Hooks{OnImprove: func(p jobshop.Progress, s jobshop.Schedule) { kept, costs = append(kept, s), append(costs, p.Cost) }}),
			jobshop.WithHooks(jobshop.Hooks{OnIteration: func(p jobshop.Progress) { stalled = append(stalled, p.Stagnant) }}))
		for _, s := range kept {
			costs = append(costs, jobshop.Makespan(s))
		}
		if d := diff([][]int64{{60, 50, 40, 30, 60, 50, 40, 30}, {0, 0, 0, 1, 2}}, [][]int64{costs, stalled}); d != "" {
			t.Errorf("(-want +got):\n%s", d)
		}
	})
}

func TestSpentFollowsTheBudget(t *testing.T) {
	for name, options := range map[string][]jobshop.Option{
		"time":                      {jobshop.WithTimeLimit(4 * time.Second)},
		"iterations, not the clock": {jobshop.WithIterationLimit(4), jobshop.WithTimeLimit(time.Hour)},
		"the nearer count":          {jobshop.WithIterationLimit(9), jobshop.WithEvaluationLimit(8)},
	} {
		synctest.Test(t, func(t *testing.T) {
			var spent []float64
			solve(t, classic(t, 8), jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error {
				for run.Next() {
					spent = append(spent, run.Spent())
					time.Sleep(time.Second)
					run.Count(2)
				}
				return nil
			}), options...)
			if d := diff([]float64{0, 0.25, 0.5, 0.75}, spent); d != "" {
				t.Errorf("%s (-want +got):\n%s", name, d)
			}
		})
	}
}

// Under the race detector this shows that hooks and rules are never called concurrently.
func TestRunIsSafeForWorkers(t *testing.T) {
	const workers, tries = 4, 100
	shop, calls, improvements, last := classic(t, 8), 0, 0, int64(math.MaxInt64)
	res := solve(t, shop, jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error {
		var wg sync.WaitGroup
		for range workers {
			schedules := make([]*jobshop.Timetable, tries)
			for i := range schedules {
				schedules[i] = decode(t, jobshop.SemiActive{}, shop, jobshop.Encoding{Order: run.Rand().Perm(shop.NumOperations())})
			}
			wg.Go(func() {
				for i := 0; i < tries && !run.Stopped(); i++ {
					run.Count(1)
					run.Observe(1, 2)
					run.Offer(printout{schedules[i]})
				}
			})
		}
		wg.Wait()
		if p := run.Progress(); p.GenerationBest != 1 || p.GenerationMean != 2 {
			t.Errorf("observed %d and %v", p.GenerationBest, p.GenerationMean)
		}
		return nil
	}), jobshop.WithStop(func(jobshop.Progress) bool { calls++; return false }),
		jobshop.WithHooks(jobshop.Hooks{OnImprove: func(p jobshop.Progress, _ jobshop.Schedule) {
			if calls++; p.Cost >= last {
				t.Errorf("%d is no improvement on %d", p.Cost, last)
			}
			improvements, last = improvements+1, p.Cost
		}}))
	// Workers that ask at once share one call of the rule, so the number of those is not fixed.
	if res.Evaluations != workers*tries || res.Cost != last || calls <= improvements || res.Reason != jobshop.ReasonFinished {
		t.Errorf("%d evaluations, %d calls, cost %d after a hook saw %d, reason %q", res.Evaluations, calls, res.Cost, last, res.Reason)
	}
}

func TestSeedDecidesTheSchedule(t *testing.T) {
	with := func(option jobshop.Option) []jobshop.Slot {
		return slotsOf(solve(t, orderBook{classic(t, 8)}, shuffler{}, option).Schedule)
	}
	if d := diff(with(nil), with(jobshop.WithSeed(1))); d != "" {
		t.Errorf("the default seed is not 1:\n%s", d)
	}
	if diff(with(nil), with(jobshop.WithSeed(0))) == "" {
		t.Error("seeds 0 and 1 give the same schedule")
	}
}

func TestStartsComeBestFirst(t *testing.T) {
	shop, _ := stairs(t)
	var costs []int64
	at := func(start int64) jobshop.Schedule { return printout{timetable(shop, slot(0, start, start+10))} }
	res := solve(t, shop, jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error {
		for _, s := range run.Starts() {
			costs = append(costs, jobshop.Makespan(s))
		}
		return nil
	}), jobshop.WithStart(at(5), at(1)), jobshop.WithStart(at(3)))
	if d := diff([]int64{11, 13, 15}, costs); d != "" || res.Cost != 11 {
		t.Errorf("cost %d (-want +got):\n%s", res.Cost, d)
	}
}

func TestBoundEndsTheRunAsOptimal(t *testing.T) {
	shop, _ := stairs(t)
	if res := solve(t, shop, shuffler{}, jobshop.WithTarget(100)); res.Reason != jobshop.ReasonOptimal || res.Iterations != 1 || res.Gap() != 0 {
		t.Errorf("ended as %q after %d iterations, with gap %v", res.Reason, res.Iterations, res.Gap())
	}
}

func TestSolveRefusesBadInput(t *testing.T) {
	shop := classic(t, 3)
	// As many jobs and operations as shop has, but not as many in each job.
	reshaped := newShop(t, make([]jobshop.Machine, 1), job("", op(0, 1)), job("", op(0, 1)),
		job("", op(0, 1), op(0, 1), op(0, 1), op(0, 1), op(0, 1), op(0, 1), op(0, 1)))
	for want, option := range map[string]jobshop.Option{
		"time limit is 0s":                    jobshop.WithTimeLimit(0),
		"iteration limit is -1":               jobshop.WithIterationLimit(-1),
		"evaluation limit is 0":               jobshop.WithEvaluationLimit(0),
		"number of workers is -1":             jobshop.WithWorkers(-1),
		"is nil":                              jobshop.WithStop(nil),
		`cannot be named "optimal"`:           jobshop.WithNamedStop(jobshop.ReasonOptimal, jobshop.AtTarget(1)),
		"tardy is negative":                   jobshop.WithObjective(jobshop.Objective{Tardy: -1}),
		"there is no schedule":                jobshop.WithStart(nil),
		"it schedules another shop":           jobshop.WithStart(jobshop.NewTimetable(classic(t, 2))),
		"use Replan for an instance that has": jobshop.WithStart(jobshop.NewTimetable(reshaped)),
	} {
		if _, err := jobshop.Solve(t.Context(), shop, shuffler{}, option); !errors.Is(err, jobshop.ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want ErrInvalid with %q", err, want)
		}
	}
	if _, err := jobshop.Solve(t.Context(), shop, nil); !errors.Is(err, jobshop.ErrInvalid) {
		t.Errorf("a nil optimizer gave %v", err)
	}
	if _, err := jobshop.Solve(t.Context(), (*jobshop.Shop)(nil), shuffler{}); !errors.Is(err, jobshop.ErrInvalid) {
		t.Errorf("a nil shop gave %v", err)
	}
	if _, err := jobshop.Solve(t.Context(), shop, shuffler{}, jobshop.WithStart(jobshop.NewTimetable(shop))); !errors.Is(err, jobshop.ErrInfeasible) {
		t.Errorf("an infeasible start gave %v", err)
	}
}

func TestSolveDistrustsTheOptimizer(t *testing.T) {
	for want, optimizer := range map[string]jobshop.Optimizer{
		"offered no schedule": idle,
		"offered an infeasible schedule": jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error {
			run.Offer(jobshop.NewTimetable(run.Shop()))
			return nil
		}),
		"no schedule": jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error {
			best, _ := run.Best()
			run.Offer(best)
			run.Offer(nil)
			return nil
		}),
	} {
		if res, err := jobshop.Solve(t.Context(), classic(t, 3), optimizer); err == nil || !strings.Contains(err.Error(), want) || res.Schedule != nil {
			t.Errorf("got schedule %v and error %v, want only %q", res.Schedule, err, want)
		}
	}
}
