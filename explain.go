package jobshop

import (
	"github.com/jobshop/jobshop/internal/model/explain"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Explanation tells how a schedule treats each job and uses each machine.
type Explanation struct {
	_ extensible

	Jobs     []JobOutcome
	Machines []MachineUse
	// Bottleneck is the machine, person or tool whose work and setups take the largest share of its working time.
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

	Busy   int64 // working time spent on operations, also as a helper; an oven's run counts once
	Setup  int64 // working time spent on setups
	Idle   int64 // working time left over
	Closed int64 // time outside shifts, in downtime, or unused before the machine is ready

	// Blocked is working time in which it is held but does nothing: by a job that cannot move on, or
	// by work that pauses for another of its machines.
	Blocked int64
	// Helping is the part of Busy that it spends as a helper.
	Helping int64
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
	fullest := -1.0
	for m, use := range explain.Uses(t.shop.spec(), times, makespan) {
		e.Machines[m] = MachineUse{
			Busy: use.Busy, Helping: use.Helping, Blocked: use.Blocked, Setup: use.Setup,
			Idle: max(0, use.Open-use.Busy-use.Blocked-use.Setup), Closed: max(0, makespan-use.Open),
		}
		if share := float64(use.Busy+use.Setup) / float64(max(use.Open, 1)); share > fullest {
			e.Bottleneck, fullest = m, share
		}
	}
	return e
}
