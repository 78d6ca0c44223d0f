package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/sheet"
)

// Flag returns the flag that gives a field a column, or with the header "-" none.
func (t *Table) Flag(f field.ID, header string) string { return t.FlagFor(header, f) }

// FlagFor is Flag for several fields, quoted for a shell.
func (t *Table) FlagFor(header string, fields ...field.ID) string {
	var pairs []string
	for _, f := range fields {
		pairs = append(pairs, t.Key(f)+"="+header)
	}
	text := strings.Join(pairs, ",")
	if strings.ContainsAny(header, `,"`) { // the flag's pairs are a line of CSV
		text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return "--columns " + report.Argument(text)
}

// Clash refuses two columns that could be one field.
func (t *Table) Clash() error {
	for _, f := range field.Schemas[t.Kind].Fields {
		for i := range t.Headings {
			if t.Has(f) && !t.Settled[f] && !t.Taken[i] && t.rivals(f, i) {
				return t.clash(f, i)
			}
		}
	}
	return nil
}

func (t *Table) clash(f field.ID, column int) error {
	held, other := t.Headings[t.Column[f]].Text, t.Headings[column].Text
	return t.At(t.Header, column+1).Errorf("both %s and %s could be the %s: choose with %s or %s",
		report.Quote(held), report.Quote(other), f, t.Flag(f, held), t.Flag(f, other))
}

// rivals reports whether a column could be a field that another column has.
func (t *Table) rivals(f field.ID, column int) bool {
	held, other := &t.Headings[t.Column[f]], &t.Headings[column]
	switch rank := t.Kind.Rank(f, other); {
	case rank == 0 || f == field.Product || f == field.Group || f == field.Site || f == field.Material && t.Kind == field.Operations:
		return false
	case f == field.Machine && rank < f.Rank(held): // SAP's "Machine" is a time, beside its "Work center"
		return t.Kind == field.Operations && t.isAmount(t.Column[f]) && !t.holds(column, IsValue)
	case f.Names() || t.Kind == field.Schedule:
		return rank == f.Rank(held) && rank > field.Late && (f != field.Job || reluctance(held) == reluctance(other))
	}
	return t.couldHold(f, column)
}

// isAmount reports whether a column holds nothing but numbers.
func (t *Table) isAmount(column int) bool {
	return !t.holds(column, func(cell sheet.Cell) bool { return !IsValue(cell) })
}

// holds reports whether a column has a cell of some kind below its header.
func (t *Table) holds(column int, such func(sheet.Cell) bool) bool {
	for row := range t.Rows {
		if row.Line > t.Header && column < len(row.Cells) {
			if cell := row.Cells[column]; !IsEmpty(cell) && !label.IsNone(label.Tidy(cell.Text)) && such(cell) {
				return true
			}
		}
	}
	return false
}

// Holds reports whether a column has any value.
func (t *Table) Holds(column int) bool { return t.holds(column, func(sheet.Cell) bool { return true }) }

// couldHold reports whether any cell of a column looks like a value of a field.
func (t *Table) couldHold(f field.ID, column int) bool {
	return t.holds(column, func(cell sheet.Cell) bool {
		kind := f.Spec().Kind
		return kind == field.Label || kind == field.Flag || f == field.Weight || f == field.Count || f == field.Capacity || IsValue(cell) || strings.HasSuffix(cell.Text, "%") ||
			kind != field.Length && kind != field.Whole && strings.ContainsAny(cell.Text, "0123456789")
	})
}

// Doubt refuses a table of which something that may matter would not be read. Call it once its columns are final.
func (t *Table) Doubt() error {
	if err := cmp.Or(t.Clash(), t.lostMeaning()); err != nil {
		return err
	}
	for _, i := range t.LabelColumns() {
		h := &t.Headings[i]
		var flags []string
		var open []field.ID
		for _, f := range field.Schemas[t.Kind].Fields {
			lacking := t.Columns(f) == nil || f == field.Job && t.ByProduct() // a product may be on several orders
			meant := f.Hinted(h) && (lacking || f.Spec().Vital) || f.Known(h) && !t.Has(f) && !f.Names() && f.Rank(h) > field.Late
			switch {
			case t.Settled[f] || !meant || !t.couldHold(f, i):
			case t.Has(f):
				return t.clash(f, i)
			default:
				open, flags = append(open, f), append(flags, fmt.Sprintf("%s if it is %s", t.Flag(f, t.listWith(f, h.Text)), cmp.Or(f.Spec().Meaning, "the "+f.String())))
			}
		}
		if open != nil {
			return t.At(t.Header, i+1).Errorf("the column %s may matter, and is not read: give %s, or %s if it is only a label",
				report.Quote(h.Text), strings.Join(flags, ", "), t.keepFlag(open))
		}
	}
	return nil
}

// listWith returns the headers of a field's columns and some more, as --columns lists them.
func (t *Table) listWith(f field.ID, more ...string) string {
	var headers []string
	for _, i := range t.Columns(f) {
		headers = append(headers, t.Headings[i].Text)
	}
	return strings.Join(append(headers, more...), "|")
}

// keepFlag returns the flag that gives some fields no further column.
func (t *Table) keepFlag(fields []field.ID) string {
	if held := t.listWith(fields[0]); held != "" {
		return t.Flag(fields[0], held)
	}
	return t.FlagFor("-", fields...)
}

// lostMeaning refuses a column that --columns has taken from the field which its header names.
func (t *Table) lostMeaning() error {
	for _, m := range t.mapped {
		h := &t.Headings[m.Column]
		for _, f := range field.Schemas[t.Kind].Fields {
			if f.Known(h) && !m.Field.Known(h) && !t.Settled[f] && !t.Has(f) && !f.Names() && !f.Excludes(m.Field) && m.Field != field.Machine {
				return t.At(t.Header, m.Column+1).Errorf("%s is mapped to the %s, and is also a header of the %s: add %s to read it as both, or %s",
					report.Quote(h.Text), m.Field, f, t.Flag(f, t.listWith(f, h.Text)), t.keepFlag([]field.ID{f}))
			}
		}
	}
	return nil
}

// SuggestDropping adds a way out to an error in a column that the table can do without.
func (t *Table) SuggestDropping(err error) {
	fault, ok := errors.AsType[*report.Error](err)
	if !ok || fault.File != t.File || fault.Sheet != t.Sheet || strings.Contains(fault.Err.Error(), "--") {
		return
	}
	for _, f := range t.FieldsOf(fault.Column - 1) {
		if of := f.Spec().Of; f.Spec().Many || of != 0 && t.Kind != field.Setups && !f.Names() && f != field.Quantity && !slices.Contains(t.TimeColumns(), fault.Column-1) && f != field.Duration {
			fault.Err = fmt.Errorf("%w; if the column is only a label, give %s", fault.Err, t.Flag(f, "-"))
			return
		}
	}
}
