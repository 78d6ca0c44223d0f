package cluster

import (
	"context"
	"errors"
	"time"

	"github.com/nats-io/nats.go"
)

const (
	requestTimeout = 10 * time.Second
	// localTimeout is for a server in this process, which only a busy machine or disk can hold up.
	localTimeout = time.Minute
	// hiccup is how long a server may fail before that is worth a line in the log.
	hiccup = 5 * time.Second
)

// whileConnected returns a context that also ends when the connection drops, since no answer to
// what was asked before will come after that.
func (c *Client) whileConnected(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(ctx)
	c.mu.Lock()
	defer c.mu.Unlock()
	stop := context.AfterFunc(c.link, cancel)
	return ctx, func() { stop(); cancel() }
}

// attempt runs op once, for at most the given time.
func (c *Client) attempt(ctx context.Context, timeout time.Duration, op func(context.Context) error) error {
	if !c.conn.IsConnected() {
		return nats.ErrDisconnected
	}
	ctx, release := c.whileConnected(ctx)
	defer release()
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	return op(ctx)
}

// part runs op once, briefly, even if ctx has ended.
func (c *Client) part(ctx context.Context, op func(context.Context) error) error {
	return c.attempt(context.WithoutCancel(ctx), c.parting, op)
}

// retry runs op, which must be idempotent, until it succeeds or fails for a lasting reason. If the
// server is there and yet op keeps failing, it says so once.
func (c *Client) retry(ctx context.Context, op func() error) error {
	failing, said := time.Time{}, false
	for pause := 20 * time.Millisecond; ; pause = min(2*pause, 500*time.Millisecond) {
		err := op()
		switch {
		case err == nil:
			return nil
		case ctx.Err() != nil:
			return ctx.Err()
		case lasting(err):
			return markFull(err)
		case errors.Is(err, errNewPass) || !c.conn.IsConnected():
			failing = time.Time{}
		case failing.IsZero():
			failing = time.Now()
		case !said && time.Since(failing) > hiccup:
			said = true
			c.log.printf("waiting for the server: %v", err)
		}
		if err := c.ready(ctx); err != nil {
			return err
		}
		if !sleep(ctx, pause) {
			return ctx.Err()
		}
	}
}

// request is retry for one exchange with the server.
func (c *Client) request(ctx context.Context, op func(context.Context) error) error {
	return c.retry(ctx, func() error { return c.attempt(ctx, requestTimeout, op) })
}

// sleep reports whether ctx outlasted the pause.
func sleep(ctx context.Context, pause time.Duration) bool {
	select {
	case <-time.After(pause):
		return true
	case <-ctx.Done():
		return false
	}
}
