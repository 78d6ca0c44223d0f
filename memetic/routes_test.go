package memetic_test

import (
	"errors"
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/testing/enumerate"
	"github.com/jobshop/jobshop/internal/testing/optimizertest"
	"github.com/jobshop/jobshop/jobshoptest"
	"github.com/jobshop/jobshop/memetic"
)

const (
	choices   = jobshoptest.Routes | jobshoptest.Penalties
	notPlain  = jobshoptest.Setups | jobshoptest.Calendars | jobshoptest.Assembly
	evaluated = 20_000
)

var objectives = []jobshop.Objective{{Makespan: 1}, {Tardiness: 1}, {FlowTime: 2, Declined: 3}}

func TestBreedingFindsTheBestRoutesAndJobs(t *testing.T) {
	generator := jobshoptest.Shops(jobshoptest.Config{MaxOperations: 6, With: choices, Without: notPlain | jobshoptest.LongTimes})
	for seed := range 150 {
		shop, objective := generator.Example(seed), objectives[seed%len(objectives)]
		_, optimum, err := enumerate.Optimum(shop, objective)
		if errors.Is(err, jobshop.ErrUnsupported) {
			continue
		}
		res, err := jobshop.Solve(t.Context(), shop, memetic.Optimizer{}, jobshop.WithObjective(objective),
			jobshop.WithEvaluationLimit(evaluated), jobshop.WithTarget(optimum))
		if err != nil || res.Cost != optimum {
			t.Errorf("seed %d: cost %d, error %v; the optimum is %d", seed, res.Cost, err, optimum)
		}
	}
}

func TestEveryChildThatIsOfferedKeepsTheRules(t *testing.T) {
	for _, c := range []jobshoptest.Config{
		{MaxOperations: 40, With: choices, Without: notPlain},
		{MaxOperations: 40, With: jobshoptest.AllFeatures, Without: jobshoptest.Flexible},
	} {
		generator := jobshoptest.Shops(c)
		for seed := range 60 {
			_, err := jobshop.Solve(t.Context(), generator.Example(seed), memetic.Optimizer{Patience: 20},
				jobshop.WithObjective(objectives[seed%len(objectives)]), jobshop.WithEvaluationLimit(evaluated/10),
				jobshop.WithHooks(jobshop.Hooks{OnImprove: func(_ jobshop.Progress, s jobshop.Schedule) {
					if err := jobshop.Validate(s); err != nil {
						t.Errorf("seed %d: %v", seed, err)
					}
				}}))
			if err != nil && !errors.Is(err, jobshop.ErrInfeasible) {
				t.Errorf("seed %d: %v", seed, err)
			}
		}
	}
}

func TestASlowSecondRouteCostsLittle(t *testing.T) {
	shop := optimizertest.Edited(t, "ta01", func(_ int, job *jobshop.Job) {
		last := &job.Operations[len(job.Operations)-1]
		last.Route = "quick"
		slow := jobshop.Mode{Machine: last.Modes[0].Machine, Duration: 3 * last.Modes[0].Duration}
		job.Operations = append(job.Operations, jobshop.Operation{Route: "slow", Modes: []jobshop.Mode{slow}})
	})
	const optimum = 1231
	if res := optimizertest.Solve(t, shop, memetic.Optimizer{}, jobshop.WithEvaluationLimit(500_000)); res.Cost > optimum*101/100 {
		t.Errorf("cost %d", res.Cost)
	}
}
