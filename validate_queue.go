package jobshop

import "cmp"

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
	m, b := &v.machines[w.Machine], booking{w.Start, w.End, int32(v.shop.Number(w.job, w.step)), unnamed}
	if m.setups != nil {
		b.family = cmp.Or(v.families[family], unnamed)
	}
	if m.add(b, w.Fixed != nil); m.Batch > 0 && w.Fixed == nil {
		v.members[b.number] = member{w.Family, valueOr(w.Size, 1), w.mode.Duration}
	}
	for i, helper := range w.helpers {
		held := booking{w.Start, w.End, b.number, helping}
		if w.Fixed == nil && w.mode.Needs[i].For > 0 {
			held.end = w.Start + min(w.mode.Needs[i].For, w.mode.Duration)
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
	ref := v.shop.Ref(int(b.number))
	return v.broken(ref.Job, ref.Operation, rule, format, args...)
}

func (v *validator) checkQueue(m *machineRules) error {
	var holder booking // the operation that keeps the machine longest so far
	var family int32
	start := func(b booking) int64 { return b.start }
	previous := v.sorter.Sort(m.fixed, start)
	for _, b := range previous {
		if family = b.family; b.end > holder.end {
			holder = b
		}
	}
	for queue := v.sorter.Sort(m.queue, start); len(queue) > 0; queue = queue[len(previous):] {
		b, run := queue[0], queue[:1]
		for m.Batch > 0 && len(run) < len(queue) && queue[len(run)].start == b.start {
			run = queue[:len(run)+1]
		}
		setup, free := m.setups[[2]int32{family, b.family}], max(m.Ready, holder.end)
		switch {
		case b.start < m.Ready:
			return v.fault(b, "ready", "it starts at %v, before machine %q is ready at %v", b.start, m.Name, m.Ready)
		case b.start < holder.end:
			return v.fault(b, "overlap", "it starts at %v, and %s has machine %q until %v", b.start, v.shop.describe(int(holder.number)), m.Name, holder.end)
		case setup > 0 && m.working(free, b.start) < setup:
			return v.fault(b, "setup", "machine %q needs a setup of %v before it, and has %v", m.Name, setup, m.working(free, b.start))
		case m.Batch > 0:
			if err := v.checkRun(m, run); err != nil {
				return err
			}
		}
		if len(v.leaves) > 0 {
			v.checkBlocking(m, previous, run, setup)
		}
		holder, family, previous = b, b.family, run
	}
	return nil
}

func (v *validator) checkRun(oven *machineRules, run []booking) error {
	first, room, longest := run[0], oven.Batch, int64(0)
	for _, b := range run {
		own := v.members[b.number]
		switch room, longest = room-own.size, max(longest, own.duration); {
		case b.end != first.end:
			return v.fault(b, "batch", "it starts in oven %q with %s, and does not end with it", oven.Name, v.shop.describe(int(first.number)))
		case own.family != v.members[first.number].family:
			return v.fault(b, "batch", "it shares a run of oven %q with %s, which is of another family", oven.Name, v.shop.describe(int(first.number)))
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
		stays := false
		for _, own := range run {
			stays = stays || own.number == b.number+1
		}
		if ref := v.shop.Ref(int(b.number)); !stays {
			v.breach(ref.Job, ref.Operation, "blocking", "it keeps machine %q until %v, too long for %s, which starts there at %v",
				m.Name, leaves, v.shop.describe(int(next.number)), next.start)
		}
	}
}
