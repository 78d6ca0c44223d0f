package format

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/jobshop/jobshop"
)

func (d *draft) readOperations(t *table) {
	var job *draftJob
	for r := range t.body(d.reader) {
		name := r.get(fieldJob)
		switch {
		case name == "" && job == nil && t.has(fieldMachine) && slices.Equal(filled(r.Row), []int{t.column[fieldMachine]}):
			d.machine(r.get(fieldMachine), r.at(t.column[fieldMachine]))
			d.declared = len(d.machines)
			continue
		case name == "" && job != nil && (t.stages == nil || t.stages[0].machine < 0):
			d.note("job", r.at(t.column[fieldJob]), "a row without a job belongs to the job above it")
		case job == nil || name != job.Name:
			job = d.job(r.name(fieldJob), r.at(t.column[fieldJob]))
		}
		d.readJobFields(r, job)
		if t.stages == nil {
			d.readStep(r, job)
		} else {
			d.readStages(r, job)
		}
	}
	if d.declared > 0 && d.declared < len(d.machines) {
		d.note("machine", d.machineAt[d.declared], "machine %s is not in the list of machines, and is added", quote(d.machines[d.declared].Name))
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

// newStep reads what a row says of an operation, apart from its modes.
func (d *draft) newStep(r *row, job *draftJob) draftStep {
	t, s := r.table, &d.survey
	step := draftStep{line: r.Line, pausing: r.get(fieldResumable)}
	step.Name, step.Family, step.Resumable = strings.Clone(r.text(s.name)), r.get(fieldFamily), r.boolean(fieldResumable)
	if r.filled(fieldLag) {
		step.Lag = r.duration(t.column[fieldLag], "lag")
	}
	switch text := r.text(s.order); {
	case s.order >= 0 && text == "":
		r.failAt(s.order, "the step is missing")
	case s.order >= 0:
		if len(text) > len(s.prefix) && strings.EqualFold(text[:len(s.prefix)], s.prefix) {
			text = text[len(s.prefix):]
		}
		a := r.number(s.order, text)
		step.order = float64(a.digits) / math.Pow10(a.decimals)
	case len(job.steps) > 0:
		above := &job.steps[len(job.steps)-1]
		if step.order = above.order + 1; step.Name != "" && fold(step.Name) == fold(above.Name) {
			d.note("alternative", r.at(s.name), "%s repeats the row above, so it is read as another machine for the same operation", quote(step.Name))
			step.order = above.order
		}
	}
	return step
}

func (d *draft) readStep(r *row, job *draftJob) {
	t := r.table
	step := d.newStep(r, job)
	var setup int64
	if r.filled(fieldSetup) {
		setup = r.duration(t.column[fieldSetup], "setup")
	}
	column, factor := t.column[fieldDuration], once
	if t.has(fieldCycle) {
		column, factor = t.column[fieldCycle], d.quantity(r, job)
	}
	d.readModes(r, &step, stage{t.column[fieldMachine], column}, setup, factor)
	d.readFixed(r, &step)
	job.steps = append(job.steps, step)
}

// quantity is the row's, or else the one last given for its job.
func (d *draft) quantity(r *row, job *draftJob) amount {
	column := r.table.column[fieldQuantity]
	if r.given(column) {
		if job.quantity = new(r.number(column, r.text(column))); job.quantity.digits < 0 {
			r.failAt(column, "the quantity is negative")
		}
	}
	if job.quantity == nil && r.table.kind == operationsTable {
		r.failAt(column, "the quantity of job %s is missing", quote(job.Name))
	}
	return *cmp.Or(job.quantity, &amount{})
}

// readModes reads a cell of machines, and a cell of one duration or of one for each machine.
func (d *draft) readModes(r *row, step *draftStep, s stage, setup int64, factor amount) {
	d.addModes(r, step, r.machineNames(s.machine, &d.machineNames), r.at(s.machine), s.duration, setup, factor)
}

func (r *row) machineNames(column int, known *roster) []string {
	text := r.cell(column).Text
	if _, ok := known.exact[tidy(text)]; !ok {
		if text = strings.TrimSpace(text); strings.Contains(text, "\n") {
			r.note("lines", r.at(column), "each line of the cell %s is read as a machine", quote(text))
			text = strings.ReplaceAll(text, "\n", "|")
		}
	}
	names := splitNames(tidy(text), known)
	if len(names) == 0 || names[0] == "" {
		r.failAt(column, "the machine is missing")
	}
	return names
}

func (d *draft) addModes(r *row, step *draftStep, machines []string, at place, column int, setup int64, factor amount) {
	if d.modes += len(machines); d.modes > jobshop.MaxModes {
		d.fail(at, overLimit(jobshop.MaxModes, "modes"))
	}
	text := r.text(column)
	var durations []string
	if len(machines) > 1 && (strings.ContainsAny(text, "|;") || strings.Contains(text, ", ")) {
		durations = strings.Split(strings.NewReplacer(";", "|", ", ", "|").Replace(text), "|")
		if len(durations) != len(machines) {
			r.failAt(column, "there are %d durations for %d machines", len(durations), len(machines))
		}
	}
	for i, name := range machines {
		if d.err != nil {
			return
		}
		if durations != nil {
			text = strings.TrimSpace(durations[i])
		}
		duration := setup + r.durationOf(column, text, "duration", factor)
		step.Modes = append(step.Modes, jobshop.Mode{Machine: d.machine(name, at), Duration: duration})
	}
}

func (d *draft) readFixed(r *row, step *draftStep) {
	t := r.table
	if !r.filled(fieldFixedStart) && !r.filled(fieldFixedEnd) && !r.filled(fieldFixedMachine) || d.err != nil {
		return
	}
	if !r.filled(fieldFixedStart) || !r.filled(fieldFixedEnd) {
		r.failAt(max(t.column[fieldFixedStart], t.column[fieldFixedEnd]), "a fixed operation needs both a start and an end")
		return
	}
	step.Fixed = &jobshop.Slot{Machine: step.Modes[0].Machine, Start: r.moment(t.column[fieldFixedStart], false), End: r.moment(t.column[fieldFixedEnd], true)}
	if r.filled(fieldFixedMachine) {
		step.Fixed.Machine = d.machine(r.get(fieldFixedMachine), r.at(t.column[fieldFixedMachine]))
	} else if len(step.Modes) > 1 {
		r.failAt(t.column[fieldMachine], "a fixed operation needs one machine, here or in a column \"Fixed machine\"")
	}
}

// readStages reads a row of a wide table.
func (d *draft) readStages(r *row, job *draftJob) {
	t := r.table
	if t.stages[0].machine >= 0 && len(job.steps) > 0 {
		r.failAt(t.column[fieldJob], "job %s already has a row, on line %d", quote(job.Name), job.steps[0].line)
	}
	if t.stages[0].machine >= 0 {
		for _, s := range t.stages {
			if r.given(s.machine) || r.given(s.duration) {
				step := d.newStep(r, job)
				d.readModes(r, &step, s, 0, once)
				job.steps = append(job.steps, step)
			}
		}
		return
	}
	step := d.newStep(r, job)
	for _, s := range t.stages {
		if r.given(s.duration) && !strings.EqualFold(r.text(s.duration), "x") {
			name := strings.TrimSpace(bracketed.ReplaceAllString(t.headings[s.duration].text, ""))
			d.addModes(r, &step, []string{name}, r.at(s.duration), s.duration, 0, once)
			if d.err == nil && step.Modes[len(step.Modes)-1].Duration == 0 {
				r.failAt(s.duration, "0 could mean no time, or that the machine cannot do it: leave the cell empty for the second")
			}
		}
	}
	if len(step.Modes) == 0 {
		r.failAt(-1, "no machine has a duration")
	}
	d.readFixed(r, &step)
	job.steps = append(job.steps, step)
}

// mergeSteps makes one operation of the rows that share a step, and keeps the first of each.
func (d *draft) mergeSteps(job *draftJob) {
	if len(job.steps) == 0 {
		return
	}
	t := cmp.Or(d.book.operations, d.book.times)
	job.sortSteps()
	merged := job.steps[:1]
	for _, step := range job.steps[1:] {
		first := &merged[len(merged)-1]
		if step.order != first.order {
			merged = append(merged, step)
		} else if f, ok := first.absorb(&step); !ok {
			d.fail(t.at(step.line, t.column[f]+1), invalidf("line %d is the same step of job %s, with another %s", first.line, quote(job.Name), f))
		}
	}
	job.steps, job.Operations = merged, make([]jobshop.Operation, len(merged))
	for k, step := range merged {
		if d.survey.order >= 0 && d.survey.name < 0 && !d.survey.plainSteps {
			step.Name = strconv.FormatFloat(step.order, 'f', -1, 64)
		}
		if m, twice := repeatedMachine(step.Modes); twice {
			d.fail(t.at(step.line, t.column[fieldMachine]+1), invalidf("this step of job %s has machine %s twice: give each operation a step of its own",
				quote(job.Name), quote(d.machines[m].Name)))
		}
		job.Operations[k] = step.Operation
	}
}

// absorb adds another row's modes, and fills what this one left empty. It returns a field on which
// the two disagree.
func (s *draftStep) absorb(other *draftStep) (field, bool) {
	differ := func(a, b string) bool { return a != "" && b != "" && fold(a) != fold(b) }
	switch {
	case differ(s.Name, other.Name):
		return fieldOperation, false
	case differ(s.Family, other.Family):
		return fieldFamily, false
	case s.Lag != 0 && other.Lag != 0 && s.Lag != other.Lag:
		return fieldLag, false
	case s.Fixed != nil && other.Fixed != nil && *s.Fixed != *other.Fixed:
		return fieldFixedStart, false
	case s.pausing != "" && other.pausing != "" && s.Resumable != other.Resumable:
		return fieldResumable, false
	}
	s.Name, s.Family, s.Lag, s.Fixed = cmp.Or(s.Name, other.Name), cmp.Or(s.Family, other.Family), max(s.Lag, other.Lag), cmp.Or(s.Fixed, other.Fixed)
	s.Resumable, s.pausing, s.Modes = s.Resumable || other.Resumable, cmp.Or(s.pausing, other.pausing), append(s.Modes, other.Modes...)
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
