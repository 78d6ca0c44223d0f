package calendar

import "math"

// Never is when a calendar closes that never does for good. It is above every time of a shop.
const Never = math.MaxInt64 / 4

// Once returns the calendar of shifts that do not repeat. At least one is not empty.
//
// So that every order of operations has a timing, the machine opens for good at twice the end of its last shift.
// Work that is placed in this overtime breaks a hard limit; see [Calendar.Closes].
func Once(open, downtime []Span) *Calendar {
	var closed []Span
	var from, longest int64
	for _, s := range Merge(open) {
		closed, from, longest = append(closed, Span{from, s.Start}), s.End, max(longest, s.End-s.Start)
	}
	overtime := from + max(from, 1)
	c := New(0, nil, append(append(closed, Span{from, overtime}), downtime...))
	c.longest, c.overtime = longest, overtime
	c.closes = c.Reach(c.Worked(c.overtime))
	return c
}

// Closes returns the end of the last working time, after which no work may go on, or Never.
func (c *Calendar) Closes() int64 {
	if c == nil || c.overtime == 0 {
		return Never
	}
	return c.closes
}

// Overtime returns when a calendar from [Once] opens for good, and false for any other.
func (c *Calendar) Overtime() (int64, bool) {
	if c == nil || c.overtime == 0 {
		return math.MaxInt64, false
	}
	return c.overtime, true
}

// Distant returns a period for shifts that do not repeat and end at last, given the ticks in a day.
// It is about a century, so that even a reader of the shop who lets them repeat finds the machine
// closed after last. It is less where ticks are so fine that costs could overflow.
func Distant(last, day int64) int64 {
	const days, most = 36_525, 1 << 42
	return max(last, min(day, most/days)*days)
}
