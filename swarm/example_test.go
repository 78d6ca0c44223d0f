package swarm_test

import (
	"context"
	"fmt"
	"log"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/jobshoptest"
	"github.com/jobshop/jobshop/swarm"
	"github.com/jobshop/jobshop/tabu"
)

func ExamplePSO() {
	shop, err := jobshoptest.Classic(6, 6, 1)
	if err != nil {
		log.Fatal(err)
	}
	res, err := jobshop.Solve(context.Background(), shop, swarm.PSO{Particles: 30})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("makespan", res.Cost, "after", res.Iterations, "iterations")
	// Output: makespan 443 after 150 iterations
}

func ExampleAnts() {
	shop, err := jobshoptest.Classic(6, 6, 1)
	if err != nil {
		log.Fatal(err)
	}
	res, err := jobshop.Solve(context.Background(), shop, swarm.Ants{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("makespan", res.Cost, "after", res.Iterations, "iterations")
	// Output: makespan 443 after 20 iterations
}

func ExampleBees() {
	shop, err := jobshoptest.Classic(6, 6, 1)
	if err != nil {
		log.Fatal(err)
	}
	// The elite sites get a longer tabu list, and twice the moves, than in the paper.
	search := jobshop.Limit(tabu.TSAB{Tenure: 8}, jobshop.WithIterationLimit(2000))
	res, err := jobshop.Solve(context.Background(), shop, swarm.Bees{LocalSearch: search})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("makespan", res.Cost, "after", res.Iterations, "iterations")
	// Output: makespan 443 after 5 iterations
}
