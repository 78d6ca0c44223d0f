package format

import (
	"cmp"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/jobshop/jobshop/format/internal/sheet"
)

// habits is what a table's other cells show about those that can be read in two ways.
type habits struct {
	surveyed             bool
	points, commas       bool // some cell surely has this decimal mark
	dayFirst, monthFirst bool
}

func (t *table) surveyHabits() habits {
	h := &t.habits
	if h.surveyed {
		return *h
	}
	h.surveyed = true
	named := func(i int) bool {
		for _, f := range []field{fieldJob, fieldStep, fieldOperation, fieldMachine, fieldFamily, fieldAfter, fieldFrom, fieldTo} {
			if t.column[f] == i {
				return true
			}
		}
		return false
	}
	for row := range t.rows {
		for i, cell := range row.Cells {
			if row.Line <= t.header || cell.Kind != sheet.Text || i < len(t.taken) && !t.taken[i] || named(i) {
				continue
			}
			text := tidy(cell.Text)
			if m := numericDate.FindStringSubmatch(text); m != nil && len(m[1]) <= 2 {
				h.dayFirst, h.monthFirst = h.dayFirst || atoi(m[1]) > 12, h.monthFirst || atoi(m[3]) > 12
			} else if mark := decimalMark(text); ambiguousMark(text) == 0 && strings.Trim(text, "-0123456789.,") == "" {
				h.points, h.commas = h.points || mark == '.', h.commas || mark == ','
			}
		}
	}
	return *h
}

func atoi(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

// ambiguousMark returns the mark of a number like 1,250 or 1.250, and 0 for any other.
func ambiguousMark(text string) byte {
	text = strings.TrimLeft(text, "+-")
	i := strings.IndexAny(text, ".,")
	if i < 1 || i > 3 || len(text) != i+4 || text[0] == '0' || strings.Trim(text[:i]+text[i+1:], "0123456789") != "" {
		return 0
	}
	return text[i]
}

// decimalMark returns the last point or comma, unless it is repeated and so groups thousands.
func decimalMark(text string) byte {
	i := strings.LastIndexAny(text, ".,")
	if i < 0 || strings.IndexByte(text, text[i]) < i {
		return 0
	}
	return text[i]
}

var grouped = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(?:(?:,\d{3})+|(?:\.\d{3})+|(?: \d{3})+|(?:['’]\d{3})+)$`)

// markFor decides which decimal mark a number has.
func (r *row) markFor(column int, text string) byte {
	mark := ambiguousMark(text)
	switch {
	case r.config.DecimalMark != 0:
		return byte(r.config.DecimalMark)
	case mark == 0:
		return decimalMark(text)
	}
	switch h := r.table.surveyHabits(); {
	case h.points && !h.commas && mark == '.', !h.commas && mark == '.' && r.table.delimiter == ',':
		return '.'
	case h.points != h.commas:
		mark, name := byte('.'), "point"
		if h.commas {
			mark, name = ',', "comma"
		}
		r.note("mark", r.at(column), "%s is read with a decimal %s, as other cells have one; --decimal overrides that", quote(text), name)
		return mark
	case r.fallbackMark != 0:
		return r.fallbackMark
	}
	r.failAt(column, "%s could be %s or %s: say which mark is the decimal one with --decimal point or --decimal comma",
		quote(text), strings.TrimRight(strings.TrimRight(strings.Replace(text, ",", ".", 1), "0"), "."), strings.Replace(text, string(mark), "", 1))
	return mark
}

// number reads text from a cell, with either decimal mark and any grouping of thousands.
func (r *row) number(column int, text string) amount {
	plain := strings.Replace(text, "−", "-", 1)
	if r.cell(column).Kind != sheet.Number && strings.ContainsAny(plain, "., '’") {
		whole, fraction := plain, ""
		if i := strings.LastIndexByte(plain, r.markFor(column, plain)); i >= 0 {
			whole, fraction = plain[:i], "."+plain[i+1:]
		}
		if grouped.MatchString(whole) {
			whole = strings.NewReplacer(",", "", ".", "", " ", "", "'", "", "’", "").Replace(whole)
		} else if strings.ContainsAny(whole, ".,") && r.config.DecimalMark != 0 {
			r.failAt(column, "%s is not a number with the mark that --decimal gives", quote(text))
		}
		plain = whole + fraction
	}
	a, err := parseAmount(plain)
	if err != nil && plain != text && strings.HasSuffix(err.Error(), "not a number") {
		err = invalidf("%s is not a number", quote(text))
	}
	r.fail(r.at(column), err)
	return a
}

var (
	clockText = regexp.MustCompile(`^(-?)(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:[.,]\d{1,9})?))?$`)
	unitText  = regexp.MustCompile(`^(-?[\d.,]+) ?(\pL+\.?) ?`)
)

// hasOwnUnit reports whether text is a length like 1:30 or "90 min".
func hasOwnUnit(text string) bool {
	if strings.Trim(text, "0123456789.,") == "" {
		return false
	}
	m := unitText.FindStringSubmatch(text)
	return clockText.MatchString(text) || m != nil && (namedUnit(m[2]) > 0 || m[2] == "m")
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
func (r *row) lengths(column int, text string) []amount {
	h := r.heading(column)
	if m := clockText.FindStringSubmatch(text); m != nil {
		d := clockLength(m)
		if m[4] == "" && h.minSec {
			d /= 60
		} else if m[4] == "" && h.unit > 0 && h.unit < time.Hour {
			r.note("clock", r.at(column), "%s is read as hours and minutes; for minutes and seconds put (mm:ss) in the header", quote(text))
		}
		return []amount{lasting(d)}
	}
	var terms []amount
	for rest := text; rest != ""; {
		m := unitText.FindStringSubmatch(rest)
		if m == nil && len(terms) == 1 && terms[0].unit == time.Hour { // 1h30
			m = unitText.FindStringSubmatch(rest + "min")
		}
		if m == nil {
			r.failAt(column, "%s is not a length of time such as 90, 1:30 or 1h 30min", quote(text))
			break
		}
		a := r.number(column, m[1])
		unit, err := ParseUnit(m[2])
		r.fail(r.at(column), err)
		a.unit, rest = unit, rest[min(len(m[0]), len(rest)):]
		terms = append(terms, a)
	}
	return terms
}

// length reads a length of time, multiplied by a factor, in ticks. It may be negative.
func (r *row) length(column int, text string, factor amount) (ticks int64) {
	if hasOwnUnit(text) {
		for _, term := range r.lengths(column, text) {
			ticks += r.ticks(column, term, factor)
		}
		return ticks
	}
	a := r.number(column, text)
	if a.unit = r.heading(column).unit; a.unit == 0 && a.digits != 0 && r.needUnits {
		r.failAt(column, "%s has no unit, unlike other times: give it with --unit, or in the header as in \"Duration (min)\"", quote(text))
	}
	if seconds, ok := wholeSeconds(a, cmp.Or(a.unit, r.scale.bare)); ok {
		r.note("seconds", r.at(column), "%s is read as %v", quote(text), seconds)
		a = lasting(seconds)
	}
	return r.ticks(column, a, factor)
}

// wholeSeconds recognises a spreadsheet's 0.333333333333333 hours as 20 minutes.
func wholeSeconds(a amount, unit time.Duration) (time.Duration, bool) {
	if a.decimals <= 9 || unit <= time.Second {
		return 0, false
	}
	seconds := float64(a.digits) / math.Pow10(a.decimals) * unit.Seconds()
	whole := math.Round(seconds)
	return time.Duration(whole) * time.Second, math.Abs(whole) < 1e9 && math.Abs(seconds-whole) < 1e-13*math.Abs(whole)
}

var once = amount{digits: 1}

func (r *row) ticks(column int, a, factor amount) int64 {
	if factor != once {
		if a.unit == time.Nanosecond {
			a = amount{a.digits, 9, time.Second}.reduced()
		}
		if factor.digits != 0 && max(a.digits, -a.digits) > math.MaxInt64/factor.digits {
			r.fail(r.at(column), tooLong())
		}
		a = amount{a.digits * factor.digits, a.decimals + factor.decimals, a.unit}.reduced()
	}
	ticks, err := r.scale.ticks(a)
	r.fail(r.at(column), err)
	return ticks
}

// duration reads a cell that holds a length of time which is not negative.
func (r *row) duration(column int, what string) int64 {
	return r.durationOf(column, r.text(column), what, once)
}

func (r *row) durationOf(column int, text, what string, factor amount) int64 {
	if text == "" {
		r.failAt(column, "the %s is missing", what)
		return 0
	}
	ticks := r.length(column, text, factor)
	if ticks < 0 {
		r.failAt(column, "the %s is negative", what)
	}
	return ticks
}

func (r *row) boolean(f field) bool {
	switch text := strings.ToLower(r.get(f)); text {
	case "yes", "y", "true", "1", "x", "ja", "j", "wahr", "oui", "vrai", "sí", "si":
		return true
	case "no", "n", "false", "0", "", "-", "nein", "falsch", "non", "faux":
	default:
		r.failAt(r.table.column[f], "%s is neither yes nor no", quote(text))
	}
	return false
}
