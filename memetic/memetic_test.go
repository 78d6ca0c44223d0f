package memetic_test

import (
	"testing"

	"github.com/jobshop/jobshop/memetic"
	"github.com/jobshop/jobshop/jobshoptest"
)

func TestContract(t *testing.T) {
	jobshoptest.TestOptimizer(t, memetic.Optimizer{}, jobshoptest.Config{})
}
