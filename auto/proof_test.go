package auto_test

import (
	"errors"
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/auto"
	"github.com/jobshop/jobshop/internal/testing/enumerate"
	"github.com/jobshop/jobshop/internal/testing/optimizertest"
	"github.com/jobshop/jobshop/jobshoptest"
)

var shops = flag.Int("shops", 200, "how many tiny shops to solve")

// solveTiny requires that a run ends by itself with a proof, within about a second's work.
func solveTiny(t *testing.T, shop *jobshop.Shop, objective jobshop.Objective) (cost int64, feasible bool) {
	t.Helper()
	res, err := jobshop.Solve(t.Context(), shop, auto.Optimizer{}, jobshop.WithObjective(objective), jobshop.WithIterationLimit(10))
	limits, broken := errors.AsType[*jobshop.LimitError](err)
	switch {
	case !broken && errors.Is(err, jobshop.ErrInfeasible) && strings.Contains(err.Error(), "proven"):
		return 0, false
	case broken && (!limits.Proven || len(limits.Clash) == 0 || res.Reason != jobshop.ReasonFinished):
		t.Errorf("%v: reason %q: %v", objective, res.Reason, err)
	case !broken && (err != nil || res.Reason != jobshop.ReasonOptimal):
		t.Errorf("%v: from %d to %d, reason %q, error %v", objective, res.LowerBound, res.Cost, res.Reason, err)
	}
	return res.Cost, !broken
}

func TestTinyShopsEndAtTheEnumeratedOptimum(t *testing.T) {
	generator := jobshoptest.Shops(jobshoptest.Config{MaxOperations: 5, With: ^jobshoptest.Handovers, Without: jobshoptest.LongTimes, Scarce: true})
	for seed := range *shops {
		shop, objective := generator.Example(seed), jobshoptest.Objectives().Example(seed)
		_, optimum, err := enumerate.Optimum(shop, objective)
		if errors.Is(err, jobshop.ErrUnsupported) {
			continue
		}
		if cost, feasible := solveTiny(t, shop, objective); feasible != (err == nil) || feasible && cost != optimum {
			t.Fatalf("seed %d: cost %d, feasible %t; the optimum is %d (%v)", seed, cost, feasible, optimum, err)
		}
	}
}

func TestTinyShopsEndProvenWhateverTheirRules(t *testing.T) {
	generator := jobshoptest.Shops(jobshoptest.Config{MaxOperations: 8, With: ^jobshoptest.Handovers, Without: jobshoptest.LongTimes, Scarce: true})
	for seed := range *shops {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			solveTiny(t, generator.Example(seed), jobshoptest.Objectives().Example(seed))
		})
	}
}

// Ranks are one sum to the enumeration, whose first term outweighs all that the second can be.
func TestTinyShopsEndAtTheOptimumOfEachRank(t *testing.T) {
	const scale = 100_000
	generator := jobshoptest.Shops(jobshoptest.Config{MaxOperations: 5, With: ^jobshoptest.Handovers, Without: jobshoptest.LongTimes, Scarce: true})
	first, then := jobshop.Objective{Tardiness: 1}, jobshop.Objective{Makespan: 1, Price: 1}
	ranked := jobshop.Objective{Tardiness: 1, Then: &then}
	for seed := range *shops / 2 {
		shop := generator.Example(seed)
		best, _, err := enumerate.Optimum(shop, jobshop.Objective{Tardiness: scale, Makespan: 1, Price: 1, Declined: scale + 1})
		if err != nil {
			continue
		}
		res, err := jobshop.Solve(t.Context(), shop, auto.Optimizer{}, jobshop.WithObjective(ranked), jobshop.WithIterationLimit(10))
		if err != nil || res.Reason != jobshop.ReasonOptimal || res.Cost != first.Cost(best) || then.Cost(res.Schedule) != then.Cost(best) {
			t.Fatalf("seed %d: cost %d, reason %q, error %v; the optimum is %d, then %d", seed, res.Cost, res.Reason, err, first.Cost(best), then.Cost(best))
		}
	}
}

// A handover shortens this shop's best schedule from 18 to 12, so no bound may rest on those without.
func TestHandoversGetNoFalseBound(t *testing.T) {
	shift := func(start, end int64) jobshop.Machine {
		return jobshop.Machine{Shifts: jobshop.Shifts{Period: 12, Open: []jobshop.Interval{{Start: start, End: end}}}}
	}
	mode := jobshop.Mode{Duration: 12, Needs: []jobshop.Need{{Among: []int{1, 2}, Handover: true}}}
	for _, deadline := range []*int64{nil, new(int64(12))} {
		job := jobshop.Job{Deadline: deadline, Operations: []jobshop.Operation{{Resumable: true, Modes: []jobshop.Mode{mode}}}}
		shop, err := jobshop.NewShop([]jobshop.Machine{{}, shift(0, 6), shift(6, 12)}, []jobshop.Job{job})
		if err != nil {
			t.Fatal(err)
		}
		if cost, _ := solveTiny(t, shop, jobshop.Objective{}); cost != 12 {
			t.Errorf("cost %d", cost)
		}
	}
}

func TestStockThatNoOrderCanSupplyIsProvenSo(t *testing.T) {
	swap := func(takes, gives int) jobshop.Job {
		return jobshop.Job{Operations: []jobshop.Operation{{
			Modes: []jobshop.Mode{{Duration: 1_000_000}},
			Takes: []jobshop.Quantity{{Material: takes, Amount: 1}}, Gives: []jobshop.Quantity{{Material: gives, Amount: 1}},
		}}}
	}
	shop, err := jobshop.NewShopWith(make([]jobshop.Machine, 1), []jobshop.Job{swap(0, 1), swap(1, 0)}, jobshop.Logistics{Materials: make([]jobshop.Material, 2)})
	if err != nil {
		t.Fatal(err)
	}
	if _, feasible := solveTiny(t, shop, jobshop.Objective{}); feasible {
		t.Error("it has a schedule")
	}
}

func TestTheErrorNamesOnlyTheLimitsThatClash(t *testing.T) {
	job := func(machine int, duration, deadline int64) jobshop.Job {
		return jobshop.Job{Deadline: &deadline, Operations: []jobshop.Operation{{Modes: []jobshop.Mode{{Machine: machine, Duration: duration}}}}}
	}
	shop, err := jobshop.NewShop(make([]jobshop.Machine, 2), []jobshop.Job{job(1, 4, 4), job(0, 5, 6), job(0, 2, 30), job(0, 4, 7)})
	if err != nil {
		t.Fatal(err)
	}
	_, err = jobshop.Solve(t.Context(), shop, auto.Optimizer{}, jobshop.WithIterationLimit(10))
	limits, ok := errors.AsType[*jobshop.LimitError](err)
	if !ok || !limits.Proven || len(limits.Clash) != 2 || limits.Clash[0].Job != 1 || limits.Clash[1].Job != 3 {
		t.Fatalf("error %v", err)
	}
	if b := limits.Breaches; len(b) != 1 || b[0].Job != 3 || b[0].By != 2 || jobshop.Makespan(limits.Schedule) != 11 {
		t.Errorf("the nearest schedule ends at %d and breaks %v", jobshop.Makespan(limits.Schedule), b)
	}
}

func TestAProofEndsTheRunAlikeOnAnyWorkers(t *testing.T) {
	shop := optimizertest.Classic(t, 10, 10)
	var first jobshop.Result
	for _, workers := range []int{1, 3} {
		res := optimizertest.Solve(t, shop, auto.Optimizer{}, jobshop.WithEvaluationLimit(5e6), jobshop.WithWorkers(workers))
		if workers == 1 {
			first = res
		}
		if res.Reason != jobshop.ReasonOptimal || res.Evaluations != first.Evaluations || !slices.Equal(res.Schedule.Encoding().Order, first.Schedule.Encoding().Order) {
			t.Errorf("%d workers: reason %q after %d evaluations, and %d on one", workers, res.Reason, res.Evaluations, first.Evaluations)
		}
	}
}
