package spec

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/jobshop/jobshop/internal/model/calendar"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// mostNeeds limits the needs of one mode.
const mostNeeds = 64

// staffed is a list of needs on a machine.
type staffed struct {
	machine, crew int32
	resumable     bool
}

func (c *compiler) checkModes(modes []Mode) (fault string) {
	if len(modes) == 0 {
		return "it has no modes, so no machine can do it"
	}
	if c.modes += len(modes); c.modes > MaxModes {
		return fmt.Sprintf("the shop exceeds the limit of %d modes", MaxModes)
	}
	for i := range modes {
		m := &modes[i]
		if m.Machine < 0 || m.Machine >= c.f.Machines {
			return fmt.Sprintf("unknown machine %d: the shop has machines 0 to %d", m.Machine, c.f.Machines-1)
		}
		if fault := cmp.Or(BadTime("its duration", m.Duration), BadTime("its price", m.Price), c.checkNeeds(m)); fault != "" {
			return fault
		}
	}
	return ""
}

func (c *compiler) checkNeeds(m *Mode) (fault string) {
	switch {
	case len(m.Needs) == 0:
		return ""
	case len(m.Needs) > mostNeeds:
		return fmt.Sprintf("it exceeds the limit of %d needs", mostNeeds)
	case m.Duration > 0 && c.f.IsOven(int32(m.Machine)):
		return fmt.Sprintf("it has needs on machine %q, and an oven's operations have none", c.shop.Machines[m.Machine].Name)
	}
	for i, need := range m.Needs {
		if len(need.Among) == 0 {
			return fmt.Sprintf("need %d lists no helper", i+1)
		}
		if need.Handover && need.For > 0 {
			return fmt.Sprintf("need %d lasts only for the start, so it cannot be handed over", i+1)
		}
		if fault := cmp.Or(BadTime("the time for which it needs a helper", need.For), badAmount("the amount that it needs", need.Amount), c.checkHelpers(need.Among)); fault != "" {
			return fault
		}
	}
	return ""
}

func (c *compiler) checkHelpers(helpers []int) (fault string) {
	for _, h := range helpers {
		switch {
		case h < 0 || h >= c.f.Machines:
			return fmt.Sprintf("unknown helper %d: the shop has machines 0 to %d", h, c.f.Machines-1)
		case c.f.IsOven(int32(h)):
			return fmt.Sprintf("%q is an oven, and cannot be a helper", c.shop.Machines[h].Name)
		case c.f.Setups[h].Longest > 0:
			return fmt.Sprintf("%q has setups, and cannot be a helper", c.shop.Machines[h].Name)
		}
	}
	return ""
}

// addModes keeps the modes that a search may choose. In a plain job that is the quickest on each
// machine without setters. Elsewhere a slower one can be the better, for example by shortening a wait.
func (c *compiler) addModes(op int32, o *Operation, plain bool) (fault string) {
	f := c.f
	var slowest, dearest float64
	for i := range o.Modes {
		m := &o.Modes[i]
		oven := m.Duration > 0 && f.IsOven(int32(m.Machine))
		if oven && o.Family == "" && f.Setups[m.Machine].Longest > 0 {
			return fmt.Sprintf("it names no family, and oven %q has setups", c.shop.Machines[m.Machine].Name)
		}
		if why := c.misfit(o, m, oven); why != "" {
			fault = cmp.Or(fault, why)
			continue
		}
		switch k := c.modeOn[m.Machine]; {
		case oven && overshadowed(o.Modes, i):
		case k >= f.ModeAt[op] && plain && !f.IsOven(int32(m.Machine)) && len(c.shop.Machines[m.Machine].Setters) == 0:
			c.keepLonger(k, m.Duration)
			f.Modes[k].Duration = min(f.Modes[k].Duration, m.Duration)
		default:
			why, unchecked := c.keep(op, m)
			if unchecked {
				return why
			}
			if why != "" {
				fault = cmp.Or(fault, why)
				continue
			}
			f.Has.Shared = f.Has.Shared || k >= f.ModeAt[op]
			c.modeOn[m.Machine] = int32(len(f.Modes) - 1)
		}
		f.Has.Zero, f.Has.Ovens = f.Has.Zero || m.Duration == 0, f.Has.Ovens || oven
		slowest, dearest = max(slowest, c.delayOf(o, m)), max(dearest, float64(m.Price))
	}
	c.delay, c.price = c.delay+slowest, c.price+dearest
	kept := len(f.Modes) - int(f.ModeAt[op])
	if kept == 0 {
		return fault
	}
	f.Has.Flexible = f.Has.Flexible || kept > 1
	return ""
}

// keepLonger notes the quickest duration above 0 that gives way to 0 in a mode.
func (c *compiler) keepLonger(mode int32, duration int64) {
	f := c.f
	own := f.Modes[mode].Duration
	if longer := max(own, duration); min(own, duration) == 0 && longer > 0 {
		if f.Longer == nil {
			f.Longer = map[int32]int64{}
		}
		f.Longer[mode] = min(longer, cmp.Or(f.Longer[mode], longer))
	}
}

// misfit says why the machine can never do the mode, or returns "".
func (c *compiler) misfit(o *Operation, m *Mode, oven bool) string {
	machine, long := &c.shop.Machines[m.Machine], m.Duration > c.f.Calendar[m.Machine].Longest()
	switch {
	case oven && valueOr(o.Size, 1) > machine.Batch:
		return fmt.Sprintf("it fits no oven: its size is %d, and %q holds %d", *o.Size, machine.Name, machine.Batch)
	case m.Duration > 0 && machine.Capacity > 0 && valueOr(o.Size, 1) > machine.Capacity:
		return fmt.Sprintf("it fits no capacity: its size is %d, and %q holds %d", *o.Size, machine.Name, machine.Capacity)
	case long && oven:
		return fmt.Sprintf("it fits no shift: it is longer than every stretch of working time of oven %q, whose runs cannot pause", machine.Name)
	case long && !o.Resumable:
		return fmt.Sprintf("it fits no shift: it is longer than every stretch of working time on machine %q, and is not resumable", machine.Name)
	case m.Duration > c.longestUnder(load{int32(m.Machine), valueOr(o.Size, 1), o.Resumable}):
		return fmt.Sprintf("it fits no shift: %q never has a level of %d for long enough", machine.Name, valueOr(o.Size, 1))
	}
	return ""
}

// overshadowed reports whether every run that holds an oven's mode i stands for another mode.
func overshadowed(modes []Mode, i int) bool {
	own := &modes[i]
	for k := range modes {
		if m := &modes[k]; m.Machine == own.Machine && m.Duration > 0 && m.Duration <= own.Duration && (m.Price < own.Price || m.Price == own.Price && k < i) {
			return true
		}
	}
	return false
}

// keep adds a mode, or says why it can have no helpers or why that cannot be checked.
func (c *compiler) keep(op int32, m *Mode) (fault string, unchecked bool) {
	f, mode := c.f, len(c.f.Modes)
	f.Modes = append(f.Modes, flat.Mode{Machine: int32(m.Machine), Duration: m.Duration})
	if len(m.Needs) > 0 && m.Duration > 0 {
		f.Crew = append(padded(f.Crew, mode, 0), c.crewOf(m))
		if fault, unchecked = c.unstaffed(op, int32(mode)); fault != "" {
			f.Modes, f.Crew = f.Modes[:mode], f.Crew[:mode]
			return fault, unchecked
		}
	}
	if m.Price > 0 {
		f.Has.Prices, f.Price = true, append(padded(f.Price, mode, 0), m.Price)
	}
	return "", false
}

// crewOf returns the number of a mode's list of needs.
func (c *compiler) crewOf(m *Mode) int32 {
	c.key = c.key[:0]
	for _, need := range m.Needs {
		c.key = binary.AppendVarint(binary.AppendVarint(c.key, need.For), int64(len(need.Among)))
		c.key = strconv.AppendBool(binary.AppendVarint(c.key, need.Amount), need.Handover)
		for _, helper := range need.Among {
			if helper == m.Machine {
				helper = ^helper
			}
			c.key = binary.AppendVarint(c.key, int64(helper))
		}
	}
	if crew, ok := c.crews[string(c.key)]; ok {
		return crew
	}
	f := c.useHelpers()
	needs := make([]flat.Need, len(m.Needs))
	var cycle calendar.Cycle
	for i, need := range m.Needs {
		needs[i].For, needs[i].Amount = need.For, max(1, need.Amount)
		for _, helper := range slices.Compact(slices.Sorted(slices.Values(need.Among))) {
			if helper != m.Machine && c.longestUnder(load{int32(helper), needs[i].Amount, false}) > 0 {
				needs[i].Among, f.Helps[helper], cycle = append(needs[i].Among, int32(helper)), true, cycle.With(f.CycleOf(int32(helper)))
			}
		}
		closes := func(helper int32) bool { return f.Calendar[helper] != nil }
		needs[i].Handover = need.Handover && len(needs[i].Among) > 1 && slices.ContainsFunc(needs[i].Among, closes)
		f.Has.Handovers = f.Has.Handovers || needs[i].Handover
	}
	c.crews[string(c.key)] = int32(len(f.Crews))
	f.Crews, c.shop.needs, c.cycles = append(f.Crews, needs), append(c.shop.needs, cloneEach(m.Needs)), append(c.cycles, cycle)
	return int32(len(f.Crews) - 1)
}

// useHelpers prepares the shop for its first helper.
func (c *compiler) useHelpers() *flat.Shop {
	f := c.f
	if !f.Has.Helpers {
		c.useMeetings()
		f.Has.Helpers = true
		f.Crews, c.shop.needs, c.cycles = make([][]flat.Need, 1), make([][]Need, 1), make([]calendar.Cycle, 1)
		c.crews, c.staffed = map[string]int32{}, map[staffed]int64{}
	}
	return f
}

// useMeetings prepares the shop for its first helper or setter.
func (c *compiler) useMeetings() {
	f := c.f
	if f.Meetings != nil {
		return
	}
	f.Helps, f.Meetings = make([]bool, f.Machines), new(calendar.Meetings)
	for m, cal := range f.Calendar {
		f.Calendar[m] = f.Meetings.Intern(cal)
	}
}

// unstaffed says why no choice of helpers can do the mode, or why that cannot be checked, or returns "".
func (c *compiler) unstaffed(op, mode int32) (fault string, unchecked bool) {
	f := c.f
	m := f.Modes[mode]
	key := staffed{m.Machine, f.Crew[mode], f.Resumable[op]}
	if m.Duration <= c.staffed[key] {
		return "", false
	}
	if fault := c.overloaded(op, mode); fault != "" {
		return fault, false
	}
	machine := c.shop.Machines[m.Machine].Name
	if c.staffed[key] == 0 && !f.Listable(mode) {
		return fmt.Sprintf("the shifts of machine %q and of %s repeat together too rarely: give them one period", machine, c.needed(key.crew)), true
	}
	found := c.staffing.Check(f, op, mode)
	if found != flat.TooFew && slices.ContainsFunc(f.NeedsOf(mode), func(n flat.Need) bool { return n.Handover }) {
		found = flat.Possible // no one crew has to see it through
	}
	switch found {
	case flat.TooFew:
		return fmt.Sprintf("on machine %q it needs %s, and there are not enough different helpers", machine, c.needed(key.crew)), false
	case flat.NeverTogether:
		return fmt.Sprintf("machine %q and %s, which it needs, never share enough working time for it", machine, c.needed(key.crew)), false
	case flat.TooManyCrews:
		return fmt.Sprintf("on machine %q it needs %s, which exceeds the limit of crews that are tried for common working time", machine, c.needed(key.crew)), true
	}
	c.staffed[key] = m.Duration
	return "", false
}

// needed names the helpers of a list of needs.
func (c *compiler) needed(crew int32) string {
	var lists []string
	for _, need := range c.shop.needs[crew] {
		lists = append(lists, c.names(need.Among))
	}
	return strings.Join(lists, " and ")
}

func (c *compiler) names(among []int) string {
	const most = 5
	var names []string
	for _, helper := range among[:min(len(among), most)] {
		names = append(names, strconv.Quote(c.shop.Machines[helper].Name))
	}
	if len(among) > most {
		names = append(names, fmt.Sprintf("%d more", len(among)-most))
	}
	return strings.Join(names, " or ")
}

// delayOf bounds the time that the latest mode and its setup take after the last downtime.
func (c *compiler) delayOf(o *Operation, m *Mode) float64 {
	f := c.f
	cal := f.Calendar[m.Machine]
	delay, cycle := cal.Delay(m.Duration), f.CycleOf(int32(m.Machine))
	if cycle != cal.Cycle() || f.IsCapacity(int32(m.Machine)) {
		delay = max(delay, cycle.Delay(m.Duration, o.Resumable))
	}
	if len(m.Needs) > 0 && m.Duration > 0 {
		delay = c.cycles[f.Crew[len(f.Modes)-1]].With(cycle).Delay(m.Duration, o.Resumable)
	}
	if f.Has.Setters && f.Setters[m.Machine] != nil {
		for _, setter := range f.Setters[m.Machine] {
			cycle = cycle.With(f.CycleOf(setter))
		}
		delay += cycle.Delay(f.Setups[m.Machine].Longest, false)
	}
	return delay + cal.Delay(f.Setups[m.Machine].Longest)
}

// asGiven reports whether the flat modes of op, the latest operation, tell all that it was given.
func (c *compiler) asGiven(op int32, o *Operation) bool {
	return slices.EqualFunc(c.f.ModesOf(op), o.Modes, func(kept flat.Mode, m Mode) bool {
		bare := len(m.Needs) == 0 && m.Price == 0
		return int(kept.Machine) == m.Machine && kept.Duration == m.Duration && (bare || o.Fixed == nil && m.Duration > 0)
	})
}
