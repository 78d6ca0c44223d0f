package cluster

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// Config configures [Connect]. The zero value embeds a server, and a worker for each core.
type Config struct {
	_ [0]func()

	// Server is the URL of a NATS server with JetStream, such as "nats://127.0.0.1:4222", or several
	// with commas between them. It may not hold a secret. If it is empty, the client runs a server
	// of its own, which opens no port, and workers.
	Server string

	// Token, User with Password, and CredentialsFile (a NATS .creds file) are ways to log in.
	Token           string
	User, Password  string
	CredentialsFile string
	// TLS, if set, demands an encrypted connection. A "tls://" URL does too, with the system's roots.
	TLS *tls.Config

	// Workers is the number of embedded workers. The default is runtime.GOMAXPROCS.
	Workers int
	// Store is the embedded server's folder, in which a batch outlives the process.
	// The default is a temporary one.
	Store string

	// Wait is how long a search or a batch goes on without any worker before it fails with
	// [ErrNoWorkers]. The default is 10 s.
	Wait time.Duration
	// Replicas is how many servers of a NATS cluster keep a copy of what this client creates,
	// from 1, the default, to 5.
	Replicas int
	// Logf, if set, gets a line for each event that a person would want to know of, such as a lost
	// connection or a rejected schedule, one call at a time.
	Logf func(format string, args ...any)
}

// Client is a connection to a cluster. It reconnects for as long as it takes, and is safe for
// concurrent use.
type Client struct {
	_ [0]func()

	conn     *nats.Conn
	js       jetstream.JetStream
	queue    atomic.Pointer[queue]
	wait     time.Duration
	replicas int
	log      logger

	mu      sync.Mutex
	link    context.Context // ends when the connection drops, and is then replaced
	cutLink context.CancelFunc

	server      *Server // if embedded
	stopWorkers func()
}

// Connect connects to a cluster, or embeds one. The context covers only the connecting.
// A bad configuration gives jobshop.ErrInvalid.
func Connect(ctx context.Context, config Config) (*Client, error) {
	if ctx == nil {
		return nil, invalidf("the context is nil")
	}
	if err := config.check(); err != nil {
		return nil, err
	}
	c := &Client{wait: cmp.Or(config.Wait, 10*time.Second), replicas: max(1, config.Replicas), log: logger{logf: config.Logf}}
	c.link, c.cutLink = context.WithCancel(context.Background())
	var err error
	if config.Server == "" {
		err = c.embed(ctx, config)
	} else if err = c.dial(ctx, config.Server, config.credentials()...); err != nil {
		err = fmt.Errorf("connecting to %s: %w", config.Server, err)
	}
	if err != nil {
		_ = c.Close() // err says more
		return nil, err
	}
	return c, nil
}

func (c Config) check() error {
	switch {
	case strings.Contains(c.Server, "@"): // not quoted, so that the secret stays out of logs
		return invalidf("the server's URL holds a user or a secret: give those apart from it")
	case c.Server != "" && (c.Workers != 0 || c.Store != ""):
		return invalidf("Workers and Store are for an embedded server, and cannot go with Server")
	case c.Wait < 0:
		return invalidf("Wait is %v, and cannot be negative", c.Wait)
	case c.Replicas < 0 || c.Replicas > 5:
		return invalidf("Replicas is %d, and must be from 1 to 5", c.Replicas)
	case c.Server == "":
		return nil
	}
	for address := range strings.SplitSeq(c.Server, ",") {
		if address = strings.TrimSpace(address); !strings.Contains(address, "://") {
			address = "nats://" + address
		}
		if u, err := url.Parse(address); err != nil || u.Hostname() == "" {
			return invalidf("%q is not a server's URL, such as nats://127.0.0.1:4222", c.Server)
		}
	}
	return nil
}

func (c Config) credentials() []nats.Option {
	options := []nats.Option{nats.Token(c.Token), nats.UserInfo(c.User, c.Password)}
	if c.CredentialsFile != "" {
		options = append(options, nats.UserCredentials(c.CredentialsFile))
	}
	if c.TLS != nil {
		options = append(options, nats.Secure(c.TLS.Clone()))
	}
	return options
}

func (c *Client) dial(ctx context.Context, server string, options ...nats.Option) (err error) {
	c.conn, err = nats.Connect(server, append(options,
		nats.Name("jobshop"), nats.Timeout(requestTimeout), nats.PingInterval(20*time.Second),
		nats.MaxReconnects(-1), nats.ReconnectWait(200*time.Millisecond), nats.NoCallbacksAfterClientClose(),
		// What is sent during an outage fails at once, and is retried if it still matters.
		nats.ReconnectBufSize(-1),
		nats.DisconnectErrHandler(func(*nats.Conn, error) { c.disconnected() }),
		nats.ReconnectHandler(func(*nats.Conn) { c.log.printf("reconnected to the server") }),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { c.log.printf("%v", err) }),
	)...)
	if err != nil {
		return err
	}
	if c.js, err = jetstream.New(c.conn); err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	if err = c.openQueue(ctx); errors.Is(err, nats.ErrNoResponders) {
		return jetstream.ErrJetStreamNotEnabled
	}
	return err
}

func (c *Client) disconnected() {
	c.log.printf("lost the server: trying to reconnect")
	c.mu.Lock()
	defer c.mu.Unlock()
	c.cutLink()
	c.link, c.cutLink = context.WithCancel(context.Background())
}

func (c *Client) embed(ctx context.Context, config Config) error {
	serverConfig := ServerConfig{Store: config.Store, Logf: c.log.printf}
	options, err := serverConfig.options()
	if err != nil {
		return err
	}
	options.DontListen = true
	if c.server, err = startServer(serverConfig, options); err != nil {
		return err
	}
	if err := c.dial(ctx, "", nats.InProcessServer(c.server.nats)); err != nil {
		return err
	}
	// Whoever held the tasks in this store is gone. A batch that resumes queues its own again.
	if err := c.queue.Load().stream.Purge(ctx); err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(context.Background())
	wait, err := Worker{Client: c, Workers: config.Workers}.start(ctx)
	if err != nil {
		cancel()
		return err
	}
	c.stopWorkers = func() {
		cancel()
		_ = wait() // they fail only with this connection, which its user has seen
	}
	return nil
}

// Close ends the connection, and any embedded workers and server.
func (c *Client) Close() error {
	if c == nil {
		return nil
	}
	if c.stopWorkers != nil {
		c.stopWorkers()
	}
	if c.conn != nil {
		c.conn.Close()
		c.mu.Lock()
		c.cutLink()
		c.mu.Unlock()
	}
	return c.server.Close()
}

// ready checks what every use of a client needs.
func (c *Client) ready(ctx context.Context) error {
	switch {
	case ctx == nil:
		return invalidf("the context is nil")
	case c == nil || c.conn == nil:
		return invalidf("there is no Client: get one from Connect")
	case c.conn.IsClosed():
		return cmp.Or(c.conn.LastError(), nats.ErrConnectionClosed)
	}
	return nil
}
