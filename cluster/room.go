package cluster

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
)

// When the store is full, a worker keeps what it cannot store, and tells the client each time that
// it is refused. The client says so, and gives up if that is all it hears for its Wait.

// roomInterval is the time between tries. Each costs a replicated stream its leader.
const roomInterval = time.Second

func storeFull(cause error) error {
	return fmt.Errorf("%w (%w): raise its limit, or make room with 'jobshop-cluster clear'", ErrStoreFull, cause)
}

// complain reports whether an error is for want of room, and if so tells the client.
func (w *workspace) complain(err error) bool {
	if !errors.Is(err, ErrStoreFull) {
		return false
	}
	if !w.complained.Swap(true) {
		w.log.printf("keeping the work for %s until there is room: %v", w.name, err)
	}
	_ = w.conn.Publish(fullPrefix+w.name, nil) // the next try tells it again
	return true
}

// withRoom runs op until it is no longer refused for want of room.
func (w *workspace) withRoom(ctx context.Context, op func() error) error {
	for {
		if err := op(); !w.complain(err) {
			return err
		}
		if !sleep(ctx, roomInterval) {
			return ctx.Err()
		}
	}
}

// shortage is what a client knows of a full store.
type shortage struct {
	mu          sync.Mutex
	cause       error // of the first refusal since work last arrived, or nil
	first, last time.Time
}

// hearComplaints listens to the workers of a workspace.
func (l *lookout) hearComplaints(workspace string) (stop func(), _ error) {
	subscription, err := l.conn.Subscribe(fullPrefix+workspace, func(*nats.Msg) {
		l.noRoom(storeFull(errors.New("a worker cannot store its schedule")))
	})
	return func() { _ = subscription.Unsubscribe() }, err // which fails only if the connection is closed
}

// noRoom notes a refusal, and says so if it is the first.
func (l *lookout) noRoom(cause error) {
	s := &l.shortage
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.last = time.Now(); s.cause == nil {
		s.cause, s.first = cause, s.last
		l.log.printf("waiting up to %v, because %v", l.wait, cause)
	}
}

// relieved notes that work has arrived through the store.
func (l *lookout) relieved() {
	l.shortage.mu.Lock()
	defer l.shortage.mu.Unlock()
	l.shortage.cause = nil
}

// fullFor returns an error if refusals have gone on for the given time, with no work arriving.
func (l *lookout) fullFor(span time.Duration) error {
	s := &l.shortage
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.last.Sub(s.first) < span {
		return nil
	}
	return s.cause
}
