package radix

import (
	"cmp"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop/internal/testing/testkit"
)

func TestSortIsStable(t *testing.T) {
	var sorter Sorter[int]
	testkit.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(0, 200).Draw(t, "length")
		keys := rapid.SliceOfN(rapid.Int64(), n, n).Draw(t, "keys")
		got := make([]int, n)
		for i := range got {
			got[i] = i
		}
		want := slices.SortedStableFunc(slices.Values(got), func(a, b int) int { return cmp.Compare(keys[a], keys[b]) })
		if sorter.Sort(got, func(i int) int64 { return keys[i] }); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}
