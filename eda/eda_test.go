package eda_test

import (
	"math"
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/eda"
	"github.com/jobshop/jobshop/internal/testing/optimizertest"
)

func TestConformance(t *testing.T) {
	optimizertest.Conform(t, map[string]jobshop.Optimizer{
		"paper":    eda.Optimizer{},
		"hybrid":   eda.Optimizer{LocalSearch: optimizertest.ShortTabu()},
		"smallest": eda.Optimizer{Population: 2, Superior: 0.01, LearningRate: 1, BlockLearningRate: 1, Patience: 1, BlockIterations: 1},
		"blocks":   eda.Optimizer{Population: 6, Superior: 1, Threshold: 0.1, Patience: 1, Decoder: jobshop.GifflerThompson{}},
	})
}

func TestLocalSearch(t *testing.T) {
	optimizertest.UsesLocalSearch(t, func(s jobshop.Optimizer) jobshop.Optimizer { return eda.Optimizer{LocalSearch: s} })
}

func TestAllocations(t *testing.T) { optimizertest.AllocatesNothingPerEvaluation(t, eda.Optimizer{}) }

func TestSmallBenchmarks(t *testing.T) { optimizertest.ReachesOptima(t, eda.Optimizer{}) }

func TestElitismKeepsTheBest(t *testing.T) {
	for _, p := range optimizertest.Generations(t, eda.Optimizer{}, 60) {
		if p.GenerationBest != p.Cost || p.GenerationMean <= float64(p.Cost) {
			t.Fatalf("iteration %d has best %d and mean %v at cost %d", p.Iterations, p.GenerationBest, p.GenerationMean, p.Cost)
		}
	}
}

func TestBlockPhaseFollowsFiveStalledIterations(t *testing.T) {
	seen := optimizertest.Generations(t, eda.Optimizer{}, 80)
	phases, since := 0, int64(1)
	for i, p := range seen[1:] {
		got, want := p.Evaluations-seen[i].Evaluations > 30, min(seen[i].Stagnant, since) >= 5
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
		"Patience":          {Patience: -1},
		"BlockIterations":   {BlockIterations: -1},
	} {
		optimizertest.Refuses(t, optimizertest.Classic(t, 3, 3), o, jobshop.ErrInvalid, "eda: "+field+" is")
	}
}

func TestTooLarge(t *testing.T) {
	optimizertest.Refuses(t, optimizertest.Classic(t, 20, 20), eda.Optimizer{Population: 100_000}, jobshop.ErrUnsupported, "Population is 100000")
}
