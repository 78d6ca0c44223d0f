package window_test

import (
	"testing"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/internal/testing/optimizertest"
	"github.com/jobshop/jobshop/jobshoptest"
	"github.com/jobshop/jobshop/window"
)

func TestContract(t *testing.T) {
	jobshoptest.TestOptimizer(t, window.Optimizer{}, jobshoptest.Config{})
}

func TestBadParametersAreNamed(t *testing.T) {
	for field, o := range map[string]window.Optimizer{"Size": {Size: 1}, "Moves": {Moves: -1}} {
		optimizertest.Refuses(t, optimizertest.Classic(t, 3, 3), o, jobshop.ErrInvalid, "window: "+field+" is")
	}
}

// Windows of a few operations put every rule on the borders of windows and lanes.
func TestContractWithTinyWindows(t *testing.T) {
	jobshoptest.TestOptimizer(t, window.Optimizer{Size: 4, Moves: 30}, jobshoptest.Config{MaxOperations: 40})
}

func TestSweepsImproveALargeShop(t *testing.T) {
	for name, objective := range map[string]jobshop.Objective{"random-50x50-1": {}, "workshop-1500-1": {Tardiness: 1}} {
		shop, err := benchmark.Generate(name)
		if err != nil {
			t.Fatal(err)
		}
		var costs []int64
		_, err = jobshop.Solve(t.Context(), shop, window.Optimizer{Moves: 1000}, jobshop.WithObjective(objective), jobshop.WithIterationLimit(6),
			jobshop.WithHooks(jobshop.Hooks{OnIteration: func(p jobshop.Progress) { costs = append(costs, p.Cost) }}))
		if err != nil || len(costs) != 6 || costs[5] >= costs[0] {
			t.Errorf("%s: the sweeps gave %v, error %v", name, costs, err)
		}
	}
}

// A schedule in which people work shifts is brittle: one delay at a window's edge can cost days.
func TestWindowsImproveAPlant(t *testing.T) {
	shop, err := benchmark.Generate("plant-400-1")
	if err != nil {
		t.Fatal(err)
	}
	var costs []int64
	_, err = jobshop.Solve(t.Context(), shop, window.Optimizer{}, jobshop.WithObjective(jobshop.Objective{Tardiness: 1, Price: 1}),
		jobshop.WithEvaluationLimit(80_000),
		jobshop.WithHooks(jobshop.Hooks{OnImprove: func(p jobshop.Progress, _ jobshop.Schedule) {
			if p.Evaluations < 1000 { // dispatching alone
				costs = costs[:0]
			}
			costs = append(costs, p.Cost)
		}}))
	if err != nil || costs[len(costs)-1] > costs[0]*97/100 {
		t.Errorf("the windows gave %v, error %v", costs, err)
	}
}

// Windows alone stall within a sixth of the dispatched schedule here.
func TestTheWorstLatenessFallsUnderShifts(t *testing.T) {
	shop, err := benchmark.Workshop(500, 2)
	if err != nil {
		t.Fatal(err)
	}
	cost := func(evaluations int64) int64 {
		return optimizertest.Solve(t, shop, window.Optimizer{},
			jobshop.WithObjective(jobshop.Objective{MaxTardiness: 1}), jobshop.WithEvaluationLimit(evaluations)).Cost
	}
	if first, last := cost(1), cost(100_000); last > first*2/3 {
		t.Errorf("the worst lateness fell only from %d to %d", first, last)
	}
}

// The time limit is never reached. It is there since it alone lets the workers set the number of searches.
func TestEveryKindOfSearchMovesUnderATimeLimit(t *testing.T) {
	asItIs := func(int, *jobshop.Job) {}
	blocking := func(_ int, job *jobshop.Job) {
		for k := range job.Operations[1:] {
			job.Operations[k].Blocking = true
		}
	}
	for name, c := range map[string]struct {
		shop      *jobshop.Shop
		objective jobshop.Objective
	}{
		"blocking":       {shop: optimizertest.Edited(t, "random-6x6-1", blocking)},
		"shifts":         {shop: optimizertest.Edited(t, "workshop-60-1", asItIs)},
		"tardiness":      {optimizertest.Edited(t, "workshop-60-1", asItIs), jobshop.Objective{Tardiness: 1}},
		"a cost of ours": {optimizertest.Edited(t, "workshop-60-1", asItIs), jobshop.Objective{Custom: jobshop.Makespan}},
	} {
		for workers := 1; workers <= 2; workers++ {
			var counts []int64
			optimizertest.Solve(t, c.shop, window.Optimizer{}, jobshop.WithObjective(c.objective), jobshop.WithWorkers(workers),
				jobshop.WithTimeLimit(time.Hour), jobshop.WithStop(func(p jobshop.Progress) bool { return p.Iterations >= 3 }),
				jobshop.WithHooks(jobshop.Hooks{OnIteration: func(p jobshop.Progress) { counts = append(counts, p.Evaluations) }}))
			if len(counts) != 3 || counts[2]-counts[1] < 20 {
				t.Errorf("%s, %d workers: the evaluations after each iteration were %v", name, workers, counts)
			}
		}
	}
}

func TestDeadlinesCloseBehindAGoodScheduleAreMet(t *testing.T) {
	const name = "workshop-600-1"
	objective := jobshop.WithObjective(jobshop.Objective{Tardiness: 1})
	good := optimizertest.Solve(t, optimizertest.Edited(t, name, func(int, *jobshop.Job) {}), window.Optimizer{}, objective, jobshop.WithEvaluationLimit(300_000))
	shop := optimizertest.Edited(t, name, func(j int, job *jobshop.Job) {
		job.Deadline = new(good.Schedule.Slot(j, len(job.Operations)-1).End * 105 / 100)
	})
	if _, err := jobshop.Solve(t.Context(), shop, window.Optimizer{}, objective, jobshop.WithEvaluationLimit(900_000)); err != nil {
		t.Error(err)
	}
}
