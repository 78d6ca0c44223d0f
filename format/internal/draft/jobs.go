package draft

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop/format/internal/cell"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/table"
)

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
	if d.survey.counted {
		d.quantity(r, job)
	}
	job.family, job.product = cmp.Or(r.Get(field.Family), job.family), cmp.Or(r.Get(field.Product), job.product)
	job.Labels = r.Labels(job.Labels, r.Table.LabelColumns(field.Product, field.Quantity))
}

// readJobFields reads what a row says of its whole job. Rows may repeat it or leave it out, but
// must agree.
func (d *draft) readJobFields(r *cell.Row, job *draftJob) {
	t := r.Table
	state := func(f field.ID, differs bool) {
		at := r.At(t.Column[f])
		if first, stated := job.stated[f]; stated && differs {
			first.File, first.Column = "", 0
			advice := "leave the column out with " + t.Flag(f, "-")
			if f == field.Release && t.Kind == field.Operations {
				advice = "read it for each operation with " + t.Flag(field.Earliest, t.Headings[t.Column[f]].Text) + ", or " + advice
			}
			d.Fail(at, report.Invalidf("job %s has another %s on %s: correct one, or %s", report.Quote(job.Name), f, first, advice))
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
			if first, stated := job.stated[f]; stated && f == field.Due && first.File == t.File && first.Sheet == t.Sheet && t.Kind == field.Operations {
				continue // see lastDue
			}
			state(f, !v.Agrees(was))
			f.Put(&job.Job, v)
		}
	}
	if r.Filled(field.After) {
		after := r.List(t.Column[field.After])
		state(field.After, label.Fold(after) != label.Fold(job.after))
		job.after = after
	}
}

// lastDue gives a job whose steps have due dates of their own that of the last. They must not fall along the route.
func (d *draft) lastDue(job *draftJob) {
	var before *draftStep
	for k := range job.steps {
		step := &job.steps[k]
		if step.due == nil {
			continue
		}
		t := d.book.main()
		if before != nil && (job.linked || step.Route != before.Route) && (*step.due < *before.due || step.order == before.order) {
			job.Due = new(max(*job.Due, *step.due))
			continue
		}
		if before != nil && (*step.due < *before.due || *step.due != *before.due && step.order == before.order) {
			d.Fail(t.At(step.line, t.Column[field.Due]+1), report.Invalidf("job %s has another due date on line %d, and they do not rise from step to step: correct one, or leave the column out with %s",
				report.Quote(job.Name), before.line, t.Flag(field.Due, "-")))
		}
		before, job.Due = step, step.due
	}
}

// checkPriorities refuses numbers under a header like "Priority" that change the cost, unless their direction is given.
func (d *draft) checkPriorities() {
	var first *draftJob
	differ, dues := false, false
	for _, job := range d.jobs {
		if job.Weight != nil {
			first = cmp.Or(first, job)
		}
		dues = dues || job.Due != nil
	}
	for _, job := range d.jobs {
		differ = differ || first != nil && *cmp.Or(job.Weight, new(int64(1))) != *first.Weight
	}
	weighed := d.Config.Objective == nil
	for o := d.Config.Objective; o != nil; o = o.Then {
		weighed = weighed || o.FlowTime > 0 || o.Custom != nil || dues && o.Tardiness+o.Tardy+o.Earliness > 0
	}
	if !differ || d.Config.Priority != "" || d.NumberedPriority == (report.Place{}) {
		return
	}
	const advice = "give --priority smaller-first if 1 is the most urgent, or --priority larger-first"
	if weighed {
		d.Fail(d.NumberedPriority, report.Invalidf("a priority in numbers can run either way: "+advice))
	}
	d.Note("weight", d.NumberedPriority, "the priorities do not change this cost; where they do, "+advice)
}
