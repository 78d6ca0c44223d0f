package eo_test

import (
	"math"
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/eo"
	"github.com/jobshop/jobshop/internal/testing/optimizertest"
)

func TestConformance(t *testing.T) {
	optimizertest.Conform(t, map[string]jobshop.Optimizer{
		"paper":     eo.Optimizer{},
		"hybrid":    eo.Optimizer{LocalSearch: optimizertest.ShortTabu()},
		"whole job": eo.Optimizer{WholeJob: true, Tau: 100},
	})
}

func TestLocalSearch(t *testing.T) {
	optimizertest.UsesLocalSearch(t, func(s jobshop.Optimizer) jobshop.Optimizer { return eo.Optimizer{LocalSearch: s} })
}

func TestAllocations(t *testing.T) { optimizertest.AllocatesNothingPerEvaluation(t, eo.Optimizer{}) }

func TestSmallBenchmarks(t *testing.T) { optimizertest.ReachesOptima(t, eo.Optimizer{}) }

func TestWorseSchedulesAreAccepted(t *testing.T) {
	seen := optimizertest.Generations(t, eo.Optimizer{}, 200)
	for i, p := range seen[1:] {
		if p.GenerationBest > seen[i].GenerationBest {
			return
		}
	}
	t.Error("the current cost never rose")
}

func TestNeighboursOfAnIteration(t *testing.T) {
	for want, o := range map[int64]eo.Optimizer{16: {}, 1: {WholeJob: true}} {
		seen := optimizertest.Generations(t, o, 2)
		if got := seen[1].Evaluations - seen[0].Evaluations; got != want {
			t.Errorf("a job of 8 operations has %d neighbours, want %d", got, want)
		}
	}
}

func TestBadParameters(t *testing.T) {
	for _, tau := range []float64{-1, math.NaN(), math.Inf(1)} {
		optimizertest.Refuses(t, optimizertest.Classic(t, 3, 3), eo.Optimizer{Tau: tau}, jobshop.ErrInvalid, "eo: Tau is")
	}
}
