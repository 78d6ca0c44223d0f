package jobshop

import (
	"slices"
	"time"

	"github.com/jobshop/jobshop/internal/model/calendar"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/model/wall"
)

// Shift is working time by the wall clock, on some days of every week.
type Shift struct {
	_ extensible

	// Days are those on which it starts. None means every day.
	Days []time.Weekday
	// Start and End are times of day, from 0 to 24 hours. An End that is not after Start is on the
	// next day.
	Start, End time.Duration
}

// Weekly returns shifts that follow the wall clock of the origin's location. They may overlap, and
// are rounded inwards to whole ticks. A shift starts or ends when the clock first shows that time
// or a later one, so a night from 22:00 to 6:00 has 7 or 9 hours when the clocks change.
//
// Where the clocks change no pattern of ticks repeats, so the shifts are listed [Shifts.Once], up to
// until, and work that does not fit by then makes [Solve] fail. Until must be after the origin, by
// at most 100 years. Elsewhere the shifts repeat for ever.
func (u Units) Weekly(until time.Time, shifts ...Shift) (Shifts, error) {
	week, err := weekOf(shifts)
	switch {
	case err != nil:
		return Shifts{}, err
	case !u.dated():
		return Shifts{}, invalidf("shifts by the clock need Units with a Unit and an Origin")
	case !until.After(u.Origin) || until.After(u.Origin.AddDate(100, 0, 0)):
		return Shifts{}, invalidf("shifts can be listed until a time within 100 years after the origin, and %s is not", until.Format(time.DateTime))
	case week[0] == calendar.Span{End: int64(wall.Week)}:
		return Shifts{}, nil
	}
	var result Shifts
	if next := u.Origin.Add(wall.Week); wall.Steady(u.Origin) && u.At(next) == u.From(next) {
		result = Shifts{Period: u.At(next), Open: u.list(week, next)}
	} else {
		result = Shifts{Period: calendar.Distant(u.At(until), u.Length(wall.Day)), Open: u.list(week, until), Once: true}
	}
	switch {
	case len(result.Open) == 0:
		return Shifts{}, invalidf("the shifts hold no whole tick of working time before %s", until.Format(time.DateTime))
	case result.Period >= flat.MaxTime:
		return Shifts{}, invalidf("the shifts exceed the limit of times: use longer ticks")
	}
	return result, nil
}

// weekOf returns the working time of a week on the clock's face, in nanoseconds from Sunday's start.
func weekOf(shifts []Shift) ([]calendar.Span, error) {
	if len(shifts) == 0 {
		return nil, invalidf("a week needs at least one shift")
	}
	var week []calendar.Span
	for i, shift := range shifts {
		if min(shift.Start, shift.End) < 0 || max(shift.Start, shift.End) > wall.Day {
			return nil, invalidf("shift %d: its start and end must be times of day, from 0 to 24 hours", i+1)
		}
		if slices.ContainsFunc(shift.Days, func(d time.Weekday) bool { return d < time.Sunday || d > time.Saturday }) {
			return nil, invalidf("shift %d: its days must be from time.Sunday to time.Saturday", i+1)
		}
		length := (shift.End-shift.Start+2*wall.Day-1)%wall.Day + 1
		for day := range time.Saturday + 1 {
			if len(shift.Days) == 0 || slices.Contains(shift.Days, day) {
				start := (time.Duration(day)*wall.Day + shift.Start) % wall.Week
				week = append(week, calendar.Span{Start: int64(start), End: int64(min(start+length, wall.Week))},
					calendar.Span{End: int64(max(0, start+length-wall.Week))})
			}
		}
	}
	return calendar.Merge(week), nil
}

// list lays weeks end to end from the origin to until.
func (u Units) list(week []calendar.Span, until time.Time) (open []Interval) {
	zone, limit := u.Origin.Location(), u.At(until)
	first := wall.Midnight(u.Origin).AddDate(0, 0, -int(u.Origin.Weekday()))
	var stretches []calendar.Span // in nanoseconds from the origin, so that they join before they are rounded
	since := func(sunday time.Time, d int64) int64 {
		return int64(wall.First(sunday.Add(time.Duration(d)), zone).Sub(u.Origin))
	}
	for sunday := first; wall.First(sunday, zone).Before(until); sunday = sunday.Add(wall.Week) {
		for _, s := range week {
			stretches = append(stretches, calendar.Span{Start: since(sunday, s.Start), End: since(sunday, s.End)})
		}
	}
	for _, s := range calendar.Merge(stretches) {
		start, end := u.From(u.Origin.Add(time.Duration(s.Start))), min(limit, u.At(u.Origin.Add(time.Duration(s.End))))
		if start < end {
			open = append(open, Interval{start, end})
		}
	}
	return open
}

// Holidays returns downtime for whole days, from midnight to midnight in the origin's location.
// Only each time's date counts, as it shows in its own location.
func (u Units) Holidays(days ...time.Time) []Interval {
	closed, zone := make([]Interval, len(days)), u.Origin.Location()
	for i, day := range days {
		midnight := wall.Midnight(day)
		closed[i] = u.Between(wall.First(midnight, zone), wall.First(midnight.Add(wall.Day), zone))
	}
	return closed
}
