// Package calendar answers questions about a machine's working time.
//
// Repeating shifts are handled by division and downtime by binary search, so no answer takes
// longer for a finer unit of time or a more distant horizon, and each takes time logarithmic in the
// number of intervals.
package calendar

import (
	"cmp"
	"math"
	"slices"
)

// Span is the half-open interval [Start, End).
type Span struct{ Start, End int64 }

// Calendar is working time: inside a shift and outside downtime. A nil Calendar is always open.
type Calendar struct {
	period  int64   // 0 without shifts
	open    []Span  // sorted and merged, within one period
	before  []int64 // before[i] is the shift time of a period before open[i]; the last is the total
	reach   []int64 // where the stretch holding open[i] ends: past period if it runs into the next
	longest int64
	grain   int64   // divides period and the ends of open
	shifts  lengths // of the stretch from each open[i].Start

	down   []Span  // sorted and merged
	lost   []int64 // lost[i] is the shift time inside down[:i]
	worked []int64 // worked[i] is the working time before down[i]
	gaps   lengths // of the longest stretch between down[i] and the next

	overtime, closes int64 // see Once

	// See Meetings.
	number int
	met    acquaintances
}

// New returns the calendar, or nil if the machine never closes. A period of 0 means no shifts.
// Otherwise open holds at least one span that is not empty, all within [0, period].
func New(period int64, open, downtime []Span) *Calendar {
	c := &Calendar{period: period, open: Merge(open), down: Merge(downtime), longest: math.MaxInt64}
	if period == 0 || c.open[0] == (Span{0, period}) {
		if len(c.down) == 0 {
			return nil
		}
		c.period, c.open = 0, nil
	} else {
		c.longest = 0
	}
	c.before, c.grain = []int64{0}, c.period
	for i, s := range c.open {
		end := s.End
		if end == period && c.open[0].Start == 0 {
			end += c.open[0].End
		}
		c.before, c.reach = append(c.before, c.before[i]+s.End-s.Start), append(c.reach, end)
		c.longest, c.grain = max(c.longest, end-s.Start), gcd(c.grain, gcd(s.Start, s.End))
	}
	c.lost = []int64{0}
	for i, s := range c.down {
		from := c.shiftTime(s.Start)
		c.worked, c.lost = append(c.worked, from-c.lost[i]), append(c.lost, c.lost[i]+c.shiftTime(s.End)-from)
	}
	c.shifts = newLengths(len(c.open), func(i int) int64 { return c.reach[i] - c.open[i].Start })
	c.gaps = newLengths(len(c.down), c.longestAfter)
	return c
}

// longestAfter returns the length of the longest stretch between down[i] and the next downtime.
func (c *Calendar) longestAfter(i int) int64 {
	if i == len(c.down)-1 {
		return math.MaxInt64
	}
	return c.longestIn(c.down[i].End, c.down[i+1].Start)
}

// Merge returns the time that the spans cover, as sorted spans that are not empty and do not touch.
func Merge(spans []Span) []Span {
	var merged []Span
	byStart := func(a, b Span) int { return cmp.Compare(a.Start, b.Start) }
	for _, s := range slices.SortedFunc(slices.Values(spans), byStart) {
		if last := len(merged) - 1; last >= 0 && s.Start <= merged[last].End {
			merged[last].End = max(merged[last].End, s.End)
		} else if s.Start < s.End {
			merged = append(merged, s)
		}
	}
	return merged
}

// endingAfter returns the index of the first span that ends after t, or len(spans).
func endingAfter(spans []Span, t int64) int {
	lo, hi := 0, len(spans)
	for lo < hi {
		if mid := int(uint(lo+hi) >> 1); spans[mid].End > t {
			hi = mid
		} else {
			lo = mid + 1
		}
	}
	return lo
}

// shiftTime is the time inside shifts before t.
func (c *Calendar) shiftTime(t int64) int64 {
	if c.period == 0 {
		return t
	}
	periods, rest := t/c.period, t%c.period
	i := endingAfter(c.open, rest)
	total := periods*c.before[len(c.open)] + c.before[i]
	if i < len(c.open) {
		total += max(0, rest-c.open[i].Start)
	}
	return total
}

// Worked returns the working time in [0, t).
func (c *Calendar) Worked(t int64) int64 {
	if c == nil {
		return t
	}
	i := endingAfter(c.down, t)
	if i < len(c.down) && t >= c.down[i].Start {
		return c.worked[i]
	}
	return c.shiftTime(t) - c.lost[i]
}

// Reach returns the first time by which there has been the given working time since 0.
func (c *Calendar) Reach(work int64) int64 {
	if c == nil || work == 0 {
		return work
	}
	i, _ := slices.BinarySearch(c.worked, work)
	work += c.lost[i]
	if c.period == 0 {
		return work
	}
	total := c.before[len(c.open)]
	periods, rest := (work-1)/total, (work-1)%total+1
	k, _ := slices.BinarySearch(c.before, rest)
	return periods*c.period + c.open[k-1].Start + rest - c.before[k-1]
}

// Add returns the first time by which there has been the given working time since t.
func (c *Calendar) Add(t, work int64) int64 {
	if c == nil || work == 0 {
		return t + work
	}
	return c.Reach(c.Worked(t) + work)
}

// Longest returns the length of the longest unbroken stretch of working time that recurs, or
// of the longest shift if they do not repeat.
func (c *Calendar) Longest() int64 {
	if c == nil {
		return math.MaxInt64
	}
	return c.longest
}

// Place returns the earliest start at or after t, and the end, of positive work.
// Work that is not resumable must be at most Longest.
func (c *Calendar) Place(t, work int64, resumable bool) (start, end int64) {
	if c == nil {
		return t, t + work
	}
	if resumable {
		done := c.Worked(t)
		return c.Reach(done+1) - 1, c.Reach(done + work)
	}
	t = c.fitShift(t, work)
	if i := endingAfter(c.down, t); i < len(c.down) && c.down[i].Start < t+work {
		t = c.fitShift(c.down[c.gaps.next(i, work)].End, work)
	}
	return t, t + work
}

// fitShift returns the earliest time from t on at which work fits one stretch of shift time.
func (c *Calendar) fitShift(t, work int64) int64 {
	if c.period == 0 {
		return t
	}
	base := t - t%c.period
	i := endingAfter(c.open, t-base)
	if i < len(c.open) {
		if start := max(t, base+c.open[i].Start); start+work <= base+c.reach[i] {
			return start
		}
	}
	if i = c.shifts.next(i+1, work); i < 0 {
		i, base = max(0, c.shifts.next(0, work)), base+c.period
	}
	return base + c.open[i].Start
}

// Stretch returns the unbroken working time that holds t or comes next, cut to start at t or later.
// Its End is math.MaxInt64 if the machine never closes again.
func (c *Calendar) Stretch(t int64) Span {
	if c == nil {
		return Span{t, math.MaxInt64}
	}
	s := Span{c.Reach(c.Worked(t)+1) - 1, math.MaxInt64}
	if c.period > 0 {
		rest := s.Start % c.period
		s.End = s.Start - rest + c.reach[endingAfter(c.open, rest)]
	}
	if i := endingAfter(c.down, s.Start); i < len(c.down) {
		s.End = min(s.End, c.down[i].Start)
	}
	return s
}

// Delay bounds the time from any moment after the last downtime until the given work is done,
// waiting included. It is a float so that it cannot overflow.
func (c *Calendar) Delay(work int64) float64 {
	if c == nil || c.period == 0 || work == 0 {
		return float64(work)
	}
	return float64(work/c.before[len(c.open)]+2) * float64(c.period)
}
