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
	side          map[field.Table]*table.Table
}

func Read(grids []*table.Grid, c *option.Set) (*jobshop.Shop, error) {
	b := &book{config: c, grids: grids, side: map[field.Table]*table.Table{}}
	if err := b.findOperations(); err != nil {
		return nil, err
	}
	return b.read()
}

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
	b.times, b.routes, err = table.FindMatrices(times, routes)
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

// settings is what holds for a whole shop.
type settings struct {
	name  string
	units jobshop.Units
}

// read takes a row of a setting's name and its value. It says what is wrong with any other row.
func (s *settings) read(r *cell.Row) error {
	cells := table.Filled(r.Row)
	if len(cells) < 2 {
		return nil
	}
	key, value := label.Tidy(r.Cells[cells[0]].Text), cells[1]
	switch field.HeaderKey(key) {
	case "setting": // the header
	case "name":
		s.name = r.Text(value)
	case "unit", "timeunit":
		unit, err := measure.ParseUnit(r.Text(value))
		s.units.Unit = unit
		return r.At(value).Wrap(err)
	case "origin", "planstart", "planstarts":
		var ok bool
		if s.units.Origin, _, ok = r.Date(value); !ok {
			return r.At(value).Errorf("%s is not a date such as 2027-03-01 08:00", report.Quote(r.Text(value)))
		}
	default:
		return r.At(cells[0]).Errorf("%s is not read: the settings are name, origin and unit", report.Quote(key))
	}
	return nil
}

// settings takes each from the options, or else from the sheet "Plan", the rows above the header
// of the operations, or that header.
func (b *book) settings(r *cell.Reader) (s settings) {
	if b.base != nil {
		return settings{b.base.Name(), b.base.Units()}
	}
	main := cmp.Or(b.operations, b.times)
	for _, above := range main.Top() {
		if above.Line < main.Header {
			_ = s.read(&cell.Row{Reader: r, Table: &table.Table{Grid: main.Grid}, Row: above}) // a title may say anything
		}
	}
	if g := b.named(field.Settings); g != nil {
		g.Used = true
		for _, setting := range g.Top() {
			if err := s.read(&cell.Row{Reader: r, Table: &table.Table{Grid: g}, Row: setting}); err != nil {
				r.Note("setting", report.Place{}, "%v", err)
			}
		}
	}
	if origin := b.config.Origin; !origin.IsZero() {
		if !s.units.Origin.IsZero() && !s.units.Origin.Equal(origin) {
			r.Note("origin", report.Place{File: main.File}, "--origin takes the place of the file's origin, %s", measure.FormatDate(s.units.Origin))
		}
		s.units.Origin = origin
	}
	if given := b.config.Unit; given != 0 && s.units.Unit != 0 && given != s.units.Unit {
		r.Fail(report.Place{}, report.Invalidf("the file's unit is %s, so --unit cannot be %s", measure.UnitName(s.units.Unit), measure.UnitName(given)))
	}
	s.units.Unit = cmp.Or(b.config.Unit, s.units.Unit)
	for _, column := range main.TimeColumns() {
		s.units.Unit = cmp.Or(s.units.Unit, main.Headings[column].Unit)
	}
	return s
}
