// Compose joins two optimizers in each of the three ways: one after the other, side by side, and
// one as the local search inside the other.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/ga"
	"github.com/jobshop/jobshop/tabu"
)

func main() {
	shop, err := benchmark.Taillard(1)
	if err != nil {
		log.Fatal(err)
	}
	generations := jobshop.Limit(ga.Optimizer{}, jobshop.WithIterationLimit(20))
	polish := jobshop.Limit(tabu.Optimizer{}, jobshop.WithEvaluationLimit(1000))

	for _, c := range []struct {
		name      string
		optimizer jobshop.Optimizer
	}{
		{"ga alone", ga.Optimizer{}},
		{"ga, then tabu", jobshop.Sequence(generations, tabu.Optimizer{})},
		{"ga beside tabu", jobshop.Parallel(ga.Optimizer{}, tabu.Optimizer{})},
		{"tabu inside ga", ga.Optimizer{LocalSearch: polish}},
	} {
		res, err := jobshop.Solve(context.Background(), shop, c.optimizer, jobshop.WithEvaluationLimit(10_000))
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%-15s %d\n", c.name, res.Cost)
	}
}
