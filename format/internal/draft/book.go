// Package draft puts a shop together from its tables: it picks them, reads them into a draft, and checks that.
package draft

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/cell"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/option"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/table"
)

// book is the tables that together describe a shop. Its operations come from one of a table, a
// pair of matrices, or a shop that was read from another layout.
type book struct {
	config *option.Set
	grids  []*table.Grid
	base   *jobshop.Shop

	operations    *table.Table
	times, routes *table.Table
	plan          *table.Grid // of settings
	handover      bool        // every operator may hand over
	side          map[field.Table][]*table.Table
}

func Read(grids []*table.Grid, c *option.Set) (*jobshop.Shop, error) {
	return (&book{config: c, grids: grids}).read()
}

// AddTables applies the tables of WithTable to a shop from another layout.
func AddTables(shop *jobshop.Shop, c *option.Set) (*jobshop.Shop, error) {
	return (&book{config: c, base: shop}).read()
}

// main returns the table of the operations' times, or nil if the shop is from another layout.
func (b *book) main() *table.Table { return cmp.Or(b.operations, b.times) }

// jobs returns the table of jobs, or nil.
func (b *book) jobs() *table.Table { return cmp.Or(b.side[field.Jobs]...) }

func (b *book) tables() (all []*table.Table) {
	for _, t := range []*table.Table{b.operations, b.times, b.routes} {
		if t != nil {
			all = append(all, t)
		}
	}
	for _, kind := range field.SideTables {
		all = append(all, b.side[kind]...)
	}
	return all
}

func (b *book) read() (*jobshop.Shop, error) {
	if err := b.findTables(); err != nil {
		return nil, err
	}
	defer b.inspect()
	first := &cell.Reader{Config: b.config, Scale: &measure.Scale{}}
	given := b.settings(first)
	b.handover = given.handover
	survey := b.surveyOperations(first)
	for _, t := range b.tables() {
		if first.Err == nil {
			first.Err = t.Doubt()
		}
	}
	units := given.units
	needUnits := units.Unit == 0 && survey.ownUnits || !given.hasUnit && b.mixesUnits()
	if needUnits {
		units.Unit = cmp.Or(units.Unit, time.Minute)
	}
	units, err := measure.StartUnits(units, &option.Set{})
	if err := cmp.Or(first.Err, err); err != nil {
		return nil, err
	}

	var d *draft
	lastPriority := b.lastPriority()
	units, err = measure.Fit(units, func(s *measure.Scale) error {
		d = &draft{book: b, survey: survey, Reader: &cell.Reader{Config: b.config, Scale: s, NeedUnits: needUnits, UnitGiven: given.hasUnit, LastPriority: lastPriority,
			Named: first.Named, Notes: slices.Clone(first.Notes), Noted: maps.Clone(first.Noted)}}
		d.build()
		return d.Err
	})
	if err != nil {
		return nil, err
	}
	shop, err := d.shop()
	if err != nil {
		return nil, err
	}
	if units.Unit != d.Scale.Bare {
		d.Note("unit", report.Place{}, "times are in %s, since some have no exact decimal form in %s", measure.UnitName(units.Unit), measure.UnitName(d.Scale.Bare))
	}
	b.noteUnused(d.Reader)
	d.FlushNotes()
	return shop.WithName(given.name).WithUnits(units), nil
}

// mixesUnits reports whether the operations' headers give lengths of time in two units, so that a bare number could be in either.
func (b *book) mixesUnits() bool {
	units := map[time.Duration]bool{0: true}
	if t := b.operations; t != nil {
		for _, i := range t.LengthColumns() {
			units[t.Headings[i].Unit] = true
		}
	}
	return len(units) > 2
}

// unusedSheets returns those that hold something, and none of the tables.
func (b *book) unusedSheets() []*table.Grid {
	return slices.DeleteFunc(slices.Clone(b.grids), func(g *table.Grid) bool { return g.Used || g.Name.Key == "help" || len(g.Top()) == 0 })
}

func isProgress(g *table.Grid) bool { return field.IsNamed(g.Sheet, field.Progress) }

func (b *book) noteUnused(r *cell.Reader) {
	for _, g := range b.grids {
		r.NoteGrid(g)
		if !g.Used && isProgress(g) && len(g.Top()) > 1 {
			r.Note("progress", g.Place, "this sheet counts only in a replan")
		}
	}
	for _, t := range b.tables() {
		r.NoteGrid(t.Grid)
		for _, remark := range t.Remarks {
			r.Note(remark, t.Place, "%s", remark)
		}
		if unused := t.Unused(); len(unused) > 0 {
			carried := ""
			if (t == b.operations || t == b.jobs()) && len(t.LabelColumns(field.Product, field.Quantity)) < field.MaxLabels {
				carried = "; they are only copied to the work lists"
			}
			r.Note("unused", t.Place, "columns not used: %s%s", report.List(unused), carried)
		}
	}
	if unused := slices.DeleteFunc(b.unusedSheets(), isProgress); len(unused) > 0 {
		r.Note("sheets", report.Place{File: unused[0].File}, "sheets not used: %s", sheetList(unused))
	}
}

// inspect tells how each sheet and column was read.
func (b *book) inspect() {
	if b.config.Inspect == nil {
		return
	}
	for _, t := range b.tables() {
		b.config.Inspect(t.Reading())
	}
	if b.plan != nil {
		b.config.Inspect(option.Reading{File: b.plan.File, Sheet: b.plan.Sheet, Kind: string(field.Settings)})
	}
	for _, g := range b.unusedSheets() {
		b.config.Inspect(option.Reading{File: g.File, Sheet: g.Sheet})
	}
}
