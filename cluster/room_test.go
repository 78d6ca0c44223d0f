package cluster

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/jobshop/jobshop"
)

// crampedRig has a store that fill can use up. The limit is the server's, or else the account's.
func crampedRig(t *testing.T, ofAccount bool) *rig {
	const limit = 1 << 20
	s := node(t, &server.Options{JetStream: true, JetStreamMaxStore: map[bool]int64{false: limit, true: 2 * limit}[ofAccount]})
	if ofAccount {
		check(t, s.GlobalAccount().UpdateJetStreamLimits(map[string]server.JetStreamAccountLimits{
			"": {MaxMemory: -1, MaxStore: limit, MaxStreams: -1, MaxConsumers: -1},
		}))
	}
	conn := must(nats.Connect(s.ClientURL(), nats.Timeout(patience)))
	defer conn.Close()
	small := queueConfig(1)
	small.MaxBytes = limit / 2
	must(must(jetstream.New(conn)).CreateStream(testContext(t), small))
	return rigAt(t, Config{Server: s.ClientURL()})
}

// fill stores someone else's data until not a byte more is taken.
func (r *rig) fill() (free func()) {
	ctx := testContext(r.t)
	must(r.client.js.CreateStream(ctx, jetstream.StreamConfig{Name: "ballast"}))
	for size := 1 << 17; size > 0; {
		if _, err := r.client.js.Publish(ctx, "ballast", make([]byte, size)); refused(err, fullRefusals...) {
			size /= 2
		} else if err != nil {
			panic(err)
		}
	}
	return func() { check(r.t, r.client.js.DeleteStream(ctx, "ballast")) }
}

func TestFullStoreLosesNoRun(t *testing.T) {
	t.Parallel()
	for name, ofAccount := range map[string]bool{"server": false, "account": true} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := crampedRig(t, ofAccount)
			var calls atomic.Int64
			fill := sync.OnceValue(r.fill)
			r.work(1, func(ctx context.Context, run *jobshop.Run) error {
				if calls.Add(1) == 3 {
					fill()
				}
				return quick(ctx, run)
			})

			// A client that does not wait is told why. Another batch cannot even begin.
			b, other := r.batch(6), r.batch(1)
			b.Client = r.connect(Config{Wait: 1})
			err := b.Run(testContext(t), func(_ int, _ jobshop.Result, err error) { check(t, err) })
			wantError(t, err, ErrStoreFull, "jobshop-cluster clear")
			_, err = runAll(testContext(t), other)
			wantError(t, err, ErrStoreFull, "storing the batch")

			// One that waits says so, and goes on by itself.
			patient := rigAt(t, Config{Server: r.url})
			wait := async(func() ([]outcome, error) { return runAll(testContext(t), patient.batch(6)) })
			eventually(t, "the client says that the store is full", func() bool { return patient.logged("store is full") })
			fill()()
			for _, got := range append(must(wait()), r.runAll(other)...) {
				check(t, got.err)
			}
			if calls.Load() != 7 || !r.logged("keeping the work") {
				t.Errorf("7 tasks took %d runs, with the log %q", calls.Load(), r.lines)
			}
		})
	}
}

func TestFullStoreUnderASearch(t *testing.T) {
	t.Parallel()
	r := crampedRig(t, false)
	start, better := jobByJob(hardShop()), interleaved(hardShop())
	filled := make(chan func(), 1)
	r.work(1, func(_ context.Context, run *jobshop.Run) error {
		filled <- r.fill()
		run.Offer(better)
		return idle(run)
	})
	said := func(r *rig) func() bool { return func() bool { return r.logged("waiting up to") } }

	// The search ends while an island holds a better schedule than the client.
	early := rigAt(t, Config{Server: r.url})
	reports := must(r.client.conn.SubscribeSync(reportPrefix + "*"))
	var enough atomic.Bool
	wait := async(func() (jobshop.Result, error) {
		return early.solve(Islands{Algorithm: own, Count: 1}, jobshop.WithStart(start), until(enough.Load))
	})
	eventually(t, "the client says that the store is full", said(early))
	for heard := 0; heard < 3; { // the client has dealt with one report when it answers the next
		var got report
		if check(t, decode(must(reports.NextMsg(patience)).Data, maxReportBytes, &got)); got.Cost != nil && *got.Cost == jobshop.Makespan(better) {
			heard++
		}
	}
	check(t, reports.Unsubscribe())
	enough.Store(true)
	res, err := wait()
	if !errors.Is(err, ErrStoreFull) || res.Cost != jobshop.Makespan(start) {
		t.Errorf("got cost %d and error %v", res.Cost, err)
	}
	(<-filled)()

	// Room is made in time.
	late := rigAt(t, Config{Server: r.url})
	wait = async(func() (jobshop.Result, error) {
		return late.solve(Islands{Algorithm: own, Count: 1}, jobshop.WithTarget(jobshop.Makespan(better)))
	})
	eventually(t, "the client says that the store is full", said(late))
	(<-filled)()
	must(wait())
}

func TestHalfWrittenShopIsWrittenAgain(t *testing.T) {
	r := newRig(t, ServerConfig{})
	b := r.batch(1)
	c, _ := r.plant(b)
	objects := must(r.client.js.Stream(t.Context(), objectsPrefix+c.name))
	check(t, objects.Purge(t.Context(), jetstream.WithPurgeSubject("$O.*.C.>")))
	r.work(1, quick)
	check(t, r.runAll(b)[0].err)
}
