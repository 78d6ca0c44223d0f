package main

import (
	"testing"

	"github.com/jobshop/jobshop/jobshoptest"
)

func TestCompactingConforms(t *testing.T) {
	jobshoptest.TestDecoder(t, compacting{}, jobshoptest.Config{})
}

func TestClimberConforms(t *testing.T) {
	jobshoptest.TestOptimizer(t, climber{Decoder: compacting{}}, jobshoptest.Config{})
}

func Example() {
	main()
	// Output:
	// jobshop.SemiActive: makespan 1437 after 5000 evaluations
	// main.compacting: makespan 1367 after 5000 evaluations
}
