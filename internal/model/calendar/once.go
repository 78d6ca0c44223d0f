package calendar

import "math"

// Once returns the calendar of shifts that do not repeat. They are as for [New], with a period.
//
// So that every order of operations has a timing, the machine opens for good long after the period.
// Work that is placed in this overtime is not feasible, and its cost leads a search away from it.
func Once(period int64, open, downtime []Span) *Calendar {
	const wait = 1 << 32
	var closed []Span
	var from, longest int64
	for _, s := range Merge(open) {
		closed, from, longest = append(closed, Span{from, s.Start}), s.End, max(longest, s.End-s.Start)
	}
	c := New(0, nil, append(append(closed, Span{from, period + wait}), downtime...))
	c.longest, c.overtime = longest, period+wait
	return c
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
