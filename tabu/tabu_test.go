package tabu_test

import (
	"testing"

	"github.com/jobshop/jobshop/tabu"
	"github.com/jobshop/jobshop/jobshoptest"
)

func TestContract(t *testing.T) {
	jobshoptest.TestOptimizer(t, tabu.Optimizer{}, jobshoptest.Config{})
}
