package auto_test

import (
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/auto"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/dispatch"
)

func TestADaysBreakdownMovesUnderAQuarterOfAPlant(t *testing.T) {
	const now, day = 1800, 1440
	shop := must(benchmark.Plant(500, 1))
	old := must(jobshop.Solve(t.Context(), shop, dispatch.Optimizer{}, jobshop.WithObjective(jobshop.Objective{Tardiness: 1})))
	machines, jobs := make([]jobshop.Machine, shop.NumMachines()), make([]jobshop.Job, shop.NumJobs())
	for m := range machines {
		machines[m] = shop.Machine(m)
	}
	open := int64(0)
	for j := range jobs {
		jobs[j] = shop.Job(j)
		for k := range jobs[j].Operations {
			if old.Schedule.Slot(j, k).Start >= now {
				open++
			}
		}
	}
	machines[0].Downtime = []jobshop.Interval{{Start: now, End: now + day}}
	stable := jobshop.WithObjective(jobshop.Objective{Tardiness: 1, Moved: 1000})
	res := must(jobshop.Replan(t.Context(), must(jobshop.NewShop(machines, jobs)), old.Schedule, now, auto.Optimizer{}, stable, jobshop.WithIterationLimit(10)))
	if moved := jobshop.Measure(res.Schedule).Moved; moved == 0 || 4*moved >= open {
		t.Errorf("%d of %d open operations have moved", moved, open)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
