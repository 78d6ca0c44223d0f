package auto_test

import (
	"slices"
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/auto"
	"github.com/jobshop/jobshop/exact"
	"github.com/jobshop/jobshop/internal/testing/optimizertest"
	"github.com/jobshop/jobshop/tabu"
)

func TestFixedWorkLeavesEveryRouteThatItHasNotPassed(t *testing.T) {
	step := func(route string, duration int64) jobshop.Operation {
		return jobshop.Operation{Route: route, Modes: []jobshop.Mode{{Duration: duration}}}
	}
	shared := step("", 2)
	shared.Fixed = &jobshop.Slot{End: 2}
	shop, err := jobshop.NewShop(make([]jobshop.Machine, 1), []jobshop.Job{
		{Operations: []jobshop.Operation{step("passed", 1), shared, step("slow", 9), step("quick", 3)}},
	})
	if err != nil {
		t.Fatal(err)
	}
	for _, optimizer := range []jobshop.Optimizer{auto.Optimizer{}, exact.Optimizer{}, tabu.Optimizer{}} {
		res, err := jobshop.Solve(t.Context(), shop, optimizer, jobshop.WithIterationLimit(50))
		if err != nil || res.Cost != 5 || res.LowerBound > 5 {
			t.Errorf("%T found %d with the bound %d and the error %v, want 5", optimizer, res.Cost, res.LowerBound, err)
		}
	}
}

func TestAPlantWithSlowSecondRoutesIsSearchedWithoutThem(t *testing.T) {
	shop := optimizertest.Edited(t, "plant-500-2", func(_ int, job *jobshop.Job) {
		slow := job.Operations[0]
		slow.Name, slow.Modes = "slowly", slices.Clone(slow.Modes)
		for i := range slow.Modes {
			slow.Modes[i].Duration *= 3
		}
		job.Operations[0].Route, slow.Route = "quick", "slow"
		job.Operations = slices.Insert(job.Operations, 1, slow)
	})
	beatsTheGeneralSearch(t, shop, 40_000)
}
