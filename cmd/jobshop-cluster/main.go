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
	"github.com/spf13/cobra"

	"github.com/jobshop/jobshop/cmd/internal/cli"
)

func main() { cli.Main(program()) }

func program() *cobra.Command {
	solve := cli.Solve(&backend{})
	solve.Short = "Search for a good schedule, with an island on each worker"
	solve.Example = cli.Examples(
		"jobshop-cluster solve ta41 --time 5s",
		"jobshop-cluster solve ta41 --server nats://127.0.0.1:4222 --time 1m --out plan.json",
	)
	bench := cli.Bench(&backend{})
	bench.Short = "Share out repeated runs among the workers, and compare them"
	bench.Long += "\nEach run has one core. With --server or --store, the same command resumes a batch that was cut short."
	bench.Example = cli.Examples("jobshop-cluster bench ta01 ta02 --runs 100 --time 1s --server nats://127.0.0.1:4222")
	program := &cobra.Command{
		Use:  "jobshop-cluster",
		Long: "jobshop-cluster spreads a search, or a batch of them, over many machines.",
		Example: cli.Examples(
			"jobshop-cluster serve",
			"jobshop-cluster worker --server nats://127.0.0.1:4222",
			"jobshop-cluster solve ta41 --server nats://127.0.0.1:4222 --time 1m",
		),
	}
	program.AddCommand(solve, bench, serveCommand(), workerCommand(), clearCommand(), cli.Algorithms(), cli.Version())
	return program
}
