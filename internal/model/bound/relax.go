package bound

import (
	"slices"

	"github.com/jobshop/jobshop/internal/kit/heap"
	"github.com/jobshop/jobshop/internal/kit/radix"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// relaxed is a shop in which no operation queues or needs a setup.
type relaxed struct {
	f        *flat.Shop
	required []bool // by job

	// By operation, for a schedule in which it is done: its earliest start and end, and the earliest end of
	// its first lot.
	heads, ends, lots []int64
	// By job, likewise: its earliest completion, and when a job that waits for it may start.
	done, handed []int64

	supplies []flat.Steps // by material, the most that can have come by each time

	waiting heap.Min[int64]
	sorter  radix.Sorter[task]
}

// due reports whether op is unfixed, and is done in every schedule.
func (r *relaxed) due(op int32) bool {
	return r.required[r.f.Job[op]] && r.f.Certain(op) && !r.f.IsFixed(op)
}

func relax(f *flat.Shop) *relaxed {
	r := &relaxed{f: f, required: f.Required(), heads: make([]int64, f.Ops), ends: make([]int64, f.Ops)}
	r.lots, r.done, r.handed, r.supplies = r.ends, make([]int64, f.Jobs), make([]int64, f.Jobs), f.Supplies(func(int32) int64 { return 0 })
	if f.Has.Lots {
		r.lots = make([]int64, f.Ops)
	}
	for _, fixed := range f.Fixed {
		r.ends[fixed.Op], r.lots[fixed.Op] = fixed.End, fixed.End
		if f.Has.Lots && f.Lots[fixed.Op] > 1 {
			r.lots[fixed.Op] = f.FirstLot(fixed)
		}
	}
	left, ready := make([]int32, f.Jobs), slices.Repeat([]int64{-1}, f.Jobs)
	for j := range left {
		left[j] = f.First[j+1] - f.First[j]
	}
	predecessors := f.Predecessors()
	for _, op := range f.Topological() {
		j := f.Job[op]
		if !f.IsFixed(op) && !f.RuledOut(op) {
			if ready[j] < 0 {
				ready[j] = f.Ready[j]
				for _, part := range f.Needs[j] {
					ready[j] = max(ready[j], r.handed[part])
				}
			}
			before, sure := predecessors(op)
			if !sure {
				before = nil
			}
			r.place(op, max(ready[j], r.released(op)), before)
		}
		left[j]--
		if left[j] == 0 {
			r.complete(j)
		}
	}
	return r
}

// released returns when its window, its links and the deliveries let op start.
func (r *relaxed) released(op int32) int64 {
	f := r.f
	ready := f.EarliestOf(op)
	for _, other := range f.LinksOf(op) {
		if f.DoneWith(other, op) {
			ready = max(ready, r.ends[other]+f.LeastDelay(other, op))
		}
	}
	for _, q := range f.TakesOf(op) {
		if at, ok := r.supplies[q.Material].Reaches(q.Amount); ok {
			ready = max(ready, at)
		}
	}
	return ready
}

// place sets op's times, given the operations of which one comes before it in its chain.
func (r *relaxed) place(op int32, ready int64, before []int32) {
	r.heads[op], r.ends[op], r.lots[op] = flat.MaxTime, flat.MaxTime, flat.MaxTime
	if len(before) == 0 {
		r.placeAfter(-1, op, ready, 0)
	}
	for _, previous := range before {
		delay, whole := r.f.LeastDelay(previous, op), int64(0)
		if r.f.Has.Lots && r.f.Lots[previous] > 1 {
			whole = r.ends[previous] + delay
		}
		r.placeAfter(previous, op, max(ready, r.lots[previous]+delay), whole)
	}
}

// placeAfter lowers op's times to those of each mode. Whole is as for flat.Shop.PlaceWith.
func (r *relaxed) placeAfter(previous, op int32, ready, whole int64) {
	f := r.f
	for mode := f.ModeAt[op]; mode < f.ModeAt[op+1]; mode++ {
		m := f.Modes[mode]
		start, end := max(ready, whole), max(ready, whole)
		if m.Duration > 0 {
			from := max(ready, f.Free[m.Machine])
			for _, need := range f.NeedsOf(mode) {
				soonest := int64(flat.MaxTime)
				for _, helper := range need.Among {
					soonest = min(soonest, f.Free[helper])
				}
				from = max(from, soonest)
			}
			start, end, _ = f.PlaceAfter(previous, op, mode, nil, from, whole)
			if whole > 0 {
				end = max(end, f.Calendar[m.Machine].Add(whole, f.Lot(previous, m.Duration)))
			}
		}
		r.heads[op], r.ends[op] = min(r.heads[op], start), min(r.ends[op], end)
		if f.Has.Lots && f.Lots[op] > 1 {
			end = f.Calendar[m.Machine].Add(start, f.Lot(op, m.Duration))
		}
		r.lots[op] = min(r.lots[op], end)
	}
}

// complete sets a job's times from those of its operations.
func (r *relaxed) complete(j int32) {
	f := r.f
	var byRoute []int64
	for op := f.First[j]; op < f.First[j+1]; op++ {
		switch {
		case f.Certain(op):
			r.done[j] = max(r.done[j], r.ends[op])
			if op == f.Last(j) || f.BeginsChain(op+1) && f.Certain(op+1) {
				r.handed[j] = max(r.handed[j], r.ends[op]+f.Lag[op])
			}
		case !f.RuledOut(op):
			if byRoute == nil {
				byRoute = make([]int64, f.Routes[j])
			}
			byRoute[f.Route[op]-1] = max(byRoute[f.Route[op]-1], r.ends[op])
		}
	}
	if byRoute != nil {
		r.done[j] = max(r.done[j], slices.Min(byRoute))
	}
	r.handed[j] = max(r.handed[j], r.done[j])
}
