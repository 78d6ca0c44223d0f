package cell

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/sheet"
)

var (
	numericDate = regexp.MustCompile(`^(?:\pL{2,9}\.?,? )?(\d{4}|\d{1,2})([-/.]) ?(\d{1,2})[-/.] ?(\d{4}|\d{1,2})(?:(?:,? |[Tt])(.+))?$`)
	dayNameDate = regexp.MustCompile(`^(?:\pL{2,9}\.?,? )?(\d{1,2})(?:st|nd|rd|th)?\.?[- /]?(\pL{3,9})\.?,?[- /]?(\d{4}|\d{2})(?:,? (.+))?$`)
	nameDayDate = regexp.MustCompile(`^(?:\pL{2,9}\.?,? )?(\pL{3,9})\.? (\d{1,2})(?:st|nd|rd|th)?,? (\d{4})(?:,? (.+))?$`)
	compactDate = regexp.MustCompile(`^(20\d\d)(0[1-9]|1[0-2])([0-3]\d)(?:[T ](\d\d):?(\d\d):?(\d\d)?Z?)?$`)
	timeOfDay   = regexp.MustCompile(`(?i)^(?:at )?(\d{1,2})(?:[:.h]([0-5]\d)(?:[:.]([0-5]\d(?:[.,]\d{1,9})?))?)? ?([ap]\.?m\.?|uhr)? ?(z|utc|gmt|[+-]\d\d(?::?\d\d)?)?$`)
)

var monthNames = [12]string{"january januar", "february februar", "march märz mrz", "april", "may mai", "june juni", "july juli",
	"august", "september", "october oktober", "november", "december dezember"}

// nameIndex returns the position of the entry that has a word which begins with name, or -1.
func nameIndex(entries []string, name string) int {
	return slices.IndexFunc(entries, func(words string) bool { return strings.Contains(" "+words, " "+strings.ToLower(name)) })
}

// parseTimeOfDay reads 14:30, 2:30 PM or 24:00, and returns any zone after it.
func parseTimeOfDay(text string) (d time.Duration, zone string, ok bool) {
	m := timeOfDay.FindStringSubmatch(text)
	if m == nil || m[2] == "" && m[4] == "" {
		return 0, "", false
	}
	d = clockLength([]string{"", "", m[1], m[2], m[3]})
	if half := strings.ToLower(m[4]); half != "" && half != "uhr" {
		if hour := atoi(m[1]); hour < 1 || hour > 12 {
			return 0, "", false
		}
		if d %= 12 * time.Hour; half[0] == 'p' {
			d += 12 * time.Hour
		}
	}
	return d, m[5], d <= measure.Day
}

// dateParts reads the day of a date, and returns the rest. It reports false for what is no date.
func (r *Row) dateParts(column int, text string) (year string, month, dayOfMonth int, rest string, ok bool) {
	if len(text) < 6 {
		return "", 0, 0, "", false
	}
	if m := numericDate.FindStringSubmatch(text); m != nil {
		if len(m[1]) == 4 {
			return m[1], atoi(m[3]), atoi(m[4]), m[5], true
		}
		if first, second := atoi(m[1]), atoi(m[3]); r.dayComesFirst(column, text, first, second, m[2]) {
			return m[4], second, first, m[5], true
		}
		return m[4], atoi(m[1]), atoi(m[3]), m[5], true
	}
	if m := dayNameDate.FindStringSubmatch(text); m != nil && nameIndex(monthNames[:], m[2]) >= 0 {
		return m[3], nameIndex(monthNames[:], m[2]) + 1, atoi(m[1]), m[4], true
	}
	if m := nameDayDate.FindStringSubmatch(text); m != nil && nameIndex(monthNames[:], m[1]) >= 0 {
		return m[3], nameIndex(monthNames[:], m[1]) + 1, atoi(m[2]), m[4], true
	}
	if m := compactDate.FindStringSubmatch(text); m != nil && (m[4] != "" || r.expectsDate(column)) {
		if m[4] != "" {
			rest = m[4] + ":" + m[5] + ":" + cmp.Or(m[6], "00")
		}
		return m[1], atoi(m[2]), atoi(m[3]), rest, true
	}
	return "", 0, 0, "", false
}

// expectsDate reports whether a large bare number in a column is more likely a date than a time.
func (r *Row) expectsDate(column int) bool {
	h := r.Heading(column)
	return h.Unit == 0 && (!r.Scale.Units.Origin.IsZero() || r.Scale.Units.Unit > 0 && strings.Contains(h.Key, "date"))
}

func (r *Row) dayComesFirst(column int, text string, first, second int, separator string) bool {
	if r.Config.DateOrder != "" {
		return r.Config.DateOrder == "dmy"
	}
	if separator == "." || first == second { // nowhere is a date with points written month first
		return true
	}
	h := surveyHabits(r.Table)
	switch {
	case h.DayFirst && h.MonthFirst:
		r.FailAt(column, "some dates in this table begin with the day and others with the month: correct them, or give --date-order")
	case first > 12 || second > 12:
		return first > 12
	case h.DayFirst:
		r.Note("order", r.At(column), "%s is read day first, as other dates are; --date-order overrides that", report.Quote(text))
	case h.MonthFirst:
		r.Note("order", r.At(column), "%s is read month first, as other dates are; --date-order overrides that", report.Quote(text))
	default:
		r.FailAt(column, "%s could be %d %s or %d %s: choose with --date-order dmy or --date-order mdy",
			report.Quote(text), first, time.Month(second), second, time.Month(first))
	}
	return h.DayFirst
}

// Date reads a cell as a date, if it looks like one. A day without a time is its start.
func (r *Row) Date(column int) (date time.Time, timed, ok bool) {
	text := r.Text(column)
	yearText, month, dayOfMonth, rest, ok := r.dateParts(column, text)
	if !ok {
		return date, false, false
	}
	year := atoi(yearText)
	if len(yearText) <= 2 {
		year += 2000
	}
	date = time.Date(year, time.Month(month), dayOfMonth, 0, 0, 0, 0, time.UTC)
	if date.Day() != dayOfMonth || int(date.Month()) != month {
		r.FailAt(column, "%s is no day of the calendar", report.Quote(text))
	}
	if rest == "" {
		return date, false, true
	}
	clock, zone, valid := parseTimeOfDay(rest)
	if !valid {
		r.FailAt(column, "%s is not a time of day such as 14:30", report.Quote(rest))
	}
	if date = date.Add(clock); zone != "" {
		var err error
		date, err = measure.AtOffset(date, zone)
		r.Fail(r.At(column), err)
	}
	return date, true, true
}

// isDay reports whether a date at 00:00:00 stands for its day, as programs write one: no date of its
// column has another time, nor has the start that it ends.
func (r *Row) isDay(column int) bool {
	if !midnight.MatchString(r.Text(column)) {
		return false
	}
	t, timed := r.Table, surveyHabits(r.Table).Timed
	return !timed[column] && (column != t.Column[field.End] || !timed[t.Column[field.Start]]) && column != t.Column[field.FixedEnd] && t.Kind != field.Shifts
}

// Moment reads a date, or a length of time since time 0. A day without a time is its start, or its
// end if closing is set.
func (r *Row) Moment(column int, closing bool) int64 {
	text, origin := r.Text(column), r.Scale.Units.Origin
	date, timed, isDate := r.Date(column)
	switch {
	case text == "":
		r.FailAt(column, "the time is missing")
		return 0
	case !isDate:
		r.checkNotDate(column, text)
		return r.length(column, text, Once)
	case origin.IsZero():
		if r.Err == nil || strings.Contains(r.Err.Error(), "--date-order") {
			r.Err = r.At(column).Wrap(measure.NeedOrigin(text))
		}
		return 0
	case closing && (!timed || r.isDay(column)):
		r.Note("day", r.At(column), "%s names a day, and is read as the end of that day", report.Quote(text))
		date = date.Add(measure.Day)
	}
	return r.since(column, date)
}

// since returns the ticks from the origin to a date.
func (r *Row) since(column int, date time.Time) int64 {
	origin := r.Scale.Units.Origin
	if measure.Zoned(date) && !measure.Zoned(origin) {
		r.FailAt(column, "%s has an offset from UTC, and the shop has no time zone: give it, as in --zone Europe/Berlin", report.Quote(r.Text(column)))
	}
	a, err := measure.Since(origin, date)
	r.Fail(r.At(column), err)
	return r.ticks(column, a, Once)
}

// checkNotDate refuses what would pass for a length of time, but may be meant as a date.
func (r *Row) checkNotDate(column int, text string) {
	const year2000 = 36526 // as a spreadsheet counts days
	origin := r.Scale.Units.Origin
	whole, _, _ := strings.Cut(strings.Replace(text, ",", ".", 1), ".")
	switch {
	case measure.ClockText.MatchString(text) && !origin.IsZero() && origin.Hour()+origin.Minute() > 0 && r.Heading(column).Unit == 0:
		r.FailAt(column, "%s could be a time of day, or a time since the origin: write the date too", report.Quote(text))
	case len(whole) >= 5 && atoi(whole) >= year2000 && r.expectsDate(column):
		r.FailAt(column, "%s could be a date that has lost its format: write it as a date, or put the unit in the header as in \"Due (min)\"", report.Quote(text))
	case r.Cell(column).Kind == sheet.Text && !measure.HasOwnUnit(text) && strings.Trim(text, "-−+0123456789.,eE '’") != "":
		r.FailAt(column, "%s is neither a number nor a date such as 2027-03-01 08:00", report.Quote(text))
	}
}

// notBeforeStart reads a moment for which all of the past is as good as time 0.
func (r *Row) notBeforeStart(column int) int64 {
	ticks := r.Moment(column, false)
	if _, _, isDate := r.Date(column); ticks < 0 && isDate {
		r.Note("past", r.At(column), "%s is before the origin, and counts as the origin", report.Quote(r.Text(column)))
		return 0
	} else if ticks < 0 {
		r.FailAt(column, "the time is negative")
	}
	return ticks
}
