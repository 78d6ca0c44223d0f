package auto_test

import (
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/auto"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/jobshoptest"
)

func TestContract(t *testing.T) {
	jobshoptest.TestOptimizer(t, auto.Optimizer{}, jobshoptest.Config{})
}

// With many jobs for each machine, a start that keeps the bottleneck fed reaches the bound.
func TestLoadedShopsAreSolvedToTheBound(t *testing.T) {
	for _, name := range []string{"ta51", "ta71", "random-500x20-1"} {
		shop, err := benchmark.Generate(name)
		if err != nil {
			t.Fatal(err)
		}
		res, err := jobshop.Solve(t.Context(), shop, auto.Optimizer{}, jobshop.WithEvaluationLimit(1e6))
		if err != nil || res.Reason != jobshop.ReasonOptimal {
			t.Errorf("%s: cost %d with bound %d, error %v", name, res.Cost, res.LowerBound, err)
		}
	}
}
