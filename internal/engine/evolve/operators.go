package evolve

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Shuffle puts items in a uniformly random order.
func Shuffle[T any](items []T, rng *quickrand.Source) {
	for i := len(items) - 1; i > 0; i-- {
		j := rng.IntN(i + 1)
		items[i], items[j] = items[j], items[i]
	}
}

// TwoOf returns two different numbers from 0 to n-1, or 0 twice if n is below 2.
func TwoOf(n int, rng *quickrand.Source) (i, j int) {
	if n < 2 {
		return 0, 0
	}
	if i, j = rng.IntN(n), rng.IntN(n-1); j >= i {
		j++
	}
	return i, j
}

// Shift moves the item at one index to another, and closes the gap.
func Shift[T any](items []T, from, to int) {
	item := items[from]
	if from < to {
		copy(items[from:], items[from+1:to+1])
	} else {
		copy(items[to+1:], items[to:from])
	}
	items[to] = item
}

// Roulette returns an index with probability in proportion to its weight, or any index if all
// weights are 0. There must be at least one weight, and none negative.
func Roulette(weights []float64, rng *quickrand.Source) int {
	var total float64
	for _, w := range weights {
		total += w
	}
	if total == 0 {
		return rng.IntN(len(weights))
	}
	left, last := rng.Float64()*total, 0
	for i, w := range weights {
		if w > 0 {
			if left -= w; left < 0 {
				return i
			}
			last = i
		}
	}
	return last // rounding left a sliver over
}

// ChooseJobs marks a random subset of the jobs for [CrossJobs]. With two jobs or more, it is
// neither empty nor all of them.
func ChooseJobs(kept []bool, rng *quickrand.Source) {
	for j := range kept {
		kept[j] = rng.IntN(2) == 0
	}
	in, out := TwoOf(len(kept), rng)
	kept[out], kept[in] = false, true
}

// CrossJobs is the job-preserving crossover. The operations of the kept jobs have the positions in
// child that they have in a, and the others fill the rest in the order that they have in b.
func CrossJobs(s *flat.Shop, child, a, b []int, kept []bool) {
	from := 0
	for i, op := range a {
		if !kept[s.Job[op]] {
			for kept[s.Job[b[from]]] {
				from++
			}
			op = b[from]
			from++
		}
		child[i] = op
	}
}

// Renumber replaces the k-th entry that belongs to a job with that job's k-th operation, which is
// how the decoders of job sequences read it. It overwrites next, which has one entry a job.
func Renumber(s *flat.Shop, order []int, next []int32) {
	copy(next, s.First)
	for i, op := range order {
		j := s.Job[op]
		order[i] = int(next[j])
		next[j]++
	}
}

// SortByStart sorts operations by when they start in a schedule, and then by number.
func SortByStart(ops []int, t *flat.Times) {
	slices.SortFunc(ops, func(a, b int) int {
		if t.Start[a] != t.Start[b] {
			return cmp.Compare(t.Start[a], t.Start[b])
		}
		return a - b
	})
}
