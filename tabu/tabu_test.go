package tabu_test

import (
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/internal/testing/optimizertest"
	"github.com/jobshop/jobshop/jobshoptest"
	"github.com/jobshop/jobshop/tabu"
)

func TestContract(t *testing.T) {
	jobshoptest.TestOptimizer(t, tabu.Optimizer{}, jobshoptest.Config{})
}

func TestBadParametersAreNamed(t *testing.T) {
	for field, o := range map[string]tabu.Optimizer{"Tenure": {Tenure: -1}, "Patience": {Patience: -1}} {
		optimizertest.Refuses(t, optimizertest.Classic(t, 3, 3), o, jobshop.ErrInvalid, "tabu: "+field+" is")
	}
}

func TestPatienceEndsTheRunNearTheOptimum(t *testing.T) {
	shop, err := benchmark.Taillard(1)
	if err != nil {
		t.Fatal(err)
	}
	res, err := jobshop.Solve(t.Context(), shop, tabu.Optimizer{Patience: 30_000}, jobshop.WithIterationLimit(1e6))
	const optimum = 1231
	if err != nil || res.Reason != jobshop.ReasonFinished || res.Cost > optimum*103/100 {
		t.Errorf("cost %d, reason %q, error %v", res.Cost, res.Reason, err)
	}
}
