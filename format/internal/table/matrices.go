package table

import (
	"math"
	"slices"
	"strings"

	"github.com/jobshop/jobshop/format/internal/delimited"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/option"
	"github.com/jobshop/jobshop/format/internal/sheet"
)

// SplitBlocks cuts a grid that holds both matrices, each below a line with its name.
func SplitBlocks(g *Grid) (times, routes *Grid) {
	var timesAt, routesAt int
	var title string
	for row := range g.Rows {
		if cells := Filled(row); len(cells) == 1 {
			if text := row.Cells[cells[0]].Text; field.IsNamed(text, field.Times) {
				timesAt, title = row.Line, text
			} else if field.IsNamed(text, field.Routes) {
				routesAt = row.Line
			}
		}
		if timesAt+routesAt == 0 && row.Line > 100 {
			break
		}
	}
	if timesAt == 0 || routesAt == 0 || g.Fault != nil {
		return nil, nil
	}
	block := func(from, other int) *Grid {
		if other < from {
			other = math.MaxInt
		}
		return &Grid{Place: g.Place, Delimiter: g.Delimiter, title: title, Rows: func(yield func(sheet.Row) bool) {
			for row := range g.Rows {
				if row.Line >= other || row.Line > from && !yield(row) {
					return
				}
			}
		}}
	}
	g.Used = true
	return block(timesAt, routesAt), block(routesAt, timesAt)
}

// FindMatrices makes tables of a matrix of durations and one of machines, each with a row for
// each job. Machines may be names, so only the durations can show whether there is a header, and a
// column of jobs. So can numbers that count up alike in both.
func FindMatrices(timesGrid, routesGrid *Grid, c *option.Set) (times, routes *Table, err error) {
	rows, others := belowTitle(timesGrid), belowTitle(routesGrid)
	if len(rows) == 0 || len(others) == 0 {
		return nil, nil, timesGrid.Errorf("the sheets of durations and machines must both have rows")
	}
	cells, last := Filled(rows[0]), rows[len(rows)-1]
	left := Filled(last)[0]
	cornered := cells[0] > left || cells[0] == left && headsJobs(rows[0].Cells[left].Text)
	headed := cornered || !IsValue(rows[0].Cells[cells[len(cells)-1]])
	if !headed && len(rows) > 1 && c.Columns["step"] != "-" && countUp(textsOf(rows[0]), textsOf(others[0])) {
		headed = true
		timesGrid.Notes = append(timesGrid.Notes, "the first row is read as the numbers of the steps; --columns step=- reads it as a job")
	}
	if headed && len(rows) > 1 {
		last, rows, others = rows[1], rows[1:], others[1:]
	}
	labelled := cornered || !IsValue(last.Cells[Filled(last)[0]])
	if !labelled && len(Filled(last)) > 1 && c.Columns["job"] != "-" && countUp(firstColumn(rows), firstColumn(others)) {
		labelled = true
		timesGrid.Notes = append(timesGrid.Notes, "the first column is read as the numbers of the jobs; --columns job=- reads it as a step")
	}
	if times, routes = matrix(timesGrid, headed, labelled), matrix(routesGrid, headed, labelled); times.Stages == nil {
		return nil, nil, timesGrid.Errorf("there are no columns of durations")
	}
	routes.Kind = field.Routes
	return times, routes, nil
}

func headsJobs(text string) bool {
	h := field.ParseHeading(strings.TrimSuffix(label.Tidy(text), "s"))
	return field.Job.Rank(&h) > field.Late || slices.Contains([]string{"#", "№"}, h.Text) ||
		slices.Contains(strings.Fields("no nr n num number nummer numero lfdnr id index idx row name unnamed0"), h.Key)
}

// countUp reports whether two lines of cells hold the same rising numbers. Two of them may do so
// by chance, unless the first is 0.
func countUp(a, b []string) bool {
	rising := true
	for i, text := range a {
		rising = rising && strings.Trim(text, "0123456789") == "" && (i == 0 || label.CompareDigits(a[i-1], text) < 0)
	}
	return rising && slices.Equal(a, b) && (len(a) > 2 || len(a) == 2 && a[0] == "0")
}

func textsOf(row sheet.Row) (texts []string) {
	for _, i := range Filled(row) {
		texts = append(texts, label.Fold(row.Cells[i].Text))
	}
	return texts
}

func firstColumn(rows []sheet.Row) (texts []string) {
	for _, row := range rows {
		texts = append(texts, textsOf(row)[0])
	}
	return texts
}

// belowTitle drops the leading rows of one cell, unless all rows are like that.
func belowTitle(g *Grid) []sheet.Row {
	rows := g.Top()
	return rows[max(0, slices.IndexFunc(rows, func(row sheet.Row) bool { return len(Filled(row)) > 1 })):]
}

func matrix(g *Grid, headed, labelled bool) *Table {
	rows := belowTitle(g)
	t := newTable(g, field.Times, sheet.Row{Line: rows[0].Line - 1}, nil)
	left, width := delimited.MaxColumns, 0
	for _, row := range rows {
		left = min(left, Filled(row)[0])
	}
	for row := range g.Rows {
		width = max(width, len(row.Cells))
	}
	t.Headings, t.Taken = make([]field.Heading, width), slices.Repeat([]bool{true}, width)
	if headed {
		t.Header = rows[0].Line
		copy(t.Headings, headingsOf(rows[0]))
	}
	if labelled {
		t.Column[field.Job], left = left, left+1
	}
	ofJobs := field.Owned(field.OfJob)
	unit := max(g.Name.Unit, field.ParseHeading(g.title).Unit)
	for i := left; i < width; i++ {
		h := &t.Headings[i]
		if f := slices.IndexFunc(ofJobs, func(f field.ID) bool { return f.Known(h) }); f >= 0 {
			t.Column[ofJobs[f]] = i
		} else if !t.Has(field.Job) && headed && headsJobs(h.Text) {
			t.Column[field.Job] = i
		} else if IsTotal(h.Text) {
			t.Taken[i] = false
		} else {
			if t.Stages = append(t.Stages, Stage{i, i}); h.Unit == 0 {
				h.Unit = unit
			}
		}
	}
	return t
}
