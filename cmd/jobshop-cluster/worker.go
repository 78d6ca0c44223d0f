package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/jobshop/jobshop/cluster"
	"github.com/jobshop/jobshop/cmd/internal/cli"
)

const serverHelp = "the `URL` of the NATS server"

func workerCommand() *cobra.Command {
	w := &worker{}
	cmd := &cobra.Command{
		Use:     "worker",
		Short:   "Lend this machine's cores to a server",
		Long:    "Workers may come and go at any time. Ctrl-C hands their tasks back.",
		Example: cli.Examples("jobshop-cluster worker --server nats://127.0.0.1:4222 --workers 4"),
		RunE:    cli.Action(w.run),
	}
	flags := cmd.Flags()
	flags.IntVarP(&w.workers, "workers", "w", 0, "run `N` tasks at once, each on one core (default all cores)")
	w.define(flags, serverHelp)
	flags.DurationVar(&w.wait, "wait", 10*time.Second, "at the start, wait this `TIME` for the server to be ready")
	return cmd
}

type worker struct {
	connection
	workers int
	wait    time.Duration
}

func (w *worker) run(ctx context.Context, env *cli.Env, _ []string) error {
	if err := w.needServer(); err != nil {
		return err
	}
	if w.workers < 0 {
		return cli.Usagef("--workers cannot be negative")
	}
	client, err := w.await(ctx, env)
	if ctx.Err() != nil && err != nil {
		return nil
	} else if err != nil {
		return err
	}
	defer hangUp(env, client)
	workers := cmp.Or(w.workers, runtime.GOMAXPROCS(0))
	fmt.Fprintf(env.Stdout, "working for %s, with --workers %d\n", w.config.Server, workers)
	return asUsage(cluster.Worker{Client: client, Workers: workers}.Run(ctx))
}

// await connects, and tries again for as long as --wait allows if the server is not ready.
func (w *worker) await(ctx context.Context, env *cli.Env) (*cluster.Client, error) {
	w.config.Wait = time.Nanosecond // the waiting is done here
	for began, said := time.Now(), false; ; said = true {
		client, err := w.connect(ctx, env)
		if !errors.Is(err, cluster.ErrUnavailable) || time.Since(began) >= w.wait {
			return client, err
		}
		if !said {
			cause, _, _ := strings.Cut(err.Error(), "\n")
			env.Notef("waiting up to %v for the server: %s", w.wait, cause)
		}
		select {
		case <-time.After(200 * time.Millisecond):
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}
