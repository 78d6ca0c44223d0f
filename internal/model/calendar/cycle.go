package calendar

import "math"

// Cycle bounds how long work can take in the time that any of some calendars have in common.
// The zero value is of calendars without shifts.
type Cycle struct {
	period int64 // after which all repeat; math.MaxInt64 if that overflows
	grain  int64 // divides each time at which one opens or closes
}

// Cycle returns the cycle of one calendar.
func (c *Calendar) Cycle() Cycle {
	if c == nil {
		return Cycle{}
	}
	return Cycle{c.period, c.grain}
}

// With returns the cycle of the calendars of both.
func (a Cycle) With(b Cycle) Cycle {
	if a.period == 0 || b.period == 0 {
		return Cycle{a.period + b.period, a.grain + b.grain}
	}
	both := Cycle{math.MaxInt64, gcd(a.grain, b.grain)}
	if times := a.period / gcd(a.period, b.period); times <= math.MaxInt64/b.period {
		both.period = times * b.period
	}
	return both
}

// Delay is Calendar.Delay for any common time that holds the work.
func (a Cycle) Delay(work int64, resumable bool) float64 {
	switch {
	case a.period == 0:
		return float64(work)
	case resumable:
		return float64(work/a.grain+2) * float64(a.period)
	}
	return float64(a.period) + float64(work)
}

// CycleOf returns the cycle of a pattern that changes at the ends of the spans, which may touch.
func CycleOf(period int64, spans []Span) Cycle {
	c := Cycle{period, period}
	for _, s := range spans {
		c.grain = gcd(c.grain, gcd(s.Start, s.End))
	}
	return c
}
