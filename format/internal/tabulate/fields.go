package tabulate

import (
	"slices"
	"strconv"
	"strings"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/sheet"
	"github.com/jobshop/jobshop/internal/kit/decimal"
)

// line holds a row's cells by field.
type line [field.NumFields]sheet.Cell

// fill sets the cells of a part's stored fields.
func (s *shopSheets) fill(l *line, of field.Owner, part any) {
	for _, f := range field.Stored[of] {
		switch v, given := f.Get(part); {
		case !given, f.Spec().Kind == field.Label:
			l[f] = TextCell(v.Text)
		case f.Spec().Kind == field.Flag:
			l[f] = TextCell("yes")
		case f.Spec().Kind == field.Whole:
			l[f] = WholeCell(v.N)
		case f.Spec().Kind == field.Length, f.Spec().Kind == field.Money:
			l[f] = s.Length(v.N)
		default:
			l[f] = s.Moment(v.N)
		}
	}
}

type emitter = func(...sheet.Cell)

// fieldSheet is NewSheet with a column for each field of a kind of table, and further ones whose cells are emitted.
func (s *shopSheets) fieldSheet(name string, kind field.Table, always int, further []string, lines func(l *line, emit emitter)) sheet.Sheet {
	fields := field.Schemas[kind].Fields
	headers, cells := make([]string, len(fields)), make([]sheet.Cell, len(fields))
	for i, f := range fields {
		switch headers[i] = f.Spec().Header; f.Spec().Kind {
		case field.Length:
			headers[i] = s.LengthHeader(headers[i])
		case field.Opening, field.Closing:
			headers[i] = s.MomentHeader(headers[i])
		}
	}
	return NewSheet(name, append(headers, further...), always, func(emit func(...sheet.Cell)) {
		var l line
		lines(&l, func(more ...sheet.Cell) {
			for i, f := range fields {
				cells[i] = l[f]
			}
			cells = append(cells[:len(fields)], more...)
			emit(cells...)
		})
	})
}

func (s *shopSheets) fillJob(l *line, job *jobshop.Job) {
	s.fill(l, field.OfJob, job)
	var after []string
	for _, j := range job.After {
		after = append(after, s.jobs[j].Name)
	}
	l[field.Job], l[field.After] = TextCell(job.Name), TextCell(strings.Join(after, "|"))
}

// labelColumns is the names of some labels, in the order in which they appear.
type labelColumns []string

func (c *labelColumns) add(labels []jobshop.Label) {
	for _, l := range labels {
		if len(*c) < field.MaxLabels && !slices.Contains(*c, l.Name) {
			*c = append(*c, l.Name)
		}
	}
}

// headers marks each as a label's, so that none is taken for a field's.
func (c labelColumns) headers() (headers []string) {
	for _, name := range c {
		headers = append(headers, field.LabelPrefix+name)
	}
	return headers
}

func (c labelColumns) cells(row []sheet.Cell, labels ...[]jobshop.Label) []sheet.Cell {
	first := len(row)
	row = append(row, make([]sheet.Cell, len(c))...)
	for _, l := range slices.Concat(labels...) {
		if i := slices.Index(c, l.Name); i >= 0 && row[first+i].Text == "" {
			row[first+i].Text = l.Value
		} else if i >= 0 {
			row[first+i].Text += "; " + l.Value
		}
	}
	return row
}

func (s *shopSheets) jobsSheet() sheet.Sheet {
	var labels labelColumns
	for _, job := range s.jobs {
		labels.add(job.Labels)
	}
	return s.fieldSheet("Jobs", field.Jobs, 3, labels.headers(), func(l *line, emit emitter) {
		for _, job := range s.jobs {
			s.fillJob(l, &job)
			emit(labels.cells(nil, job.Labels)...)
		}
	})
}

func (s *shopSheets) names(machines []int) sheet.Cell {
	names := make([]string, len(machines))
	for i, m := range machines {
		names[i] = s.machines[m].Name
	}
	return TextCell(strings.Join(names, "|"))
}

// links names operations by their steps, and those of other jobs as in "Frame/20".
func (s *shopSheets) links(j int, refs []jobshop.Ref) sheet.Cell {
	var names []string
	for _, ref := range refs {
		name := strconv.Itoa(ref.Operation + 1)
		if s.ownSteps {
			name = s.jobs[ref.Job].Operations[ref.Operation].Step
		}
		if ref.Job != j {
			name = s.jobs[ref.Job].Name + "/" + name
		}
		names = append(names, name)
	}
	return TextCell(strings.Join(names, "|"))
}

// quantities writes a list like "Steel=4|Bolt=2".
func (s *shopSheets) quantities(all []jobshop.Quantity) sheet.Cell {
	var items []string
	for _, q := range all {
		items = append(items, s.logistics.Materials[q.Material].Name+"="+s.amount(q.Material, q.Amount).Text)
	}
	return TextCell(strings.Join(items, "|"))
}

func (s *shopSheets) amount(material int, n int64) sheet.Cell {
	return sheet.Cell{Text: decimal.Format(n, s.logistics.Materials[material].Decimals), Kind: sheet.Number}
}

const needColumns = 4

// needHeaders returns the columns for each need. Nothing tells a tool from a person.
func (s *shopSheets) needHeaders(needs int) (headers []string) {
	for n := range needs {
		number := " " + strconv.Itoa(n+1)
		if needs == 1 {
			number = ""
		}
		headers = append(headers, field.Operator.Spec().Header+number, s.LengthHeader(field.Attended.Spec().Header+number),
			field.Amount.Spec().Header+number, field.Handover.Spec().Header+number)
	}
	return headers
}

func (s *shopSheets) fillOperation(l *line, j, k int) {
	op := &s.jobs[j].Operations[k]
	s.fill(l, field.OfOperation, op)
	l[field.Previous], l[field.Material], l[field.Gives] = s.links(j, op.After), s.quantities(op.Takes), s.quantities(op.Gives)
	l[field.Step], l[field.FixedMachine], l[field.FixedStart], l[field.FixedEnd], l[field.FixedWith] = WholeCell(k+1), sheet.Cell{}, sheet.Cell{}, sheet.Cell{}, s.names(op.FixedHelpers)
	if s.ownSteps {
		l[field.Step], l[field.OwnStep] = l[field.OwnStep], sheet.Cell{}
		if n, err := strconv.Atoi(op.Step); err == nil && strconv.Itoa(n) == op.Step {
			l[field.Step].Kind = sheet.Number
		}
	}
	if op.Fixed != nil {
		l[field.FixedMachine], l[field.FixedStart], l[field.FixedEnd] = TextCell(s.machines[op.Fixed.Machine].Name), s.Moment(op.Fixed.Start), s.Moment(op.Fixed.End)
		if len(op.FixedHelpers) == 0 && slices.ContainsFunc(op.Modes, func(m jobshop.Mode) bool { return len(m.Needs) > 0 }) {
			l[field.FixedWith] = TextCell("-")
		}
	}
}

// operations has a row for each mode. A table that stands alone also holds the jobs' fields, and
// if need be begins with a row for each machine.
func (s *shopSheets) operations(alone bool) sheet.Sheet {
	var labels labelColumns
	ofJob := func(job *jobshop.Job) []jobshop.Label {
		if alone {
			return job.Labels
		}
		return nil
	}
	needs := 0
	for _, job := range s.jobs {
		labels.add(ofJob(&job))
		for k := range job.Operations {
			labels.add(job.Operations[k].Labels)
			for _, mode := range job.Operations[k].Modes {
				needs = max(needs, len(mode.Needs))
			}
		}
	}
	listMachines := alone && !s.machinesImplied()
	return s.fieldSheet("Operations", field.Operations, 0, append(s.needHeaders(needs), labels.headers()...), func(l *line, emit emitter) {
		for m := 0; listMachines && m < len(s.machines); m++ {
			l[field.Machine] = TextCell(s.machines[m].Name)
			emit()
		}
		var more []sheet.Cell
		for j, job := range s.jobs {
			if l[field.Job] = TextCell(job.Name); alone {
				s.fillJob(l, &job)
			}
			for k := range job.Operations {
				op := &job.Operations[k]
				s.fillOperation(l, j, k)
				for i, mode := range op.Modes {
					l[field.Machine], more = TextCell(s.machines[mode.Machine].Name), append(more[:0], make([]sheet.Cell, needColumns*needs)...)
					s.fill(l, field.OfMode, &op.Modes[i])
					for n, need := range mode.Needs {
						cells := more[needColumns*n:]
						cells[0], cells[1] = s.names(need.Among), When(need.For > 0, s.Length(need.For))
						cells[2], cells[3] = When(need.Amount > 0, WholeCell(need.Amount)), When(need.Handover, TextCell("yes"))
						if slices.Equal(need.Among, []int{mode.Machine}) {
							cells[0].Text += "|" // the name alone would mean work by hand
						}
					}
					more = labels.cells(more, ofJob(&job), op.Labels)
					emit(more...)
				}
			}
		}
	})
}
