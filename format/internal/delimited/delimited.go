// Package delimited splits CSV and TSV text into cells, and writes it.
package delimited

import (
	"encoding/csv"
	"errors"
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

// Scan yields the rows of text that begins after so many lines of a file.
func Scan(text string, delimiter byte, file string, skipped int, yield func(sheet.Row) bool) error {
	reader := func(text string) *csv.Reader {
		r := csv.NewReader(strings.NewReader(text))
		r.Comma, r.FieldsPerRecord, r.ReuseRecord, r.TrimLeadingSpace = rune(delimiter), -1, true, delimiter != '\t' && delimiter != ' '
		return r
	}
	var row sheet.Row
	for r := reader(text); ; {
		rest := text[r.InputOffset():]
		if line, _, _ := strings.Cut(strings.TrimLeft(rest, "\r\n"), "\n"); strings.Count(line, string(delimiter)) >= MaxColumns {
			return report.Place{File: file, Line: max(row.Line, skipped) + 1}.Errorf("the line exceeds the limit of %d columns", MaxColumns)
		}
		texts, err := r.Read()
		fault, faulty := errors.AsType[*csv.ParseError](err)
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case errors.Is(err, csv.ErrBareQuote):
			// An inch mark. Only this row is read leniently, or an open quote would swallow the rest of the file.
			lenient := reader(strings.TrimRight(rest[:len(rest)-len(text[r.InputOffset():])], "\r\n") + "\n")
			lenient.LazyQuotes, row.Line = true, skipped+fault.StartLine
			texts, _ = lenient.Read()
			if last := len(texts) - 1; strings.HasSuffix(texts[last], "\n") {
				return report.Place{File: file, Line: row.Line, Column: last + 1}.Errorf("the quote that opens this cell is not closed on its line, where another stands inside a cell: double that one, and put its cell in quotes")
			}
		case faulty:
			return report.Place{File: file, Line: skipped + fault.StartLine, Column: len(texts) + 1}.Errorf("the quote that opens this cell is not closed at its end")
		case err != nil:
			return report.Place{File: file}.Errorf("%s cannot stand between cells", report.Quote(string(delimiter)))
		default:
			line, _ := r.FieldPos(0)
			row.Line = skipped + line
		}
		row.Cells = row.Cells[:0]
		for _, text := range texts {
			row.Cells = append(row.Cells, sheet.Cell{Text: unguard(text)})
		}
		if !yield(row) {
			return nil
		}
	}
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
	if strings.ContainsAny(text, ",;|\t\"\r\n") || text != strings.TrimSpace(text) {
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
