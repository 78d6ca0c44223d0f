package audit

import (
	"cmp"
	"maps"
	"slices"

	"github.com/jobshop/jobshop/internal/model/spec"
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

// book notes the uses of an operation whose slot is sound and takes time.
func (v *validator) book(w *work, family string) {
	m, b := &v.machines[w.Machine], booking{w.Start, w.End, w.number, unnamed}
	if m.setups != nil {
		b.family = cmp.Or(v.families[family], unnamed)
	}
	size := int64(1)
	if w.Size != nil {
		size = *w.Size
	}
	m.add(b, size, w.Fixed != nil)
	if m.Batch > 0 && w.mode != nil {
		v.members[b.number] = member{w.Family, size, w.mode.Duration}
	}
	if w.Setter != nil && w.Fixed == nil {
		v.named[w.number] = *w.Setter
	} else if w.Setter != nil {
		v.bookKeptSetter(w)
	}
	for i, helper := range w.Helpers {
		held := booking{w.Start, w.End, b.number, helping}
		switch {
		case w.Fixed != nil:
			if w.attended != nil && w.attended[i] > 0 {
				held.end = min(w.Start+w.attended[i], w.End)
			}
			v.bookTurns(w, i, held, w.FixedAmount(helper))
		case w.mode != nil:
			v.bookNeed(w, i, held)
		}
	}
}

func (v *validator) bookNeed(w *work, i int, held booking) {
	need := &w.mode.Needs[i]
	if need.For > 0 {
		held.end = w.Start + min(need.For, w.mode.Duration)
	}
	v.bookTurns(w, i, held, max(1, need.Amount))
}

// bookTurns books the first helper of a need, and those that it passes to.
func (v *validator) bookTurns(w *work, need int, held booking, amount int64) {
	helper := w.Helpers[need]
	for _, h := range w.Handovers {
		if h.Need == need {
			v.machines[helper].add(booking{held.start, h.At, w.number, helping}, amount, w.Fixed != nil)
			held.start, held.end, helper = h.At, w.End, h.To
		}
	}
	v.machines[helper].add(held, amount, w.Fixed != nil)
}

// bookKeptSetter books what is left of the setup before an operation that replanning has fixed.
func (v *validator) bookKeptSetter(w *work) {
	f := v.shop.Flat
	if from := max(f.Now, w.Start-f.History.Ops[w.number].Setup); from < w.Start {
		v.machines[*w.Setter].add(booking{from, w.Start, w.number, helping}, 1, true)
	}
}

func (m *machineRules) add(b booking, amount int64, fixed bool) {
	switch {
	case m.Capacity > 0:
		m.loads = append(m.loads, load{b, min(amount, spec.MaxAmount+1), fixed})
	case fixed:
		m.fixed = append(m.fixed, b)
	default:
		m.queue = append(m.queue, b)
	}
}

// checkMachines begins with those that have setters, since that books the setters.
func (v *validator) checkMachines() {
	for _, hasSetters := range [...]bool{true, false} {
		for i := range v.machines {
			switch m := &v.machines[i]; {
			case hasSetters != (len(m.Setters) > 0 && m.changes()):
			case m.Capacity > 0:
				v.checkLoads(m)
			default:
				v.checkQueue(m)
			}
		}
	}
	for i := range v.machines {
		v.checkCloses(&v.machines[i])
	}
	for _, op := range slices.Sorted(maps.Keys(v.named)) {
		v.broken(op, "setter", "it has a setter, and no setup that takes one")
	}
}

// changes reports whether any of the machine's setups takes time.
func (m *machineRules) changes() bool {
	return slices.ContainsFunc(m.Setups, func(s spec.Setup) bool { return s.Duration > 0 })
}

func (v *validator) checkQueue(m *machineRules) {
	var holder booking // the operation that keeps the machine longest so far
	var family int32
	f, start := v.shop.Flat, func(b booking) int64 { return b.start }
	previous := v.sorter.Sort(m.fixed, start)
	for rest := previous; len(rest) > 0; {
		run := rest[:1]
		if f.History != nil && f.Frozen(f.FixedOf(rest[0].number)) {
			run = m.firstRun(rest)
			own, since := f.FixedOf(run[0].number), int64(0)
			if run[0].family != helping {
				since = f.History.Opened[own.Machine]
			}
			setup := v.checkTurn(m, run, holder, family, since)
			if setter := f.History.Ops[own.Op].Setter; setter != nil && setup > 0 {
				v.checkPresence(m, int(*setter), booking{max(f.Now, own.Start-setup), own.Start, own.Op, helping})
			}
		}
		family, rest = run[0].family, rest[len(run):]
		for _, b := range run {
			if b.end > holder.end {
				holder = b
			}
		}
	}
	for rest := v.sorter.Sort(m.queue, start); len(rest) > 0; rest = rest[len(previous):] {
		run := m.firstRun(rest)
		setup := v.checkTurn(m, run, holder, family, m.Ready)
		if setup > 0 && len(m.Setters) > 0 {
			v.checkSetter(m, run, setup)
		}
		if len(v.stays) > 0 {
			v.checkBlocking(m, previous, run, setup)
		}
		family, previous = run[0].family, run
		if run[0].end > holder.end {
			holder = run[0]
		}
	}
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
func (v *validator) checkTurn(m *machineRules, run []booking, holder booking, family int32, since int64) (setup int64) {
	b, free := run[0], max(since, holder.end)
	switch setup = m.setups[[2]int32{family, b.family}]; {
	case b.start < 0 && m.Ready == 0 && v.t.Start[b.number] < 0: // it is before the release
	case b.start < m.Ready:
		v.broken(b.number, "ready", "it starts at %v, before machine %q is ready at %v", b.start, m.Name, m.Ready)
	case b.start < holder.end:
		v.broken(b.number, "overlap", "it starts at %v, and %s has machine %q until %v", b.start, v.shop.Describe(holder.number), m.Name, holder.end)
	case setup > 0 && m.working(free, b.start) < setup:
		v.broken(b.number, "setup", "machine %q needs a setup of %v before it, and has %v", m.Name, length(setup), length(m.working(free, b.start)))
	}
	if m.Batch > 0 {
		v.checkRun(m, run)
	}
	return setup
}

// checkSetter checks who sets a machine up for a run, and books them.
func (v *validator) checkSetter(m *machineRules, run []booking, setup int64) {
	first := run[0]
	setter, named := v.named[first.number]
	for _, b := range run {
		if own, ok := v.named[b.number]; named && (!ok || own != setter) {
			v.broken(b.number, "setter", "it shares a run with %s, and does not name the same setter", v.shop.Describe(first.number))
		}
		delete(v.named, b.number)
	}
	if !named || !slices.Contains(m.Setters, setter) {
		v.broken(first.number, "setter", "its setup of %v has none of the setters of machine %q", length(setup), m.Name)
		return
	}
	held := booking{first.start - setup, first.start, first.number, helping}
	if held.start < 0 {
		return // the machine has had no time for the setup
	}
	v.checkPresence(m, setter, held)
	v.machines[setter].add(held, 1, false)
}

// checkPresence checks that a machine and its setter work throughout a setup.
func (v *validator) checkPresence(m *machineRules, setter int, held booking) {
	if !(crew{m, &v.machines[setter]}).always(held.start, held.end) {
		v.broken(held.number, "setter", "%q and machine %q are not both working throughout its setup from %v to %v", v.machines[setter].Name, m.Name, held.start, held.end)
	}
}

func (v *validator) checkRun(oven *machineRules, run []booking) {
	first, room, longest := run[0], oven.Batch, int64(0)
	end := v.t.End[first.number] // a booking may last longer
	if slices.ContainsFunc(run, func(b booking) bool { return v.members[b.number].duration == 0 }) {
		return // a member fits none of its modes
	}
	for _, b := range run {
		own := v.members[b.number]
		switch {
		case v.t.End[b.number] != end:
			v.broken(b.number, "batch", "it starts in oven %q with %s, and does not end with it", oven.Name, v.shop.Describe(first.number))
			return
		case own.family != v.members[first.number].family:
			v.broken(b.number, "batch", "it shares a run of oven %q with %s, which is of another family", oven.Name, v.shop.Describe(first.number))
		case room < own.size:
			v.broken(b.number, "batch", "the run at %v is too full for oven %q", b.start, oven.Name)
		}
		room, longest = max(0, room-own.size), max(longest, own.duration)
	}
	if end-first.start != longest {
		v.broken(first.number, "batch", "its run of oven %q lasts %v, and the longest member takes %v", oven.Name, length(end-first.start), length(longest))
	}
}

// checkBlocking checks that the jobs of the bookings before a run have left, or are part of it, in
// time for its setup.
func (v *validator) checkBlocking(m *machineRules, previous, run []booking, setup int64) {
	next := run[0]
	for _, b := range previous {
		s, stays := v.stays[b.number]
		if !stays || b.family == helping || s.until <= next.start && m.working(max(0, s.until), next.start) >= setup {
			continue
		}
		if !slices.ContainsFunc(run, func(own booking) bool { return own.number == s.next }) {
			v.breach(b.number, s.rule, "it keeps machine %q until %v, too long for %s, which starts there at %v",
				m.Name, s.until, v.shop.Describe(next.number), next.start)
		}
	}
}
