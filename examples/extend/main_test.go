package main

import (
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/jobshoptest"
)

func TestNonDelayConforms(t *testing.T) {
	jobshoptest.TestDecoder(t, nonDelay{}, jobshoptest.Config{})
}

func TestClimberConforms(t *testing.T) {
	jobshoptest.TestOptimizer(t, climber{Decoder: nonDelay{}}, jobshoptest.Config{Without: jobshoptest.HardLimits})
}

func TestRuleConforms(t *testing.T) {
	jobshoptest.TestOptimizer(t, jobshop.OptimizerFunc(leastAdvanced), jobshoptest.Config{Without: jobshoptest.HardLimits})
}

func Example() {
	main()
	// Output:
	// the rule: makespan 1438, evaluations 1
	// the climber: makespan 1437, evaluations 5000
	// the climber with the decoder: makespan 1384, evaluations 5000
}
