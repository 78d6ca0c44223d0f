package draft

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/cell"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/option"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/sheet"
	"github.com/jobshop/jobshop/format/internal/table"
)

// surveyOrders decides whether the operations belong to the jobs, or are the routings of their products.
func (s *survey) surveyOrders(operations, jobs *table.Table, r *cell.Reader) {
	if jobs == nil || !jobs.Has(field.Job) {
		return
	}
	matches, rows := make([]int, len(jobs.Headings)), 0
	for row := range r.Body(jobs) {
		rows++
		for i, c := range row.Cells[:min(len(row.Cells), len(matches))] {
			if _, ok := s.keys.Lookup(c.Text); ok {
				matches[i]++
			}
		}
	}
	named, product := matches[jobs.Column[field.Job]], jobs.Column[field.Product]
	if named == 0 && !jobs.Settled[field.Product] { // whatever its header, the column that fits best
		for _, i := range jobs.LabelColumns() {
			if matches[i] > 0 && (product < 0 || matches[i] > matches[product]) {
				product = i
			}
		}
	}
	if product < 0 || matches[product] == 0 || named == rows && (matches[product] < rows || !operations.ByProduct()) {
		return
	}
	jobs.Drop(field.Product)
	jobs.Take(field.Product, product)
	s.joined = true
	r.Note("joined", jobs.Place, "each order takes the operations of its %s", report.Quote(jobs.Headings[product].Text))
}

// readJobs reads a row for each job. A further row with a quantity or a product of its own is another order.
func (d *draft) readJobs(t *table.Table) {
	counted := map[string]bool{}
	for r := range d.Body(t) {
		name, at := r.Name(field.Job), r.At(t.Column[field.Job])
		key, hasQuantity := label.Fold(name), r.Given(d.survey.quantities)
		job, earlier := d.job(name, at), d.lines[key]
		switch {
		case earlier == nil:
		case d.Config.Repeats == option.Once && d.survey.joined && label.SameName(job.product, r.Get(field.Product)):
			d.readJobRow(r, job)
			continue
		case d.survey.joined || hasQuantity && counted[key] || d.Config.Repeats == option.Each:
			job = d.furtherLine(r, earlier)
		case d.Config.Repeats != option.Once:
			r.FailAt(t.Column[field.Job], "job %s has a row already, on line %d: give --repeats each if this is a further order, or --repeats once if both describe one job", report.Quote(name), job.at.Line)
		default:
			d.readJobRow(r, job)
			counted[key] = counted[key] || hasQuantity
			continue
		}
		d.readJobRow(r, job)
		d.lines[key], counted[key] = append(earlier, job), hasQuantity
		if d.survey.joined {
			key = label.Fold(cmp.Or(job.product, name))
		}
		d.routed[key] = append(d.routed[key], job)
	}
}

// furtherLine adds a job such as "Hinge (2)".
func (d *draft) furtherLine(r *cell.Row, earlier []*draftJob) *draftJob {
	first, column := earlier[0], r.Table.Column[field.Job]
	if d.book.operations == nil {
		r.FailAt(column, "job %s has two rows with a quantity: give each order a job of its own", report.Quote(first.Name))
	}
	name := first.Name
	for n := len(earlier) + 1; d.isJob(name) || d.survey.hasKey(name); n++ {
		name = fmt.Sprintf("%s (%d)", first.Name, n)
	}
	job := d.job(name, r.At(column))
	if !d.survey.joined {
		first.product = cmp.Or(first.product, first.Name)
		job.product = first.product
	}
	d.Note("twice", r.At(column), "%s is listed again, and is read as a further order, %s", report.Quote(first.Name), report.Quote(name))
	return job
}

func (s *survey) hasKey(name string) bool {
	_, ok := s.keys.Lookup(name)
	return ok
}

// jobsOf returns the jobs that take a row of operations. A routing that nobody has ordered is read
// into a job that is no part of the shop, so that its machines are known.
func (d *draft) jobsOf(r *cell.Row) []*draftJob {
	name, at := r.Name(field.Job), r.At(r.Table.Column[field.Job])
	if len(d.routed) > 0 {
		if jobs := d.routed[label.Fold(name)]; jobs != nil {
			return jobs
		}
	}
	orderedByProduct := len(d.routed) > 0 && d.survey.counted && r.Table.ByProduct() && !r.Table.Has(field.Quantity)
	if !d.survey.joined && !orderedByProduct {
		return []*draftJob{d.job(name, at)}
	}
	d.Note("unordered", at, "no order is for %s, so it is not planned; nor is any other product without one", report.Quote(name))
	job := &draftJob{Job: jobshop.Job{Name: name}, at: at, quantity: new(cell.One)}
	d.unordered = append(d.unordered, job)
	return []*draftJob{job}
}

// productsAreFamilies reports whether a product is the default family. Beside a job's own
// operations it is so only where that matters: for an oven, or for setups that name it.
func (d *draft) productsAreFamilies() bool {
	products := map[string]bool{}
	for _, job := range d.jobs {
		if job.product != "" {
			products[label.Fold(job.product)] = true
		}
	}
	if len(products) == 0 || d.survey.joined || d.hasOven() {
		return true
	}
	names := func(c sheet.Cell) bool { return products[label.Fold(c.Text)] }
	for _, t := range d.book.side[field.Setups] {
		for row := range t.Rows {
			for _, i := range []int{t.Column[field.From], t.Column[field.To]} {
				if i >= 0 && i < len(row.Cells) && names(row.Cells[i]) {
					return true
				}
			}
		}
	}
	return false
}

func (d *draft) hasOven() bool {
	return slices.ContainsFunc(d.machines, func(m jobshop.Machine) bool { return m.Batch > 0 })
}

// lastPriority returns the largest number among the priorities, if smaller ones come first.
func (b *book) lastPriority() (last int64) {
	for _, t := range b.tables() {
		if b.config.Priority != option.SmallerFirst || !t.Has(field.Weight) {
			continue
		}
		quiet := &cell.Reader{Config: b.config} // faults are reported when the rows are read
		for row := range quiet.Body(t) {
			if row.Filled(field.Weight) && cell.PriorityWord(row.Get(field.Weight)) == 0 {
				last = max(last, row.Whole(field.Weight, t.Column[field.Weight]))
			}
		}
	}
	return last
}
