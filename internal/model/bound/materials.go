package bound

import (
	"cmp"
	"slices"
)

// materialBound takes the operations with the longest way to go: the last of them to start waits until
// there has been enough for them all.
func (r *relaxed) materialBound(tails []int64) (bound int64) {
	type taking struct{ amount, rest int64 }
	f := r.f
	takings := make([][]taking, len(f.Materials))
	for op := int32(0); f.Has.Materials && int(op) < f.Ops; op++ {
		for _, q := range f.TakesOf(op) {
			if r.due(op) {
				takings[q.Material] = append(takings[q.Material], taking{q.Amount, f.Quickest(op) + tails[op]})
			}
		}
	}
	for i, supply := range f.Supplies(func(op int32) int64 { return r.ends[op] + f.Lag[op] }) {
		slices.SortFunc(takings[i], func(a, b taking) int { return cmp.Compare(b.rest, a.rest) })
		var sum int64
		for _, take := range takings[i] {
			sum += take.amount
			if at, ok := supply.Reaches(sum); ok {
				bound = max(bound, at+take.rest)
			}
		}
	}
	return bound
}
