package schedule

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/cell"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/option"
	"github.com/jobshop/jobshop/format/internal/parts"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/sheet"
	"github.com/jobshop/jobshop/format/internal/stream"
	"github.com/jobshop/jobshop/format/internal/table"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// scheduleFromTable finds a schedule's table, and returns the function that reads it.
func scheduleFromTable(src *stream.Source, shop *jobshop.Shop, c *option.Set) (func(*Plan, *measure.Scale) error, error) {
	// These options describe the shop's file, which a caller may read with the same ones.
	own := *c
	own.Layout, own.DecimalMark = "", 0
	t, err := findTable(src, own)
	if err != nil {
		return nil, err
	}
	if err := t.Clash(); err != nil {
		return nil, err
	}
	taken := t.Taken
	return func(p *Plan, s *measure.Scale) error {
		t.Taken = slices.Clone(taken) // each pass takes the further columns anew
		r := &cell.Reader{Config: &own, Scale: s, FallbackMark: byte(c.DecimalMark)}
		p.locate = func(line int) report.Place { return t.At(line, 0) }
		p.readTable(t, r, shop)
		if unused := foreignColumns(t, shop); len(unused) > 0 {
			r.Note("unused", t.Place, "columns not used: %s", report.List(unused))
		}
		if r.Err == nil && !s.Coarse() {
			r.FlushNotes()
		}
		return r.Err
	}, nil
}

// findTable first tries the one sheet that is written to be read back, since it is less than half
// of its workbook.
func findTable(src *stream.Source, c option.Set) (t *table.Table, err error) {
	codecs := []sheet.Codec{c.Workbooks}
	if src.Workbook && c.Workbooks != nil {
		codecs = []sheet.Codec{c.Workbooks.Only(mainSheet), c.Workbooks}
	}
	for _, c.Workbooks = range codecs {
		grids, fault := table.GridsOf(src, &c)
		if fault != nil {
			return nil, fault
		}
		if t, err = table.Main(grids, field.Schedule, &c); err == nil && !t.Hidden {
			break
		}
	}
	return t, err
}

// foreignColumns returns the headers that are neither read nor written.
func foreignColumns(t *table.Table, shop *jobshop.Shop) []string {
	unused := slices.DeleteFunc(t.Unused(), func(header string) bool {
		return isWritten(header) || isProgressHeader(header)
	})
	if len(unused) > 0 {
		_, jobs := parts.Of(shop)
		for _, header := range labelColumnsOf(jobs).headers {
			unused = slices.DeleteFunc(unused, func(text string) bool { return label.Fold(text) == label.Fold(header) })
		}
	}
	return unused
}

func (p *Plan) readTable(t *table.Table, r *cell.Reader, shop *jobshop.Shop) {
	if r.Scale.Units.Unit == 0 { // the shop's numbers have no known unit, so these are taken to share it
		t.Headings[t.Column[field.Start]].Unit, t.Headings[t.Column[field.End]].Unit = 0, 0
	}
	jobs, machines := rostersOf(shop)
	r.Named = func(name string) bool {
		_, ok := jobs.Lookup(name)
		return ok
	}
	own := slices.IndexFunc(t.Headings, func(h field.Heading) bool { return h.AnswersTo(ownStep) })
	var steps map[jobStep]int
	if own < 0 {
		steps = ownSteps(t, r, shop)
	}
	positions, mark, helpers := false, takeMoments(t, r, replannedAt), helperColumns(t)
	told, setter, objective := takeColumn(t, asReported), takeColumn(t, setterColumn), takeColumn(t, objectiveColumn)
	var reliefs []int
	for need := range helpers {
		reliefs = append(reliefs, takeMoments(t, r, helperHeader(need)+reliefSuffix))
	}
	for row := range r.Body(t) {
		e := entry{at: row.Line, jobName: nameIn(row, t.Column[field.Job], jobs), machineName: nameIn(row, t.Column[field.Machine], machines),
			opName: written(row, t.Column[field.Operation]), start: row.Moment(t.Column[field.Start], false), end: row.Moment(t.Column[field.End], false)}
		if own >= 0 && own < len(row.Cells) {
			e.step = row.Cells[own].Text
		}
		if column := t.Column[field.Step]; steps != nil {
			e.step, e.operation = row.Text(column), steps[stepOf(row)]
		} else if column >= 0 {
			step := row.Number(column, row.Name(field.Step))
			if step.Decimals > 0 || step.Digits < 0 || step.Digits > jobshop.MaxOperations {
				row.FailAt(column, "the step must be a whole number from 1")
			}
			e.operation, positions = int(step.Digits)-1, positions || step.Digits == 1
		}
		for need, column := range helpers {
			e.readReliefs(row, need, reliefs[need])
			if isNamed(row, column, machines) || row.Given(column) {
				e.with = append(e.with, helper{nameIn(row, column, machines), -1})
			}
		}
		if isNamed(row, setter, machines) || row.Given(setter) {
			e.setter = &helper{nameIn(row, setter, machines), -1}
		}
		slices.SortStableFunc(e.handovers, func(a, b handover) int { return cmp.Compare(a.at, b.at) })
		if !p.hasObjective && row.Given(objective) { // an older plan may have a label of that name
			o, err := jobshop.ParseObjective(row.Text(objective))
			p.doc.Objective, p.hasObjective = o, err == nil
		}
		p.readMark(row, mark, told, &e)
		r.Fail(row.At(-1), p.add(e))
	}
	if flat.Of(shop).Has.Absences() && !positions { // every first step may be left out
		positions = !slices.ContainsFunc(p.entries, func(e entry) bool {
			j, known := jobs.Lookup(e.jobName)
			return known && shop.Number(j, e.operation) < 0
		})
	}
	if !positions || slices.ContainsFunc(p.entries, func(e entry) bool { return e.operation < 0 }) {
		p.rankSteps()
	}
}

type jobStep struct{ job, step string }

func stepOf(row *cell.Row) jobStep {
	return jobStep{label.Fold(written(row, row.Table.Column[field.Job])), label.Fold(written(row, row.Table.Column[field.Step]))}
}

// ownSteps returns the position of each of the shop's steps, if the table gives them all by the
// planner's own numbers, as a work list does.
func ownSteps(t *table.Table, r *cell.Reader, shop *jobshop.Shop) map[jobStep]int {
	if !t.Has(field.Step) || !isRenumbered(shop) {
		return nil
	}
	steps := map[jobStep]int{}
	for j := range shop.NumJobs() {
		job := shop.Job(j)
		for k := range job.Operations {
			steps[jobStep{label.Fold(job.Name), label.Fold(stepCell(&job.Operations[k], k).Text)}] = k
		}
	}
	if len(steps) != shop.NumOperations() { // some are alike
		return nil
	}
	positions := true
	next := map[string]int{}
	for row := range r.Body(t) {
		key := stepOf(row)
		if _, ok := steps[key]; !ok {
			return nil
		}
		next[key.job]++
		positions = positions && key.step == strconv.Itoa(next[key.job])
	}
	if positions { // as in the table of operations
		return nil
	}
	return steps
}

// rankSteps numbers each job's entries from 0: by their steps, such as 10 and 20, or by their times.
func (p *Plan) rankSteps() {
	slices.SortStableFunc(p.entries, func(a, b entry) int {
		return cmp.Or(cmp.Compare(a.operation, b.operation), cmp.Compare(a.start, b.start), cmp.Compare(a.end, b.end))
	})
	next := map[string]int{}
	for i := range p.entries {
		job := label.Fold(p.entries[i].jobName)
		p.entries[i].operation = next[job]
		next[job]++
	}
}
