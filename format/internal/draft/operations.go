package draft

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/cell"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/option"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/table"
)

func (d *draft) readOperations(t *table.Table) {
	if size := t.Column[field.Size]; size >= 0 && !d.hasOven() && !d.hasCapacity() && t.Headings[size].Key == "size" && !t.Settled[field.Size] {
		t.Dismiss(field.Size) // of the product
		d.survey.labels = labelsOf(t)
	}
	var jobs []*draftJob
	var above string
	repeats := d.newRepeats(t)
	for r := range d.Body(t) {
		name, another := r.Get(field.Job), false
		switch {
		case name == "" && jobs == nil && t.Has(field.Machine) && slices.Equal(table.Filled(r.Row), []int{t.Column[field.Machine]}):
			d.machine(r.Get(field.Machine), r.At(t.Column[field.Machine]))
			d.declared = len(d.machines)
			continue
		case name == "" && jobs != nil && !t.RowIsJob() && (!d.survey.namesEachRow || r.Get(field.Machine) == ""):
			d.Note("job", r.At(t.Column[field.Job]), "a row without a job belongs to the job above it")
		case jobs == nil || name != above:
			another = label.Fold(name) != label.Fold(above)
			jobs, above = d.jobsOf(r), name
		}
		if (d.survey.joined || len(jobs) > 1) && d.survey.quantities >= 0 && r.Filled(field.Quantity) {
			r.FailAt(t.Column[field.Quantity], "both the routing and its orders have a quantity: give %s if the time is for that many pieces, or --columns operations.quantity=-",
				t.Flag(field.Base, t.Headings[t.Column[field.Quantity]].Text))
		}
		if d.isRepeat(repeats, r, above, jobs) {
			continue
		}
		d.checkLabels(r)
		for _, job := range jobs {
			d.checkRowOrder(r, job, another)
			d.readJobFields(r, job)
			job.continued, job.product = job.continued || name == "", cmp.Or(job.product, r.Get(field.Product))
			if t.Stages == nil {
				d.readStep(r, job)
			} else {
				d.readStages(r, job)
			}
		}
	}
	d.survey.plainSteps, d.survey.ownSteps = true, d.survey.prefix != ""
	for _, job := range d.jobs {
		plain := job.sortSteps()
		d.survey.plainSteps = d.survey.plainSteps && plain
		d.survey.ownSteps = d.survey.ownSteps || !plain || len(job.steps) > 0 && job.steps[0].order == 0
	}
	for _, job := range d.jobs {
		for k := 0; k < len(job.steps) && d.survey.order >= 0 && d.survey.name < 0 && !d.survey.plainSteps; k++ {
			job.steps[k].Name = strconv.FormatFloat(job.steps[k].order, 'f', -1, 64)
		}
	}
	d.linkSteps(t)
}

// sortSteps reports whether the steps count up by one from 0 or 1.
func (job *draftJob) sortSteps() (plain bool) {
	slices.SortStableFunc(job.steps, func(a, b draftStep) int { return cmp.Or(cmp.Compare(a.order, b.order), cmp.Compare(a.Route, b.Route)) })
	last := 0.0
	for k := range job.steps {
		order := job.steps[k].order
		if order != last && order != last+1 {
			return false
		}
		last = order
	}
	return true
}

// newStep adds a step with what a row says of an operation, apart from its modes.
func (d *draft) newStep(r *cell.Row, job *draftJob) *draftStep {
	if d.steps++; d.steps > jobshop.MaxOperations && d.survey.joined {
		d.Fail(r.At(-1), report.OverLimit(jobshop.MaxOperations, "operations"))
	}
	if job.steps == nil { // most jobs are about as long as the one before
		if d.begun != nil {
			job.steps = make([]draftStep, 0, len(d.begun.steps))
		}
		d.begun = job
	}
	job.steps = append(job.steps, draftStep{line: r.Line})
	s, step := d.survey, &job.steps[len(job.steps)-1]
	step.Labels = r.Labels(nil, s.labels)
	step.Labels = slices.DeleteFunc(step.Labels, isListOfMaterials)
	if column := r.Table.Column[field.Quantity]; column >= 0 { // progress is counted against it
		step.Labels = r.Labels(step.Labels, []int{column})
	}
	d.readComponents(r, job, step)
	if s.links.column >= 0 && r.Given(s.links.column) {
		step.links = r.List(s.links.column)
	}
	if s.links.column >= 0 {
		step.id = label.Fold(r.Text(s.links.key))
	}
	for _, f := range field.Stored[field.OfOperation] {
		column := r.Table.Column[f]
		if f == field.Operation {
			column = s.name
		}
		if v, given := r.Value(f, column); given {
			f.Put(&step.Operation, v)
			_, used := f.Get(&step.Operation)
			step.stated[f] = used || f.Spec().Kind == field.Flag
		}
	}
	if step.Route != "" {
		step.Route = d.routeNames.Spelling(step.Route)
	}
	if r.Filled(field.Transfer) {
		d.readTransfer(r, job, step)
	}
	if due, given := r.Value(field.Due, r.Table.Column[field.Due]); given {
		step.due = &due.N
	}
	step.product = label.Fold(r.Get(field.Product))
	switch text := r.Text(s.order); {
	case s.order >= 0 && text == "":
		r.FailAt(s.order, "the step is missing")
	case s.order >= 0:
		step.number = text
		if len(text) > len(s.prefix) && strings.EqualFold(text[:len(s.prefix)], s.prefix) {
			text = text[len(s.prefix):]
		}
		a := r.Number(s.order, text)
		step.order = float64(a.Digits) / math.Pow10(a.Decimals)
	case len(job.steps) > 1:
		above := &job.steps[len(job.steps)-2]
		step.order = above.order + 1
		sameName := step.Name != "" && label.Fold(step.Name) == label.Fold(above.Name) && step.Route == above.Route
		switch {
		case r.Table.RowIsJob() || s.links.column >= 0 || d.Config.Rows == option.Steps:
		case d.Config.Rows == option.Alternatives && (sameName || step.Name == ""):
			step.order = above.order
		case sameName && d.Config.Repeats != option.Each:
			d.Note("alternative", r.At(s.name), "%s repeats the row above, so it is read as another machine for the same operation; --rows steps reads it as a further one", report.Quote(step.Name))
			step.order = above.order
		}
	}
	return step
}

// readStep reads a row with one cell of machines. That is one operation, unless it holds a route.
func (d *draft) readStep(r *cell.Row, job *draftJob) {
	length, column := d.timingOf(r, job), r.Table.Column[field.Machine]
	if text := r.List(column); d.isRoute(r, text, length.text) {
		d.readRouteCell(r, job, text, length)
	} else {
		step := d.newStep(r, job)
		d.addModes(r, step, d.choice(r, column, text, length.text), length)
		d.readFixed(r, step)
	}
}

// readStages reads a row of a wide table.
func (d *draft) readStages(r *cell.Row, job *draftJob) {
	t := r.Table
	if t.RowIsJob() && len(job.steps) > 0 {
		r.FailAt(t.Column[field.Job], "job %s already has a row, on line %d", report.Quote(job.Name), job.steps[0].line)
	}
	var step *draftStep
	for _, s := range t.Stages {
		length := timing{column: s.Duration, text: r.List(s.Duration)}
		if s.Machine >= 0 && (r.Given(s.Machine) || r.Given(s.Duration)) {
			d.addModes(r, d.newStep(r, job), d.choice(r, s.Machine, r.List(s.Machine), length.text), length)
		}
		if s.Machine >= 0 || !r.Given(s.Duration) || strings.EqualFold(length.text, "x") {
			continue
		}
		if step == nil || t.InTurn {
			step = d.newStep(r, job)
		}
		d.addModes(r, step, choice{names: []string{t.Headings[s.Duration].Name()}, at: r.At(s.Duration)}, length)
		if d.Err == nil && step.Modes[len(step.Modes)-1].Duration == 0 {
			r.FailAt(s.Duration, "0 could mean no time, or that the machine cannot do it: leave the cell empty for the second")
		}
	}
	if t.ByMachine() && step == nil {
		r.FailAt(-1, "no machine has a duration")
	} else if t.ByMachine() {
		d.readFixed(r, step)
	}
}
