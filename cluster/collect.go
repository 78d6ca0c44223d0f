package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/jobshop/jobshop"
)

// order is a task that has a result, with what the client needs to judge that result.
type order struct {
	task      task
	shop      *jobshop.Shop
	objective jobshop.Objective
	bound     int64

	proven     bool // its workspace has a proof for it
	settled    bool
	rejections int
}

// maxRejections is how many bad results a task may get before it counts as failed.
const maxRejections = 3

// collector gets exactly one result for each of its orders.
//
// It keeps no record that a crash could lose. It works in passes, and each begins by asking the
// server what is true: a task that has no result and is not in the queue is queued. That one rule
// starts a batch, resumes it, and mends whatever an outage has lost.
type collector struct {
	*Client
	name   string // of the workspace
	files  files
	orders []order
	first  int // the number of the first order's task
	window int // the most tasks to have in the queue
	done   func(i int, result jobshop.Result, err error)

	lookout lookout
	open    int // orders not yet settled
	passes  int
}

// errNewPass ends a pass whose view of the server may be out of date.
var errNewPass = errors.New("time to look at the server again")

func (c *collector) collect(ctx context.Context) error {
	c.open, c.lookout.Client = len(c.orders), c.Client
	stop, err := c.lookout.hearComplaints(c.name)
	if err != nil {
		return err
	}
	defer stop()
	return c.retry(ctx, func() error {
		ctx, release := c.whileConnected(ctx)
		defer release()
		if err := c.pass(ctx); !errors.Is(err, errGone) {
			return err
		}
		return errNewPass // which creates the workspace again
	})
}

func (c *collector) pass(ctx context.Context) error {
	w, err := c.createWorkspace(ctx, c.name, c.files)
	if err != nil {
		return err
	}
	results, stop, err := watchResults(ctx, w)
	if err != nil {
		return err
	}
	defer stop()
	if err := c.catchUp(ctx, w, results); err != nil {
		return err
	}
	var queued map[int]bool
	err = c.attempt(ctx, requestTimeout, func(ctx context.Context) (err error) {
		queued, err = c.queued(ctx, c.name)
		return err
	})
	if err != nil {
		return err
	}

	ticker := time.NewTicker(lookInterval)
	defer ticker.Stop()
	occasion, next, full, heard := randomName(), 0, false, time.Now()
	var crowded time.Time // when the store had no room for a task, which is then tried again
	for c.open > 0 && err == nil {
		if next < len(c.orders) && len(queued) < c.window && !full && len(results) == 0 {
			if err = c.post(ctx, next, queued, occasion); errors.Is(err, errQueueFull) {
				full, err = true, nil
			} else if errors.Is(err, ErrStoreFull) {
				c.lookout.noRoom(err)
				full, crowded, err = true, time.Now(), nil
			} else {
				next++
			}
			continue
		}
		select {
		case entry := <-results:
			heard, full = time.Now(), false
			err = c.settle(ctx, w, entry, queued)
		case <-ticker.C:
			if !crowded.IsZero() && time.Since(crowded) >= roomInterval {
				full, crowded = false, time.Time{}
			}
			if err = c.lookout.fullFor(c.wait); err != nil {
				return err
			} else if time.Since(heard) > c.lease()/3 {
				err = errNewPass
			} else if time.Since(heard) >= lookInterval {
				err = c.lookout.look(ctx, minLease)
			}
		case <-ctx.Done():
			err = ctx.Err()
		}
	}
	return err
}

// watchResults gives the key of each entry that is there, then nil, then those that follow.
func watchResults(ctx context.Context, w *workspace) (_ <-chan jetstream.KeyValueEntry, stop func(), _ error) {
	ctx, cancel := context.WithCancel(ctx)
	giveUp := time.AfterFunc(requestTimeout, cancel)
	watcher, err := w.entries.Watch(ctx, "*.*", jetstream.MetaOnly(), jetstream.IgnoreDeletes())
	if giveUp.Stop(); err != nil {
		cancel()
		return nil, nil, err
	}
	return watcher.Updates(), func() {
		cancel()
		for range watcher.Updates() { // its sender would otherwise wait for ever
		}
	}, nil
}

// catchUp settles the orders whose results are stored already.
func (c *collector) catchUp(ctx context.Context, w *workspace, results <-chan jetstream.KeyValueEntry) error {
	for {
		select {
		case entry := <-results:
			if entry != nil {
				if err := c.settle(ctx, w, entry, nil); err != nil {
					return err
				}
				continue
			}
			if c.passes++; c.passes == 1 && c.open < len(c.orders) {
				c.log.printf("resuming: %d of %d runs were done", len(c.orders)-c.open, len(c.orders))
			}
			return ctx.Err()
		case <-time.After(requestTimeout):
			return errNewPass
		}
	}
}

func (c *collector) post(ctx context.Context, i int, queued map[int]bool, occasion string) error {
	t := ticket{c.name, c.first + i}
	if c.orders[i].settled || queued[t.number] {
		return nil
	}
	err := c.attempt(ctx, requestTimeout, func(ctx context.Context) error {
		return c.enqueue(ctx, t, encode(&c.orders[i].task), occasion)
	})
	if err == nil {
		if len(queued) == 0 {
			c.lookout.relieved()
		}
		queued[t.number] = true
	}
	return err
}

// settle reads the result that the watcher has announced, and hands it over if it holds up.
// If not, it deletes it, so that the next pass has the task done again.
func (c *collector) settle(ctx context.Context, w *workspace, announced jetstream.KeyValueEntry, queued map[int]bool) error {
	if announced == nil {
		return errNewPass
	}
	_, digits, _ := strings.Cut(announced.Key(), ".")
	number, err := strconv.Atoi(digits)
	i := number - c.first
	if err != nil || i < 0 || i >= len(c.orders) {
		return nil
	}
	o := &c.orders[i]
	if announced.Key() != resultKey(number) {
		o.proven = o.proven || announced.Key() == proofKey(number) // it comes before its result
		return nil
	}
	if delete(queued, number); o.settled {
		return nil
	}
	entry, err := w.get(ctx, announced.Key())
	if entry == nil {
		return cmp.Or(err, errNewPass) // it has been deleted, or a copy that lags has answered
	}
	res, failed, err := o.judge(ctx, w, entry.Value())
	if err == nil && failed == nil && o.proven {
		err = w.applyProof(ctx, number, &res)
	}
	if rejected(err) {
		c.log.printf("rejected the result of run %d: %v", i+1, err)
		if o.rejections++; o.rejections < maxRejections {
			return errors.Join(w.ask(ctx, func(ctx context.Context) error { return w.entries.Purge(ctx, entry.Key()) }), errNewPass)
		}
		failed = fmt.Errorf("%d results were rejected, the last because: %w", maxRejections, err)
	} else if err != nil {
		return err
	}
	o.settled, c.lookout.since = true, time.Time{}
	c.lookout.relieved()
	c.open--
	c.done(i, res, failed)
	return nil
}

// judge turns a stored result into a checked one. The run's own error comes back as failed.
func (o *order) judge(ctx context.Context, w *workspace, data []byte) (res jobshop.Result, failed, err error) {
	var r result
	if err := decode(data, maxEntryBytes, &r); err != nil {
		return res, nil, err
	}
	if r.Failure != nil {
		return res, r.Failure.err(), nil
	}
	t, err := w.unwrap(ctx, o.shop, r.Schedule)
	if err != nil {
		return res, nil, err
	}
	cost := o.objective.Cost(t)
	bound, breaches := max(o.bound, r.Bound), jobshop.Breaches(t)
	if breaches == nil && r.Bound > cost {
		return res, nil, invalidf("it costs %d, and its bound is %d", cost, r.Bound)
	}
	if r.Reason == jobshop.ReasonOptimal && cost > bound {
		return res, nil, invalidf("it is called optimal, but costs %d and the bound is %d", cost, bound)
	}
	res = jobshop.Result{
		Schedule: t, Objective: o.objective, Cost: cost, LowerBound: bound, Reason: r.Reason,
		Seed: o.task.Seed, Elapsed: r.Elapsed, Iterations: r.Iterations, Evaluations: r.Evaluations,
	}
	if breaches != nil {
		res.Schedule, failed = nil, &jobshop.LimitError{Schedule: t, Breaches: breaches, Proven: r.RuledOut != nil, Clash: r.RuledOut.clash()}
	} else if r.RuledOut != nil {
		return res, nil, invalidf("it says that no schedule keeps the hard limits, and its own does")
	}
	return res, failed, nil
}

// applyProof raises a result's bound to that of its stored [proof]. The proof cannot be
// checked, but one that the schedule refutes is dropped.
func (w *workspace) applyProof(ctx context.Context, number int, res *jobshop.Result) error {
	entry, err := w.get(ctx, proofKey(number))
	if entry == nil {
		return err
	}
	var p proof
	if err = decode(entry.Value(), maxEntryBytes, &p); err == nil && p.Bound > res.Cost {
		err = invalidf("it is %d, and the schedule costs %d", p.Bound, res.Cost)
	}
	if err != nil {
		w.log.printf("rejected the bound of run %d: %v", number+1, err)
	} else if res.LowerBound = max(res.LowerBound, p.Bound); res.LowerBound == res.Cost {
		res.Reason = jobshop.ReasonOptimal
	}
	return nil
}
