package table

import (
	"math"
	"slices"
	"strings"

	"github.com/jobshop/jobshop/format/internal/delimited"
	"github.com/jobshop/jobshop/format/internal/field"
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
// column of jobs.
func FindMatrices(timesGrid, routesGrid *Grid) (times, routes *Table, err error) {
	rows := belowTitle(timesGrid)
	if len(rows) == 0 || len(belowTitle(routesGrid)) == 0 {
		return nil, nil, timesGrid.Errorf("the sheets of durations and machines must both have rows")
	}
	cells, last := Filled(rows[0]), rows[len(rows)-1]
	left := Filled(last)[0]
	cornered := cells[0] > left || cells[0] == left && field.Job.Rank(field.ParseHeading(strings.TrimSuffix(rows[0].Cells[left].Text, "s"))) > 0
	headed := cornered || !IsValue(rows[0].Cells[cells[len(cells)-1]])
	if headed && len(rows) > 1 {
		last = rows[1]
	}
	labelled := cornered || !IsValue(last.Cells[Filled(last)[0]])
	if times, routes = matrix(timesGrid, headed, labelled), matrix(routesGrid, headed, labelled); times.Stages == nil {
		return nil, nil, timesGrid.Errorf("there are no columns of durations")
	}
	return times, routes, nil
}

// belowTitle drops the leading rows of one cell, unless all rows are like that.
func belowTitle(g *Grid) []sheet.Row {
	rows := g.Top()
	return rows[max(0, slices.IndexFunc(rows, func(row sheet.Row) bool { return len(Filled(row)) > 1 })):]
}

func matrix(g *Grid, headed, labelled bool) *Table {
	rows := belowTitle(g)
	t := &Table{Grid: g, Kind: field.Times, Header: rows[0].Line - 1}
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
	for f := range t.Column {
		t.Column[f] = -1
	}
	if labelled {
		t.Column[field.Job], left = left, left+1
	}
	ofJobs := field.Owned(field.OfJob)
	unit := max(field.ParseHeading(g.Sheet).Unit, field.ParseHeading(g.title).Unit)
	for i := left; i < width; i++ {
		h := &t.Headings[i]
		if f := slices.IndexFunc(ofJobs, func(f field.ID) bool { return f.Rank(*h) > 0 }); f >= 0 {
			t.Column[ofJobs[f]] = i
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
