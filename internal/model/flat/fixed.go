package flat

import (
	"slices"
	"sort"

	"github.com/jobshop/jobshop/internal/model/calendar"
)

// Fixed is where and when a fixed operation runs.
type Fixed struct {
	Op, Machine int32
	Start, End  int64
	With        []int32 // its helpers
	For         []int64 // by helper, as in Need; nil unless replanning has kept the operation
	Amounts     []int64 // by helper, as in Need
}

// FixedAmount returns how much a fixed operation takes of its i-th helper, if that has a capacity.
func (s *Shop) FixedAmount(f *Fixed, i int) int64 { return f.Amounts[i] }

// Until returns when it lets go of its i-th helper.
func (f Fixed) Until(i int) int64 {
	if f.For != nil && f.For[i] > 0 {
		return min(f.Start+f.For[i], f.End)
	}
	return f.End
}

// FixedOf returns the slot of a fixed operation.
func (s *Shop) FixedOf(op int32) Fixed {
	return s.Fixed[sort.Search(len(s.Fixed), func(i int) bool { return s.Fixed[i].Op >= op })]
}

// Frozen reports whether replanning fixed an operation that had not started. That is no fact, so it
// keeps the rules, but its setup may have begun before now.
func (s *Shop) Frozen(f Fixed) bool {
	return s.Kept(f.Op) && f.Start >= s.Now && !s.History.Ops[f.Op].Told
}

// Overrun is Times.Overrun for a fixed operation.
func (s *Shop) Overrun(f Fixed) (by int64) {
	if f.End == f.Start {
		return 0
	}
	by = f.End - s.Calendar[f.Machine].Closes()
	for i, helper := range f.With {
		by = max(by, f.Until(i)-s.Calendar[helper].Closes())
	}
	return by
}

// FixedCalendar is Together for a fixed operation.
func (s *Shop) FixedCalendar(f Fixed) (c *calendar.Calendar, ok bool) {
	c = s.Calendar[f.Machine]
	for i, helper := range f.With {
		if f.For == nil || f.For[i] == 0 {
			if c, ok = s.Meetings.Of(c, s.Calendar[helper]); !ok {
				return nil, false
			}
		}
	}
	return c, true
}

// FirstLot returns when the first lot of a fixed operation is done. Its work is the working time in its slot.
func (s *Shop) FirstLot(f Fixed) int64 {
	if c, ok := s.FixedCalendar(f); ok && c.Worked(f.End) > c.Worked(f.Start) {
		return c.Add(f.Start, s.Lot(f.Op, c.Worked(f.End)-c.Worked(f.Start)))
	}
	return f.End
}

// unsettled is what Resume needs to settle a shop again.
type unsettled struct {
	free, ready []int64
	attended    map[int32][]int64
	stays       []Stay
}

// Settle adds the helpers and the first lots of fixed work to Free and Ready, for a shop that is being
// built. The caller's own fixed work holds its helpers to its end. What replanning keeps holds them as
// it did before, and attended gives its For, by operation.
func (s *Shop) Settle(attended map[int32][]int64, stays []Stay) {
	if s.Has.Fixed {
		s.unsettled = &unsettled{slices.Clone(s.Free), slices.Clone(s.Ready), attended, stays}
	}
	s.settle()
}

func (s *Shop) settle() {
	for _, f := range s.Fixed {
		for i, helper := range f.With {
			if f.End > f.Start && !s.IsCapacity(helper) {
				s.Free[helper] = max(s.Free[helper], f.Until(i))
			}
		}
		if j := s.Job[f.Op]; s.Has.Lots && s.Lots[f.Op] > 1 && !s.Branches(j) {
			s.Ready[j] = max(s.Ready[j], s.FirstLot(f)+s.Lag[f.Op])
		}
	}
}

func (s *Shop) resettle() {
	u := s.unsettled
	if u == nil {
		return
	}
	s.Free, s.Ready, s.Fixed = slices.Clone(u.free), slices.Clone(u.ready), slices.Clone(s.Fixed)
	for i, f := range s.Fixed {
		if s.Fixed[i].For = nil; s.Kept(f.Op) {
			s.Fixed[i].For = s.History.Ops[f.Op].attendance(f, u.attended[f.Op])
		}
	}
	s.settle()
	s.reserveKept(u.stays)
}
