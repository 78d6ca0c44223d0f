package tabu_test

import (
	"context"
	"fmt"
	"log"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/jobshoptest"
	"github.com/jobshop/jobshop/tabu"
)

func ExampleTSAB() {
	shop, err := jobshoptest.Classic(6, 6, 1)
	if err != nil {
		log.Fatal(err)
	}
	res, err := jobshop.Solve(context.Background(), shop, tabu.TSAB{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("makespan", res.Cost, "after", res.Iterations, "iterations")
	// Output: makespan 443 after 1000 iterations
}
