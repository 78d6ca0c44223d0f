package graph

import (
	"math"
	"slices"
	"testing"

	"golang.org/x/exp/constraints"
	"pgregory.net/rapid"

	"github.com/jobshop/jobshop/internal/testing/testkit"
)

func TestEstimateIsTheLongestPathThroughTheReorderedOperations(t *testing.T) {
	long := 0
	testkit.Check(t, func(t *rapid.T) {
		_, tabu := drawn(t, plain)
		for i := 0; i < 100 && tabu.Step(); i++ {
			switch s := tabu.(type) {
			case *search[int32]:
				long += checkEstimate(t, s)
			case *search[int64]:
				long += checkEstimate(t, s)
			}
		}
	})
	if long < 100 {
		t.Errorf("only %d moves passed more than one operation", long)
	}
}

// checkEstimate times the best block move's operations one by one. It returns 1 if that move is
// more than a swap.
func checkEstimate[T constraints.Signed](t *rapid.T, s *search[T]) int {
	if !s.tracePath() {
		return 0
	}
	s.choice = choice{estimate: math.MaxInt64}
	if s.tryBlocks(); s.choice.ties == 0 {
		return 0
	}
	m := s.choice.move
	lo, hi := min(m.from, m.to), max(m.from, m.to)
	run := slices.Clone(s.path[lo : hi+1])
	run = slices.Insert(slices.Delete(run, int(m.from-lo), int(m.from-lo)+1), int(m.to-lo), s.path[m.from])
	end, longest := s.end[s.prev[s.path[lo]]], T(0)
	for _, v := range run {
		end = max(end, s.end[v-1]) + s.dur[v]
		longest = max(longest, end+s.tail[v+1])
	}
	if want := int64(max(longest, end+s.tail[s.next[s.path[hi]]])); s.choice.estimate != want {
		t.Fatalf("the estimate of %+v is %d, want %d", m, s.choice.estimate, want)
	}
	return min(len(run)-2, 1)
}
