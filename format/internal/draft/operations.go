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
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/table"
)

func (d *draft) readOperations(t *table.Table) {
	var job *draftJob
	for r := range d.Body(t) {
		name := r.Get(field.Job)
		switch {
		case name == "" && job == nil && t.Has(field.Machine) && slices.Equal(table.Filled(r.Row), []int{t.Column[field.Machine]}):
			d.machine(r.Get(field.Machine), r.At(t.Column[field.Machine]))
			d.declared = len(d.machines)
			continue
		case name == "" && job != nil && (t.Stages == nil || t.Stages[0].Machine < 0):
			d.Note("job", r.At(t.Column[field.Job]), "a row without a job belongs to the job above it")
		case job == nil || name != job.Name:
			job = d.job(r.Name(field.Job), r.At(t.Column[field.Job]))
		}
		d.readJobFields(r, job)
		if t.Stages == nil {
			d.readStep(r, job)
		} else {
			d.readStages(r, job)
		}
	}
	if d.declared > 0 && d.declared < len(d.machines) {
		d.Note("machine", d.machineAt[d.declared], "machine %s is not in the list of machines, and is added", report.Quote(d.machines[d.declared].Name))
	}
	d.survey.plainSteps = !slices.ContainsFunc(d.jobs, func(job *draftJob) bool { return !job.sortSteps() })
}

// sortSteps reports whether the steps count up by one from 0 or 1.
func (job *draftJob) sortSteps() (plain bool) {
	slices.SortStableFunc(job.steps, func(a, b draftStep) int { return cmp.Compare(a.order, b.order) })
	last := 0.0
	for _, step := range job.steps {
		if step.order != last && step.order != last+1 {
			return false
		}
		last = step.order
	}
	return true
}

// newStep adds a step with what a row says of an operation, apart from its modes.
func (d *draft) newStep(r *cell.Row, job *draftJob) *draftStep {
	job.steps = append(job.steps, draftStep{line: r.Line})
	s, step := &d.survey, &job.steps[len(job.steps)-1]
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
	switch text := r.Text(s.order); {
	case s.order >= 0 && text == "":
		r.FailAt(s.order, "the step is missing")
	case s.order >= 0:
		if len(text) > len(s.prefix) && strings.EqualFold(text[:len(s.prefix)], s.prefix) {
			text = text[len(s.prefix):]
		}
		a := r.Number(s.order, text)
		step.order = float64(a.Digits) / math.Pow10(a.Decimals)
	case len(job.steps) > 1:
		above := &job.steps[len(job.steps)-2]
		if step.order = above.order + 1; step.Name != "" && label.Fold(step.Name) == label.Fold(above.Name) {
			d.Note("alternative", r.At(s.name), "%s repeats the row above, so it is read as another machine for the same operation", report.Quote(step.Name))
			step.order = above.order
		}
	}
	return step
}

func (d *draft) readStep(r *cell.Row, job *draftJob) {
	t := r.Table
	step := d.newStep(r, job)
	var setup int64
	if r.Filled(field.Setup) {
		setup = r.Duration(t.Column[field.Setup], "setup")
	}
	column, factor := t.Column[field.Duration], cell.Once
	if t.Has(field.Cycle) {
		column, factor = t.Column[field.Cycle], d.quantity(r, job)
	}
	d.readModes(r, step, table.Stage{Machine: t.Column[field.Machine], Duration: column}, setup, factor)
	d.readFixed(r, step)
}

// quantity is the row's, or else the one last given for its job.
func (d *draft) quantity(r *cell.Row, job *draftJob) measure.Amount {
	column := r.Table.Column[field.Quantity]
	if r.Given(column) {
		if job.quantity = new(r.Number(column, r.Text(column))); job.quantity.Digits < 0 {
			r.FailAt(column, "the quantity is negative")
		}
	}
	if job.quantity == nil && r.Table.Kind == field.Operations {
		r.FailAt(column, "the quantity of job %s is missing", report.Quote(job.Name))
	}
	return *cmp.Or(job.quantity, &measure.Amount{})
}

// readModes reads a cell of machines, and a cell of one duration or of one for each machine.
func (d *draft) readModes(r *cell.Row, step *draftStep, s table.Stage, setup int64, factor measure.Amount) {
	d.addModes(r, step, r.MachineNames(s.Machine, &d.machineNames), r.At(s.Machine), s.Duration, setup, factor)
}

func (d *draft) addModes(r *cell.Row, step *draftStep, machines []string, at report.Place, column int, setup int64, factor measure.Amount) {
	if d.modes += len(machines); d.modes > jobshop.MaxModes {
		d.Fail(at, report.OverLimit(jobshop.MaxModes, "modes"))
	}
	text := r.Text(column)
	var durations []string
	if len(machines) > 1 && (strings.ContainsAny(text, "|;") || strings.Contains(text, ", ")) {
		durations = strings.Split(strings.NewReplacer(";", "|", ", ", "|").Replace(text), "|")
		if len(durations) != len(machines) {
			r.FailAt(column, "there are %d durations for %d machines", len(durations), len(machines))
		}
	}
	for i, name := range machines {
		if d.Err != nil {
			return
		}
		if durations != nil {
			text = strings.TrimSpace(durations[i])
		}
		duration := setup + r.DurationOf(column, text, "duration", factor)
		step.Modes = append(step.Modes, jobshop.Mode{Machine: d.machine(name, at), Duration: duration})
		r.Store(field.OfMode, &step.Modes[len(step.Modes)-1])
	}
}

func (d *draft) readFixed(r *cell.Row, step *draftStep) {
	t := r.Table
	if !r.Filled(field.FixedStart) && !r.Filled(field.FixedEnd) && !r.Filled(field.FixedMachine) || d.Err != nil {
		return
	}
	if !r.Filled(field.FixedStart) || !r.Filled(field.FixedEnd) {
		r.FailAt(max(t.Column[field.FixedStart], t.Column[field.FixedEnd]), "a fixed operation needs both a start and an end")
		return
	}
	step.Fixed = &jobshop.Slot{Machine: step.Modes[0].Machine, Start: r.Moment(t.Column[field.FixedStart], false), End: r.Moment(t.Column[field.FixedEnd], true)}
	if r.Filled(field.FixedMachine) {
		step.Fixed.Machine = d.machine(r.Get(field.FixedMachine), r.At(t.Column[field.FixedMachine]))
	} else if len(step.Modes) > 1 {
		r.FailAt(t.Column[field.Machine], "a fixed operation needs one machine, here or in a column \"Fixed machine\"")
	}
}

// readStages reads a row of a wide table.
func (d *draft) readStages(r *cell.Row, job *draftJob) {
	t := r.Table
	if t.Stages[0].Machine >= 0 && len(job.steps) > 0 {
		r.FailAt(t.Column[field.Job], "job %s already has a row, on line %d", report.Quote(job.Name), job.steps[0].line)
	}
	if t.Stages[0].Machine >= 0 {
		for _, s := range t.Stages {
			if r.Given(s.Machine) || r.Given(s.Duration) {
				d.readModes(r, d.newStep(r, job), s, 0, cell.Once)
			}
		}
		return
	}
	step := d.newStep(r, job)
	for _, s := range t.Stages {
		if r.Given(s.Duration) && !strings.EqualFold(r.Text(s.Duration), "x") {
			name := strings.TrimSpace(field.Bracketed.ReplaceAllString(t.Headings[s.Duration].Text, ""))
			d.addModes(r, step, []string{name}, r.At(s.Duration), s.Duration, 0, cell.Once)
			if d.Err == nil && step.Modes[len(step.Modes)-1].Duration == 0 {
				r.FailAt(s.Duration, "0 could mean no time, or that the machine cannot do it: leave the cell empty for the second")
			}
		}
	}
	if len(step.Modes) == 0 {
		r.FailAt(-1, "no machine has a duration")
	}
	d.readFixed(r, step)
}

// mergeSteps makes one operation of the rows that share a step, and keeps the first of each.
func (d *draft) mergeSteps(job *draftJob) {
	if len(job.steps) == 0 {
		return
	}
	t := cmp.Or(d.book.operations, d.book.times)
	job.sortSteps()
	merged := job.steps[:1]
	for k := range job.steps[1:] {
		step, first := &job.steps[k+1], &merged[len(merged)-1]
		if step.order != first.order {
			merged = append(merged, *step)
		} else if f, ok := first.absorb(step); !ok {
			d.Fail(t.At(step.line, t.Column[f]+1), report.Invalidf("line %d is the same step of job %s, with another %s", first.line, report.Quote(job.Name), f))
		}
	}
	job.steps, job.Operations = merged, make([]jobshop.Operation, len(merged))
	for k, step := range merged {
		if d.survey.order >= 0 && d.survey.name < 0 && !d.survey.plainSteps {
			step.Name = strconv.FormatFloat(step.order, 'f', -1, 64)
		}
		if m, twice := repeatedMachine(step.Modes); twice {
			d.Fail(t.At(step.line, t.Column[field.Machine]+1), report.Invalidf("this step of job %s has machine %s twice: give each operation a step of its own",
				report.Quote(job.Name), report.Quote(d.machines[m].Name)))
		}
		job.Operations[k] = step.Operation
	}
}

// absorb adds another row's modes, and fills what this one left empty. It returns a field on which
// the two disagree.
func (s *draftStep) absorb(other *draftStep) (field.ID, bool) {
	for _, f := range field.Stored[field.OfOperation] {
		mine, _ := f.Get(&s.Operation)
		if theirs, _ := f.Get(&other.Operation); other.stated[f] && !s.stated[f] {
			f.Put(&s.Operation, theirs)
			s.stated[f] = true
		} else if other.stated[f] && !mine.Agrees(theirs) {
			return f, false
		}
	}
	if s.Fixed != nil && other.Fixed != nil && *s.Fixed != *other.Fixed {
		return field.FixedStart, false
	}
	s.Fixed, s.Modes = cmp.Or(s.Fixed, other.Fixed), append(s.Modes, other.Modes...)
	return 0, true
}

func repeatedMachine(modes []jobshop.Mode) (int, bool) {
	if len(modes) < 2 {
		return 0, false
	}
	seen := make(map[int]bool, len(modes))
	for _, mode := range modes {
		if seen[mode.Machine] {
			return mode.Machine, true
		}
		seen[mode.Machine] = true
	}
	return 0, false
}
