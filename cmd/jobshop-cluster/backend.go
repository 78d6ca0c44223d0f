package main

import (
	"cmp"
	"context"
	"time"

	"github.com/spf13/pflag"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/cluster"
	"github.com/jobshop/jobshop/cmd/internal/cli"
	"github.com/jobshop/jobshop/internal/catalog"
)

// backend runs the searches of solve and bench on a cluster.
type backend struct {
	connection
	islands cluster.Islands
	batch   cluster.Batch
}

func (b *backend) Flags(command string, flags *pflag.FlagSet) {
	b.define(flags, "use the NATS server at `URL` and its workers (default: embed both)")
	flags.DurationVar(&b.config.Wait, "wait", 10*time.Second, "give up after this `TIME` without any worker, or without room in the store")
	flags.Lookup("workers").Usage = "without --server, embed `N` workers (default one for each core)"
	if command == "solve" {
		flags.IntVar(&b.islands.Count, "islands", 0, "use at most `N` islands (default one for each free worker, or 4 with --iterations or --evaluations)")
		flags.DurationVar(&b.islands.Interval, "interval", 0, "let islands trade schedules after each such `TIME` (default a quarter of --time)")
		return
	}
	flags.Lookup("parallel").Usage = "make at most `N` runs at once (default one for each worker)"
	flags.StringVar(&b.config.Store, "store", "", "without --server, keep the batch in a `FOLDER`, so that it can resume")
	flags.StringVar(&b.batch.Name, "name", "", "a `NAME` that keeps this batch apart from another with the same runs")
}

// open connects, or embeds the given number of workers.
func (b *backend) open(ctx context.Context, env *cli.Env, workers int) (*cluster.Client, error) {
	switch {
	case b.config.Wait <= 0:
		return nil, cli.Usagef("--wait must be above 0")
	case b.islands.Count < 0 || b.islands.Interval < 0:
		return nil, cli.Usagef("--islands and --interval cannot be negative")
	case b.config.Server == "":
		b.config.Workers = workers
	case b.config.Store != "":
		return nil, cli.Usagef("--store is for an embedded server: with --server, that server keeps the batch")
	case b.flags.Changed("workers"):
		env.Notef("note: with --server, --workers has no effect: every free worker takes part")
	}
	return b.connect(ctx, env)
}

func (b *backend) Optimizer(ctx context.Context, env *cli.Env, search catalog.Search) (jobshop.Optimizer, func(), error) {
	client, err := b.open(ctx, env, search.Workers)
	if err != nil {
		return nil, nil, err
	}
	b.islands.Client, b.islands.Algorithm = client, algorithmOf(search)
	return b.islands, func() { hangUp(env, client) }, nil
}

func (b *backend) RunBatch(ctx context.Context, env *cli.Env, tasks []cli.Task, parallel int, done func(int, jobshop.Result, error)) error {
	workers := parallel
	for _, task := range tasks {
		s := task.Search
		objective, err := jobshop.ParseObjective(cmp.Or(s.Objective, "makespan"))
		if err != nil {
			return err
		}
		workers = cmp.Or(s.Workers, workers)
		b.batch.Tasks = append(b.batch.Tasks, cluster.Task{
			Shop: task.Shop, Algorithm: algorithmOf(s), Objective: objective, Seed: s.Seed, Target: s.Target, StopAt: s.StopAt,
			Budget: jobshop.Budget{Time: s.Time, Iterations: s.Iterations, Evaluations: s.Evaluations},
		})
	}
	client, err := b.open(ctx, env, workers)
	if err != nil {
		return err
	}
	defer hangUp(env, client)
	b.batch.Client, b.batch.Parallel = client, parallel
	err = b.batch.Run(ctx, done)
	if err != nil && (b.config.Server != "" || b.config.Store != "") {
		env.Notef("the batch is kept: the same command resumes it")
	}
	return err
}

func algorithmOf(s catalog.Search) cluster.Algorithm {
	return cluster.Algorithm{Name: s.Algorithm.Name, Params: s.Algorithm.Params, Hybrid: s.Algorithm.Hybrid}
}
