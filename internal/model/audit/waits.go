package audit

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop/internal/kit/decimal"
	"github.com/jobshop/jobshop/internal/model/flat"
)

func (v *validator) travel(from, to int) int64 {
	if !v.known(from) || !v.known(to) {
		return 0
	}
	return v.shop.Flat.TravelTime(int32(from), int32(to))
}

// leaves returns an operation's end plus its lag.
func (v *validator) leaves(op int32) int64 {
	return min(v.t.End[op], flat.MaxTime) + v.shop.Flat.Lag[op]
}

// arrival returns when the work of one operation is there for another, and what that includes.
func (v *validator) arrival(from, op int32) (at int64, how string) {
	if trip := v.travel(int(v.t.Machine[from]), int(v.t.Machine[op])); trip > 0 {
		return v.leaves(from) + trip, "lag and travel"
	}
	return v.leaves(from), "lag"
}

// checkWaits checks each operation against the jobs that its own comes after, and against its links.
func (v *validator) checkWaits() {
	f := v.shop.Flat
	ends := map[int][]int32{} // by job
	endsOf := func(job int) []int32 {
		if _, ok := ends[job]; !ok {
			ends[job] = v.chainEnds(job)
		}
		return ends[job]
	}
	for j, parts := range v.shop.After {
		var feeders []int32
		var declined []int
		for _, part := range parts {
			feeders = append(feeders, endsOf(part)...)
			if len(endsOf(part)) == 0 {
				declined = append(declined, part)
			}
		}
		feeders = v.lastOnEachMachine(feeders)
		chained, checked := false, false // an operation, and one that is no fact, comes before it in its chain
		for op := f.First[j]; op < f.First[j+1]; op++ {
			if !v.t.Present(op) {
				continue
			}
			x := v.shop.Extras(op)
			if x.Parallel {
				chained, checked = false, false
			}
			if len(parts) > 0 && !checked && !v.fact(op) {
				checked = true
				v.checkParts(op, feeders, declined, chained)
			}
			chained = true
			for _, link := range x.After {
				v.checkLink(op, f.First[link.Job]+int32(link.Operation), len(endsOf(link.Job)) == 0)
			}
		}
	}
}

// chainEnds returns the last operations of a job's chains, as far as they can bind another.
func (v *validator) chainEnds(job int) (ends []int32) {
	for op := v.shop.Flat.First[job]; op < v.shop.Flat.First[job+1]; op++ {
		switch {
		case !v.t.Present(op):
		case len(ends) == 0 || v.shop.Extras(op).Parallel:
			ends = append(ends, op)
		default:
			ends[len(ends)-1] = op
		}
	}
	return v.lastOnEachMachine(ends)
}

// lastOnEachMachine keeps for each machine the operation that leaves it last, and without travel only the last of all.
func (v *validator) lastOnEachMachine(ops []int32) []int32 {
	machine := func(op int32) int32 {
		if v.shop.Flat.Has.Travel {
			return v.t.Machine[op]
		}
		return 0
	}
	slices.SortFunc(ops, func(a, b int32) int {
		return cmp.Or(cmp.Compare(machine(a), machine(b)), cmp.Compare(v.leaves(b), v.leaves(a)))
	})
	return slices.CompactFunc(ops, func(a, b int32) bool { return machine(a) == machine(b) })
}

// checkParts checks a chain's first operation that is no fact. Parts travel only to the very first.
func (v *validator) checkParts(op int32, feeders []int32, declined []int, chained bool) {
	if len(declined) > 0 {
		v.broken(op, "after", "it waits for job %q, which is declined", v.shop.JobNames[declined[0]])
	}
	for _, feeder := range feeders {
		arrives, how := v.arrival(feeder, op)
		if chained {
			arrives, how = v.leaves(feeder), "lag"
		}
		if v.t.Start[op] < arrives {
			part := v.shop.JobNames[v.shop.Flat.Job[feeder]]
			v.broken(op, "after", "it starts at %v, and job %q, with its %s, lasts until %v", v.t.Start[op], part, how, arrives)
			return
		}
	}
}

func (v *validator) checkLink(op, other int32, declined bool) {
	switch arrives, how := v.arrival(other, op); {
	case v.fact(op):
	case declined:
		v.broken(op, "after", "it waits for %s, whose job is declined", v.shop.Describe(other))
	case v.t.Present(other) && v.t.Start[op] < arrives:
		v.broken(op, "after", "it starts at %v, and %s, with its %s, lasts until %v", v.t.Start[op], v.shop.Describe(other), how, arrives)
	}
}

// checkMaterials checks that the stock covers each operation that is no fact. Facts take first.
func (v *validator) checkMaterials() {
	type taking struct {
		op     int32
		amount int64
	}
	materials := v.shop.Logistics.Materials
	if len(materials) == 0 {
		return
	}
	arrivals, takings := make([][]flat.Step, len(materials)), make([][]taking, len(materials))
	for op := range int32(v.shop.Flat.Ops) {
		if !v.t.Present(op) {
			continue
		}
		for _, q := range v.shop.Extras(op).Gives {
			arrivals[q.Material] = append(arrivals[q.Material], flat.Step{Time: v.leaves(op), Value: q.Amount})
		}
		for _, q := range v.shop.Extras(op).Takes {
			if v.fact(op) {
				arrivals[q.Material] = append(arrivals[q.Material], flat.Step{Value: -q.Amount})
			} else if q.Amount > 0 {
				takings[q.Material] = append(takings[q.Material], taking{op, q.Amount})
			}
		}
	}
	for i, material := range materials {
		for _, d := range material.Deliveries {
			arrivals[i] = append(arrivals[i], flat.Step{Time: d.Time, Value: d.Amount})
		}
		arrived, left := flat.Sum(arrivals[i]), material.Stock
		slices.SortStableFunc(takings[i], func(a, b taking) int { return cmp.Compare(v.t.Start[a.op], v.t.Start[b.op]) })
		for _, take := range takings[i] {
			start := v.t.Start[take.op]
			if come, _ := arrived.At(start); left+come < take.amount {
				v.broken(take.op, "material", "it takes %s %s at %v, and there are %s",
					decimal.Format(take.amount, material.Decimals), material.Name, start, decimal.Format(max(0, left+come), material.Decimals))
			}
			left -= take.amount
		}
	}
}
