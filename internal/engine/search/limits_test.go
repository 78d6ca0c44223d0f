package search_test

import (
	"context"
	"errors"
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/dispatch"
	"github.com/jobshop/jobshop/internal/engine/search"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/model/timing"
	"github.com/jobshop/jobshop/internal/testing/optimizertest"
	"github.com/jobshop/jobshop/jobshoptest"
	"github.com/jobshop/jobshop/memetic"
	"github.com/jobshop/jobshop/tabu"
	"github.com/jobshop/jobshop/window"
)

func TestLocalSearchesKnowTheFinedCost(t *testing.T) {
	broken := map[search.Kind]int{}
	for seed := range 400 {
		config := jobshoptest.Config{With: jobshoptest.AllFeatures, Without: jobshoptest.Prices | jobshoptest.Helpers | jobshoptest.Rosters}
		switch seed % 4 {
		case 0:
			config.With = jobshoptest.Deadlines
		case 1, 2:
			config.Without |= jobshoptest.LongestWaits | jobshoptest.Blocking
		}
		probe := jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error {
			p := search.New(run)
			plan, local := p.Start(), p.NewLocal(0)
			local.Load(plan, 200, 1)
			for i := 0; i < 200 && local.Step(); i++ {
			}
			local.Store(&plan)
			times := p.Time(plan)
			if cost := p.Weights.Of(times); cost != local.BestCost() {
				t.Errorf("shop %d of kind %d: the cost is given as %d, and is %d", seed, p.Kind, local.BestCost(), cost)
			}
			if times.Excess() > 0 {
				broken[p.Kind]++
			}
			return nil
		})
		objective := jobshop.WithObjective(jobshoptest.Objectives().Example(seed))
		if _, err := jobshop.Solve(t.Context(), jobshoptest.Shops(config).Example(seed), probe, objective); err != nil && !errors.Is(err, jobshop.ErrInfeasible) {
			t.Fatal(err)
		}
	}
	for _, kind := range []search.Kind{search.Flowing, search.Meshed, search.Listed, search.Coupled} {
		if broken[kind] == 0 {
			t.Errorf("no shop of kind %d breaks a limit", kind)
		}
	}
}

// The limits come from a schedule that looks nothing like a dispatched one.
func TestSearchesMeetLimitsThatDispatchingBreaks(t *testing.T) {
	const name = "workshop-200-1"
	plain := optimizertest.Edited(t, name, func(int, *jobshop.Job) {})
	known := optimizertest.Solve(t, plain, window.Optimizer{}, jobshop.WithObjective(jobshop.Objective{FlowTime: 1}), jobshop.WithEvaluationLimit(20_000)).Schedule
	for rule, edit := range map[string]func(int, *jobshop.Job){
		"deadline": func(j int, job *jobshop.Job) {
			job.Deadline = new(known.Slot(j, len(job.Operations)-1).End * 11 / 10)
		},
		"latest": func(j int, job *jobshop.Job) { job.Operations[2].Latest = new(known.Slot(j, 2).Start * 11 / 10) },
	} {
		t.Run(rule, func(t *testing.T) {
			shop := optimizertest.Edited(t, name, edit)
			if _, err := jobshop.Solve(t.Context(), shop, dispatch.Optimizer{}); !errors.Is(err, jobshop.ErrInfeasible) {
				t.Fatalf("dispatching gives %v", err)
			}
			for _, o := range []jobshop.Optimizer{tabu.Optimizer{}, memetic.Optimizer{}, window.Optimizer{}} {
				if _, err := jobshop.Solve(t.Context(), shop, o, jobshop.WithEvaluationLimit(300_000), jobshop.WithTarget(1<<40)); err != nil {
					t.Errorf("%T: %v", o, err)
				}
			}
		})
	}
}

func TestResultsHaveTheBestIdleTimeForTheirOrder(t *testing.T) {
	w := flat.Weights{Earliness: 2, Tardiness: 1}
	for _, blocking := range []bool{false, true} {
		shop := optimizertest.Edited(t, "random-12x5-1", func(j int, job *jobshop.Job) {
			job.Due, job.Operations[1].Blocking = new(int64(1500+10*j)), blocking
		})
		for _, o := range []jobshop.Optimizer{dispatch.Optimizer{}, tabu.Optimizer{}, memetic.Optimizer{}, window.Optimizer{}} {
			res := optimizertest.Solve(t, shop, o, jobshop.WithObjective(jobshop.Objective{Earliness: 2, Tardiness: 1}), jobshop.WithEvaluationLimit(500))
			var timer timing.Timer
			times := flat.NewTimes(flat.Of(shop))
			timer.Time(&times, flat.TimesOf(res.Schedule).Plan(0))
			if timer.Idle(&w, nil); w.Of(&times) != res.Cost {
				t.Errorf("%T with blocking %v: the cost is %d, and its order allows %d", o, blocking, res.Cost, w.Of(&times))
			}
		}
	}
}
