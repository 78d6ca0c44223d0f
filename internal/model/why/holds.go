package why

import (
	"sort"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// hold is a time in which an operation keeps a machine from others: for its setup, its work or
// because its job cannot move on.
type hold struct {
	span

	op int32
}

// listHolds gives each machine its holds by rising start, and each capacity its load. Where two holds
// overlap, the later is cut, so that one job stands for all that are in a capacity or an oven.
func (s *Schedule) listHolds() {
	t := s.t
	s.holds, s.loads = make([][]hold, t.Shop.Machines), make([]flat.Steps, t.Shop.Machines)
	for m, uses := range t.Uses() {
		free := int64(0)
		for _, use := range uses {
			if use.Role == flat.Own {
				use.Start = s.setupOf(use.Op).Start
			}
			if held := (span{Start: max(use.Start, free), End: t.Until(use)}); held.Start < held.End {
				s.holds[m], free = append(s.holds[m], hold{held, use.Op}), held.End
			}
		}
		if t.Shop.IsCapacity(int32(m)) {
			s.loads[m] = t.Load(uses)
		}
	}
}

// setupOf returns the time of op's setup, as late as it can be, up to op's start.
func (s *Schedule) setupOf(op int32) span {
	start := s.t.Start[op]
	if s.setups[op] == 0 {
		return span{Start: start, End: start}
	}
	c := s.t.Shop.Calendar[s.t.Machine[op]]
	return span{Start: min(start, c.Reach(max(0, c.Worked(start)-s.setups[op])+1)-1), End: start}
}

// takeHolds takes the time in which other operations keep a machine from a duty.
func (a *account) takeHolds(s *sieve, d duty, cause Cause) {
	if !a.t.Shop.IsCapacity(d.machine) {
		s.take(a.appendHolds(nil, s.whole, d, cause))
		return
	}
	var takings []taking
	// Shifts may repeat any number of times. Beyond this many changes, only the load's are looked at.
	const mostChanges = 10_000
	for now, changes := s.whole.Start, 0; now < s.whole.End; changes++ {
		load, until := a.loads[d.machine].At(now)
		level := a.t.Shop.Capacity[d.machine]
		if changes < mostChanges {
			there, ends := a.t.Shop.Level(d.machine, now)
			level, until = there, min(until, ends)
		}
		full := span{Start: now, End: min(until, s.whole.End)}
		if d.Amount > level {
			takings = append(takings, taking{full, Reason{absence(cause), d.machine, -1}})
		} else if load+d.Amount > level {
			takings = a.appendHolds(takings, full, d, cause)
		}
		now = full.End
	}
	s.take(takings)
}

// absence returns the cause for a machine that is not working, given that for one that is busy.
func absence(busy Cause) Cause {
	if busy == Queue {
		return Closed
	}
	return busy
}

// appendHolds adds the holds of other operations on a duty's machine, within a span.
func (a *account) appendHolds(takings []taking, within span, d duty, cause Cause) []taking {
	t, holds := a.t, a.holds[d.machine]
	for _, h := range holds[sort.Search(len(holds), func(i int) bool { return holds[i].End > within.Start }):] {
		if h.Start >= within.End {
			break
		}
		// The operation's own setup, or that of its run, is no queue.
		if t.Start[h.op] != t.Start[d.Op] || t.Machine[h.op] != t.Machine[d.Op] {
			cut := span{Start: max(h.Start, within.Start), End: min(h.End, within.End)}
			takings = append(takings, taking{cut, Reason{cause, d.machine, t.Shop.Job[h.op]}})
		}
	}
	return takings
}

// takeShortages takes the time in which the stock is too low for op.
func (a *account) takeShortages(s *sieve, op int32) {
	for _, q := range a.t.Shop.TakesOf(op) {
		var takings []taking
		for now := s.whole.Start; now < s.whole.End; {
			stock, until := a.stocks[q.Material].At(now)
			if stock < q.Amount {
				takings = append(takings, taking{span{Start: now, End: until}, Reason{Material, q.Material, -1}})
			}
			now = until
		}
		s.take(takings)
	}
}

// lastMate returns the other member of op's run that reaches the oven last, and when, or -1.
func (s *Schedule) lastMate(op int32) (last int32, ready int64) {
	last = -1
	for _, mate := range s.runs[run{s.t.Machine[op], s.t.Start[op]}] {
		if mate != op {
			if at := s.ready(mate); at > ready {
				last, ready = mate, at
			}
		}
	}
	return last, ready
}

// run is an oven and a start.
type run struct {
	oven  int32
	start int64
}

func (s *Schedule) listRuns() {
	s.runs = map[run][]int32{}
	for op := range int32(s.t.Shop.Ops) {
		if m := s.t.Machine[op]; s.t.Busy(op) && s.t.Shop.IsOven(m) {
			s.runs[run{m, s.t.Start[op]}] = append(s.runs[run{m, s.t.Start[op]}], op)
		}
	}
}
