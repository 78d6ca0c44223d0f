package ga_test

import (
	"math"
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/ga"
	"github.com/jobshop/jobshop/internal/testing/optimizertest"
)

func TestConformance(t *testing.T) {
	optimizertest.Conform(t, map[string]jobshop.Optimizer{
		"paper":  ga.Optimizer{},
		"hybrid": ga.Optimizer{LocalSearch: optimizertest.ShortTabu()},
		"odd":    ga.Optimizer{Population: 3, CrossoverRate: 1, MutationRate: 1, Decoder: jobshop.GifflerThompson{}},
	})
}

func TestLocalSearch(t *testing.T) {
	optimizertest.UsesLocalSearch(t, func(s jobshop.Optimizer) jobshop.Optimizer { return ga.Optimizer{LocalSearch: s} })
}

func TestAllocations(t *testing.T) { optimizertest.AllocatesNothingPerEvaluation(t, ga.Optimizer{}) }

func TestParentsCompeteWithOffspring(t *testing.T) {
	seen := optimizertest.Generations(t, ga.Optimizer{}, 50)
	for i, p := range seen[1:] {
		if p.GenerationBest != p.Cost || p.GenerationMean > seen[i].GenerationMean {
			t.Fatalf("iteration %d has best %d and mean %v, after %d and %v",
				p.Iterations, p.GenerationBest, p.GenerationMean, seen[i].GenerationBest, seen[i].GenerationMean)
		}
	}
	if first, last := seen[0], seen[49]; last.Cost >= first.Cost || first.GenerationMean <= float64(first.Cost) {
		t.Errorf("from best %d and mean %v the run came to %d", first.Cost, first.GenerationMean, last.Cost)
	}
}

func TestDefaultBudget(t *testing.T) {
	if res := optimizertest.Solve(t, optimizertest.Classic(t, 8, 8), ga.Optimizer{}); res.Iterations != 50 || res.Evaluations != 51*50 {
		t.Errorf("%d iterations and %d evaluations, want 50 generations of 50 after the first", res.Iterations, res.Evaluations)
	}
}

func TestBadParameters(t *testing.T) {
	for field, o := range map[string]ga.Optimizer{
		"Population":    {Population: -5},
		"CrossoverRate": {CrossoverRate: 1.1},
		"MutationRate":  {MutationRate: math.NaN()},
	} {
		optimizertest.Refuses(t, optimizertest.Classic(t, 3, 3), o, jobshop.ErrInvalid, "ga: "+field+" is")
	}
}

func TestTooLarge(t *testing.T) {
	optimizertest.Refuses(t, optimizertest.Classic(t, 20, 20), ga.Optimizer{Population: 100_000}, jobshop.ErrUnsupported, "Population is 100000, and on this shop only 20971 fit")
}
