package auto_test

import (
	"context"
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/auto"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/window"
)

// flowLine returns 40 jobs on 8 machines, after an edit of each job.
func flowLine(t *testing.T, machine jobshop.Machine, edit func(j int, job *jobshop.Job)) *jobshop.Shop {
	t.Helper()
	rng, machines, jobs := quickrand.Source(1), make([]jobshop.Machine, 8), make([]jobshop.Job, 40)
	for j := range jobs {
		jobs[j].Due = new(int64(1000 + rng.IntN(1000)))
		for m := range machines {
			machines[m] = machine
			mode := jobshop.Mode{Machine: m, Duration: int64(1 + rng.IntN(99))}
			jobs[j].Operations = append(jobs[j].Operations, jobshop.Operation{Modes: []jobshop.Mode{mode}})
		}
		edit(j, &jobs[j])
	}
	shop, err := jobshop.NewShop(machines, jobs)
	if err != nil {
		t.Fatal(err)
	}
	return shop
}

func TestOrderingALineGainsAndIsReproducible(t *testing.T) {
	noWaits := func(_ int, job *jobshop.Job) {
		for k := range len(job.Operations) - 1 {
			job.Operations[k].MaxWait = new(int64(0))
		}
	}
	skips := func(j int, job *jobshop.Job) {
		if j%10 == 0 {
			job.Operations = job.Operations[1:]
		}
	}
	plain := func(int, *jobshop.Job) {}
	closed := jobshop.Machine{Downtime: []jobshop.Interval{{Start: 500, End: 900}}}
	for name, c := range map[string]struct {
		shop      *jobshop.Shop
		objective jobshop.Objective
	}{
		"makespan":           {flowLine(t, jobshop.Machine{}, plain), jobshop.Objective{Makespan: 1}},
		"tardiness":          {flowLine(t, jobshop.Machine{}, plain), jobshop.Objective{Tardiness: 1}},
		"no waits":           {flowLine(t, jobshop.Machine{}, noWaits), jobshop.Objective{Makespan: 1}},
		"downtime and skips": {flowLine(t, closed, skips), jobshop.Objective{FlowTime: 1}},
	} {
		solve := func(optimizer jobshop.Optimizer, workers int) jobshop.Result {
			result, err := jobshop.Solve(context.Background(), c.shop, optimizer,
				jobshop.WithObjective(c.objective), jobshop.WithSeed(1), jobshop.WithWorkers(workers), jobshop.WithEvaluationLimit(5000))
			if err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			return result
		}
		one, three, without := solve(auto.Optimizer{}, 1), solve(auto.Optimizer{}, 3), solve(window.Optimizer{}, 1)
		if one.Cost != three.Cost || one.Evaluations != three.Evaluations {
			t.Errorf("%s: one worker reaches %d in %d evaluations, and three %d in %d", name, one.Cost, one.Evaluations, three.Cost, three.Evaluations)
		}
		if one.Cost >= without.Cost {
			t.Errorf("%s: the cost is %d, and %d without ordering", name, one.Cost, without.Cost)
		}
	}
}
