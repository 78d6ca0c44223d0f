// Package bound works out costs that no schedule can beat, by relaxing the shop's rules.
package bound

import (
	"slices"

	"github.com/jobshop/jobshop/internal/kit/heap"
	"github.com/jobshop/jobshop/internal/kit/radix"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Of returns a cost that no schedule of the shop can beat, in O(N log N).
func Of(f *flat.Shop, w flat.Weights) int64 {
	if w.Custom != nil {
		return flat.NoBound
	}
	heads, ends := earliest(f)
	w.Earliness = 0 // work can wait
	bound := w.Cost(f, ends, 0)
	if w.Price > 0 && f.Has.Prices {
		for op := range f.Ops {
			bound += w.Price * slices.Min(f.Price[f.ModeAt[op]:f.ModeAt[op+1]])
		}
	}
	if w.Makespan > 0 {
		tails, longestJob := f.Tails(), flat.Weights{Makespan: 1}.Cost(f, ends, 0)
		bound += w.Makespan * max(0, max(oneMachineBound(f, heads, tails), loadBound(f, heads, tails), ovenBound(f, heads, tails))-longestJob)
	}
	if f.Has.Due && w.Tardiness+w.Tardy+w.MaxTardiness > 0 {
		bound += costOfLateness(f, w, ends, oneMachineBound(f, heads, f.TailsPast(f.Due)))
	}
	for op, was := range f.Was {
		if was.Machine != flat.NewOperation && f.ModeOn(int32(op), int(was.Machine)) < 0 {
			bound += w.Moved
		}
	}
	return bound
}

// costOfLateness returns the least that it adds to the cost of the given ends when some job, no
// matter which, must be at least that late.
func costOfLateness(f *flat.Shop, w flat.Weights, ends []int64, late int64) int64 {
	worst := flat.Weights{MaxTardiness: 1}.Cost(f, ends, 0)
	if late <= worst {
		return 0
	}
	least := int64(flat.MaxTime)
	for j, due := range f.Due {
		if was := max(0, ends[f.Last(int32(j))]-due); due != flat.NoDue {
			least = min(least, f.Weight[j]*(w.Tardiness*(late-was)+w.Tardy*(1-min(was, 1))))
		}
	}
	return least + w.MaxTardiness*(late-worst)
}

// earliest returns each operation's earliest start and end if it never queued or needed a setup.
func earliest(f *flat.Shop) (heads, ends []int64) {
	heads, ends = make([]int64, f.Ops), make([]int64, f.Ops)
	for _, fixed := range f.Fixed {
		ends[fixed.Op] = fixed.End
	}
	for _, j := range f.JobOrder {
		ready := f.Ready[j]
		for _, part := range f.Needs[j] {
			ready = max(ready, ends[f.Last(part)]+f.Lag[f.Last(part)])
		}
		for op := f.Open[j]; op < f.First[j+1]; op++ {
			if f.Has.Extended() {
				ready = earliestExtended(f, op, ready, heads, ends)
				continue
			}
			heads[op], ends[op] = flat.MaxTime, flat.MaxTime
			for _, mode := range f.ModesOf(op) {
				start, end := ready, ready
				if m := mode.Machine; mode.Duration > 0 {
					start, end = f.Calendar[m].Place(max(ready, f.Free[m]), mode.Duration, f.Resumable[op])
				}
				heads[op], ends[op] = min(heads[op], start), min(ends[op], end)
			}
			ready = ends[op] + f.Lag[op]
		}
	}
	return heads, ends
}

// earliestExtended sets op's head and end in a shop with any rule, and returns when the next may start.
func earliestExtended(f *flat.Shop, op int32, ready int64, heads, ends []int64) (next int64) {
	whole := (&flat.Times{Shop: f, End: ends}).Whole(op)
	heads[op], ends[op], next = flat.MaxTime, flat.MaxTime, flat.MaxTime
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
			if start, end, _ = f.PlaceWith(op, mode, nil, from, whole); whole > 0 {
				end = max(end, f.Calendar[m.Machine].Add(whole, f.Lot(op-1, m.Duration)))
			}
		}
		if heads[op], ends[op] = min(heads[op], start), min(ends[op], end); op < f.Last(f.Job[op]) {
			next = min(next, f.Handover(op, mode, start, end, nil))
		}
	}
	return next
}

// oneMachineBound schedules each machine alone, with the work that no other can do or help with, allowing
// interruptions. Always running the one with the longest tail is optimal there (Jackson's rule).
func oneMachineBound(f *flat.Shop, heads, tails []int64) int64 {
	type task struct{ head, work, tail int64 } // head is counted in the machine's working time
	counts := make([]int, f.Machines)
	for _, mode := range f.Modes {
		counts[mode.Machine]++
	}
	tasks := make([][]task, f.Machines)
	for op := range int32(f.Ops) {
		if f.IsFixed(op) {
			continue
		}
		if m, mode := onlyMachine(f, op); m >= 0 && mode.Duration > 0 {
			if tasks[m] == nil {
				tasks[m] = make([]task, 0, counts[m])
			}
			tasks[m] = append(tasks[m], task{f.Calendar[m].Worked(heads[op]), occupied(f, op, mode), tails[op]})
		}
		for _, need := range f.NeedsOf(f.ModeAt[op]) {
			if m := need.Among[0]; len(need.Among) == 1 {
				if hold, slack := onlyHelp(f, op, m); hold > 0 {
					tasks[m] = append(tasks[m], task{f.Calendar[m].Worked(heads[op]), hold, slack + tails[op]})
				}
			}
		}
	}
	var bound int64
	var waiting heap.Min[int64]
	var sorter radix.Sorter[task]
	for m, list := range tasks {
		sorter.Sort(list, func(t task) int64 { return t.head })
		for now, next := int64(0), 0; next < len(list) || len(waiting) > 0; {
			if len(waiting) == 0 {
				now = max(now, list[next].head)
			}
			for ; next < len(list) && list[next].head <= now; next++ {
				waiting.Push(-list[next].tail, int32(next))
			}
			running := &list[waiting[0].ID]
			if next < len(list) && now+running.work > list[next].head {
				running.work, now = running.work-(list[next].head-now), list[next].head
				continue
			}
			now += running.work
			bound = max(bound, f.Calendar[m].Reach(now)+running.tail)
			waiting.Pop()
		}
	}
	return bound
}
