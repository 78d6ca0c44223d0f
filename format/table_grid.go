package format

import (
	"iter"
	"slices"
	"strings"

	"github.com/jobshop/jobshop/format/internal/sheet"
)

// grid is a CSV file or a sheet, before its header is found.
type grid struct {
	place
	rows      iter.Seq[sheet.Row]
	key       string // of the sheet's name, as a header has one
	title     string // of a block within a sheet
	hidden    bool
	delimiter byte  // 0 in a workbook
	fault     error // what ended the rows early
	used      bool
}

func gridsOf(src *source, c *config) ([]*grid, error) {
	if !src.workbook {
		return []*grid{csvGrid(src, c)}, nil
	}
	if c.Workbooks == nil {
		return nil, src.whole().wrap(unsupportedf("this is a workbook: pass the option xlsx.Workbooks() to read it"))
	}
	sheets, err := c.Workbooks.Read(src.data)
	if err != nil {
		return nil, src.whole().wrap(invalidf("%s", printable(err.Error())))
	}
	if len(sheets) == 0 {
		return nil, src.whole().errorf("the workbook has no sheets")
	}
	var grids []*grid
	for _, s := range sheets {
		grids = append(grids, &grid{place: place{file: src.file, sheet: s.Name}, key: parseHeading(s.Name).key, rows: s.Rows, hidden: s.Hidden})
	}
	return grids, nil
}

func (g *grid) at(line, column int) place { return place{g.file, g.sheet, line, column} }

func isEmpty(cell sheet.Cell) bool { return cell.Kind != sheet.Formula && tidy(cell.Text) == "" }

// filled returns the columns of a row that hold something.
func filled(row sheet.Row) (columns []int) {
	for i, cell := range row.Cells {
		if !isEmpty(cell) {
			columns = append(columns, i)
		}
	}
	return columns
}

func isBlank(row sheet.Row) bool {
	return !slices.ContainsFunc(row.Cells, func(cell sheet.Cell) bool { return !isEmpty(cell) })
}

// top returns the rows among which the header must be.
func (g *grid) top() (rows []sheet.Row) {
	const mostRows, mostCells = 50, 2 * maxColumns
	cells := 0
	for row := range g.rows {
		if !isBlank(row) {
			rows, cells = append(rows, sheet.Row{Line: row.Line, Cells: slices.Clone(row.Cells)}), cells+len(row.Cells)
		}
		if len(rows) == mostRows || cells > mostCells {
			break
		}
	}
	return rows
}

func headingsOf(row sheet.Row) []heading {
	headings := make([]heading, len(row.Cells))
	for i, cell := range row.Cells {
		if text := tidy(cell.Text); strings.Trim(text, "0123456789.,:- ") == "" {
			headings[i].text = text
		} else {
			headings[i] = parseHeading(text)
		}
	}
	return headings
}

// answersTo reports whether a user who names a header means this one. The unit may be left out.
func (h heading) answersTo(name string) bool {
	return h.text != "" && fold(name) == fold(h.text) || h.key != "" && h.key == headerKey(name)
}

// knownHeaders counts the cells of a row that could head a column of any table.
func knownHeaders(row sheet.Row, c *config) (n int) {
	for _, h := range headingsOf(row) {
		plain, _ := h.unnumbered()
		known := false
		for f := field(0); f < numFields && h.key != "" && !known; f++ {
			known = f.rank(plain) > 0
		}
		for _, name := range c.Columns {
			known = known || h.answersTo(name)
		}
		if known {
			n++
		}
	}
	return n
}
