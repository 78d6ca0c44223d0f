// Package parallel shares a loop between workers.
package parallel

import (
	"sync"
	"sync/atomic"
)

// Each calls do for 0 to n-1, taken in that order, on up to the given number of workers. It numbers
// the workers from 0, which is the caller's goroutine.
func Each(workers, n int, do func(worker, i int)) {
	if min(workers, n) <= 1 {
		for i := range n {
			do(0, i)
		}
		return
	}
	var next atomic.Int64
	work := func(worker int) {
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			do(worker, i)
		}
	}
	var wg sync.WaitGroup
	for worker := 1; worker < min(workers, n); worker++ {
		wg.Go(func() { work(worker) })
	}
	work(0)
	wg.Wait()
}
