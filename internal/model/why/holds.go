package why

import (
	"cmp"
	"slices"
	"sort"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// hold is a time in which an operation keeps a machine from others: for its setup, its work or
// because its job cannot move on.
type hold struct {
	span
	op int32
}

// listHolds gives each machine its holds by rising start. Where two overlap, the later is cut.
func (s *Schedule) listHolds() {
	t := s.t
	s.holds = make([][]hold, t.Shop.Machines)
	for op := range int32(t.Shop.Ops) {
		if !t.Busy(op) {
			continue
		}
		m := t.Machine[op]
		s.holds[m] = append(s.holds[m], hold{span{Start: s.setupOf(op).Start, End: s.leaves(op)}, op})
		for need, helper := range t.Helpers(op) {
			s.holds[helper] = append(s.holds[helper], hold{span{Start: t.Start[op], End: t.HeldUntil(op, need)}, op})
		}
	}
	for m, holds := range s.holds {
		slices.SortStableFunc(holds, func(a, b hold) int { return cmp.Compare(a.Start, b.Start) })
		free := int64(0)
		for i := range holds {
			holds[i].Start = max(holds[i].Start, free)
			free = max(free, holds[i].End)
		}
		s.holds[m] = slices.DeleteFunc(holds, func(h hold) bool { return h.Start >= h.End })
	}
}

// setupOf returns the time of op's setup, as late as it can be, up to op's start.
func (s *Schedule) setupOf(op int32) span {
	start := min(max(s.t.Start[op], 0), flat.MaxTime)
	if s.setups[op] == 0 {
		return span{Start: start, End: start}
	}
	c := s.t.Shop.Calendar[s.t.Machine[op]]
	return span{Start: min(start, c.Reach(max(0, c.Worked(start)-s.setups[op])+1)-1), End: start}
}

// takeHolds takes the time in which other operations keep op from a machine.
func (a *account) takeHolds(s *sieve, op, m int32, cause Cause) {
	holds := a.holds[m]
	holds = holds[sort.Search(len(holds), func(i int) bool { return holds[i].End > s.whole.Start }):]
	var takings []taking
	for _, h := range holds {
		if h.Start >= s.whole.End {
			break
		}
		if a.t.Start[h.op] != a.t.Start[op] { // it is not op's own setup, or that of its run
			takings = append(takings, taking{h.span, Reason{cause, m, a.t.Shop.Job[h.op]}})
		}
	}
	s.take(takings)
}

// lastMate returns the other member of op's run that reaches the oven last, and when, or -1.
func (s *Schedule) lastMate(op int32) (last int32, ready int64) {
	last = -1
	if !s.t.Shop.IsOven(s.t.Machine[op]) {
		return last, 0
	}
	for mate := s.mates[op]; mate != op; mate = s.mates[mate] {
		if at := s.arrives(mate); at > ready {
			last, ready = mate, at
		}
	}
	return last, ready
}
