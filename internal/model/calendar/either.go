package calendar

import (
	"math"
	"slices"
)

// Either returns the time in which at least one of two calendars works, and false if that cannot be listed.
// Neither may be nil.
func Either(a, b *Calendar) (*Calendar, bool) {
	if !Listable([]*Calendar{a}, []*Calendar{b}) {
		return nil, false
	}
	var period int64
	var open []Span
	if a.period > 0 && b.period > 0 {
		period = a.period / gcd(a.period, b.period) * b.period
		open = slices.Concat(a.unrolled(period), b.unrolled(period))
	}
	// Where one has downtime, the other alone decides.
	first, listed := b.closedWithin(a.down)
	second, both := a.closedWithin(b.down)
	if !listed || !both {
		return nil, false
	}
	c := New(period, open, slices.Concat(first, second))
	if c != nil && a.overtime > 0 && b.overtime > 0 {
		c.overtime = min(a.overtime, b.overtime)
		c.closes = c.Reach(c.Worked(c.overtime))
	}
	return c, true
}

// closedWithin returns the parts of some spans in which a calendar does not work, and false if they are too many.
func (c *Calendar) closedWithin(spans []Span) (closed []Span, listed bool) {
	const most = mostSpans / 4
	for _, s := range spans {
		for t := s.Start; t < s.End && t < math.MaxInt64; {
			works := c.Stretch(t)
			closed = append(closed, Span{t, min(works.Start, s.End)})
			t = works.End
			if len(closed) > most {
				return nil, false
			}
		}
	}
	return closed, true
}
