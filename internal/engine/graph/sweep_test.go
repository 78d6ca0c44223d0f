package graph

import (
	"slices"
	"testing"
)

func TestSweepMatchesItsTwin(t *testing.T) {
	s := loaded(t, plain, 1).(*search[int32])
	n := len(s.order)
	for _, c := range [][2]int{{0, n}, {n, 0}, {0, 0}, {n, n}, {n / 3, n / 2}, {n - 5, n / 2}, {n - 1, 1}} {
		a, b := s.graph, s.graph
		for _, v := range s.order {
			s.dur[v] += int32(s.rng.IntN(9))
		}
		a.end, a.tail, b.end, b.tail = slices.Clone(s.end), slices.Clone(s.tail), slices.Clone(s.end), slices.Clone(s.tail)
		a.sweep(s.order[c[0]:], s.order[:c[1]])
		if b.sweepGo(s.order[c[0]:], s.order[:c[1]]); !slices.Equal(a.end, b.end) || !slices.Equal(a.tail, b.tail) {
			t.Errorf("the heads from %d on, or the tails before %d, differ", c[0], c[1])
		}
	}
}
