// Package cell reads the rows of a table, and their cells as names, numbers, lengths of time and dates.
package cell

import (
	"cmp"
	"fmt"
	"iter"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/lists"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/option"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/sheet"
	"github.com/jobshop/jobshop/format/internal/table"
)

// Reader is one pass over some tables. The first error sticks, and ends every loop over rows.
// Notes are held back, since measure.Fit may call for another pass.
type Reader struct {
	Config *option.Set
	Scale  *measure.Scale
	// NeedUnits is set when the shop's unit was chosen for cells like 1:30, so that a bare number
	// beside them has none.
	NeedUnits bool
	// FallbackMark is the decimal mark of a number like 1,250 if nothing else settles it.
	FallbackMark byte
	// LastPriority is the largest number in the columns of weights, where smaller ones come first.
	LastPriority int64

	// UnitGiven is set when a flag or a setting gives the unit of bare numbers.
	UnitGiven bool
	// Named reports whether the operations name a job or a machine, which may then be called "Total" or "# 1". It may be nil.
	Named func(name string) bool

	// NumberedPriority is the first number under a header that does not say whether more matters more.
	NumberedPriority report.Place

	Err   error
	Notes []string
	Noted map[noteKey]bool
	units map[string]field.Heading // by the cell of a column of units
	// Which ways of giving a priority have been seen.
	priorityWords, priorityNumbers bool
}

type noteKey struct{ topic, file, sheet string }

func (r *Reader) Fail(at report.Place, err error) {
	if r.Err == nil {
		r.Err = at.Wrap(err)
	}
}

// Note keeps the first note on each topic in each table.
func (r *Reader) Note(topic string, at report.Place, format string, args ...any) {
	if key := (noteKey{topic, at.File, at.Sheet}); !r.Noted[key] {
		if r.Noted == nil {
			r.Noted = map[noteKey]bool{}
		}
		r.Noted[key], r.Notes = true, append(r.Notes, at.Remark(format, args...))
	}
}

// NoteGrid passes on what a workbook says of a sheet, if the sheet is used.
func (r *Reader) NoteGrid(g *table.Grid) {
	for _, note := range g.Notes {
		if g.Used {
			r.Note(note, g.Place, "%s", note)
		}
	}
}

func (r *Reader) FlushNotes() {
	for _, note := range r.Notes {
		r.Config.Note(note)
	}
}

// Row is a line of a table. Its methods take a column from 0; a missing column, -1, is empty.
type Row struct {
	*Reader
	sheet.Row
	Table *table.Table
}

func (r *Row) At(column int) report.Place { return r.Table.At(r.Line, column+1) }

func (r *Row) FailAt(column int, format string, args ...any) {
	r.Fail(r.At(column), report.Invalidf(format, args...))
}

func (r *Row) Cell(column int) sheet.Cell {
	if column < 0 || column >= len(r.Cells) {
		return sheet.Cell{}
	}
	cell := r.Cells[column]
	if cell.Kind == sheet.Formula {
		r.FailAt(column, "the formula was saved without being calculated: open the workbook in a spreadsheet program, recalculate (F9; in LibreOffice, Ctrl+Shift+F9) and save it")
	} else if sheet.IsError(cell.Text) {
		r.FailAt(column, "the cell holds the spreadsheet error %s", cell.Text)
	}
	return cell
}

func (r *Row) Text(column int) string {
	text := label.Tidy(r.Cell(column).Text)
	if text == "" || text[0] < utf8.RuneSelf {
		return text
	}
	if digits := label.Narrow(text); strings.Trim(digits, "0123456789.,:/- ") == "" {
		return digits
	}
	return text
}

func (r *Row) Get(f field.ID) string { return r.Text(r.Table.Column[f]) }

// Heading returns a column's header, with the row's own unit if another column gives that.
func (r *Row) Heading(column int) *field.Heading {
	if column < 0 || column >= len(r.Table.Headings) {
		return &field.Heading{}
	}
	units, ok := r.Table.UnitColumn[column]
	if !ok {
		return &r.Table.Headings[column]
	}
	h, text := r.Table.Headings[column], r.Text(units)
	unit, known := r.units[text]
	if !known {
		if r.units == nil {
			r.units = map[string]field.Heading{}
		}
		unit = table.UnitIn(text)
		r.units[text] = unit
	}
	if unit.Unit == 0 && unit.Per == 0 && r.Given(column) && r.Text(column) != "0" && !measure.HasOwnUnit(r.Text(column)) {
		r.FailAt(units, "%s is not a unit of time such as min or h", report.Quote(text))
	}
	h.Unit, h.Per, h.Pieces = unit.Unit, unit.Per, cmp.Or(unit.Pieces, h.Pieces)
	return &h
}

// Given reports whether a cell holds a value, and not one of the usual marks for none.
func (r *Row) Given(column int) bool { return !label.IsNone(r.Text(column)) }

func (r *Row) Filled(f field.ID) bool { return r.Given(r.Table.Column[f]) }

// Name returns a cell that may not be empty.
func (r *Row) Name(f field.ID) string {
	text := r.Get(f)
	if text == "" {
		r.FailAt(r.Table.Column[f], "the %s is missing", f)
	}
	return text
}

// Body yields the rows below the header that hold data.
func (r *Reader) Body(t *table.Table) iter.Seq[*Row] {
	return func(yield func(*Row) bool) {
		if r.Err == nil {
			defer func() { t.SuggestDropping(r.Err) }()
		}
		current := &Row{Reader: r, Table: t}
		for current.Row = range t.Rows {
			if current.Line > t.Header && !table.IsBlank(current.Row) && !current.isAside() && (r.Err != nil || !yield(current)) {
				return
			}
		}
		r.Fail(t.Place, t.Fault)
	}
}

// isAside reports whether a row is a repeated header, a comment, a rule or a total. It also deals with
// cells that have no header.
func (r *Row) isAside() bool {
	t, first := r.Table, slices.IndexFunc(r.Cells, func(cell sheet.Cell) bool { return !table.IsEmpty(cell) })
	text := label.Tidy(r.Cells[first].Text)
	if first < len(t.Headings) && strings.EqualFold(text, t.Headings[first].Text) &&
		len(t.Headers()) > 1 && slices.EqualFunc(table.Filled(r.Row), t.Headers(), func(i int, h string) bool { return strings.EqualFold(label.Tidy(r.Cells[i].Text), h) }) {
		return true
	}
	if strings.HasPrefix(text, "#") && !r.isNamed(text) && r.isComment(text) {
		r.Note("comment", t.At(r.Line, 0), "a row that begins with # is a comment")
		return true
	}
	if strings.Contains(text, "---") && !slices.ContainsFunc(r.Cells, func(c sheet.Cell) bool { return strings.Trim(c.Text, "-: ") != "" }) {
		return true
	}
	if table.IsTotal(text) && !r.isNamed(text) && r.sumsUp() {
		r.Note("total", t.At(r.Line, 0), "the row %s is not read", report.Quote(text))
		return true
	}
	for i := first; i < len(r.Cells); i++ {
		switch {
		case i < len(t.Headings) && (t.Taken[i] || t.Headings[i].Text != "") || table.IsEmpty(r.Cells[i]):
		case i >= len(t.Headings) && t.Delimiter != 0:
			r.FailAt(i, "the line has more cells than the header: a cell that holds %s needs quotes", report.Quote(string(t.Delimiter)))
		default:
			r.Note(fmt.Sprint("headless ", i), t.At(r.Line, i+1), "this column has no header, and is not used")
		}
	}
	return false
}

func (r *Row) isNamed(name string) bool {
	return r.Named != nil && r.Table.Kind != field.Operations && r.Named(name)
}

// isComment reports whether a row that begins with # is no job or machine of such a name.
func (r *Row) isComment(first string) bool {
	if !strings.HasPrefix(first, "# ") {
		return r.Table.Kind == field.Operations && !table.IsEmpty(r.Cells[0]) && r.Table.Column[field.Machine] != 0 && len(table.Filled(r.Row)) == 1
	}
	return !slices.ContainsFunc(r.Cells, func(c sheet.Cell) bool {
		return c.Text != "" && c.Text[0] >= '0' && c.Text[0] <= '9' || table.IsValue(c)
	})
}

// sumsUp reports whether a row that begins with a word like "Total" is no job or machine of that name.
func (r *Row) sumsUp() bool {
	switch t := r.Table; {
	case t.Kind == field.Machines:
		return t.Has(field.Count) || t.Has(field.Rate) || t.Has(field.Batch)
	case t.Kind == field.Jobs:
		return r.Get(field.Product) == ""
	case t.Kind == field.Setups, t.Kind == field.Travel:
		return !t.Has(field.To)
	case t.Kind == field.Stock:
		return true
	case t.ByMachine():
		return true
	case t.Stages != nil:
		return t.Kind == field.Operations && r.Text(t.Stages[0].Machine) == ""
	default:
		return t.Has(field.Machine) && t.Has(field.Job) && (r.Get(field.Machine) == "" || r.Get(field.Job) == "")
	}
}

// Value reads a cell as a stored field's kind, and reports whether it holds anything.
func (r *Row) Value(f field.ID, column int) (v field.Value, given bool) {
	switch kind := f.Spec().Kind; {
	case column < 0:
		return v, false
	case (f == field.Route || f == field.Site) && !r.Given(column):
		return v, false
	case kind == field.Label:
		v.Text = strings.Clone(r.Text(column))
		return v, v.Text != ""
	case kind == field.Flag:
		return field.Value{N: r.Flag(column)}, r.Text(column) != ""
	case !r.Given(column):
		return v, false
	case f == field.MaxWait && slices.Contains([]string{"no wait", "no-wait", "nowait", "immediately", "sofort"}, label.Fold(r.Text(column))):
	case kind == field.Length && r.Heading(column).Pieces > 0:
		r.FailAt(column, "the %s cannot be given for each piece: give it for the whole job", f)
	case f == field.Weight:
		v.N = r.weight(column)
	case kind == field.Whole:
		v.N = r.Whole(f, column)
	case kind == field.Money:
		var err error
		v.N, err = r.Scale.Price(r.Money(f, column))
		r.Fail(r.At(column), err)
	case kind == field.Length:
		v.N = r.Duration(column, f.String())
	case kind == field.Opening:
		v.N = r.notBeforeStart(column)
	default:
		v.N = r.Moment(column, true)
	}
	return v, true
}

// Store puts into a part the stored fields that the row gives, apart from the required ones.
func (r *Row) Store(of field.Owner, part any) {
	for _, f := range field.Stored[of] {
		if !f.Spec().Required {
			if v, given := r.Value(f, r.Table.Column[f]); given {
				f.Put(part, v)
			}
		}
	}
}

func IsYes(text string) bool {
	return slices.Contains([]string{"yes", "y", "true", "1", "1.0", "x", "ja", "j", "wahr", "oui", "vrai", "sí", "si"}, strings.ToLower(label.Tidy(text)))
}

// Flag reads yes as 1, and no or nothing as 0.
func (r *Row) Flag(column int) int64 {
	text := strings.ToLower(r.Text(column))
	if IsYes(text) {
		return 1
	}
	if !label.IsNone(text) && !slices.Contains([]string{"no", "n", "false", "0", "0.0", "nein", "falsch", "non", "faux"}, text) {
		r.FailAt(column, "%s is neither yes nor no", report.Quote(text))
	}
	return 0
}

// Whole reads a count.
func (r *Row) Whole(f field.ID, column int) int64 {
	text := r.Text(column)
	a := measure.Amount{Digits: -1}
	if table.IsValue(r.Cell(column)) || measure.Numeric([]byte(text)) {
		a = r.Number(column, text)
	}
	if a.Decimals > 0 || a.Digits < 0 {
		what := "the"
		if of := f.Spec().Of; of != 0 {
			what = of.String() + "'s"
		}
		r.FailAt(column, "%s %s is a whole number from 0, not %s", what, f, report.Quote(text))
	}
	return a.Digits
}

var currency = regexp.MustCompile(`(?i)^(?:\p{Sc}|eur|usd|gbp|chf) ?| ?(?:\p{Sc}|eur|usd|gbp|chf)$`)

// Money reads an amount that is not negative, with or without its currency.
func (r *Row) Money(f field.ID, column int) measure.Amount {
	a := r.Number(column, currency.ReplaceAllString(r.Text(column), ""))
	if a.Digits < 0 {
		r.FailAt(column, "the %s is negative", f)
	}
	return a
}

// List returns a cell that may list names or times, with a mark between its lines.
func (r *Row) List(column int) string {
	if text := r.Cell(column).Text; strings.Contains(text, "\n") {
		return lists.Flatten(text)
	}
	return r.Text(column)
}

// Labels appends the text in some columns, under their headers.
func (r *Row) Labels(labels []jobshop.Label, columns []int) []jobshop.Label {
	for _, i := range columns {
		if i >= len(r.Cells) || r.Cells[i].Kind == sheet.Formula {
			continue
		}
		l := jobshop.Label{Name: strings.TrimPrefix(r.Table.Headings[i].Text, field.LabelPrefix), Value: strings.Clone(label.Tidy(r.Cells[i].Text))}
		if l.Value != "" && !slices.Contains(labels, l) {
			labels = append(labels, l)
		}
	}
	return labels
}
