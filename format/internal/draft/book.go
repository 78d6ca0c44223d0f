// Package draft puts a shop together from its tables: it picks them, reads them into a draft, and checks that.
package draft

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/cell"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/option"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/stream"
	"github.com/jobshop/jobshop/format/internal/table"
)

// book is the tables that together describe a shop. Its operations come from one of a table, a
// pair of matrices, or a shop that was read from another layout.
type book struct {
	config *option.Set
	grids  []*table.Grid

	operations    *table.Table
	times, routes *table.Table
	base          *jobshop.Shop
	plan          *table.Grid // of settings
	side          map[field.Table]*table.Table
}

func Read(grids []*table.Grid, c *option.Set) (*jobshop.Shop, error) {
	b := &book{config: c, grids: grids, side: map[field.Table]*table.Table{}}
	if err := b.findOperations(); err != nil {
		return nil, err
	}
	if b.plan = b.named(field.Settings); b.plan != nil {
		b.plan.Used = true
	}
	return b.read()
}

// main returns the table of the operations' times, or nil if the shop is from another layout.
func (b *book) main() *table.Table { return cmp.Or(b.operations, b.times) }

// AddTables applies the tables of WithTable to a shop from another layout.
func AddTables(shop *jobshop.Shop, c *option.Set) (*jobshop.Shop, error) {
	return (&book{config: c, base: shop, side: map[field.Table]*table.Table{}}).read()
}

func sheetList(grids []*table.Grid) string {
	var names []string
	for _, g := range grids {
		names = append(names, g.Sheet)
	}
	return report.List(names)
}

func (b *book) findOperations() (err error) {
	grids := b.grids
	if wanted := cmp.Or(b.config.Sheet, b.config.Instance); wanted != "" && grids[0].Sheet != "" {
		i := slices.IndexFunc(grids, func(g *table.Grid) bool { return label.Fold(g.Sheet) == label.Fold(wanted) })
		if i < 0 {
			return report.Invalidf("--sheet %s is not in the workbook, which has %s", report.Quote(wanted), sheetList(grids))
		}
		grids = grids[i : i+1]
	}
	if b.operations, err = table.Main(grids, field.Operations, b.config); err == nil {
		return nil
	}
	times, routes := b.named(field.Times), b.named(field.Routes)
	if len(grids) == 1 && (times == nil || routes == nil) {
		times, routes = table.SplitBlocks(grids[0])
	}
	if times == nil || routes == nil {
		return err
	}
	times.Used, routes.Used = true, true
	b.times, b.routes, err = table.FindMatrices(times, routes, b.config)
	return err
}

// named returns the first unused sheet that has one of a kind's names.
func (b *book) named(kind field.Table) *table.Grid {
	for _, name := range strings.Fields(field.SheetNames[kind]) {
		for _, g := range b.grids {
			if !g.Used && g.Key == name {
				return g
			}
		}
	}
	return nil
}

func (b *book) findSideTable(kind field.Table) (*table.Table, error) {
	if path, ok := b.config.Tables[string(kind)]; ok {
		return b.loadTable(kind, path)
	}
	if g := b.named(kind); g != nil {
		if g.Used = true; len(g.Top()) == 0 {
			return nil, nil
		}
		t, err := table.Find(g, kind, b.config)
		if err != nil && (kind == field.Machines || kind == field.Jobs) && len(b.config.Columns) == 0 && t.Found() == 0 {
			g.Used = false // such a sheet may be a list of something else, and it is reported as unused
			return nil, nil
		}
		return t, err
	}
	// Under any other name, only these two can be told by their headers.
	for _, g := range b.grids {
		if g.Used || g.Hidden || kind != field.Jobs && kind != field.Setups {
			continue
		}
		t, err := table.Find(g, kind, b.config)
		if err == nil && kind == field.Jobs && (t.Has(field.Due) || t.Has(field.Release)) && !slices.ContainsFunc(t.Headings, func(h field.Heading) bool { return field.Machine.Rank(h) > 0 }) ||
			err == nil && kind == field.Setups && t.Has(field.From) && t.Has(field.To) && t.Has(field.Setup) {
			g.Used = true
			g.Notef(b.config, "read as the table of %s", kind)
			return t, nil
		}
	}
	return nil, nil
}

func (b *book) loadTable(kind field.Table, path string) (*table.Table, error) {
	src, err := stream.LoadFile(path, b.config)
	if err != nil {
		return nil, err
	}
	grids, err := table.GridsOf(src, b.config)
	if err != nil {
		return nil, err
	}
	g := (&book{grids: grids}).named(kind)
	if g == nil && len(grids) > 1 {
		return nil, src.Whole().Errorf("no sheet is named %s among %s", kind, sheetList(grids))
	}
	g = cmp.Or(g, grids[0])
	g.Used = true
	return table.Find(g, kind, b.config)
}

func (b *book) tables() (all []*table.Table) {
	for _, t := range []*table.Table{b.operations, b.times, b.routes} {
		if t != nil {
			all = append(all, t)
		}
	}
	for _, kind := range field.SideTables {
		if t := b.side[kind]; t != nil {
			all = append(all, t)
		}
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
			return report.Invalidf("--columns %s=%s: no table with that field has such a header among %s", key, report.Printable(wanted), report.List(headers))
		}
	}
	return nil
}

func (b *book) read() (*jobshop.Shop, error) {
	for _, kind := range field.SideTables {
		t, err := b.findSideTable(kind)
		if err != nil {
			return nil, err
		}
		b.side[kind] = t
	}
	if err := b.checkTables(); err != nil {
		return nil, err
	}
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
	units, err = measure.Fit(units, func(s *measure.Scale) error {
		d = &draft{book: b, survey: survey, Reader: &cell.Reader{Config: b.config, Scale: s, NeedUnits: needUnits, Notes: first.Notes, Noted: maps.Clone(first.Noted)}}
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
		if unused := t.Unused(); len(unused) > 0 {
			r.Note("unused", t.Place, "columns not used: %s", report.List(unused))
		}
	}
	if unused := slices.DeleteFunc(slices.Clone(b.grids), func(g *table.Grid) bool { return g.Used || g.Key == "help" || len(g.Top()) == 0 }); len(unused) > 0 {
		r.Note("sheets", report.Place{File: unused[0].File}, "sheets not used: %s", sheetList(unused))
	}
}
