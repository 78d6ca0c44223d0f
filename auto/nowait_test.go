package auto_test

import (
	"testing"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/dispatch"
	"github.com/jobshop/jobshop/window"
)

// One job after another always keeps these rules, so no first schedule may break them.
func TestCoupledShopsHaveAFirstSchedule(t *testing.T) {
	for seed := range uint64(120) {
		plain := must(benchmark.Random(10, 10, seed))
		jobs := make([]jobshop.Job, plain.NumJobs())
		for j := range jobs {
			jobs[j] = plain.Job(j)
			for k := range len(jobs[j].Operations) - 1 {
				if op := &jobs[j].Operations[k]; seed%3 == 0 {
					op.Blocking = true
				} else {
					op.MaxWait = new(int64(0))
				}
			}
		}
		shop := must(jobshop.NewShop(make([]jobshop.Machine, plain.NumMachines()), jobs))
		for _, optimizer := range []jobshop.Optimizer{dispatch.Optimizer{}, window.Optimizer{}} {
			if _, err := jobshop.Solve(t.Context(), shop, optimizer, jobshop.WithEvaluationLimit(10)); err != nil {
				t.Fatalf("seed %d, %T: %v", seed, optimizer, err)
			}
		}
	}
}
