package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/jobshop/jobshop/format/internal/delimited"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/option"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/sheet"
)

// Table is a grid whose header is known.
type Table struct {
	*Grid
	Kind     field.Table
	Header   int // its line
	Headings []field.Heading
	Column   [field.NumFields]int // from 0, or -1
	Taken    []bool               // by column
	Clash    error                // two columns claim one field
	Mapped   []string             // the keys of --columns that it uses
	Stages   []Stage              // of a wide table
	Habits   Habits
}

// Stage is the columns of one step of a job, or of one machine, in a wide table.
type Stage struct{ Machine, Duration int }

func (t *Table) Has(f field.ID) bool { return t.Column[f] >= 0 }

// Find returns the first row that heads a table of this kind. Failing that, it returns the
// row that comes closest, and an error that says what it lacks.
func Find(g *Grid, kind field.Table, c *option.Set) (*Table, error) {
	var closest *Table
	best := -1
	rows := g.Top()
	for i, row := range rows {
		t := &Table{Grid: g, Kind: kind, Header: row.Line, Headings: headingsOf(row), Taken: make([]bool, len(row.Cells))}
		t.matchColumns(c)
		if t.missing() == nil {
			if i+1 < len(rows) {
				t.readUnits(rows[i+1])
			}
			return t, nil
		}
		score := len(Filled(row))
		if found := t.Found(); found > 1 {
			score += found * delimited.MaxColumns
		}
		if score > best {
			closest, best = t, score
		}
	}
	if g.Fault != nil {
		return closest, g.Fault
	}
	if closest == nil {
		return nil, g.Errorf("there are no rows")
	}
	return closest, closest.missingError(c)
}

// readUnits takes a row below the header as part of it, if it holds only units such as "min" or "[pcs]".
func (t *Table) readUnits(row sheet.Row) {
	headings, units := slices.Clone(t.Headings), 0
	for _, i := range Filled(row) {
		text := strings.Trim(label.Narrow(label.Tidy(row.Cells[i].Text)), "()[]")
		if i >= len(headings) || strings.ContainsAny(text, "0123456789") || len(text) > 12 {
			return
		}
		if unit := field.ParseHeading("(" + text + ")").Unit; unit > 0 && i != t.Column[field.Job] && i != t.Column[field.Machine] {
			headings[i].Unit, units = cmp.Or(headings[i].Unit, unit), units+1
		}
	}
	if units > 0 {
		t.Headings, t.Header = headings, row.Line
	}
}

func (t *Table) Found() (n int) {
	for f := range field.NumFields {
		if t.Has(f) {
			n++
		}
	}
	return n
}

func (t *Table) missing() (fields []field.ID) {
	for _, choices := range field.Schemas[t.Kind].Needed {
		if !slices.ContainsFunc(choices, t.Has) && (t.Stages == nil || choices[0] == field.Job) {
			fields = append(fields, choices[0])
		}
	}
	return fields
}

func (t *Table) Headers() (texts []string) {
	for _, h := range t.Headings {
		if h.Text != "" {
			texts = append(texts, h.Text)
		}
	}
	return texts
}

// Key returns what --columns calls a field of this table.
func (t *Table) Key(f field.ID) string {
	if t.Kind == field.Operations {
		return f.String()
	}
	return string(t.Kind) + "." + f.String()
}

func (t *Table) missingError(c *option.Set) error {
	var names, example []string
	for _, f := range t.missing() {
		if wanted, ok := c.Columns[t.Key(f)]; ok && wanted != "-" {
			return t.At(t.Header, 0).Errorf("--columns %s=%s: there is no such header among %s", t.Key(f), report.Printable(wanted), report.List(t.Headers()))
		}
		names, example = append(names, f.String()), append(example, t.Key(f)+"=HEADER")
	}
	return t.At(t.Header, 0).Errorf("no column for the %s among the headers %s: name yours with --columns %s",
		strings.Join(names, " or the "), report.List(t.Headers()), strings.Join(example, ","))
}

// Habits is what a table's other cells show about those that can be read in two ways.
type Habits struct {
	Surveyed             bool
	Points, Commas       bool // some cell surely has this decimal mark
	DayFirst, MonthFirst bool
}

// Main picks the one sheet that holds a table of a kind, or the best known name among several.
func Main(grids []*Grid, kind field.Table, c *option.Set) (*Table, error) {
	var found []*Table
	var closest *Table
	var failure error
	for _, g := range grids {
		if g.Hidden && len(grids) > 1 {
			continue
		}
		t, err := Find(g, kind, c)
		if err == nil {
			found = append(found, t)
		} else if failure == nil || t != nil && (closest == nil || t.Found() > closest.Found()) {
			closest, failure = t, err
		}
	}
	if len(found) == 0 {
		return nil, cmp.Or(failure, report.Invalidf("every sheet is hidden: name one with --sheet"))
	}
	if named := slices.DeleteFunc(slices.Clone(found), func(t *Table) bool { return !field.IsNamed(t.Sheet, field.Operations) }); len(named) == 1 {
		found = named
	}
	if len(found) > 1 {
		return nil, report.Invalidf("both sheet %s and sheet %s hold operations: choose with --sheet", report.Quote(found[0].Sheet), report.Quote(found[1].Sheet))
	}
	found[0].Used = true
	return found[0], nil
}

func (t *Table) TimeColumns() (columns []int) {
	for _, s := range t.Stages {
		columns = append(columns, s.Duration)
	}
	for _, f := range []field.ID{field.Duration, field.Cycle} {
		if t.Has(f) {
			columns = append(columns, t.Column[f])
		}
	}
	return columns
}

// SuggestDropping adds a way out to an error in a column that may only have been taken for a field
// because of its header.
func (t *Table) SuggestDropping(err error) {
	fault, ok := errors.AsType[*report.Error](err)
	if !ok || fault.File != t.File || fault.Sheet != t.Sheet || strings.Contains(fault.Err.Error(), "--") {
		return
	}
	for f := range field.NumFields {
		if f.Spec().Doubtful && t.Has(f) && t.Column[f] == fault.Column-1 && t.Kind != field.Setups {
			fault.Err = fmt.Errorf("%w; --columns %s=- leaves the column out", fault.Err, f)
		}
	}
}
