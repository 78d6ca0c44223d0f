package xlsx

import (
	"cmp"
	"regexp"
	"strconv"

	"github.com/xuri/excelize/v2"

	"github.com/jobshop/jobshop/format/internal/sheet"
)

// maxSteps bounds the cells that a workbook's formulas read, since a lookup on each row takes time
// with the square of the rows.
const maxSteps = 5_000_000

var cellRange = regexp.MustCompile(`\$?([A-Z]{1,3})\$?(\d*):\$?([A-Z]{1,3})\$?(\d*)`)

// valueOf returns a formula's value, and whether it is known. Unless the workbook is stale, the saved one is empty or 0.
func (w *workbook) valueOf(p *page, name, formula, saved string) (string, bool) {
	trusted := !w.stale && p.calculated()
	if trusted && saved == "" && w.isText(p, name) {
		return "", true
	}
	value, ok := w.workOut(p, name, formula)
	switch {
	case trusted && saved == "0" && (!ok || value != ""): // only a lookup of an empty cell is not the 0 that it shows
		return saved, true
	case ok:
		return value, true
	}
	return saved, !w.stale && saved == "0"
}

func (w *workbook) hasSavedValues(name string, rows []sheet.Row) bool {
	for _, row := range rows {
		for i, cell := range row.Cells {
			if cell.Text == "" || cell.Text == "0" {
				continue
			}
			if formula, _ := w.file.GetCellFormula(name, position{row.Line, i + 1}.String()); formula != "" {
				return true
			}
		}
	}
	return false
}

func (w *workbook) workOut(p *page, name, formula string) (string, bool) {
	for _, m := range cellRange.FindAllStringSubmatch(formula, -1) {
		left, _ := excelize.ColumnNameToNumber(m[1])
		right, _ := excelize.ColumnNameToNumber(m[3])
		top, _ := strconv.Atoi(m[2])
		bottom, _ := strconv.Atoi(m[4])
		bottom = min(cmp.Or(bottom, len(p.rows)), excelize.TotalRows)
		w.steps += (max(right-left, left-right) + 1) * (max(bottom-top, top-bottom) + 1)
	}
	if w.steps > maxSteps {
		return "", false
	}
	value, err := w.file.CalcCellValue(p.Name, name, excelize.Options{RawCellValue: true})
	return value, err == nil
}
