package xlsx

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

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

// shown writes a stored number as a person would type it.
func (w *workbook) shown(raw string, value float64, format numberFormat) sheet.Cell {
	size := math.Abs(value)
	switch {
	case format.look == plain || size > lastDay || format.isDate() && value < 0:
	case format.isDate() && value == 0: // a lookup of an empty cell
		return sheet.Cell{}
	case format.look >= hours || size < 1 || !format.isDate() && size < longestLength:
		return length(value, format.look)
	case value > 0:
		return w.date(value, format.look)
	}
	if format.suffix == "%" {
		value *= 100
	}
	if strings.ContainsAny(raw, ".eE") || format.suffix == "%" { // a spreadsheet stores 0.1 + 0.2 as 0.30000000000000004
		value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', digits, 64), 64)
		raw = strconv.FormatFloat(value, 'f', -1, 64)
	}
	return sheet.Cell{Text: raw + format.suffix, Kind: sheet.Number}
}

// settleHours makes plain text of the times like 3:00:00 in each column where another has seconds.
func (p *page) settleHours() {
	withSeconds := map[int]bool{}
	for _, row := range p.rows {
		for i, cell := range row.Cells {
			if cell.Kind == sheet.Text && strings.Count(cell.Text, ":") == 2 && !strings.HasSuffix(cell.Text, ":00") {
				withSeconds[i] = true
			}
		}
	}
	for _, row := range p.rows {
		for i, cell := range row.Cells {
			if cell.Kind == sheet.Hours && withSeconds[i] {
				row.Cells[i].Kind = sheet.Text
			}
		}
	}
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
	if format == dayAndMinute && ms%60e3 == 0 {
		return sheet.Cell{Text: date.Format("2006-01-02 15:04"), Kind: sheet.Date}
	}
	return sheet.Cell{Text: date.Format("2006-01-02 15:04:05.999"), Kind: sheet.Date}
}

// serial returns the days since a spreadsheet's epoch.
func serial(date time.Time) float64 {
	return (float64(date.Unix()+unixEpoch*86400) + float64(date.Nanosecond())/1e9) / 86400
}
