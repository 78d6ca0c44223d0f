package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/kit/parallel"
)

// Worker lends this process's cores to a cluster.
type Worker struct {
	_ [0]func()

	// Client is the cluster to work for. It is required.
	Client *Client
	// Workers is how many tasks run at once, each on one core, up to 4096.
	// The default is runtime.GOMAXPROCS.
	Workers int
	// Optimizers holds optimizers of your own, by the name that an [Algorithm] gives. Every worker
	// of the cluster needs the same ones.
	Optimizers map[string]jobshop.Optimizer
}

// Run takes tasks until ctx ends. It then hands back those it holds, and returns nil. It waits out
// any outage of the server, and fails only if the connection is closed for good.
//
// If an optimizer panics, Run hands back the other tasks, and then panics with the same value.
// That task counts as one on which a worker has died.
func (w Worker) Run(ctx context.Context) error {
	if err := w.Client.ready(ctx); err != nil {
		return err
	}
	ctx, end := w.Client.log.panics.guard(ctx)
	defer end()
	wait, err := w.start(ctx)
	if err != nil {
		return err
	}
	return wait()
}

// start returns once clients can see the workers.
func (w Worker) start(ctx context.Context) (wait func() error, err error) {
	const most = 4096
	if w.Workers < 0 || w.Workers > most {
		return nil, invalidf("Workers is %d, and must be from 0 to %d", w.Workers, most)
	}
	presence, err := w.Client.conn.QueueSubscribe(pingSubject, consumerName, func(m *nats.Msg) {
		_ = m.Respond(nil) // the client asks again
	})
	if err != nil {
		return nil, err
	}
	c := &crew{Client: w.Client, optimizers: w.Optimizers}
	errs := make([]error, cmp.Or(w.Workers, runtime.GOMAXPROCS(0)))
	ctx, cancel := context.WithCancel(ctx)
	group := &parallel.Group{OnFail: cancel}
	for i := range errs {
		group.Go(func() { errs[i] = c.work(ctx) })
	}
	return func() error {
		defer cancel()
		defer func() { _ = presence.Unsubscribe() }() // fails only if the connection is closed
		group.Wait()
		return cmp.Or(errs...)
	}, nil
}

// crew is what the workers of one process share.
type crew struct {
	*Client
	optimizers map[string]jobshop.Optimizer
	shops      shopCache
}

// work is one worker's life. It asks for one task at a time, so none waits behind a busy worker.
func (c *crew) work(ctx context.Context) error {
	for ctx.Err() == nil {
		var msg jetstream.Msg
		err := c.attempt(ctx, requestTimeout, func(ctx context.Context) (err error) {
			msg, err = c.queue.Load().consumer.Next(jetstream.FetchContext(ctx))
			return err
		})
		if err == nil {
			c.handle(ctx, msg)
		} else if !errors.Is(err, nats.ErrTimeout) && sleep(ctx, minLease/10) {
			if err := c.reopen(ctx); err != nil {
				return fmt.Errorf("fetching a task: %w", err)
			}
		}
	}
	return nil
}

// reopen finds the queue again, or creates it for a server that has come back without its store.
// No refusal ends a worker, since an operator can mend any of them.
func (c *crew) reopen(ctx context.Context) error {
	for said := false; ; said = true {
		err := c.request(ctx, c.openQueue)
		if err == nil || ctx.Err() != nil {
			return nil
		}
		if err := c.ready(ctx); err != nil {
			return err
		}
		if !said {
			c.log.printf("waiting for the queue of tasks: %v", err)
		}
		sleep(ctx, roomInterval)
	}
}

// deliveriesWithoutClient gives the client of a search about a lease to come back.
const deliveriesWithoutClient = 4

// handle does a task, and then tells the queue what became of it. An acknowledgement that is lost
// brings the task again, which is harmless, so none is waited for: a server that has restarted
// may never confirm it.
func (c *crew) handle(ctx context.Context, msg jetstream.Msg) {
	t, ok := parseTicket(msg.Subject())
	meta, err := msg.Metadata()
	if !ok || err != nil {
		c.log.printf("dropped a message that is not a task: %q", msg.Subject())
		_ = msg.Ack()
		return
	}
	err = c.hold(ctx, msg, t, meta.NumDelivered > 1)
	switch {
	case err == nil || errors.Is(err, errGone):
		_ = msg.Ack()
	case ctx.Err() != nil:
		_ = c.part(ctx, func(ctx context.Context) error { return c.handBack(ctx, msg, t, meta.Sequence.Stream) })
	case errors.Is(err, errNoClient) && meta.NumDelivered >= deliveriesWithoutClient:
		c.log.printf("removing %s, whose client is gone", t.workspace)
		c.cleanUp(ctx, t.workspace)
	default:
		if !errors.Is(err, errNoClient) && !errors.Is(err, errHeld) {
			c.log.printf("task %d of %s: %v", t.number, t.workspace, err)
		}
		_ = msg.NakWithDelay(c.lease() / 3)
	}
}

// hold performs a task while renewing its lease, and drops it if its workspace is removed.
func (c *crew) hold(ctx context.Context, msg jetstream.Msg, t ticket, again bool) error {
	w := &workspace{Client: c.Client, name: t.workspace}
	ctx, stop, err := w.whileThere(ctx)
	if err != nil {
		return err
	}
	defer stop()
	defer background(ctx, func(ctx context.Context) {
		for sleep(ctx, c.lease()/4) {
			_ = msg.InProgress() // a lease outlasts two that are lost
		}
	})()
	if err = w.open(ctx); err == nil {
		err = w.countDeaths(ctx, t, again, func(deaths int) error { return c.perform(ctx, w, t.number, msg.Data(), deaths) })
	}
	if err != nil && ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return err
}

// handBack queues a task afresh, for another worker to take at once.
// If this fails halfway, the client notices that the task is missing.
func (c *crew) handBack(ctx context.Context, msg jetstream.Msg, t ticket, sequence uint64) error {
	if err := msg.Ack(); err != nil {
		return err
	}
	_ = c.queue.Load().stream.DeleteMsg(ctx, sequence) // the acknowledgement may not have removed it yet
	return c.enqueue(ctx, t, msg.Data(), randomName())
}
