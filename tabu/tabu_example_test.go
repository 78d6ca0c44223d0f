package tabu_test

import (
	"context"
	"fmt"
	"log"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/tabu"
)

func ExampleOptimizer() {
	shop, err := benchmark.Generate("ta72")
	if err != nil {
		log.Fatal(err)
	}
	res, err := jobshop.Solve(context.Background(), shop, tabu.Optimizer{}, jobshop.WithEvaluationLimit(1_000_000))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Cost, res.Reason)
	// Output: 5181 optimal
}
