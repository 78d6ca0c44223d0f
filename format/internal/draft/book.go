// Package draft puts a shop together from its tables: it picks them, reads them into a draft, and checks that.
package draft

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/cell"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/option"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/table"
	"github.com/jobshop/jobshop/internal/kit/words"
)

// book is the tables that together describe a shop. Its operations come from one of a table, a
// pair of matrices, or a shop that was read from another layout.
type book struct {
	*sources

	operations    *table.Table
	times, routes *table.Table
	plan          *table.Grid // of settings
	strict        bool        // nothing is tentative
	side          map[field.Table][]*table.Table
}

// sources is what outlasts an attempt at reading.
type sources struct {
	config *option.Set
	grids  []*table.Grid
	base   *jobshop.Shop
	files  map[string][]*table.Grid // by path
	// leftOut holds the tentative columns, and with Column 0 the further sheets, that could not be read.
	leftOut map[report.Place]bool
	reasons []string
}

func Read(grids []*table.Grid, c *option.Set) (*jobshop.Shop, error) {
	return (&sources{config: c, grids: grids}).read()
}

// AddTables applies the tables of WithTable to a shop from another layout.
func AddTables(shop *jobshop.Shop, c *option.Set) (*jobshop.Shop, error) {
	return (&sources{config: c, base: shop}).read()
}

// read starts again whenever something tentative turns out not to be what its name suggests.
func (s *sources) read() (*jobshop.Shop, error) {
	s.files, s.leftOut = map[string][]*table.Grid{}, map[report.Place]bool{}
	for {
		for _, g := range s.grids {
			g.Used = false
		}
		b := &book{sources: s, side: map[field.Table][]*table.Table{}}
		if err := b.findTables(); err != nil {
			return nil, err
		}
		if shop, err := b.read(); !b.leaveOut(err) {
			return shop, err
		}
	}
}

// leaveOut reports whether an error lies in something tentative, and marks that. What NewShop
// refuses has made sense, and cannot work.
func (b *book) leaveOut(err error) bool {
	fault, ok := errors.AsType[*report.Error](err)
	if _, unworkable := errors.AsType[*jobshop.InstanceError](err); !ok || unworkable || b.strict {
		return false
	}
	why, _, _ := strings.Cut(fault.Error(), "; --columns")
	for _, t := range b.tables() {
		if t.File != fault.File || t.Sheet != fault.Sheet {
			continue
		}
		if f, tentative := t.Tentative[fault.Column-1]; tentative {
			b.leftOut[t.At(0, fault.Column)] = true
			b.reasons = append(b.reasons, fmt.Sprintf("%s; so the column %s is left out, and not read as %s", why, report.Quote(t.Headings[fault.Column-1].Text), f))
			return true
		}
		if t.Further {
			b.leftOut[t.Place], b.reasons = true, append(b.reasons, why+"; so the sheet is left out")
			return true
		}
	}
	return false
}

// tentativeRules names the fields that columns have been taken for by their headers alone.
func (b *book) tentativeRules() (names []string) {
	for _, t := range b.tables() {
		for _, f := range t.Tentative {
			if f != field.Product {
				names = append(names, f.String())
			}
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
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

// checkTables reports a clash of columns, and a mapping that no table uses.
func (b *book) checkTables() error {
	var mapped, headers []string
	for _, t := range b.tables() {
		if t.Clash != nil {
			return t.Clash
		}
		mapped, headers = append(mapped, t.Mapped...), append(headers, t.Headers()...)
	}
	for _, key := range slices.Sorted(maps.Keys(b.config.Columns)) {
		if wanted := b.config.Columns[key]; !slices.Contains(mapped, key) && wanted != "-" && !strings.HasPrefix(key, string(field.Schedule)) {
			return report.Invalidf("--columns %s=%s: no table with that field has such a header among %s", key, words.Printable(wanted), report.List(headers))
		}
	}
	return nil
}

func (b *book) read() (*jobshop.Shop, error) {
	first := &cell.Reader{Config: b.config, Scale: &measure.Scale{}}
	given := b.settings(first)
	name, units := given.name, given.units
	survey := b.surveyOperations(first)
	needUnits := units.Unit == 0 && survey.ownUnits
	if needUnits {
		units.Unit = time.Minute
	}
	units, err := measure.StartUnits(units, &option.Set{})
	if err := cmp.Or(first.Err, err); err != nil {
		return nil, err
	}

	var d *draft
	lastPriority := b.lastPriority()
	units, err = measure.Fit(units, func(s *measure.Scale) error {
		d = &draft{book: b, survey: survey, Reader: &cell.Reader{Config: b.config, Scale: s, NeedUnits: needUnits, LastPriority: lastPriority,
			Notes: slices.Concat(b.reasons, first.Notes), Noted: maps.Clone(first.Noted)}}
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
	return shop.WithName(name).WithUnits(units), nil
}

func (b *book) noteUnused(r *cell.Reader) {
	for _, g := range b.grids {
		r.NoteGrid(g)
	}
	for _, t := range b.tables() {
		r.NoteGrid(t.Grid)
		for _, remark := range t.Remarks {
			r.Note(remark, t.Place, "%s", remark)
		}
		var readings []string
		for _, column := range slices.Sorted(maps.Keys(t.Tentative)) {
			readings = append(readings, fmt.Sprintf("%s as %s", report.Quote(t.Headings[column].Text), t.Tentative[column]))
		}
		if readings != nil {
			r.Note("tentative", t.Place, "read %s; --columns %s=- leaves such a column out", strings.Join(readings, ", "), t.Tentative[slices.Min(slices.Collect(maps.Keys(t.Tentative)))])
		}
		if unused := t.Unused(); len(unused) > 0 {
			carried := ""
			if (t == b.operations || t == b.jobs()) && len(t.LabelColumns(field.Product, field.Quantity)) < field.MaxLabels {
				carried = "; they are only copied to the work lists"
			}
			r.Note("unused", t.Place, "columns not used: %s%s", report.List(unused), carried)
		}
	}
	if unused := slices.DeleteFunc(slices.Clone(b.grids), func(g *table.Grid) bool { return g.Used || g.Key == "help" || len(g.Top()) == 0 }); len(unused) > 0 {
		r.Note("sheets", report.Place{File: unused[0].File}, "sheets not used: %s", sheetList(unused))
	}
}
