package cluster

import (
	"context"
	"sync"

	"github.com/jobshop/jobshop/internal/kit/parallel"
)

// relay carries a panic from a goroutine that belongs to no call, such as the connection's or the
// server's, to every call that is under way, or else to the next. Its zero value is ready.
type relay struct {
	mu      sync.Mutex
	calls   map[*guardedCall]bool
	pending *parallel.Group
}

type guardedCall struct {
	cancel context.CancelFunc
	failed *parallel.Group // whose Wait repeats the panic
}

// catch calls f, and passes on its panic.
func (r *relay) catch(f func()) {
	g := &parallel.Group{}
	g.OnFail = func() {
		r.mu.Lock()
		defer r.mu.Unlock()
		for call := range r.calls {
			if call.cancel(); call.failed == nil {
				call.failed = g
			}
		}
		if len(r.calls) == 0 && r.pending == nil {
			r.pending = g
		}
	}
	g.Do(f)
}

// guard begins a call. A panic ends the context that it returns, and is repeated by end.
func (r *relay) guard(ctx context.Context) (_ context.Context, end func()) {
	ctx, cancel := context.WithCancel(ctx)
	r.mu.Lock()
	defer r.mu.Unlock()
	call := &guardedCall{cancel, r.pending}
	if r.pending != nil {
		cancel()
	}
	if r.calls == nil {
		r.calls = map[*guardedCall]bool{}
	}
	r.calls[call], r.pending = true, nil
	return ctx, func() {
		cancel()
		r.mu.Lock()
		delete(r.calls, call)
		r.mu.Unlock()
		if call.failed != nil {
			call.failed.Wait()
		}
	}
}

// rethrow repeats a panic that no call has taken.
func (r *relay) rethrow() {
	_, end := r.guard(context.Background())
	end()
}

// background runs f on a goroutine, and returns a function that cancels it, waits for its end, and
// repeats its panic.
func background(ctx context.Context, f func(context.Context)) (stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	var g parallel.Group
	g.Go(func() { f(ctx) })
	return func() { cancel(); g.Wait() }
}
