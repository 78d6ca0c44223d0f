package ga_test

import (
	"context"
	"fmt"
	"log"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/ga"
)

// The paper's experiment, with the points of its convergence curves.
func Example() {
	shop, err := ga.ExampleShop(1)
	if err != nil {
		log.Fatal(err)
	}
	units := shop.Units()
	curves := jobshop.Hooks{OnIteration: func(p jobshop.Progress) {
		if p.Iterations%10 == 0 {
			fmt.Printf("generation %d: best %s, mean %.2f\n",
				p.Iterations, units.Format(p.GenerationBest), p.GenerationMean/float64(units.Ticks()))
		}
	}}
	res, err := jobshop.Solve(context.Background(), shop, ga.Optimizer{}, jobshop.WithHooks(curves))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("makespan", units.Format(res.Cost))
	// Output:
	// generation 10: best 61.1308, mean 62.45
	// generation 20: best 50.3979, mean 56.55
	// generation 30: best 49.4476, mean 50.36
	// generation 40: best 49.2931, mean 49.29
	// generation 50: best 49.2931, mean 49.29
	// makespan 49.2931
}

// A rate of 0 selects the default, and None asks for zero. With neither crossover nor mutation,
// nothing better than the first generation is ever found.
func Example_none() {
	shop, err := ga.ExampleShop(1)
	if err != nil {
		log.Fatal(err)
	}
	copying := ga.Optimizer{CrossoverRate: jobshop.None, MutationRate: jobshop.None}
	for _, generations := range []int64{1, 50} {
		res, err := jobshop.Solve(context.Background(), shop, copying, jobshop.WithIterationLimit(generations))
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println("makespan", shop.Units().Format(res.Cost))
	}
	// Output:
	// makespan 67.7353
	// makespan 67.7353
}
