package window_test

import (
	"testing"

	"github.com/jobshop/jobshop/window"
	"github.com/jobshop/jobshop/jobshoptest"
)

func TestContract(t *testing.T) {
	jobshoptest.TestOptimizer(t, window.Optimizer{}, jobshoptest.Config{})
}
