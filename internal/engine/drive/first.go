package drive

import (
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Unplanned returns a schedule that places nothing but the fixed operations.
func Unplanned(shop *flat.Shop) *flat.Times {
	t := flat.NewTimes(shop)
	for op := range int32(shop.Ops) {
		t.Machine[op] = -1
		job := shop.Job[op]
		if shop.Has.Routes && !shop.OnRoute(op, max(1, shop.Begun[job])) {
			t.Omit(op)
		}
	}
	for _, f := range shop.Fixed {
		t.Machine[f.Op], t.Start[f.Op], t.End[f.Op] = f.Machine, f.Start, f.End
		t.SetHelpers(f.Op, f.With)
	}
	return scrambled(&t, 0)
}

// scrambled returns a schedule that leaves every choice of machines open, and whose starts only tell an order.
func scrambled(like *flat.Times, seed uint64) *flat.Times {
	shop, t, rng := like.Shop, like.Clone(), quickrand.Source(seed)
	mean := shop.MeanDuration()
	for _, op := range shop.Topological() {
		if shop.IsFixed(op) || !t.Present(op) {
			continue
		}
		start := shop.EarliestOf(op)
		if before := t.Previous(op); before >= 0 {
			start = max(start, t.End[before])
		} else {
			start += int64(rng.Float64() * mean * float64(shop.Ops) / float64(shop.Machines) / 2)
		}
		for _, other := range shop.LinksOf(op) {
			start = max(start, t.End[other])
		}
		for _, part := range shop.Needs[shop.Job[op]] {
			start = max(start, t.Completion(part))
		}
		t.Machine[op], t.Start[op], t.End[op] = -1, start, start+1+2*shop.Modes[shop.Shortest(op)].Duration
	}
	return &t
}
