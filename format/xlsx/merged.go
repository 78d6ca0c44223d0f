package xlsx

import (
	"slices"

	"github.com/jobshop/jobshop/format/internal/sheet"
)

// fillMerged repeats each merged cell in those of its rows that have other values, and across its
// columns where it is a value of a table.
func (w *workbook) fillMerged(p *page) {
	if len(p.merged) == 0 || w.err != nil {
		return
	}
	// What a merge covers is not shown, whatever is stored there.
	for _, m := range p.merged {
		for i, _ := p.row(m.from.line); i < len(p.rows) && p.rows[i].Line <= m.to.line && w.spend(1, 0); i++ {
			cells := p.rows[i].Cells
			for column := m.from.column; column <= min(m.to.column, len(cells)) && w.spend(1, 0); column++ {
				if (position{p.rows[i].Line, column}) != m.from {
					cells[column-1] = sheet.Cell{}
				}
			}
		}
	}
	var begins []int // by column from 0, the line of its first value, or 0
	for _, row := range p.rows {
		begins = append(begins, make([]int, max(len(row.Cells)-len(begins), 0))...)
		for i, cell := range row.Cells {
			if begins[i] == 0 && cell.Text != "" {
				begins[i] = row.Line
			}
		}
	}
	for _, m := range p.merged {
		if first := p.cell(m.from); first != nil && *first != (sheet.Cell{}) {
			w.fill(p, m, *first, begins)
		}
	}
}

func (w *workbook) fill(p *page, m region, value sheet.Cell, begins []int) {
	top, _ := p.row(m.from.line)
	columns := []int{m.from.column}
	if m.to.column > m.from.column && w.spend(len(p.rows[top].Cells), 0) && spreads(p.rows[top].Cells, m.from.column-1) {
		for column := m.from.column + 1; column <= min(m.to.column, len(begins)) && w.spend(1, 0); column++ {
			// A column that holds nothing else only makes its neighbour wider. Text above all of a
			// column's values is a title.
			if line := begins[column-1]; line > 0 && (line < m.from.line || value.Kind == sheet.Number) {
				columns = append(columns, column)
			}
		}
	}
	if len(columns) > 1 {
		p.find(mergedAcross, m.from)
	}
	for i := top; i < len(p.rows) && p.rows[i].Line <= m.to.line; i++ {
		row := &p.rows[i]
		more := max(columns[len(columns)-1]-len(row.Cells), 0)
		if !w.spend(more+len(columns), 0) {
			return
		}
		row.Cells = append(row.Cells, make([]sheet.Cell, more)...)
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
