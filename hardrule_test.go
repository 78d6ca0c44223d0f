package jobshop_test

import (
	"errors"
	"math/rand/v2"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/auto"
	"github.com/jobshop/jobshop/dispatch"
	"github.com/jobshop/jobshop/exact"
	"github.com/jobshop/jobshop/ga"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
	"github.com/jobshop/jobshop/memetic"
	"github.com/jobshop/jobshop/tabu"
	"github.com/jobshop/jobshop/window"
)

const minutesADay = 24 * 60

// pairsApart keeps jobs 0 and 1, 2 and 3 and so on from starting on one day.
func pairsApart(s *jobshop.Timetable) (breaches []jobshop.Breach) {
	for j := range s.Shop().NumJobs() {
		if start := s.Slot(j, 0).Start; start/minutesADay == s.Slot(j^1, 0).Start/minutesADay {
			breaches = append(breaches, jobshop.Breach{Ref: jobshop.Ref{Job: j}, By: minutesADay - start%minutesADay})
		}
	}
	return breaches
}

// twoApart has a job of an hour and one of two, each with a machine of its own.
func twoApart(t *testing.T, deadline *int64) *jobshop.Shop {
	t.Helper()
	shop, err := jobshop.NewShop(make([]jobshop.Machine, 2), []jobshop.Job{
		{Name: "a", Deadline: deadline, Operations: []jobshop.Operation{{Modes: []jobshop.Mode{{Machine: 0, Duration: 60}}}}},
		{Name: "b", Deadline: deadline, Operations: []jobshop.Operation{{Modes: []jobshop.Mode{{Machine: 1, Duration: 120}}}}},
	})
	if err != nil {
		t.Fatal(err)
	}
	return shop
}

func TestHardRuleHoldsWorkBackBeyondTheHorizon(t *testing.T) {
	ranked := jobshop.Objective{Makespan: 1, Then: &jobshop.Objective{FlowTime: 1}}
	for _, optimizer := range []jobshop.Optimizer{auto.Optimizer{}, tabu.Optimizer{}, memetic.Optimizer{}, window.Optimizer{}} {
		for _, objective := range []jobshop.Objective{{}, ranked} {
			res, err := jobshop.Solve(t.Context(), twoApart(t, nil), optimizer,
				jobshop.WithHardRule("apart", pairsApart), jobshop.WithObjective(objective), jobshop.WithEvaluationLimit(5000))
			if err != nil || res.Cost != minutesADay+60 || res.Reason == jobshop.ReasonOptimal || res.LowerBound != 120 {
				t.Errorf("%T, %v: cost %d, bound %d, %s, %v", optimizer, objective, res.Cost, res.LowerBound, res.Reason, err)
			}
		}
	}
}

func TestHardRuleThatTellsLittleIsKeptToo(t *testing.T) {
	for name, ref := range map[string]jobshop.Ref{"an operation": {}, "nothing": {Job: 9}} {
		vague := func(s *jobshop.Timetable) []jobshop.Breach {
			if pairsApart(s) == nil {
				return nil
			}
			return []jobshop.Breach{{Ref: ref}}
		}
		res, err := jobshop.Solve(t.Context(), twoApart(t, nil), auto.Optimizer{}, jobshop.WithHardRule("apart", vague), jobshop.WithEvaluationLimit(5000))
		if err != nil || pairsApart(res.Schedule) != nil {
			t.Errorf("naming %s: %v", name, err)
		}
	}
}

func TestHardRuleThatCannotBeKeptIsALimitError(t *testing.T) {
	res, err := jobshop.Solve(t.Context(), twoApart(t, new(int64(200))), auto.Optimizer{},
		jobshop.WithHardRule("apart", pairsApart), jobshop.WithEvaluationLimit(2000))
	if e, ok := errors.AsType[*jobshop.LimitError](err); !ok || e.Proven || len(e.Breaches) == 0 || res.Schedule != nil {
		t.Fatalf("got %v", err)
	}
	never := func(*jobshop.Timetable) []jobshop.Breach { return []jobshop.Breach{{Ref: jobshop.Ref{Job: 1}, By: 5}} }
	_, err = jobshop.Solve(t.Context(), twoApart(t, nil), auto.Optimizer{}, jobshop.WithHardRule("never", never), jobshop.WithEvaluationLimit(200))
	if !errors.Is(err, jobshop.ErrInfeasible) || !strings.Contains(err.Error(), `the rule "never" for job "b"`) {
		t.Errorf("got %v", err)
	}
}

func TestHardRuleJudgesStartsAndOffers(t *testing.T) {
	shop, rule := twoApart(t, nil), jobshop.WithHardRule("apart", pairsApart)
	free, err := jobshop.Solve(t.Context(), shop, auto.Optimizer{})
	if err != nil {
		t.Fatal(err)
	}
	if _, err := jobshop.Solve(t.Context(), shop, jobshop.Sequence(), rule, jobshop.WithStart(free.Schedule)); !errors.Is(err, jobshop.ErrInfeasible) {
		t.Errorf("a start that breaks the rule: %v", err)
	}
	res, err := jobshop.Replan(t.Context(), shop, free.Schedule, 0, auto.Optimizer{}, rule, jobshop.WithEvaluationLimit(2000))
	if err != nil || pairsApart(res.Schedule) != nil {
		t.Errorf("replanning: %v", err)
	}
	kept := jobshop.WithHardRule("kept", func(*jobshop.Timetable) []jobshop.Breach { return nil })
	if res, err := jobshop.Solve(t.Context(), shop, auto.Optimizer{}, kept); err != nil || res.Reason != jobshop.ReasonOptimal {
		t.Errorf("a rule that costs nothing: %s, %v", res.Reason, err)
	}
}

func TestHardRuleIsRefused(t *testing.T) {
	shop, rule := twoApart(t, nil), jobshop.WithHardRule("apart", pairsApart)
	for _, optimizer := range []jobshop.Optimizer{dispatch.Optimizer{}, exact.Optimizer{}, ga.Optimizer{}} {
		if _, err := jobshop.Solve(t.Context(), shop, optimizer, rule); !errors.Is(err, jobshop.ErrUnsupported) {
			t.Errorf("%T: %v", optimizer, err)
		}
	}
	for i, option := range []jobshop.Option{jobshop.WithHardRule("x", nil), jobshop.WithHardRule("", pairsApart), jobshop.WithHardRule("deadline", pairsApart)} {
		if _, err := jobshop.Solve(t.Context(), shop, auto.Optimizer{}, option); !errors.Is(err, jobshop.ErrInvalid) {
			t.Errorf("option %d: %v", i, err)
		}
	}
	if _, err := jobshop.Solve(t.Context(), shop, jobshop.Limit(auto.Optimizer{}, rule)); !errors.Is(err, jobshop.ErrInvalid) {
		t.Errorf("in Limit: %v", err)
	}
}

func TestHardRulesPanicGoesOnFromSolve(t *testing.T) {
	defer func() {
		if got := recover(); got != "mine" {
			t.Errorf("recovered %v", got)
		}
	}()
	calls := 0
	_, _ = jobshop.Solve(t.Context(), twoApart(t, nil), auto.Optimizer{}, jobshop.WithHardRule("apart", func(s *jobshop.Timetable) []jobshop.Breach {
		calls++
		if calls == 100 {
			panic("mine")
		}
		return pairsApart(s)
	}))
}

func TestHardRuleCostsLittleAmongManyJobs(t *testing.T) {
	rng, jobs := rand.New(rand.NewPCG(1, 2)), make([]jobshop.Job, 200)
	for j := range jobs {
		for _, m := range rng.Perm(5)[:3] {
			jobs[j].Operations = append(jobs[j].Operations, jobshop.Operation{Modes: []jobshop.Mode{{Machine: m, Duration: 20 + rng.Int64N(60)}}})
		}
	}
	shop, err := jobshop.NewShop(make([]jobshop.Machine, 5), jobs)
	if err != nil {
		t.Fatal(err)
	}
	for _, objective := range []jobshop.Objective{{}, {FlowTime: 1}} {
		options := []jobshop.Option{jobshop.WithObjective(objective), jobshop.WithIterationLimit(60)}
		free, err := jobshop.Solve(t.Context(), shop, window.Optimizer{}, options...)
		if err != nil {
			t.Fatal(err)
		}
		res, err := jobshop.Solve(t.Context(), shop, window.Optimizer{}, append(options, jobshop.WithHardRule("apart", pairsApart))...)
		if err != nil {
			t.Fatal(err)
		}
		if pairsApart(free.Schedule) == nil || pairsApart(res.Schedule) != nil || res.Cost > free.Cost+free.Cost/10 {
			t.Errorf("%v: %d with the rule, %d without", objective, res.Cost, free.Cost)
		}
	}
}

func TestHardRuleIsKeptBesideEveryOtherRule(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		shop := jobshoptest.Shops(jobshoptest.Config{With: ^jobshoptest.Feature(0), MaxOperations: 12}).Draw(t, "shop")
		objective := jobshoptest.Objectives().Draw(t, "objective")
		// No work that is free to move starts on a multiple of 3.
		offBeat := func(s *jobshop.Timetable) (breaches []jobshop.Breach) {
			for op := range shop.NumOperations() {
				ref := shop.Ref(op)
				if slot := s.Slot(ref.Job, ref.Operation); slot.Machine != jobshop.Absent && slot.Start%3 == 0 && !flat.Of(shop).IsFixed(int32(op)) {
					breaches = append(breaches, jobshop.Breach{Ref: ref, By: 1})
				}
			}
			return breaches
		}
		options := []jobshop.Option{jobshop.WithObjective(objective), jobshop.WithWorkers(1)}
		if _, err := jobshop.Solve(t.Context(), shop, window.Optimizer{}, append(options, jobshop.WithEvaluationLimit(10))...); err != nil {
			return // it may have no schedule even without the rule
		}
		res, err := jobshop.Solve(t.Context(), shop, window.Optimizer{},
			append(options, jobshop.WithHardRule("off beat", offBeat), jobshop.WithEvaluationLimit(1500))...)
		if _, limited := errors.AsType[*jobshop.LimitError](err); limited && flat.Of(shop).Has.Limits() {
			return
		}
		if err != nil || offBeat(res.Schedule) != nil || res.Cost < res.LowerBound {
			t.Fatalf("cost %d, bound %d, %v", res.Cost, res.LowerBound, err)
		}
	})
}
