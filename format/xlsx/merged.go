package xlsx

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/xuri/excelize/v2"

	"github.com/jobshop/jobshop/format/internal/sheet"
)

type region struct{ from, to position }

// unmerge takes a page's merged cells from excelize, which would search them for every cell that it is asked for.
func (w *workbook) unmerge(p *page) error {
	merged, err := w.file.GetMergeCells(p.Name, true)
	if err != nil || len(merged) == 0 {
		return err
	}
	for _, m := range merged {
		left, top, fromErr := excelize.CellNameToCoordinates(m.GetStartAxis())
		right, bottom, toErr := excelize.CellNameToCoordinates(m.GetEndAxis())
		if fromErr == nil && toErr == nil {
			p.merged = append(p.merged, region{position{top, left}, position{bottom, right}})
		}
	}
	return w.file.UnmergeCell(p.Name, "A1", position{excelize.TotalRows, excelize.MaxColumns}.String())
}

// rowsOf returns the rows that a region covers.
func (p *page) rowsOf(m region) []sheet.Row {
	byLine := func(row sheet.Row, line int) int { return cmp.Compare(row.Line, line) }
	top, _ := slices.BinarySearchFunc(p.rows, m.from.line, byLine)
	bottom, _ := slices.BinarySearchFunc(p.rows, m.to.line+1, byLine)
	return p.rows[top:max(top, bottom)]
}

// fillMerged repeats each merged cell in those of its rows that have other values, and across its
// columns where it is a value of a table.
func (p *page) fillMerged() error {
	area := 0
	for _, m := range p.merged { // what a merge covers is not shown, whatever is stored there
		area += len(p.rowsOf(m)) * m.to.column
		if area > maxCells {
			return fmt.Errorf("the merged cells exceed the limit of %d cells", maxCells)
		}
		for _, row := range p.rowsOf(m) {
			for column := m.from.column; column <= min(m.to.column, len(row.Cells)); column++ {
				if (position{row.Line, column}) != m.from {
					row.Cells[column-1] = sheet.Cell{}
				}
			}
		}
	}
	begins := map[int]int{} // by column, the line of its first value
	for _, row := range p.rows {
		for i, cell := range row.Cells {
			if p.merged != nil && cell.Text != "" && begins[i+1] == 0 {
				begins[i+1] = row.Line
			}
		}
	}
	for _, m := range p.merged {
		p.fill(m, begins)
	}
	return nil
}

func (p *page) fill(m region, begins map[int]int) {
	rows := p.rowsOf(m)
	if len(rows) == 0 || rows[0].Line != m.from.line || len(rows[0].Cells) < m.from.column {
		return
	}
	value, columns := rows[0].Cells[m.from.column-1], []int{m.from.column}
	across := value != sheet.Cell{} && spreads(rows[0].Cells, m.from.column-1)
	for column := m.from.column + 1; across && column <= m.to.column; column++ {
		// A column that holds nothing else only makes its neighbour wider. Text above all of a
		// column's values is a title.
		if line := begins[column]; line > 0 && (line < m.from.line || value.Kind == sheet.Number) {
			columns = append(columns, column)
			p.note("cell "+m.from.String(), "a cell that is merged across columns counts for each of them")
		}
	}
	for i := range rows {
		row := &rows[i]
		row.Cells = append(row.Cells, make([]sheet.Cell, max(columns[len(columns)-1]-len(row.Cells), 0))...)
		for _, column := range columns {
			row.Cells[column-1] = value
		}
	}
}

// spreads reports whether a cell that is merged across is a value for each column. A title, a
// label such as "Total" and a setting beside its name are not.
func spreads(row []sheet.Cell, i int) bool {
	others := 0
	for k, cell := range row {
		if k != i && cell.Text != "" {
			others++
		}
	}
	first := slices.IndexFunc(row, func(cell sheet.Cell) bool { return cell.Text != "" }) == i
	switch cell := row[i]; {
	case cell.Kind == sheet.Number || cell.Kind == sheet.Formula:
		return others > 0
	case cell.Kind != sheet.Date && cell.Text[0] >= '0' && cell.Text[0] <= '9': // a length, like 1:30
		return !first
	}
	return !first && others > 1
}
