package draft

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/sheet"
	"github.com/jobshop/jobshop/format/internal/stream"
	"github.com/jobshop/jobshop/format/internal/table"
)

func sheetList(grids []*table.Grid) string {
	var names []string
	for _, g := range grids {
		names = append(names, g.Sheet)
	}
	return report.List(names)
}

func (b *book) sheetNamed(flag, name string) (int, error) {
	i := slices.IndexFunc(b.grids, func(g *table.Grid) bool { return label.Fold(g.Sheet) == label.Fold(name) })
	if i < 0 {
		return 0, report.Invalidf("%s %s is not in the workbook, which has %s", flag, report.Quote(name), sheetList(b.grids))
	}
	return i, nil
}

// orSkip adds the way out of an error in a sheet that may hold something else than its name says.
func orSkip(g *table.Grid, err error) error {
	if fault, ok := errors.AsType[*report.Error](err); ok {
		fault.Err = fmt.Errorf("%w; or leave the sheet out with --skip-sheet %s", fault.Err, report.Argument(g.Sheet))
	}
	return err
}

func (b *book) findTables() error {
	for _, name := range b.config.SkipSheets {
		i, err := b.sheetNamed("--skip-sheet", name)
		if err != nil {
			return err
		}
		b.grids[i].Rows = slices.Values([]sheet.Row(nil))
	}
	if b.base == nil {
		if err := b.findOperations(); err != nil {
			return err
		}
		if b.plan = named(b.grids, field.Settings); b.plan != nil {
			b.plan.Used = true
		}
	}
	b.side = map[field.Table][]*table.Table{}
	for _, kind := range field.SideTables {
		if err := cmp.Or(b.loadTable(kind, kind), b.findSheets(kind)); err != nil {
			return err
		}
	}
	if err := b.loadTable(field.Downtime, field.Holidays); err != nil {
		return err
	}
	for _, g := range b.grids {
		if err := b.recognise(g); err != nil {
			return orSkip(g, err)
		}
	}
	return b.checkTables()
}

func (b *book) findOperations() (err error) {
	grids := b.grids
	if wanted := cmp.Or(b.config.Sheet, b.config.Instance); wanted != "" && grids[0].Sheet != "" {
		i, err := b.sheetNamed("--sheet", wanted)
		if err != nil {
			return err
		}
		grids = grids[i : i+1]
	}
	if b.operations, err = table.Main(grids, field.Operations, b.config); err == nil && !b.operations.Loose {
		return nil
	}
	if err == nil {
		b.operations.Used = false // it may be one of two matrices
	}
	times, routes := named(b.grids, field.Times), named(b.grids, field.Routes)
	if len(grids) == 1 && (times == nil || routes == nil) {
		times, routes = table.SplitBlocks(grids[0])
	}
	if times == nil || routes == nil {
		if err == nil {
			b.operations.Used = true
		}
		return err
	}
	b.operations, times.Used, routes.Used = nil, true, true
	b.times, b.routes, err = table.FindMatrices(times, routes, b.config)
	return err
}

// named returns the first unused sheet that has one of a kind's names.
func named(grids []*table.Grid, kind field.Table) *table.Grid {
	for name := range strings.FieldsSeq(field.Schemas[kind].Sheets) {
		for _, g := range grids {
			if !g.Used && g.Name.Key == name {
				return g
			}
		}
	}
	return nil
}

// findSheets adds the sheets that have a kind's names. A file of that kind takes the place of all but the further ones.
func (b *book) findSheets(kind field.Table) error {
	_, replaced := b.config.Tables[string(kind)]
	for name := range strings.FieldsSeq(field.Schemas[kind].Sheets + " " + field.Schemas[kind].Further) {
		for _, g := range b.grids {
			if g.Used || g.Name.Key != name || replaced && field.IsNamed(g.Sheet, kind) || len(g.Top()) == 0 {
				continue
			}
			t, err := table.Find(g, kind, b.config)
			if err != nil {
				return orSkip(g, err)
			}
			g.Used, b.side[kind] = true, append(b.side[kind], t)
		}
	}
	return nil
}

// recognise looks at a sheet of another name. Jobs and setups can be told by their headers. Any
// other table is refused if the sheet's name hints at it, as "Shifts 2026" does.
func (b *book) recognise(g *table.Grid) error {
	for _, kind := range field.SideTables {
		_, replaced := b.config.Tables[string(kind)]
		if g.Used || g.Hidden || replaced {
			continue
		}
		t, err := table.Find(g, kind, b.config)
		switch schema := field.Schemas[kind]; {
		case err != nil:
		case b.side[kind] == nil && (kind == field.Jobs && b.holdsJobs(t) || kind == field.Setups && t.Has(field.From) && t.Has(field.To) && t.Has(field.Setup)):
			g.Used, b.side[kind] = true, append(b.side[kind], t)
			t.Remarks = append(t.Remarks, "read as the table of "+string(kind))
		case g.Name.Says(schema.Sheets+" "+schema.Further) && kind != field.Jobs && (kind != field.Machines || t.Found() > 1 || len(t.Unused()) < len(t.Headers())-1):
			return g.Errorf("this looks like a table of %s, and is not read under its name: call it %q", kind, strings.Fields(schema.Sheets)[0])
		}
	}
	return nil
}

// holdsJobs reports whether a table has the dates of jobs, or the quantities of the products that the operations are for.
func (b *book) holdsJobs(t *table.Table) bool {
	orders := b.operations != nil && b.operations.ByProduct() && t.Has(field.Quantity) &&
		(t.Has(field.Job) && t.Has(field.Product) || strings.Contains(t.Name.Key, "order") || strings.Contains(t.Name.Key, "demand"))
	return (t.Has(field.Due) || t.Has(field.Release) || orders) && !slices.ContainsFunc(t.Headings, func(h field.Heading) bool { return field.Machine.Rank(&h) > field.Late })
}

// loadTable adds the table in the file that a flag gives, if it gives one.
func (b *book) loadTable(kind, flag field.Table) error {
	path, ok := b.config.Tables[string(flag)]
	if !ok {
		return nil
	}
	src, err := stream.LoadFile(path, b.config)
	if err != nil {
		return err
	}
	grids, err := table.GridsOf(src, b.config)
	if err != nil {
		return err
	}
	g := named(grids, kind)
	if g == nil && len(grids) > 1 {
		return src.Whole().Errorf("no sheet is named %s among %s", kind, sheetList(grids))
	}
	g = cmp.Or(g, grids[0])
	g.Used, g.Name = true, field.ParseHeading(string(flag)+strings.TrimPrefix(g.Name.Text, g.Name.Name()))
	t, err := table.Find(g, kind, b.config)
	if err == nil {
		b.side[kind] = append(b.side[kind], t)
	}
	return err
}

// checkTables refuses a second table of jobs, a clash of columns, and a mapping that no table uses.
func (b *book) checkTables() error {
	if jobs := b.side[field.Jobs]; len(jobs) > 1 {
		return orSkip(jobs[1].Grid, jobs[1].Errorf("sheet %s lists the jobs too: make one sheet of them", report.Quote(jobs[0].Sheet)))
	}
	var mapped, headers []string
	for _, t := range b.tables() {
		mapped, headers = append(mapped, t.Mapped...), append(headers, t.Headers()...)
	}
	for _, key := range slices.Sorted(maps.Keys(b.config.Columns)) {
		if wanted := b.config.Columns[key]; !slices.Contains(mapped, key) && wanted != "-" && !strings.HasPrefix(key, string(field.Schedule)) && !strings.HasPrefix(key, string(field.Progress)) {
			return report.Invalidf("--columns %s: no table with that field has such a header among %s", report.Argument(key+"="+wanted), report.List(headers))
		}
	}
	return nil
}
