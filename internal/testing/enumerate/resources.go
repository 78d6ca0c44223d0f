package enumerate

import (
	"slices"

	"github.com/jobshop/jobshop"
)

// A wait is a time before which a step cannot start. It never falls when steps are delayed.
type wait struct {
	step  *step
	until func() int64
}

// conflict returns the waits of which any schedule that has no step earlier than now must keep one, or
// false if the capacities and the stocks hold already.
func (w *world) conflict() (remedies []wait, found bool) {
	for m := range w.machines {
		if remedies, found = w.overload(m); found {
			return remedies, true
		}
	}
	for material := range w.materials {
		if remedies, found = w.shortage(material); found {
			return remedies, true
		}
	}
	return nil, false
}

// level returns how much a capacity holds at a moment of its working time.
func (m *machine) level(t int64) int64 {
	level, moment := m.Capacity, t
	if m.Shifts.Period > 0 && !m.Shifts.Once {
		moment %= m.Shifts.Period
	}
	if len(m.Shifts.Levels) > 0 {
		var there int64
		for i, shift := range m.Shifts.Open {
			if shift.Start <= moment && moment < shift.End {
				there += m.Shifts.Levels[i]
			}
		}
		level = min(level, there)
	}
	for _, away := range m.Away {
		if away.Start <= t && t < away.End {
			level -= away.Amount
		}
	}
	return level
}

// overload is conflict for the first time at which a capacity holds too much.
func (w *world) overload(m int) (remedies []wait, found bool) {
	if w.machines[m].Capacity == 0 {
		return nil, false
	}
	var claims []*claim
	var from, to int64 = w.horizon, 0
	for _, st := range slices.Concat(w.fixed, w.steps) {
		for _, c := range st.claims {
			if c.machine == m {
				claims = append(claims, c)
				from, to = min(from, c.begins()), max(to, c.leaves(nil))
			}
		}
	}
	for t := from; t < min(to, w.horizon); t++ {
		w.work += int64(10 * len(claims))
		var held []*claim
		var load int64
		for _, c := range claims {
			if c.begins() <= t && t < c.leaves(nil) {
				held, load = append(held, c), load+c.amount
			}
		}
		movable := slices.ContainsFunc(held, func(c *claim) bool { return !c.step.fixed() })
		if movable && w.machines[m].open[t] && load > w.machines[m].level(t) {
			return w.separate(held, t, load), true
		}
	}
	return nil, false
}

// separate returns the remedies for claims that overload a capacity at a time. Either two of them do not
// overlap, or they all do when the last begins, which must then be when there is room.
func (w *world) separate(held []*claim, t, load int64) (remedies []wait) {
	m := &w.machines[held[0].machine]
	for t < w.horizon && (!m.open[t] || m.level(t) < load) {
		t++
	}
	for _, c := range held {
		if c.step.fixed() {
			continue
		}
		lead := c.step.start - c.begins()
		for _, other := range held {
			if other != c {
				remedies = append(remedies, wait{c.step, func() int64 { return other.leaves(nil) + lead }})
			}
		}
		if t < w.horizon {
			remedies = append(remedies, wait{c.step, func() int64 { return t + lead }})
		}
	}
	return remedies
}

func amountOf(quantities []jobshop.Quantity, material int) (sum int64) {
	for _, q := range quantities {
		if q.Material == material {
			sum += q.Amount
		}
	}
	return sum
}

// shortage is conflict for a time at which a stock is below 0. The last of those who have taken by then
// must wait for something that has not come.
func (w *world) shortage(material int) (remedies []wait, found bool) {
	for _, taker := range w.ops {
		if taker.Fixed != nil || amountOf(taker.Takes, material) == 0 {
			continue
		}
		t, stock := taker.step.start, w.materials[material].Stock
		var takers []*step
		var coming []func() int64
		arrive := func(amount int64, at func() int64) {
			if at() <= t {
				stock += amount
			} else if amount > 0 {
				coming = append(coming, at)
			}
		}
		for _, d := range w.materials[material].Deliveries {
			arrive(d.Amount, func() int64 { return d.Time })
		}
		for _, o := range w.ops {
			arrive(amountOf(o.Gives, material), func() int64 { return o.step.end + o.Lag })
			taken := amountOf(o.Takes, material)
			if o.Fixed != nil || o.step.start <= t {
				stock -= taken
			}
			if o.Fixed == nil && o.step.start <= t && taken > 0 {
				takers = append(takers, o.step)
			}
		}
		if stock >= 0 {
			continue
		}
		for _, st := range takers {
			for _, at := range coming {
				remedies = append(remedies, wait{st, at})
			}
		}
		return remedies, true
	}
	return nil, false
}
