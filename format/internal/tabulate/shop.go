package tabulate

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"reflect"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/lists"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/option"
	"github.com/jobshop/jobshop/format/internal/parts"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/sheet"
)

// shopSheets lays a shop out as tables.
type shopSheets struct {
	*CellWriter
	machines  []jobshop.Machine
	jobs      []jobshop.Job
	logistics jobshop.Logistics
	ownSteps  bool
}

// WriteShop writes a shop only if read gives it back from what would be written.
func WriteShop(w io.Writer, shop *jobshop.Shop, layout string, c *option.Set, read func(io.Reader) (*jobshop.Shop, error)) error {
	s := shopSheets{CellWriter: NewCellWriter(measure.Portable(shop.Units())), logistics: shop.Logistics()}
	s.machines, s.jobs = parts.Of(shop)
	s.dropIdleAmounts()
	parts.EachTime(nil, s.jobs, func(t *int64) { s.Expect(*t) })
	if len(s.logistics.Materials)+len(s.logistics.Travel) > 0 && layout != option.XLSX {
		return report.Unsupportedf("one %s file cannot hold the materials and travel times: write .xlsx or .json", layout)
	}
	parts.EachLogisticsTime(jobshop.Logistics{Materials: s.logistics.Materials}, func(t *int64) { s.Expect(*t) })
	for _, machine := range s.machines {
		if feature := field.MachineFeature(&machine); feature != "" && layout != option.XLSX {
			return report.Unsupportedf("one %s file cannot hold the %s of machine %s: write .xlsx or .json", layout, feature, report.Quote(machine.Name))
		}
		machine.Shifts = jobshop.Shifts{} // they are lengths
		parts.EachTime([]jobshop.Machine{machine}, nil, func(t *int64) { s.Expect(*t) })
	}
	// The planner's own steps go into the column Step, unless they do not come back from there.
	for s.ownSteps = s.allHaveSteps(); ; s.ownSteps = false {
		var sheets []sheet.Sheet
		if layout == option.XLSX {
			sheets = s.workbook(shop.Name())
		} else {
			sheets = []sheet.Sheet{s.withOrigin(s.operations(true))}
		}
		var out bytes.Buffer
		if err := WriteSheets(&out, sheets, layout, c); err != nil {
			return err
		}
		if what := s.lostIn(read(bytes.NewReader(out.Bytes()))); what == "" {
			_, err := w.Write(out.Bytes())
			return err
		} else if !s.ownSteps {
			return report.Unsupportedf("a table cannot hold %s. It takes names that differ only in case or spaces as one, "+
				"and one duration for each machine and crew of an operation: write .json", what)
		}
	}
}

// dropIdleAmounts takes the amount from the needs of plain machines. It means nothing there, and in a table would count people.
func (s *shopSheets) dropIdleAmounts() {
	for _, job := range s.jobs {
		for k := range job.Operations {
			for _, mode := range job.Operations[k].Modes {
				for n, need := range mode.Needs {
					if need.Amount > 1 && !parts.HasCapacity(s.machines, need.Among) {
						mode.Needs[n].Amount = 0
					}
				}
			}
		}
	}
}

func (s *shopSheets) allHaveSteps() bool {
	return !slices.ContainsFunc(s.jobs, func(job jobshop.Job) bool {
		return slices.ContainsFunc(job.Operations, func(op jobshop.Operation) bool { return op.Step == "" })
	})
}

// lostIn names what has changed in a shop that was read back, or returns "". Reading forgives so
// much that nothing less could be sure.
func (s *shopSheets) lostIn(back *jobshop.Shop, err error) string {
	if fault, ok := errors.AsType[*report.Error](err); ok {
		return "this shop (" + fault.Err.Error() + ")"
	}
	machines, jobs, logistics, err := parts.Rescaled(back, measure.NewScale(s.units))
	if len(logistics.Materials) == len(s.logistics.Materials) {
		for m, material := range s.logistics.Materials { // a table keeps only the decimals that are used
			parts.RefineMaterial(logistics, jobs, m, material.Decimals)
		}
	}
	if !reflect.DeepEqual(canonicalLogistics(s.logistics), canonicalLogistics(logistics)) {
		return "the materials and travel times"
	}
	for m, machine := range s.machines {
		if err != nil || m >= len(machines) || !reflect.DeepEqual(canonicalMachine(machine), canonicalMachine(machines[m])) {
			return "machine " + report.Quote(machine.Name)
		}
	}
	for j, job := range s.jobs {
		if j >= len(jobs) || !reflect.DeepEqual(canonicalJob(job), canonicalJob(jobs[j])) {
			return "job " + report.Quote(job.Name)
		}
	}
	return ""
}

// canonicalJob makes empty lists nil. It drops the labels, which a table may tidy, or move between a job and its operations.
func canonicalJob(job jobshop.Job) jobshop.Job {
	job.After, job.Labels, job.Operations = append([]int(nil), job.After...), nil, slices.Clone(job.Operations)
	for k := range job.Operations {
		op := &job.Operations[k]
		op.Labels, op.FixedHelpers, op.Modes = nil, append([]int(nil), op.FixedHelpers...), slices.Clone(op.Modes)
		op.After, op.Takes, op.Gives = append([]jobshop.Ref(nil), op.After...), append([]jobshop.Quantity(nil), op.Takes...), append([]jobshop.Quantity(nil), op.Gives...)
		slices.SortFunc(op.After, func(a, b jobshop.Ref) int { return cmp.Or(a.Job-b.Job, a.Operation-b.Operation) })
		op.After = slices.Compact(op.After)
		for i := range op.Modes {
			op.Modes[i].Needs = append([]jobshop.Need(nil), op.Modes[i].Needs...)
		}
	}
	return job
}

// canonicalLogistics makes empty lists nil.
func canonicalLogistics(l jobshop.Logistics) jobshop.Logistics {
	l.Materials, l.Travel = append([]jobshop.Material(nil), l.Materials...), append([]jobshop.Trip(nil), l.Travel...)
	for i := range l.Materials {
		l.Materials[i].Deliveries = append([]jobshop.Delivery(nil), l.Materials[i].Deliveries...)
	}
	return l
}

// canonicalMachine makes empty lists nil, and a capacity of 1 none.
func canonicalMachine(m jobshop.Machine) jobshop.Machine {
	m.Downtime, m.Setups = append([]jobshop.Interval(nil), m.Downtime...), append([]jobshop.Setup(nil), m.Setups...)
	m.Away, m.Setters, m.Shifts.Levels = append([]jobshop.Absence(nil), m.Away...), append([]int(nil), m.Setters...), append([]int64(nil), m.Shifts.Levels...)
	if m.Capacity == 1 {
		m.Capacity = 0
	}
	if m.Shifts.Period == 0 {
		m.Shifts = jobshop.Shifts{}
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
	var names lists.Column
	for _, machine := range s.machines {
		names.Add(machine.Name)
	}
	return len(order) == len(s.machines) && slices.IsSorted(order) && !slices.ContainsFunc(names.Cells, func(name string) bool {
		list := names.Read(name, func(string) bool { return false })
		return list.Mark != lists.None || list.Divisible || lists.IsPlaceholder(name) || lists.IsAnyone(name)
	})
}

func (s *shopSheets) workbook(name string) []sheet.Sheet {
	sheets := []sheet.Sheet{s.operations(false), s.jobsSheet(), s.fieldSheet("Machines", field.Machines, 2, nil, func(l *line, emit emitter) {
		for _, machine := range s.machines {
			l[field.Machine] = TextCell(machine.Name)
			s.fill(l, field.OfMachine, &machine)
			l[field.Capacity], l[field.Setter] = When(machine.Capacity > 0, WholeCell(machine.Capacity)), s.names(machine.Setters)
			if machine.Capacity == jobshop.MaxAmount {
				l[field.Capacity] = TextCell("unlimited")
			}
			emit()
		}
	})}
	// These sheets are written even if they are empty, as forms to fill in.
	byMachine := func(name string, always int, headers []string, rows func(*jobshop.Machine, emitter)) {
		sheets = append(sheets, NewSheet(name, append([]string{"Machine"}, headers...), always, func(emit emitter) {
			for _, machine := range s.machines {
				rows(&machine, func(cells ...sheet.Cell) { emit(append([]sheet.Cell{TextCell(machine.Name)}, cells...)...) })
			}
		}))
	}
	byMachine("Setups", 4, []string{"From", "To", s.LengthHeader("Duration")}, func(m *jobshop.Machine, emit emitter) {
		for _, setup := range m.Setups {
			emit(TextCell(setup.From), TextCell(setup.To), s.Length(setup.Duration))
		}
	})
	byMachine("Downtime", 3, []string{s.MomentHeader("Start"), s.MomentHeader("End"), "Number away"}, func(m *jobshop.Machine, emit emitter) {
		for _, down := range m.Downtime {
			emit(s.Moment(down.Start), s.Moment(down.End))
		}
		for _, away := range m.Away {
			emit(s.Moment(away.Start), s.Moment(away.End), WholeCell(away.Amount))
		}
	})
	byMachine("Shifts", 4, []string{s.LengthHeader("Period"), s.LengthHeader("Start"), s.LengthHeader("End"), "Once", field.Level.Spec().Header}, func(m *jobshop.Machine, emit emitter) {
		for i := 0; m.Shifts.Period > 0 && i < len(m.Shifts.Open); i++ {
			cells := []sheet.Cell{s.Length(m.Shifts.Period), s.Length(m.Shifts.Open[i].Start), s.Length(m.Shifts.Open[i].End), When(m.Shifts.Once, TextCell("yes"))}
			if len(m.Shifts.Levels) > 0 {
				cells = append(cells, WholeCell(m.Shifts.Levels[i]))
			}
			emit(cells...)
		}
	})
	sheets = append(sheets, s.logisticsSheets()...)
	return append(sheets, NewSheet("Plan", []string{"Setting", "Value"}, 2, func(emit emitter) {
		emit(TextCell("Name"), TextCell(name))
		for _, cells := range s.originRows() {
			emit(cells...)
		}
	}))
}

func (s *shopSheets) logisticsSheets() (sheets []sheet.Sheet) {
	if materials := s.logistics.Materials; len(materials) > 0 {
		sheets = append(sheets, NewSheet("Stock", []string{"Material", "Quantity", s.MomentHeader("Available")}, 3, func(emit emitter) {
			for m, material := range materials {
				emit(TextCell(material.Name), s.amount(m, material.Stock))
				for _, delivery := range material.Deliveries {
					emit(TextCell(material.Name), s.amount(m, delivery.Amount), s.Moment(delivery.Time))
				}
			}
		}))
	}
	if travel := s.logistics.Travel; len(travel) > 0 {
		sheets = append(sheets, NewSheet("Travel", []string{"From", "To", s.LengthHeader("Duration")}, 3, func(emit emitter) {
			for _, trip := range travel {
				emit(TextCell(trip.From), TextCell(trip.To), s.Length(trip.Duration))
			}
		}))
	}
	return sheets
}
