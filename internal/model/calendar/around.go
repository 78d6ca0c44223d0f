package calendar

import "slices"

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

// Fit is Place for work that may not pause, with both times counted in working time.
func (c *Calendar) Fit(worked, work int64) int64 {
	t := c.Reach(worked+1) - 1
	if start, _ := c.Place(t, work, false); start > t {
		return c.Worked(start)
	}
	return worked
}

// Equal reports whether two calendars were made of the same shifts and downtime.
func (c *Calendar) Equal(other *Calendar) bool {
	if c == nil || other == nil {
		return c == other
	}
	return c.period == other.period && slices.Equal(c.open, other.open) && slices.Equal(c.down, other.down)
}
