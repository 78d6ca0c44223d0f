package eda_test

import (
	"math"
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/eda"
	"github.com/jobshop/jobshop/internal/evolve/evolvetest"
	"github.com/jobshop/jobshop/jobshoptest"
	"github.com/jobshop/jobshop/tabu"
)

func hybrid(localSearch jobshop.Optimizer) jobshop.Optimizer {
	return eda.Optimizer{LocalSearch: localSearch}
}

var shortTabu = jobshop.Limit(tabu.Optimizer{}, jobshop.WithEvaluationLimit(200))

func TestConformance(t *testing.T) {
	for name, o := range map[string]jobshop.Optimizer{
		"paper":    eda.Optimizer{},
		"hybrid":   hybrid(shortTabu),
		"smallest": eda.Optimizer{Population: 2, Superior: 0.01, LearningRate: 1, BlockLearningRate: 1, Stall: 1, BlockIterations: 1},
		"blocks":   eda.Optimizer{Population: 6, Superior: 1, Threshold: 0.1, Stall: 1, Decoder: jobshop.GifflerThompson{}},
	} {
		t.Run(name, func(t *testing.T) {
			jobshoptest.TestOptimizer(t, o, jobshoptest.Config{})
			evolvetest.SupportsEverything(t, o)
		})
	}
}

func TestLocalSearchHelps(t *testing.T) {
	shop, limit := evolvetest.Classic(t, 12, 12), jobshop.WithIterationLimit(3)
	plain, helped := evolvetest.Solve(t, shop, eda.Optimizer{}, limit), evolvetest.Solve(t, shop, hybrid(shortTabu), limit)
	if helped.Cost >= plain.Cost {
		t.Errorf("the hybrid's cost is %d, and the plain one's %d", helped.Cost, plain.Cost)
	}
}

func TestLocalSearchFails(t *testing.T) { evolvetest.PassesOnErrors(t, hybrid) }

func TestAllocations(t *testing.T) { evolvetest.AllocatesNothingPerEvaluation(t, eda.Optimizer{}) }

func TestSmallBenchmarks(t *testing.T) { evolvetest.ReachesOptima(t, eda.Optimizer{}) }

func TestElitismKeepsTheBest(t *testing.T) {
	for _, p := range evolvetest.Generations(t, eda.Optimizer{}, 60) {
		if p.GenerationBest != p.Cost || p.GenerationMean <= float64(p.Cost) {
			t.Fatalf("iteration %d has best %d and mean %v at cost %d", p.Iterations, p.GenerationBest, p.GenerationMean, p.Cost)
		}
	}
}

func TestBlockPhaseFollowsFiveStalledIterations(t *testing.T) {
	seen := evolvetest.Generations(t, eda.Optimizer{}, 80)
	phases, since := 0, int64(1)
	for i, p := range seen[1:] {
		got, want := p.Evaluations-seen[i].Evaluations > 30, min(seen[i].Stalled, since) >= 5
		if got != want {
			t.Fatalf("iteration %d: block phase %v, want %v", p.Iterations, got, want)
		}
		if since++; got {
			phases, since = phases+1, 1
		}
	}
	if phases < 2 {
		t.Errorf("only %d block phases", phases)
	}
}

func TestBadParameters(t *testing.T) {
	for field, o := range map[string]eda.Optimizer{
		"Population":        {Population: 1},
		"Superior":          {Superior: 1.5},
		"LearningRate":      {LearningRate: math.NaN()},
		"BlockLearningRate": {BlockLearningRate: -0.1},
		"Threshold":         {Threshold: 2},
		"Stall":             {Stall: -1},
		"BlockIterations":   {BlockIterations: -1},
	} {
		evolvetest.Refuses(t, evolvetest.Classic(t, 3, 3), o, jobshop.ErrInvalid, "eda: "+field+" is")
	}
}

func TestTooLarge(t *testing.T) {
	evolvetest.Refuses(t, evolvetest.Classic(t, 1931, 3), eda.Optimizer{}, jobshop.ErrUnsupported, "5793 × 5793")
	evolvetest.Refuses(t, evolvetest.Classic(t, 20, 20), eda.Optimizer{Population: 100_000}, jobshop.ErrUnsupported, "populations")
}
