package flat

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop/internal/model/calendar"
)

// HeldUntil returns when op lets go of the first helper of one of its needs.
func (t *Times) HeldUntil(op int32, need int) int64 {
	for _, h := range t.Handovers[op] {
		if int(h.Need) == need {
			return h.At
		}
	}
	if t.Shop.IsFixed(op) {
		if f := t.Shop.FixedOf(op); need < len(f.With) {
			return f.Until(need)
		}
	} else if mode := t.ModeOf(op); mode >= 0 && need < len(t.Shop.NeedsOf(mode)) {
		return t.Shop.NeedsOf(mode)[need].Until(t.Start[op], t.End[op], t.Shop.Modes[mode].Duration)
	}
	return t.End[op]
}

// WorkingTime returns the time in which op's work can go on: that of its machine and of the helpers
// that it holds to its end. With handovers, it holds only within op's slot, and is made anew.
func (t *Times) WorkingTime(op int32) *calendar.Calendar {
	s := t.Shop
	if t.Handovers[op] != nil && !s.IsFixed(op) && t.ModeOf(op) >= 0 {
		return t.workingInTurns(op, t.ModeOf(op))
	}
	c := s.Calendar[t.Machine[op]]
	for need, helper := range t.Helpers(op) {
		if t.HeldUntil(op, need) == t.End[op] {
			if both, meet := s.Meetings.Of(c, s.Calendar[helper]); meet {
				c = both
			}
		}
	}
	return c
}

// workingInTurns is WorkingTime for an operation with handovers, in a mode.
func (t *Times) workingInTurns(op, mode int32) *calendar.Calendar {
	const mostBreaks = 1 << 16 // more lie only in a slot far too long for its work
	var closed []calendar.Span
	crew, from := slices.Clone(t.Helpers(op)), max(0, t.Start[op])
	serve := func(until int64) {
		c, meet := t.Shop.Together(mode, crew)
		for until = min(until, MaxTime); from < until; {
			open := calendar.Span{Start: until, End: until}
			if meet && len(closed) < mostBreaks {
				open = c.Stretch(from)
			}
			closed, from = append(closed, calendar.Span{Start: from, End: min(open.Start, until)}), min(open.End, until)
		}
	}
	for _, h := range slices.SortedFunc(slices.Values(t.Handovers[op]), func(a, b Handover) int { return cmp.Compare(a.At, b.At) }) {
		serve(h.At)
		if int(h.Need) < len(crew) {
			crew[h.Need] = h.To
		}
	}
	serve(t.End[op])
	return calendar.New(0, nil, closed)
}

// fitsInTurns reports whether the slot of an operation with handovers can stand for a mode.
func (t *Times) fitsInTurns(op, mode int32) bool {
	s, with := t.Shop, t.Helpers(op)
	needs, start, end := s.NeedsOf(mode), t.Start[op], t.End[op]
	if len(needs) != len(with) || start < 0 || end > MaxTime {
		return false
	}
	for _, h := range t.Handovers[op] {
		if int(h.Need) >= len(needs) || !needs[h.Need].Handover || !slices.Contains(needs[h.Need].Among, h.To) {
			return false
		}
	}
	c := t.workingInTurns(op, mode)
	for i, need := range needs {
		until := start + min(need.For, s.Modes[mode].Duration)
		attends := func(c *calendar.Calendar) bool { return c.Worked(until)-c.Worked(start) == until-start }
		if !slices.Contains(need.Among, with[i]) || !attends(c) || !attends(s.Calendar[with[i]]) {
			return false
		}
	}
	return c.Add(start, s.Modes[mode].Duration) == end
}
