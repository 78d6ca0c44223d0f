package tabu_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/jobshoptest"
	"github.com/jobshop/jobshop/tabu"
)

func TestContract(t *testing.T) {
	jobshoptest.TestOptimizer(t, tabu.Optimizer{}, jobshoptest.Config{})
}

func TestBadParametersAreNamed(t *testing.T) {
	shop, err := jobshoptest.Classic(3, 3, 1)
	if err != nil {
		t.Fatal(err)
	}
	for field, o := range map[string]tabu.Optimizer{"Tenure": {Tenure: -1}, "Patience": {Patience: -1}} {
		if _, err := jobshop.Solve(t.Context(), shop, o); !errors.Is(err, jobshop.ErrInvalid) || !strings.Contains(err.Error(), field) {
			t.Errorf("a bad %s gave %v", field, err)
		}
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
