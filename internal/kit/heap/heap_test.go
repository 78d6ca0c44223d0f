package heap

import (
	"cmp"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop/internal/testing/testkit"
)

func TestPopsByKeyThenID(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		var h Min[int]
		var sorted []Item[int]
		t.Repeat(map[string]func(*rapid.T){
			"push": func(t *rapid.T) {
				for _, key := range rapid.SliceOf(rapid.IntRange(-5, 5)).Draw(t, "keys") {
					id := rapid.Int32Range(0, 9).Draw(t, "id")
					h.Push(key, id)
					sorted = append(sorted, Item[int]{key, id})
				}
				slices.SortFunc(sorted, func(a, b Item[int]) int { return cmp.Or(a.Key-b.Key, int(a.ID-b.ID)) })
			},
			"pop": func(t *rapid.T) {
				for range rapid.IntRange(0, len(sorted)).Draw(t, "count") {
					if got := h.Pop(); got != sorted[0] || len(h) != len(sorted)-1 {
						t.Fatalf("popped %v and left %d, from %v", got, len(h), sorted)
					}
					sorted = sorted[1:]
				}
			},
		})
	})
}
