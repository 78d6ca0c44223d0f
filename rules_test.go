package jobshop_test

import (
	"errors"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/testing/enumerate"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

var (
	allRules  = jobshoptest.Config{With: jobshoptest.AllFeatures}
	noLimits  = jobshoptest.Config{With: jobshoptest.AllFeatures, Without: jobshoptest.HardLimits}
	tinyShops = jobshoptest.Config{With: jobshoptest.AllFeatures, Without: jobshoptest.LongTimes, MaxOperations: 5, MaxMachines: 3}
)

func TestDecodersKeepEveryRule(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		shop := jobshoptest.Shops(allRules).Draw(t, "shop")
		e, got := jobshoptest.Encodings(shop).Draw(t, "encoding"), jobshop.NewTimetable(shop)
		for _, decoder := range []jobshop.Decoder{jobshop.SemiActive{}, jobshop.GapFilling{}, jobshop.GifflerThompson{}, jobshop.GifflerThompson{NonDelay: 1}} {
			err, broken := decoder.Decode(got, e), jobshop.Validate(got)
			v, _ := errors.AsType[*jobshop.Violation](broken)
			if broken != nil && !v.IsLimit() || (broken == nil) != (err == nil) || (broken == nil) != (len(jobshop.Breaches(got)) == 0) {
				t.Fatalf("%T: got %v, with breaches %v, and Validate says %v", decoder, err, jobshop.Breaches(got), broken)
			}
			if horizon := flat.Of(shop).Horizon; jobshop.Makespan(got) > horizon {
				t.Fatalf("%T ends at %d, after the horizon %d", decoder, jobshop.Makespan(got), horizon)
			}
		}
	})
}

func TestTheEnumeratedOptimumIsValidBoundedAndHasAPlan(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		shop, objective := jobshoptest.Shops(tinyShops).Draw(t, "shop"), jobshoptest.AllObjectives().Draw(t, "objective")
		best, cost, err := enumerate.Optimum(shop, objective)
		if errors.Is(err, jobshop.ErrUnsupported) {
			t.Skip(err)
		}
		other := jobshop.NewTimetable(shop)
		if (jobshop.SemiActive{}).Decode(other, jobshoptest.Encodings(shop).Draw(t, "encoding")) == nil && (err != nil || objective.Cost(other) < cost) {
			t.Fatalf("a decoded schedule costs %d, and enumeration gives %d and %v", objective.Cost(other), cost, err)
		}
		if err != nil {
			return
		}
		bound, _ := jobshop.LowerBound(shop, objective)
		if err := jobshop.Validate(best); err != nil || objective.Cost(best) != cost || bound > cost {
			t.Fatalf("the optimum %d costs %d, the bound is %d, and Validate says %v", cost, objective.Cost(best), bound, err)
		}
		if _, err := jobshop.Solve(t.Context(), shop, idle); errors.Is(err, jobshop.ErrInfeasible) {
			if e, _ := errors.AsType[*jobshop.LimitError](err); e == nil || e.Proven {
				t.Fatalf("there is a schedule, and Solve says %v", err)
			}
		}
		plan := flat.TimesOf(best).Plan(0)
		plan.NotBefore = flat.TimesOf(best).Start
		new(flat.Builder).Build(flat.TimesOf(other), plan)
		same := func(a, b jobshop.Slot) bool { return a.Start == b.Start && a.End >= b.End } // a slower mode may have given way
		if err := jobshop.Validate(other); err != nil || !slices.EqualFunc(slotsOf(best), slotsOf(other), same) {
			t.Fatalf("the plan of %v gives %v, and Validate says %v", slotsOf(best), slotsOf(other), err)
		}
	})
}
