package draft

import (
	"cmp"
	"slices"
	"strings"

	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/report"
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

func (b *book) findTables() error {
	if b.base == nil {
		if err := b.findOperations(); err != nil {
			return err
		}
		if b.plan = b.named(field.Settings); b.plan != nil {
			b.plan.Used, b.strict = true, b.isStrict()
		}
	}
	add := func(kind field.Table, t *table.Table, err error) error {
		if t != nil && err == nil {
			b.side[kind] = append(b.side[kind], t)
		}
		return err
	}
	for _, kind := range field.SideTables {
		t, err := b.findSideTable(kind)
		if err := add(kind, t, err); err != nil {
			return err
		}
	}
	if path, ok := b.config.Tables[string(field.Holidays)]; ok {
		t, err := b.loadTable(field.Downtime, path)
		if err := add(field.Downtime, t, err); err != nil {
			return err
		}
	}
	for _, kind := range field.SideTables {
		b.side[kind] = append(b.side[kind], b.findFurther(kind)...)
	}
	for _, t := range b.tables() {
		if b.strict {
			clear(t.Tentative)
		}
		for column := range t.Tentative {
			if b.leftOut[t.At(0, column+1)] {
				t.Release(column)
			}
		}
	}
	return b.checkTables()
}

// findFurther returns the sheets that add to a kind's own, such as People beside Machines.
func (b *book) findFurther(kind field.Table) (found []*table.Table) {
	_, replaced := b.config.Tables[string(kind)]
	if kind == field.Machines && (b.operations == nil || b.operations.Needs == nil) {
		return nil
	}
	for _, g := range b.grids {
		if g.Used || g.Hidden || b.leftOut[g.Place] || replaced && field.IsNamed(g.Sheet, kind) || !slices.Contains(strings.Fields(field.FurtherSheetNames[kind]), g.Key) {
			continue
		}
		if t, err := table.Find(g, kind, b.config); err == nil && t.Clash == nil {
			if g.Used, t.Further, found = true, true, append(found, t); !b.strict {
				t.Remarks = append(t.Remarks, "read as a table of "+string(kind))
			}
		}
	}
	return found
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
	if b.operations, err = table.Main(grids, field.Operations, b.config); err == nil && !b.operations.Loose {
		return nil
	}
	if err == nil {
		b.operations.Used = false // it may be one of two matrices
	}
	times, routes := b.named(field.Times), b.named(field.Routes)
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
		foreign := err != nil && t.Found() == 0 || err == nil && kind == field.Machines && t.Loose && len(t.Tentative) == 0
		if foreign && (kind == field.Machines || kind == field.Jobs) && len(b.config.Columns) == 0 {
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
		if err == nil && kind == field.Jobs && (t.Has(field.Due) || t.Has(field.Release) || b.holdsOrders(t)) && !slices.ContainsFunc(t.Headings, func(h field.Heading) bool { return field.Machine.Rank(h) > 0 }) ||
			err == nil && kind == field.Setups && t.Has(field.From) && t.Has(field.To) && t.Has(field.Setup) {
			g.Used, t.Remarks = true, append(t.Remarks, "read as the table of "+string(kind))
			return t, nil
		}
	}
	return nil, nil
}

// holdsOrders reports whether a table of jobs has the quantities of the products that the operations are for.
func (b *book) holdsOrders(t *table.Table) bool {
	return b.operations != nil && b.operations.ByProduct() && t.Has(field.Quantity) &&
		(t.Has(field.Job) && t.Has(field.Product) || strings.Contains(t.Grid.Key, "order") || strings.Contains(t.Grid.Key, "demand"))
}

func (b *book) loadTable(kind field.Table, path string) (*table.Table, error) {
	if b.files[path] == nil {
		src, err := stream.LoadFile(path, b.config)
		if err != nil {
			return nil, err
		}
		if b.files[path], err = table.GridsOf(src, b.config); err != nil {
			return nil, err
		}
	}
	grids := b.files[path]
	for _, g := range grids {
		g.Used = false
	}
	g := (&book{sources: &sources{grids: grids}}).named(kind)
	if g == nil && len(grids) > 1 {
		return nil, report.Place{File: grids[0].File}.Errorf("no sheet is named %s among %s", kind, sheetList(grids))
	}
	own := cmp.Or(g, grids[0])
	own.Used = true
	return table.Find(own, kind, b.config)
}
