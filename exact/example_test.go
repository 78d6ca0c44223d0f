package exact_test

import (
	"context"
	"fmt"
	"log"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/exact"
)

func ExampleOptimizer() {
	shop, err := benchmark.Generate("ta01")
	if err != nil {
		log.Fatal(err)
	}
	res, err := jobshop.Solve(context.Background(), shop, exact.Optimizer{}, jobshop.WithIterationLimit(10_000))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Cost, res.LowerBound, res.Reason)
	// Output: 1231 1231 optimal
}
