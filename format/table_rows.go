package format

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/jobshop/jobshop/format/internal/sheet"
)

// reader is one pass over some tables. The first error sticks, and ends every loop over rows.
// Notes are held back, since [fit] may call for another pass.
type reader struct {
	config *config
	scale  *scale
	// needUnits is set when the shop's unit was chosen for cells like 1:30, so that a bare number
	// beside them has none.
	needUnits bool
	// fallbackMark is the decimal mark of a number like 1,250 if nothing else settles it.
	fallbackMark byte

	err   error
	notes []string
	noted map[noteKey]bool
	zone  string // of the first date that has one
}

type noteKey struct{ topic, file, sheet string }

func (r *reader) fail(at place, err error) {
	if r.err == nil {
		r.err = at.wrap(err)
	}
}

// note keeps the first note on each topic in each table.
func (r *reader) note(topic string, at place, format string, args ...any) {
	if key := (noteKey{topic, at.file, at.sheet}); !r.noted[key] {
		if r.noted == nil {
			r.noted = map[noteKey]bool{}
		}
		r.noted[key], r.notes = true, append(r.notes, at.remark(format, args...))
	}
}

func (r *reader) flushNotes() {
	for _, note := range r.notes {
		r.config.Note(note)
	}
}

// row is a line of a table. Its methods take a column from 0; a missing column, -1, is empty.
type row struct {
	*reader
	sheet.Row
	table *table
}

func (r *row) at(column int) place { return r.table.at(r.Line, column+1) }

func (r *row) failAt(column int, format string, args ...any) {
	r.fail(r.at(column), invalidf(format, args...))
}

var formulaErrors = []string{"#N/A", "#DIV/0!", "#REF!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!", "#NV", "#WERT!", "#BEZUG!"}

func (r *row) cell(column int) sheet.Cell {
	if column < 0 || column >= len(r.Cells) {
		return sheet.Cell{}
	}
	cell := r.Cells[column]
	if cell.Kind == sheet.Formula {
		r.failAt(column, "the formula was saved without its value: open the workbook in a spreadsheet program and save it")
	} else if strings.HasPrefix(cell.Text, "#") && slices.Contains(formulaErrors, cell.Text) {
		r.failAt(column, "the cell holds the spreadsheet error %s", cell.Text)
	}
	return cell
}

func (r *row) text(column int) string {
	text := tidy(r.cell(column).Text)
	if text == "" || text[0] < utf8.RuneSelf {
		return text
	}
	if digits := narrow(text); strings.Trim(digits, "0123456789.,:/- ") == "" {
		return digits
	}
	return text
}

func (r *row) get(f field) string { return r.text(r.table.column[f]) }

func (r *row) heading(column int) heading {
	if column < 0 || column >= len(r.table.headings) {
		return heading{}
	}
	return r.table.headings[column]
}

// given reports whether a cell holds a value, and not one of the usual marks for none.
func (r *row) given(column int) bool {
	switch text := r.text(column); text {
	case "", "-", "–", "—":
		return false
	default:
		return len(text) > 4 || text[0] != 'n' && text[0] != 'N' ||
			!strings.EqualFold(text, "n/a") && !strings.EqualFold(text, "na") && !strings.EqualFold(text, "null") && !strings.EqualFold(text, "none")
	}
}

func (r *row) filled(f field) bool { return r.given(r.table.column[f]) }

// name returns a cell that may not be empty.
func (r *row) name(f field) string {
	text := r.get(f)
	if text == "" {
		r.failAt(r.table.column[f], "the %s is missing", f)
	}
	return text
}

// body yields the rows below the header that hold data.
func (t *table) body(r *reader) iter.Seq[*row] {
	return func(yield func(*row) bool) {
		if r.err == nil {
			defer func() { t.suggestDropping(r.err) }()
		}
		current := &row{reader: r, table: t}
		for current.Row = range t.rows {
			if current.Line > t.header && !isBlank(current.Row) && !current.isAside() && (r.err != nil || !yield(current)) {
				return
			}
		}
		r.fail(t.place, t.fault)
	}
}

// suggestDropping adds a way out to an error in a column that may only have been taken for a field
// because of its header.
func (t *table) suggestDropping(err error) {
	fault, ok := errors.AsType[*Error](err)
	if !ok || fault.File != t.file || fault.Sheet != t.sheet || strings.Contains(fault.Err.Error(), "--") {
		return
	}
	for _, f := range []field{fieldSetup, fieldLag, fieldResumable, fieldRelease, fieldDue, fieldAfter} {
		if t.has(f) && t.column[f] == fault.Column-1 && t.kind != Setups {
			fault.Err = fmt.Errorf("%w; --columns %s=- leaves the column out", fault.Err, f)
		}
	}
}

// isAside reports whether a row is a repeated header, a comment or a total. It also deals with
// cells that have no header.
func (r *row) isAside() bool {
	t, first := r.table, slices.IndexFunc(r.Cells, func(cell sheet.Cell) bool { return !isEmpty(cell) })
	text := tidy(r.Cells[first].Text)
	if first < len(t.headings) && strings.EqualFold(text, t.headings[first].text) &&
		len(t.headers()) > 1 && slices.EqualFunc(filled(r.Row), t.headers(), func(i int, h string) bool { return strings.EqualFold(tidy(r.Cells[i].Text), h) }) {
		return true
	}
	if strings.HasPrefix(text, "# ") || strings.HasPrefix(text, "#") && t.kind == operationsTable && t.has(fieldJob) && first == 0 && len(filled(r.Row)) == 1 {
		r.note("comment", t.at(r.Line, 0), "a row that begins with # is a comment")
		return true
	}
	if isTotal(text) && t.has(fieldMachine) && t.has(fieldJob) && (r.get(fieldMachine) == "" || r.get(fieldJob) == "") {
		r.note("total", t.at(r.Line, 0), "the row %s is not read", quote(text))
		return true
	}
	for i := first; i < len(r.Cells); i++ {
		switch {
		case i < len(t.headings) && (t.taken[i] || t.headings[i].text != "") || isEmpty(r.Cells[i]):
		case i >= len(t.headings) && t.delimiter != 0:
			r.failAt(i, "the line has more cells than the header: a cell that holds %s needs quotes", quote(string(t.delimiter)))
		default:
			r.note(fmt.Sprint("headless ", i), t.at(r.Line, i+1), "this column has no header, and is not used")
		}
	}
	return false
}

func isTotal(text string) bool {
	switch strings.ToLower(strings.TrimSuffix(text, ":")) {
	case "total", "totals", "sum", "subtotal", "grand total", "summe", "gesamt":
		return true
	}
	return false
}
