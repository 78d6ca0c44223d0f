package format

import (
	"io"
	"strings"

	"github.com/jobshop/jobshop/format/internal/sheet"
)

// maxColumns is the width of a spreadsheet.
const maxColumns = 16384

// csvScanner splits delimited text. Package encoding/csv must either refuse an inch mark in a name
// or let an unclosed quote swallow the rest of the file; here a quote counts only at the start of
// a cell, and must then be closed.
type csvScanner struct {
	text      string
	delimiter byte
	line      int
	cells     []sheet.Cell
	err       *Error // its place lacks the file
}

func (s *csvScanner) scan(yield func(sheet.Row) bool) {
	for s.line++; s.text != ""; s.line++ {
		row := sheet.Row{Line: s.line}
		s.cells = s.cells[:0]
		for more := true; more; {
			if len(s.cells) == maxColumns {
				s.err = &Error{Line: s.line, Err: invalidf("the line exceeds the limit of %d columns", maxColumns)}
				return
			}
			cell := s.cell()
			if s.err != nil {
				return
			}
			s.cells = append(s.cells, sheet.Cell{Text: unguard(cell)})
			more = s.text != "" && s.text[0] == s.delimiter
			s.text = s.text[min(1, len(s.text)):]
		}
		if row.Cells = s.cells; !yield(row) {
			return
		}
	}
}

// cell consumes a cell, up to the delimiter or line end after it.
func (s *csvScanner) cell() string {
	if quoted, ok := strings.CutPrefix(strings.TrimLeft(s.text, " \u00a0"), `"`); ok {
		return s.quotedCell(quoted)
	}
	n := 0
	for n < len(s.text) && s.text[n] != s.delimiter && s.text[n] != '\n' {
		n++
	}
	cell := strings.TrimSuffix(s.text[:n], "\r")
	s.text = s.text[n:]
	return cell
}

func (s *csvScanner) quotedCell(text string) string {
	for n := 0; ; n += 2 {
		i := strings.IndexByte(text[n:], '"')
		if i < 0 {
			break
		}
		if n += i; strings.HasPrefix(text[n+1:], `"`) {
			continue
		}
		s.text = strings.TrimLeft(text[n+1:], " \u00a0\r")
		if s.text != "" && s.text[0] != s.delimiter && s.text[0] != '\n' {
			break
		}
		s.line += strings.Count(text[:n], "\n")
		return strings.ReplaceAll(text[:n], `""`, `"`)
	}
	s.err = &Error{Line: s.line, Column: len(s.cells) + 1, Err: invalidf("the quote that opens this cell is not closed at its end")}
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

// csvGrid finds the delimiter: the one that shows the most known headers, or else the most cells.
func csvGrid(src *source, c *config) *grid {
	text, delimiters, skipped := string(src.data), ",;\t|", 0
	if first, rest, _ := strings.Cut(text, "\n"); len(first) > 4 && strings.EqualFold(first[:4], "sep=") {
		text, delimiters, skipped = rest, first[4:5], 1
	} else if Layout(c.Layout) == TSV {
		delimiters = "\t"
	}
	var best *grid
	bestScore := -1
	for _, delimiter := range []byte(delimiters) {
		g := &grid{place: src.whole(), delimiter: delimiter}
		g.rows = func(yield func(sheet.Row) bool) {
			s := csvScanner{text: text, delimiter: delimiter, line: skipped}
			if s.scan(yield); s.err != nil {
				s.err.File, g.fault = src.file, s.err
			}
		}
		known, cells := 0, 0
		for _, row := range g.top() {
			if cells += len(row.Cells) - 1; known < 3 && len(row.Cells) > 1 {
				known = max(known, knownHeaders(row, c))
			}
		}
		if known < 2 {
			known = 0
		}
		if score := min(known, 100)<<24 + cells; score > bestScore {
			best, bestScore = g, score
		}
	}
	return best
}

func writeCSV(out io.Writer, s sheet.Sheet, layout Layout) error {
	delimiter := byte(',')
	if layout == TSV {
		delimiter = '\t'
	}
	w := newOutput(out)
	if !isASCII(s) {
		w.put("\ufeff") // without it Excel reads a code page
	}
	for row := range s.Rows {
		for i, cell := range row.Cells {
			if i > 0 {
				w.putByte(delimiter)
			}
			w.put(csvText(cell, layout))
		}
		w.putByte('\n')
	}
	return w.Flush()
}

func csvText(cell sheet.Cell, layout Layout) string {
	text := cell.Text
	switch {
	case cell.Kind == sheet.Number && layout == TSV && ambiguousMark(text) != 0:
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
