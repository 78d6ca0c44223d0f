package xlsx

import (
	"io"
	"slices"
	"strconv"
	"time"

	"github.com/jobshop/jobshop/format/internal/sheet"
)

// WriteTemplate writes a workbook for a planner to start from. It holds a small shop that uses
// every table, and a sheet that explains each column.
func WriteTemplate(w io.Writer) error {
	help := [][]sheet.Cell{cellsOf("Sheet", "Column", "What it says")}
	for _, line := range introduction {
		help = append(help, cellsOf("All", "", line))
	}
	sheets := make([]sheet.Sheet, 1, len(forms)+1)
	for _, f := range forms {
		help = append(help, cellsOf(f.name, "", f.about))
		rows, hints := make([][]sheet.Cell, 1), []string(nil)
		for i, c := range f.columns {
			help, hints = append(help, cellsOf(f.name, c.header, c.about)), append(hints, c.about)
			for line, cell := range cellsOf(append([]any{c.header}, c.values...)...) {
				if line == len(rows) {
					rows = append(rows, nil)
				}
				rows[line] = append(append(rows[line], make([]sheet.Cell, i-len(rows[line]))...), cell)
			}
		}
		sheets = append(sheets, sheet.Sheet{Name: f.name, Rows: slices.Values(numbered(rows)), Hints: hints})
	}
	sheets[0] = sheet.Sheet{Name: "Help", Rows: slices.Values(numbered(help))}
	return codec{}.Write(w, sheets)
}

func numbered(cells [][]sheet.Cell) []sheet.Row {
	rows := make([]sheet.Row, len(cells))
	for i := range rows {
		rows[i] = sheet.Row{Line: i + 1, Cells: cells[i]}
	}
	return rows
}

func cellsOf(values ...any) []sheet.Cell {
	cells := make([]sheet.Cell, len(values))
	for i, value := range values {
		switch v := value.(type) {
		case string:
			cells[i].Text = v
		case int:
			cells[i] = sheet.Cell{Text: strconv.Itoa(v), Kind: sheet.Number}
		case time.Time:
			cells[i] = sheet.Cell{Text: v.Format("2006-01-02 15:04"), Kind: sheet.Date}
		}
	}
	return cells
}
