package spec

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/jobshop/jobshop/internal/model/calendar"
	"github.com/jobshop/jobshop/internal/model/flat"
)

func badCapacity(m *Machine) (fault string) {
	levels := m.Shifts.Levels
	switch {
	case m.Capacity == 0 && len(levels)+len(m.Away) > 0:
		return "its shifts or downtime have levels, and it has no capacity"
	case m.Capacity > 0 && m.Batch > 0:
		return "it has a capacity, and cannot also be an oven"
	case m.Capacity > 0 && slices.ContainsFunc(m.Setups, func(s Setup) bool { return s.Duration > 0 }):
		return "it has a capacity, and cannot also have setups"
	case len(levels) > 0 && len(levels) != len(m.Shifts.Open):
		return fmt.Sprintf("it has %d shifts, and levels for %d", len(m.Shifts.Open), len(levels))
	}
	for i, level := range levels {
		if fault = badAmount("level", level); fault != "" {
			return fmt.Sprintf("shift %d: its %s", i+1, fault)
		}
	}
	for i, away := range m.Away {
		if away.End < away.Start {
			return fmt.Sprintf("absence %d ends before it starts", i+1)
		}
		if fault = cmp.Or(BadTime("start", away.Start), BadTime("end", away.End), badAmount("amount", away.Amount)); fault != "" {
			return fmt.Sprintf("absence %d: its %s", i+1, fault)
		}
	}
	return badAmount("its capacity", m.Capacity)
}

func (c *compiler) addCapacity(m int, machine *Machine) {
	f := c.f
	if machine.Capacity == 0 {
		return
	}
	f.Has.Capacities, f.Capacity, f.Levels = true, padded(f.Capacity, f.Machines, 0), padded(f.Levels, f.Machines, nil)
	f.Capacity[m] = machine.Capacity
	partial := slices.ContainsFunc(machine.Shifts.Levels, func(level int64) bool { return level < machine.Capacity })
	if !partial && len(machine.Away) == 0 {
		return
	}
	var away []flat.Step
	for _, a := range machine.Away {
		away = append(away, flat.Step{Time: a.Start, Value: a.Amount}, flat.Step{Time: a.End, Value: -a.Amount})
		c.latest = max(c.latest, a.End)
	}
	levels := &flat.Levels{Away: flat.Sum(away), Once: machine.Shifts.Once}
	if partial {
		levels.Period, levels.Shifts = machine.Shifts.Period, shiftLevels(machine)
	}
	if partial && !levels.Once {
		levels.Cycle = calendar.CycleOf(levels.Period, machine.Shifts.Open)
	}
	f.Levels[m] = levels
}

// shiftLevels adds up a capacity's shifts over one period.
func shiftLevels(machine *Machine) flat.Steps {
	const open = 1 << 62 // marks working time in the sum, which a level of 0 does not
	var changes []flat.Step
	add := func(span Interval, value int64) {
		changes = append(changes, flat.Step{Time: span.Start, Value: value}, flat.Step{Time: span.End, Value: -value})
	}
	for i, shift := range machine.Shifts.Open {
		add(shift, machine.Shifts.Levels[i])
	}
	for _, span := range calendar.Merge(machine.Shifts.Open) {
		add(span, open)
	}
	steps := flat.Sum(changes)
	for i, step := range steps {
		steps[i].Value = flat.MaxTime
		if step.Value != 0 {
			steps[i].Value = min(step.Value-open, machine.Capacity)
		}
	}
	return steps
}

// load is an amount that work takes of a machine.
type load struct {
	machine   int32
	amount    int64
	resumable bool
}

// longestUnder returns the most work that a machine's capacity and levels allow, or flat.MaxTime.
func (c *compiler) longestUnder(l load) int64 {
	f := c.f
	switch {
	case !f.IsCapacity(l.machine):
		return flat.MaxTime
	case l.amount > f.Capacity[l.machine]:
		return 0
	case f.Levels[l.machine] == nil || f.Levels[l.machine].Period == 0:
		return flat.MaxTime
	}
	longest, known := c.bearable[l]
	if !known {
		longest = f.Levels[l.machine].Longest(l.amount, l.resumable)
		c.bearable[l] = longest
	}
	return longest
}

// overloaded says which of a mode's needs no capacity on its list can bear, or returns "".
func (c *compiler) overloaded(op, mode int32) string {
	f, m := c.f, c.f.Modes[mode]
	for i, need := range f.NeedsOf(mode) {
		given := c.shop.needs[f.Crew[mode]][i].Among
		bears := func(helper int) bool {
			held := load{int32(helper), need.Amount, f.Resumable[op] && need.For == 0}
			return need.Handover || c.longestUnder(held) >= need.Until(0, m.Duration, m.Duration)
		}
		if !slices.ContainsFunc(given, bears) {
			return fmt.Sprintf("it needs %d of %s, and there are never that many for long enough", need.Amount, c.names(given))
		}
	}
	return ""
}
