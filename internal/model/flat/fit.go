package flat

// mostTries ends a search for a slot that calendars and levels alone keep putting off. They repeat, so
// there is none by then.
const mostTries = 10_000

// place is Shop.PlaceWith, also under the loads and setters of what is placed so far.
func (b *Builder) place(op, mode int32, with []int32, from, whole int64) (start, end int64, ok bool) {
	s, previous := b.Shop, op-1
	if b.general {
		previous = b.precedence.previous[op]
	}
	if !s.Has.Capacities && !s.Has.Setters {
		return s.PlaceAfter(previous, op, mode, with, from, whole)
	}
	m, needs := s.Modes[mode], s.NeedsOf(mode)
	for b.tries = 0; b.tries < mostTries && from < MaxTime; {
		if start, end, ok = s.PlaceAfter(previous, op, mode, with, from, whole); !ok {
			break
		}
		_, from = b.setter(op, m.Machine, start)
		from = max(from, b.bear(m.Machine, start, end, s.SizeOf(op)))
		for i, helper := range with {
			from = max(from, b.bear(helper, start, needs[i].Until(start, end, m.Duration), needs[i].Amount))
		}
		if from == start {
			return start, end, true
		}
	}
	return 0, 0, false
}

// bear returns start if a machine can take a further load until end, and otherwise a later time before
// which no work that lasts until then can start.
func (b *Builder) bear(machine int32, start, end, amount int64) int64 {
	s := b.Shop
	if !s.IsCapacity(machine) {
		return start
	}
	loads := b.loads[machine]
	for at, i := start, loads.Index(start); at < end; {
		level, until := s.Level(machine, at)
		changes := int64(MaxTime)
		if i+1 < len(loads) {
			changes = loads[i+1].Time
		}
		at = min(until, changes)
		if loads[i].Value+amount > level {
			if changes == MaxTime {
				b.tries++
			}
			return at
		}
		if at == changes {
			i++
		}
	}
	return start
}

// setter returns who can set a machine up for op to start soonest, from a time on, and that start. It is
// Nobody and that time if the setup takes none, and Nobody and MaxTime if none can.
func (b *Builder) setter(op, machine int32, from int64) (who int32, start int64) {
	s := b.Shop
	setup := s.Setups[machine].Between(b.Family[machine], s.Family[op])
	if !s.Has.Setters || s.Setters[machine] == nil || setup == 0 {
		return Nobody, from
	}
	who, start = Nobody, MaxTime
	for _, setter := range s.Setters[machine] {
		both, meet := s.Meetings.Of(s.Calendar[machine], s.Calendar[setter])
		if !meet || setup > both.Longest() {
			continue
		}
		begins, ends := both.Place(max(from-setup, b.Free[machine], b.Free[setter]), setup, false)
		ends += b.bear(setter, begins, ends, 1) - begins
		if ends < start || ends == start && b.Free[setter] > b.Free[who] {
			who, start = setter, ends
		}
	}
	if start > from {
		b.tries++
	}
	return who, start
}

// hold books a use of a machine: on a capacity its load, and on any other the time until its end.
func (b *Builder) hold(machine int32, start, end, amount int64) {
	switch {
	case !b.Shop.IsCapacity(machine):
		b.Free[machine] = max(b.Free[machine], end)
	case end > start:
		b.loads[machine] = b.loads[machine].Add(start, end, amount)
		if !b.Backfill {
			b.Free[machine] = max(b.Free[machine], start)
		}
	}
}

// resetLoads leaves each capacity with the load of fixed work.
func (b *Builder) resetLoads() {
	s := b.Shop
	if len(b.loads) != len(s.Capacity) {
		b.loads = make([]Steps, len(s.Capacity))
	}
	for m := range b.loads {
		b.loads[m] = append(b.loads[m][:0], Step{})
	}
	for i := 0; s.Has.Capacities && i < len(s.Fixed); i++ {
		if op := s.Fixed[i].Op; b.Busy(op) {
			b.EachUse(op, func(m int32, use Use) {
				if s.IsCapacity(m) {
					b.loads[m] = b.loads[m].Add(use.Start, use.End, use.Amount)
				}
			})
		}
	}
}
