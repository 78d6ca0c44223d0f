// Package wall converts between instants and what a wall clock shows in a time zone.
//
// A reading of the clock is held as a time.Time in UTC, where every day has 24 hours.
package wall

import (
	"sort"
	"time"
)

// Day and Week are lengths on the clock's face.
const (
	Day  = 24 * time.Hour
	Week = 7 * Day
)

// Clock returns what the clock shows at t, in t's location.
func Clock(t time.Time) time.Time { return t.UTC().Add(offset(t)) }

// Midnight returns the reading at the start of t's date.
func Midnight(t time.Time) time.Time { return Clock(t).Truncate(Day) }

func offset(t time.Time) time.Duration {
	_, seconds := t.Zone()
	return time.Duration(seconds) * time.Second
}

// Instants returns when the clock shows a reading, in order: once as a rule, never if it skips the
// reading, and twice if it is put back over it.
func Instants(reading time.Time, zone *time.Location) (instants []time.Time) {
	early, late := candidates(reading, zone)
	if Clock(early).Equal(reading) {
		instants = append(instants, early)
	}
	if !late.Equal(early) && Clock(late).Equal(reading) {
		instants = append(instants, late)
	}
	return instants
}

// candidates applies the offsets that hold before and after a reading. No offset exceeds a day.
func candidates(reading time.Time, zone *time.Location) (early, late time.Time) {
	before, after := offset(reading.Add(-Day).In(zone)), offset(reading.Add(Day).In(zone))
	return reading.Add(-max(before, after)).In(zone), reading.Add(-min(before, after)).In(zone)
}

// First returns the first instant at which the clock shows the reading or a later one. It never
// falls as the reading rises, so intervals that touch on the clock touch in time.
func First(reading time.Time, zone *time.Location) time.Time {
	early, late := candidates(reading, zone)
	switch {
	case Clock(early).Equal(reading):
		return early
	case Clock(late).Equal(reading):
		return late
	}
	second := func(i int) time.Time { return time.Unix(early.Unix()+int64(i), 0).In(zone) }
	return second(sort.Search(int(late.Unix()-early.Unix()), func(i int) bool { return Clock(second(i)).After(reading) }))
}

// Steady reports whether the clocks of t's location stay as they are from the day before t on.
func Steady(t time.Time) bool {
	const weeks = 53 * 100 // a zone's rules repeat yearly long before that
	for i, at := 0, t.Add(-Day); i < weeks; i, at = i+1, at.Add(Week) {
		if offset(at) != offset(t) {
			return false
		}
		if _, end := at.ZoneBounds(); end.IsZero() {
			break
		}
	}
	return true
}

// Same reports whether two times can be one moment. A time in UTC may be a date without a zone,
// which fits a time that shows the same on the clock.
func Same(a, b time.Time) bool {
	return a.Equal(b) || (a.Location() == time.UTC || b.Location() == time.UTC) && Clock(a).Equal(Clock(b))
}
