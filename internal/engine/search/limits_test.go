package search_test

import (
	"errors"
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/dispatch"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/model/timing"
	"github.com/jobshop/jobshop/internal/testing/optimizertest"
	"github.com/jobshop/jobshop/memetic"
	"github.com/jobshop/jobshop/tabu"
	"github.com/jobshop/jobshop/window"
)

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
