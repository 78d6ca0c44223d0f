package jobshop

import (
	"fmt"
	"slices"
)

// pinStarted fixes each job's operations that began before now.
func (r *replanner) pinStarted() error {
	f, old := r.f, r.slots.times()
	for j := range r.open {
		for op := r.open[j]; op < f.First[j+1]; op++ {
			if old.Start[op] >= r.now {
				continue
			}
			if old.End[op] > r.now {
				end, goesOn := r.runOn(op)
				if !goesOn {
					continue
				}
				old.End[op] = max(end, r.now)
			}
			if err := r.contradiction(op); err != nil {
				return err
			}
			r.open[j]++
		}
	}
	return nil
}

// runOn returns when a running operation ends, or false if it has to start again.
func (r *replanner) runOn(op int32) (end int64, goesOn bool) {
	if end, ok := r.endOf(op); ok {
		return end, true
	}
	slot, ref := r.slots.slot(op), r.shop.Ref(int(op))
	o := r.job.read(r.shop, ref.Job).Operations[ref.Operation]
	i := slices.IndexFunc(o.Modes, func(m Mode) bool { return m.Machine == slot.Machine })
	if end = slot.End; i >= 0 && !o.Resumable {
		end = slot.Start + o.Modes[i].Duration
	}
	switch {
	case !slices.ContainsFunc(r.shop.machines[slot.Machine].Downtime, func(down Interval) bool { return max(down.Start, r.now) < min(down.End, end) }):
		return end, true
	case !o.Resumable:
		return 0, false
	case i >= 0:
		_, end = r.f.Calendar[slot.Machine].Place(slot.Start, o.Modes[i].Duration, true)
	}
	return end, true
}

// contradiction returns an error if a started operation cannot follow the step before it.
func (r *replanner) contradiction(op int32) error {
	ref, slot := r.shop.Ref(int(op)), r.slots.slot(op)
	if ref.Operation == 0 {
		return nil
	}
	var fault string
	switch before := r.slots.slot(op - 1); {
	case !r.pinned(op-1) && r.source[op-1] < 0:
		fault = "is new: put it after the work that has started, or fix it where it was done"
	case !r.pinned(op - 1):
		fault = "is still to be done: restore their order, or fix it where it was done"
	case !runsBackwards(before, slot):
		return nil
	default:
		fault = fmt.Sprintf("runs from %s to %s: restore their order, or fix both where they were done", r.shop.units.moment(before.Start), r.shop.units.moment(before.End))
	}
	job := r.shop.Job(ref.Job)
	err := shopError("%s started at %s, but step %d before it %s", describe(&job, ref.Operation), r.shop.units.moment(slot.Start), ref.Operation, fault)
	err.Job, err.Operation = ref.Job, ref.Operation-1
	return err
}

// moment writes a time for a message: as a date, if the units have an origin.
func (u Units) moment(tick int64) string {
	if u.dated() {
		return u.Time(tick).Format("2006-01-02 15:04")
	}
	return u.Format(tick)
}

// endOf returns when op ends if it keeps its old machine and start, and whether it can.
func (r *replanner) endOf(op int32) (int64, bool) {
	old := r.slots.times()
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
	f, old := r.f, r.slots.times()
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
	f, old := r.f, r.slots.times()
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
