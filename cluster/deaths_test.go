package cluster

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

func TestRedeliveriesAreNotDeaths(t *testing.T) {
	r, ctx := newRig(t, ServerConfig{Lease: time.Hour}), testContext(t)
	wait := async(func() ([]outcome, error) { return runAll(ctx, r.batch(1)) })
	for range 2 * maxDeaths {
		check(t, must(r.client.queue.Load().consumer.Next(jetstream.FetchContext(ctx))).Nak())
	}
	r.work(1, quick)
	check(t, must(wait())[0].err)
}

func TestOnlyDeathsAreCounted(t *testing.T) {
	r, ctx := newRig(t, ServerConfig{Lease: time.Hour}), testContext(t)
	c, w := r.plant(r.batch(1))
	task := ticket{c.name, 0}
	take := func(want int, then func() error) {
		t.Helper()
		defer func() { _ = recover() }()
		err := w.countDeaths(ctx, task, true, func(deaths int) error {
			if deaths != want {
				t.Errorf("counted %d deaths, want %d", deaths, want)
			}
			return then()
		})
		wantError(t, err, context.Canceled, "")
	}
	leave := func() error { return context.Canceled }
	take(0, leave)
	take(0, func() error { panic("a death") })
	take(1, func() error {
		if err := w.countDeaths(ctx, task, true, func(int) error { return nil }); !errors.Is(err, errHeld) {
			t.Errorf("a task that is held gave %v", err)
		}
		return leave()
	})
	take(1, leave)
}
