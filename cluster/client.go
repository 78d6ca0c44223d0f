package cluster

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net/url"
	"slices"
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

	// Token, User with Password, and CredentialsFile (a NATS .creds file) are ways to log in. With none
	// of them, a server on loopback is given the token in [TokenFile].
	Token           string
	User, Password  string
	CredentialsFile string
	// TLS, if set, demands an encrypted connection. A "tls://" URL does too, with the system's roots.
	TLS *tls.Config
	// AllowPlaintext lets a token or a password go to another machine without TLS.
	AllowPlaintext bool

	// Workers is the number of embedded workers. The default is runtime.GOMAXPROCS.
	Workers int
	// Store is the embedded server's folder, in which a batch outlives the process.
	// The default is a temporary one.
	Store string

	// Wait is how long a search or a batch goes on without any worker, or without room in the store,
	// before it fails with [ErrNoWorkers] or [ErrStoreFull]. Connect waits as long for a server
	// that answers but is not ready, as during an election. The default is 10 s.
	Wait time.Duration
	// Replicas is how many servers of a NATS cluster keep a copy of the queue and of this
	// client's work, from 1, the default, to 5. What has fewer gets more, and nothing loses any.
	Replicas int
	// Logf, if set, gets a line for each event that a person would want to know of, such as a lost
	// connection or a rejected schedule, one call at a time. If it panics, so do the client's calls
	// that are under way, or else the next one.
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
	parting  time.Duration // bounds what is still done for others after one's own context has ended
	replicas int
	log      logger

	mu      sync.Mutex
	link    context.Context // ends when the connection drops, and is then replaced
	cutLink context.CancelFunc

	server      *Server // if embedded
	stopWorkers func()
}

// Connect connects to a cluster, or embeds one. The context covers only the connecting.
// A bad configuration gives jobshop.ErrInvalid, and a server that is not there yet [ErrUnavailable].
func Connect(ctx context.Context, config Config) (*Client, error) {
	if ctx == nil {
		return nil, invalidf("the context is nil")
	}
	if err := config.check(); err != nil {
		return nil, err
	}
	c := &Client{
		wait: cmp.Or(config.Wait, 10*time.Second), parting: 5 * time.Second,
		replicas: max(1, config.Replicas), log: logger{logf: config.Logf},
	}
	c.link, c.cutLink = context.WithCancel(context.Background())
	connected := false
	defer func() {
		if !connected {
			_ = c.Close() // the first error says more
		}
	}()
	if err := c.connect(ctx, config); err != nil {
		return nil, err
	}
	connected = true
	return c, nil
}

func (c *Client) connect(ctx context.Context, config Config) error {
	ctx, end := c.log.panics.guard(ctx)
	defer end()
	if config.Server == "" {
		return c.embed(ctx, config)
	}
	err := c.dial(ctx, config.Server, config.credentials()...)
	switch {
	case err == nil:
		return nil
	case ctx.Err() == nil && unready(err):
		err = markedError{err.Error(), errors.Join(err, ErrUnavailable)}
	}
	return fmt.Errorf("connecting to %s: %w", config.Server, err)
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
	if slices.ContainsFunc(c.addresses(), func(u *url.URL) bool { return u.Hostname() == "" }) {
		return invalidf("%q is not a server's URL, such as nats://127.0.0.1:4222", c.Server)
	}
	return nil
}

// addresses returns the URLs in Server, with an empty one for each that is malformed.
func (c Config) addresses() (urls []*url.URL) {
	for address := range strings.SplitSeq(c.Server, ",") {
		address = strings.TrimSpace(address)
		if !strings.Contains(address, "://") {
			address = "nats://" + address
		}
		u, _ := url.Parse(address)
		urls = append(urls, cmp.Or(u, &url.URL{}))
	}
	return urls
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
	for began := time.Now(); ; {
		err = markFull(c.attempt(ctx, requestTimeout, c.openQueue))
		switch {
		case errors.Is(err, nats.ErrNoResponders):
			return jetstream.ErrJetStreamNotEnabled
		case errors.Is(err, jetstream.ErrJetStreamNotEnabledForAccount), err == nil, !unready(err):
			return err
		case time.Since(began) >= c.wait || !sleep(ctx, 200*time.Millisecond):
			return cmp.Or(ctx.Err(), err)
		}
	}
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
	// They fail only with this connection, which its user has seen.
	join := background(ctx, func(context.Context) { c.log.panics.catch(func() { _ = wait() }) })
	c.stopWorkers = func() { cancel(); join() }
	return nil
}

// Close ends the connection, and any embedded workers and server.
func (c *Client) Close() error {
	if c == nil {
		return nil
	}
	defer c.log.panics.rethrow()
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
