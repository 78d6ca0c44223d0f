// Package tabulate writes tables: the cells and sheets of any, and those of a shop.
package tabulate

import (
	"io"
	"strconv"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/delimited"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/option"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/sheet"
)

func TextCell(text string) sheet.Cell { return sheet.Cell{Text: text} }

func WholeCell[N int | int64](n N) sheet.Cell {
	return sheet.Cell{Text: strconv.FormatInt(int64(n), 10), Kind: sheet.Number}
}

// CellWriter writes times in a shop's units. Moments are dates if all of them can be.
type CellWriter struct {
	units jobshop.Units
	dates bool
}

func NewCellWriter(units jobshop.Units) *CellWriter {
	w := &CellWriter{units: units}
	_, w.dates = measure.DateOf(0, units)
	return w
}

// Expect is told of every moment before any is written. A spreadsheet's dates hold whole seconds.
func (w *CellWriter) Expect(ticks int64) {
	if w.dates {
		date, ok := measure.DateOf(ticks, w.units)
		w.dates = ok && date.Nanosecond() == 0
	}
}

func (w *CellWriter) Length(ticks int64) sheet.Cell {
	return sheet.Cell{Text: w.units.Format(ticks), Kind: sheet.Number}
}

func (w *CellWriter) Moment(ticks int64) sheet.Cell {
	if w.dates {
		date, _ := measure.DateOf(ticks, w.units)
		return dateCell(date)
	}
	return w.Length(ticks)
}

// dateCell writes as text what a spreadsheet's dates cannot hold.
func dateCell(date time.Time) sheet.Cell {
	if date.Nanosecond() != 0 || date.Year() <= 1900 || measure.ShownTwice(date) {
		return TextCell(measure.FormatDate(date))
	}
	return sheet.Cell{Text: measure.FormatDate(date), Kind: sheet.Date}
}

func (w *CellWriter) LengthHeader(name string) string {
	if w.units.Unit == 0 {
		return name
	}
	return name + " (" + measure.UnitName(w.units.Unit) + ")"
}

func (w *CellWriter) MomentHeader(name string) string {
	if w.dates {
		return name
	}
	return w.LengthHeader(name)
}

// NewSheet makes a sheet whose rows are produced each time that they are read. Beyond the first few,
// it leaves out the columns that stay empty.
func NewSheet(name string, headers []string, always int, rows func(emit func(...sheet.Cell))) sheet.Sheet {
	used := make([]bool, len(headers))
	rows(func(cells ...sheet.Cell) {
		for i, cell := range cells {
			used[i] = used[i] || cell.Text != ""
		}
	})
	return sheet.Sheet{Name: name, Headers: headers, Rows: func(yield func(sheet.Row) bool) {
		var row sheet.Row
		wanted := true
		emit := func(cells ...sheet.Cell) {
			row.Line, row.Cells = row.Line+1, row.Cells[:0]
			for i := range headers {
				if i < len(cells) && (used[i] || i < always) {
					row.Cells = append(row.Cells, cells[i])
				} else if used[i] || i < always {
					row.Cells = append(row.Cells, sheet.Cell{})
				}
			}
			wanted = wanted && yield(row)
		}
		cells := make([]sheet.Cell, len(headers))
		for i, header := range headers {
			cells[i] = TextCell(header)
		}
		emit(cells...)
		rows(emit)
	}}
}

func When(condition bool, cell sheet.Cell) sheet.Cell {
	if condition {
		return cell
	}
	return sheet.Cell{}
}

func WriteSheets(w io.Writer, sheets []sheet.Sheet, layout string, c *option.Set) error {
	if layout != option.XLSX {
		return delimited.Write(w, sheets[0], layout)
	}
	if c.Workbooks == nil {
		return report.Unsupportedf("pass the option xlsx.Workbooks() to write a workbook")
	}
	return c.Workbooks.Write(w, sheets)
}
