package format

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/jobshop/jobshop/format/internal/sheet"
)

// splitBlocks cuts a grid that holds both matrices, each below a line with its name.
func splitBlocks(g *grid) (times, routes *grid) {
	var timesAt, routesAt int
	var title string
	for row := range g.rows {
		if cells := filled(row); len(cells) == 1 {
			if text := row.Cells[cells[0]].Text; isNamed(text, timesTable) {
				timesAt, title = row.Line, text
			} else if isNamed(text, routesTable) {
				routesAt = row.Line
			}
		}
		if timesAt+routesAt == 0 && row.Line > 100 {
			break
		}
	}
	if timesAt == 0 || routesAt == 0 || g.fault != nil {
		return nil, nil
	}
	block := func(from, other int) *grid {
		if other < from {
			other = math.MaxInt
		}
		return &grid{place: g.place, delimiter: g.delimiter, title: title, rows: func(yield func(sheet.Row) bool) {
			for row := range g.rows {
				if row.Line >= other || row.Line > from && !yield(row) {
					return
				}
			}
		}}
	}
	g.used = true
	return block(timesAt, routesAt), block(routesAt, timesAt)
}

// isValue reports whether a cell could be a duration.
func isValue(cell sheet.Cell) bool {
	text := tidy(cell.Text)
	return cell.Kind != sheet.Text || hasOwnUnit(text) || text != "" && strings.Trim(text, "-0123456789.,") == ""
}

// findMatrices makes tables of a matrix of durations and one of machines, each with a row for
// each job. Machines may be names, so only the durations can show whether there is a header, and a
// column of jobs.
func findMatrices(timesGrid, routesGrid *grid) (times, routes *table, err error) {
	rows := belowTitle(timesGrid)
	if len(rows) == 0 || len(belowTitle(routesGrid)) == 0 {
		return nil, nil, timesGrid.errorf("the sheets of durations and machines must both have rows")
	}
	cells, last := filled(rows[0]), rows[len(rows)-1]
	left := filled(last)[0]
	cornered := cells[0] > left || cells[0] == left && fieldJob.rank(parseHeading(strings.TrimSuffix(rows[0].Cells[left].Text, "s"))) > 0
	headed := cornered || !isValue(rows[0].Cells[cells[len(cells)-1]])
	if headed && len(rows) > 1 {
		last = rows[1]
	}
	labelled := cornered || !isValue(last.Cells[filled(last)[0]])
	if times, routes = matrix(timesGrid, headed, labelled), matrix(routesGrid, headed, labelled); times.stages == nil {
		return nil, nil, timesGrid.errorf("there are no columns of durations")
	}
	return times, routes, nil
}

// belowTitle drops the leading rows of one cell, unless all rows are like that.
func belowTitle(g *grid) []sheet.Row {
	rows := g.top()
	return rows[max(0, slices.IndexFunc(rows, func(row sheet.Row) bool { return len(filled(row)) > 1 })):]
}

func matrix(g *grid, headed, labelled bool) *table {
	rows := belowTitle(g)
	t := &table{grid: g, kind: timesTable, header: rows[0].Line - 1}
	left, width := maxColumns, 0
	for _, row := range rows {
		left = min(left, filled(row)[0])
	}
	for row := range g.rows {
		width = max(width, len(row.Cells))
	}
	t.headings, t.taken = make([]heading, width), slices.Repeat([]bool{true}, width)
	if headed {
		t.header = rows[0].Line
		copy(t.headings, headingsOf(rows[0]))
	}
	for f := range t.column {
		t.column[f] = -1
	}
	if labelled {
		t.column[fieldJob], left = left, left+1
	}
	unit := max(parseHeading(g.sheet).unit, parseHeading(g.title).unit)
	for i := left; i < width; i++ {
		h := &t.headings[i]
		if f := slices.IndexFunc(schemas[Jobs].fields[1:5], func(f field) bool { return f.rank(*h) > 0 }); f >= 0 {
			t.column[schemas[Jobs].fields[1+f]] = i
		} else if isTotal(h.text) {
			t.taken[i] = false
		} else {
			if t.stages = append(t.stages, stage{i, i}); h.unit == 0 {
				h.unit = unit
			}
		}
	}
	return t
}

// readMatrices pairs the rows by their jobs, or by their order if they name none.
func (d *draft) readMatrices(times, routes *table) {
	label := func(r *row, n int) string {
		if r.table.has(fieldJob) {
			return r.name(fieldJob)
		}
		return "J" + strconv.Itoa(n+1)
	}
	var jobs roster
	var rows []*row
	for r := range routes.body(d.reader) {
		name := label(r, len(rows))
		if j, twice := jobs.lookup(name); twice {
			r.failAt(routes.column[fieldJob], "job %s already has a row, on line %d", quote(name), rows[j].Line)
		}
		jobs.add(name)
		rows = append(rows, &row{reader: d.reader, table: routes, Row: sheet.Row{Line: r.Line, Cells: slices.Clone(r.Cells)}})
	}
	paired, n := make([]bool, len(rows)), 0
	for r := range times.body(d.reader) {
		name := label(r, n)
		j, ok := jobs.lookup(name)
		switch n++; {
		case !ok && isTotal(name):
			d.note("total", r.at(-1), "the row %s is not read", quote(name))
		case !ok:
			r.failAt(times.column[fieldJob], "job %s has durations, but no row of machines", quote(name))
		case paired[j]:
			r.failAt(times.column[fieldJob], "job %s has two rows", quote(name))
		default:
			paired[j] = true
			d.readRoute(r, rows[j], d.job(name, r.at(times.column[fieldJob])))
		}
	}
	if j := slices.Index(paired, false); j >= 0 {
		rows[j].failAt(routes.column[fieldJob], "job %s has machines, but no row of durations", quote(jobs.names[j]))
	}
}

func (d *draft) readRoute(times, route *row, job *draftJob) {
	d.readJobFields(times, job)
	d.readJobFields(route, job)
	column := func(r *row, k int) int {
		if k < len(r.table.stages) {
			return r.table.stages[k].duration
		}
		return len(r.table.headings) + k - len(r.table.stages)
	}
	for k := range min(max(len(times.table.stages), len(route.table.stages)), max(len(times.Cells), len(route.Cells))) {
		if duration, machine := column(times, k), column(route, k); times.given(duration) || route.given(machine) {
			step := draftStep{order: float64(k), line: times.Line}
			d.addModes(times, &step, route.machineNames(machine, &d.machineNames), route.at(machine), duration, 0, once)
			job.steps = append(job.steps, step)
		}
	}
}
