package jobshop_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

var objectives = []jobshop.Objective{{Makespan: 1}, {Tardiness: 1}, {Tardy: 1}, {MaxTardiness: 1}, {FlowTime: 1}, {Setup: 1}}

func lowerBound(t failer, shop jobshop.Instance, objective jobshop.Objective) int64 {
	t.Helper()
	bound, err := jobshop.LowerBound(shop, objective)
	if err != nil {
		t.Fatal(err)
	}
	return bound
}

func optimum(t failer, shop *jobshop.Shop, objective jobshop.Objective) int64 {
	t.Helper()
	cost, err := jobshoptest.Optimum(shop, objective)
	if err != nil {
		t.Fatal(err)
	}
	return cost
}

// regular draws an objective under which no work gains by waiting.
func regular(t *rapid.T) jobshop.Objective {
	o := jobshoptest.Objectives().Draw(t, "objective")
	o.Earliness = 0
	return o
}

func TestBoundOptimumAndResultAreInOrder(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		shop := jobshoptest.Shops(jobshoptest.Config{MaxOperations: 7, MaxMachines: 3}).Draw(t, "shop")
		for _, objective := range append(slices.Clone(objectives), regular(t)) {
			res, best := solve(t, shop, shuffler{}, jobshop.WithObjective(objective)), optimum(t, shop, objective)
			if res.LowerBound > best || best > res.Cost {
				t.Fatalf("%v: bound %d, optimum %d, result %d", objective, res.LowerBound, best, res.Cost)
			}
		}
	})
}

func TestBoundsAreTight(t *testing.T) {
	either := func(duration int64, machines ...int) jobshop.Job {
		var o jobshop.Operation
		for _, m := range machines {
			o.Modes = append(o.Modes, jobshop.Mode{Machine: m, Duration: duration})
		}
		return job("", o)
	}
	due := func(j jobshop.Job, due int64) jobshop.Job { j.Due = &due; return j }
	plain := make([]jobshop.Machine, 4)
	days := jobshop.Machine{Shifts: jobshop.Shifts{Period: 10, Open: []jobshop.Interval{span(0, 4)}}}
	for name, c := range map[string]struct {
		shop      *jobshop.Shop
		objective jobshop.Objective
		want      int64
	}{
		"longest job":      {shop: newShop(t, plain, job("", op(0, 3), op(1, 4)), either(1, 2)), want: 7},
		"heads and tails":  {shop: newShop(t, plain, job("", op(0, 2), op(1, 5), op(2, 1)), job("", op(3, 2), op(1, 5), op(2, 1))), want: 13},
		"shifts":           {shop: newShop(t, []jobshop.Machine{days}, either(4, 0), either(4, 0), either(4, 0)), want: 24},
		"shared load":      {shop: newShop(t, plain, either(3, 0, 1), either(3, 0, 1), either(3, 0, 1), either(3, 0), either(1, 1, 2, 3)), want: 6},
		"shared shifts":    {shop: newShop(t, []jobshop.Machine{days, days}, either(4, 0, 1), either(4, 0, 1), either(4, 0, 1), either(4, 0, 1)), want: 14},
		"one must be late": {newShop(t, plain, due(either(5, 0), 6), due(either(4, 0), 7)), jobshop.Objective{Tardiness: 1, Tardy: 10, MaxTardiness: 100}, 212},
		"late anyway":      {newShop(t, plain, due(either(5, 0), 2), due(either(5, 1), -1)), jobshop.Objective{Tardiness: 2, Tardy: 1}, 20},
	} {
		if got, best := lowerBound(t, c.shop, c.objective), optimum(t, c.shop, c.objective); got != c.want || best != c.want {
			t.Errorf("%s: bound %d and optimum %d, want both %d", name, got, best, c.want)
		}
	}
}
