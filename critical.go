package jobshop

import (
	"math"

	"github.com/jobshop/jobshop/internal/model/explain"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Makespan returns when the last job is complete, or math.MaxInt64 if the schedule's instance is invalid.
func Makespan(s Schedule) int64 {
	t, err := view(s)
	if err != nil {
		return math.MaxInt64
	}
	return flat.Weights{Makespan: 1}.Of(t.times())
}

// CriticalPath returns a chain of operations, earliest first, that sets the makespan: each starts
// as soon as the one before it, with any lag, travel, setup and closed time, allows. The one before it may
// be of its job, its links or its machine, have had one of its helpers or its setter, have made room in a
// capacity, have given its material, have held up its run of an oven, or have freed a machine that was
// blocked. Where a job may not wait, it may be the job's next operation.
//
// The chain begins with an operation that waits for no other: it starts at time 0, at a release,
// a delivery or a ready time, is fixed, or was simply placed later than it had to be.
func CriticalPath(s Schedule) []Ref {
	t, err := view(s)
	if err != nil {
		return nil
	}
	return t.pathTo(explain.Last(t.times()))
}

// CriticalPathTo is like [CriticalPath], for the completion of one job: it shows why a job is late.
// A declined job has none.
func CriticalPathTo(s Schedule, job int) []Ref {
	t, err := view(s)
	if err != nil || job < 0 || job >= t.shop.NumJobs() {
		return nil
	}
	return t.pathTo(t.times().Ending(int32(job)))
}

func (t *Timetable) pathTo(last int32) (path []Ref) {
	for _, op := range explain.Path(t.times(), last) {
		path = append(path, t.shop.Ref(int(op)))
	}
	return path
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
