package dispatch_test

import (
	"errors"
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/dispatch"
	"github.com/jobshop/jobshop/jobshoptest"
)

func TestContract(t *testing.T) {
	jobshoptest.TestOptimizer(t, dispatch.Optimizer{}, jobshoptest.Config{})
}

// One machine, and four jobs that each go on to a machine of their own.
func TestEachRulePicksItsJob(t *testing.T) {
	job := func(machine int, due, weight int64, durations ...int64) jobshop.Job {
		j := jobshop.Job{Due: &due, Weight: &weight}
		for k, d := range durations {
			j.Operations = append(j.Operations, jobshop.Operation{Modes: []jobshop.Mode{{Machine: min(k, 1) * machine, Duration: d}}})
		}
		return j
	}
	shop, err := jobshop.NewShop(make([]jobshop.Machine, 5), []jobshop.Job{
		job(1, 90, 1, 5, 1, 1, 1), job(2, 40, 1, 30, 2), job(3, 20, 9, 2, 1), job(4, 99, 1, 6, 20),
	})
	if err != nil {
		t.Fatal(err)
	}
	for rule, first := range map[dispatch.Rule]int{
		dispatch.Suited: 3, dispatch.MostWork: 1, dispatch.MostOperations: 0, dispatch.Shortest: 2, dispatch.Longest: 1,
		dispatch.FirstCome: 0, dispatch.EarliestDue: 2, dispatch.LeastSlack: 1, dispatch.ApparentTardiness: 2,
	} {
		res, err := jobshop.Solve(t.Context(), shop, dispatch.Optimizer{Rule: rule})
		if err != nil {
			t.Fatal(err)
		}
		if start := res.Schedule.Slot(first, 0).Start; start != 0 {
			t.Errorf("%v starts job %d at %d, want 0", rule, first, start)
		}
	}
}

func TestEveryRuleKeepsTheContractAndItsName(t *testing.T) {
	for rule := dispatch.Suited; rule <= dispatch.Random; rule++ {
		var read dispatch.Rule
		if err := read.UnmarshalText([]byte(rule.String())); err != nil || read != rule {
			t.Errorf("%v is read as %v, %v", rule, read, err)
		}
		jobshoptest.TestOptimizer(t, dispatch.Optimizer{Rule: rule}, jobshoptest.Config{})
	}
	if err := new(dispatch.Rule).UnmarshalText([]byte("fifo")); !errors.Is(err, jobshop.ErrInvalid) {
		t.Errorf("an unknown name gave %v", err)
	}
}
