package parallel

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// Group runs functions, and brings the first panic or runtime.Goexit among them to the goroutine
// that waits. Its zero value is ready.
type Group struct {
	// OnFail, if set, is called at the first failure. It tells the other functions to end.
	OnFail func()

	running sync.WaitGroup
	failure atomic.Pointer[failure]
}

// failure is the value of a panic, or nil for runtime.Goexit.
type failure struct{ value any }

// Go calls f on a new goroutine.
func (g *Group) Go(f func()) { g.running.Go(func() { g.Do(f) }) }

// Do calls f on this goroutine. It returns after a panic, but cannot hold up runtime.Goexit.
func (g *Group) Do(f func()) {
	returned := false
	defer func() {
		if !returned && g.failure.CompareAndSwap(nil, &failure{traced(recover())}) && g.OnFail != nil {
			g.OnFail()
		}
	}()
	f()
	returned = true
}

// Failed reports whether a function has ended without returning.
func (g *Group) Failed() bool { return g.failure.Load() != nil }

// Wait waits for the goroutines, and then repeats the first failure on this one.
func (g *Group) Wait() {
	g.running.Wait()
	if f := g.failure.Load(); f != nil {
		if f.value == nil {
			runtime.Goexit()
		}
		panic(f.value)
	}
}

// traced adds the stack to a fault such as a nil dereference, which says nothing without its place.
// Any other value stays as it is, because whoever recovers it may compare it.
func traced(value any) any {
	if _, done := value.(*tracedError); !done {
		if fault, ok := value.(runtime.Error); ok {
			return &tracedError{fault, debug.Stack()}
		}
	}
	return value
}

type tracedError struct {
	fault runtime.Error
	stack []byte
}

func (e *tracedError) Error() string { return fmt.Sprintf("%v\n\n%s", e.fault, e.stack) }
func (e *tracedError) Unwrap() error { return e.fault }
func (e *tracedError) RuntimeError() {}
