package calendar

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
