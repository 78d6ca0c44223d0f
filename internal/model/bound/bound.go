// Package bound works out costs that no schedule can beat, by relaxing the shop's rules.
package bound

import (
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// Of returns a cost that no schedule of the shop can beat, in O(N log N).
func Of(f *flat.Shop, w flat.Weights) int64 {
	if w.Custom != nil {
		return flat.NoBound
	}
	r := relax(f)
	w.Earliness = 0 // work can wait
	bound := r.costOfJobs(w)
	for op := int32(0); w.Price > 0 && f.Has.Prices && int(op) < f.Ops; op++ {
		if r.due(op) {
			bound += w.Price * slices.Min(f.Price[f.ModeAt[op]:f.ModeAt[op+1]])
		}
	}
	if w.Makespan > 0 {
		tails, longestJob := f.Tails(), r.costOfJobs(flat.Weights{Makespan: 1})
		least := max(r.oneResourceBound(tails), r.loadBound(tails), r.ovenBound(tails))
		bound += w.Makespan * max(0, least-longestJob)
	}
	if f.Has.Due && w.Tardiness+w.Tardy+w.MaxTardiness > 0 {
		bound += r.costOfLateness(w, r.oneResourceBound(f.TailsPast(f.Due)))
	}
	for op, was := range f.Was {
		if was.Machine != flat.NewOperation && f.ModeOn(int32(op), int(was.Machine)) < 0 {
			bound += w.Moved
		}
	}
	return bound
}

// costOfJobs returns the cost if each job is complete as early as it can be, or is declined where that
// is allowed and cheaper.
func (r *relaxed) costOfJobs(w flat.Weights) (cost int64) {
	f, t := r.f, flat.Times{Shop: r.f, End: r.ends}
	if f.Has.Branches() || f.Has.Penalties {
		t.Machine, t.End = slices.Repeat([]int32{flat.Absent}, f.Ops), make([]int64, f.Ops)
		for j, done := range r.done {
			if last := f.Last(int32(j)); r.required[j] {
				t.Machine[last], t.End[last] = 0, done
				continue
			}
			late := max(0, done-f.Due[j])
			cost += min(w.Declined*f.Penalty[j], f.Weight[j]*(w.Tardiness*late+w.Tardy*min(late, 1)+w.FlowTime*(done-f.Release[j])))
		}
	}
	w.Declined = 0
	return cost + w.OfJobs(&t)
}

// costOfLateness returns the least that it adds to costOfJobs when some required job, no matter which,
// must be at least that late.
func (r *relaxed) costOfLateness(w flat.Weights, late int64) int64 {
	f, worst := r.f, r.costOfJobs(flat.Weights{MaxTardiness: 1})
	if late <= worst {
		return 0
	}
	least := int64(flat.MaxTime)
	for j, due := range f.Due {
		if was := max(0, r.done[j]-due); due != flat.NoDue && r.required[j] {
			least = min(least, f.Weight[j]*(w.Tardiness*(late-was)+w.Tardy*(1-min(was, 1))))
		}
	}
	return least + w.MaxTardiness*(late-worst)
}

// oneResourceBound is the latest end plus tail that any one machine, capacity or material forces.
func (r *relaxed) oneResourceBound(tails []int64) int64 {
	return max(r.oneMachineBound(tails), r.capacityBound(tails), r.materialBound(tails))
}

// task is work for one machine.
type task struct{ head, work, tail int64 } // head is counted in the machine's working time

// oneMachineBound schedules each machine alone, with the work that no other can do or help with.
func (r *relaxed) oneMachineBound(tails []int64) (bound int64) {
	f := r.f
	counts := make([]int, f.Machines)
	for _, mode := range f.Modes {
		counts[mode.Machine]++
	}
	tasks := make([][]task, f.Machines)
	for op := range int32(f.Ops) {
		if !r.due(op) {
			continue
		}
		if m, mode := onlyMachine(f, op); m >= 0 && mode.Duration > 0 && !f.IsCapacity(m) {
			if tasks[m] == nil {
				tasks[m] = make([]task, 0, counts[m])
			}
			tasks[m] = append(tasks[m], task{f.Calendar[m].Worked(r.heads[op]), occupied(f, op, mode), tails[op]})
		}
		for _, need := range f.NeedsOf(f.ModeAt[op]) {
			if m := need.Among[0]; len(need.Among) == 1 && !f.IsCapacity(m) {
				if hold, slack := onlyHelp(f, op, m); hold > 0 {
					tasks[m] = append(tasks[m], task{f.Calendar[m].Worked(r.heads[op]), hold, slack + tails[op]})
				}
			}
		}
	}
	for m, list := range tasks {
		bound = max(bound, r.jackson(list, f.Calendar[m].Reach))
	}
	return bound
}

// jackson does the tasks one at a time, allowing interruptions, and returns the latest end plus tail.
// Always running the one with the longest tail is optimal there (Jackson's rule). Reach tells the time by
// which some work can be done.
func (r *relaxed) jackson(list []task, reach func(work int64) int64) (bound int64) {
	waiting := &r.waiting
	r.sorter.Sort(list, func(t task) int64 { return t.head })
	for now, next := int64(0), 0; next < len(list) || len(*waiting) > 0; {
		if len(*waiting) == 0 {
			now = max(now, list[next].head)
		}
		for ; next < len(list) && list[next].head <= now; next++ {
			waiting.Push(-list[next].tail, int32(next))
		}
		running := &list[(*waiting)[0].ID]
		if next < len(list) && now+running.work > list[next].head {
			running.work, now = running.work-(list[next].head-now), list[next].head
			continue
		}
		now += running.work
		bound = max(bound, reach(now)+running.tail)
		waiting.Pop()
	}
	return bound
}
