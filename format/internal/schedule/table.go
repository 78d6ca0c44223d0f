package schedule

import (
	"cmp"
	"slices"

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
	"github.com/jobshop/jobshop/format/internal/tabulate"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// scheduleSheets lays a schedule out as tables.
type scheduleSheets struct {
	*tabulate.CellWriter
	doc      *Document
	shop     *jobshop.Shop
	machines []jobshop.Machine
	jobs     []jobshop.Job
}

func SheetsOf(doc *Document, layout string) []sheet.Sheet {
	shop := doc.Schedule.Shop()
	s := scheduleSheets{CellWriter: tabulate.NewCellWriter(shop.Units()), doc: doc, shop: shop}
	s.machines, s.jobs = parts.Of(shop)
	times := flat.TimesOf(doc.Schedule)
	for op := range times.Start {
		s.Expect(times.Start[op])
		s.Expect(times.End[op])
	}
	if layout != option.XLSX {
		return []sheet.Sheet{s.operations()}
	}
	for _, job := range s.jobs {
		if job.Due != nil {
			s.Expect(*job.Due)
		}
	}
	return []sheet.Sheet{s.operations(), s.workList(), s.outcomes(), s.summary()}
}

func (s *scheduleSheets) operations() sheet.Sheet {
	headers := []string{"Job", "Step", "Operation", "Machine", s.MomentHeader("Start"), s.MomentHeader("End")}
	return tabulate.NewSheet("Operations", headers, 0, func(emit func(...sheet.Cell)) {
		for j, job := range s.jobs {
			for k, op := range job.Operations {
				slot := s.doc.Schedule.Slot(j, k)
				emit(tabulate.TextCell(job.Name), tabulate.WholeCell(k+1), tabulate.TextCell(op.Name), tabulate.TextCell(s.machines[slot.Machine].Name), s.Moment(slot.Start), s.Moment(slot.End))
			}
		}
	})
}

func (s *scheduleSheets) workList() sheet.Sheet {
	times := flat.TimesOf(s.doc.Schedule)
	order, setups := times.ByStart(), times.SetupTimes()
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(times.Machine[a], times.Machine[b]) })
	headers := []string{"Machine", s.MomentHeader("Start"), s.MomentHeader("End"), "Job", "Step", "Operation", "Family", s.LengthHeader("Setup before")}
	return tabulate.NewSheet("Work list", headers, 0, func(emit func(...sheet.Cell)) {
		for _, op := range order {
			ref := s.shop.Ref(int(op))
			job := &s.jobs[ref.Job]
			o := &job.Operations[ref.Operation]
			var setup sheet.Cell
			if int(op) < len(setups) && setups[op] > 0 {
				setup = s.Length(setups[op])
			}
			emit(tabulate.TextCell(s.machines[times.Machine[op]].Name), s.Moment(times.Start[op]), s.Moment(times.End[op]),
				tabulate.TextCell(job.Name), tabulate.WholeCell(ref.Operation+1), tabulate.TextCell(o.Name), tabulate.TextCell(o.Family), setup)
		}
	})
}

func (s *scheduleSheets) outcomes() sheet.Sheet {
	outcomes := jobshop.Explain(s.doc.Schedule).Jobs
	headers := []string{"Job", s.MomentHeader("Start"), s.MomentHeader("Completion"), s.MomentHeader("Due"), s.LengthHeader("Lateness"), "Status", "Weight"}
	return tabulate.NewSheet("Jobs", headers, 5, func(emit func(...sheet.Cell)) {
		for j, outcome := range outcomes {
			job := &s.jobs[j]
			cells := []sheet.Cell{tabulate.TextCell(job.Name), s.Moment(outcome.Start), s.Moment(outcome.Completion), {}, {}, {}, {}}
			if job.Due != nil {
				cells[3], cells[4], cells[5] = s.Moment(*job.Due), s.Length(outcome.Lateness), tabulate.TextCell("on time")
			}
			if outcome.Lateness > 0 {
				cells[5] = tabulate.TextCell("late")
			}
			if job.Weight != nil {
				cells[6] = tabulate.WholeCell(*job.Weight)
			}
			emit(cells...)
		}
	})
}

func (s *scheduleSheets) summary() sheet.Sheet {
	doc, m := s.doc, jobshop.Measure(s.doc.Schedule)
	return tabulate.NewSheet("Summary", []string{"Item", "Value"}, 2, func(emit func(...sheet.Cell)) {
		line := func(item string, value sheet.Cell) {
			if value.Text != "" {
				emit(tabulate.TextCell(item), value)
			}
		}
		line("Shop", tabulate.TextCell(s.shop.Name()))
		line("Objective", tabulate.TextCell(doc.Objective.String()))
		line("Cost", s.Length(doc.Objective.Cost(doc.Schedule)))
		line("Lower bound", tabulate.When(doc.Reason != "", s.Length(doc.LowerBound)))
		line(s.LengthHeader("Makespan"), s.Length(m.Makespan))
		line(s.LengthHeader("Weighted tardiness"), s.Length(m.Tardiness))
		line(s.LengthHeader("Longest tardiness"), s.Length(m.MaxTardiness))
		line(s.LengthHeader("Weighted flow time"), s.Length(m.FlowTime))
		line(s.LengthHeader("Setup time"), s.Length(m.Setup))
		line("Algorithm", tabulate.TextCell(doc.Algorithm))
		line("Ended by", tabulate.TextCell(string(doc.Reason)))
	})
}

// scheduleFromTable finds a schedule's table, and returns the function that reads it.
func scheduleFromTable(src *stream.Source, c *option.Set) (func(*Plan, *measure.Scale) error, error) {
	// These options describe the shop's file, which a caller may read with the same ones.
	own := *c
	own.Layout, own.DecimalMark = "", 0
	grids, err := table.GridsOf(src, &own)
	if err != nil {
		return nil, err
	}
	t, err := table.Main(grids, field.Schedule, &own)
	if err != nil {
		return nil, err
	}
	if t.Clash != nil {
		return nil, t.Clash
	}
	return func(p *Plan, s *measure.Scale) error {
		r := &cell.Reader{Config: &own, Scale: s, FallbackMark: byte(c.DecimalMark)}
		p.locate = func(line int) report.Place { return t.At(line, 0) }
		p.readTable(t, r)
		if unused := t.Unused(); len(unused) > 0 {
			r.Note("unused", t.Place, "columns not used: %s", report.List(unused))
		}
		if r.Err == nil && !s.Coarse() {
			r.FlushNotes()
		}
		return r.Err
	}, nil
}

func (p *Plan) readTable(t *table.Table, r *cell.Reader) {
	if r.Scale.Units.Unit == 0 { // the shop's numbers have no known unit, so these are taken to share it
		t.Headings[t.Column[field.Start]].Unit, t.Headings[t.Column[field.End]].Unit = 0, 0
	}
	positions := false
	for row := range r.Body(t) {
		// Names are kept as written, since a shop may have two that differ only in case.
		row.Name(field.Job)
		row.Name(field.Machine)
		e := entry{at: row.Line, jobName: row.Cell(t.Column[field.Job]).Text, machineName: row.Cell(t.Column[field.Machine]).Text,
			opName: row.Cell(t.Column[field.Operation]).Text, start: row.Moment(t.Column[field.Start], false), end: row.Moment(t.Column[field.End], false)}
		if column := t.Column[field.Step]; column >= 0 {
			step := row.Number(column, row.Name(field.Step))
			if step.Decimals > 0 || step.Digits < 0 || step.Digits > jobshop.MaxOperations {
				row.FailAt(column, "the step must be a whole number from 1")
			}
			e.operation, positions = int(step.Digits)-1, positions || step.Digits == 1
		}
		r.Fail(row.At(-1), p.add(e))
	}
	if !positions || slices.ContainsFunc(p.entries, func(e entry) bool { return e.operation < 0 }) {
		p.rankSteps()
	}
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
