package table

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/jobshop/jobshop/format/internal/delimited"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/lists"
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
	Several  []Reading            // the columns of fields that may have more than one
	// Settled marks the fields that are given no further column: --columns names them, or they can have no effect.
	Settled    [field.NumFields]bool
	Mapped     []string // the keys of --columns that it uses
	Hours      []int    // the columns of a roster whose cells hold both start and end
	Stages     []Stage  // of a wide table
	Needs      []Need
	UnitColumn map[int]int // of each column of times whose rows have units of their own
	Habits     Habits
	Remarks    []string // on how it is read

	Loose      bool // it took late headers, or a look at its cells, to find it
	InTurn     bool // a row's machines are visited one after another
	Transposed bool // it is a matrix of setups from column to row

	mapped      []Reading
	unitColumns []int
	named       bool // --columns lists its stages
	header      sheet.Row
	below       []sheet.Row // the first few
}

// Stage is the columns of one step of a job, or of one machine, in a wide table.
type Stage struct{ Machine, Duration int }

func (t *Table) Has(f field.ID) bool { return t.Column[f] >= 0 }

// ByMachine reports whether the table has a column of durations for each machine.
func (t *Table) ByMachine() bool { return len(t.Stages) > 0 && t.Stages[0].Machine < 0 }

// RowIsJob reports whether each row of a wide table holds all of a job's steps.
func (t *Table) RowIsJob() bool { return t.Stages != nil && (t.InTurn || !t.ByMachine()) }

func newTable(g *Grid, kind field.Table, header sheet.Row, below []sheet.Row) *Table {
	t := &Table{Grid: g, Kind: kind, Header: header.Line, Headings: headingsOf(header), Taken: make([]bool, len(header.Cells)),
		UnitColumn: map[int]int{}, header: header, below: below}
	for f := range t.Column {
		t.Column[f] = -1
	}
	return t
}

// Find returns the first row that heads a table of this kind, and a loose one only if there is no
// other. Failing that, it returns the row that comes closest, and an error that says what it lacks.
func Find(g *Grid, kind field.Table, c *option.Set) (*Table, error) {
	var closest, loose *Table
	var tried []*Table
	best := -1
	rows := g.Top()
	for i, row := range rows {
		t := newTable(g, kind, row, rows[i+1:])
		if t.matchColumns(c); !t.Loose {
			return t.withUnits(), nil
		}
		if t.missing() == nil && (loose == nil || t.Found() > loose.Found()) {
			loose = t
		}
		score := len(Filled(row))
		if found := t.Found(); found > 1 {
			score += found * delimited.MaxColumns
		}
		if tried = append(tried, t); score > best {
			closest, best = t, score
		}
	}
	switch {
	case loose != nil:
		return loose.withUnits(), nil
	case g.Fault != nil:
		return closest, g.Fault
	case closest == nil:
		return nil, g.Errorf("there are no rows")
	}
	err := closest.missingError(c)
	for i, t := range tried {
		if found, doubt := t.infer(i == 0, i == 0 || len(Filled(rows[i-1])) < len(Filled(rows[i])), c); found {
			return t.withUnits(), nil
		} else if doubt != nil && t == closest {
			err = t.At(t.Header, 0).Errorf("%v; or %v", errors.Unwrap(err), doubt)
		}
	}
	return closest, err
}

func (t *Table) Found() (n int) {
	for f := range field.NumFields {
		if t.Has(f) && (!f.OnlyLate() || f == field.Date) {
			n++
		}
	}
	return n
}

func (t *Table) missing() (fields []field.ID) {
	for _, choices := range field.Schemas[t.Kind].Needed {
		switch {
		case slices.ContainsFunc(choices, t.Has), t.Stages != nil && choices[0] != field.Job:
		case t.Kind == field.Downtime && t.Has(field.Date):
		case choices[0] == field.Duration && t.InTurn && t.routeHasTimes():
		default:
			fields = append(fields, choices[0])
		}
	}
	return fields
}

// routeHasTimes reports whether the first route is like "Saw (3) > Drill (2)".
func (t *Table) routeHasTimes() bool {
	column := t.Column[field.Machine]
	return column >= 0 && len(t.below) > 0 && column < len(t.below[0].Cells) && lists.TimedRoute(t.below[0].Cells[column].Text) != nil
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
			return t.At(t.Header, 0).Errorf("%s: there is no such header among %s", t.Flag(f, wanted), report.List(t.Headers()))
		}
		names, example = append(names, f.String()), append(example, t.Key(f)+"=HEADER")
	}
	advice := strings.Join(example, ",")
	if t.Kind == field.Setups {
		advice += ",setups.to=HEADER,setups.duration=HEADER"
	}
	if t.Kind == field.Operations && slices.Contains(names, field.Duration.String()) {
		if t.suggestsCycle(c) {
			advice = strings.Replace(advice, "duration=", "cycle=", 1) + " if the time is for one piece, and with duration in place of cycle if it is for all"
		} else {
			advice += " if the time is for the whole job, and with cycle in place of duration if it is for one piece"
		}
		advice += ", or with speed if it is pieces in a time"
	}
	if t.Kind == field.Operations && len(names) == 2 && t.Has(field.Job) && t.Has(field.Product) && t.Sheet == "" {
		advice += "; or if these are orders, read the file of routings, and add this one with --jobs"
	}
	return t.At(t.Header, 0).Errorf("no column for the %s among the headers %s: name yours with --columns %s",
		strings.Join(names, " or the "), report.List(t.Headers()), advice)
}

// suggestsCycle reports whether the table's times are likely to be for one piece.
func (t *Table) suggestsCycle(c *option.Set) bool {
	_, ordered := c.Tables[string(field.Jobs)]
	return t.Has(field.Quantity) || t.ByProduct() && (ordered || t.Sheet != "") ||
		slices.ContainsFunc(t.Headings, func(h field.Heading) bool { return h.Pieces > 0 })
}

// ByProduct reports whether the column that stands for the job names products.
func (t *Table) ByProduct() bool {
	return t.Has(field.Job) && field.Product.Known(&t.Headings[t.Column[field.Job]])
}

// Habits is what a table's other cells show about those that can be read in two ways.
type Habits struct {
	Surveyed             bool
	Points, Commas       bool // some cell surely has this decimal mark
	DayFirst, MonthFirst bool
	Whole                map[int]bool // the columns with a number that has no mark
	Timed                map[int]bool // the columns with a date at another time than 00:00:00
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
	if slices.ContainsFunc(found, func(t *Table) bool { return !t.Loose }) {
		found = slices.DeleteFunc(found, func(t *Table) bool { return t.Loose })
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
	for _, f := range []field.ID{field.Duration, field.Cycle, field.Speed} {
		if t.Has(f) {
			columns = append(columns, t.Column[f])
		}
	}
	return columns
}
