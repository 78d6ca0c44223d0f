package crew_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/crew"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
	"github.com/jobshop/jobshop/memetic"
	"github.com/jobshop/jobshop/window"
)

func TestOptimizersGiveOneFeasibleScheduleOnAnyWorkers(t *testing.T) {
	config := jobshoptest.Config{
		With:          jobshoptest.Helpers | jobshoptest.Capacities | jobshoptest.Materials | jobshoptest.Parallel | jobshoptest.Links,
		Without:       jobshoptest.Setups | jobshoptest.Calendars | jobshoptest.FixedWork | jobshoptest.DueDates,
		MaxOperations: 20,
	}
	testkit.Check(t, func(t *rapid.T) {
		shop := jobshoptest.Shops(config).Draw(t, "shop")
		if crew.NewStaff(flat.Of(shop), flat.Weights{Makespan: 1}) == nil {
			return
		}
		for _, optimizer := range []jobshop.Optimizer{memetic.Optimizer{Population: 2, Patience: 30}, window.Optimizer{Moves: 30}} {
			var costs [2]int64
			for i := range costs {
				result, err := jobshop.Solve(t.Context(), shop, optimizer, jobshop.WithIterationLimit(12), jobshop.WithWorkers(1+2*i))
				if err == nil {
					err = jobshop.Validate(result.Schedule)
				}
				if err != nil {
					t.Fatalf("%T: %v", optimizer, err)
				}
				costs[i] = result.Cost
			}
			if costs[0] != costs[1] {
				t.Fatalf("%T costs %v on one worker and on three", optimizer, costs)
			}
		}
	})
}
