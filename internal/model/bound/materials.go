package bound

import (
	"cmp"
	"slices"
	"sort"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// supplies returns for each material how much has come by each time, if an operation gives at the given time.
func supplies(f *flat.Shop, gives func(op int32) int64) []flat.Steps {
	if !f.Has.Materials {
		return nil
	}
	all := make([]flat.Steps, len(f.Materials))
	for op := range int32(f.Ops) {
		for _, q := range f.GivesOf(op) {
			all[q.Material] = append(all[q.Material], flat.Step{Time: gives(op), Value: q.Amount})
		}
	}
	for i, material := range f.Materials {
		changes := append(all[i], flat.Step{Value: material.Stock})
		for _, d := range material.Deliveries {
			changes = append(changes, flat.Step{Time: d.Time, Value: d.Amount})
		}
		all[i] = flat.Sum(changes)
	}
	return all
}

// reached returns when a supply first holds an amount, or false if it never does.
func reached(supply flat.Steps, amount int64) (int64, bool) {
	i := sort.Search(len(supply), func(i int) bool { return supply[i].Value >= amount })
	if i == len(supply) {
		return 0, false
	}
	return supply[i].Time, true
}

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
	for i, supply := range supplies(f, func(op int32) int64 { return r.ends[op] + f.Lag[op] }) {
		slices.SortFunc(takings[i], func(a, b taking) int { return cmp.Compare(b.rest, a.rest) })
		var sum int64
		for _, take := range takings[i] {
			sum += take.amount
			if at, ok := reached(supply, sum); ok {
				bound = max(bound, at+take.rest)
			}
		}
	}
	return bound
}
