package calendar

import "math"

// Around is Stretch without the cut: it starts when the machine last opened, or at 0.
func (c *Calendar) Around(t int64) Span {
	s := c.Stretch(t)
	if c == nil {
		return Span{0, s.End}
	}
	var opened int64
	if c.period > 0 {
		rest := s.Start % c.period
		opened = s.Start - rest + c.open[endingAfter(c.open, rest)].Start
		if last := c.open[len(c.open)-1]; opened > 0 && opened%c.period == 0 && last.End == c.period {
			opened -= last.End - last.Start
		}
	}
	if i := endingAfter(c.down, s.Start); i > 0 {
		opened = max(opened, c.down[i-1].End)
	}
	return Span{opened, s.End}
}

// Hours is the part of a calendar around an operation: closed from shut, then two stretches of working
// time. Most moves leave it within them, where it can be timed without a division.
type Hours struct {
	shut          int64
	first, second Span
}

// end times work as Calendar.Place does, and reports false if the hours are not enough to tell.
func (h *Hours) end(ready, free, setup, work int64, resumable bool) (int64, bool) {
	start, pause := max(ready, free), h.second.Start-h.first.End
	if setup > 0 {
		done := max(free, h.first.Start) + setup
		if free >= h.first.End {
			done = max(free, h.second.Start) + setup
		} else if done > h.first.End {
			done += pause
		}
		if done > h.second.End || free < h.shut && done > ready {
			return 0, false
		}
		start = max(ready, done)
	}
	end := max(start, h.first.Start) + work
	switch {
	case end <= h.first.End:
	case start < h.first.End && resumable:
		end += pause
	default:
		end = max(start, h.second.Start) + work
	}
	return end, start >= h.shut && end <= h.second.End
}

// Place returns the end of work that is ready at one time, on a machine that is free at another and
// then needs a setup, and the stretch in which it ends. It looks up other hours only if it must.
func (h *Hours) Place(c *Calendar, ready, free, setup, work int64, resumable bool) (int64, Span) {
	end, known := h.end(ready, free, setup, work, resumable)
	if !known {
		_, end = c.Place(max(ready, c.Add(free, setup)), work, resumable)
		h.first = c.Around(max(ready-setup, free))
		h.shut, h.second = c.Reach(c.Worked(h.first.Start)), h.first
		if h.first.End < math.MaxInt64 {
			h.second = c.Stretch(h.first.End)
		}
	}
	if end > h.first.End {
		return end, h.second
	}
	return end, h.first
}
