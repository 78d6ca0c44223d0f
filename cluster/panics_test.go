package cluster

import (
	"context"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/jobshop/jobshop"
)

func wantPanic(t *testing.T, where string, f func()) {
	t.Helper()
	defer func() {
		if got := recover(); got != "mine" {
			t.Errorf("%s: recovered %v", where, got)
		}
	}()
	f()
}

func TestPanicInAHookOrRuleReachesTheCaller(t *testing.T) {
	r := newRig(t, ServerConfig{})
	r.work(1, quick)
	var polls atomic.Int64
	for name, option := range map[string]jobshop.Option{
		"OnImprove":   jobshop.WithHooks(jobshop.Hooks{OnImprove: func(jobshop.Progress, jobshop.Schedule) { panic("mine") }}),
		"OnIteration": jobshop.WithHooks(jobshop.Hooks{OnIteration: func(jobshop.Progress) { panic("mine") }}),
		"a rule": jobshop.WithStop(func(jobshop.Progress) bool {
			if polls.Add(1) == 2 { // the first is on the caller's goroutine
				panic("mine")
			}
			return false
		}),
	} {
		for _, limit := range []jobshop.Option{jobshop.WithTimeLimit(time.Hour), jobshop.WithIterationLimit(1 << 40)} {
			polls.Store(0)
			wantPanic(t, name, func() { _, _ = r.solve(Islands{Algorithm: own}, option, limit) })
		}
	}
	r.wantClean()
	wantPanic(t, "done", func() { _ = r.batch(1).Run(testContext(t), func(int, jobshop.Result, error) { panic("mine") }) })
	check(t, r.runAll(r.batch(1))[0].err)
}

func TestPanicInAnOptimizerReachesRun(t *testing.T) {
	t.Parallel()
	r := newRig(t, ServerConfig{Lease: time.Second})
	wait := async(func() ([]outcome, error) { return runAll(testContext(t), r.batch(2)) })
	var calls atomic.Int64
	worker := Worker{Client: r.connect(Config{}), Workers: 2, Optimizers: map[string]jobshop.Optimizer{
		"own": jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error {
			if calls.Add(1) == 2 {
				panic("mine")
			}
			return idle(run)
		}),
	}}
	wantPanic(t, "Run", func() { _ = worker.Run(testContext(t)) })
	r.work(1, quick)
	for _, got := range must(wait()) {
		check(t, got.err)
	}
}

func TestPanicInALogReachesTheCaller(t *testing.T) {
	// An outage is logged by the connection and by the worker, in either order, and each panic reaches
	// some call. So each log fails only once.
	boom := func() func(string, ...any) {
		var once sync.Once
		return func(string, ...any) { once.Do(func() { panic("mine") }) }
	}
	server := must(StartServer(ServerConfig{Listen: "127.0.0.1:0"}))
	busy := must(Connect(t.Context(), Config{Server: server.URL(), Logf: boom()}))
	unused := must(Connect(t.Context(), Config{Server: server.URL(), Logf: boom()}))
	wait := async(func() (any, error) {
		wantPanic(t, "Run", func() { _ = Worker{Client: busy, Workers: 1}.Run(testContext(t)) })
		return nil, nil
	})
	unused.mu.Lock()
	link := unused.link
	unused.mu.Unlock()
	check(t, server.Close()) // which the connections' own goroutines report
	must(wait())
	check(t, busy.Close())
	<-link.Done()
	wantPanic(t, "Close", func() { _ = unused.Close() })

	store := t.TempDir()
	wantPanic(t, "the server", func() {
		server = must(StartServer(ServerConfig{Listen: "127.0.0.1:0", Store: store, Logf: boom()}))
		background(t.Context(), func(context.Context) { server.nats.Warnf("a warning") })()
		_ = server.Close()
	})
	newRig(t, ServerConfig{Store: store}) // its lock was released
}
