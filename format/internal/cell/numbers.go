package cell

import (
	"cmp"
	"math"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/sheet"
	"github.com/jobshop/jobshop/format/internal/table"
	"github.com/jobshop/jobshop/internal/kit/words"
)

func surveyHabits(t *table.Table) table.Habits {
	h := &t.Habits
	if h.Surveyed {
		return *h
	}
	h.Surveyed, h.Timed, h.Whole = true, map[int]bool{}, map[int]bool{}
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
			if row.Line > t.Header && strings.Contains(cell.Text, ":") && !midnight.MatchString(cell.Text) && cell.Text[0] <= '9' {
				h.Timed[i] = true
			}
			if row.Line <= t.Header || cell.Kind != sheet.Text || i < len(t.Taken) && !t.Taken[i] || named(i) {
				continue
			}
			text := label.Tidy(cell.Text)
			if m := numericDate.FindStringSubmatch(text); m != nil && len(m[1]) <= 2 {
				h.DayFirst, h.MonthFirst = h.DayFirst || atoi(m[1]) > 12, h.MonthFirst || atoi(m[3]) > 12
			} else if mark := measure.DecimalMark(text); measure.AmbiguousMark(text) == 0 && strings.Trim(text, "-0123456789.,") == "" {
				h.Points, h.Commas = h.Points || mark == '.', h.Commas || mark == ','
				h.Whole[i] = h.Whole[i] || mark == 0 && text != ""
			}
		}
	}
	return *h
}

// midnight is how programs write a day.
var midnight = regexp.MustCompile(`(?i)[ T](?:0?0:00:00(?:\.0+)?|12:00:00 ?am) *$`)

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
	case h.Points && !h.Commas && mark == '.', !h.Commas && mark == '.' && r.Table.Delimiter == ',' && !r.counts(column) && (!h.Whole[column] || !strings.HasSuffix(text, "0")):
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

// counts reports whether a column counts pieces, of which 1.250 is more likely many than one and a quarter.
func (r *Row) counts(column int) bool {
	return slices.ContainsFunc([]field.ID{field.Quantity, field.Transfer, field.Base, field.Speed, field.Takes, field.Yield, field.Made}, func(f field.ID) bool { return r.Table.Column[f] == column })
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

// clock reads a length like 1:30, whose header must not leave open whether that is hours or minutes.
func (r *Row) clock(column int, m []string) measure.Amount {
	h, d := r.Heading(column), clockLength(m)
	switch {
	case h.Clock == time.Minute && m[4] == "":
		d /= 60
	case h.Clock == time.Minute && r.Cell(column).Kind == sheet.Hours:
		r.FailAt(column, "under (mm:ss), the time %s could be %v or %v: give the cells the format [h]:mm for the first, or [mm]:ss for the second", m[0], d/60, d)
	case h.Clock == 0 && m[4] == "" && d != 0 && (h.Unit > 0 && h.Unit < time.Hour || h.Unit == 0 && column == r.Table.Column[field.Cycle]):
		r.FailAt(column, "%s could be %v or %v: add (mm:ss) or (h:mm) to the header", report.Quote(m[0]), d/60, d)
	}
	return measure.Lasting(d)
}

// lengths reads a length of time as a sum: "1h 30min" has two terms.
func (r *Row) lengths(column int, text string) []measure.Amount {
	if m := measure.ClockText.FindStringSubmatch(text); m != nil {
		return []measure.Amount{r.clock(column, m)}
	}
	if terms := measure.Spelled(text); terms != nil {
		return terms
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
func (r *Row) length(column int, text string, factor Factor) (ticks int64) {
	if measure.HasOwnUnit(text) {
		for _, term := range r.lengths(column, text) {
			ticks += r.ticks(column, term, factor)
		}
		return ticks
	}
	h, a := r.Heading(column), r.Number(column, text)
	a.Unit = h.Unit
	switch {
	case a.Unit != 0 || a.Digits == 0:
	case h.Per > 0:
		r.FailAt(column, "%s is a speed or a rate, and no length of time", report.Quote(h.Text))
	case h.Odd != "":
		r.FailAt(column, "%s is not a known unit of time: give the column in s, min, h or d, where a day has 24 hours, and put that in its header, as in \"%s (h)\"",
			report.Quote(h.Odd), words.Printable(h.Name()))
	case r.NeedUnits || !r.UnitGiven && r.Table.Kind == field.Operations && r.Table.MixesUnits(column):
		r.FailAt(column, "%s has no unit, unlike other times: give it with --unit, or in the header as in \"%s (min)\"", report.Quote(text), words.Printable(cmp.Or(h.Name(), "Duration")))
	}
	return r.ticks(column, a, factor)
}

// Factor is what a time is multiplied and divided by.
type Factor struct{ Times, Over measure.Amount }

var (
	One  = measure.Amount{Digits: 1}
	Once = Factor{One, One}
)

func (r *Row) ticks(column int, a measure.Amount, factor Factor) int64 {
	if factor != Once && a.Unit == time.Nanosecond {
		a = measure.Amount{Digits: a.Digits, Decimals: 9, Unit: time.Second}.Reduced()
	}
	times := factor.Times
	if factor.Over != One || times.Digits != 0 && max(a.Digits, -a.Digits) > math.MaxInt64/times.Digits {
		value := new(big.Rat).Mul(a.Rat(), times.Rat())
		ticks, err := r.Scale.Inexact(value.Quo(value, factor.Over.Rat()), a.Unit)
		r.Fail(r.At(column), err)
		return ticks
	}
	a = measure.Amount{Digits: a.Digits * times.Digits, Decimals: a.Decimals + times.Decimals, Unit: a.Unit}.Reduced()
	ticks, err := r.Scale.Ticks(a)
	r.Fail(r.At(column), err)
	return ticks
}

// Duration reads a cell that holds a length of time which is not negative.
func (r *Row) Duration(column int, what string) int64 {
	return r.DurationOf(column, r.Text(column), what, Once)
}

func (r *Row) DurationOf(column int, text, what string, factor Factor) int64 {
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

// Positive reads a number above 0.
func (r *Row) Positive(column int, text, what string) measure.Amount {
	if label.IsNone(text) {
		r.FailAt(column, "the %s is missing", what)
	} else if a := r.Number(column, text); a.Digits > 0 {
		return a
	}
	r.FailAt(column, "the %s must be above 0", what)
	return One
}

// AtSpeed returns the time that a quantity takes at a speed, such as 300 or "300 pcs/h".
func (r *Row) AtSpeed(column int, text string, quantity measure.Amount) int64 {
	h := r.Heading(column)
	per := h.Per
	if i := strings.IndexFunc(text, func(r rune) bool { return r == '/' || unicode.IsLetter(r) }); i > 0 {
		if own := table.UnitIn(text[i:]).Per; own > 0 {
			text, per = strings.TrimSpace(text[:i]), own
		}
	}
	speed := r.Positive(column, text, "speed")
	if per == 0 || per >= measure.Day { // nobody means 24 hours by a day's output
		r.FailAt(column, "a speed is pieces in an hour, a minute or a second: say which in the header, as in \"%s (pcs/h)\"", words.Printable(h.Name()))
	}
	return r.ticks(column, measure.Amount{Digits: 1, Unit: per}, Factor{quantity, speed})
}

// Share reads a part of a whole, such as 0.85 or 85%. Above 2, a bare number is a percentage.
func (r *Row) Share(column int, what string) *big.Rat {
	text, percent := strings.CutSuffix(r.Text(column), "%")
	share := r.Positive(column, strings.TrimSpace(text), what).Rat()
	stated := strings.Contains(r.Heading(column).Text, "%") || r.Heading(column).Says("percent pct prozent")
	switch small := share.Cmp(big.NewRat(2, 1)) <= 0; {
	case small && stated && !percent:
		r.FailAt(column, "%s could be a share or a percentage: write it with its sign, as in 85%%", report.Quote(text))
	case percent || !small:
		share.Quo(share, big.NewRat(100, 1))
	}
	return share
}
