package draft

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/lists"
	"github.com/jobshop/jobshop/format/internal/report"
)

// finishJobs turns steps into operations, and names into numbers. The first few jobs were listed
// before the operations were read.
func (d *draft) finishJobs(listed int) {
	if main := d.book.main(); len(d.jobs) == 0 {
		d.Fail(main.At(main.Header, 0), report.Invalidf("there are no operations below the header"))
	}
	for _, job := range d.jobs {
		d.families.Add(job.Name)
	}
	if d.book.base == nil && listed > 0 {
		d.checkStrays(listed)
	}
	byProduct := d.productsAreFamilies()
	for _, job := range d.jobs {
		if d.Err != nil {
			return
		}
		d.mergeSteps(job)
		if len(job.Operations) == 0 {
			d.failEmpty(job, listed)
		}
		d.applyEfficiencies(job)
		d.awaitFirstLots(job)
		if byProduct {
			job.family = cmp.Or(job.family, job.product)
		}
		for k := range job.Operations {
			op := &job.Operations[k]
			op.Resumable = op.Resumable || d.Config.Pause && (job.steps == nil || !job.steps[k].stated[field.Resumable])
			op.Family = d.family(cmp.Or(op.Family, job.family))
		}
		d.linkAfter(job)
	}
	d.applyWaits()
	d.raiseLabels()
}

func (d *draft) failEmpty(job *draftJob, listed int) {
	others := d.jobNames.Names[listed:]
	switch {
	case d.survey.joined:
		jobs := d.book.jobs()
		d.Fail(jobs.At(job.at.Line, jobs.Column[field.Product]+1), fmt.Errorf("order %s has no routing: %w", report.Quote(job.Name), unknown("product", cmp.Or(job.product, job.Name), d.survey.keys.Names)))
	case d.book.base != nil:
		others = d.jobNames.Names[:d.book.base.NumJobs()]
	}
	if len(others) > 0 {
		d.Fail(job.at, unknown("job", job.Name, others))
	}
	d.Fail(job.at, report.Invalidf("job %s has no operations", report.Quote(job.Name)))
}

func (d *draft) isJob(name string) bool {
	_, ok := d.jobNames.Lookup(name)
	return ok
}

// jobsNamed returns the numbers of the jobs that a name stands for: one, unless an order has several lines.
func (d *draft) jobsNamed(name string) (numbers []int) {
	if lines := d.lines[label.Fold(name)]; len(lines) > 1 {
		for _, line := range lines {
			numbers = append(numbers, d.jobNames.Exact[line.Name])
		}
	} else if j, ok := d.jobNames.Lookup(name); ok {
		numbers = append(numbers, j)
	}
	return numbers
}

func (d *draft) linkAfter(job *draftJob) {
	if job.after == "" {
		return
	}
	for _, name := range lists.Known(job.after, d.isJob) {
		numbers := d.jobsNamed(name)
		if numbers == nil && d.Err == nil {
			d.Fail(job.stated[field.After], unknown("job", name, d.jobNames.Names))
		}
		job.After = append(job.After, numbers...)
	}
}

// raiseLabels gives the jobs those of their operations' labels that never vary within a job.
func (d *draft) raiseLabels() {
	if d.Err != nil || d.survey.labels == nil {
		return
	}
	varies := map[string]bool{}
	for _, job := range d.jobs {
		first := job.Operations[0].Labels
		for k := range job.Operations {
			own := job.Operations[k].Labels
			for _, l := range own {
				varies[l.Name] = varies[l.Name] || !slices.Contains(first, l)
			}
			for _, l := range first {
				varies[l.Name] = varies[l.Name] || !job.continued && !slices.Contains(own, l)
			}
		}
	}
	for _, job := range d.jobs {
		for k := range job.Operations {
			op := &job.Operations[k]
			op.Labels = slices.DeleteFunc(op.Labels, func(l jobshop.Label) bool {
				if !varies[l.Name] && !slices.Contains(job.Labels, l) {
					job.Labels = append(job.Labels, l)
				}
				return !varies[l.Name]
			})
		}
	}
}
