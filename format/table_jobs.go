package format

import (
	"cmp"
	"slices"
)

func (d *draft) readMachines(t *table) {
	listed := map[int]int{}
	for r := range t.body(d.reader) {
		column := t.column[fieldMachine]
		name := r.name(fieldMachine)
		if _, known := d.machineNames.lookup(name); !known && d.book.base != nil {
			d.fail(r.at(column), unknown("machine", name, d.machineNames.names))
		}
		m := d.machine(name, r.at(column))
		if line, twice := listed[m]; twice {
			r.failAt(column, "machine %s already has a row, on line %d", quote(name), line)
		}
		if listed[m] = r.Line; r.filled(fieldReady) {
			d.machines[m].Ready = r.notBeforeStart(t.column[fieldReady], false)
		}
	}
	d.declared = len(d.machines)
}

func (d *draft) readJobs(t *table) {
	for r := range t.body(d.reader) {
		d.readJobRow(r, d.job(r.name(fieldJob), r.at(t.column[fieldJob])))
	}
}

// readUnheadedJobs reads a table whose jobs are in a first column with no header. Without such a
// column, it has a row for each job of a pair of matrices, in their order.
func (d *draft) readUnheadedJobs(t *table) {
	column := slices.Index(t.taken, true) - 1
	if column < 0 && d.book.times == nil || column >= 0 && t.headings[column].text != "" && d.book.times == nil {
		d.fail(t.at(t.header, 0), invalidf("no column for the job among the headers %s: name yours with --columns jobs.job=HEADER", list(t.headers())))
		return
	}
	n, named := 0, *t
	if column >= 0 {
		named.taken = t.taken
		named.take(fieldJob, column)
	}
	for r := range named.body(d.reader) {
		j, ok := n, n < len(d.jobs)
		if n++; column >= 0 {
			if j, ok = d.jobNames.lookup(r.name(fieldJob)); !ok {
				d.fail(r.at(column), unknown("job", r.get(fieldJob), d.jobNames.names))
			}
		}
		if ok {
			d.readJobRow(r, d.jobs[j])
		}
	}
	if column < 0 && n != len(d.jobs) {
		d.fail(t.place, invalidf("there are %d rows for %d jobs, and no column names the jobs", n, len(d.jobs)))
	}
}

func (d *draft) readJobRow(r *row, job *draftJob) {
	d.readJobFields(r, job)
	d.quantity(r, job)
	job.family = cmp.Or(r.get(fieldFamily), job.family)
}

// readJobFields reads what a row says of its whole job. Rows may repeat it or leave it out, but
// must agree.
func (d *draft) readJobFields(r *row, job *draftJob) {
	t := r.table
	state := func(f field, differs bool) {
		at := r.at(t.column[f])
		if first, stated := job.stated[f]; stated && differs {
			first.file, first.column = "", 0
			d.fail(at, invalidf("job %s has another %s on %s: correct one, or leave the column out with --columns %[2]s=-", quote(job.Name), f, first))
		} else if !stated {
			if job.stated == nil {
				job.stated = map[field]place{}
			}
			job.stated[f] = at
		}
	}
	if r.filled(fieldRelease) {
		release := r.notBeforeStart(t.column[fieldRelease], false)
		state(fieldRelease, release != job.Release)
		job.Release = release
	}
	if r.filled(fieldDue) {
		due := r.moment(t.column[fieldDue], true)
		state(fieldDue, job.Due != nil && due != *job.Due)
		job.Due = &due
	}
	if r.filled(fieldWeight) {
		weight := r.weight(t.column[fieldWeight])
		state(fieldWeight, job.Weight != nil && weight != *job.Weight)
		job.Weight = &weight
	}
	if r.filled(fieldAfter) {
		after := r.get(fieldAfter)
		state(fieldAfter, fold(after) != fold(job.after))
		job.after = after
	}
}

func (r *row) weight(column int) int64 {
	text, h := r.text(column), r.heading(column)
	a := amount{digits: -1}
	if isValue(r.cell(column)) || numeric([]byte(text)) {
		a = r.number(column, text)
	}
	if a.decimals > 0 || a.digits < 0 {
		r.failAt(column, "a job's weight is a whole number from 0, not %s; --columns weight=- leaves the column out", quote(text))
	}
	if fieldWeight.rank(h) == 1 {
		r.note("weight", r.table.place, "%s is read as the weight, so a larger number matters more; --columns weight=- leaves it out", quote(h.text))
	}
	return a.digits
}
