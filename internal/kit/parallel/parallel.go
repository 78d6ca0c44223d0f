// Package parallel starts the library's goroutines, so that a panic on one of them reaches the
// caller, and keeps apart calls that must not overlap.
package parallel

import "sync/atomic"

// Each calls do for 0 to n-1, taken in that order, on up to the given number of workers. It numbers
// the workers from 0, which is the caller's goroutine. After a panic or runtime.Goexit it begins no
// more calls, and fails in the same way once those under way are over.
func Each(workers, n int, do func(worker, i int)) {
	if min(workers, n) <= 1 {
		for i := range n {
			do(0, i)
		}
		return
	}
	var next atomic.Int64
	var group Group
	work := func(worker int) {
		for i := int(next.Add(1)) - 1; i < n && !group.Failed(); i = int(next.Add(1)) - 1 {
			do(worker, i)
		}
	}
	defer group.Wait()
	for worker := 1; worker < min(workers, n); worker++ {
		group.Go(func() { work(worker) })
	}
	group.Do(func() { work(0) })
}
