package cell

import (
	"cmp"
	"strings"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/internal/model/wall"
)

func (r *Row) PeriodicShift() jobshop.Shifts {
	t := r.Table
	period := r.Duration(t.Column[field.Period], "period")
	open := jobshop.Interval{Start: r.Duration(t.Column[field.Start], "start"), End: r.Duration(t.Column[field.End], "end")}
	switch {
	case r.Filled(field.Days):
		r.FailAt(t.Column[field.Days], "a shift has days or a period, not both")
	case period == 0 || open.End < open.Start || open.End > period:
		r.FailAt(t.Column[field.End], "a shift must run forwards between 0 and the period; write one that crosses the period's end as two")
	}
	return jobshop.Shifts{Period: period, Open: []jobshop.Interval{open}, Once: r.flag(t.Column[field.Once]) > 0}
}

// WeeklyShift returns a shift by the clock, and its ticks in a week in which the clocks do not change.
func (r *Row) WeeklyShift() (jobshop.Shift, jobshop.Shifts) {
	t, origin := r.Table, measure.WallClock(r.Scale.Units.Origin)
	start, end := r.hours()
	shift := jobshop.Shift{Start: start, End: end % measure.Day}
	if r.Scale.Units.Origin.IsZero() {
		r.FailAt(t.Column[field.Start], "shifts by the clock need to know when the plan starts, as in --origin \"2027-03-01 08:00\"")
	}
	ticks := func(d time.Duration) int64 { return r.ticks(t.Column[field.Start], measure.Lasting(d), Once) }
	sinceSunday := time.Duration(origin.Weekday())*measure.Day + origin.Sub(origin.Truncate(measure.Day))
	shifts := jobshop.Shifts{Period: ticks(measure.Week)}
	for weekday, open := range r.weekdays() {
		if !open {
			continue
		}
		shift.Days = append(shift.Days, time.Weekday(weekday))
		from := (time.Duration(weekday)*measure.Day + start - sinceSunday + measure.Week) % measure.Week
		to := from + end - start
		if shifts.Open = append(shifts.Open, jobshop.Interval{Start: ticks(from), End: ticks(min(to, measure.Week))}); to > measure.Week {
			shifts.Open = append(shifts.Open, jobshop.Interval{End: ticks(to - measure.Week)})
		}
	}
	return shift, shifts
}

// hours reads two times of day. An end that is not after the start is on the next day.
func (r *Row) hours() (start, end time.Duration) {
	if start, end = r.timeOfDay(field.Start), r.timeOfDay(field.End); end <= start {
		r.checkAfternoon(start, end)
		end += measure.Day
	}
	return start, end
}

// checkAfternoon catches hours like 9-5, which by the 24-hour clock last until the next morning.
// In columns of their own they are read so, with a note.
func (r *Row) checkAfternoon(start, end time.Duration) {
	from, to, column := r.Get(field.Start), r.Get(field.End), r.Table.Column[field.End]
	if start >= 13*time.Hour || end < time.Hour || end == start || strings.HasPrefix(to, "0") || strings.ContainsAny(to, "mM") {
		return
	}
	if r.Table.Unplaced > 0 {
		r.FailAt(column, "%s to %s could end in the afternoon or the next morning: write the end like 17:00 or 05:00", from, to)
	} else {
		r.Note("afternoon", r.At(column), "%s to %s is read as ending the next morning; write an afternoon like 17:00", from, to)
	}
}

// IsDate reports whether a field's cell holds a date.
func (r *Row) IsDate(f field.ID) bool {
	_, _, ok := r.Date(r.Table.Column[f])
	return ok
}

// IsTimeOfDay reports whether a field's cell holds a time such as 8:00.
func (r *Row) IsTimeOfDay(f field.ID) bool {
	_, zone, ok := parseTimeOfDay(r.Get(f))
	return ok && zone == "" && strings.ContainsAny(r.Get(f), ":hmMU")
}

// OnDay returns the ticks of a time of day on the date in a field's cell.
func (r *Row) OnDay(f field.ID, clock time.Duration) int64 {
	column, origin := r.Table.Column[f], r.Scale.Units.Origin
	date, _, ok := r.Date(column)
	switch date = measure.WallClock(date); {
	case !ok:
		r.FailAt(column, "%s is not a date such as 2027-03-01", report.Quote(r.Text(column)))
	case origin.IsZero():
		r.Fail(r.At(column), measure.NeedOrigin(r.Text(column)))
	case !date.Equal(wall.Midnight(date)):
		r.FailAt(column, "%s has a time of day: give the day alone, or use the columns Start and End", report.Quote(r.Text(column)))
	default:
		return r.since(column, wall.First(date.Add(clock), origin.Location()))
	}
	return 0
}

// HoursOn returns the time between the row's two times of day, on the date in a field's cell.
func (r *Row) HoursOn(f field.ID) jobshop.Interval {
	start, end := r.hours()
	return jobshop.Interval{Start: r.OnDay(f, start), End: r.OnDay(f, end)}
}

// TimeOn returns the row's start, which is a time of day, on the date in a field's cell.
func (r *Row) TimeOn(f field.ID) int64 { return r.OnDay(f, r.timeOfDay(field.Start)) }

func (r *Row) timeOfDay(f field.ID) time.Duration {
	d, _, _ := parseTimeOfDay(r.Get(f))
	if !r.IsTimeOfDay(f) {
		r.FailAt(r.Table.Column[f], "%s is not a time of day such as 8:00; shifts in plain numbers need a column \"Period\"", report.Quote(r.Get(f)))
	}
	return d
}

var weekdayNames = []string{"sunday sonntag", "monday montag", "tuesday dienstag", "wednesday mittwoch", "thursday donnerstag", "friday freitag", "saturday samstag"}

// weekdays reads a list of days and ranges, such as "Mon-Thu, Sat". An empty cell means every day.
func (r *Row) weekdays() (open [7]bool) {
	text := label.Fold(r.Get(field.Days))
	switch text {
	case "", "*", "all", "daily", "every day", "täglich":
		text = "mon-sun"
	case "weekdays":
		text = "mon-fri"
	case "weekend", "weekends":
		text = "sat-sun"
	}
	text = strings.NewReplacer(" - ", "-", " – ", "-", "–", "-", " to ", "-", " bis ", "-", ".", "").Replace(text)
	for part := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(",;|/+& ", r) }) {
		first, last, _ := strings.Cut(part, "-")
		from, to := nameIndex(weekdayNames, first), nameIndex(weekdayNames, cmp.Or(last, first))
		if from < 0 || to < 0 || len(first) < 2 || len(last) == 1 {
			r.FailAt(r.Table.Column[field.Days], "%s is not a day or a range of days such as Mon-Fri", report.Quote(part))
			break
		}
		for open[to] = true; from != to; from = (from + 1) % 7 {
			open[from] = true
		}
	}
	return open
}
