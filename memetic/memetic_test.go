package memetic_test

import (
	"context"
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/internal/testing/optimizertest"
	"github.com/jobshop/jobshop/jobshoptest"
	"github.com/jobshop/jobshop/memetic"
)

func TestContract(t *testing.T) {
	jobshoptest.TestOptimizer(t, memetic.Optimizer{}, jobshoptest.Config{})
}

func TestBadParametersAreNamed(t *testing.T) {
	for field, o := range map[string]memetic.Optimizer{"Population": {Population: 1}, "Patience": {Patience: -1}} {
		optimizertest.Refuses(t, optimizertest.Classic(t, 3, 3), o, jobshop.ErrInvalid, "memetic: "+field+" is")
	}
}

func TestComesCloseToTheOptimumUnderALimitOrARule(t *testing.T) {
	shop, err := benchmark.Taillard(1)
	if err != nil {
		t.Fatal(err)
	}
	const optimum, moves = 1231, 500_000
	for _, end := range []jobshop.Option{jobshop.WithEvaluationLimit(moves), jobshop.WithStop(jobshop.AfterEvaluations(moves))} {
		res, err := jobshop.Solve(t.Context(), shop, memetic.Optimizer{}, end)
		if err != nil || res.Cost > optimum*101/100 {
			t.Errorf("cost %d, error %v", res.Cost, err)
		}
	}
}

func TestAdoptsAScheduleFromElsewhere(t *testing.T) {
	shop, err := benchmark.Taillard(41)
	if err != nil {
		t.Fatal(err)
	}
	good, err := jobshop.Solve(t.Context(), shop, memetic.Optimizer{}, jobshop.WithEvaluationLimit(50_000))
	if err != nil {
		t.Fatal(err)
	}
	outsider := jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error {
		run.Offer(good.Schedule)
		return nil
	})
	var last jobshop.Progress
	_, err = jobshop.Solve(t.Context(), shop, jobshop.Parallel(memetic.Optimizer{Patience: 1}, outsider),
		jobshop.WithIterationLimit(3), jobshop.WithHooks(jobshop.Hooks{OnIteration: func(p jobshop.Progress) { last = p }}))
	if err != nil || last.GenerationBest > good.Cost {
		t.Errorf("the population's best is %d beside an outsider's %d, error %v", last.GenerationBest, good.Cost, err)
	}
}
