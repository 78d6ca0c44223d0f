package cluster

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
)

// lookout notices that a cluster has no worker or no room, so that a client does not wait in silence.
type lookout struct {
	*Client
	since    time.Time // when it found no worker, or zero if there are some
	shortage shortage
}

// lookInterval is how often a client that hears nothing looks for workers.
const lookInterval = 250 * time.Millisecond

// look fails once there has been no worker for the client's Wait. Time without a server does not
// count, since workers cannot be seen then.
func (l *lookout) look(ctx context.Context, timeout time.Duration) error {
	err := l.attempt(ctx, timeout, func(ctx context.Context) error {
		_, err := l.conn.RequestWithContext(ctx, pingSubject, nil)
		return err
	})
	switch {
	case ctx.Err() != nil:
	case !errors.Is(err, nats.ErrNoResponders):
		l.since = time.Time{}
	case l.since.IsZero():
		l.since = time.Now()
		l.log.printf("no worker is connected: waiting up to %v for one", l.wait)
	case time.Since(l.since) >= l.wait:
		return l.absence()
	}
	return nil
}

// absence returns the error to give if the last look found no worker, and otherwise nil.
func (l *lookout) absence() error {
	if l.since.IsZero() {
		return nil
	}
	return fmt.Errorf("%w is connected to the server: start one with 'jobshop-cluster worker --server URL'", ErrNoWorkers)
}
