package format

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/jobshop/jobshop"
)

// book is the tables that together describe a shop. Its operations come from one of a table, a
// pair of matrices, or a shop that was read from another layout.
type book struct {
	config *config
	grids  []*grid

	operations    *table
	times, routes *table
	base          *jobshop.Shop
	side          map[Table]*table
}

func readGrids(grids []*grid, c *config) (*jobshop.Shop, error) {
	b := &book{config: c, grids: grids, side: map[Table]*table{}}
	if err := b.findOperations(); err != nil {
		return nil, err
	}
	return b.read()
}

// addTables applies the tables of WithTable to a shop from another layout.
func addTables(shop *jobshop.Shop, c *config) (*jobshop.Shop, error) {
	return (&book{config: c, base: shop, side: map[Table]*table{}}).read()
}

func sheetList(grids []*grid) string {
	var names []string
	for _, g := range grids {
		names = append(names, g.sheet)
	}
	return list(names)
}

// mainTable picks the one sheet that holds a table of a kind, or the best known name among several.
func mainTable(grids []*grid, kind Table, c *config) (*table, error) {
	var found []*table
	var closest *table
	var failure error
	for _, g := range grids {
		if g.hidden && len(grids) > 1 {
			continue
		}
		t, err := findTable(g, kind, c)
		if err == nil {
			found = append(found, t)
		} else if failure == nil || t != nil && (closest == nil || t.found() > closest.found()) {
			closest, failure = t, err
		}
	}
	if len(found) == 0 {
		return nil, cmp.Or(failure, invalidf("every sheet is hidden: name one with --sheet"))
	}
	if named := slices.DeleteFunc(slices.Clone(found), func(t *table) bool { return !isNamed(t.sheet, operationsTable) }); len(named) == 1 {
		found = named
	}
	if len(found) > 1 {
		return nil, invalidf("both sheet %s and sheet %s hold operations: choose with --sheet", quote(found[0].sheet), quote(found[1].sheet))
	}
	found[0].used = true
	return found[0], nil
}

func (b *book) findOperations() (err error) {
	grids := b.grids
	if wanted := cmp.Or(b.config.Sheet, b.config.Instance); wanted != "" && grids[0].sheet != "" {
		i := slices.IndexFunc(grids, func(g *grid) bool { return fold(g.sheet) == fold(wanted) })
		if i < 0 {
			return invalidf("--sheet %s is not in the workbook, which has %s", quote(wanted), sheetList(grids))
		}
		grids = grids[i : i+1]
	}
	if b.operations, err = mainTable(grids, operationsTable, b.config); err == nil {
		return nil
	}
	times, routes := b.named(timesTable), b.named(routesTable)
	if len(grids) == 1 && (times == nil || routes == nil) {
		times, routes = splitBlocks(grids[0])
	}
	if times == nil || routes == nil {
		return err
	}
	times.used, routes.used = true, true
	b.times, b.routes, err = findMatrices(times, routes)
	return err
}

// named returns the first unused sheet that has one of a kind's names.
func (b *book) named(kind Table) *grid {
	for _, name := range strings.Fields(sheetNames[kind]) {
		for _, g := range b.grids {
			if !g.used && g.key == name {
				return g
			}
		}
	}
	return nil
}

func (b *book) findSideTable(kind Table) (*table, error) {
	if path, ok := b.config.Tables[string(kind)]; ok {
		return b.loadTable(kind, path)
	}
	if g := b.named(kind); g != nil {
		if g.used = true; len(g.top()) == 0 {
			return nil, nil
		}
		t, err := findTable(g, kind, b.config)
		if err != nil && (kind == Machines || kind == Jobs) && len(b.config.Columns) == 0 && t.found() == 0 {
			g.used = false // such a sheet may be a list of something else, and it is reported as unused
			return nil, nil
		}
		return t, err
	}
	// Under any other name, only these two can be told by their headers.
	for _, g := range b.grids {
		if g.used || g.hidden || kind != Jobs && kind != Setups {
			continue
		}
		t, err := findTable(g, kind, b.config)
		if err == nil && kind == Jobs && (t.has(fieldDue) || t.has(fieldRelease)) && !slices.ContainsFunc(t.headings, func(h heading) bool { return fieldMachine.rank(h) > 0 }) ||
			err == nil && kind == Setups && t.has(fieldFrom) && t.has(fieldTo) && t.has(fieldSetup) {
			g.used = true
			g.notef(b.config, "read as the table of %s", kind)
			return t, nil
		}
	}
	return nil, nil
}

func (b *book) loadTable(kind Table, path string) (*table, error) {
	src, err := loadFile(path, b.config)
	if err != nil {
		return nil, err
	}
	grids, err := gridsOf(src, b.config)
	if err != nil {
		return nil, err
	}
	g := (&book{grids: grids}).named(kind)
	if g == nil && len(grids) > 1 {
		return nil, src.whole().errorf("no sheet is named %s among %s", kind, sheetList(grids))
	}
	return findTable(cmp.Or(g, grids[0]), kind, b.config)
}

func (b *book) tables() (all []*table) {
	for _, t := range []*table{b.operations, b.times, b.routes} {
		if t != nil {
			all = append(all, t)
		}
	}
	for _, kind := range sideTables {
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
		if t.clash != nil {
			return t.clash
		}
		mapped, headers = append(mapped, t.mapped...), append(headers, t.headers()...)
	}
	for _, key := range slices.Sorted(maps.Keys(b.config.Columns)) {
		if wanted := b.config.Columns[key]; !slices.Contains(mapped, key) && wanted != "-" && !strings.HasPrefix(key, string(scheduleTable)) {
			return invalidf("--columns %s=%s: no table with that field has such a header among %s", key, printable(wanted), list(headers))
		}
	}
	return nil
}

func (b *book) read() (*jobshop.Shop, error) {
	for _, kind := range sideTables {
		t, err := b.findSideTable(kind)
		if err != nil {
			return nil, err
		}
		b.side[kind] = t
	}
	if err := b.checkTables(); err != nil {
		return nil, err
	}
	first := &reader{config: b.config, scale: &scale{}}
	given := b.settings(first)
	name, units := given.name, given.units
	survey := b.surveyOperations(first)
	needUnits := units.Unit == 0 && survey.ownUnits
	if needUnits {
		units.Unit = time.Minute
	}
	units, err := startUnits(units, &config{})
	if err := cmp.Or(first.err, err); err != nil {
		return nil, err
	}

	var d *draft
	units, err = fit(units, func(s *scale) error {
		d = &draft{book: b, survey: survey, reader: &reader{config: b.config, scale: s, needUnits: needUnits, notes: first.notes, noted: maps.Clone(first.noted)}}
		d.build()
		return d.err
	})
	if err != nil {
		return nil, err
	}
	shop, err := d.shop()
	if err != nil {
		return nil, err
	}
	if units.Unit != d.scale.bare {
		d.note("unit", place{}, "times are in %s, since some have no exact decimal form in %s", unitName(units.Unit), unitName(d.scale.bare))
	}
	b.noteUnused(d.reader)
	d.flushNotes()
	return shop.WithName(name).WithUnits(units), nil
}

func (b *book) noteUnused(r *reader) {
	for _, t := range b.tables() {
		if unused := t.unused(); len(unused) > 0 {
			r.note("unused", t.place, "columns not used: %s", list(unused))
		}
	}
	if unused := slices.DeleteFunc(slices.Clone(b.grids), func(g *grid) bool { return g.used || len(g.top()) == 0 }); len(unused) > 0 {
		r.note("sheets", place{file: unused[0].file}, "sheets not used: %s", sheetList(unused))
	}
}
