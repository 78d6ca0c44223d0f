package format

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/sheet"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// scheduleSheets lays a schedule out as tables.
type scheduleSheets struct {
	*cellWriter
	doc      *Document
	shop     *jobshop.Shop
	machines []jobshop.Machine
	jobs     []jobshop.Job
}

func sheetsOf(doc *Document, layout Layout) []sheet.Sheet {
	shop := doc.Schedule.Shop()
	s := scheduleSheets{cellWriter: newCellWriter(shop.Units()), doc: doc, shop: shop}
	s.machines, s.jobs = partsOf(shop)
	times := flat.TimesOf(doc.Schedule)
	for op := range times.Start {
		s.expect(times.Start[op])
		s.expect(times.End[op])
	}
	if layout != XLSX {
		return []sheet.Sheet{s.operations()}
	}
	for _, job := range s.jobs {
		if job.Due != nil {
			s.expect(*job.Due)
		}
	}
	return []sheet.Sheet{s.operations(), s.workList(), s.outcomes(), s.summary()}
}

func (s *scheduleSheets) operations() sheet.Sheet {
	headers := []string{"Job", "Step", "Operation", "Machine", s.momentHeader("Start"), s.momentHeader("End")}
	return newSheet("Operations", headers, 0, func(emit func(...sheet.Cell)) {
		for j, job := range s.jobs {
			for k, op := range job.Operations {
				slot := s.doc.Schedule.Slot(j, k)
				emit(textCell(job.Name), wholeCell(k+1), textCell(op.Name), textCell(s.machines[slot.Machine].Name), s.moment(slot.Start), s.moment(slot.End))
			}
		}
	})
}

func (s *scheduleSheets) workList() sheet.Sheet {
	times := flat.TimesOf(s.doc.Schedule)
	order, setups := times.ByStart(), times.SetupTimes()
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(times.Machine[a], times.Machine[b]) })
	headers := []string{"Machine", s.momentHeader("Start"), s.momentHeader("End"), "Job", "Step", "Operation", "Family", s.lengthHeader("Setup before")}
	return newSheet("Work list", headers, 0, func(emit func(...sheet.Cell)) {
		for _, op := range order {
			ref := s.shop.Ref(int(op))
			job := &s.jobs[ref.Job]
			o := &job.Operations[ref.Operation]
			var setup sheet.Cell
			if int(op) < len(setups) && setups[op] > 0 {
				setup = s.length(setups[op])
			}
			emit(textCell(s.machines[times.Machine[op]].Name), s.moment(times.Start[op]), s.moment(times.End[op]),
				textCell(job.Name), wholeCell(ref.Operation+1), textCell(o.Name), textCell(o.Family), setup)
		}
	})
}

func (s *scheduleSheets) outcomes() sheet.Sheet {
	outcomes := jobshop.Explain(s.doc.Schedule).Jobs
	headers := []string{"Job", s.momentHeader("Start"), s.momentHeader("Completion"), s.momentHeader("Due"), s.lengthHeader("Lateness"), "Status", "Weight"}
	return newSheet("Jobs", headers, 5, func(emit func(...sheet.Cell)) {
		for j, outcome := range outcomes {
			job := &s.jobs[j]
			cells := []sheet.Cell{textCell(job.Name), s.moment(outcome.Start), s.moment(outcome.Completion), {}, {}, {}, {}}
			if job.Due != nil {
				cells[3], cells[4], cells[5] = s.moment(*job.Due), s.length(outcome.Lateness), textCell("on time")
			}
			if outcome.Lateness > 0 {
				cells[5] = textCell("late")
			}
			if job.Weight != nil {
				cells[6] = wholeCell(*job.Weight)
			}
			emit(cells...)
		}
	})
}

func (s *scheduleSheets) summary() sheet.Sheet {
	doc, m := s.doc, jobshop.Measure(s.doc.Schedule)
	return newSheet("Summary", []string{"Item", "Value"}, 2, func(emit func(...sheet.Cell)) {
		line := func(item string, value sheet.Cell) {
			if value.Text != "" {
				emit(textCell(item), value)
			}
		}
		line("Shop", textCell(s.shop.Name()))
		line("Objective", textCell(doc.Objective.String()))
		line("Cost", s.length(doc.Objective.Cost(doc.Schedule)))
		line("Lower bound", when(doc.Reason != "", s.length(doc.LowerBound)))
		line(s.lengthHeader("Makespan"), s.length(m.Makespan))
		line(s.lengthHeader("Weighted tardiness"), s.length(m.Tardiness))
		line(s.lengthHeader("Longest tardiness"), s.length(m.MaxTardiness))
		line(s.lengthHeader("Weighted flow time"), s.length(m.FlowTime))
		line(s.lengthHeader("Setup time"), s.length(m.Setup))
		line("Algorithm", textCell(doc.Algorithm))
		line("Ended by", textCell(string(doc.Reason)))
	})
}

// scheduleFromTable finds a schedule's table, and returns the function that reads it.
func scheduleFromTable(src *source, c *config) (func(*plan, *scale) error, error) {
	// These options describe the shop's file, which a caller may read with the same ones.
	own := *c
	own.Layout, own.DecimalMark = "", 0
	grids, err := gridsOf(src, &own)
	if err != nil {
		return nil, err
	}
	t, err := mainTable(grids, scheduleTable, &own)
	if err != nil {
		return nil, err
	}
	if t.clash != nil {
		return nil, t.clash
	}
	return func(p *plan, s *scale) error {
		r := &reader{config: &own, scale: s, fallbackMark: byte(c.DecimalMark)}
		p.locate = func(line int) place { return t.at(line, 0) }
		p.readTable(t, r)
		if unused := t.unused(); len(unused) > 0 {
			r.note("unused", t.place, "columns not used: %s", list(unused))
		}
		if r.err == nil && !s.coarse() {
			r.flushNotes()
		}
		return r.err
	}, nil
}

func (p *plan) readTable(t *table, r *reader) {
	if r.scale.units.Unit == 0 { // the shop's numbers have no known unit, so these are taken to share it
		t.headings[t.column[fieldStart]].unit, t.headings[t.column[fieldEnd]].unit = 0, 0
	}
	positions := false
	for row := range t.body(r) {
		// Names are kept as written, since a shop may have two that differ only in case.
		row.name(fieldJob)
		row.name(fieldMachine)
		e := entry{at: row.Line, jobName: row.cell(t.column[fieldJob]).Text, machineName: row.cell(t.column[fieldMachine]).Text,
			opName: row.cell(t.column[fieldOperation]).Text, start: row.moment(t.column[fieldStart], false), end: row.moment(t.column[fieldEnd], false)}
		if column := t.column[fieldStep]; column >= 0 {
			step := row.number(column, row.name(fieldStep))
			if step.decimals > 0 || step.digits < 0 || step.digits > jobshop.MaxOperations {
				row.failAt(column, "the step must be a whole number from 1")
			}
			e.operation, positions = int(step.digits)-1, positions || step.digits == 1
		}
		r.fail(row.at(-1), p.add(e))
	}
	if !positions || slices.ContainsFunc(p.entries, func(e entry) bool { return e.operation < 0 }) {
		p.rankSteps()
	}
}

// rankSteps numbers each job's entries from 0: by their steps, such as 10 and 20, or by their times.
func (p *plan) rankSteps() {
	slices.SortStableFunc(p.entries, func(a, b entry) int {
		return cmp.Or(cmp.Compare(a.operation, b.operation), cmp.Compare(a.start, b.start), cmp.Compare(a.end, b.end))
	})
	next := map[string]int{}
	for i := range p.entries {
		job := fold(p.entries[i].jobName)
		p.entries[i].operation = next[job]
		next[job]++
	}
}
