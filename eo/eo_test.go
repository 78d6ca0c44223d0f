package eo_test

import (
	"math"
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/eo"
	"github.com/jobshop/jobshop/internal/evolve/evolvetest"
	"github.com/jobshop/jobshop/jobshoptest"
	"github.com/jobshop/jobshop/tabu"
)

func hybrid(localSearch jobshop.Optimizer) jobshop.Optimizer {
	return eo.Optimizer{LocalSearch: localSearch}
}

var shortTabu = jobshop.Limit(tabu.Optimizer{}, jobshop.WithEvaluationLimit(200))

func TestConformance(t *testing.T) {
	for name, o := range map[string]jobshop.Optimizer{
		"paper":     eo.Optimizer{},
		"hybrid":    hybrid(shortTabu),
		"whole job": eo.Optimizer{WholeJob: true, Tau: 100},
	} {
		t.Run(name, func(t *testing.T) {
			jobshoptest.TestOptimizer(t, o, jobshoptest.Config{})
			evolvetest.SupportsEverything(t, o)
		})
	}
}

func TestLocalSearchHelps(t *testing.T) {
	shop, limit := evolvetest.Classic(t, 12, 12), jobshop.WithIterationLimit(3)
	plain, helped := evolvetest.Solve(t, shop, eo.Optimizer{}, limit), evolvetest.Solve(t, shop, hybrid(shortTabu), limit)
	if helped.Cost >= plain.Cost {
		t.Errorf("the hybrid's cost is %d, and the plain one's %d", helped.Cost, plain.Cost)
	}
}

func TestLocalSearchFails(t *testing.T) { evolvetest.PassesOnErrors(t, hybrid) }

func TestAllocations(t *testing.T) { evolvetest.AllocatesNothingPerEvaluation(t, eo.Optimizer{}) }

func TestSmallBenchmarks(t *testing.T) { evolvetest.ReachesOptima(t, eo.Optimizer{}) }

func TestWorseSchedulesAreAccepted(t *testing.T) {
	seen := evolvetest.Generations(t, eo.Optimizer{}, 200)
	for i, p := range seen[1:] {
		if p.GenerationBest > seen[i].GenerationBest {
			return
		}
	}
	t.Error("the current cost never rose")
}

func TestNeighboursOfAnIteration(t *testing.T) {
	for want, o := range map[int64]eo.Optimizer{16: {}, 1: {WholeJob: true}} {
		seen := evolvetest.Generations(t, o, 2)
		if got := seen[1].Evaluations - seen[0].Evaluations; got != want {
			t.Errorf("a job of 8 operations has %d neighbours, want %d", got, want)
		}
	}
}

func TestBadParameters(t *testing.T) {
	for _, tau := range []float64{-1, math.NaN(), math.Inf(1)} {
		evolvetest.Refuses(t, evolvetest.Classic(t, 3, 3), eo.Optimizer{Tau: tau}, jobshop.ErrInvalid, "eo: Tau is")
	}
}
