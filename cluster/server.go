package cluster

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"github.com/gofrs/flock"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/jobshop/jobshop"
)

// ServerConfig configures [StartServer]. The zero value listens on loopback, lets in only this
// user, and has a store that lasts as long as the server.
type ServerConfig struct {
	_ [0]func()

	// Listen is HOST:PORT, by default "127.0.0.1:4222". Port 0 takes any free one. A host other
	// than loopback is refused without credentials: a Token and TLS, or TLS that verifies clients.
	Listen string
	// Store is the folder that keeps tasks and results across restarts, for one server at a time.
	// The default is a temporary one, which Close removes.
	Store string
	// MaxBytes caps the store. The default is 16 GiB, and the least is 128 MiB.
	MaxBytes int64
	// Lease is how long a silent worker keeps its task before another gets it. It also paces the
	// other waits for a silent peer. The default is 30 s, and the least is 1 s.
	Lease time.Duration
	// Token is the secret that clients and workers must give. Unless TLS verifies clients, the default
	// is the one in [TokenFile], which is made if there is none.
	Token string
	// TLS, if set, encrypts every connection. With [tls.RequireAndVerifyClientCert] and ClientCAs,
	// a client's certificate is its credential.
	TLS *tls.Config
	// AllowPlaintext lets a server beyond loopback take its Token without TLS.
	AllowPlaintext bool
	// Logf, if set, gets the server's warnings and errors, one call at a time. If it panics, so
	// does StartServer or, later, [Server.Close].
	Logf func(format string, args ...any)
}

// Server is a NATS server with JetStream, inside this process.
type Server struct {
	_ [0]func()

	nats      *server.Server
	log       *serverLog
	lock      *flock.Flock
	temporary string // the store, if it is to be removed
}

// StartServer starts a server, and returns once it accepts connections.
// A bad configuration gives jobshop.ErrInvalid.
func StartServer(config ServerConfig) (*Server, error) {
	options, err := config.options()
	if err != nil {
		return nil, err
	}
	if config.Token == "" && !options.TLSVerify {
		options.Authorization, err = makeToken()
		if err != nil {
			return nil, fmt.Errorf("no token is given, and none can be made: %w", err)
		}
		config.Token = options.Authorization
	}
	return startServer(config, options)
}

// options checks the configuration and translates it. It touches neither network nor disk.
func (c ServerConfig) options() (*server.Options, error) {
	address := cmp.Or(c.Listen, "127.0.0.1:4222")
	host, portText, err := net.SplitHostPort(address)
	port, portErr := strconv.ParseUint(portText, 10, 16)
	if err != nil || portErr != nil {
		return nil, invalidf("cannot listen on %q: write HOST:PORT, such as 127.0.0.1:4222", address)
	}
	if host == "localhost" { // whatever a resolver would make of it
		host = "127.0.0.1"
	}
	verifies := c.TLS != nil && c.TLS.ClientAuth == tls.RequireAndVerifyClientCert && c.TLS.ClientCAs != nil
	switch {
	case !isLoopback(host) && c.Token == "" && !verifies:
		return nil, invalidf("refusing to listen on %q without credentials: any address but loopback needs a token, or TLS with client certificates", address)
	case !isLoopback(host) && c.TLS == nil && !c.AllowPlaintext:
		return nil, markedError{fmt.Sprintf("refusing to listen on %q without TLS: the token would cross the network in the clear", address), errors.Join(jobshop.ErrInvalid, nats.ErrSecureConnWanted)}
	case c.MaxBytes != 0 && c.MaxBytes < 2*queueBytes:
		return nil, invalidf("the store's MaxBytes is %d, and must be at least %d MiB", c.MaxBytes, 2*queueBytes>>20)
	case c.Lease != 0 && c.Lease < minLease:
		return nil, invalidf("the Lease is %v, and must be at least %v", c.Lease, minLease)
	}
	return &server.Options{
		Host: host, Port: cmp.Or(int(port), server.RANDOM_PORT), NoSigs: true,
		Authorization: c.Token, AuthTimeout: requestTimeout.Seconds(),
		TLSConfig: c.TLS.Clone(), TLSVerify: verifies, TLSTimeout: requestTimeout.Seconds(),
		JetStream: true, JetStreamMaxStore: cmp.Or(c.MaxBytes, 16<<30), JetStreamMaxMemory: 64 << 20,
		DisableJetStreamBanner: true,
	}, nil
}

func startServer(config ServerConfig, options *server.Options) (_ *Server, err error) {
	log := &serverLog{logger: logger{logf: config.Logf}, fatal: make(chan error, 1)}
	s, started := &Server{log: log}, false
	defer func() {
		if !started {
			_ = s.Close() // err says more
		}
	}()
	if options.StoreDir, err = s.claim(config.Store); err != nil {
		return nil, err
	}
	if s.nats, err = server.NewServer(options); err != nil {
		return nil, fmt.Errorf("starting the server: %w", err)
	}
	s.nats.SetLogger(log, false, false)
	s.nats.Start()
	for !s.nats.ReadyForConnections(100 * time.Millisecond) {
		if len(log.fatal) > 0 || !s.nats.Running() {
			break
		}
	}
	if len(log.fatal) > 0 {
		return nil, fmt.Errorf("starting the server: %w", <-log.fatal)
	}
	if err := s.setLease(config); err != nil {
		return nil, fmt.Errorf("starting the server: %w", err)
	}
	log.panics.rethrow()
	started = true
	return s, nil
}

// claim creates and locks the store. Two servers on one store would corrupt it.
func (s *Server) claim(store string) (_ string, err error) {
	if store == "" {
		s.temporary, err = os.MkdirTemp("", "jobshop-cluster-")
		return s.temporary, err
	}
	if err := os.MkdirAll(store, 0o700); err != nil {
		return "", fmt.Errorf("creating the store: %w", err)
	}
	s.lock = flock.New(filepath.Join(store, "lock"))
	if free, err := s.lock.TryLock(); err != nil {
		return "", fmt.Errorf("locking the store: %w", err)
	} else if !free {
		return "", fmt.Errorf("the store %s is in use by another server", store)
	}
	return store, nil
}

// setLease creates the queue, which holds the lease for everyone who connects.
func (s *Server) setLease(config ServerConfig) error {
	conn, err := nats.Connect("", nats.InProcessServer(s.nats), nats.Token(config.Token), nats.Timeout(localTimeout))
	if err != nil {
		return err
	}
	defer conn.Close()
	js, err := jetstream.New(conn)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(context.Background(), localTimeout)
	defer cancel()
	q, err := openQueue(ctx, js, 1)
	if lease := cmp.Or(config.Lease, defaultLease); err == nil && q.lease != lease {
		_, err = q.stream.UpdateConsumer(ctx, consumerConfig(lease))
	}
	return err
}

// URL returns the address for [Config].Server.
func (s *Server) URL() string {
	if s == nil || s.nats == nil {
		return ""
	}
	return s.nats.ClientURL()
}

// Close stops the server and releases its store.
func (s *Server) Close() error {
	if s == nil {
		return nil
	}
	if s.log != nil {
		defer s.log.panics.rethrow()
	}
	if s.nats != nil {
		s.nats.Shutdown()
		s.nats.WaitForShutdown()
	}
	var err error
	if s.lock != nil {
		err = s.lock.Unlock()
	}
	if s.temporary != "" {
		err = errors.Join(err, os.RemoveAll(s.temporary))
	}
	return err
}
