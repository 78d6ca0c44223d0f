package jobshop

import (
	"slices"

	"github.com/jobshop/jobshop/internal/kit/radix"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Explanation tells how a schedule treats each job and uses each machine.
type Explanation struct {
	_ extensible

	Jobs     []JobOutcome
	Machines []MachineUse
	// Bottleneck is the machine whose work and setups take the largest share of its working time.
	Bottleneck int
}

// JobOutcome is when a job runs, and how that compares with its due date.
type JobOutcome struct {
	_ extensible

	Start, Completion int64
	// Lateness is Completion minus the due date: negative when early, and 0 without a due date.
	Lateness int64
}

// MachineUse divides the time from 0 to the makespan. In a replanned shop that includes the past.
type MachineUse struct {
	_ extensible

	Busy   int64 // working time spent on operations
	Setup  int64 // working time spent on setups
	Idle   int64 // working time left over
	Closed int64 // time outside shifts, in downtime, or unused before the machine is ready
}

// Explain returns the explanation of a feasible schedule. It is empty if the instance is invalid.
func Explain(s Schedule) Explanation {
	t, err := view(s)
	if err != nil {
		return Explanation{}
	}
	f, times, makespan := t.shop.flat(), t.times(), min(Makespan(t), flat.MaxTime)
	e := Explanation{Jobs: make([]JobOutcome, f.Jobs), Machines: make([]MachineUse, f.Machines)}
	for j := range e.Jobs {
		job := &e.Jobs[j]
		job.Start, job.Completion = times.Start[f.First[j]], times.End[f.Last(int32(j))]
		if f.Due[j] != flat.NoDue {
			job.Lateness = job.Completion - f.Due[j]
		}
	}
	worked := func(m int, from, to int64) int64 {
		clip := func(t int64) int64 { return min(max(t, 0), makespan) }
		return max(0, f.Calendar[m].Worked(clip(to))-f.Calendar[m].Worked(clip(from)))
	}
	unready := func(m int, from, to int64) int64 { // the working time in which the machine is not ready
		first, again := f.Unready(m, t.shop.machines[m].Ready)
		return worked(m, from, min(to, first.End)) + worked(m, max(from, again.Start), min(to, again.End))
	}
	for op, setup := range times.SetupTimes() {
		if m := times.Machine[op]; times.Busy(int32(op)) {
			e.Machines[m].Setup += setup
			if !f.IsFixed(int32(op)) {
				e.Machines[m].Busy += worked(int(m), times.Start[op], times.End[op])
			}
		}
	}
	// Fixed operations may overlap, and may run before their machine is ready.
	free, early := make([]int64, f.Machines), make([]int64, f.Machines)
	for _, fixed := range new(radix.Sorter[flat.Fixed]).Sort(slices.Clone(f.Fixed), func(x flat.Fixed) int64 { return x.Start }) {
		if m := int(fixed.Machine); fixed.End > fixed.Start {
			start := max(fixed.Start, free[m])
			e.Machines[m].Busy += worked(m, start, fixed.End)
			early[m] += unready(m, start, fixed.End)
			free[m] = max(free[m], fixed.End)
		}
	}
	fullest := -1.0
	for m := range e.Machines {
		use, open := &e.Machines[m], early[m]+worked(m, 0, makespan)-unready(m, 0, makespan)
		use.Idle = max(0, open-use.Busy-use.Setup)
		use.Closed = max(0, makespan-open)
		if share := float64(use.Busy+use.Setup) / float64(max(open, 1)); share > fullest {
			e.Bottleneck, fullest = m, share
		}
	}
	return e
}
