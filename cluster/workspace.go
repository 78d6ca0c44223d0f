package cluster

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// workspace is all that the server keeps for one search or batch, but its queued tasks: a
// key-value bucket for results and elites, and an object bucket for files. With buckets of its
// own it is removed in one step, half-written objects included, and a late writer cannot leave
// anything behind.
type workspace struct {
	*Client
	name    string
	entries jetstream.KeyValue
	objects jetstream.ObjectStore

	complained atomic.Bool // of a full store, in the log
}

// createWorkspace opens a workspace, and creates what it lacks: the queue, the buckets, the files.
func (c *Client) createWorkspace(ctx context.Context, name string, files files) (*workspace, error) {
	w := &workspace{Client: c, name: name}
	err := c.request(ctx, func(ctx context.Context) error {
		const sizeRequired = 10113 // by the account. Without one, a bucket reserves no space.
		if err := c.openQueue(ctx); err != nil {
			return err
		}
		err := w.createBuckets(ctx, 0)
		if refused(err, refusal{code: sizeRequired}) {
			return w.createBuckets(ctx, 2*maxPayloadBytes)
		}
		return err
	})
	if err == nil {
		err = w.putFiles(ctx, files)
	}
	if err != nil {
		return nil, fmt.Errorf("storing the %s: %w", strings.Split(name, "-")[0], err)
	}
	return w, nil
}

// createBuckets lays out the buckets' streams as NATS's clients do, but for one thing: where there
// are several copies, only the leader answers, since one that lags would deny a schedule that an
// island has just announced.
func (w *workspace) createBuckets(ctx context.Context, size int64) error {
	bucket := bucketPrefix + w.name
	for _, config := range []jetstream.StreamConfig{
		{Name: entriesPrefix + w.name, Subjects: []string{"$KV." + bucket + ".>"}, MaxMsgsPerSubject: 1, DenyDelete: true},
		{Name: objectsPrefix + w.name, Subjects: []string{"$O." + bucket + ".C.>", "$O." + bucket + ".M.>"}},
	} {
		config.MaxBytes, config.Replicas, config.AllowDirect = size, w.replicas, w.replicas == 1
		config.Discard, config.AllowRollup = jetstream.DiscardNew, true
		stream, err := w.js.Stream(ctx, config.Name)
		if err == nil {
			err = addReplicas(ctx, w.js, stream, w.replicas)
		} else if errors.Is(err, jetstream.ErrStreamNotFound) {
			// If this were abandoned, it could land after the removal that follows, and stay for good.
			err = w.part(ctx, func(ctx context.Context) error {
				_, err := w.js.CreateStream(ctx, config)
				return err
			})
		}
		if err != nil {
			return err
		}
	}
	return w.openBuckets(ctx)
}

func (w *workspace) openBuckets(ctx context.Context) (err error) {
	if w.entries, err = w.js.KeyValue(ctx, bucketPrefix+w.name); err == nil {
		w.objects, err = w.js.ObjectStore(ctx, bucketPrefix+w.name)
	}
	return err
}

// open opens a workspace that a client has created, or fails with errGone.
func (w *workspace) open(ctx context.Context) error {
	return w.request(ctx, func(ctx context.Context) error {
		err := w.openBuckets(ctx)
		if errors.Is(err, jetstream.ErrBucketNotFound) {
			return errGone
		}
		return err
	})
}

// gone reports whether the workspace is known to have been removed. Its objects go first.
func (w *workspace) gone(ctx context.Context) bool {
	return errors.Is(w.attempt(ctx, requestTimeout, func(ctx context.Context) error {
		_, err := w.js.ObjectStore(ctx, bucketPrefix+w.name)
		return err
	}), jetstream.ErrBucketNotFound)
}

// whileThere returns a context that ends with errGone once the workspace is removed. The server never
// answers some requests that cross a removal, so a worker could not tell from those. Whoever removes
// it sends a notice, and a look now and then makes up for one that is lost.
func (w *workspace) whileThere(ctx context.Context) (_ context.Context, stop func(), err error) {
	notices := make(chan *nats.Msg, 16)
	subscription, err := w.conn.ChanSubscribe(gonePrefix+w.name, notices)
	if err != nil {
		return nil, nil, err
	}
	ctx, drop := context.WithCancelCause(ctx)
	join := background(ctx, func(ctx context.Context) {
		for ctx.Err() == nil {
			select {
			case <-notices:
			case <-time.After(w.lease() / 4):
			case <-ctx.Done():
				return
			}
			if w.gone(ctx) { // a batch may be back already
				drop(errGone)
			}
		}
	})
	return ctx, func() {
		join()
		drop(nil)
		_ = subscription.Unsubscribe() // fails only if the connection is closed
	}, nil
}

// use retries op until it works, or turns out to fail because the workspace is gone.
func (w *workspace) use(ctx context.Context, op func() error) error {
	return w.retry(ctx, func() error {
		err := op()
		if err != nil && !rejected(err) && w.gone(ctx) {
			return errGone
		}
		return err
	})
}

// ask is use for one exchange with the server.
func (w *workspace) ask(ctx context.Context, op func(context.Context) error) error {
	return w.use(ctx, func() error { return w.attempt(ctx, requestTimeout, op) })
}

// get returns an entry, or nil if there is none.
func (w *workspace) get(ctx context.Context, key string) (entry jetstream.KeyValueEntry, err error) {
	err = w.ask(ctx, func(ctx context.Context) (err error) {
		if entry, err = w.entries.Get(ctx, key); errors.Is(err, jetstream.ErrKeyNotFound) {
			return nil
		}
		return err
	})
	return entry, err
}

// removeWorkspace deletes a workspace. Its tasks go last: if this is cut short, they lead a worker
// to finish the job.
func (c *Client) removeWorkspace(ctx context.Context, name string) error {
	for _, remove := range []func(context.Context, string) error{c.js.DeleteObjectStore, c.js.DeleteKeyValue} {
		err := remove(ctx, bucketPrefix+name)
		if err != nil && !errors.Is(err, jetstream.ErrBucketNotFound) && !errors.Is(err, jetstream.ErrStreamNotFound) {
			return err
		}
	}
	_ = c.conn.Publish(gonePrefix+name, nil) // without it, the workers only take longer to notice
	// A task that is still on its way would outlast the purge. The stream refuses this message, but
	// only after it has taken those before it.
	_, _ = c.js.Publish(ctx, ticket{name, 0}.subject(), nil, jetstream.WithExpectStream("none"))
	return c.queue.Load().stream.Purge(ctx, jetstream.WithPurgeSubject(taskPrefix+name+".*"))
}

// cleanUp removes a workspace whose work is over. A failure costs only space, so it is only logged.
func (c *Client) cleanUp(ctx context.Context, name string) {
	if err := c.part(ctx, func(ctx context.Context) error { return c.removeWorkspace(ctx, name) }); err != nil {
		c.log.printf("could not remove %s from the server: %v", name, err)
	}
}

// finish is cleanUp for a batch. It waits out a short outage, because a batch that stays would give
// its old results to whoever runs it again.
func (c *Client) finish(ctx context.Context, name string) {
	patient, cancel := context.WithTimeout(ctx, 3*requestTimeout)
	defer cancel()
	if c.request(patient, func(ctx context.Context) error { return c.removeWorkspace(ctx, name) }) != nil {
		c.cleanUp(ctx, name)
	}
}

// Clear removes every unfinished batch and search from the server, with its tasks and results, and
// returns how many there were. It is for batches that will not be resumed: one whose client still
// runs puts itself back, and repeats the runs whose results it had not collected.
func (c *Client) Clear(ctx context.Context) (int, error) {
	if err := c.ready(ctx); err != nil {
		return 0, err
	}
	ctx, end := c.log.panics.guard(ctx)
	defer end()
	var names []string
	streams := c.js.StreamNames(ctx)
	for stream := range streams.Name() {
		if name, ok := strings.CutPrefix(stream, entriesPrefix); ok && validName(name) {
			names = append(names, name)
		}
	}
	if err := streams.Err(); err != nil {
		return 0, err
	}
	for i, name := range names {
		if err := c.removeWorkspace(ctx, name); err != nil {
			return i, err
		}
	}
	return len(names), nil
}
