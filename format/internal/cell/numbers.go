package cell

import (
	"cmp"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/sheet"
	"github.com/jobshop/jobshop/format/internal/table"
)

func surveyHabits(t *table.Table) table.Habits {
	h := &t.Habits
	if h.Surveyed {
		return *h
	}
	h.Surveyed = true
	named := func(i int) bool {
		for f, column := range t.Column {
			if column == i && field.ID(f).Spec().Kind == field.Label {
				return true
			}
		}
		return false
	}
	for row := range t.Rows {
		for i, cell := range row.Cells {
			if row.Line <= t.Header || cell.Kind != sheet.Text || i < len(t.Taken) && !t.Taken[i] || named(i) {
				continue
			}
			text := label.Tidy(cell.Text)
			if m := numericDate.FindStringSubmatch(text); m != nil && len(m[1]) <= 2 {
				h.DayFirst, h.MonthFirst = h.DayFirst || atoi(m[1]) > 12, h.MonthFirst || atoi(m[3]) > 12
			} else if mark := measure.DecimalMark(text); measure.AmbiguousMark(text) == 0 && strings.Trim(text, "-0123456789.,") == "" {
				h.Points, h.Commas = h.Points || mark == '.', h.Commas || mark == ','
			}
		}
	}
	return *h
}

func atoi(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

var grouped = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(?:(?:,\d{3})+|(?:\.\d{3})+|(?: \d{3})+|(?:['’]\d{3})+)$`)

// markFor decides which decimal mark a number has.
func (r *Row) markFor(column int, text string) byte {
	mark := measure.AmbiguousMark(text)
	switch {
	case r.Config.DecimalMark != 0:
		return byte(r.Config.DecimalMark)
	case mark == 0:
		return measure.DecimalMark(text)
	}
	switch h := surveyHabits(r.Table); {
	case h.Points && !h.Commas && mark == '.', !h.Commas && mark == '.' && r.Table.Delimiter == ',':
		return '.'
	case h.Points != h.Commas:
		mark, name := byte('.'), "point"
		if h.Commas {
			mark, name = ',', "comma"
		}
		r.Note("mark", r.At(column), "%s is read with a decimal %s, as other cells have one; --decimal overrides that", report.Quote(text), name)
		return mark
	case r.FallbackMark != 0:
		return r.FallbackMark
	}
	r.FailAt(column, "%s could be %s or %s: say which mark is the decimal one with --decimal point or --decimal comma",
		report.Quote(text), strings.TrimRight(strings.TrimRight(strings.Replace(text, ",", ".", 1), "0"), "."), strings.Replace(text, string(mark), "", 1))
	return mark
}

// Number reads text from a cell, with either decimal mark and any grouping of thousands.
func (r *Row) Number(column int, text string) measure.Amount {
	plain := strings.Replace(text, "−", "-", 1)
	if r.Cell(column).Kind != sheet.Number && strings.ContainsAny(plain, "., '’") {
		whole, fraction := plain, ""
		if i := strings.LastIndexByte(plain, r.markFor(column, plain)); i >= 0 {
			whole, fraction = plain[:i], "."+plain[i+1:]
		}
		if grouped.MatchString(whole) {
			whole = strings.NewReplacer(",", "", ".", "", " ", "", "'", "", "’", "").Replace(whole)
		} else if strings.ContainsAny(whole, ".,") && r.Config.DecimalMark != 0 {
			r.FailAt(column, "%s is not a number with the mark that --decimal gives", report.Quote(text))
		}
		plain = whole + fraction
	}
	a, err := measure.ParseAmount(plain)
	if err != nil && plain != text && strings.HasSuffix(err.Error(), "not a number") {
		err = report.Invalidf("%s is not a number", report.Quote(text))
	}
	r.Fail(r.At(column), err)
	return a
}

func clockLength(m []string) time.Duration {
	seconds, _ := time.ParseDuration(cmp.Or(strings.Replace(m[4], ",", ".", 1), "0") + "s")
	d := time.Duration(atoi(m[2]))*time.Hour + time.Duration(atoi(m[3]))*time.Minute + seconds
	if m[1] == "-" {
		return -d
	}
	return d
}

// lengths reads a length of time as a sum: "1h 30min" has two terms.
func (r *Row) lengths(column int, text string) []measure.Amount {
	h := r.heading(column)
	if m := measure.ClockText.FindStringSubmatch(text); m != nil {
		d := clockLength(m)
		if m[4] == "" && h.MinSec {
			d /= 60
		} else if h.MinSec && r.Cell(column).Kind == sheet.Hours {
			r.FailAt(column, "under (mm:ss), the time %s could be %v or %v: give the cells the format [h]:mm for the first, or [mm]:ss for the second", text, d/60, d)
		} else if m[4] == "" && h.Unit > 0 && h.Unit < time.Hour {
			r.Note("clock", r.At(column), "%s is read as hours and minutes; for minutes and seconds put (mm:ss) in the header", report.Quote(text))
		}
		return []measure.Amount{measure.Lasting(d)}
	}
	var terms []measure.Amount
	for rest := text; rest != ""; {
		m := measure.UnitText.FindStringSubmatch(rest)
		if m == nil && len(terms) == 1 && terms[0].Unit == time.Hour { // 1h30
			m = measure.UnitText.FindStringSubmatch(rest + "min")
		}
		if m == nil {
			r.FailAt(column, "%s is not a length of time such as 90, 1:30 or 1h 30min", report.Quote(text))
			break
		}
		a := r.Number(column, m[1])
		unit, err := measure.ParseUnit(m[2])
		r.Fail(r.At(column), err)
		a.Unit, rest = unit, rest[min(len(m[0]), len(rest)):]
		terms = append(terms, a)
	}
	return terms
}

// length reads a length of time, multiplied by a factor, in ticks. It may be negative.
func (r *Row) length(column int, text string, factor measure.Amount) (ticks int64) {
	if measure.HasOwnUnit(text) {
		for _, term := range r.lengths(column, text) {
			ticks += r.ticks(column, term, factor)
		}
		return ticks
	}
	a := r.Number(column, text)
	if a.Unit = r.heading(column).Unit; a.Unit == 0 && a.Digits != 0 && r.NeedUnits {
		r.FailAt(column, "%s has no unit, unlike other times: give it with --unit, or in the header as in \"Duration (min)\"", report.Quote(text))
	}
	if seconds, ok := wholeSeconds(a, cmp.Or(a.Unit, r.Scale.Bare)); ok {
		r.Note("seconds", r.At(column), "%s is read as %v", report.Quote(text), seconds)
		a = measure.Lasting(seconds)
	}
	return r.ticks(column, a, factor)
}

// wholeSeconds recognises a spreadsheet's 0.333333333333333 hours as 20 minutes.
func wholeSeconds(a measure.Amount, unit time.Duration) (time.Duration, bool) {
	if a.Decimals <= 9 || unit <= time.Second {
		return 0, false
	}
	seconds := float64(a.Digits) / math.Pow10(a.Decimals) * unit.Seconds()
	whole := math.Round(seconds)
	return time.Duration(whole) * time.Second, math.Abs(whole) < 1e9 && math.Abs(seconds-whole) < 1e-13*math.Abs(whole)
}

var Once = measure.Amount{Digits: 1}

func (r *Row) ticks(column int, a, factor measure.Amount) int64 {
	if factor != Once {
		if a.Unit == time.Nanosecond {
			a = measure.Amount{Digits: a.Digits, Decimals: 9, Unit: time.Second}.Reduced()
		}
		if factor.Digits != 0 && max(a.Digits, -a.Digits) > math.MaxInt64/factor.Digits {
			r.Fail(r.At(column), measure.TooLong())
		}
		a = measure.Amount{Digits: a.Digits * factor.Digits, Decimals: a.Decimals + factor.Decimals, Unit: a.Unit}.Reduced()
	}
	ticks, err := r.Scale.Ticks(a)
	r.Fail(r.At(column), err)
	return ticks
}

// Duration reads a cell that holds a length of time which is not negative.
func (r *Row) Duration(column int, what string) int64 {
	return r.DurationOf(column, r.Text(column), what, Once)
}

func (r *Row) DurationOf(column int, text, what string, factor measure.Amount) int64 {
	if text == "" {
		r.FailAt(column, "the %s is missing", what)
		return 0
	}
	ticks := r.length(column, text, factor)
	if ticks < 0 {
		r.FailAt(column, "the %s is negative", what)
	}
	return ticks
}
