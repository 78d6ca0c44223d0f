package jobshop

import (
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// Makespan returns when the last job is complete, or 0 if the schedule's instance is invalid.
func Makespan(s Schedule) int64 { return Objective{}.Cost(s) }

// CriticalPath returns a chain of operations, earliest first, that sets the makespan: each starts
// as soon as the one before it, with any lag, setup and closed time, allows.
//
// The chain begins with an operation that waits for no other: it starts at time 0, at a release
// or a ready time, is fixed, or was simply placed later than it had to be.
func CriticalPath(s Schedule) []Ref {
	t, err := view(s)
	if err != nil {
		return nil
	}
	f, end := t.shop.flat(), t.times().End
	latest := int32(0)
	for j := range int32(f.Jobs) {
		if end[f.Last(j)] > end[f.Last(latest)] {
			latest = j
		}
	}
	return CriticalPathTo(t, int(latest))
}

// CriticalPathTo is like [CriticalPath], for the completion of one job: it shows why a job is late.
func CriticalPathTo(s Schedule, job int) []Ref {
	t, err := view(s)
	if err != nil || job < 0 || job >= t.shop.NumJobs() {
		return nil
	}
	f := t.shop.flat()
	before := slices.Repeat([]int32{-1}, f.Ops) // by operation, the one before it on its machine
	for _, queue := range t.times().Queues() {
		holder := int32(-1) // of fixed operations that overlap, the one that ends last
		for _, op := range queue {
			if before[op] = holder; holder < 0 || t.times().End[op] >= t.times().End[holder] {
				holder = op
			}
		}
	}
	var path []Ref
	// The length check ends the walk on an infeasible schedule whose waits form a circle.
	for op := f.Last(int32(job)); op >= 0 && len(path) < f.Ops; op = t.heldUpBy(op, before[op]) {
		path = append(path, t.shop.Ref(int(op)))
	}
	slices.Reverse(path)
	return path
}

// heldUpBy returns the operation that keeps op from starting sooner, or -1. On a tie it prefers
// the one before it on its machine, which gives the longest blocks.
func (t *Timetable) heldUpBy(op, before int32) int32 {
	f, times := t.shop.flat(), t.times()
	if f.IsFixed(op) {
		return -1
	}
	j := f.Job[op]
	cause, ready := int32(-1), f.Ready[j]
	waitFor := func(other int32, until int64) {
		if until >= ready {
			cause, ready = other, until
		}
	}
	if op == f.Open[j] {
		for _, part := range t.shop.after[j] {
			last := f.Last(int32(part))
			waitFor(last, times.End[last]+f.Lag[last])
		}
	}
	if op > f.First[j] {
		waitFor(op-1, times.End[op-1]+f.Lag[op-1])
	}
	if m := times.Machine[op]; times.Busy(op) {
		if before >= 0 && times.End[before] >= f.Free[m] && times.End[before] < flat.MaxTime {
			family := f.Family[before]
			if f.IsFixed(before) {
				family = f.LastFamily[m]
			}
			waitFor(before, f.SetUp(op, m, times.End[before], family))
		} else if setUp := f.SetUp(op, m, f.Free[m], f.LastFamily[m]); setUp > ready {
			return -1
		}
		if mode := f.ModeOn(op, int(m)); mode >= 0 && ready < flat.MaxTime {
			ready, _ = f.Calendar[m].Place(ready, max(1, f.Modes[mode].Duration), f.Resumable[op])
		}
	}
	if ready != times.Start[op] {
		return -1
	}
	return cause
}

// Block is a run of operations on a critical path that follow each other on one machine.
// Without setups, only a change at either end of a block can shorten the path.
type Block struct {
	_ extensible

	Machine    int
	Operations []Ref
}

// CriticalBlocks cuts the [CriticalPath] into blocks. An operation that takes no machine time is
// a block of its own.
func CriticalBlocks(s Schedule) []Block {
	t, err := view(s)
	if err != nil {
		return nil
	}
	var blocks []Block
	var previous Slot
	for _, ref := range CriticalPath(t) {
		slot := t.Slot(ref.Job, ref.Operation)
		if slot.Machine != previous.Machine || slot.Start == slot.End || previous.Start == previous.End {
			blocks = append(blocks, Block{Machine: slot.Machine})
		}
		last := &blocks[len(blocks)-1]
		last.Operations, previous = append(last.Operations, ref), slot
	}
	return blocks
}
