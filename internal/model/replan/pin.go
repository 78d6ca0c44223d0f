package replan

import (
	"fmt"
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/model/spec"
)

// pinStarted fixes each job's operations that began before now.
func (r *replanner) pinStarted() error {
	f, old, runs := r.f, r.slots, r.runLengths()
	for j := range r.open {
		for op := r.open[j]; op < f.First[j+1]; op++ {
			if old.Start[op] >= r.Now {
				continue
			}
			if old.End[op] > r.Now {
				end, goesOn := r.runOn(op, runs)
				if !goesOn {
					continue
				}
				old.End[op] = max(end, r.Now)
			}
			if err := r.contradiction(op); err != nil {
				return err
			}
			r.open[j]++
		}
	}
	return nil
}

// runKey is an oven and the start of a run.
type runKey struct {
	oven  int32
	start int64
}

// runLengths returns how long each run that is under way now takes.
func (r *replanner) runLengths() map[runKey]int64 {
	lengths, old := map[runKey]int64{}, r.slots
	for op := int32(0); int(op) < r.f.Ops && r.f.Batch != nil; op++ {
		if m := old.Machine[op]; old.Busy(op) && r.f.IsOven(m) && old.Start[op] < r.Now && old.End[op] > r.Now {
			length := old.End[op] - old.Start[op]
			if mode := modeLike(old.Times, op); mode >= 0 {
				length = r.f.Modes[mode].Duration
			}
			lengths[runKey{m, old.Start[op]}] = max(lengths[runKey{m, old.Start[op]}], length)
		}
	}
	return lengths
}

// runOn returns when a running operation ends, or false if it has to start again.
func (r *replanner) runOn(op int32, runs map[runKey]int64) (end int64, goesOn bool) {
	f, slot := r.f, r.slots.slot(op)
	if length, ok := runs[runKey{int32(slot.Machine), slot.Start}]; ok {
		return slot.Start + length, !r.closes(slot.Machine, slot.Start+length)
	}
	whole := r.slots.Whole(op)
	if whole > 0 && !r.pinned(op-1) && r.slots.Start[op-1] < r.Now {
		return 0, false // the step that hands it lots starts again
	}
	if end, goesOn = r.endOf(op); !goesOn {
		end, goesOn = r.runAgainstRules(op)
	}
	if mode := modeLike(r.slots.Times, op); whole > 0 && r.pinned(op-1) {
		last := whole // it cannot finish before its last lot has come
		if mode >= 0 {
			last = r.slots.WorkingTime(op).Add(whole, f.Lot(op-1, f.Modes[mode].Duration))
		}
		end = max(end, last)
	}
	return end, goesOn
}

// runAgainstRules is runOn for a slot that the shop no longer allows.
func (r *replanner) runAgainstRules(op int32) (end int64, goesOn bool) {
	j, k := r.shop.Position(op)
	slot, crew, o := r.slots.slot(op), r.crew(op), r.job.Read(r.shop, j).Operations[k]
	i := slices.IndexFunc(o.Modes, func(m spec.Mode) bool { return m.Takes(slot.Machine, crew) })
	takes := i >= 0
	if !takes {
		i = slices.IndexFunc(o.Modes, func(m spec.Mode) bool { return m.Machine == slot.Machine })
	}
	if end = slot.End; i >= 0 && !o.Resumable {
		end = slot.Start + o.Modes[i].Duration
	}
	interrupted, hours := r.closes(slot.Machine, end), r.f.Calendar[slot.Machine]
	for need, helper := range crew {
		if takes && o.Modes[i].Needs[need].For > 0 {
			interrupted = interrupted || r.closes(helper, min(end, slot.Start+o.Modes[i].Needs[need].For))
			continue
		}
		if interrupted = interrupted || r.closes(helper, end); r.f.Has.Helpers {
			if both, meet := r.f.Meetings.Of(hours, r.f.Calendar[helper]); meet {
				hours = both
			}
		}
	}
	if interrupted && o.Resumable && i >= 0 && o.Modes[i].Duration > 0 {
		_, end = hours.Place(slot.Start, o.Modes[i].Duration, true)
	}
	return end, !interrupted || o.Resumable
}

// closes reports whether a machine has downtime between now and a time.
func (r *replanner) closes(machine int, until int64) bool {
	return slices.ContainsFunc(r.shop.Machines[machine].Downtime, func(down spec.Interval) bool { return max(down.Start, r.Now) < min(down.End, until) })
}

// contradiction returns an error if a started operation cannot follow the step before it.
func (r *replanner) contradiction(op int32) error {
	j, k := r.shop.Position(op)
	slot := r.slots.slot(op)
	if k == 0 {
		return nil
	}
	var fault string
	switch before := r.slots.slot(op - 1); {
	case !r.pinned(op-1) && r.Source[op-1] < 0:
		fault = "is new: put it after the work that has started, or fix it where it was done"
	case !r.pinned(op - 1):
		fault = "is still to be done: restore their order, or fix it where it was done"
	case !spec.RunsBackwards(before, slot):
		return nil
	default:
		fault = fmt.Sprintf("runs from %s to %s: restore their order, or fix both where they were done", r.shop.Clock.Moment(before.Start), r.shop.Clock.Moment(before.End))
	}
	err := spec.Errorf("%s started at %s, but step %d before it %s", r.shop.Describe(op), r.shop.Clock.Moment(slot.Start), k, fault)
	err.Job, err.Operation = j, k-1
	return err
}

// endOf returns when op ends if it keeps its old machine, helpers and start, and whether it can.
func (r *replanner) endOf(op int32) (int64, bool) {
	old := r.slots
	mode := modeLike(old.Times, op)
	if mode < 0 || len(old.Helpers(op)) != len(r.crew(op)) {
		return 0, false
	}
	if r.f.Modes[mode].Duration == 0 {
		return old.Start[op], true
	}
	start, end, ok := r.f.PlaceWith(op, mode, old.Helpers(op), old.Start[op], 0)
	return end, ok && start == old.Start[op]
}

// pinSetups fixes each operation that could not keep its slot if its setup only began at now.
func (r *replanner) pinSetups() {
	if !r.f.Has.Setups || r.Now == 0 {
		return
	}
	f, old := r.f, r.slots
	order, setups := old.Neighbours(), old.SetupTimes()
	for m, queue := range old.Queues() {
		i := slices.IndexFunc(queue, func(op int32) bool { return !r.pinned(op) })
		if i < 0 || i > 0 && old.End[queue[i-1]] >= r.Now {
			continue
		}
		if op := queue[i]; old.Start[op] >= r.Now && f.Calendar[m].Add(r.Now, setups[op]) > old.Start[op] {
			r.pinWithCauses(op, order)
		}
	}
}

// pinWithCauses fixes op and all that it waits for, or nothing if one of their slots no longer holds.
func (r *replanner) pinWithCauses(op int32, order *flat.Neighbours) {
	f, old := r.f, r.slots
	causes, seen := []int32{op}, map[int32]bool{op: true}
	for i := 0; i < len(causes); i++ {
		op := causes[i]
		if end, ok := r.endOf(op); !ok || old.Start[op] < r.Now || end > old.End[op] || end < old.End[op] && order.Mate[op] == op {
			return
		}
		ready := order.Unhindered(op)
		waitFor := func(other int32, until int64) {
			if ready = max(ready, until); !r.pinned(other) && !seen[other] {
				seen[other], causes = true, append(causes, other)
			}
		}
		order.EachWait(op, waitFor)
		if waitFor(order.Mate[op], 0); ready > old.Start[op] {
			return
		}
	}
	for _, op := range causes {
		r.open[f.Job[op]] = max(r.open[f.Job[op]], op+1)
	}
}
