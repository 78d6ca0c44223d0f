// Watch follows a search through hooks, ends it with a stopping rule of its own, and logs the result.
package main

import (
	"context"
	"fmt"
	"log"
	"log/slog"
	"os"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/auto"
	"github.com/jobshop/jobshop/benchmark"
)

// goodEnough holds once the cost is provably within 10 % of the optimum.
func goodEnough(p jobshop.Progress) bool { return float64(p.Cost) <= 1.1*float64(p.LowerBound) }

func main() {
	shop, err := benchmark.Taillard(1)
	if err != nil {
		log.Fatal(err)
	}
	hooks := jobshop.Hooks{OnImprove: func(p jobshop.Progress, s jobshop.Schedule) {
		fmt.Printf("cost %d after %d evaluations, with %d critical blocks\n", p.Cost, p.Evaluations, len(jobshop.CriticalBlocks(s)))
	}}
	res, err := jobshop.Solve(context.Background(), shop, auto.Optimizer{},
		jobshop.WithHooks(hooks),
		jobshop.WithNamedStop("good enough", goodEnough),
		jobshop.WithEvaluationLimit(2_000_000))
	if err != nil {
		log.Fatal(err)
	}
	slog.New(slog.NewTextHandler(os.Stdout, nil)).Info("solved", "run", res)
}
