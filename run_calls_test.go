package jobshop_test

import (
	"cmp"
	"context"
	"errors"
	"math"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/ga"
	"github.com/jobshop/jobshop/memetic"
	"github.com/jobshop/jobshop/window"
)

// outcome returns how f ends: "return", "Goexit" or the value of its panic.
func outcome(f func()) any {
	ended := make(chan any)
	go func() {
		var how any = "Goexit"
		defer func() { ended <- cmp.Or(recover(), how) }()
		f()
		how = "return"
	}()
	return <-ended
}

type decoderFunc func(*jobshop.Timetable, jobshop.Encoding) error

func (f decoderFunc) Decode(dst *jobshop.Timetable, e jobshop.Encoding) error { return f(dst, e) }

// A bubble fails its test if a goroutine is left behind.
func TestFailuresReachTheCaller(t *testing.T) {
	shop, many := classic(t, 8), jobshop.WithIterationLimit(math.MaxInt64)
	never := jobshop.WithStop(func(jobshop.Progress) bool { return false })
	run := func(o jobshop.Optimizer, options ...jobshop.Option) {
		_, _ = jobshop.Solve(context.Background(), shop, o, append(options, jobshop.WithWorkers(4))...)
	}
	hook := func(f func()) jobshop.Option {
		return jobshop.WithHooks(jobshop.Hooks{OnIteration: func(jobshop.Progress) { f() }})
	}
	rule := func(f func()) jobshop.Option {
		return jobshop.WithStop(func(jobshop.Progress) bool { f(); return false })
	}
	cost := func(f func()) jobshop.Option {
		return jobshop.WithObjective(jobshop.Objective{Custom: func(s jobshop.Schedule) int64 { f(); return jobshop.Makespan(s) }})
	}
	optimizer := func(f func()) jobshop.Optimizer {
		return jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error {
			for run.Next() {
				run.Count(10)
				f()
			}
			return nil
		})
	}
	trials := func(options ...jobshop.Option) []benchmark.Trial {
		return slices.Repeat([]benchmark.Trial{{Instance: shop, Optimizer: shuffler{}, Options: options}}, 40)
	}
	three := jobshop.Parallel(shuffler{}, shuffler{}, shuffler{})
	for name, call := range map[string]func(f func()){
		"hook side by side":      func(f func()) { run(three, never, hook(f)) },
		"hook in turns":          func(f func()) { run(three, many, hook(f)) },
		"optimizer side by side": func(f func()) { run(jobshop.Parallel(three, optimizer(f)), never) },
		"optimizer in turns": func(f func()) {
			run(jobshop.Parallel(three, jobshop.Parallel(hybrid{iterations(5)}, optimizer(f))), many)
		},
		"local search":           func(f func()) { run(ga.Optimizer{LocalSearch: optimizer(f)}, many) },
		"local search's hook":    func(f func()) { run(ga.Optimizer{LocalSearch: jobshop.Limit(shuffler{}, never, hook(f))}, many) },
		"on the optimizer's own": func(f func()) { run(hybrid{jobshop.Limit(shuffler{}, never, hook(f))}, many) },
		"decoder": func(f func()) {
			run(ga.Optimizer{Decoder: decoderFunc(func(dst *jobshop.Timetable, e jobshop.Encoding) error {
				f()
				return jobshop.SemiActive{}.Decode(dst, e)
			})}, many)
		},
		"rule in memetic": func(f func()) { run(memetic.Optimizer{}, rule(f)) },
		"rule in window":  func(f func()) { run(window.Optimizer{}, rule(f)) },
		"cost in memetic": func(f func()) { run(memetic.Optimizer{}, never, cost(f)) },
		"cost in window":  func(f func()) { run(window.Optimizer{}, never, cost(f)) },
		"trial": func(f func()) {
			_ = benchmark.Run(context.Background(), trials(never, hook(f)), 3, func(int, jobshop.Result, error) {})
		},
		"trial's report": func(f func()) {
			_ = benchmark.Run(context.Background(), trials(), 3, func(int, jobshop.Result, error) { f() })
		},
	} {
		for want, fail := range map[any]func(){"boom": func() { panic("boom") }, "Goexit": runtime.Goexit} {
			synctest.Test(t, func(t *testing.T) {
				var calls atomic.Int64
				if got := outcome(func() {
					call(func() {
						if calls.Add(1) == 8 {
							fail()
						}
					})
				}); got != want {
					t.Errorf("%s: the caller got %v, want %v", name, got, want)
				}
			})
		}
	}
}

func TestAFaultKeepsItsPlace(t *testing.T) {
	var missing map[int]int
	got := outcome(func() {
		solve(t, classic(t, 8), jobshop.Parallel(shuffler{}, shuffler{}),
			jobshop.WithHooks(jobshop.Hooks{OnIteration: func(jobshop.Progress) { missing[0]++ }}))
	})
	if fault, ok := got.(runtime.Error); !ok || errors.Unwrap(fault) == nil || strings.Count(fault.Error(), "TestAFaultKeepsItsPlace.func1.1(") != 1 {
		t.Errorf("got %v, want a runtime.Error with the hook's stack", got)
	}
}

func TestHooksOfLocalSearchesNeverOverlap(t *testing.T) {
	var inside, overlaps, calls atomic.Int64
	var host *jobshop.Run
	enter := func() {
		if calls.Add(1); inside.Add(1) > 1 {
			overlaps.Add(1)
		}
		runtime.Gosched()
		host.Stopped()
		inside.Add(-1)
	}
	options := []jobshop.Option{
		jobshop.WithStop(func(jobshop.Progress) bool { enter(); return false }),
		jobshop.WithHooks(jobshop.Hooks{
			OnIteration: func(jobshop.Progress) { enter() },
			OnImprove:   func(_ jobshop.Progress, s jobshop.Schedule) { enter(); host.Offer(s) },
		}),
	}
	local := jobshop.Limit(shuffler{}, append(options, jobshop.WithIterationLimit(40))...)
	solve(t, classic(t, 8), jobshop.OptimizerFunc(func(ctx context.Context, run *jobshop.Run) error {
		host = run
		return hybrid{local}.Optimize(ctx, run)
	}), append(options, jobshop.WithIterationLimit(5))...)
	if overlaps.Load() > 0 || calls.Load() < 2*5*3*40 {
		t.Errorf("%d of %d calls overlapped", overlaps.Load(), calls.Load())
	}
}

func TestAHookMayUseTheRun(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		shop, optimizer := stairs(t)
		var run *jobshop.Run
		var seen []int64
		res := solve(t, shop, jobshop.OptimizerFunc(func(ctx context.Context, r *jobshop.Run) error {
			run = r
			return optimizer.Optimize(ctx, r)
		}), jobshop.WithStop(jobshop.AfterTime(time.Hour)), jobshop.WithHooks(jobshop.Hooks{OnImprove: func(p jobshop.Progress, _ jobshop.Schedule) {
			if _, cost := run.Best(); cost == 50 && !run.Stopped() && run.Spent() == 0 {
				run.Offer(timetable(shop, slot(0, 5, 15)))
				run.RaiseBound(15)
			}
			seen = append(seen, p.Cost)
		}}))
		if d := diff([]int64{50, 15}, seen); d != "" || res.Reason != jobshop.ReasonOptimal {
			t.Errorf("ended as %q (-want +got):\n%s", res.Reason, d)
		}
	})
}

// The bubble's clock moves only when every goroutine waits, so it shows whether anybody did.
func TestNobodyWaitsForARule(t *testing.T) {
	aside := func(f func()) {
		done := make(chan struct{})
		go func() { f(); close(done) }()
		<-done
	}
	for name, rule := range map[string]func(*jobshop.Run){
		"the rule itself":            func(run *jobshop.Run) { run.Stopped() },
		"a goroutine that it awaits": func(run *jobshop.Run) { aside(func() { run.Stopped() }) },
	} {
		synctest.Test(t, func(t *testing.T) {
			var run *jobshop.Run
			res := solve(t, classic(t, 8), jobshop.OptimizerFunc(func(ctx context.Context, r *jobshop.Run) error {
				run = r
				return shuffler{}.Optimize(ctx, r)
			}), jobshop.WithIterationLimit(3), jobshop.WithStop(func(jobshop.Progress) bool {
				if run != nil {
					rule(run)
				}
				return false
			}))
			if res.Iterations != 3 || res.Elapsed > 0 {
				t.Errorf("%s: %d iterations in %v", name, res.Iterations, res.Elapsed)
			}
		})
	}
}
