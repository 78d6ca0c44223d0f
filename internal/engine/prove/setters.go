package prove

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/lcg"
)

// A changeover is the setup before an operation, as far as it may take a setter.
type changeover struct {
	begins  moment
	setters []pick // at most one is chosen
}

// staffed returns the Bool that one of the setters is chosen.
func (m *model) staffed(c *changeover) lcg.Bool {
	bools := make([]lcg.Bool, len(c.setters))
	for i, setter := range c.setters {
		bools[i] = setter.chosen
	}
	return m.anyOf(bools...)
}

func (p *Problem) settersOf(machine int32) []int32 {
	if p.shop.Setters == nil {
		return nil
	}
	return p.shop.Setters[machine]
}

// changeover gives an operation the choice among the setters of its machines.
func (m *model) changeover(op int32) {
	o := &m.ops[op]
	var setters []int32
	for _, option := range o.options {
		if option.Duration > 0 {
			setters = append(setters, m.settersOf(option.Machine)...)
		}
	}
	if len(setters) == 0 {
		return
	}
	slices.Sort(setters)
	setters = slices.Compact(setters)
	o.changeover = &changeover{begins: m.newMoment()}
	for i, chosen := range m.oneOf(len(setters), m.NewBool()) {
		o.changeover.setters = append(o.changeover.setters, pick{setters[i], chosen})
		m.Prefer(chosen.Not())
	}
}

// setterUses: a setter is held from the beginning of the setup until the operation starts, and only
// sets up a machine that names them. It is stated once the machines' own uses are known.
func (m *model) setterUses(op int32) {
	o := &m.ops[op]
	if o.changeover == nil {
		return
	}
	for _, setter := range o.changeover.setters {
		serves := []lcg.Bool{setter.chosen.Not()}
		for _, u := range o.uses {
			if slices.Contains(m.settersOf(u.machine), setter.machine) {
				serves = append(serves, u.chosen)
			}
		}
		m.Clause(serves...)
		m.precede(o.changeover.begins.plus(1), o.start, setter.chosen)
		m.closes(op, o.start, setter.machine, setter.chosen)
		r := &m.resources[setter.machine]
		r.uses = append(r.uses, use{
			op: op, setting: true, start: o.changeover.begins, present: setter.chosen, length: 1, amount: 1,
			holds: holds{clear: []hold{{o.start, setter.chosen}}},
		})
	}
}

// setters: a setup that takes time has a setter, and lies unbroken before its task while both are
// working. It is setups[i] if leaders[i] is true.
func (m *model) setters(machine int32, t task, leaders []lcg.Bool, setups []int64) {
	if m.settersOf(machine) == nil {
		return
	}
	c := m.ops[t.op].changeover
	staffed := m.staffed(c)
	for _, setup := range slices.Compact(slices.Sorted(slices.Values(setups))) {
		var alike []lcg.Bool
		for i, leader := range leaders {
			if setups[i] == setup {
				alike = append(alike, leader)
			}
		}
		when := m.anyOf(alike...)
		if setup == 0 {
			m.Clause(when.Not(), staffed.Not())
			continue
		}
		m.Clause(when.Not(), staffed)
		m.precede(c.begins.plus(setup), t.start(), when)
		m.precede(t.start(), c.begins.plus(setup), when)
		for _, setter := range c.setters {
			hours, meet := m.shop.Meetings.Of(m.shop.Calendar[machine], m.shop.Calendar[setter.machine])
			if meet && hours == nil {
				continue
			}
			if sets := m.both(when, setter.chosen); !meet || !m.unbroken(c.begins, hours, setup, sets) {
				m.Clause(sets.Not())
			}
		}
	}
}

// setUpBy returns from when a setter may be held for an operation. A run's setup belongs to the member
// with the lowest number.
func (m *model) setUpBy(op, setter int32) (from []hold) {
	add := func(leader int32, when ...lcg.Bool) {
		c := m.ops[leader].changeover
		if c == nil {
			return
		}
		if i := slices.IndexFunc(c.setters, func(p pick) bool { return p.machine == setter }); i >= 0 {
			from = append(from, hold{c.begins, m.allOf(append(when, c.setters[i].chosen)...)})
		}
	}
	for _, option := range m.ops[op].options {
		if option.Duration == 0 || !slices.Contains(m.settersOf(option.Machine), setter) {
			continue
		}
		if !m.shop.IsOven(option.Machine) {
			add(op, option.chosen)
			continue
		}
		for _, leader := range m.resources[option.Machine].members {
			var in, lower []lcg.Bool
			for _, g := range leader.run() {
				if g.op == op {
					in = append(in, g.joins)
				} else if g.op < op {
					lower = append(lower, g.joins.Not())
				}
			}
			add(leader.op, append(lower, m.anyOf(in...))...)
		}
	}
	return from
}
