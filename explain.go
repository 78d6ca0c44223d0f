package jobshop

import (
	"cmp"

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
	// Scarce, if not nil, is the material for which the [CriticalPath] waits, or waits longest. More of it,
	// or sooner, then matters before the Bottleneck does.
	Scarce *int `json:",omitempty"`
	// Shortages lists the operations that are ready before their material, the most urgent first.
	Shortages []Shortage `json:",omitempty"`
	// Pauses lists the work that could go on if its need were handed over; see [Need.Handover].
	Pauses []Pause `json:",omitempty"`
}

// Shortage is an operation that lacks an Amount of a Material when its job is ready for it. Those that
// start before it are served first.
type Shortage struct {
	_ extensible

	Ref
	Material int
	Amount   int64
	// Needed is when it could start but for the material and busy machines. Arrives is when there is
	// enough, or math.MaxInt64 if there never is.
	Needed, Arrives int64
}

// Pause is an operation that stands still while its Helper is away.
type Pause struct {
	_ extensible

	Ref
	Helper int
	// Lost is the time in which its machine and another helper of the need's list are working meanwhile.
	Lost int64
}

// JobOutcome is when a job runs, and how that compares with its due date.
type JobOutcome struct {
	_ extensible

	Start, Completion int64
	// Lateness is Completion minus the due date: negative when early, and 0 without a due date.
	Lateness int64
	// Route is the one that it takes, if it names any.
	Route string `json:",omitempty"`
	// Declined tells that it is not done. All else is then zero.
	Declined bool `json:",omitempty"`
}

// MachineUse divides the time from 0 to the makespan. In a replanned shop that includes the past.
// The working time of a capacity counts as Busy by the share of its level that is used, and else as Idle.
type MachineUse struct {
	_ extensible

	Busy   int64 // working time spent on operations, also as a helper; an oven's run counts once
	Setup  int64 // working time spent on setups
	Idle   int64 // working time left over
	Closed int64 // time outside shifts, in downtime, or unused before the machine is ready

	// Blocked is working time in which it is held but does nothing: by a job that cannot move on, or
	// by work that pauses for another of its machines.
	Blocked int64
	// Helping is the part of Busy that it spends as a helper or a setter.
	Helping int64
	// Peak is the highest load of a capacity.
	Peak int64 `json:",omitempty"`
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
		e.Jobs[j] = t.outcome(int32(j))
	}
	fullest := -1.0
	for m, use := range explain.Uses(t.shop.spec(), times, makespan) {
		e.Machines[m] = MachineUse{
			Busy: use.Busy, Helping: use.Helping, Blocked: use.Blocked, Setup: use.Setup, Peak: use.Peak,
			Idle: max(0, use.Open-use.Busy-use.Blocked-use.Setup), Closed: max(0, makespan-use.Open),
		}
		if share := float64(use.Busy+use.Setup) / float64(max(use.Open, 1)); share > fullest {
			e.Bottleneck, fullest = m, share
		}
	}
	if material := explain.Scarce(times); material >= 0 {
		e.Scarce = new(int(material))
	}
	for _, x := range explain.Shortages(times) {
		e.Shortages = append(e.Shortages, Shortage{Ref: t.shop.Ref(int(x.Op)), Material: int(x.Material), Amount: x.Amount, Needed: x.Needed, Arrives: x.Arrives})
	}
	for _, x := range explain.Pauses(times) {
		e.Pauses = append(e.Pauses, Pause{Ref: t.shop.Ref(int(x.Op)), Helper: int(x.Helper), Lost: x.Lost})
	}
	return e
}

func (t *Timetable) outcome(job int32) JobOutcome {
	f, times := t.shop.flat(), t.times()
	if times.Declined(job) {
		return JobOutcome{Declined: true}
	}
	o := JobOutcome{Start: times.End[times.Ending(job)], Completion: times.Completion(job)}
	for op := f.First[job]; op < f.First[job+1]; op++ {
		if times.Present(op) {
			o.Start, o.Route = min(o.Start, times.Start[op]), cmp.Or(o.Route, t.shop.given.Extras(op).Route)
		}
	}
	if f.Due[job] != flat.NoDue {
		o.Lateness = o.Completion - f.Due[job]
	}
	return o
}

// LoadStep is what a capacity holds and can hold, from a Time until that of the next step.
type LoadStep struct {
	_ extensible

	// Level is 0 while it is closed, and the Load of work that pauses then does not count.
	Time, Load, Level int64
}

// LoadCurves returns, by machine, the load of each capacity from 0 to the makespan, which is the last
// step's Time. Other machines have none.
func LoadCurves(s Schedule) [][]LoadStep {
	t, err := view(s)
	if err != nil {
		return nil
	}
	f, curves, makespan := t.shop.flat(), make([][]LoadStep, t.shop.NumMachines()), min(Makespan(t), flat.MaxTime)
	for m, uses := range t.times().Uses() {
		if !f.IsCapacity(int32(m)) {
			continue
		}
		for _, p := range explain.Curve(f, int32(m), t.times().Load(uses), makespan) {
			curves[m] = append(curves[m], LoadStep{Time: p.Time, Load: p.Load, Level: p.Level})
		}
	}
	return curves
}

// StockStep is how much there is of a material, from a Time until that of the next step.
type StockStep struct {
	_ extensible

	Time, Stock int64
}

// StockCurves returns the stock of each material from time 0. What fixed work takes is gone from the beginning.
func StockCurves(s Schedule) [][]StockStep {
	t, err := view(s)
	if err != nil {
		return nil
	}
	curves := make([][]StockStep, len(t.shop.flat().Materials))
	for i, steps := range t.times().Stocks() {
		for _, step := range steps {
			curves[i] = append(curves[i], StockStep{Time: step.Time, Stock: step.Value})
		}
	}
	return curves
}
