package auto_test

import (
	"testing"

	"github.com/jobshop/jobshop/auto"
	"github.com/jobshop/jobshop/jobshoptest"
)

func TestContract(t *testing.T) {
	jobshoptest.TestOptimizer(t, auto.Optimizer{}, jobshoptest.Config{})
}
