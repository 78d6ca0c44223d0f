package enumerate

import (
	"cmp"
	"slices"
)

func (w *world) works(crew []int, t int64) bool {
	w.work++
	for _, m := range crew {
		if t >= w.horizon || !w.machines[m].open[t] {
			return false
		}
	}
	return true
}

// after returns when a crew has done one part of some work that it begins at t.
func (w *world) after(crew []int, t, work, parts int64) int64 {
	for done := int64(0); done*parts < work && t <= w.horizon; t++ {
		if w.works(crew, t) {
			done++
		}
	}
	return t
}

// fits reports whether a slot can stand for a way, as far as its own rules go.
func (w *world) fits(way *staffed, start, end int64) bool {
	if way.oven {
		return end-start >= way.Duration && w.after(way.crew, start, end-start, 1) == end
	}
	if w.after(way.crew, start, way.Duration, 1) != end || end-start > way.Duration && (!way.op.Resumable || !w.works(way.crew, start)) {
		return false
	}
	for i, helper := range way.helpers {
		attended := min(way.Needs[i].For, way.Duration)
		if w.after(way.crew, start, attended, 1) != start+attended || w.after([]int{helper}, start, attended, 1) != start+attended {
			return false
		}
	}
	return true
}

// standsFor returns the first way with the machine and helpers of another that fits a slot, or nil.
func (w *world) standsFor(like *staffed, start, end int64) *staffed {
	for _, way := range like.op.ways {
		if way.Machine == like.Machine && slices.Equal(way.helpers, like.helpers) && w.fits(way, start, end) {
			return way
		}
	}
	return nil
}

// delay moves a step to its next slot, and reports false if there is none.
func (w *world) delay(st *step) bool {
	longest := st.members[0]
	for _, member := range st.members {
		if member.Duration > longest.Duration {
			longest = member
		}
	}
	for st.start++; st.start < w.horizon; st.start++ {
		if longest.Duration > 0 && !w.works(longest.crew, st.start) || !w.isSetUp(st) {
			continue
		}
		if st.end = st.start + longest.Duration; !longest.oven {
			st.end = w.after(longest.crew, st.start, longest.Duration, 1)
		}
		if st.end < w.horizon && w.standsFor(longest, st.start, st.end) == longest {
			return true
		}
	}
	return false
}

// isSetUp reports whether a step's setter, if it has one, and its machine work throughout the setup.
func (w *world) isSetUp(st *step) bool {
	if st.setter == nobody {
		return true
	}
	crew, begins := []int{st.members[0].Machine, st.setter}, st.start-st.setup
	return begins >= 0 && w.after(crew, begins, st.setup, 1) == st.start
}

// settle delays the steps as little as the rules allow, and reports whether they then hold.
func (w *world) settle() bool {
	for moved := true; moved; {
		moved = false
		for _, st := range w.steps {
			for st.start < 0 || w.tooSoon(st) {
				moved = true
				w.work += int64(10 * (1 + len(st.waits)))
				if !w.delay(st) || st.tooLate() {
					return false
				}
			}
		}
	}
	return !slices.ContainsFunc(w.steps, (*step).tooLate)
}

func (st *step) tooLate() bool {
	for _, member := range st.members {
		o, before := member.op, member.op.before
		if o.Latest != nil && st.start > *o.Latest || o.after == nil && o.job.Deadline != nil && st.end > *o.job.Deadline ||
			before != nil && before.Fixed != nil && before.MaxWait != nil && st.start > before.step.end+*before.MaxWait {
			return true
		}
	}
	return false
}

func (w *world) tooSoon(st *step) bool {
	for _, c := range st.claims {
		free := w.machines[c.machine].Ready
		for _, other := range c.previous {
			free = max(free, other.leaves(c))
		}
		if c.begins() < free || c.role == own && st.start < w.after([]int{c.machine}, free, st.setup, 1) {
			return true
		}
	}
	return slices.ContainsFunc(st.waits, func(x wait) bool { return st.start < x.until() }) ||
		slices.ContainsFunc(st.members, func(member *staffed) bool { return w.aheadOfJob(member.op) })
}

// delayBetween returns the lag and the travel time between two placed operations.
func (w *world) delayBetween(from, to *operation) int64 {
	site := func(o *operation) string {
		m := &w.machines[o.way.Machine]
		return cmp.Or(m.Site, m.Name)
	}
	return from.Lag + w.trips[[2]string{site(from), site(to)}]
}

func (w *world) aheadOfJob(o *operation) bool {
	st := o.step
	onItsWay := func(other *operation) bool { return st.start < other.step.end+w.delayBetween(other, o) }
	if st.start < max(o.job.Release, o.Earliest, w.shop.Now()) ||
		slices.ContainsFunc(o.parts, func(part *operation) bool { return st.start < part.step.end+part.Lag }) ||
		slices.ContainsFunc(o.links, onItsWay) || o.before == nil && slices.ContainsFunc(o.parts, onItsWay) ||
		o.MaxWait != nil && o.after != nil && o.after.step != nil && o.after.step.start > st.end+*o.MaxWait {
		return true
	}
	before := o.before
	if before == nil {
		return false
	}
	delay := w.delayBetween(before, o)
	whole, lots := before.step.end+delay, int64(before.Lots)
	if lots <= 1 || before.way.Duration == 0 {
		return st.start < whole
	}
	return st.start < w.after(before.way.crew, before.step.start, before.way.Duration, lots)+delay ||
		st.end < w.after(o.way.crew, max(st.start, whole), o.way.Duration, lots)
}
