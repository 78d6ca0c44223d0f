package spec

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/jobshop/jobshop/internal/model/calendar"
	"github.com/jobshop/jobshop/internal/model/flat"
)

func (c *compiler) addMachines() error {
	f := c.f
	c.families = map[string]int32{}
	seen := map[string]bool{}
	var setups []map[[2]int32]int64
	for m := range f.Machines {
		machine := c.instance.Machine(m).Clone()
		machine.Name = machineName(machine.Name, m)
		pairs, fault := c.setupPairs(machine.Setups)
		if seen[machine.Name] {
			fault = "two machines have this name"
		}
		if fault = cmp.Or(fault, BadTime("its ready time", machine.Ready), BadTime("its batch capacity", machine.Batch), badCalendar(&machine), badCapacity(&machine)); fault != "" {
			return machineError(m, machine.Name, fault)
		}
		seen[machine.Name] = true
		if machine.Batch > 0 {
			f.Batch = padded(f.Batch, f.Machines, 0)
			f.Batch[m] = machine.Batch
		}
		cal := calendarOf(&machine)
		if overtime, ok := cal.Overtime(); ok {
			c.latest, f.Has.Closes = max(c.latest, overtime), true
		}
		c.addCapacity(m, &machine)
		c.shop.Machines, setups = append(c.shop.Machines, machine), append(setups, pairs)
		f.Free, f.Calendar = append(f.Free, machine.Ready), append(f.Calendar, cal)
		f.Has.Ready, f.Has.Calendars = f.Has.Ready || machine.Ready > 0, f.Has.Calendars || cal != nil
		c.latest = max(c.latest, machine.Ready)
		for _, down := range machine.Downtime {
			c.latest = max(c.latest, down.End)
		}
	}
	for m, pairs := range setups {
		f.Setups = append(f.Setups, flat.NewSetups(pairs, flat.FirstNamedFamily+len(c.families), f.Machines))
		f.Has.Setups = f.Has.Setups || f.Setups[m].Longest > 0
	}
	f.LastFamily, c.fixedAt = make([]int32, f.Machines), make([]int64, f.Machines)
	c.modeOn = slices.Repeat([]int32{-1}, f.Machines)
	return nil
}

func machineError(m int, name, fault string) error {
	err := Errorf("machine %q: %s", name, fault)
	err.Machine = m
	return err
}

// addSetters keeps the setters of the machines that have setups.
func (c *compiler) addSetters() error {
	f := c.f
	for m := range c.shop.Machines {
		machine := &c.shop.Machines[m]
		if fault := c.checkHelpers(machine.Setters); fault != "" {
			return machineError(m, machine.Name, "among its setters: "+fault)
		}
		if len(machine.Setters) == 0 || f.Setups[m].Longest == 0 {
			continue
		}
		c.useMeetings()
		f.Has.Setters, f.Setters = true, padded(f.Setters, f.Machines, nil)
		var longest int64
		for _, setter := range slices.Compact(slices.Sorted(slices.Values(machine.Setters))) {
			if both, meet := f.Meetings.Of(f.Calendar[m], f.Calendar[setter]); meet {
				longest = max(longest, min(both.Longest(), c.longestUnder(load{int32(setter), 1, false})))
				f.Setters[m], f.Helps[setter] = append(f.Setters[m], int32(setter)), true
			}
		}
		if longest == 0 {
			return machineError(m, machine.Name, fmt.Sprintf("it never shares working time with a setter, %s", c.names(machine.Setters)))
		}
	}
	return nil
}

func (c *compiler) setupPairs(setups []Setup) (pairs map[[2]int32]int64, fault string) {
	if len(setups) == 0 {
		return nil, ""
	}
	number := func(family string) int32 {
		if family != "" && c.families[family] == 0 {
			c.families[family] = int32(flat.FirstNamedFamily + len(c.families))
		}
		return c.families[family]
	}
	pairs = make(map[[2]int32]int64, len(setups))
	for _, s := range setups {
		pair := [2]int32{number(s.From), number(s.To)}
		fault = BadTime("has a duration that", s.Duration)
		if s.To == "" {
			fault = "names no family to change to"
		} else if d, ok := pairs[pair]; ok && d != s.Duration {
			fault = "is given twice, with different durations"
		}
		if fault != "" {
			return nil, fmt.Sprintf("the setup from %q to %q %s", s.From, s.To, fault)
		}
		pairs[pair] = s.Duration
	}
	return pairs, ""
}

func badCalendar(machine *Machine) (fault string) {
	for i, down := range machine.Downtime {
		if down.End < down.Start {
			return fmt.Sprintf("downtime %d ends before it starts", i+1)
		}
		if fault = cmp.Or(BadTime("start", down.Start), BadTime("end", down.End)); fault != "" {
			return fmt.Sprintf("downtime %d: its %s", i+1, fault)
		}
	}
	period, open := machine.Shifts.Period, false
	if period == 0 && (len(machine.Shifts.Open) > 0 || machine.Shifts.Once) {
		return "its shifts need a period above 0, after which they repeat"
	}
	for i, shift := range machine.Shifts.Open {
		if shift.Start < 0 || shift.End < shift.Start || shift.End > period {
			return fmt.Sprintf("shift %d must run forwards between 0 and the period; write one that crosses the period's end as two", i+1)
		}
		open = open || shift.End > shift.Start
	}
	if period > 0 && !open {
		return "its shifts have no working time"
	}
	return BadTime("the period of its shifts", period)
}

func calendarOf(m *Machine) *calendar.Calendar {
	if m.Shifts.Once {
		return calendar.Once(m.Shifts.Open, m.Downtime)
	}
	return calendar.New(m.Shifts.Period, m.Shifts.Open, m.Downtime)
}
