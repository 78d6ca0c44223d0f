package why

import "github.com/jobshop/jobshop/internal/model/calendar"

// sieve holds time that has no reason yet: the working time of a calendar within some gaps. Each
// method charges what it removes, so the charges add up to the length that it began with.
type sieve struct {
	*account
	whole span
	open  *calendar.Calendar
	gaps  []taking // each with the reason for what follows it, which gets the gap if nothing else does
}

// taking is a span with a reason.
type taking struct {
	span
	reason Reason
}

func (a *account) newSieve(whole span) *sieve {
	return &sieve{account: a, whole: whole, gaps: []taking{{whole, Reason{Slack, -1, -1}}}}
}

func worked(c *calendar.Calendar, start, end int64) int64 { return c.Worked(end) - c.Worked(start) }

// narrow removes the time in which a calendar is closed.
func (s *sieve) narrow(c *calendar.Calendar, r Reason) {
	if s.open != nil {
		both, meet := s.t.Shop.Meetings.Of(s.open, c)
		if !meet { // only a fixed operation has such a crew
			return
		}
		c = both
	}
	for _, gap := range s.gaps {
		s.charge(r, worked(s.open, gap.Start, gap.End)-worked(c, gap.Start, gap.End))
	}
	s.open = c
}

// take removes spans, which are sorted and do not overlap.
func (s *sieve) take(takings []taking) {
	var left []taking
	for _, gap := range s.gaps {
		for len(takings) > 0 && takings[0].Start < gap.End {
			taken := takings[0]
			if start, end := max(taken.Start, gap.Start), min(taken.End, gap.End); start < end {
				if gap.Start < start {
					left = append(left, taking{span{Start: gap.Start, End: start}, taken.reason})
				}
				s.charge(taken.reason, worked(s.open, start, end))
				gap.Start = end
			}
			if taken.End > gap.End {
				break
			}
			takings = takings[1:]
		}
		if gap.Start < gap.End {
			left = append(left, gap)
		}
	}
	s.gaps = left
}

// skipTo removes the beginning of each gap, until a calendar has an unbroken stretch for some work.
func (s *sieve) skipTo(c *calendar.Calendar, work int64, r Reason) {
	if c == nil || work <= 0 || work > c.Longest() {
		return
	}
	for i := range s.gaps {
		gap := &s.gaps[i]
		start, _ := c.Place(gap.Start, work, false)
		start = min(start, gap.End)
		s.charge(r, worked(s.open, gap.Start, start))
		gap.Start = start
	}
}

// finish removes the rest.
func (s *sieve) finish() {
	for _, gap := range s.gaps {
		s.charge(gap.reason, worked(s.open, gap.Start, gap.End))
	}
	s.gaps = nil
}
