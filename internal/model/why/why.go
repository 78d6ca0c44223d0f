// Package why divides a job's flow time by what it is spent on. The root's Account documents the causes.
package why

import (
	"slices"

	"github.com/jobshop/jobshop/internal/model/calendar"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/model/spec"
)

type span = calendar.Span

// Cause is what time is spent on.
type Cause int

// The causes, in the order of the root's.
const (
	Work Cause = iota
	Setup
	Lag
	Queue
	People
	Material
	Parts
	Closed
	Earliest
	Slack
)

// Reason is a cause with the machine or material and the other job that it concerns, or -1 for none.
type Reason struct {
	Cause         Cause
	Resource, Job int32
}

// Schedule is one that has been indexed for questions. It is safe for concurrent use.
type Schedule struct {
	shop   spec.Shop
	t      *flat.Times
	setups []int64      // by operation
	holds  [][]hold     // by machine
	loads  []flat.Steps // by machine, if it has a capacity
	stocks []flat.Steps // by material
	runs   map[run][]int32
}

// New indexes any schedule, in O(N log N).
func New(shop spec.Shop, given *flat.Times) *Schedule {
	t := new(given.Sound())
	s := &Schedule{shop: shop, t: t, setups: t.SetupTimes(), stocks: t.Stocks()}
	s.listHolds()
	s.listRuns()
	return s
}

// account gives each tick of a job's flow time one reason, from the release on.
type account struct {
	*Schedule
	time map[Reason]int64
	now  int64 // all before it has its reason
	end  int64
}

// Split returns the time for each reason. The sum is the job's flow time, unless that is negative.
func (s *Schedule) Split(job int32) map[Reason]int64 {
	var route []int32
	for op := s.t.Ending(job); op >= 0; {
		route = append(route, op)
		own, _ := s.arrivals(op)
		op = own.op
	}
	a := account{Schedule: s, time: map[Reason]int64{}, now: s.t.Shop.Release[job], end: s.t.Completion(job)}
	for _, op := range slices.Backward(route) {
		duties := s.duties(op)
		a.wait(op, duties)
		a.work(op, duties)
	}
	return a.time
}

// until takes the time up to t, as far as it has no reason yet.
func (a *account) until(t int64) span {
	taken := span{Start: a.now, End: max(a.now, min(t, a.end))}
	a.now = taken.End
	return taken
}

func (a *account) charge(r Reason, time int64) {
	if time > 0 {
		a.time[r] += time
	}
}

func (a *account) chargeUntil(t int64, r Reason) {
	taken := a.until(t)
	a.charge(r, taken.End-taken.Start)
}

// wait accounts for the time until op starts. Where several reasons hold at once, the first here counts.
func (a *account) wait(op int32, duties []duty) {
	f, start, m := a.t.Shop, a.t.Start[op], a.t.Machine[op]
	own, part := a.arrivals(op)
	a.chargeUntil(min(start, own.at), Reason{Lag, -1, -1})
	if part.op >= 0 {
		a.chargeUntil(min(start, part.at), Reason{Parts, -1, f.Job[part.op]})
	}
	if f.Earliest != nil {
		a.chargeUntil(min(start, f.Earliest[op]), Reason{Earliest, -1, -1})
	}
	s := a.newSieve(a.until(start))
	a.takeShortages(s, op)
	for _, d := range duties {
		if d.Role == flat.Own {
			a.takeUnavailable(s, d, Queue)
		} else if !d.relieves {
			a.takeUnavailable(s, d, People)
		}
	}
	s.take([]taking{{a.setupOf(op), Reason{Setup, m, -1}}})
	if mate, ready := a.lastMate(op); mate >= 0 {
		s.take([]taking{{span{End: ready}, Reason{Queue, m, f.Job[mate]}}})
	}
	a.takeTooShort(s, duties)
	s.finish()
}

// takeUnavailable takes the time in which a duty's machine is not working, not ready or busy.
func (a *account) takeUnavailable(s *sieve, d duty, busy Cause) {
	away := Reason{absence(busy), d.machine, -1}
	s.narrow(a.t.Shop.Calendar[d.machine], away)
	first, again := a.t.Shop.Unready(int(d.machine), a.shop.Machines[d.machine].Ready)
	s.take([]taking{{first, away}, {again, away}})
	a.takeHolds(s, d, busy)
}

// takeTooShort takes the time in which an operation could not start because a shift would end too soon.
func (a *account) takeTooShort(s *sieve, duties []duty) {
	f := a.t.Shop
	for _, d := range duties {
		m := duties[0].machine
		switch unbroken := !f.Resumable[d.Op] || f.IsOven(m) || !d.attends; {
		case !unbroken || d.relieves:
		case d.Role == flat.Own:
			s.skipTo(f.Calendar[m], d.End-d.Start, Reason{Closed, m, -1})
		default:
			if both, meet := f.Meetings.Of(f.Calendar[m], f.Calendar[d.machine]); meet {
				s.skipTo(both, d.End-d.Start, Reason{People, d.machine, -1})
			}
		}
	}
}

// work accounts for the time until op ends, in which it may pause.
func (a *account) work(op int32, duties []duty) {
	f, m := a.t.Shop, a.t.Machine[op]
	for _, end := range legEnds(duties) {
		s := a.newSieve(a.until(end))
		for _, d := range duties {
			switch {
			case !f.Resumable[op] || !d.attends || d.Start >= end || d.End < end:
			case d.Role == flat.Own:
				s.narrow(f.Calendar[m], Reason{Closed, m, -1})
			default:
				s.narrow(f.Calendar[d.machine], Reason{People, d.machine, -1})
			}
		}
		s.take([]taking{{s.whole, Reason{Work, m, -1}}})
	}
}
