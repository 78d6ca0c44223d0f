package table

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/option"
	"github.com/jobshop/jobshop/format/internal/sheet"
)

const clockText = `([012]\d[0-5][05]|\d{1,2}(?:[:.h]\d\d)?(?: ?[ap]m)?)`

var (
	hoursText = regexp.MustCompile(`(?i)^` + clockText + ` ?(?:[-–]|to|bis) ?` + clockText + `(?: uhr)?$`)
	// A header that names a day of the week.
	weekdayText = regexp.MustCompile(`(?i)^(mo|tu|we|th|fr|sa|su|di|mi|do|so|mon|tues?|wed|thu|thurs?|fri|sat|sun|(mon|tues|wednes|thurs|fri|satur|sun)day|mittwoch|(mon|diens|donners|frei|sams|sonn)tag)\.?$`)
	hoursGap    = regexp.MustCompile(`[,;|+&\n]`)
)

// HoursIn returns the start and the end of each shift in a cell like "6-14" or "8:00-12:00, 13:00-17:00", or nil.
func HoursIn(text string) (shifts [][2]string) {
	for _, part := range hoursGap.Split(text, 100) {
		m := hoursText.FindStringSubmatch(label.Tidy(part))
		if m == nil {
			return nil
		}
		for i, clock := range m {
			if m[i] = strings.Replace(clock, ".", ":", 1); len(clock) <= 2 {
				m[i] += ":00"
			} else if strings.Trim(clock, "0123456789") == "" { // 0600
				m[i] = clock[:2] + ":" + clock[2:]
			}
		}
		shifts = append(shifts, [2]string{m[1], m[2]})
	}
	return shifts
}

// inferHours looks for shifts whose start and end share a cell: in one column, or in a column for
// each day. It makes of them a table with a row for each shift.
func (t *Table) inferHours(c *option.Set) bool {
	var columns []int
	for row := range t.Rows {
		for i, cell := range row.Cells[:min(len(row.Cells), len(t.Headings))] {
			if row.Line > t.Header && t.Headings[i].Text != "" && (t.Kind != field.Shifts || !field.Break.Hinted(&t.Headings[i])) && !slices.Contains(columns, i) && HoursIn(cell.Text) != nil {
				columns = append(columns, i)
			}
		}
	}
	if columns == nil || len(Filled(t.header)) < min(2, len(t.Headings)) {
		return false
	}
	named := dayColumns(t.header.Cells)
	for i, h := range t.Headings {
		if weekdayText.MatchString(h.Text) {
			named = append(named, i)
		}
	}
	byDay := !t.Has(field.Date) && !t.Has(field.Days) && (len(columns) > 1 || len(named) > 0)
	if byDay { // a day whose cells cannot be read must not pass for a day off
		columns = slices.Compact(slices.Sorted(slices.Values(append(columns, named...))))
	}
	header, source, g := t.header, t.Rows, *t.Grid
	header.Cells = append(slices.Clone(header.Cells), sheet.Cell{Text: "Start"}, sheet.Cell{Text: "End"})
	if byDay {
		header.Cells = append(header.Cells, sheet.Cell{Text: "Days"})
		header.Cells[0].Text = cmp.Or(header.Cells[0].Text, "Machine")
	}
	days := t.header.Cells
	g.Rows = func(yield func(sheet.Row) bool) {
		for row := range source {
			if row.Line <= header.Line || IsBlank(row) {
				continue
			}
			own := make([]sheet.Cell, len(days), len(header.Cells))
			copy(own, row.Cells)
			for _, added := range shiftsIn(own, columns, days) {
				if !yield(sheet.Row{Line: row.Line, Cells: append(own, added[:cap(own)-len(own)]...)}) {
					return
				}
			}
		}
	}
	g.Used, g.Unplaced = true, len(days)
	*t = *newTable(&g, t.Kind, header, nil)
	for _, i := range columns {
		t.Taken[i] = true
	}
	t.matchColumns(c)
	t.Hours = columns
	return true
}

// shiftsIn returns the start, end and day of each shift in a row. A cell that is no shift and no day
// off stands as a start, so that it is refused, and so does one of a row that has no shift at all.
func shiftsIn(row []sheet.Cell, columns []int, days []sheet.Cell) (shifts [][3]sheet.Cell) {
	for _, i := range columns {
		hours := HoursIn(row[i].Text)
		if hours == nil && !IsOff(row[i].Text) {
			shifts = append(shifts, [3]sheet.Cell{row[i], {}, days[i]})
		}
		for _, h := range hours {
			shifts = append(shifts, [3]sheet.Cell{{Text: h[0]}, {Text: h[1]}, days[i]})
		}
	}
	if shifts == nil {
		shifts = append(shifts, [3]sheet.Cell{2: days[columns[0]]})
	}
	return shifts
}

// IsOff reports whether a cell of a roster says that there is no shift.
func IsOff(text string) bool {
	text = label.Fold(text)
	return label.IsNone(text) || slices.Contains(strings.Fields("off closed holiday leave sick frei urlaub krank geschlossen"), text)
}
