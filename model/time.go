package model

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/model/calendar"
	"github.com/jobshop/jobshop/internal/model/wall"
)

func (b *build) length(d time.Duration) int64 {
	if d < 0 {
		b.failf("the duration %v is negative", d)
	} else if b.model.Tick == 0 && d%time.Minute != 0 {
		b.failOncef("tick", "%v is no whole number of minutes: set Model.Tick to time.Second, or to time.Minute to round up", d)
	}
	return b.units.Length(d)
}

// dated reports whether the dates can be turned into ticks.
func (b *build) dated(dates ...time.Time) bool {
	switch {
	case b.model.Start.IsZero():
		b.failOncef("start", "dates and shifts need to know when the plan begins: set Model.Start")
	case slices.ContainsFunc(dates, time.Time.IsZero):
		b.failf("a date is missing")
	default:
		return true
	}
	return false
}

// from returns the first tick at or after a date.
func (b *build) from(t time.Time) int64 {
	if !b.dated(t) {
		return 0
	}
	return b.units.From(t)
}

// earliest is from for a date that may be left out.
func (b *build) earliest(t time.Time) int64 {
	if t.IsZero() {
		return 0
	}
	return b.from(t)
}

// latest returns the last tick at or before a date, or nil if that is left out.
func (b *build) latest(t time.Time) *int64 {
	if t.IsZero() || !b.dated() {
		return nil
	}
	return new(b.units.At(t))
}

// between returns the ticks that cover a time.
func (b *build) between(start, end time.Time) jobshop.Interval {
	if !b.spans(start, end) {
		return jobshop.Interval{}
	}
	return b.units.Between(start, end)
}

// spans reports whether two dates make a stretch of time.
func (b *build) spans(start, end time.Time) bool {
	if !b.dated(start, end) {
		return false
	}
	if end.Before(start) {
		b.failf("the time from %s to %s runs backwards", start.Format(time.DateTime), end.Format(time.DateTime))
		return false
	}
	return true
}

// week is the weekly shifts of one call, with the level of capacity in them or nil for all of it.
type week struct {
	level  *int64
	shifts []jobshop.Shift
}

type stretch struct{ start, end time.Time }

func (b *build) shifts(r *resource, capacity int64) jobshop.Shifts {
	switch {
	case r.roster != nil && r.weeks != nil:
		b.failf("it has both weekly shifts and a roster: for exceptions to its shifts, use Down")
	case r.roster != nil:
		return b.roster(r.roster)
	case r.weeks == nil || !b.dated():
	case slices.ContainsFunc(r.weeks, func(w *week) bool { return w.level != nil }):
		return b.levelled(r.weeks, capacity)
	default:
		var all []jobshop.Shift
		for _, w := range r.weeks {
			all = append(all, w.shifts...)
		}
		return b.weekly(all...)
	}
	return jobshop.Shifts{}
}

// weekly lists each set of shifts once, since many machines share one and it may run for years.
func (b *build) weekly(shifts ...jobshop.Shift) jobshop.Shifts {
	key := fmt.Sprint(shifts)
	listed, ok := b.weeks[key]
	if ok {
		return listed
	}
	listed, err := b.units.Weekly(cmp.Or(b.model.Until, b.model.Start.AddDate(2, 0, 0)), shifts...)
	if err != nil {
		b.failf("%v", err)
	}
	b.weeks[key] = listed
	return listed
}

// levelled lists the shifts one by one, so that their levels add up where they overlap.
func (b *build) levelled(weeks []*week, capacity int64) (all jobshop.Shifts) {
	for _, w := range weeks {
		for _, shift := range w.shifts {
			parts := []jobshop.Shift{shift}
			if len(b.weekly(shift).Open) == 0 { // it never ends, which as one shift has no intervals
				parts = []jobshop.Shift{{End: wall.Day / 2}, {Start: wall.Day / 2, End: wall.Day}}
			}
			for _, part := range parts {
				listed := b.weekly(part)
				all.Period, all.Once = listed.Period, listed.Once
				all.Open = append(all.Open, listed.Open...)
				all.Levels = append(all.Levels, slices.Repeat([]int64{*cmp.Or(w.level, &capacity)}, len(listed.Open))...)
			}
		}
	}
	return all
}

// roster rounds dated shifts inwards, and leaves out those that are over.
func (b *build) roster(roster []stretch) jobshop.Shifts {
	var spans []calendar.Span // in nanoseconds, so that they join before they are rounded
	origin := b.model.Start
	for _, s := range roster {
		if !b.spans(s.start, s.end) {
			return jobshop.Shifts{}
		}
		spans = append(spans, calendar.Span{Start: int64(s.start.Sub(origin)), End: int64(s.end.Sub(origin))})
	}
	shifts := jobshop.Shifts{Once: true}
	for _, s := range calendar.Merge(spans) {
		start, end := b.units.From(origin.Add(time.Duration(s.Start))), b.units.At(origin.Add(time.Duration(s.End)))
		if start < end {
			shifts.Open = append(shifts.Open, jobshop.Interval{Start: start, End: end})
			shifts.Period = calendar.Distant(end, b.units.Length(wall.Day))
		}
	}
	if shifts.Open == nil {
		b.failf("its roster has no working time after the start")
	}
	return shifts
}
