package draft

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/cell"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/internal/model/calendar"
)

// lock is what a row settles of an operation's place, short of fixing it for good.
type lock struct {
	machines []int // or nil for any
	start    *int64
	at       report.Place
	// Of a step that is Fixed for the time being: it has no end yet, or a person has typed it and it may lie ahead.
	running, typed bool
}

func (l *lock) agrees(other *lock) bool {
	return slices.Equal(l.machines, other.machines) && (l.start == nil) == (other.start == nil) && (l.start == nil || *l.start == *other.start)
}

// readFixed reads the columns that fix or lock a row's operation.
func (d *draft) readFixed(r *cell.Row, step *draftStep) {
	t := r.Table
	if d.Err != nil {
		return
	}
	start, end := t.Column[field.FixedStart], t.Column[field.FixedEnd]
	actual := r.Heading(start).Says("actual")
	machineField, startField := field.LockedMachine, field.LockedStart
	switch {
	case r.Given(end) && !r.Given(start):
		r.FailAt(end, "a fixed operation needs both a start and an end")
		return
	case r.Given(end), r.Given(start) && actual:
		d.fix(r, step)
		// A shop that was written has these three side by side.
		written := r.Filled(field.FixedMachine) && t.Column[field.FixedMachine] == start-1 && end == start+1
		if !r.Given(end) || !actual && !written {
			step.lock = &lock{at: r.At(start), running: !r.Given(end), typed: !actual}
		}
		return
	case r.Given(start):
		startField = field.FixedStart
	}
	if r.Filled(field.FixedMachine) {
		machineField = field.FixedMachine
	}
	if at, given := r.Value(startField, t.Column[startField]); given {
		step.lock = &lock{start: &at.N, at: r.At(t.Column[startField])}
	}
	if r.Filled(machineField) {
		step.lock = cmp.Or(step.lock, &lock{})
		step.lock.at = r.At(t.Column[machineField])
		if name := r.Get(machineField); d.survey.machines.Has(name) || d.isMachineOrGroup(name) {
			step.lock.machines = d.resolve(name, step.lock.at)
		} else {
			d.Fail(step.lock.at, unknown("machine", name, d.machineNames.Names))
		}
	}
}

func (d *draft) fix(r *cell.Row, step *draftStep) {
	t := r.Table
	step.Fixed = &jobshop.Slot{Machine: step.Modes[0].Machine, Start: r.Moment(t.Column[field.FixedStart], false)}
	step.Fixed.End = step.Fixed.Start + 1 // until finishLocks
	if r.Filled(field.FixedEnd) {
		step.Fixed.End = r.Moment(t.Column[field.FixedEnd], true)
	}
	column := t.Column[field.FixedMachine]
	if !r.Given(column) {
		column = t.Column[field.LockedMachine]
	}
	if r.Given(column) {
		machines := d.resolve(r.Text(column), r.At(column))
		if step.Fixed.Machine = machines[0]; len(machines) > 1 {
			r.FailAt(column, "a fixed operation needs one machine, not a group")
		}
	} else if len(step.Modes) > 1 {
		r.FailAt(t.Column[field.Machine], "a fixed operation needs one machine, here or in a column \"Fixed machine\"")
	}
	d.readFixedHelpers(r, step)
}

// applyLock takes from a step, once it has all its rows, the choices that are locked.
func (d *draft) applyLock(step *draftStep) {
	l := step.lock
	if l == nil {
		return
	}
	if l.machines != nil {
		step.Modes = slices.DeleteFunc(step.Modes, func(m jobshop.Mode) bool { return !slices.Contains(l.machines, m.Machine) })
		if len(step.Modes) == 0 {
			d.Fail(l.at, report.Invalidf("the step is locked on %s, which is not among its machines: add it there", report.Quote(d.machines[l.machines[0]].Name)))
		}
	}
	if l.start != nil {
		if *l.start < step.Earliest || step.Latest != nil && *l.start > *step.Latest {
			d.Fail(l.at, report.Invalidf("the locked start lies outside the step's earliest and latest start"))
		}
		step.Operation = step.LockedAt(*l.start)
	}
}

// finishLocks ends the running work. What a person has fixed stays so as far as it follows on from
// the start of the plan. The rest lies ahead, and is locked, so that other work can go before it.
func (d *draft) finishLocks() {
	var fixed []jobshop.Ref
	for j, job := range d.jobs {
		for k := 0; k < len(job.Operations) && d.Err == nil && d.book.base == nil; k++ {
			if job.Operations[k].Fixed != nil {
				fixed = append(fixed, jobshop.Ref{Job: j, Operation: k})
			}
		}
	}
	slices.SortStableFunc(fixed, func(a, b jobshop.Ref) int { return cmp.Compare(d.operation(a).Fixed.Start, d.operation(b).Fixed.Start) })
	busyUntil := make([]int64, len(d.machines))
	for _, ref := range fixed {
		op, l := d.operation(ref), cmp.Or(d.jobs[ref.Job].steps[ref.Operation].lock, &lock{})
		slot := *op.Fixed
		locked := op.LockedOn(slot.Machine)
		follows := ref.Operation == 0 || op.Parallel || d.jobs[ref.Job].Operations[ref.Operation-1].Fixed != nil
		switch {
		case l.running && len(locked.Modes) == 0:
			d.Fail(l.at, report.Invalidf("the step runs on %s, for which it has no duration: give its end", report.Quote(d.machines[slot.Machine].Name)))
		case l.running:
			op.Fixed.End = endOf(&d.machines[slot.Machine], slot.Start, locked.Modes[0].Duration, op.Resumable)
		case l.typed && len(locked.Modes) > 0 && slot.End >= slot.Start && (slot.Start > busyUntil[slot.Machine] || !follows):
			*op = promised(locked, slot)
			continue
		}
		busyUntil[slot.Machine] = max(busyUntil[slot.Machine], op.Fixed.End)
	}
}

// promised returns a fixed operation as a locked one, with its length and helpers.
func promised(op jobshop.Operation, slot jobshop.Slot) jobshop.Operation {
	for i := range op.Modes {
		mode := &op.Modes[i]
		if !op.Resumable {
			mode.Duration = slot.End - slot.Start
		}
		for n := 0; n < len(mode.Needs) && len(mode.Needs) == len(op.FixedHelpers); n++ {
			if slices.Contains(mode.Needs[n].Among, op.FixedHelpers[n]) {
				mode.Needs[n].Among = []int{op.FixedHelpers[n]}
			}
		}
	}
	op.Fixed, op.FixedHelpers = nil, nil
	return op.LockedAt(slot.Start)
}

// endOf returns when work that has started is done.
func endOf(m *jobshop.Machine, start, work int64, pauses bool) int64 {
	if !pauses || start < 0 || m.Shifts.Period == 0 && m.Downtime == nil {
		return start + work
	}
	spans := func(intervals []jobshop.Interval) (all []calendar.Span) {
		for _, interval := range intervals {
			all = append(all, calendar.Span(interval))
		}
		return all
	}
	return calendar.New(m.Shifts.Period, spans(m.Shifts.Open), spans(m.Downtime)).Add(start, work)
}
