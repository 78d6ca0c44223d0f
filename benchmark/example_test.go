package benchmark_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/tabu"
)

func ExampleGenerate() {
	for _, name := range []string{"ta41", "random-100x20-1", "workshop-2000-1"} {
		shop, err := benchmark.Generate(name)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s: %d jobs on %d machines\n", shop.Name(), shop.NumJobs(), shop.NumMachines())
	}
	// Output:
	// ta41: 30 jobs on 20 machines
	// random-100x20-1: 100 jobs on 20 machines
	// workshop-2000-1: 400 jobs on 33 machines
}

func ExampleRepeat() {
	shop, err := benchmark.Random(5, 4, 1)
	if err != nil {
		log.Fatal(err)
	}
	results, err := benchmark.Repeat(context.Background(), shop, tabu.Optimizer{}, 3, jobshop.WithEvaluationLimit(20_000))
	if err != nil {
		log.Fatal(err)
	}
	s := benchmark.Summarize(results)
	fmt.Printf("%d runs: best %d, mean %.1f, deviation %.1f\n", s.Runs, s.Best, s.Mean, s.Deviation)
	// Output: 3 runs: best 352, mean 352.0, deviation 0.0
}

func ExampleReadReferences() {
	references, err := benchmark.ReadReferences(strings.NewReader("name,best_known\nta01,1231\n"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("1250 is %.2f %% above the best known for %s\n", 100*references[0].Gap(1250), references[0].Name)
	// Output: 1250 is 1.54 % above the best known for ta01
}
