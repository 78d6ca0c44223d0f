package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/jobshop/jobshop/cmd/internal/cli"
)

func clearCommand() *cobra.Command {
	var c connection
	cmd := &cobra.Command{
		Use:     "clear",
		Short:   "Remove every unfinished batch from a server",
		Long:    "A batch that was cut short stays on the server, and its queued runs go on. This drops them, and their results.",
		Example: cli.Examples("jobshop-cluster clear --server nats://127.0.0.1:4222"),
		RunE:    cli.Action(c.clear),
	}
	c.define(cmd.Flags(), serverHelp)
	return cmd
}

func (c *connection) clear(ctx context.Context, env *cli.Env, _ []string) error {
	if err := c.needServer(); err != nil {
		return err
	}
	client, err := c.connect(ctx, env)
	if err != nil {
		return err
	}
	defer hangUp(env, client)
	n, err := client.Clear(ctx)
	fmt.Fprintf(env.Stdout, "unfinished batches and searches removed: %d\n", n)
	return err
}
