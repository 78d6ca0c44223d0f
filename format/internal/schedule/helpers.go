package schedule

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/sheet"
	"github.com/jobshop/jobshop/format/internal/table"
	"github.com/jobshop/jobshop/format/internal/tabulate"
)

// helper is a helper as a file gives it: by name, or without one by position.
type helper struct {
	name     string
	position int
}

func (h helper) given() bool { return h.name != "" || h.position >= 0 }

// handover passes a need to another helper.
type handover struct {
	need int
	at   int64
	to   helper
}

// placement returns all that an entry says, with its machines as number gives them.
func (e *entry) placement(number func(what, name string, position int) (int, error)) (p jobshop.Placement, err error) {
	lookUp := func(what string, h helper) int {
		m, failed := number(what, h.name, h.position)
		err = cmp.Or(err, failed)
		return m
	}
	p.Slot = jobshop.Slot{Machine: lookUp("machine", helper{e.machineName, e.machine}), Start: e.start, End: e.end}
	for _, h := range e.with {
		p.Helpers = append(p.Helpers, lookUp("helper", h))
	}
	if e.setter != nil {
		p.Setter = new(lookUp("setter", *e.setter))
	}
	for _, h := range e.handovers {
		p.Handovers = append(p.Handovers, jobshop.Handover{Need: h.need, At: h.at, To: lookUp("helper", h.to)})
	}
	return p, err
}

// helperHeader heads the column of a need. Each has its own, since a name may hold any separator.
func helperHeader(need int) string { return "Helper " + strconv.Itoa(need+1) }

func isHelperHeader(header string) bool {
	key := field.HeaderKey(header)
	need, _ := strconv.Atoi(key[min(len(key), len("helper")):])
	return need > 0 && key == field.HeaderKey(helperHeader(need-1))
}

// helperColumns takes the columns of helpers.
func helperColumns(t *table.Table) (columns []int) {
	for {
		key := field.HeaderKey(helperHeader(len(columns)))
		column := slices.IndexFunc(t.Headings, func(h field.Heading) bool { return h.Key == key })
		if column < 0 || t.Taken[column] {
			return columns
		}
		t.Taken[column], columns = true, append(columns, column)
	}
}

// findHelpers returns the positions of an entry's helpers.
func (e *entry) findHelpers(machines *label.Roster) (with []int, _ error) {
	for _, h := range e.with {
		m, err := find("helper", machines, h.name, h.position)
		if err != nil {
			return nil, err
		}
		with = append(with, m)
	}
	return with, nil
}

// outlineMode is all that a schedule tells of an operation's mode.
func outlineMode(machine int, duration int64, with []int) []jobshop.Mode {
	mode := jobshop.Mode{Machine: machine, Duration: duration}
	for _, m := range with {
		mode.Needs = append(mode.Needs, jobshop.Need{Among: []int{m}})
	}
	return []jobshop.Mode{mode}
}

func (s *scheduleSheets) helperHeaders() (headers []string) {
	for need := range s.needs {
		headers = append(headers, helperHeader(need))
	}
	return headers
}

// helperCells appends a cell for each of those headers.
func (s *scheduleSheets) helperCells(row []sheet.Cell, op int) []sheet.Cell {
	with := s.times.Helpers(int32(op))
	for _, m := range with {
		row = append(row, nameCell(s.machines[m].Name))
	}
	return append(row, make([]sheet.Cell, s.needs-len(with))...)
}

// duty is a time for which a person or a tool is needed.
type duty struct {
	who, op int32
	until   int64
}

// duties returns each helper's work in order, with any that it does as a machine.
func (s *scheduleSheets) duties() (all []duty) {
	times := s.times
	for _, op := range times.ByStart() {
		if m := times.Machine[op]; times.Shop.Helps[m] {
			all = append(all, duty{m, op, times.End[op]})
		}
		for need, m := range times.Helpers(op) {
			all = append(all, duty{m, op, times.HeldUntil(op, need)})
		}
	}
	slices.SortStableFunc(all, func(a, b duty) int { return cmp.Compare(a.who, b.who) })
	return all
}

// dutyList is the work list of each person and tool, on pages of its own.
func (s *scheduleSheets) dutyList(duties []duty) sheet.Sheet {
	headers := []string{"Person or tool", s.MomentHeader("Needed from"), s.MomentHeader("Needed until"), "At machine", "Job", "Step", "Operation", brokenLimit}
	list := tabulate.NewSheet("People and tools", append(headers, s.labels.headers...), 0, func(emit func(...sheet.Cell)) {
		for _, d := range duties {
			ref := s.shop.Ref(int(d.op))
			job := &s.jobs[ref.Job]
			o := &job.Operations[ref.Operation]
			emit(s.labels.cells([]sheet.Cell{
				tabulate.TextCell(s.machines[d.who].Name), s.Moment(s.times.Start[d.op]), s.Moment(d.until),
				tabulate.TextCell(s.machines[s.times.Machine[d.op]].Name), tabulate.TextCell(job.Name), stepCell(o, ref.Operation),
				tabulate.When(o.Name != o.Step, tabulate.TextCell(o.Name)), tabulate.TextCell(s.broken[int(d.op)]),
			}, job.Labels, o.Labels)...)
		}
	})
	list.Paged = true
	return list
}
