package schedule

import (
	"fmt"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/option"
	"github.com/jobshop/jobshop/format/internal/parts"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/sheet"
	"github.com/jobshop/jobshop/format/internal/table"
)

// Additions names the sheets, columns and rows of a file that no schedule of the shop is written with.
// Without a shop, the file counts only if it is a schedule's workbook, whose labels it tells itself.
// A lone table counts only if it schedules a job of the shop.
func Additions(grids []*table.Grid, shop *jobshop.Shop) (added []string, _ error) {
	var labels []string
	if shop != nil {
		_, jobs := parts.Of(shop)
		if grids[0].Sheet == "" && !schedulesAny(grids[0], jobs) {
			return nil, nil
		}
		labels = labelColumnsOf(jobs).headers
	} else if main, list := gridNamed(grids, mainSheet), gridNamed(grids, workListSheet); main != nil && list != nil {
		listed := headersOf(list)
		labels = slices.DeleteFunc(headersOf(main), func(header string) bool {
			return !slices.Contains(listed, header) || isProgressHeader(header)
		})
	} else {
		return nil, nil
	}
	written, err := everySheet()
	if err != nil {
		return nil, err
	}
	for _, g := range grids {
		i := slices.IndexFunc(written, func(s sheet.Sheet) bool { return s.Name == g.Sheet || g.Sheet == "" })
		if i < 0 {
			added = append(added, "the sheet "+report.Quote(g.Sheet))
			continue
		}
		added = append(added, addedColumns(g, slices.Concat(written[i].Headers, labels))...)
		added = append(added, addedRows(g)...)
		if shop == nil && g.Sheet == workListSheet && hasProgress(g) {
			added = append(added, "the progress on "+report.Quote(g.Sheet))
		}
	}
	return added, nil
}

// schedulesAny reports whether a grid is a schedule's table that names one of the jobs.
func schedulesAny(g *table.Grid, jobs []jobshop.Job) bool {
	t, err := table.Find(g, field.Schedule, &option.Set{})
	if err != nil || !t.Has(field.Job) || !t.Has(field.Start) {
		return false
	}
	named := make(map[string]bool, len(jobs))
	for _, job := range jobs {
		named[label.Tidy(nameCell(job.Name).Text)] = true
	}
	for row := range g.Rows {
		if column := t.Column[field.Job]; column < len(row.Cells) && named[label.Tidy(row.Cells[column].Text)] {
			return true
		}
	}
	return false
}

// hasProgress reports whether anything is filled in on a work list.
func hasProgress(g *table.Grid) bool {
	t, err := table.Find(g, field.Progress, &option.Set{})
	return err == nil && slices.ContainsFunc(reported, func(f field.ID) bool { return t.Has(f) && t.Holds(t.Column[f]) })
}

func ofSheet(g *table.Grid) string {
	if g.Sheet == "" {
		return ""
	}
	return " of " + report.Quote(g.Sheet)
}

// addedRows names the notes and totals among a table's rows, which have fewer cells than any that is
// written. The sheets of jobs and of the summary have rows of two cells, but none after a gap.
func addedRows(g *table.Grid) (added []string) {
	const fewestCells, fewestInBrief = 4, 2
	brief, last := g.Sheet == jobsSheet || g.Sheet == summarySheet, 0
	for row := range g.Rows {
		cells := len(table.Filled(row))
		if cells == 0 {
			continue
		}
		brief = brief && (last == 0 || row.Line == last+1)
		if last > 0 && cells < fewestCells && (!brief || cells < fewestInBrief) {
			added = append(added, fmt.Sprintf("row %d%s", row.Line, ofSheet(g)))
		}
		last = row.Line
	}
	return added
}

func addedColumns(g *table.Grid, known []string) (added []string) {
	place := ofSheet(g)
	for column, header := range headersOf(g) {
		switch {
		case header == "":
		case header == noHeader:
			added = append(added, fmt.Sprintf("column %d%s", column+1, place))
		case !isHelperHeader(header) && !slices.ContainsFunc(known, new(field.ParseHeading(header)).AnswersTo):
			added = append(added, "the column "+report.Quote(header)+place)
		}
	}
	return added
}

// noHeader stands for the header of a column that has cells and none. No file's text holds it.
const noHeader = "\x00"

// headersOf returns the first row, with "" for each column that is empty throughout.
func headersOf(g *table.Grid) (headers []string) {
	first := true
	for row := range g.Rows {
		for column, cell := range row.Cells {
			if column == len(headers) {
				headers = append(headers, "")
			}
			switch {
			case headers[column] != "" || table.IsEmpty(cell):
			case first:
				headers[column] = cell.Text
			default:
				headers[column] = noHeader
			}
		}
		first = first && !slices.ContainsFunc(headers, func(header string) bool { return header != "" })
	}
	return headers
}

func gridNamed(grids []*table.Grid, name string) *table.Grid {
	if i := slices.IndexFunc(grids, func(g *table.Grid) bool { return g.Sheet == name }); i >= 0 {
		return grids[i]
	}
	return nil
}

// everySheet asks the writer for its sheets, with one operation that needs a helper.
func everySheet() ([]sheet.Sheet, error) {
	mode := jobshop.Mode{Duration: 1, Needs: []jobshop.Need{{Among: []int{1}}}}
	shop, err := jobshop.NewShop(make([]jobshop.Machine, 2), []jobshop.Job{{Operations: []jobshop.Operation{{Modes: []jobshop.Mode{mode}}}}})
	if err != nil {
		return nil, err
	}
	t := jobshop.NewTimetable(shop)
	if err := (jobshop.SemiActive{}).Decode(t, t.Encoding()); err != nil {
		return nil, err
	}
	return sheetsOf(&Document{Result: jobshop.Result{Schedule: t}}, option.XLSX, true), nil
}
