package main

import (
	"strings"
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/auto"
	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/internal/testing/testkit"
)

// Several schedules are on time, so only what they share is checked.
func TestOmarIsTheBottleneck(t *testing.T) {
	if out := testkit.Stdout(t, main); !strings.HasPrefix(out, "0 hours late in all; the bottleneck is Omar\n") || !strings.Contains(out, "Weld 6-11 (Omar)") {
		t.Error(out)
	}
}

func TestTheTableHoldsTheSameShop(t *testing.T) {
	shop, err := format.ReadFile("orders.csv")
	if err != nil {
		t.Fatal(err)
	}
	res, err := jobshop.Solve(t.Context(), shop, auto.Optimizer{}, jobshop.WithObjective(jobshop.Objective{Tardiness: 1}), jobshop.WithEvaluationLimit(10_000))
	if err != nil {
		t.Fatal(err)
	}
	if name := shop.Machine(jobshop.Explain(res.Schedule).Bottleneck).Name; res.Cost != 0 || jobshop.Makespan(res.Schedule) != 12 || name != "Omar" {
		t.Errorf("the tardiness is %d, the makespan %d and the bottleneck %s", res.Cost, jobshop.Makespan(res.Schedule), name)
	}
}
