// Package table finds the tables in a file's grids of cells: their headers, and the field of each column.
package table

import (
	"iter"
	"slices"
	"strings"

	"github.com/jobshop/jobshop/format/internal/delimited"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/option"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/sheet"
	"github.com/jobshop/jobshop/format/internal/stream"
	"github.com/jobshop/jobshop/internal/kit/words"
)

// Grid is a CSV file or a sheet, before its header is found.
type Grid struct {
	report.Place
	Rows      iter.Seq[sheet.Row]
	Name      field.Heading // of the sheet
	title     string        // of a block within a sheet
	Hidden    bool
	Delimiter byte  // 0 in a workbook
	Fault     error // what ended the rows early
	Used      bool
	Unplaced  int      // if above 0, the columns beyond this many are not in the file
	Notes     []string // to be given if it is used
}

func GridsOf(src *stream.Source, c *option.Set) ([]*Grid, error) {
	if !src.Workbook {
		return []*Grid{Delimited(src, c)}, nil
	}
	if c.Workbooks == nil {
		return nil, src.Whole().Wrap(report.Unsupportedf("this is a workbook: pass the option xlsx.Workbooks() to read it"))
	}
	sheets, err := c.Workbooks.Read(src.Data)
	if err != nil {
		return nil, src.Whole().Wrap(report.Invalidf("%s", words.Printable(err.Error())))
	}
	if len(sheets) == 0 {
		return nil, src.Whole().Errorf("the workbook has no sheets")
	}
	var grids []*Grid
	for _, s := range sheets {
		grids = append(grids, &Grid{Place: report.Place{File: src.File, Sheet: s.Name}, Name: field.ParseHeading(s.Name), Rows: s.Rows, Hidden: s.Hidden, Notes: s.Notes})
	}
	return grids, nil
}

func (g *Grid) At(line, column int) report.Place {
	if g.Unplaced > 0 && column > g.Unplaced {
		column = 0
	}
	return report.Place{File: g.File, Sheet: g.Sheet, Line: line, Column: column}
}

func IsEmpty(cell sheet.Cell) bool { return cell.Kind != sheet.Formula && label.Tidy(cell.Text) == "" }

// Filled returns the columns of a row that hold something.
func Filled(row sheet.Row) (columns []int) {
	for i, cell := range row.Cells {
		if !IsEmpty(cell) {
			columns = append(columns, i)
		}
	}
	return columns
}

func IsBlank(row sheet.Row) bool {
	return !slices.ContainsFunc(row.Cells, func(cell sheet.Cell) bool { return !IsEmpty(cell) })
}

// Top returns the rows among which the header must be.
func (g *Grid) Top() (rows []sheet.Row) {
	const mostRows, mostCells = 50, 2 * delimited.MaxColumns
	cells := 0
	for row := range g.Rows {
		if !IsBlank(row) {
			rows, cells = append(rows, sheet.Row{Line: row.Line, Cells: slices.Clone(row.Cells)}), cells+len(row.Cells)
		}
		if len(rows) == mostRows || cells > mostCells {
			break
		}
	}
	return rows
}

func headingsOf(row sheet.Row) []field.Heading {
	headings := make([]field.Heading, len(row.Cells))
	for i, cell := range row.Cells {
		if text := label.Tidy(cell.Text); strings.Trim(text, "0123456789.,:- ") == "" {
			headings[i].Text = text
		} else {
			headings[i] = field.ParseHeading(text)
		}
	}
	return headings
}

// KnownHeaders counts the cells of a row that could head a column of any table.
func KnownHeaders(row sheet.Row, c *option.Set) (n int) {
	for _, h := range headingsOf(row) {
		plain, _ := h.Unnumbered()
		known := false
		for f := field.ID(0); f < field.NumFields && h.Key != "" && !known; f++ {
			known = f.Known(plain)
		}
		for _, name := range c.Columns {
			known = known || h.AnswersTo(name)
		}
		if known {
			n++
		}
	}
	return n
}

// Delimited finds the delimiter: the one that shows the most known headers, or else the most cells.
func Delimited(src *stream.Source, c *option.Set) *Grid {
	text, delimiters, skipped := string(src.Data), ",;\t|", 0
	if first, rest, _ := strings.Cut(text, "\n"); len(first) > 4 && strings.EqualFold(first[:4], "sep=") {
		text, delimiters, skipped = rest, first[4:5], 1
	} else if c.Layout == option.TSV {
		delimiters = "\t"
	} else if tabbed := delimited.Unruled(text); tabbed != "" {
		text, delimiters = tabbed, "\t"
	}
	grid := func(text string, delimiter byte) *Grid {
		g := &Grid{Place: src.Whole(), Delimiter: delimiter}
		g.Rows = func(yield func(sheet.Row) bool) {
			if err := delimited.Scan(text, delimiter, src.File, skipped, yield); err != nil {
				g.Fault = err
			}
		}
		return g
	}
	var best *Grid
	bestKnown, bestCells := -1, 0
	for _, delimiter := range []byte(delimiters) {
		g := grid(text, delimiter)
		if known, cells := g.score(c); known > bestKnown || known == bestKnown && cells > bestCells {
			best, bestKnown, bestCells = g, known, cells
		}
	}
	if first, _, _ := strings.Cut(strings.TrimSpace(text), "\n"); bestKnown == 0 && !strings.ContainsAny(first, ",;|\t#") && !measure.Numeric([]byte(first)) {
		g := grid(delimited.Unspaced(text), '\t')
		if known, _ := g.score(c); known >= 3 {
			return g
		}
	}
	return best
}

func (g *Grid) score(c *option.Set) (known, cells int) {
	for _, row := range g.Top() {
		if cells += len(row.Cells) - 1; known < 3 && len(row.Cells) > 1 {
			known = max(known, KnownHeaders(row, c))
		}
	}
	if known < 2 {
		return 0, cells
	}
	return known, cells
}

// IsValue reports whether a cell could be a duration.
func IsValue(cell sheet.Cell) bool {
	text := label.Tidy(cell.Text)
	return cell.Kind != sheet.Text || measure.HasOwnUnit(text) || text != "" && strings.Trim(text, "-0123456789.,") == ""
}

func IsTotal(text string) bool {
	switch strings.ToLower(strings.TrimSuffix(text, ":")) {
	case "total", "totals", "sum", "subtotal", "grand total", "summe", "gesamt":
		return true
	}
	return false
}
