package memetic_test

import (
	"testing"

	"github.com/jobshop/jobshop/jobshoptest"
	"github.com/jobshop/jobshop/memetic"
)

func TestContract(t *testing.T) {
	jobshoptest.TestOptimizer(t, memetic.Optimizer{}, jobshoptest.Config{})
}
