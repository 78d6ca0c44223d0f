package schedule

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/cell"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/sheet"
	"github.com/jobshop/jobshop/format/internal/table"
	"github.com/jobshop/jobshop/format/internal/tabulate"
	"github.com/jobshop/jobshop/internal/model/flat"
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

// reliefSuffix turns that header into the one of the need's handovers.
const reliefSuffix = " relieved by"

const setterColumn = "Setter"

// reliefFrom stands between who takes over and when.
const reliefFrom = " from "

func isHelperHeader(header string) bool {
	key := strings.TrimSuffix(field.ParseHeading(header).Key, field.HeaderKey(reliefSuffix))
	need, _ := strconv.Atoi(key[min(len(key), len("helper")):])
	return need > 0 && key == field.HeaderKey(helperHeader(need-1))
}

// helperColumns takes the columns of helpers.
func helperColumns(t *table.Table) (columns []int) {
	for {
		column := takeColumn(t, helperHeader(len(columns)))
		if column < 0 {
			return columns
		}
		columns = append(columns, column)
	}
}

// takeColumn takes the free column that has a header, or returns -1.
func takeColumn(t *table.Table, header string) int {
	key := field.HeaderKey(header)
	column := slices.IndexFunc(t.Headings, func(h field.Heading) bool { return h.Key == key })
	if column < 0 || t.Taken[column] {
		return -1
	}
	t.Taken[column] = true
	return column
}

// readReliefs reads a cell like "Late from 14:00 | Early from 30".
func (e *entry) readReliefs(row *cell.Row, need, column int) {
	for rest := row.Cell(column).Text; row.Given(column) && strings.TrimSpace(rest) != "" && row.Err == nil; {
		var name, item string
		rest = strings.TrimLeft(rest, " ")
		if quoted, err := strconv.QuotedPrefix(rest); err == nil && rest[0] == '"' {
			name, _ = strconv.Unquote(quoted)
			rest = rest[len(quoted):]
		}
		item, rest, _ = strings.Cut(rest, "|")
		i := strings.LastIndex(item, reliefFrom)
		if i < 0 {
			row.FailAt(column, "%s does not say who takes over when, as \"Ines from 2027-03-01 14:00\" does", report.Quote(item))
			return
		}
		when := cell.Row{Reader: row.Reader, Table: row.Table, Row: sheet.Row{Line: row.Line, Cells: make([]sheet.Cell, column+1)}}
		when.Cells[column].Text = strings.TrimSpace(item[i+len(reliefFrom):])
		if _, err := strconv.ParseFloat(when.Cells[column].Text, 64); err == nil {
			when.Cells[column].Kind = sheet.Number
		}
		e.handovers = append(e.handovers, handover{need, when.Moment(column, false), helper{cmp.Or(name, item[:i]), -1}})
	}
}

func (s *scheduleSheets) reliefCell(op int32, need int) sheet.Cell {
	var items []string
	for _, h := range s.times.Handovers[op] {
		name := s.machines[h.To].Name
		if needsQuotes(name) || strings.ContainsAny(name, `|"`) || name != label.Tidy(name) {
			name = strconv.Quote(name)
		}
		if int(h.Need) == need {
			items = append(items, name+reliefFrom+s.Moment(h.At).Text)
		}
	}
	return tabulate.TextCell(strings.Join(items, " | "))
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
		headers = append(headers, helperHeader(need), s.MomentHeader(helperHeader(need)+reliefSuffix))
	}
	return append(headers, setterColumn)
}

// helperCells appends a cell for each of those headers.
func (s *scheduleSheets) helperCells(row []sheet.Cell, op int) []sheet.Cell {
	with := s.times.Helpers(int32(op))
	for need, m := range with {
		row = append(row, nameCell(s.machines[m].Name), s.reliefCell(int32(op), need))
	}
	row = append(row, make([]sheet.Cell, 2*(s.needs-len(with))+1)...)
	if setter := s.times.SetterOf(int32(op)); setter != flat.Nobody {
		row[len(row)-1] = nameCell(s.machines[setter].Name)
	}
	return row
}

// duty is a time for which a person or a tool is needed.
type duty struct {
	flat.Use

	who int32
}

// duties returns each helper's work in order, with any that it does as a machine.
func (s *scheduleSheets) duties() (all []duty) {
	helps := s.times.Shop.Helps
	if helps == nil {
		return nil
	}
	for m, uses := range s.times.Uses() {
		for _, use := range uses {
			if helps[m] || use.Role != flat.Own {
				all = append(all, duty{use, int32(m)})
			}
		}
	}
	return all
}

// dutyList is the work list of each person and tool, on pages of its own.
func (s *scheduleSheets) dutyList(duties []duty) sheet.Sheet {
	headers := []string{"Person or tool", s.MomentHeader("Needed from"), s.MomentHeader("Needed until"), "At machine", "Task", "Job", "Step", "Operation", brokenLimit}
	list := tabulate.NewSheet("People and tools", append(headers, s.labels.headers...), 0, func(emit func(...sheet.Cell)) {
		for _, d := range duties {
			task := ""
			if d.Role == flat.Setting {
				task = "changeover"
			} else if d.Start > s.times.Start[d.Op] {
				task = "relief"
			}
			ref := s.shop.Ref(int(d.Op))
			job := &s.jobs[ref.Job]
			o := &job.Operations[ref.Operation]
			emit(s.labels.cells([]sheet.Cell{
				tabulate.TextCell(s.machines[d.who].Name), s.Moment(d.Start), s.Moment(d.End),
				tabulate.TextCell(s.machines[s.times.Machine[d.Op]].Name), tabulate.TextCell(task), tabulate.TextCell(job.Name), stepCell(o, ref.Operation),
				tabulate.When(o.Name != o.Step, tabulate.TextCell(o.Name)), tabulate.TextCell(s.broken[int(d.Op)]),
			}, job.Labels, o.Labels)...)
		}
	})
	list.Paged = true
	return list
}
