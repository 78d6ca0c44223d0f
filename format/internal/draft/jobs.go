package draft

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/jobshop/jobshop/format/internal/cell"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/sheet"
	"github.com/jobshop/jobshop/format/internal/table"
)

func (d *draft) readMachines(t *table.Table) {
	listed := map[int]int{}
	for r := range d.Body(t) {
		column := t.Column[field.Machine]
		name := r.Name(field.Machine)
		if _, known := d.machineNames.Lookup(name); !known && d.book.base != nil {
			d.Fail(r.At(column), unknown("machine", name, d.machineNames.Names))
		}
		m := d.machine(name, r.At(column))
		if line, twice := listed[m]; twice {
			r.FailAt(column, "machine %s already has a row, on line %d", report.Quote(name), line)
		}
		listed[m] = r.Line
		r.Store(field.OfMachine, &d.machines[m])
	}
	d.declared = len(d.machines)
}

func (d *draft) readJobs(t *table.Table) {
	for r := range d.Body(t) {
		d.readJobRow(r, d.job(r.Name(field.Job), r.At(t.Column[field.Job])))
	}
}

// readUnheadedJobs reads a table whose jobs are in a first column with no header. Without such a
// column, it has a row for each job of a pair of matrices, in their order.
func (d *draft) readUnheadedJobs(t *table.Table) {
	column := slices.Index(t.Taken, true) - 1
	if column < 0 && d.book.times == nil || column >= 0 && t.Headings[column].Text != "" && d.book.times == nil {
		d.Fail(t.At(t.Header, 0), report.Invalidf("no column for the job among the headers %s: name yours with --columns jobs.job=HEADER", report.List(t.Headers())))
		return
	}
	n, named := 0, *t
	if column >= 0 {
		named.Taken = t.Taken
		named.Take(field.Job, column)
	}
	for r := range d.Body(&named) {
		j, ok := n, n < len(d.jobs)
		if n++; column >= 0 {
			if j, ok = d.jobNames.Lookup(r.Name(field.Job)); !ok {
				d.Fail(r.At(column), unknown("job", r.Get(field.Job), d.jobNames.Names))
			}
		}
		if ok {
			d.readJobRow(r, d.jobs[j])
		}
	}
	if column < 0 && n != len(d.jobs) {
		d.Fail(t.Place, report.Invalidf("there are %d rows for %d jobs, and no column names the jobs", n, len(d.jobs)))
	}
}

func (d *draft) readJobRow(r *cell.Row, job *draftJob) {
	d.readJobFields(r, job)
	d.quantity(r, job)
	job.family = cmp.Or(r.Get(field.Family), job.family)
}

// readJobFields reads what a row says of its whole job. Rows may repeat it or leave it out, but
// must agree.
func (d *draft) readJobFields(r *cell.Row, job *draftJob) {
	t := r.Table
	state := func(f field.ID, differs bool) {
		at := r.At(t.Column[f])
		if first, stated := job.stated[f]; stated && differs {
			first.File, first.Column = "", 0
			d.Fail(at, report.Invalidf("job %s has another %s on %s: correct one, or leave the column out with --columns %[2]s=-", report.Quote(job.Name), f, first))
		} else if !stated {
			if job.stated == nil {
				job.stated = map[field.ID]report.Place{}
			}
			job.stated[f] = at
		}
	}
	for _, f := range field.Stored[field.OfJob] {
		if v, given := r.Value(f, t.Column[f]); given {
			was, _ := f.Get(&job.Job)
			state(f, !v.Agrees(was))
			f.Put(&job.Job, v)
		}
	}
	if r.Filled(field.After) {
		after := r.Get(field.After)
		state(field.After, label.Fold(after) != label.Fold(job.after))
		job.after = after
	}
}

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
			d.addModes(times, &step, route.MachineNames(machine, &d.machineNames), route.At(machine), duration, 0, cell.Once)
			job.steps = append(job.steps, step)
		}
	}
}
