package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/jobshop/jobshop/cluster"
	"github.com/jobshop/jobshop/cmd/internal/cli"
)

func serveCommand() *cobra.Command {
	s := &serve{}
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Run the server that holds the queue and the results",
		Long: "Without a token it makes one that only you can read, and your other commands find it.\n" +
			"Any address but loopback needs TLS, with a token or with --tls-ca for client certificates.\n" +
			"Ctrl-C stops the server. Started again on the same store, it goes on where it was.",
		Example: cli.Examples("jobshop-cluster serve", "jobshop-cluster serve --listen :4222 --store cluster --token-file token --tls-cert cert.pem --tls-key key.pem"),
		RunE:    cli.Action(s.run),
	}
	s.define(cmd.Flags())
	return cmd
}

type serve struct {
	config   cluster.ServerConfig
	secrets  secrets
	storeGiB uint16
}

func (s *serve) define(flags *pflag.FlagSet) {
	flags.StringVar(&s.config.Listen, "listen", "127.0.0.1:4222", "listen on `HOST:PORT`; port 0 takes a free one")
	flags.StringVar(&s.config.Store, "store", "", "keep tasks and results in `FOLDER` (default jobshop/cluster in the user's cache folder)")
	flags.Uint16Var(&s.storeGiB, "max-store", 16, "let the store grow to `N` GiB")
	flags.DurationVar(&s.config.Lease, "lease", 30*time.Second, "give a silent worker's task to another after this `TIME`")
	flags.StringVar(&s.secrets.tokenFile, "token-file", "", tokenFileHelp)
	flags.StringVar(&s.secrets.cert, "tls-cert", "", "use TLS, with the certificate in `FILE`")
	flags.StringVar(&s.secrets.key, "tls-key", "", "the `FILE` with that certificate's key")
	flags.StringVar(&s.secrets.ca, "tls-ca", "", "demand a client certificate from the authority in `FILE`")
	flags.BoolVar(&s.config.AllowPlaintext, "allow-plaintext", false, "take the token from other machines without TLS")
}

func (s *serve) run(ctx context.Context, env *cli.Env, _ []string) error {
	if err := s.configure(); err != nil {
		return err
	}
	s.config.Logf = env.Notef
	server, err := cluster.StartServer(s.config)
	if errors.Is(err, nats.ErrSecureConnWanted) {
		return cli.Usagef("%w\nGive --tls-cert and --tls-key, or --allow-plaintext on a network that you trust", err)
	} else if err != nil {
		return asUsage(err)
	}
	if path, err := cluster.TokenFile(); err == nil && s.config.Token == "" && s.secrets.ca == "" {
		env.Notef("note: other users need the token in %s", path)
	}
	fmt.Fprintf(env.Stdout, "serving %s from the store %s\n", server.URL(), s.config.Store)
	<-ctx.Done()
	return server.Close()
}

func (s *serve) configure() (err error) {
	if s.storeGiB == 0 {
		return cli.Usagef("--max-store must be at least 1")
	}
	s.config.MaxBytes = int64(s.storeGiB) << 30
	if s.config.Store == "" {
		cache, err := os.UserCacheDir()
		if err != nil {
			return cli.Usagef("missing --store, which has no default here: %w", err)
		}
		s.config.Store = filepath.Join(cache, "jobshop", "cluster")
	}
	if s.config.Token, err = s.secrets.token(); err != nil {
		return err
	}
	s.config.TLS, err = s.secrets.tls(true)
	return err
}
