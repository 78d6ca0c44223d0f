package cell

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/table"
	"github.com/jobshop/jobshop/internal/model/wall"
)

func (r *Row) PeriodicShift() jobshop.Shifts {
	t := r.Table
	period := r.Duration(t.Column[field.Period], "period")
	open := jobshop.Interval{Start: r.Duration(t.Column[field.Start], "start"), End: r.Duration(t.Column[field.End], "end")}
	switch {
	case slices.ContainsFunc(t.Columns(field.Break), r.Given):
		r.FailAt(t.Columns(field.Break)[0], "a shift with a period has no break: write it as two shifts")
	case r.Filled(field.Days):
		r.FailAt(t.Column[field.Days], "a shift has days or a period, not both")
	case period == 0 || open.End < open.Start || open.End > period:
		r.FailAt(t.Column[field.End], "a shift must run forwards between 0 and the period; write one that crosses the period's end as two")
	}
	return jobshop.Shifts{Period: period, Open: []jobshop.Interval{open}, Once: r.Flag(t.Column[field.Once]) > 0}
}

// Hours is a stretch of a day, from midnight. It may end on the next.
type Hours struct{ Start, End time.Duration }

// Hours reads the row's two times of day, less its breaks.
func (r *Row) Hours() []Hours {
	t := r.Table
	whole := r.between(t.Column[field.Start], r.Get(field.Start), t.Column[field.End], r.Get(field.End))
	open := []Hours{whole}
	for _, pause := range r.breaks() {
		if pause.Start < whole.Start {
			pause = Hours{pause.Start + measure.Day, pause.End + measure.Day}
		}
		if pause.End > whole.End && t.Hours == nil {
			r.FailAt(t.Columns(field.Break)[0], "the break lies outside its shift")
		}
		open = Without(open, pause)
	}
	return open
}

// Without returns what is left of some hours.
func Without(all []Hours, cut Hours) (left []Hours) {
	for _, h := range all {
		for _, part := range []Hours{{h.Start, min(h.End, cut.Start)}, {max(h.Start, cut.End), h.End}} {
			if part.Start < part.End {
				left = append(left, part)
			}
		}
	}
	return left
}

// breaks reads cells like "12:00-12:30", and pairs of columns with a start and an end.
func (r *Row) breaks() (all []Hours) {
	ends := r.Table.Columns(field.BreakEnd)
	for _, column := range r.Table.Columns(field.Break) {
		spans, end := table.HoursIn(r.Cell(column).Text), column
		if spans == nil && len(ends) > 0 {
			end, ends = ends[0], ends[1:]
			spans = [][2]string{{r.Text(column), r.Text(end)}}
		}
		switch {
		case !r.Given(column) && !r.Given(end), r.Text(column) == "0":
			continue
		case spans == nil:
			r.FailAt(column, "%s does not say when the break is: write it like 12:00-12:30", report.Quote(r.Text(column)))
		}
		for _, span := range spans {
			all = append(all, r.between(column, span[0], end, span[1]))
		}
	}
	if len(ends) > 0 && r.Given(ends[0]) {
		r.FailAt(ends[0], "the break has no start: name its column with %s", r.Table.Flag(field.Break, "HEADER"))
	}
	return all
}

// between reads two times of day. An end that is not after the start is on the next day, unless it could be the afternoon.
func (r *Row) between(first int, from string, second int, to string) Hours {
	h := Hours{r.timeOfDay(first, from) % measure.Day, r.timeOfDay(second, to)}
	if h.End > h.Start {
		return h
	}
	if h.Start < 13*time.Hour && h.End >= time.Hour && h.End != h.Start && !strings.HasPrefix(to, "0") && !strings.ContainsAny(to, "mM") {
		hour, minute := int(h.End.Hours()), int(h.End.Minutes())%60
		r.FailAt(second, "%s to %s could end in the afternoon or the next morning: write the end as %d:%02d or as %d:%02[4]d am", from, to, hour+12, minute, hour)
	}
	return Hours{h.Start, h.End + measure.Day}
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

// HoursOn returns the row's hours on the date in a field's cell.
func (r *Row) HoursOn(f field.ID) (open []jobshop.Interval) {
	for _, h := range r.Hours() {
		open = append(open, jobshop.Interval{Start: r.OnDay(f, h.Start), End: r.OnDay(f, h.End)})
	}
	return open
}

// TimeOfDay reads a field's cell as a time from midnight.
func (r *Row) TimeOfDay(f field.ID) time.Duration { return r.timeOfDay(r.Table.Column[f], r.Get(f)) }

func (r *Row) timeOfDay(column int, text string) time.Duration {
	if m := measure.ClockText.FindStringSubmatch(text); m != nil && m[1] == "" && atoi(m[2]) < 48 { // 22:00 + 8 h is 30:00 to a spreadsheet
		return clockLength(m)
	}
	d, zone, ok := parseTimeOfDay(text)
	if !ok || zone != "" || !strings.ContainsAny(text, ":hmMU") {
		r.FailAt(column, "%s is not a time of day such as 8:00; shifts in plain numbers need a column \"Period\"", report.Quote(text))
	}
	return d
}

var weekdayNames = []string{"sunday sonntag", "monday montag", "tuesday dienstag", "wednesday mittwoch", "thursday donnerstag", "friday freitag", "saturday samstag"}

// Weekdays reads a list of days and ranges, such as "Mon-Thu, Sat". An empty cell means every day.
func (r *Row) Weekdays() (open [7]bool) {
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
