package schedule

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/option"
	"github.com/jobshop/jobshop/format/internal/parts"
	"github.com/jobshop/jobshop/format/internal/sheet"
	"github.com/jobshop/jobshop/format/internal/tabulate"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// The sheet that is read back, and those of its columns that are only there to be looked at.
const (
	mainSheet   = "Operations"
	ownStep     = "Own step"
	setupStart  = "Setup start"
	workingTime = "Working time"
)

const workListSheet, jobsSheet, summarySheet = "Work list", "Jobs", "Summary"

// objectiveColumn holds what the plan was solved for, unless that is the usual objective.
const objectiveColumn = "Objective"

// scheduleSheets lays a schedule out as tables.
type scheduleSheets struct {
	*tabulate.CellWriter
	doc      *Document
	shop     *jobshop.Shop
	times    *flat.Times
	machines []jobshop.Machine
	jobs     []jobshop.Job
	setups   []int64 // by operation
	labels   labelColumns
	needs    int            // the most helpers of an operation
	broken   map[int]string // by operation
	done     bool           // some operation is
}

// SheetsOf returns the table of operations, and for a workbook the sheets to hand out too.
func SheetsOf(doc *Document, layout string) []sheet.Sheet {
	return sheetsOf(doc, layout, false)
}

// sheetsOf may also keep the sheets that have nothing to say.
func sheetsOf(doc *Document, layout string, every bool) []sheet.Sheet {
	shop, times := doc.Schedule.Shop(), withKeptStaff(flat.TimesOf(doc.Schedule))
	s := scheduleSheets{CellWriter: tabulate.NewCellWriter(shop.Units()), doc: doc, shop: shop, times: times, setups: times.SetupTimes()}
	s.machines, s.jobs = parts.Of(shop)
	s.labels, s.broken = labelColumnsOf(s.jobs), brokenLimits(doc.Schedule)
	s.Expect(shop.Now())
	for op := range times.Start {
		if !times.Present(int32(op)) {
			continue
		}
		s.done = true
		for _, h := range times.Handovers[int32(op)] {
			s.Expect(h.At)
		}
		s.Expect(times.Start[op])
		s.Expect(times.End[op])
		s.needs = max(s.needs, len(times.Helpers(int32(op))))
		if s.setups[op] > 0 {
			s.Expect(s.setupStart(op))
		}
	}
	if layout != option.XLSX {
		return []sheet.Sheet{s.operations()}
	}
	for _, job := range s.jobs {
		if job.Due != nil {
			s.Expect(*job.Due)
		}
		if job.Deadline != nil {
			s.Expect(*job.Deadline)
		}
	}
	duties, found := s.duties(), jobshop.Explain(doc.Schedule)
	for _, d := range duties {
		s.Expect(d.End)
	}
	for _, short := range found.Shortages {
		s.Expect(short.Needed)
	}
	sheets := []sheet.Sheet{s.operations(), s.workList()}
	if every || slices.ContainsFunc(duties, func(d duty) bool { return d.Role != flat.Own }) {
		sheets = append(sheets, s.dutyList(duties))
	}
	if every || len(found.Shortages) > 0 {
		sheets = append(sheets, s.shortages(found.Shortages))
	}
	return append(sheets, s.outcomes(found.Jobs), s.summary())
}

// setupStart returns the latest time at which an operation's setup can begin, as charts show it.
func (s *scheduleSheets) setupStart(op int) int64 {
	if s.times.SetterOf(int32(op)) != flat.Nobody {
		return s.times.Start[op] - s.setups[op]
	}
	c := s.times.Shop.Calendar[s.times.Machine[op]]
	return c.Reach(max(0, c.Worked(s.times.Start[op])-s.setups[op])+1) - 1
}

// setup returns the start and the length of an operation's setup, or empty cells.
func (s *scheduleSheets) setup(op int) (start, length sheet.Cell) {
	if s.setups[op] == 0 {
		return start, length
	}
	return s.Moment(s.setupStart(op)), s.Length(s.setups[op])
}

// worked returns an operation's time without its pauses. A fixed one that may not pause has none,
// even if it was done outside the shifts.
func (s *scheduleSheets) worked(op int) int64 {
	f, start, end := s.times.Shop, s.times.Start[op], s.times.End[op]
	if !f.Resumable[op] || start < 0 || end <= start {
		return end - start
	}
	c := s.times.WorkingTime(int32(op))
	return cmp.Or(c.Worked(end)-c.Worked(start), end-start)
}

// stepCell returns the planner's number for a step, or else its position. One like 0010 stays text.
func stepCell(o *jobshop.Operation, k int) sheet.Cell {
	if o.Step == "" {
		return tabulate.WholeCell(k + 1)
	}
	if n, err := strconv.Atoi(o.Step); err == nil && strconv.Itoa(n) == o.Step {
		return tabulate.WholeCell(n)
	}
	return tabulate.TextCell(o.Step)
}

// isRenumbered reports whether any step has a number other than its position.
func isRenumbered(shop *jobshop.Shop) bool {
	for j := range shop.NumJobs() {
		for k, o := range shop.Job(j).Operations {
			if o.Step != "" && o.Step != strconv.Itoa(k+1) {
				return true
			}
		}
	}
	return false
}

// operations is the table that programs read. Its first columns never change, and each of the
// others is there only if it says something more.
func (s *scheduleSheets) operations() sheet.Sheet {
	renumbered, paused := isRenumbered(s.shop), false
	for op := range s.times.Start {
		paused = paused || s.worked(op) != s.times.End[op]-s.times.Start[op]
	}
	headers := []string{"Job", "Step", "Operation", "Machine", s.MomentHeader("Start"), s.MomentHeader("End"),
		ownStep, s.MomentHeader(setupStart), s.LengthHeader(workingTime), s.MomentHeader(replannedAt), asReported, brokenLimit, objectiveColumn}
	always, objective := 0, tabulate.TextCell(unusualObjective(s.doc.Schedule))
	if !s.done {
		always = 6
	}
	return tabulate.NewSheet(mainSheet, slices.Concat(headers, s.helperHeaders(), s.labels.headers), always, func(emit func(...sheet.Cell)) {
		var cells []sheet.Cell
		for j, job := range s.jobs {
			for k := range job.Operations {
				op, o := s.shop.Number(j, k), &job.Operations[k]
				if !s.times.Present(int32(op)) {
					continue
				}
				var step, worked sheet.Cell
				if renumbered {
					step = stepCell(o, k)
				}
				if paused {
					worked = s.Length(s.worked(op))
				}
				setup, _ := s.setup(op)
				cells = append(cells[:0], nameCell(job.Name), tabulate.WholeCell(k+1), nameCell(o.Name),
					nameCell(s.machines[s.times.Machine[op]].Name), s.Moment(s.times.Start[op]), s.Moment(s.times.End[op]), step, setup, worked,
					s.keptMark(op), s.toldMark(op), tabulate.TextCell(s.broken[op]), objective)
				cells = s.labels.cells(s.helperCells(cells, op), job.Labels, o.Labels)
				emit(cells...)
			}
		}
	})
}

// unusualObjective returns "" for the objective that the command would choose for the shop.
func unusualObjective(t *jobshop.Timetable) string {
	usual := jobshop.Objective{Makespan: 1}
	if flat.Of(t.Shop()).Has.Due {
		usual = jobshop.Objective{Tardiness: 1, Then: new(usual)}
	}
	if o, ok := t.Objective(); ok && o.Custom == nil && o.String() != usual.String() {
		return o.String()
	}
	return ""
}

// workList is the table for the wall: each machine's work in order, on pages of its own. Its last
// columns are for the floor to fill in.
func (s *scheduleSheets) workList() sheet.Sheet {
	times, loads := s.times, s.loads()
	order := slices.DeleteFunc(times.ByStart(), func(op int32) bool { return !times.Present(op) })
	flat.SortByKey(order, times.Machine)
	headers := []string{"Machine", s.MomentHeader(setupStart), s.MomentHeader("Start"), s.MomentHeader("End"), "Job", "Step", "Operation", "Family",
		s.LengthHeader("Setup before"), s.LengthHeader(workingTime), s.MomentHeader("Due"), runLoad, s.MomentHeader(blockedUntil), brokenLimit}
	list := tabulate.NewSheet(workListSheet, slices.Concat(headers, s.helperHeaders(), s.labels.headers), 0, func(emit func(...sheet.Cell)) {
		var cells []sheet.Cell
		for _, op := range order {
			ref := s.shop.Ref(int(op))
			job := &s.jobs[ref.Job]
			o := &job.Operations[ref.Operation]
			setupStart, setup := s.setup(int(op))
			var due sheet.Cell
			if job.Due != nil {
				due = s.Moment(*job.Due)
			}
			cells = append(cells[:0], tabulate.TextCell(s.machines[times.Machine[op]].Name), setupStart, s.Moment(times.Start[op]), s.Moment(times.End[op]),
				tabulate.TextCell(job.Name), stepCell(o, ref.Operation), tabulate.When(o.Name != o.Step, tabulate.TextCell(o.Name)), tabulate.TextCell(o.Family),
				setup, s.Length(s.worked(int(op))), due, s.loadCell(loads, op), s.blockedCell(op), tabulate.TextCell(s.broken[int(op)]))
			cells = s.labels.cells(s.helperCells(cells, int(op)), job.Labels, o.Labels)
			emit(cells...)
		}
	})
	list.Paged = true
	return s.withProgress(list)
}

func (s *scheduleSheets) shortages(all []jobshop.Shortage) sheet.Sheet {
	headers := []string{"Material", "Quantity", s.MomentHeader("Needed by"), s.MomentHeader("Arrives"), "Job", "Step", "Operation"}
	return tabulate.NewSheet("Shortages", headers, 6, func(emit func(...sheet.Cell)) {
		for _, short := range all {
			material, job, arrives := &s.times.Shop.Materials[short.Material], &s.jobs[short.Job], tabulate.TextCell("never")
			if short.Arrives != math.MaxInt64 {
				arrives = s.Moment(short.Arrives)
			}
			o := &job.Operations[short.Operation]
			emit(tabulate.TextCell(material.Name), sheet.Cell{Text: material.Format(short.Amount), Kind: sheet.Number}, s.Moment(short.Needed), arrives,
				tabulate.TextCell(job.Name), stepCell(o, short.Operation), tabulate.When(o.Name != o.Step, tabulate.TextCell(o.Name)))
		}
	})
}

func (s *scheduleSheets) outcomes(outcomes []jobshop.JobOutcome) sheet.Sheet {
	headers := []string{"Job", s.MomentHeader("Start"), s.MomentHeader("Completion"), s.MomentHeader("Due"), s.LengthHeader("Lateness"), "Status", "Weight", s.MomentHeader("Hard deadline"), "Route"}
	return tabulate.NewSheet(jobsSheet, append(headers, s.labels.headers...), 5, func(emit func(...sheet.Cell)) {
		for j, outcome := range outcomes {
			job := &s.jobs[j]
			cells := []sheet.Cell{tabulate.TextCell(job.Name), s.Moment(outcome.Start), s.Moment(outcome.Completion), {}, {}, {}, {}, {}, tabulate.TextCell(outcome.Route)}
			if job.Due != nil {
				cells[3], cells[4], cells[5] = s.Moment(*job.Due), s.Length(outcome.Lateness), tabulate.TextCell("on time")
			}
			if outcome.Lateness > 0 {
				cells[5] = tabulate.TextCell("late")
			}
			if job.Deadline != nil {
				cells[7] = s.Moment(*job.Deadline)
			}
			for k := range job.Operations {
				if s.broken[s.shop.Number(j, k)] != "" {
					cells[5] = tabulate.TextCell("breaks a hard limit")
				}
			}
			if outcome.Declined {
				cells[1], cells[2], cells[4], cells[5] = sheet.Cell{}, sheet.Cell{}, sheet.Cell{}, tabulate.TextCell("declined")
			}
			if job.Weight != nil {
				cells[6] = tabulate.WholeCell(*job.Weight)
			}
			emit(s.labels.cells(cells, job.Labels, nil)...)
		}
	})
}

func (s *scheduleSheets) summary() sheet.Sheet {
	doc, m := s.doc, jobshop.Measure(s.doc.Schedule)
	return tabulate.NewSheet(summarySheet, []string{"Item", "Value"}, 2, func(emit func(...sheet.Cell)) {
		line := func(item string, value sheet.Cell) {
			if value.Text != "" {
				emit(tabulate.TextCell(item), value)
			}
		}
		line("Best effort", tabulate.TextCell(s.bestEffort()))
		line("Declined", tabulate.TextCell(strings.Join(declined(doc.Schedule), ", ")))
		line("Shop", tabulate.TextCell(s.shop.Name()))
		line("Objective", tabulate.TextCell(doc.Objective.String()))
		line("Cost", s.Length(doc.Objective.Cost(doc.Schedule)))
		line("Lower bound", tabulate.When(doc.Reason != "" && doc.Objective.Custom == nil && len(s.broken) == 0, s.Length(doc.LowerBound)))
		line(s.LengthHeader("Makespan"), s.Length(m.Makespan))
		line(s.LengthHeader("Weighted tardiness"), s.Length(m.Tardiness))
		line(s.LengthHeader("Longest tardiness"), s.Length(m.MaxTardiness))
		line(s.LengthHeader("Weighted flow time"), s.Length(m.FlowTime))
		line(s.LengthHeader("Setup time"), s.Length(m.Setup))
		line("Penalties", tabulate.When(m.Declined > 0, s.Length(m.Declined)))
		line("Price", tabulate.When(m.Price > 0, s.Length(m.Price)))
		line(s.LengthHeader("Weighted earliness"), tabulate.When(doc.Objective.Earliness > 0, s.Length(m.Earliness)))
		line("Algorithm", tabulate.TextCell(doc.Algorithm))
		line("Ended by", tabulate.TextCell(string(doc.Reason)))
	})
}
