package window_test

import (
	"testing"

	"github.com/jobshop/jobshop/jobshoptest"
	"github.com/jobshop/jobshop/window"
)

func TestContract(t *testing.T) {
	jobshoptest.TestOptimizer(t, window.Optimizer{}, jobshoptest.Config{})
}
