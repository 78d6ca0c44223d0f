package eda_test

import (
	"context"
	"fmt"
	"log"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/eda"
	"github.com/jobshop/jobshop/tabu"
)

func Example() {
	shop, err := benchmark.Random(10, 10, 1)
	if err != nil {
		log.Fatal(err)
	}
	res, err := jobshop.Solve(context.Background(), shop, eda.Optimizer{}, jobshop.WithIterationLimit(300))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("makespan", res.Cost, "after", res.Iterations, "iterations")
	// Output:
	// makespan 863 after 300 iterations
}

// Any optimizer can be the local search.
func Example_hybrid() {
	shop, err := benchmark.Random(10, 10, 1)
	if err != nil {
		log.Fatal(err)
	}
	hybrid := eda.Optimizer{LocalSearch: jobshop.Limit(tabu.Optimizer{}, jobshop.WithEvaluationLimit(2000))}
	var costs []int64
	for _, optimizer := range []jobshop.Optimizer{eda.Optimizer{}, hybrid} {
		res, err := jobshop.Solve(context.Background(), shop, optimizer, jobshop.WithIterationLimit(5))
		if err != nil {
			log.Fatal(err)
		}
		costs = append(costs, res.Cost)
	}
	fmt.Println("the hybrid does better:", costs[1] < costs[0])
	// Output: the hybrid does better: true
}
