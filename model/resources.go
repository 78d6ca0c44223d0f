package model

import (
	"slices"
	"time"

	"github.com/jobshop/jobshop"
)

// Resources are some machines, people or tools. Each method applies to all of them, and returns them.
// [jobshop.Machine] defines the rules.
type Resources struct{ members []*resource }

type resource struct {
	name   string
	groups []string
	weeks  []*week
	roster []stretch
	edits  []func(*build, *jobshop.Machine)
}

// Machines returns the machines or tools of these names, and adds those that are new.
func (m *Model) Machines(names ...string) Resources {
	members := make([]*resource, len(names))
	for i, name := range names {
		members[i] = m.resources.get(name)
		members[i].name = name
	}
	return Resources{members}
}

// People is [Model.Machines] for people. Both can do a step or help with one, and they share their names.
func (m *Model) People(names ...string) Resources { return m.Machines(names...) }

func (r Resources) edit(f func(*build, *jobshop.Machine)) Resources {
	for _, member := range r.members {
		member.edits = append(member.edits, f)
	}
	return r
}

// In puts them into groups, such as "lathes". A group cannot have the name of a machine or a person.
func (r Resources) In(groups ...string) Resources {
	for _, member := range r.members {
		member.groups = append(member.groups, groups...)
	}
	return r
}

// Can gives them skills. A skill is the group of those who have it.
func (r Resources) Can(skills ...string) Resources { return r.In(skills...) }

// Ready is when they can first work.
func (r Resources) Ready(at time.Time) Resources {
	return r.edit(func(b *build, m *jobshop.Machine) { m.Ready = b.earliest(at) })
}

// Shifts adds working time by the wall clock, every week. Without any they always work.
func (r Resources) Shifts(shifts ...jobshop.Shift) Resources { return r.addWeek(nil, shifts) }

// ShiftsAt is [Resources.Shifts] during which only so much of the Capacity is there. Overlaps add up.
func (r Resources) ShiftsAt(level int64, shifts ...jobshop.Shift) Resources {
	return r.addWeek(&level, shifts)
}

func (r Resources) addWeek(level *int64, shifts []jobshop.Shift) Resources {
	w := &week{level, slices.Clone(shifts)}
	for i := range w.shifts {
		w.shifts[i].Days = slices.Clone(shifts[i].Days)
	}
	for _, member := range r.members {
		member.weeks = append(member.weeks, w)
	}
	return r
}

// Roster adds one dated shift. The end of the last is a hard limit. It does not go with weekly shifts.
func (r Resources) Roster(start, end time.Time) Resources {
	for _, member := range r.members {
		member.roster = append(member.roster, stretch{start, end})
	}
	return r
}

// Down closes them for a time, as for a break, a repair or leave.
func (r Resources) Down(start, end time.Time) Resources {
	return r.edit(func(b *build, m *jobshop.Machine) { m.Downtime = append(m.Downtime, b.between(start, end)) })
}

// Holidays closes them for whole days.
func (r Resources) Holidays(days ...time.Time) Resources {
	days = slices.Clone(days)
	return r.edit(func(b *build, m *jobshop.Machine) {
		if b.dated(days...) {
			m.Downtime = append(m.Downtime, b.units.Holidays(days...)...)
		}
	})
}

// Setup adds the changeover from one [Step.Family] to another. From is empty for the first work.
func (r Resources) Setup(from, to string, takes time.Duration) Resources {
	return r.edit(func(b *build, m *jobshop.Machine) {
		m.Setups = append(m.Setups, jobshop.Setup{From: from, To: to, Duration: b.length(takes)})
	})
}

// Setters names the people or skills of whom each setup takes one.
func (r Resources) Setters(names ...string) Resources {
	names = slices.Clone(names)
	return r.edit(func(b *build, m *jobshop.Machine) {
		for _, name := range names {
			m.Setters = append(m.Setters, b.members(name)...)
		}
		slices.Sort(m.Setters)
		m.Setters = slices.Compact(m.Setters)
	})
}

// Batch makes each an oven: steps of one family run together, as far as their sizes fit.
func (r Resources) Batch(capacity int64) Resources {
	return r.edit(func(_ *build, m *jobshop.Machine) { m.Batch = capacity })
}

// Capacity lets each serve at once any steps whose sizes and amounts fit, as a crew or a yard does.
func (r Resources) Capacity(capacity int64) Resources {
	return r.edit(func(_ *build, m *jobshop.Machine) { m.Capacity = capacity })
}

// Away takes an amount of the Capacity away for a time.
func (r Resources) Away(start, end time.Time, amount int64) Resources {
	return r.edit(func(b *build, m *jobshop.Machine) {
		during := b.between(start, end)
		m.Away = append(m.Away, jobshop.Absence{Start: during.Start, End: during.End, Amount: amount})
	})
}

// Site is where they stand, for [Model.Travel]. The default is each one's name.
func (r Resources) Site(site string) Resources {
	return r.edit(func(_ *build, m *jobshop.Machine) { m.Site = site })
}
