package auto

import (
	"errors"
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/dispatch"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/jobshoptest"
	"github.com/jobshop/jobshop/window"
)

func TestATwinOfTheChosenWorkHasTheSameRules(t *testing.T) {
	generator, twins := jobshoptest.Shops(jobshoptest.Config{With: jobshoptest.AllFeatures}), 0
	for seed := range 400 {
		shop, objective := generator.Example(seed), jobshop.WithObjective(jobshoptest.Objectives().Example(seed))
		first, err := jobshop.Solve(t.Context(), shop, dispatch.Optimizer{}, objective)
		if err != nil || !flat.Of(shop).Has.Absences() {
			continue
		}
		chosen := newTwin(shop, flat.TimesOf(first.Schedule).Present, settleChoices)
		if chosen == nil {
			continue
		}
		twins++
		start := chosen.inward(first.Schedule)
		res, err := jobshop.Solve(t.Context(), chosen.shop, window.Optimizer{}, objective, jobshop.WithStart(start), jobshop.WithEvaluationLimit(200))
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		back := chosen.outward(res.Schedule)
		if err := errors.Join(jobshop.Validate(start), jobshop.Validate(back)); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
		if gain, own := first.Cost-first.Objective.Cost(back), res.Objective.Cost(start)-res.Cost; gain != own {
			t.Errorf("seed %d: the shop gains %d, and its twin %d", seed, gain, own)
		}
	}
	if twins < 20 {
		t.Errorf("only %d shops had a twin", twins)
	}
}
