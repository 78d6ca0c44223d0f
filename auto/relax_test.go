package auto_test

import (
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/auto"
	"github.com/jobshop/jobshop/internal/testing/optimizertest"
	"github.com/jobshop/jobshop/window"
)

func TestAFewRulesLeaveAJobShopItsSearchForTardiness(t *testing.T) {
	shop := optimizertest.Edited(t, "random-30x10-1", func(j int, job *jobshop.Job) {
		job.Due = new(int64(700 + 40*j))
		if j%5 == 0 {
			job.Operations[2].MaxWait = new(int64(20))
		}
	})
	beatsTheGeneralSearch(t, shop, 200_000)
}

// beatsTheGeneralSearch checks that auto finds less tardiness than that alone, and the same on any workers.
func beatsTheGeneralSearch(t *testing.T, shop *jobshop.Shop, evaluations int64) {
	t.Helper()
	solve := func(o jobshop.Optimizer, workers int) int64 {
		return optimizertest.Solve(t, shop, o, jobshop.WithObjective(jobshop.Objective{Tardiness: 1}),
			jobshop.WithEvaluationLimit(evaluations), jobshop.WithWorkers(workers)).Cost
	}
	general, one, three := solve(window.Optimizer{}, 2), solve(auto.Optimizer{}, 1), solve(auto.Optimizer{}, 3)
	if one != three || one >= general {
		t.Errorf("cost %d on one worker and %d on three, and %d by the general search alone", one, three, general)
	}
}
