package lanes

import (
	"slices"
	"testing"

	"github.com/jobshop/jobshop/internal/kit/quickrand"
)

func TestVectorCodeMatchesItsTwin(t *testing.T) {
	rng := quickrand.Source(1)
	draw := func(n int) int32 { return int32(rng.IntN(n)) }
	for _, lanes := range []int{1, 15, 16, 17, 50, 128} {
		const rows, ends = 60, 8
		var a, b Table
		a.Reset(rows, lanes)
		b.Reset(rows, lanes)
		for k := range lanes {
			a.Row(rows - 1 - draw(ends))[k], a.Done[k], a.Due[k], a.Weight[k] = 0, draw(900), draw(900), draw(5)
		}
		copy(b.cells, a.cells)
		var order, next, dur []int32
		for v := range int32(rows - ends) {
			order, next, dur = append(order, v), append(next, v+1+draw(rows-1-int(v))), append(dur, draw(30))
		}
		a.Extend(order, next, dur)
		if b.extendGo(order, next, dur); !slices.Equal(a.cells, b.cells) || slices.Max(a.Row(0)) <= 0 {
			t.Fatalf("%d lanes: the first row is %v, want %v", lanes, a.Row(0), b.Row(0))
		}
		var detours []Detour
		var paths []Path
		for range 40 {
			d := Detour{Old: Path{draw(500), draw(rows)}, Count: 1 + draw(6)}
			for range d.Count {
				paths = append(paths, Path{draw(500), draw(rows)})
			}
			detours = append(detours, d)
		}
		want := slices.Clone(detours)
		a.Price(detours, paths)
		if b.priceGo(want, paths); !slices.Equal(detours, want) {
			t.Fatalf("%d lanes: the detours are %v, want %v", lanes, detours, want)
		}
	}
}
