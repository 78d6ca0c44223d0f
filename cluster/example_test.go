package cluster_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"time"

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
	res, err := jobshop.Solve(context.Background(), shop, cluster.Islands{}, jobshop.WithTarget(1300), jobshop.WithTimeLimit(time.Hour))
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
	islands := cluster.Islands{Client: client, Algorithm: cluster.Algorithm{Name: "mine"}}
	res, err := jobshop.Solve(ctx, shop, islands, jobshop.WithTimeLimit(time.Hour))
	cancel()
	fmt.Println(res.Reason, err, <-left)
	// Output: finished <nil> <nil>
}

// A service that may start before its server tries again for as long as the error is
// ErrUnavailable. Any other, such as a wrong token, needs a person.
func ExampleConnect() {
	server, err := cluster.StartServer(cluster.ServerConfig{Listen: "127.0.0.1:0", Token: "right"})
	if err != nil {
		log.Fatal(err)
	}
	config := cluster.Config{Server: server.URL(), Token: "wrong"}
	_, err = cluster.Connect(context.Background(), config)
	fmt.Println(errors.Is(err, cluster.ErrUnavailable))
	server.Close()
	_, err = cluster.Connect(context.Background(), config)
	fmt.Println(errors.Is(err, cluster.ErrUnavailable))
	// Output:
	// false
	// true
}
