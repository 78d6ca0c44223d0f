package auto_test

import (
	"context"
	"fmt"
	"log"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/auto"
	"github.com/jobshop/jobshop/benchmark"
)

func ExampleOptimizer() {
	shop, err := benchmark.Generate("ta51")
	if err != nil {
		log.Fatal(err)
	}
	res, err := jobshop.Solve(context.Background(), shop, auto.Optimizer{}, jobshop.WithEvaluationLimit(1_000_000))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Cost, res.Reason)
	// Output: 2760 optimal
}
