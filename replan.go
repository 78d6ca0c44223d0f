package jobshop

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// Replan is [Solve] for a shop that is already at work. It takes the instance as it is now, the
// schedule that was being followed, and the time. Both shops must have the same [Units].
//
// Jobs and machines are matched by name, and operations by name or, without names, by position.
// So jobs may be added or dropped, and machines may gain downtime. What started before now is
// fixed, nothing else starts before now, and the search starts from the old order.
// If nothing has changed, the result is no worse than the old schedule.
//
// A running operation gets the end that its duration and calendar now give it. If it can no longer
// run on, as when a breakdown hits one that is not resumable, it starts again. An operation whose
// setup must be under way at now is fixed too, with all that it waits for, unless the changes
// break their slots.
//
// The result's schedule belongs to a copy of the instance that holds these fixed operations.
func Replan(ctx context.Context, instance Instance, old Schedule, now int64, optimizer Optimizer, options ...Option) (Result, error) {
	began := time.Now()
	if fault := badTime("the time now", now); fault != "" {
		return Result{}, invalidf("%s", fault)
	}
	shop, err := ShopOf(instance)
	if err != nil {
		return Result{}, err
	}
	before, err := view(old)
	if err != nil {
		return Result{}, fmt.Errorf("the old schedule: %w", err)
	}
	if !shop.units.agree(before.shop.units) {
		return Result{}, invalidf("the shop and the old schedule count time in different units or from different dates: " +
			"give the shop the old ones with WithUnits, or read the schedule with format.ReadOldSchedule")
	}
	r := replanner{shop: shop, f: shop.flat(), old: NewTimetable(shop), now: now}
	if !r.match(before) {
		return Result{}, invalidf("the old schedule shares no operation with the shop: jobs and machines are matched by name")
	}
	r.pinStarted()
	r.pinSetups()
	pinned, err := ShopOf(&r)
	if err != nil {
		return Result{}, err
	}
	holdBack(pinned.flat(), now)
	pinned.flat().Now = now
	start := NewTimetable(pinned.WithName(shop.name).WithUnits(shop.units))
	if err := (SemiActive{}).Decode(start, r.old.Encoding()); err != nil {
		return Result{}, err
	}
	return Solve(ctx, start.shop, optimizer, append([]Option{WithStart(start), func(c *config) { c.began = began }}, options...)...)
}

// holdBack keeps operations of duration 0, which ignore their machine's ready time, out of the
// past. Raising their job's release would do that too, but would change its flow time.
func holdBack(f *flat.Shop, now int64) {
	if !f.Has.Zero || now == 0 {
		return
	}
	for j, ready := range f.Ready {
		f.Ready[j] = max(ready, now)
	}
	f.Has.Releases = true
}

// replanner is the edited shop with the started operations fixed.
type replanner struct {
	shop *Shop
	f    *flat.Shop
	old  *Timetable // the old slots by the edited shop's numbers; a new operation has machine -1
	now  int64
	open []int32 // by job, its first operation that is not fixed
	job  jobBuffer
}

func (r *replanner) NumJobs() int     { return r.f.Jobs }
func (r *replanner) NumMachines() int { return r.f.Machines }

func (r *replanner) Machine(m int) Machine {
	machine := r.shop.Machine(m)
	machine.Ready = max(machine.Ready, r.now)
	return machine
}

func (r *replanner) Job(j int) Job {
	job := r.job.read(r.shop, j)
	for op := r.f.Open[j]; op < r.open[j]; op++ {
		job.Operations[op-r.f.First[j]].Fixed = new(r.old.slot(op))
	}
	return job
}

// match copies the old slots, and reports whether there was any. A new operation is ordered just
// before the next known one of its job, or after everything.
func (r *replanner) match(before *Timetable) (found bool) {
	jobs, machines := positions(before.shop.jobNames), map[string]int{}
	for m, machine := range r.shop.machines {
		machines[machine.Name] = m + 1
	}
	var oldJob jobBuffer
	for j, name := range r.shop.jobNames {
		var oldOps []Operation
		oldJ, ok := jobs[name]
		if ok {
			oldOps = oldJob.read(before.shop, oldJ).Operations
		}
		pairs, next := pairOperations(r.job.read(r.shop, j).Operations, oldOps), int64(flat.MaxTime)
		for k, was := range slices.Backward(pairs) {
			slot := Slot{-1, next, next}
			if old := before.Slot(oldJ, was); old.Machine >= 0 && old.Start >= 0 && old.Start <= old.End && old.End < flat.MaxTime {
				slot = Slot{machines[before.shop.machines[old.Machine].Name] - 1, old.Start, old.End}
				next, found = slot.Start, found || slot.Machine >= 0
			}
			r.old.Set(j, k, slot)
		}
	}
	for _, fixed := range r.f.Fixed {
		ref := r.shop.Ref(int(fixed.Op))
		r.old.Set(ref.Job, ref.Operation, Slot{int(fixed.Machine), fixed.Start, fixed.End})
	}
	return found
}

func positions(names []string) map[string]int {
	index := make(map[string]int, len(names))
	for i, name := range names {
		index[name] = i
	}
	return index
}

// pairOperations returns each operation's position among the old ones, or -1. The k-th of a name
// pairs with the k-th of that name; if either side has no names at all, positions pair.
func pairOperations(ops, old []Operation) []int {
	named := func(o Operation) bool { return o.Name != "" }
	byName := slices.ContainsFunc(ops, named) && slices.ContainsFunc(old, named)
	key := func(o Operation) string {
		if byName {
			return o.Name
		}
		return ""
	}
	waiting := map[string][]int{}
	for k, o := range old {
		waiting[key(o)] = append(waiting[key(o)], k)
	}
	pairs := slices.Repeat([]int{-1}, len(ops))
	for k, o := range ops {
		if same := waiting[key(o)]; len(same) > 0 {
			pairs[k], waiting[key(o)] = same[0], same[1:]
		}
	}
	return pairs
}

// pinStarted fixes each job's operations that began before now.
func (r *replanner) pinStarted() {
	f, old := r.f, r.old.times()
	r.open = slices.Clone(f.Open)
	for j := range r.open {
		for op := r.open[j]; op < f.First[j+1] && old.Machine[op] >= 0 && old.Start[op] < r.now; op++ {
			if old.End[op] > r.now {
				end, ok := r.endOf(op)
				if !ok {
					break
				}
				old.End[op] = max(end, r.now)
			}
			r.open[j]++
		}
	}
}

// endOf returns when op ends if it keeps its old machine and start, and whether it can.
func (r *replanner) endOf(op int32) (int64, bool) {
	old := r.old.times()
	mode := r.f.ModeOn(op, int(old.Machine[op]))
	if mode < 0 {
		return 0, false
	}
	m := r.f.Modes[mode]
	if m.Duration == 0 {
		return old.Start[op], true
	}
	start, end := r.f.Calendar[m.Machine].Place(old.Start[op], m.Duration, r.f.Resumable[op])
	return end, start == old.Start[op]
}

// pinSetups fixes each operation that could not keep its slot if its setup only began at now.
func (r *replanner) pinSetups() {
	if !r.f.Has.Setups || r.now == 0 {
		return
	}
	f, old := r.f, r.old.times()
	before, setups, queues := slices.Repeat([]int32{-1}, f.Ops), old.SetupTimes(), old.Queues()
	for _, queue := range queues {
		for i := 1; i < len(queue); i++ {
			before[queue[i]] = queue[i-1]
		}
	}
	for m, queue := range queues {
		i := slices.IndexFunc(queue, func(op int32) bool { return !r.pinned(op) })
		if i < 0 || i > 0 && old.End[queue[i-1]] >= r.now {
			continue
		}
		if op := queue[i]; old.Start[op] >= r.now && f.Calendar[m].Add(r.now, setups[op]) > old.Start[op] {
			r.pinWithCauses(op, before)
		}
	}
}

func (r *replanner) pinned(op int32) bool { return op < r.open[r.f.Job[op]] }

// pinWithCauses fixes op and all that it waits for, or nothing if one of their slots no longer holds.
func (r *replanner) pinWithCauses(op int32, before []int32) {
	f, old := r.f, r.old.times()
	causes, seen := []int32{op}, map[int32]bool{op: true}
	for i := 0; i < len(causes); i++ {
		op := causes[i]
		j, m := f.Job[op], old.Machine[op]
		if end, ok := r.endOf(op); !ok || end != old.End[op] || old.Start[op] < r.now {
			return
		}
		ready := f.Ready[j]
		waitFor := func(other int32, until int64) {
			if ready = max(ready, until); !r.pinned(other) && !seen[other] {
				seen[other], causes = true, append(causes, other)
			}
		}
		if op > f.First[j] {
			waitFor(op-1, old.End[op-1]+f.Lag[op-1])
		}
		for _, part := range f.Needs[j] {
			waitFor(f.Last(part), old.End[f.Last(part)]+f.Lag[f.Last(part)])
		}
		if other := before[op]; other >= 0 {
			waitFor(other, f.SetUp(op, m, max(f.Free[m], old.End[other]), f.Family[other]))
		} else if old.Busy(op) {
			ready = max(ready, f.SetUp(op, m, f.Free[m], f.LastFamily[m]))
		}
		if ready > old.Start[op] {
			return
		}
	}
	for _, op := range causes {
		r.open[f.Job[op]] = max(r.open[f.Job[op]], op+1)
	}
}
