package cluster_test

import (
	"context"
	"fmt"
	"log"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/cluster"
	"github.com/jobshop/jobshop/dispatch"
)

// With no Client, the server and the workers live in this process for the length of the run.
func ExampleIslands() {
	shop, err := benchmark.Taillard(1)
	if err != nil {
		log.Fatal(err)
	}
	res, err := jobshop.Solve(context.Background(), shop, cluster.Islands{}, jobshop.WithTarget(1300))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Reason, res.Cost <= 1300)
	// Output: target true
}

func ExampleBatch() {
	shop, err := benchmark.Taillard(1)
	if err != nil {
		log.Fatal(err)
	}
	var batch cluster.Batch
	for seed := range uint64(8) {
		batch.Tasks = append(batch.Tasks, cluster.Task{
			Shop: shop, Algorithm: cluster.Algorithm{Name: "tabu"}, Seed: seed, Budget: jobshop.Budget{Iterations: 3},
		})
	}
	results := make([]jobshop.Result, len(batch.Tasks))
	err = batch.Run(context.Background(), func(i int, result jobshop.Result, err error) {
		if err != nil {
			log.Fatal(err)
		}
		results[i] = result
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(benchmark.Summarize(results).Runs, "runs, the last with seed", results[7].Seed)
	// Output: 8 runs, the last with seed 7
}

// The three roles, which would each have a process of their own. The worker brings an optimizer
// that the client knows only by name.
func Example() {
	ctx, cancel := context.WithCancel(context.Background())
	server, err := cluster.StartServer(cluster.ServerConfig{Listen: "127.0.0.1:0"})
	if err != nil {
		log.Fatal(err)
	}
	defer server.Close()
	client, err := cluster.Connect(ctx, cluster.Config{Server: server.URL()})
	if err != nil {
		log.Fatal(err)
	}
	defer client.Close()

	worker := cluster.Worker{Client: client, Optimizers: map[string]jobshop.Optimizer{"mine": dispatch.Optimizer{}}}
	left := make(chan error)
	go func() { left <- worker.Run(ctx) }()

	shop, err := benchmark.Taillard(1)
	if err != nil {
		log.Fatal(err)
	}
	res, err := jobshop.Solve(ctx, shop, cluster.Islands{Client: client, Algorithm: cluster.Algorithm{Name: "mine"}})
	cancel()
	fmt.Println(res.Reason, err, <-left)
	// Output: finished <nil> <nil>
}
