package cluster

import (
	"context"
	"errors"
	"fmt"
	"strconv"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/internal/catalog"
)

const resultPrefix, proofPrefix = "result.", "proof."

func proofKey(number int) string  { return proofPrefix + strconv.Itoa(number) }
func resultKey(number int) string { return resultPrefix + strconv.Itoa(number) }

// perform does a task, and returns nil once its outcome, good or bad, is safely with the server or
// the client. Only then may it be acknowledged.
func (c *crew) perform(ctx context.Context, w *workspace, number int, data []byte, deaths int) error {
	if entry, err := w.get(ctx, resultKey(number)); entry != nil || err != nil {
		return err // it has come twice
	}
	var t task
	var trial benchmark.Trial
	failed := decode(data, maxTaskBytes, &t)
	if failed == nil && deaths >= maxDeaths {
		failed = errAbandoned
	}
	if failed == nil {
		failed = w.withRoom(ctx, func() (err error) { // an account may limit its readers
			trial, err = c.prepare(ctx, w, &t)
			return err
		})
		if failed != nil && !rejected(failed) {
			return failed
		}
	}

	var res jobshop.Result
	switch {
	case t.Kind == kindIsland:
		return newIsland(w).live(ctx, trial, failed)
	case failed != nil:
	case t.Kind == kindLeg:
		var err error
		if res, failed, err = newIsland(w).search(ctx, trial); err != nil {
			return err
		}
	default:
		res, failed = trial.Solve(ctx)
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return w.putResult(ctx, number, res, failed)
}

// prepare fetches and checks what a task names.
func (c *crew) prepare(ctx context.Context, w *workspace, t *task) (benchmark.Trial, error) {
	optimizer, err := t.optimizer(c.optimizers)
	if err != nil {
		return benchmark.Trial{}, err
	}
	options, err := catalog.Search{
		Objective: t.Objective, Time: t.Time, Iterations: t.Iterations, Evaluations: t.Evaluations,
		Target: t.Target, Seed: t.Seed, Workers: 1,
	}.Options()
	if err != nil {
		return benchmark.Trial{}, err
	}
	shop, err := c.shops.get(ctx, w, storedShop{t.Shop, t.History})
	if err != nil {
		return benchmark.Trial{}, err
	}
	shop = shop.WithUnits(jobshop.Units{Decimals: t.Decimals})
	for _, name := range t.Starts {
		data, err := w.getFile(ctx, name, maxPackedBytes(shop))
		if err != nil {
			return benchmark.Trial{}, err
		}
		start, err := unpackSchedule(shop, data)
		if err != nil {
			return benchmark.Trial{}, fmt.Errorf("a starting schedule: %w", err)
		}
		options = append(options, jobshop.WithStart(start))
	}
	return benchmark.Trial{Instance: shop, Optimizer: optimizer, Options: options, StopAt: t.StopAt}, nil
}

// putResult records how a task ended, unless a result is there already: the first one stands.
// It waits for room in the store.
func (w *workspace) putResult(ctx context.Context, number int, res jobshop.Result, failed error) error {
	res, broken, failed := nearest(res, failed)
	r := result{Version: wireVersion, Failure: failureOf(failed, w.messageRoom())}
	r.RuledOut = rulingOf(broken, w.messageRoom()-maxEntryBytes) // the schedule comes first
	if failed == nil {
		r.Reason, r.Elapsed, r.Iterations, r.Evaluations = res.Reason, res.Elapsed, res.Iterations, res.Evaluations
		r.Bound = res.LowerBound
		object := "result-" + randomName()
		err := w.withRoom(ctx, func() (err error) {
			r.Schedule, err = w.wrap(ctx, res.Schedule, object)
			return err
		})
		if err != nil {
			return err
		}
	}
	return w.withRoom(ctx, func() error {
		return w.ask(ctx, func(ctx context.Context) error {
			_, err := w.entries.Create(ctx, resultKey(number), encode(&r))
			if errors.Is(err, jetstream.ErrKeyExists) || errors.Is(err, jetstream.ErrKeyRevisionMismatch) {
				return nil
			}
			return err
		})
	})
}
