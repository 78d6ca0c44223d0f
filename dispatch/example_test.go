package dispatch_test

import (
	"context"
	"fmt"
	"log"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/dispatch"
)

func ExampleOptimizer() {
	shop, err := benchmark.Generate("ta01")
	if err != nil {
		log.Fatal(err)
	}
	for _, rule := range []dispatch.Rule{dispatch.MostWork, dispatch.Shortest} {
		res, err := jobshop.Solve(context.Background(), shop, dispatch.Optimizer{Rule: rule})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(rule, res.Cost)
	}
	// Output:
	// mwkr 1491
	// spt 1462
}
