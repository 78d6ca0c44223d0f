package xlsx

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/jobshop/jobshop/format/internal/formula"
	"github.com/jobshop/jobshop/format/internal/sheet"
)

const (
	// digits is the precision of a spreadsheet's numbers.
	digits = 15
	// Dates are days since 1899-12-30, but one less before March 1900, for which a spreadsheet
	// counts a 29 February (ECMA-376, part 1, 18.17.4).
	unixEpoch = 25569
	march1900 = 61
	epoch1904 = 1462
	lastDay   = 2958465 // 9999-12-31
	// longestLength is the most days that a format without a year is taken to show as a length.
	longestLength = 3660
)

// show writes each stored value of a page as a person would type it.
func (w *workbook) show(p *page) {
	withSeconds := map[int]bool{} // the columns in which some time has seconds
	var unsure []*sheet.Cell
	var columns []int
	for _, row := range p.rows {
		for i := range row.Cells {
			cell := &row.Cells[i]
			if cell.Kind < storedDoubt {
				continue
			}
			format := look(cell.Kind - stored)
			switch {
			case cell.Kind < stored:
				cell.Kind = sheet.Text
			case format.isDate() && isZero(cell.Text):
				p.find(zeroDates, position{row.Line, i + 1})
				*cell = sheet.Cell{}
			default:
				*cell = w.shown(cell.Text, format)
				if cell.Kind == sheet.Hours {
					unsure, columns = append(unsure, cell), append(columns, i)
				} else if cell.Kind == sheet.Text && strings.Count(cell.Text, ":") == 2 && !strings.HasSuffix(cell.Text, ":00") {
					withSeconds[i] = true
				}
			}
		}
	}
	for k, cell := range unsure {
		if withSeconds[columns[k]] {
			cell.Kind = sheet.Text
		}
	}
}

func (w *workbook) shown(raw string, format look) sheet.Cell {
	if format == plain && isShort(raw) {
		return sheet.Cell{Text: raw, Kind: sheet.Number}
	}
	value, err := strconv.ParseFloat(raw, 64)
	size := math.Abs(value)
	switch {
	case err != nil || math.IsNaN(value) || math.IsInf(value, 0):
		return sheet.Cell{Text: raw}
	case format == plain || size > lastDay || format.isDate() && value < 0:
	case format >= hours || size < 1 || !format.isDate() && size < longestLength:
		return length(value, format)
	case value > 0:
		return w.date(value, format)
	}
	if strings.ContainsAny(raw, ".eE") { // a spreadsheet stores 0.1 + 0.2 as 0.30000000000000004
		raw = strconv.FormatFloat(formula.Shown(value), 'f', -1, 64)
	}
	return sheet.Cell{Text: raw, Kind: sheet.Number}
}

// isShort reports whether a stored number is already as it would be typed.
func isShort(raw string) bool {
	points := 0
	for i := range len(raw) {
		if raw[i] == '.' {
			points++
		} else if raw[i] < '0' || raw[i] > '9' {
			return false
		}
	}
	return points == 0 || points == 1 && len(raw) <= digits && raw[0] != '.' && raw[len(raw)-1] > '0'
}

// length writes a number of days as hours. It has seconds only where its format shows them, so
// that a header can say that 3:00 means minutes and seconds.
func length(days float64, format look) sheet.Cell {
	sign, ms := "", int64(math.Round(math.Abs(days)*86400e3))
	if days < 0 {
		sign = "-"
	}
	text := fmt.Sprintf("%s%d:%02d", sign, ms/3600e3, ms/60e3%60)
	if ms%60e3 != 0 {
		return sheet.Cell{Text: strings.TrimSuffix(fmt.Sprintf("%s:%02d.%03d", text, ms/1e3%60, ms%1e3), ".000")}
	}
	switch {
	case format == clock || format == hours, format == hoursSeconds && ms >= 86400e3: // what typing 25:30 gives
		return sheet.Cell{Text: text}
	case (format == clockSeconds || format == hoursSeconds) && ms >= 3600e3:
		return sheet.Cell{Text: text + ":00", Kind: sheet.Hours}
	}
	return sheet.Cell{Text: text + ":00"}
}

func (w *workbook) date(days float64, format look) sheet.Cell {
	if w.from1904 {
		days += epoch1904
	} else if days < march1900-1 {
		days++
	}
	ms := int64(math.Round(days * 86400e3))
	date := time.UnixMilli(ms - unixEpoch*86400e3).UTC()
	if (format == dayOnly || format == dayCount) && ms%86400e3 == 0 {
		return sheet.Cell{Text: date.Format(time.DateOnly), Kind: sheet.Date}
	}
	return sheet.Cell{Text: date.Format("2006-01-02 15:04:05.999"), Kind: sheet.Date}
}

// serial returns the days since a spreadsheet's epoch.
func serial(date time.Time) float64 {
	return (float64(date.Unix()+unixEpoch*86400) + float64(date.Nanosecond())/1e9) / 86400
}

var isoLength = regexp.MustCompile(`^P(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)?$`)

// fromISO stores a cell of type d, which holds a date, a time or a length as ISO 8601 writes it.
// A date with an offset stays text, since a number cannot hold that.
func (w *workbook) fromISO(text string, format look) sheet.Cell {
	number := func(days float64, usual look) sheet.Cell {
		if format == plain {
			format = usual
		}
		return sheet.Cell{Text: strconv.FormatFloat(days, 'f', -1, 64), Kind: stored + sheet.Kind(format)}
	}
	if m := isoLength.FindStringSubmatch(text); m != nil && len(text) > 2 {
		days := 0.0
		for i, perDay := range []float64{1, 24, 1440, 86400} {
			n, _ := strconv.ParseFloat(m[i+1], 64)
			days += n / perDay
		}
		return number(days, minutes)
	}
	bare := strings.TrimPrefix(strings.TrimSuffix(text, "Z"), "T")
	for _, layout := range []string{"2006-01-02T15:04:05", time.DateOnly, "2006-01-02T15:04", time.DateTime, "20060102T150405", time.TimeOnly, "15:04"} {
		date, err := time.Parse(layout, bare)
		if err != nil {
			continue
		}
		days := serial(date)
		switch {
		case date.Year() == 0:
			return number(days-math.Floor(days), clockSeconds)
		case w.from1904 && days >= epoch1904:
			days -= epoch1904
		case days >= 1 && days < march1900:
			days--
		}
		if layout == time.DateOnly {
			return number(days, dayOnly)
		}
		return number(days, dayAndTime)
	}
	return sheet.Cell{Text: text}
}
