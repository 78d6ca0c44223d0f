// Package why divides a job's flow time by what it is spent on. The root's Account documents the causes.
package why

import (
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
	setups []int64  // by operation
	holds  [][]hold // by machine
	mates  []int32  // by operation, the next in its oven's run
}

// New indexes a schedule in O(N log N).
func New(shop spec.Shop, t *flat.Times) *Schedule {
	s := &Schedule{shop: shop, t: t, setups: t.SetupTimes(), mates: t.Neighbours().Mate}
	s.listHolds()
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
	for op := s.last(job); op >= 0; op = s.before(op) {
		route = append(route, op)
	}
	a := account{Schedule: s, time: map[Reason]int64{}, now: s.t.Shop.Release[job], end: min(s.t.End[route[0]], flat.MaxTime)}
	for i := len(route) - 1; i >= 0; i-- {
		a.wait(route[i])
		a.work(route[i])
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
func (a *account) wait(op int32) {
	t, start, m := a.t, a.t.Start[op], a.t.Machine[op]
	if before := a.before(op); before >= 0 {
		a.chargeUntil(min(start, t.End[before]+a.delay(before, op)), Reason{Lag, -1, -1})
	}
	if part, ready := a.lastPart(op); part >= 0 {
		a.chargeUntil(min(start, ready), Reason{Parts, -1, t.Shop.Job[part]})
	}
	if t.Shop.Earliest != nil {
		a.chargeUntil(min(start, t.Shop.Earliest[op]), Reason{Earliest, -1, -1})
	}
	s := a.newSieve(a.until(start))
	if !t.Busy(op) {
		s.finish()
		return
	}
	s.narrow(t.Shop.Calendar[m], Reason{Closed, m, -1})
	a.takeUnready(s, m, Closed)
	a.takeHolds(s, op, m, Queue)
	for _, helper := range t.Helpers(op) {
		s.narrow(t.Shop.Calendar[helper], Reason{People, helper, -1})
		a.takeUnready(s, helper, People)
		a.takeHolds(s, op, helper, People)
	}
	s.take([]taking{{a.setupOf(op), Reason{Setup, m, -1}}})
	if mate, ready := a.lastMate(op); mate >= 0 {
		s.take([]taking{{span{End: ready}, Reason{Queue, m, t.Shop.Job[mate]}}})
	}
	a.takeTooShort(s, op)
	s.finish()
}

func (a *account) takeUnready(s *sieve, m int32, cause Cause) {
	first, again := a.t.Shop.Unready(int(m), a.shop.Machines[m].Ready)
	s.take([]taking{{first, Reason{cause, m, -1}}, {again, Reason{cause, m, -1}}})
}

// takeTooShort takes the time in which op could not start because a shift would end too soon.
func (a *account) takeTooShort(s *sieve, op int32) {
	t, f, m := a.t, a.t.Shop, a.t.Machine[op]
	whole := !f.Resumable[op] || f.IsOven(m)
	if whole {
		s.skipTo(f.Calendar[m], t.End[op]-t.Start[op], Reason{Closed, m, -1})
	}
	for need, helper := range t.Helpers(op) {
		until := t.HeldUntil(op, need)
		if both, meet := f.Meetings.Of(f.Calendar[m], f.Calendar[helper]); meet && (whole || until < t.End[op]) {
			s.skipTo(both, until-t.Start[op], Reason{People, helper, -1})
		}
	}
}

// work accounts for the time until op ends, in which it may pause.
func (a *account) work(op int32) {
	t, m := a.t, a.t.Machine[op]
	s := a.newSieve(a.until(t.End[op]))
	if t.Busy(op) && t.Shop.Resumable[op] {
		s.narrow(t.Shop.Calendar[m], Reason{Closed, m, -1})
		for need, helper := range t.Helpers(op) {
			if t.HeldUntil(op, need) == t.End[op] {
				s.narrow(t.Shop.Calendar[helper], Reason{People, helper, -1})
			}
		}
	}
	s.take([]taking{{span{End: flat.MaxTime}, Reason{Work, m, -1}}})
}
