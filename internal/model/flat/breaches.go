package flat

import (
	"slices"
)

// Breach is a hard limit that a schedule breaks.
type Breach struct {
	Op   int32 // the operation that has the limit, or for a deadline the one that ends last
	Rule Rules
	By   int64
}

// Breaches returns the hard limits that the schedule breaks.
func (t *Times) Breaches() (all []Breach) {
	t.eachBreach(func(b Breach) { all = append(all, b) })
	return all
}

// Excess returns the sum of the breaches, up to MaxTime. It allocates only with Blocking or Keep.
func (t *Times) Excess() (sum int64) {
	t.eachBreach(func(b Breach) { sum = min(sum+b.By, MaxTime) })
	return sum
}

// Excess is [Times.Excess] with the breaches of the caller's own rules.
func (w *Weights) Excess(t *Times) int64 {
	if w.Faults == nil {
		return t.Excess()
	}
	return min(t.Excess()+ExcessOf(w.Faults(t)), MaxTime)
}

// ExcessOf returns the sum of some breaches, up to MaxTime.
func ExcessOf(breaches []Breach) (sum int64) {
	for _, b := range breaches {
		sum = min(sum+b.By, MaxTime)
	}
	return sum
}

func (t *Times) eachBreach(visit func(Breach)) {
	s := t.Shop
	if !s.Has.Limits() {
		return
	}
	check := func(op int32, rule Rules, value, limit int64) {
		if limit != NoLimit && value > limit {
			visit(Breach{op, rule, value - limit})
		}
	}
	for op, latest := range s.Latest {
		if t.Present(int32(op)) {
			check(int32(op), Latest, t.Start[op], latest)
		}
	}
	for op, wait := range s.MaxWait {
		if wait == NoLimit || !t.Present(int32(op)) {
			continue
		}
		if next := t.Next(int32(op)); next >= 0 && !s.IsFixed(next) {
			check(int32(op), MaxWait, t.Start[next]-t.End[op], wait)
		}
	}
	for j, deadline := range s.Deadline {
		if op := t.lastOpen(int32(j)); op >= 0 {
			check(op, Deadlines, t.End[op], deadline)
		}
	}
	for op := int32(0); int(op) < s.Ops && s.Has.Closes; op++ {
		if _, by := t.Overrun(op); !s.IsFixed(op) {
			check(op, Closes, by, 0)
		}
	}
	if !s.Has.Blocking && !s.Has.Keep {
		return
	}
	for m, uses := range t.Uses() {
		if s.IsCapacity(int32(m)) {
			t.eachOverstay(int32(m), uses, visit)
			continue
		}
		t.eachBlock(uses, func(holder int32, next Use) {
			if leaves, _ := t.LetsGo(holder); leaves > t.End[holder] || s.IsFixed(holder) {
				check(holder, s.stayRule(holder), s.SetUp(next.Op, int32(m), max(0, leaves), t.familyAfter(holder, int32(m))), next.Start)
			}
		})
	}
}

// lastOpen returns the unfixed operation of a job that ends last, or -1.
func (t *Times) lastOpen(job int32) int32 {
	s, last := t.Shop, int32(-1)
	for op := s.Last(job); op >= s.Open[job]; op-- {
		if t.Present(op) && !s.IsFixed(op) && (last < 0 || t.End[op] > t.End[last]) {
			last = op
		}
		if last >= 0 && !s.Has.Parallel {
			break
		}
	}
	return last
}

func (s *Shop) stayRule(op int32) Rules {
	if s.Keeps(op) {
		return Keep
	}
	return Blocking
}

// eachOverstay visits the operations that stay in a capacity after their end while it holds too much,
// each with the time for which that is so.
func (t *Times) eachOverstay(m int32, uses []Use, visit func(Breach)) {
	s := t.Shop
	var load Steps
	var open Steps // how many unfixed operations it holds
	for _, use := range uses {
		until, by := min(t.Until(use), MaxTime), int64(0)
		if until > use.End && load == nil {
			unfixed := slices.DeleteFunc(slices.Clone(uses), func(u Use) bool { return s.IsFixed(u.Op) })
			for i := range unfixed {
				unfixed[i].Amount = 1
			}
			load, open = t.Load(uses), t.Load(unfixed)
		}
		for at := max(0, use.End); at < until; {
			held, changes := load.At(at)
			others, leave := open.At(at)
			next := min(until, changes, leave)
			if others > 0 {
				by += s.timeBelow(m, at, next, held)
			}
			at = next
		}
		if by > 0 {
			visit(Breach{use.Op, s.stayRule(use.Op), by})
		}
	}
}

// Overrun returns by how much an operation holds its machine, a helper or its setter past the end of
// their shifts, at the most, and which that is.
func (t *Times) Overrun(op int32) (machine int32, by int64) {
	if !t.Busy(op) {
		return Nobody, 0
	}
	hold := func(m int32, use Use) {
		if over := use.End - t.Shop.Calendar[m].Closes(); over > by {
			machine, by = m, over
		}
	}
	t.EachUse(op, hold)
	if setter := t.SetterOf(op); setter != Nobody {
		hold(setter, Use{End: t.Start[op]})
	}
	return machine, by
}

// familyAfter returns the family from which a machine is set up for the first unfixed operation after op.
func (t *Times) familyAfter(op, machine int32) int32 {
	if t.Shop.IsFixed(op) {
		return t.Shop.LastFamily[machine]
	}
	return t.Shop.Family[op]
}

// EachBlock visits each operation that blocks or keeps a machine without a capacity, with the next unfixed
// one that the machine serves, which must wait until it LetsGo. It leaves out those that their own job follows.
func (t *Times) EachBlock(visit func(holder, next int32)) {
	if !t.Shop.Has.Blocking && !t.Shop.Has.Keep {
		return
	}
	for m, uses := range t.Uses() {
		if !t.Shop.IsCapacity(int32(m)) {
			t.eachBlock(uses, func(holder int32, next Use) { visit(holder, next.Op) })
		}
	}
}

// eachBlock is EachBlock for the uses of one machine, which it reorders.
func (t *Times) eachBlock(uses []Use, visit func(holder int32, next Use)) {
	s := t.Shop
	var previous []Use
	if s.Has.Fixed {
		isOpen := func(u Use) bool { return !s.IsFixed(u.Op) }
		previous = slices.DeleteFunc(slices.Clone(uses), isOpen)
		uses = slices.DeleteFunc(uses, func(u Use) bool { return !isOpen(u) })
	}
	for len(uses) > 0 {
		n := 1
		for n < len(uses) && uses[n].Start == uses[0].Start {
			n++
		}
		run := uses[:n]
		for _, holder := range previous {
			_, next := t.LetsGo(holder.Op)
			if holder.Role == Own && next >= 0 && !slices.ContainsFunc(run, func(u Use) bool { return u.Op == next }) {
				visit(holder.Op, run[0])
			}
		}
		previous, uses = run, uses[n:]
	}
}
