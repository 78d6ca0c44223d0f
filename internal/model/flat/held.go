package flat

import "github.com/jobshop/jobshop/internal/model/calendar"

// HeldUntil returns when op lets go of the helper of one of its needs.
func (t *Times) HeldUntil(op int32, need int) int64 {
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
// that it holds to its end.
func (t *Times) WorkingTime(op int32) *calendar.Calendar {
	s := t.Shop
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
