package draft

import (
	"slices"
	"strconv"

	"github.com/jobshop/jobshop/format/internal/cell"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/sheet"
	"github.com/jobshop/jobshop/format/internal/table"
)

// readMatrices pairs the rows by their jobs, or by their order if they name none.
func (d *draft) readMatrices(times, routes *table.Table) {
	jobOf := func(r *cell.Row, n int) string {
		if r.Table.Has(field.Job) {
			return r.Name(field.Job)
		}
		return "J" + strconv.Itoa(n+1)
	}
	var jobs label.Roster
	var rows []*cell.Row
	for r := range d.Body(routes) {
		name := jobOf(r, len(rows))
		if j, twice := jobs.Lookup(name); twice {
			r.FailAt(routes.Column[field.Job], "job %s already has a row, on line %d", report.Quote(name), rows[j].Line)
		}
		jobs.Add(name)
		rows = append(rows, &cell.Row{Reader: d.Reader, Table: routes, Row: sheet.Row{Line: r.Line, Cells: slices.Clone(r.Cells)}})
	}
	paired, n := make([]bool, len(rows)), 0
	for r := range d.Body(times) {
		name := jobOf(r, n)
		j, ok := jobs.Lookup(name)
		switch n++; {
		case !ok && table.IsTotal(name):
			d.Note("total", r.At(-1), "the row %s is not read", report.Quote(name))
		case !ok:
			r.FailAt(times.Column[field.Job], "job %s has durations, but no row of machines", report.Quote(name))
		case paired[j]:
			r.FailAt(times.Column[field.Job], "job %s has two rows", report.Quote(name))
		default:
			paired[j] = true
			d.readRoute(r, rows[j], d.job(name, r.At(times.Column[field.Job])))
		}
	}
	if j := slices.Index(paired, false); j >= 0 {
		rows[j].FailAt(routes.Column[field.Job], "job %s has machines, but no row of durations", report.Quote(jobs.Names[j]))
	}
}

func (d *draft) readRoute(times, route *cell.Row, job *draftJob) {
	d.readJobFields(times, job)
	d.readJobFields(route, job)
	column := func(r *cell.Row, k int) int {
		if k < len(r.Table.Stages) {
			return r.Table.Stages[k].Duration
		}
		return len(r.Table.Headings) + k - len(r.Table.Stages)
	}
	for k := range min(max(len(times.Table.Stages), len(route.Table.Stages)), max(len(times.Cells), len(route.Cells))) {
		if duration, machine := column(times, k), column(route, k); times.Given(duration) || route.Given(machine) {
			step := draftStep{order: float64(k), line: times.Line}
			d.addModes(times, &step, d.choice(route, machine, route.List(machine), times.List(duration)), timing{column: duration, text: times.List(duration)})
			job.steps = append(job.steps, step)
		}
	}
}
