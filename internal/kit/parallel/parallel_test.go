package parallel

import "testing"

func TestEachCallsEveryIndexOnceOnAKnownWorker(t *testing.T) {
	for _, workers := range []int{1, 3, 100} {
		calls, by := make([]int, 50), make([]int, 50)
		Each(workers, len(calls), func(worker, i int) { calls[i], by[i] = calls[i]+1, worker })
		for i := range calls {
			if calls[i] != 1 || by[i] >= min(workers, len(calls)) {
				t.Errorf("%d workers: index %d had %d calls, on worker %d", workers, i, calls[i], by[i])
			}
		}
	}
}
