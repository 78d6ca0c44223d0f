// Package delimited splits CSV and TSV text into cells, and writes it.
package delimited

import (
	"io"
	"strings"

	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/option"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/sheet"
	"github.com/jobshop/jobshop/format/internal/stream"
)

// MaxColumns is the width of a spreadsheet.
const MaxColumns = 16384

// Scanner splits delimited text. Package encoding/csv must either refuse an inch mark in a name
// or let an unclosed quote swallow the rest of the file; here a quote counts only at the start of
// a cell, and must then be closed.
type Scanner struct {
	Text      string
	Delimiter byte
	Line      int
	cells     []sheet.Cell
	File      string
	Err       error
}

func (s *Scanner) Scan(yield func(sheet.Row) bool) {
	for s.Line++; s.Text != ""; s.Line++ {
		row := sheet.Row{Line: s.Line}
		s.cells = s.cells[:0]
		for more := true; more; {
			if len(s.cells) == MaxColumns {
				s.Err = report.Place{File: s.File, Line: s.Line}.Errorf("the line exceeds the limit of %d columns", MaxColumns)
				return
			}
			cell := s.cell()
			if s.Err != nil {
				return
			}
			s.cells = append(s.cells, sheet.Cell{Text: unguard(cell)})
			more = s.Text != "" && s.Text[0] == s.Delimiter
			s.Text = s.Text[min(1, len(s.Text)):]
		}
		if row.Cells = s.cells; !yield(row) {
			return
		}
	}
}

// cell consumes a cell, up to the delimiter or line end after it.
func (s *Scanner) cell() string {
	if quoted, ok := strings.CutPrefix(strings.TrimLeft(s.Text, " \u00a0"), `"`); ok {
		return s.quotedCell(quoted)
	}
	n := 0
	for n < len(s.Text) && s.Text[n] != s.Delimiter && s.Text[n] != '\n' {
		n++
	}
	cell := strings.TrimSuffix(s.Text[:n], "\r")
	s.Text = s.Text[n:]
	return cell
}

func (s *Scanner) quotedCell(text string) string {
	for n := 0; ; n += 2 {
		i := strings.IndexByte(text[n:], '"')
		if i < 0 {
			break
		}
		if n += i; strings.HasPrefix(text[n+1:], `"`) {
			continue
		}
		s.Text = strings.TrimLeft(text[n+1:], " \u00a0\r")
		if s.Text != "" && s.Text[0] != s.Delimiter && s.Text[0] != '\n' {
			break
		}
		s.Line += strings.Count(text[:n], "\n")
		return strings.ReplaceAll(text[:n], `""`, `"`)
	}
	s.Err = report.Place{File: s.File, Line: s.Line, Column: len(s.cells) + 1}.Errorf("the quote that opens this cell is not closed at its end")
	return ""
}

// looksLikeFormula reports whether a spreadsheet would run the text, with or without apostrophes.
func looksLikeFormula(text string) bool {
	text = strings.TrimLeft(text, "' ")
	return text != "" && strings.IndexByte("=+-@\t\r\n", text[0]) >= 0
}

// unguard undoes the two ways of keeping a spreadsheet from interpreting a cell: '=A1 and ="007".
func unguard(text string) string {
	switch {
	case len(text) < 2:
	case text[0] == '\'' && looksLikeFormula(text):
		return text[1:]
	case len(text) > 2 && text[:2] == `="` && strings.IndexByte(text[2:], '"') == len(text)-3:
		return text[2 : len(text)-1]
	}
	return text
}

func Write(out io.Writer, s sheet.Sheet, layout string) error {
	delimiter := byte(',')
	if layout == option.TSV {
		delimiter = '\t'
	}
	w := stream.NewOutput(out)
	if !isASCII(s) {
		w.Put("\ufeff") // without it Excel reads a code page
	}
	for row := range s.Rows {
		for i, cell := range row.Cells {
			if i > 0 {
				w.PutByte(delimiter)
			}
			w.Put(csvText(cell, layout))
		}
		w.PutByte('\n')
	}
	return w.Flush()
}

func csvText(cell sheet.Cell, layout string) string {
	text := cell.Text
	switch {
	case cell.Kind == sheet.Number && layout == option.TSV && measure.AmbiguousMark(text) != 0:
		return text + "0" // 1.125 could be read as 1125
	case cell.Kind != sheet.Text:
		return text
	case looksLikeFormula(text):
		text = "'" + text
	}
	if strings.ContainsAny(text, ",;|\t\"\r\n") {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

func isASCII(s sheet.Sheet) bool {
	for row := range s.Rows {
		for _, cell := range row.Cells {
			if strings.ContainsFunc(cell.Text, func(r rune) bool { return r > '~' }) {
				return false
			}
		}
	}
	return true
}
