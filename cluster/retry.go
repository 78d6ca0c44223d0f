package cluster

import (
	"context"
	"errors"
	"net/http"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/jobshop/jobshop"
)

const (
	requestTimeout = 10 * time.Second
	// partingTimeout bounds what is still done for others after one's own context has ended.
	partingTimeout = 5 * time.Second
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
	return c.attempt(context.WithoutCancel(ctx), partingTimeout, op)
}

// retry runs op, which must be idempotent, until it succeeds or fails for a lasting reason.
func (c *Client) retry(ctx context.Context, op func() error) error {
	for pause := 20 * time.Millisecond; ; pause = min(2*pause, 500*time.Millisecond) {
		err := op()
		if err == nil {
			return nil
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if lasting(err) {
			return err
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

// lasting reports whether trying again would give the same error.
func lasting(err error) bool {
	const temporarilyUnavailable = 10008 // a NATS cluster is choosing a leader
	if refusal, ok := errors.AsType[*jetstream.APIError](err); ok {
		return refusal.Code != http.StatusNotFound && refusal.ErrorCode != temporarilyUnavailable
	}
	return rejected(err) || errors.Is(err, errGone) || errors.Is(err, ErrNoWorkers) || errors.Is(err, nats.ErrMaxPayload)
}

// refusedWith reports whether the server refused a request with the given code.
func refusedWith(err error, code jetstream.ErrorCode) bool {
	return errors.Is(err, &jetstream.APIError{ErrorCode: code})
}

// rejected reports whether an error lies in the data, and not in reaching it.
func rejected(err error) bool {
	return errors.Is(err, jobshop.ErrInvalid) || errors.Is(err, jobshop.ErrInfeasible) || errors.Is(err, jobshop.ErrUnsupported)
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

// background runs f on a goroutine, and returns a function that cancels it and waits for its end.
func background(ctx context.Context, f func(context.Context)) (stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	done := make(chan struct{})
	go func() {
		defer close(done)
		f(ctx)
	}()
	return func() { cancel(); <-done }
}
