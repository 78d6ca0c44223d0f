package format

import (
	"bytes"
	"errors"
	"io"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/sheet"
)

func textCell(text string) sheet.Cell { return sheet.Cell{Text: text} }

func wholeCell[N int | int64](n N) sheet.Cell {
	return sheet.Cell{Text: strconv.FormatInt(int64(n), 10), Kind: sheet.Number}
}

// cellWriter writes times in a shop's units. Moments are dates if all of them can be.
type cellWriter struct {
	units jobshop.Units
	dates bool
}

func newCellWriter(units jobshop.Units) *cellWriter {
	w := &cellWriter{units: units}
	_, w.dates = dateOf(0, units)
	return w
}

// expect is told of every moment before any is written. A spreadsheet's dates hold whole seconds.
func (w *cellWriter) expect(ticks int64) {
	if w.dates {
		date, ok := dateOf(ticks, w.units)
		w.dates = ok && date.Nanosecond() == 0
	}
}

func (w *cellWriter) length(ticks int64) sheet.Cell {
	return sheet.Cell{Text: w.units.Format(ticks), Kind: sheet.Number}
}

func (w *cellWriter) moment(ticks int64) sheet.Cell {
	if w.dates {
		return sheet.Cell{Text: FormatTime(ticks, w.units), Kind: sheet.Date}
	}
	return w.length(ticks)
}

func (w *cellWriter) lengthHeader(name string) string {
	if w.units.Unit == 0 {
		return name
	}
	return name + " (" + unitName(w.units.Unit) + ")"
}

func (w *cellWriter) momentHeader(name string) string {
	if w.dates {
		return name
	}
	return w.lengthHeader(name)
}

// newSheet makes a sheet whose rows are produced each time that they are read. Beyond the first few,
// it leaves out the columns that stay empty.
func newSheet(name string, headers []string, always int, rows func(emit func(...sheet.Cell))) sheet.Sheet {
	used := make([]bool, len(headers))
	rows(func(cells ...sheet.Cell) {
		for i, cell := range cells {
			used[i] = used[i] || cell.Text != ""
		}
	})
	return sheet.Sheet{Name: name, Rows: func(yield func(sheet.Row) bool) {
		var row sheet.Row
		wanted := true
		emit := func(cells ...sheet.Cell) {
			row.Line, row.Cells = row.Line+1, row.Cells[:0]
			for i := range headers {
				if i < len(cells) && (used[i] || i < always) {
					row.Cells = append(row.Cells, cells[i])
				} else if used[i] || i < always {
					row.Cells = append(row.Cells, sheet.Cell{})
				}
			}
			wanted = wanted && yield(row)
		}
		cells := make([]sheet.Cell, len(headers))
		for i, header := range headers {
			cells[i] = textCell(header)
		}
		emit(cells...)
		rows(emit)
	}}
}

func when(condition bool, cell sheet.Cell) sheet.Cell {
	if condition {
		return cell
	}
	return sheet.Cell{}
}

func writeSheets(w io.Writer, sheets []sheet.Sheet, layout Layout, c *config) error {
	if layout != XLSX {
		return writeCSV(w, sheets[0], layout)
	}
	if c.Workbooks == nil {
		return unsupportedf("pass the option xlsx.Workbooks() to write a workbook")
	}
	return c.Workbooks.Write(w, sheets)
}

// shopSheets lays a shop out as tables.
type shopSheets struct {
	*cellWriter
	machines []jobshop.Machine
	jobs     []jobshop.Job
}

func writeTables(w io.Writer, shop *jobshop.Shop, layout Layout, c *config) error {
	s := shopSheets{cellWriter: newCellWriter(shop.Units())}
	s.machines, s.jobs = partsOf(shop)
	eachTime(s.machines, s.jobs, func(t *int64) { s.expect(*t) })

	var sheets []sheet.Sheet
	if layout == XLSX {
		sheets = s.workbook(shop.Name())
	} else {
		for _, machine := range s.machines {
			if feature := machineFeature(&machine); feature != "" {
				return unsupportedf("one %s file cannot hold the %s of machine %s: write .xlsx or .json", layout, feature, quote(machine.Name))
			}
		}
		sheets = []sheet.Sheet{s.withOrigin(s.operations(true))}
	}
	var out bytes.Buffer
	if err := writeSheets(&out, sheets, layout, c); err != nil {
		return err
	}
	if what := s.lostIn(out.Bytes(), c); what != "" {
		return unsupportedf("a table cannot hold %s. It takes names that differ only in case or spaces as one, "+
			"and one duration for each machine of an operation: write .json", what)
	}
	_, err := w.Write(out.Bytes())
	return err
}

// lostIn reads a file back and names what has changed, or returns "". Reading forgives so much that
// nothing less could be sure.
func (s *shopSheets) lostIn(data []byte, c *config) string {
	back, err := Read(bytes.NewReader(data), func(read *config) { read.Workbooks = c.Workbooks })
	if fault, ok := errors.AsType[*Error](err); ok {
		return "this shop (" + fault.Err.Error() + ")"
	}
	machines, jobs, err := rescaled(back, &scale{bare: s.units.Unit, units: s.units, finer: s.units})
	for m, machine := range s.machines {
		if err != nil || m >= len(machines) || !reflect.DeepEqual(canonicalMachine(machine), canonicalMachine(machines[m])) {
			return "machine " + quote(machine.Name)
		}
	}
	for j, job := range s.jobs {
		if len(job.After) == 0 {
			job.After = nil
		}
		if j >= len(jobs) || !reflect.DeepEqual(job, jobs[j]) {
			return "job " + quote(job.Name)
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

func (s *shopSheets) originCell() sheet.Cell {
	origin := wallClock(s.units.Origin)
	if origin.Nanosecond() != 0 || origin.Year() <= 1900 {
		return textCell(formatDate(origin))
	}
	return sheet.Cell{Text: formatDate(origin), Kind: sheet.Date}
}

func (s *shopSheets) hasOrigin() bool { return !s.units.Origin.IsZero() && s.units.Unit > 0 }

func (s *shopSheets) withOrigin(table sheet.Sheet) sheet.Sheet {
	if rows := table.Rows; s.hasOrigin() {
		table.Rows = func(yield func(sheet.Row) bool) {
			if yield(sheet.Row{Cells: []sheet.Cell{textCell("Origin"), s.originCell()}}) {
				rows(yield)
			}
		}
	}
	return table
}

// machinesImplied reports whether the operations alone give the machines, in their order.
func (s *shopSheets) machinesImplied() bool {
	order := impliedOrder(s.machines, s.jobs)
	return len(order) == len(s.machines) && slices.IsSorted(order) &&
		!slices.ContainsFunc(s.machines, func(m jobshop.Machine) bool { return strings.ContainsAny(m.Name, ",;|") })
}

func (s *shopSheets) jobHeaders() []string {
	return []string{s.momentHeader("Release"), s.momentHeader("Due"), "Weight", "After"}
}

func (s *shopSheets) jobCells(job *jobshop.Job) []sheet.Cell {
	cells := []sheet.Cell{when(job.Release > 0, s.moment(job.Release)), {}, {}, {}}
	if job.Due != nil {
		cells[1] = s.moment(*job.Due)
	}
	if job.Weight != nil {
		cells[2] = wholeCell(*job.Weight)
	}
	var after []string
	for _, j := range job.After {
		after = append(after, s.jobs[j].Name)
	}
	cells[3] = textCell(strings.Join(after, "|"))
	return cells
}

// operations has a row for each mode. A table that stands alone also holds the jobs' fields, and
// if need be begins with a row for each machine.
func (s *shopSheets) operations(alone bool) sheet.Sheet {
	headers := append([]string{"Job", "Step", "Operation", "Machine", s.lengthHeader("Duration"), "Family", s.lengthHeader("Lag"), "Resumable",
		"Fixed machine", s.momentHeader("Fixed start"), s.momentHeader("Fixed end")}, s.jobHeaders()...)
	listMachines := alone && !s.machinesImplied()
	return newSheet("Operations", headers, 0, func(emit func(...sheet.Cell)) {
		for m := 0; listMachines && m < len(s.machines); m++ {
			emit(sheet.Cell{}, sheet.Cell{}, sheet.Cell{}, textCell(s.machines[m].Name))
		}
		for _, job := range s.jobs {
			cells := make([]sheet.Cell, 11, len(headers))
			if alone {
				cells = append(cells, s.jobCells(&job)...)
			}
			for k, op := range job.Operations {
				copy(cells, []sheet.Cell{textCell(job.Name), wholeCell(k + 1), textCell(op.Name), {}, {}, textCell(op.Family),
					when(op.Lag > 0, s.length(op.Lag)), when(op.Resumable, textCell("yes")), {}, {}, {}})
				if slot := op.Fixed; slot != nil {
					copy(cells[8:], []sheet.Cell{textCell(s.machines[slot.Machine].Name), s.moment(slot.Start), s.moment(slot.End)})
				}
				for _, mode := range op.Modes {
					cells[3], cells[4] = textCell(s.machines[mode.Machine].Name), s.length(mode.Duration)
					emit(cells...)
				}
			}
		}
	})
}

func (s *shopSheets) workbook(name string) []sheet.Sheet {
	type emitter = func(...sheet.Cell)
	sheets := []sheet.Sheet{s.operations(false), newSheet("Jobs", append([]string{"Job"}, s.jobHeaders()...), 4, func(emit emitter) {
		for _, job := range s.jobs {
			emit(append([]sheet.Cell{textCell(job.Name)}, s.jobCells(&job)...)...)
		}
	})}
	// The sheets of a feature that the shop lacks are written too, as forms to fill in.
	byMachine := func(name string, headers []string, rows func(*jobshop.Machine, emitter)) {
		sheets = append(sheets, newSheet(name, append([]string{"Machine"}, headers...), len(headers)+1, func(emit emitter) {
			for _, machine := range s.machines {
				rows(&machine, func(cells ...sheet.Cell) { emit(append([]sheet.Cell{textCell(machine.Name)}, cells...)...) })
			}
		}))
	}
	byMachine("Machines", []string{s.momentHeader("Ready")}, func(m *jobshop.Machine, emit emitter) { emit(when(m.Ready > 0, s.moment(m.Ready))) })
	byMachine("Setups", []string{"From", "To", s.lengthHeader("Duration")}, func(m *jobshop.Machine, emit emitter) {
		for _, setup := range m.Setups {
			emit(textCell(setup.From), textCell(setup.To), s.length(setup.Duration))
		}
	})
	byMachine("Downtime", []string{s.momentHeader("Start"), s.momentHeader("End")}, func(m *jobshop.Machine, emit emitter) {
		for _, down := range m.Downtime {
			emit(s.moment(down.Start), s.moment(down.End))
		}
	})
	byMachine("Shifts", []string{s.lengthHeader("Period"), s.lengthHeader("Start"), s.lengthHeader("End")}, func(m *jobshop.Machine, emit emitter) {
		for i := 0; m.Shifts.Period > 0 && i < len(m.Shifts.Open); i++ {
			emit(s.length(m.Shifts.Period), s.length(m.Shifts.Open[i].Start), s.length(m.Shifts.Open[i].End))
		}
	})
	return append(sheets, newSheet("Plan", []string{"Setting", "Value"}, 2, func(emit emitter) {
		emit(textCell("Name"), textCell(name))
		emit(textCell("Origin"), when(s.hasOrigin(), s.originCell()))
	}))
}
