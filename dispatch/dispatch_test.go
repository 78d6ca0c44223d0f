package dispatch_test

import (
	"testing"

	"github.com/jobshop/jobshop/dispatch"
	"github.com/jobshop/jobshop/jobshoptest"
)

func TestContract(t *testing.T) {
	jobshoptest.TestOptimizer(t, dispatch.Optimizer{}, jobshoptest.Config{})
}
