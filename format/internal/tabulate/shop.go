package tabulate

import (
	"bytes"
	"errors"
	"io"
	"reflect"
	"slices"
	"strings"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/option"
	"github.com/jobshop/jobshop/format/internal/parts"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/sheet"
)

// shopSheets lays a shop out as tables.
type shopSheets struct {
	*CellWriter
	machines []jobshop.Machine
	jobs     []jobshop.Job
}

// WriteShop writes a shop only if read gives it back from what would be written.
func WriteShop(w io.Writer, shop *jobshop.Shop, layout string, c *option.Set, read func(io.Reader) (*jobshop.Shop, error)) error {
	s := shopSheets{CellWriter: NewCellWriter(measure.Portable(shop.Units()))}
	s.machines, s.jobs = parts.Of(shop)
	parts.EachTime(s.machines, s.jobs, func(t *int64) { s.Expect(*t) })

	var sheets []sheet.Sheet
	if layout == option.XLSX {
		sheets = s.workbook(shop.Name())
	} else {
		for _, machine := range s.machines {
			if feature := field.MachineFeature(&machine); feature != "" {
				return report.Unsupportedf("one %s file cannot hold the %s of machine %s: write .xlsx or .json", layout, feature, report.Quote(machine.Name))
			}
		}
		sheets = []sheet.Sheet{s.withOrigin(s.operations(true))}
	}
	var out bytes.Buffer
	if err := WriteSheets(&out, sheets, layout, c); err != nil {
		return err
	}
	if what := s.lostIn(read(bytes.NewReader(out.Bytes()))); what != "" {
		return report.Unsupportedf("a table cannot hold %s. It takes names that differ only in case or spaces as one, "+
			"and one duration for each machine of an operation: write .json", what)
	}
	_, err := w.Write(out.Bytes())
	return err
}

// lostIn names what has changed in a shop that was read back, or returns "". Reading forgives so
// much that nothing less could be sure.
func (s *shopSheets) lostIn(back *jobshop.Shop, err error) string {
	if fault, ok := errors.AsType[*report.Error](err); ok {
		return "this shop (" + fault.Err.Error() + ")"
	}
	machines, jobs, err := parts.Rescaled(back, measure.NewScale(s.units))
	for m, machine := range s.machines {
		if err != nil || m >= len(machines) || !reflect.DeepEqual(canonicalMachine(machine), canonicalMachine(machines[m])) {
			return "machine " + report.Quote(machine.Name)
		}
	}
	for j, job := range s.jobs {
		if len(job.After) == 0 {
			job.After = nil
		}
		if j >= len(jobs) || !reflect.DeepEqual(job, jobs[j]) {
			return "job " + report.Quote(job.Name)
		}
	}
	return ""
}

// canonicalMachine makes empty lists nil.
func canonicalMachine(m jobshop.Machine) jobshop.Machine {
	m.Downtime, m.Setups = append([]jobshop.Interval(nil), m.Downtime...), append([]jobshop.Setup(nil), m.Setups...)
	if m.Shifts.Period == 0 {
		m.Shifts.Open = nil
	}
	return m
}

func (s *shopSheets) hasOrigin() bool { return !s.units.Origin.IsZero() && s.units.Unit > 0 }

// originRows returns the settings that dates need.
func (s *shopSheets) originRows() [][]sheet.Cell {
	rows := [][]sheet.Cell{{TextCell("Origin"), When(s.hasOrigin(), dateCell(s.units.Origin))}}
	if zone := measure.ZoneName(s.units.Origin); zone != "" && s.hasOrigin() {
		rows = append(rows, []sheet.Cell{TextCell("Zone"), TextCell(zone)})
	}
	return rows
}

func (s *shopSheets) withOrigin(table sheet.Sheet) sheet.Sheet {
	if rows := table.Rows; s.hasOrigin() {
		table.Rows = func(yield func(sheet.Row) bool) {
			for _, cells := range s.originRows() {
				if !yield(sheet.Row{Cells: cells}) {
					return
				}
			}
			rows(yield)
		}
	}
	return table
}

// machinesImplied reports whether the operations alone give the machines, in their order.
func (s *shopSheets) machinesImplied() bool {
	order := parts.ImpliedOrder(s.machines, s.jobs)
	return len(order) == len(s.machines) && slices.IsSorted(order) &&
		!slices.ContainsFunc(s.machines, func(m jobshop.Machine) bool { return strings.ContainsAny(m.Name, ",;|") })
}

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
		case f.Spec().Kind == field.Length:
			l[f] = s.Length(v.N)
		default:
			l[f] = s.Moment(v.N)
		}
	}
}

// fieldSheet is newSheet with a column for each field of a kind of table.
func (s *shopSheets) fieldSheet(name string, kind field.Table, always int, lines func(l *line, emit func())) sheet.Sheet {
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
	return NewSheet(name, headers, always, func(emit func(...sheet.Cell)) {
		var l line
		lines(&l, func() {
			for i, f := range fields {
				cells[i] = l[f]
			}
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

// operations has a row for each mode. A table that stands alone also holds the jobs' fields, and
// if need be begins with a row for each machine.
func (s *shopSheets) operations(alone bool) sheet.Sheet {
	listMachines := alone && !s.machinesImplied()
	return s.fieldSheet("Operations", field.Operations, 0, func(l *line, emit func()) {
		for m := 0; listMachines && m < len(s.machines); m++ {
			l[field.Machine] = TextCell(s.machines[m].Name)
			emit()
		}
		for _, job := range s.jobs {
			if l[field.Job] = TextCell(job.Name); alone {
				s.fillJob(l, &job)
			}
			for k := range job.Operations {
				op, fixed := &job.Operations[k], [3]sheet.Cell{}
				if s.fill(l, field.OfOperation, op); op.Fixed != nil {
					fixed = [3]sheet.Cell{TextCell(s.machines[op.Fixed.Machine].Name), s.Moment(op.Fixed.Start), s.Moment(op.Fixed.End)}
				}
				l[field.Step], l[field.FixedMachine], l[field.FixedStart], l[field.FixedEnd] = WholeCell(k+1), fixed[0], fixed[1], fixed[2]
				for i, mode := range op.Modes {
					l[field.Machine] = TextCell(s.machines[mode.Machine].Name)
					s.fill(l, field.OfMode, &op.Modes[i])
					emit()
				}
			}
		}
	})
}

func (s *shopSheets) workbook(name string) []sheet.Sheet {
	type emitter = func(...sheet.Cell)
	sheets := []sheet.Sheet{s.operations(false), s.fieldSheet("Jobs", field.Jobs, 4, func(l *line, emit func()) {
		for _, job := range s.jobs {
			s.fillJob(l, &job)
			emit()
		}
	}), s.fieldSheet("Machines", field.Machines, 2, func(l *line, emit func()) {
		for _, machine := range s.machines {
			l[field.Machine] = TextCell(machine.Name)
			s.fill(l, field.OfMachine, &machine)
			emit()
		}
	})}
	// The sheets of a feature that the shop lacks are written too, as forms to fill in.
	byMachine := func(name string, headers []string, rows func(*jobshop.Machine, emitter)) {
		sheets = append(sheets, NewSheet(name, append([]string{"Machine"}, headers...), len(headers)+1, func(emit emitter) {
			for _, machine := range s.machines {
				rows(&machine, func(cells ...sheet.Cell) { emit(append([]sheet.Cell{TextCell(machine.Name)}, cells...)...) })
			}
		}))
	}
	byMachine("Setups", []string{"From", "To", s.LengthHeader("Duration")}, func(m *jobshop.Machine, emit emitter) {
		for _, setup := range m.Setups {
			emit(TextCell(setup.From), TextCell(setup.To), s.Length(setup.Duration))
		}
	})
	byMachine("Downtime", []string{s.MomentHeader("Start"), s.MomentHeader("End")}, func(m *jobshop.Machine, emit emitter) {
		for _, down := range m.Downtime {
			emit(s.Moment(down.Start), s.Moment(down.End))
		}
	})
	byMachine("Shifts", []string{s.LengthHeader("Period"), s.LengthHeader("Start"), s.LengthHeader("End")}, func(m *jobshop.Machine, emit emitter) {
		for i := 0; m.Shifts.Period > 0 && i < len(m.Shifts.Open); i++ {
			emit(s.Length(m.Shifts.Period), s.Length(m.Shifts.Open[i].Start), s.Length(m.Shifts.Open[i].End))
		}
	})
	return append(sheets, NewSheet("Plan", []string{"Setting", "Value"}, 2, func(emit emitter) {
		emit(TextCell("Name"), TextCell(name))
		for _, cells := range s.originRows() {
			emit(cells...)
		}
	}))
}
