// Jobshop-cluster spreads a search, or a batch of them, over many machines with NATS JetStream.
//
// Usage:
//
//	jobshop-cluster solve INSTANCE [--server URL] [the flags of jobshop solve]
//	jobshop-cluster bench INSTANCE... [--server URL] [the flags of jobshop bench]
//	jobshop-cluster serve [--listen 127.0.0.1:4222] [--store DIR]
//	jobshop-cluster worker --server URL [--workers N]
//	jobshop-cluster clear --server URL
//
// Without --server, solve and bench run a server and workers of their own. Each command lists its
// flags with --help, and docs/cluster.md describes them all.
package main

import (
	"github.com/jobshop/jobshop/cmd/internal/cli"
)

func main() { program().Main() }

func program() cli.Program {
	solve, bench := cli.Solve(&backend{}), cli.Bench(&backend{})
	solve.Summary = "search for a good schedule, with an island on each worker"
	solve.Examples = []string{"solve ta41 --time 5s", "solve ta41 --server nats://127.0.0.1:4222 --time 1m --out plan.json"}
	bench.Summary = "share out repeated runs among the workers, and compare them"
	bench.Details += "\nEach run has one core. With --server or --store, the same command resumes a batch that was cut short."
	bench.Examples = []string{"bench ta01 ta02 --runs 100 --time 1s --server nats://127.0.0.1:4222"}
	return cli.Program{
		Name:    "jobshop-cluster",
		Summary: "jobshop-cluster spreads a search, or a batch of them, over many machines.",
		Examples: []string{
			"serve",
			"worker --server nats://127.0.0.1:4222",
			"solve ta41 --server nats://127.0.0.1:4222 --time 1m",
		},
		Commands: []cli.Command{solve, bench, serveCommand(), workerCommand(), clearCommand(), cli.Algorithms(), cli.Version()},
	}
}

func noArgs(args []string) error {
	if len(args) > 0 {
		return cli.Usagef("unexpected argument %q", args[0])
	}
	return nil
}
