package jsonfile

import (
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/report"
)

// fullLevel stands for the level of a shift that gives none, until the machine's capacity is known.
const fullLevel = -1

func (r *nativeReader) readMachines() {
	var settersAt []int
	for at := range r.Items() {
		if len(r.machines) == jobshop.MaxMachines {
			r.Fail(at, report.OverLimit(jobshop.MaxMachines, "machines"))
		}
		machine, setters := r.readMachine()
		r.machineNumbers[machine.Name] = len(r.machines)
		r.machines, r.machineAt = append(r.machines, machine), append(r.machineAt, at)
		settersAt = append(settersAt, setters)
	}
	for m, at := range settersAt {
		if at > 0 {
			r.Seek(at)
			r.machines[m].Setters = r.readMachineNames()
		}
	}
}

// readMachine also returns the offset of its setters, who may stand later in the list.
func (r *nativeReader) readMachine() (machine jobshop.Machine, settersAt int) {
	at, opened := r.At(), &machine.Ready
	for key := range r.Fields(machineKeys...) {
		switch key {
		case "opened":
			opened = new(r.ticks(r.scale))
		case "name":
			machine.Name = r.Text()
		case "capacity":
			machine.Capacity = r.positiveLoad(key)
		case "setters":
			settersAt = r.At()
			r.Skip()
		case "downtime":
			r.readDowntime(&machine)
		case "shifts":
			machine.Shifts = r.readShifts()
		case "setups":
			for range r.Items() {
				machine.Setups = append(machine.Setups, r.readSetup())
			}
		default:
			r.readStored(field.OfMachine, &machine, key)
		}
	}
	if machine.Name == "" {
		r.Failf(at, "the machine has no name")
	}
	for i, level := range machine.Shifts.Levels {
		if level == fullLevel {
			machine.Shifts.Levels[i] = machine.Capacity
		}
	}
	r.history.Opened = append(r.history.Opened, *opened)
	return machine, settersAt
}

// load reads a capacity, or a share of one.
func (r *nativeReader) load() int64 {
	at := r.At()
	a := r.Amount()
	if a.Decimals > 0 {
		r.Failf(at, "capacities, levels, sizes and amounts of helpers are whole numbers: count them in a smaller unit")
	}
	return a.Digits
}

func (r *nativeReader) positiveLoad(key string) int64 {
	at := r.At()
	n := r.load()
	if n <= 0 {
		r.Failf(at, "%s must be above 0", report.Quote(key))
	}
	return n
}

func (r *nativeReader) readDowntime(machine *jobshop.Machine) {
	for range r.Items() {
		if span, amount := r.readSpan(); amount == fullLevel {
			machine.Downtime = append(machine.Downtime, span)
		} else {
			machine.Away = append(machine.Away, jobshop.Absence{Start: span.Start, End: span.End, Amount: amount})
		}
	}
}

func (r *nativeReader) readShifts() (shifts jobshop.Shifts) {
	at := r.At()
	for key := range r.Fields("period", "open", "once") {
		switch key {
		case "period":
			shifts.Period = r.ticks(r.scale)
		case "once":
			shifts.Once = r.boolean()
		default:
			for range r.Items() {
				span, level := r.readSpan()
				shifts.Open, shifts.Levels = append(shifts.Open, span), append(shifts.Levels, level)
			}
		}
	}
	if !slices.ContainsFunc(shifts.Levels, func(level int64) bool { return level != fullLevel }) {
		shifts.Levels = nil
	}
	if shifts.Period == 0 {
		r.Failf(at, `shifts need a "period" above 0`)
	}
	return shifts
}

// readSpan reads [start, end] or [start, end, amount].
func (r *nativeReader) readSpan() (span jobshop.Interval, amount int64) {
	start, n := r.At(), 0
	amount = fullLevel
	for at := range r.Items() {
		switch n++; n {
		case 1:
			span.Start = r.ticks(r.scale)
		case 2:
			span.End = r.ticks(r.scale)
		default:
			if amount = r.load(); amount < 0 {
				r.Failf(at, "the amount is negative")
			}
		}
	}
	if n < 2 || n > 3 {
		r.Failf(start, "an interval is two numbers: [start, end], or with a capacity three: [start, end, amount]")
	}
	return span, amount
}

func (r *nativeReader) readSetup() (setup jobshop.Setup) {
	at, timed := r.At(), false
	if setup.From, setup.To, setup.Duration, timed = r.readPair(); !timed || setup.To == "" {
		r.Failf(at, `a setup needs "to" and "duration"`)
	}
	return setup
}

// readPair reads a setup or a trip.
func (r *nativeReader) readPair() (from, to string, duration int64, timed bool) {
	for key := range r.Fields("from", "to", "duration") {
		switch key {
		case "from":
			from = r.Text()
		case "to":
			to = r.Text()
		case "duration":
			duration, timed = r.ticks(r.scale), true
		}
	}
	return from, to, duration, timed
}

func (w *shopWriter) machine(machine *jobshop.Machine) {
	w.Key("name").Text(machine.Name)
	w.stored(field.OfMachine, machine)
	if machine.Capacity > 0 {
		w.Key("capacity").Whole(machine.Capacity)
	}
	w.names("setters", machine.Setters)
	if closed := len(machine.Downtime); closed+len(machine.Away) > 0 {
		w.Values("downtime", closed+len(machine.Away), func(i int) {
			if i < closed {
				w.span(machine.Downtime[i], fullLevel)
				return
			}
			away := machine.Away[i-closed]
			w.span(jobshop.Interval{Start: away.Start, End: away.End}, away.Amount)
		})
	}
	if machine.Shifts.Period > 0 {
		w.shifts(&machine.Shifts)
	}
	if len(machine.Setups) > 0 {
		w.Records("setups", "   ", len(machine.Setups), func(i int) {
			w.pair(machine.Setups[i].From, machine.Setups[i].To, machine.Setups[i].Duration)
		})
	}
}

func (w *shopWriter) shifts(shifts *jobshop.Shifts) {
	w.Key("shifts").open('{')
	w.Key("period").Time(shifts.Period)
	w.Values("open", len(shifts.Open), func(i int) {
		level := int64(fullLevel)
		if len(shifts.Levels) > 0 {
			level = shifts.Levels[i]
		}
		w.span(shifts.Open[i], level)
	})
	w.flag("once", shifts.Once)
	w.close('}')
}

func (w *shopWriter) span(span jobshop.Interval, amount int64) {
	w.open('[')
	w.Time(span.Start)
	w.Time(span.End)
	if amount != fullLevel {
		w.Whole(amount)
	}
	w.close(']')
}

func (w *shopWriter) pair(from, to string, duration int64) {
	w.OptionalText("from", from)
	w.Key("to").Text(to)
	w.Key("duration").Time(duration)
}
