package flat

import (
	"slices"

	"github.com/jobshop/jobshop/internal/model/calendar"
)

// Nobody pads an operation's helpers in Times. In a Plan it leaves the choice to the Builder.
const Nobody = -1

// Need is one helper that a mode takes.
type Need struct {
	Among    []int32 // rising, and without the mode's own machine
	For      int64   // held for the first min(For, duration) only, or until the end if 0
	Amount   int64   // of a helper with a capacity; at least 1
	Handover bool    // it may pass to another helper, and some helper has hours at which it would
}

// Until returns when the need lets go of its helper, given the slot and the mode's duration.
func (n Need) Until(start, end, duration int64) int64 {
	if n.For == 0 {
		return end
	}
	return start + min(n.For, duration)
}

// NeedsOf returns a mode's needs. One of duration 0 has none.
func (s *Shop) NeedsOf(mode int32) []Need {
	if int(mode) >= len(s.Crew) {
		return nil
	}
	return s.Crews[s.Crew[mode]]
}

// NoHelpers returns a list laid out by WithAt that holds Nobody throughout, or nil without helpers.
func (s *Shop) NoHelpers() []int32 {
	if s.WithAt == nil {
		return nil
	}
	return slices.Repeat([]int32{Nobody}, int(s.WithAt[s.Ops]))
}

// Room returns op's part of a list that is laid out by WithAt, or nil if the list is.
func (s *Shop) Room(with []int32, op int32) []int32 {
	if with == nil {
		return nil
	}
	return with[s.WithAt[op]:s.WithAt[op+1]]
}

// Helpers returns the helper of each of op's needs.
func (t *Times) Helpers(op int32) []int32 {
	room := t.Shop.Room(t.With, op)
	if i := slices.Index(room, Nobody); i >= 0 {
		return room[:i]
	}
	return room
}

// SetHelpers gives op its helpers.
func (t *Times) SetHelpers(op int32, with []int32) {
	room := t.Shop.Room(t.With, op)
	for i := copy(room, with); i < len(room); i++ {
		room[i] = Nobody
	}
}

// Together returns the working time in which a mode's work goes on: that of its machine and of the
// helpers that are held until the end. It reports false if they have none in common.
func (s *Shop) Together(mode int32, with []int32) (c *calendar.Calendar, ok bool) {
	c = s.Calendar[s.Modes[mode].Machine]
	if !s.Has.Calendars {
		return c, true
	}
	needs := s.NeedsOf(mode)
	for i, helper := range with[:min(len(with), len(needs))] {
		if needs[i].For == 0 {
			if c, ok = s.Meetings.Of(c, s.Calendar[helper]); !ok {
				return nil, false
			}
		}
	}
	return c, true
}

// ModeOf returns the mode that op's slot and helpers stand for: the cheapest that fits, and the first
// of equals. If none fits, it is the first on the slot's machine, or -1.
func (t *Times) ModeOf(op int32) int32 {
	if t.Shop.Has.Shared && t.Handovers[op] != nil {
		return t.Shop.cheapest(op, t.Machine[op], func(mode int32) bool { return t.fitsInTurns(op, mode) })
	}
	return t.Shop.Fitting(op, t.Machine[op], t.Start[op], t.End[op], t.Helpers(op))
}

// Fitting is ModeOf for any slot without handovers.
func (s *Shop) Fitting(op, machine int32, start, end int64, with []int32) int32 {
	if !s.Has.Shared || start < 0 || end < start || end > MaxTime {
		return s.ModeOn(op, int(machine))
	}
	return s.cheapest(op, machine, func(mode int32) bool { return s.fits(op, mode, start, end, with) })
}

// cheapest returns the cheapest of op's modes on a machine that fit, or else the first there, or -1.
func (s *Shop) cheapest(op, machine int32, fits func(mode int32) bool) int32 {
	first, best := s.ModeOn(op, int(machine)), int32(-1)
	for k := first; k >= 0 && k < s.ModeAt[op+1]; k++ {
		if s.Modes[k].Machine == machine && (best < 0 || s.Price != nil && s.Price[k] < s.Price[best]) && fits(k) {
			best = k
		}
	}
	return max(first, best)
}

func (s *Shop) fits(op, mode int32, start, end int64, with []int32) bool {
	m, needs := s.Modes[mode], s.NeedsOf(mode)
	if len(needs) != len(with) || m.Duration > end-start {
		return false
	}
	if m.Duration == 0 || s.IsOven(m.Machine) {
		return m.Duration > 0 || start == end
	}
	for i, need := range needs {
		if _, among := slices.BinarySearch(need.Among, with[i]); !among {
			return false
		}
	}
	from, to, ok := s.PlaceWith(op, mode, with, start, 0)
	return ok && from == start && to == end
}

// PlaceWith returns the earliest slot, from a given time on, that the calendars leave op in a mode of
// positive duration with the given helpers. If the step before it hands on lots, whole is when the
// last of them arrives, and otherwise 0. It reports false if there is no such slot.
//
// With fewer helpers than needs, it returns a slot that no choice of the others can beat.
func (s *Shop) PlaceWith(op, mode int32, with []int32, from, whole int64) (start, end int64, ok bool) {
	return s.PlaceAfter(op-1, op, mode, with, from, whole)
}

// PlaceAfter is PlaceWith where the step before op in its chain may be any.
func (s *Shop) PlaceAfter(previous, op, mode int32, with []int32, from, whole int64) (start, end int64, ok bool) {
	m := s.Modes[mode]
	c, ok := s.Together(mode, with)
	resumable := s.Resumable[op] && !s.IsOven(m.Machine)
	if !ok || !resumable && m.Duration > c.Longest() {
		return 0, 0, false
	}
	if whole > from && (!s.Has.Calendars || len(with) == len(s.NeedsOf(mode))) {
		if before := c.Worked(whole) + s.Lot(previous, m.Duration) - m.Duration; before > 0 {
			from = max(from, c.Reach(before+1)-1)
		}
	}
	if !s.Has.Calendars {
		return from, from + m.Duration, true
	}
	start, end = c.Place(from, m.Duration, resumable)
	needs, all := s.NeedsOf(mode), c
	for settled := false; !settled; {
		settled = true
		for i, helper := range with {
			if needs[i].For == 0 {
				continue
			}
			both, meet := s.Meetings.Of(c, s.Calendar[helper])
			attended := min(needs[i].For, m.Duration)
			if all, ok = s.Meetings.Of(all, s.Calendar[helper]); !ok || !meet || attended > both.Longest() {
				return 0, 0, false
			}
			if next, _ := both.Place(start, attended, false); next > start {
				start, end = c.Place(next, m.Duration, resumable)
				settled = false
			}
		}
		if !settled && start > all.Repeats(from) {
			return 0, 0, false
		}
		all = c
	}
	return start, end, true
}

// Lot returns the part of some work that is one of op's lots, rounded up to a tick.
func (s *Shop) Lot(op int32, work int64) int64 {
	if s.Lots == nil || work == 0 {
		return work
	}
	return (work-1)/s.Lots[op] + 1
}
