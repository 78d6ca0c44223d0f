package memetic_test

import (
	"context"
	"fmt"
	"log"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/memetic"
)

func ExampleOptimizer() {
	shop, err := benchmark.Generate("ta52")
	if err != nil {
		log.Fatal(err)
	}
	res, err := jobshop.Solve(context.Background(), shop, memetic.Optimizer{Population: 6}, jobshop.WithEvaluationLimit(1_000_000))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Cost, res.Reason)
	// Output: 2756 optimal
}
