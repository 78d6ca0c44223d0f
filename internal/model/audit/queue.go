package audit

import (
	"cmp"
	"slices"
)

// booking is one use of a machine.
type booking struct {
	start, end     int64
	number, family int32
}

// Families of bookings besides those that setups name.
const (
	unnamed = -1
	helping = -2 // the machine is a helper, and so has no setups
)

// member is an unfixed operation in an oven.
type member struct {
	family         string
	size, duration int64
}

func (v *validator) book(w *work, family string) {
	m, b := &v.machines[w.Machine], booking{w.Start, w.End, w.number, unnamed}
	if m.setups != nil {
		b.family = cmp.Or(v.families[family], unnamed)
	}
	if m.add(b, w.Fixed != nil); m.Batch > 0 && !w.fact {
		v.members[b.number] = member{w.Family, *cmp.Or(w.Size, new(int64(1))), w.mode.Duration}
	}
	for i, helper := range w.helpers {
		held := booking{w.Start, w.End, b.number, helping}
		if w.Fixed == nil && w.mode.Needs[i].For > 0 {
			held.end = w.Start + min(w.mode.Needs[i].For, w.mode.Duration)
		} else if w.attended != nil && w.attended[i] > 0 {
			held.end = min(w.Start+w.attended[i], w.End)
		}
		v.machines[helper].add(held, w.Fixed != nil)
	}
}

func (m *machineRules) add(b booking, fixed bool) {
	if fixed {
		m.fixed = append(m.fixed, b)
	} else {
		m.queue = append(m.queue, b)
	}
}

func (v *validator) fault(b booking, rule, format string, args ...any) error {
	j, k := v.shop.Position(b.number)
	return v.broken(j, k, rule, format, args...)
}

func (v *validator) checkQueue(m *machineRules) error {
	var holder booking // the operation that keeps the machine longest so far
	var family int32
	f, start := v.shop.Flat, func(b booking) int64 { return b.start }
	previous := v.sorter.Sort(m.fixed, start)
	for rest := previous; len(rest) > 0; {
		run := rest[:1]
		if f.History != nil && f.Frozen(f.FixedOf(rest[0].number)) {
			run = m.firstRun(rest)
			if _, err := v.checkTurn(m, run, holder, family, 0); err != nil {
				return err
			}
		}
		if family, rest = run[0].family, rest[len(run):]; run[0].end > holder.end {
			holder = run[0]
		}
	}
	for rest := v.sorter.Sort(m.queue, start); len(rest) > 0; rest = rest[len(previous):] {
		run := m.firstRun(rest)
		setup, err := v.checkTurn(m, run, holder, family, m.Ready)
		if err != nil {
			return err
		}
		if len(v.leaves) > 0 {
			v.checkBlocking(m, previous, run, setup)
		}
		holder, family, previous = run[0], run[0].family, run
	}
	return nil
}

// firstRun returns the first booking, and in an oven all that start with it.
func (m *machineRules) firstRun(queue []booking) []booking {
	n := 1
	for m.Batch > 0 && n < len(queue) && queue[n].start == queue[0].start {
		n++
	}
	return queue[:n]
}

// checkTurn checks that a machine is there for a run, and has had time since then for the setup.
func (v *validator) checkTurn(m *machineRules, run []booking, holder booking, family int32, since int64) (setup int64, err error) {
	b, free := run[0], max(since, holder.end)
	switch setup = m.setups[[2]int32{family, b.family}]; {
	case b.start < m.Ready:
		err = v.fault(b, "ready", "it starts at %v, before machine %q is ready at %v", b.start, m.Name, m.Ready)
	case b.start < holder.end:
		err = v.fault(b, "overlap", "it starts at %v, and %s has machine %q until %v", b.start, v.shop.Describe(holder.number), m.Name, holder.end)
	case setup > 0 && m.working(free, b.start) < setup:
		err = v.fault(b, "setup", "machine %q needs a setup of %v before it, and has %v", m.Name, setup, m.working(free, b.start))
	case m.Batch > 0:
		err = v.checkRun(m, run)
	}
	return setup, err
}

func (v *validator) checkRun(oven *machineRules, run []booking) error {
	first, room, longest := run[0], oven.Batch, int64(0)
	for _, b := range run {
		own := v.members[b.number]
		switch room, longest = room-own.size, max(longest, own.duration); {
		case b.end != first.end:
			return v.fault(b, "batch", "it starts in oven %q with %s, and does not end with it", oven.Name, v.shop.Describe(first.number))
		case own.family != v.members[first.number].family:
			return v.fault(b, "batch", "it shares a run of oven %q with %s, which is of another family", oven.Name, v.shop.Describe(first.number))
		case room < 0:
			return v.fault(b, "batch", "the run at %v is too full for oven %q", b.start, oven.Name)
		}
	}
	if first.end-first.start != longest {
		return v.fault(first, "batch", "its run of oven %q lasts %v, and the longest member takes %v", oven.Name, first.end-first.start, longest)
	}
	return nil
}

// checkBlocking checks that the jobs of the bookings before a run have left, or are part of it, in
// time for its setup.
func (v *validator) checkBlocking(m *machineRules, previous, run []booking, setup int64) {
	next := run[0]
	for _, b := range previous {
		leaves, blocks := v.leaves[b.number]
		if !blocks || b.family == helping || leaves <= next.start && m.working(leaves, next.start) >= setup {
			continue
		}
		if j, k := v.shop.Position(b.number); !slices.ContainsFunc(run, func(own booking) bool { return own.number == b.number+1 }) {
			v.breach(j, k, "blocking", "it keeps machine %q until %v, too long for %s, which starts there at %v",
				m.Name, leaves, v.shop.Describe(next.number), next.start)
		}
	}
}
