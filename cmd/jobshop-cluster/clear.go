package main

import (
	"context"
	"fmt"

	"github.com/spf13/pflag"

	"github.com/jobshop/jobshop/cmd/internal/cli"
)

func clearCommand() cli.Command {
	return cli.Command{
		Name: "clear", Summary: "remove every unfinished batch from a server",
		Details:  "A batch that was cut short stays on the server, and its queued runs go on. This drops them, and their results.",
		Examples: []string{"clear --server nats://127.0.0.1:4222"},
		Setup: func(flags *pflag.FlagSet) cli.Action {
			var c connection
			c.define(flags, serverHelp)
			return func(ctx context.Context, env *cli.Env, args []string) error {
				if err := c.needServer(args); err != nil {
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
		},
	}
}
