package auto_test

import (
	"context"
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/auto"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
)

// Each job is quickest, for the machine's speed, on one machine, and together these fill all machines alike.
func TestParallelMachinesOfUnlikeSpeedsAreBalanced(t *testing.T) {
	const machines, optimum = 4, 600
	rng := quickrand.Source(1)
	var jobs []jobshop.Job
	for own := range machines {
		for range optimum / 10 / (own + 1) {
			var modes []jobshop.Mode
			for m := range machines {
				modes = append(modes, jobshop.Mode{Machine: m, Duration: int64((m + 1) * (11 + rng.IntN(8)))})
			}
			modes[own].Duration = int64((own + 1) * 10)
			jobs = append(jobs, jobshop.Job{Operations: []jobshop.Operation{{Modes: modes}}})
		}
	}
	shop, err := jobshop.NewShop(make([]jobshop.Machine, machines), jobs)
	if err != nil {
		t.Fatal(err)
	}
	result, err := jobshop.Solve(context.Background(), shop, auto.Optimizer{}, jobshop.WithSeed(1), jobshop.WithEvaluationLimit(500))
	if err != nil || result.Cost != optimum {
		t.Errorf("the makespan is %d, want %d; error %v", result.Cost, optimum, err)
	}
}
