package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/nats-io/nats.go"
	"github.com/spf13/pflag"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/cluster"
	"github.com/jobshop/jobshop/cmd/internal/cli"
)

// connection is the flags of every command that talks to a server.
type connection struct {
	config  cluster.Config
	secrets secrets
	flags   *pflag.FlagSet
}

func (c *connection) define(flags *pflag.FlagSet, serverHelp string) {
	c.flags = flags
	flags.StringVar(&c.config.Server, "server", "", serverHelp)
	flags.StringVar(&c.secrets.tokenFile, "token-file", "", tokenFileHelp)
	flags.StringVar(&c.config.CredentialsFile, "creds", "", "log in with a NATS credentials `FILE` (default $"+credsVariable+")")
	flags.StringVar(&c.secrets.ca, "tls-ca", "", "use TLS, and trust the authority in `FILE`")
	flags.StringVar(&c.secrets.cert, "tls-cert", "", "use TLS, and show the certificate in `FILE`")
	flags.StringVar(&c.secrets.key, "tls-key", "", "the `FILE` with that certificate's key")
	flags.BoolVar(&c.config.AllowPlaintext, "allow-plaintext", false, "send the token or password to another machine without TLS")
	flags.IntVar(&c.config.Replicas, "replicas", 0, "on a NATS cluster, keep `N` copies of the queue and of this command's work (default 1)")
}

// needServer checks the command line of a command that cannot embed one.
func (c *connection) needServer() error {
	if c.config.Server == "" {
		return cli.Usagef("missing --server, such as nats://127.0.0.1:4222")
	}
	return nil
}

func (c *connection) connect(ctx context.Context, env *cli.Env) (_ *cluster.Client, err error) {
	config := c.config
	config.Logf = env.Notef
	if config.Server == "" {
		if c.flags.Changed("server") {
			return nil, cli.Usagef("--server is empty")
		}
		for _, name := range []string{"token-file", "creds", "tls-ca", "tls-cert", "tls-key", "allow-plaintext", "replicas"} {
			if c.flags.Changed(name) {
				return nil, cli.Usagef("--%s needs --server", name)
			}
		}
	}
	if strings.Contains(config.Server, "@") {
		return nil, cli.Usagef("--server may not hold a secret: use $%s, --token-file, or $%s and $%s", tokenVariable, userVariable, passwordVariable)
	}
	config.User, config.Password = os.Getenv(userVariable), os.Getenv(passwordVariable)
	config.CredentialsFile = cmp.Or(config.CredentialsFile, os.Getenv(credsVariable))
	if config.Token, err = c.secrets.token(); err != nil {
		return nil, err
	}
	if config.TLS, err = c.secrets.tls(false); err != nil {
		return nil, err
	}
	client, err := cluster.Connect(ctx, config)
	switch {
	case errors.Is(err, nats.ErrAuthorization):
		err = fmt.Errorf("%w\nThe credentials are missing or wrong: see $%s, --token-file and --creds", err, tokenVariable)
	case errors.Is(err, nats.ErrSecureConnWanted) && config.TLS == nil:
		err = fmt.Errorf("%w\nThe server has no TLS: give it a certificate, or send the secret in the clear with --allow-plaintext", err)
	case errors.Is(err, nats.ErrNoServers):
		err = fmt.Errorf("%w\nStart one with 'jobshop-cluster serve'", err)
	}
	return client, asUsage(err)
}

// asUsage blames the command line for a configuration that the library refuses.
func asUsage(err error) error {
	if errors.Is(err, jobshop.ErrInvalid) {
		return cli.Usagef("%w", err)
	}
	return err
}

// hangUp closes a client whose work is done, and which therefore has nothing to lose.
func hangUp(env *cli.Env, client *cluster.Client) {
	if err := client.Close(); err != nil {
		env.Notef("note: %v", err)
	}
}
