package draft

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/cell"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/lists"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/table"
)

// maxCalendarEntries bounds what rows that apply to all machines can grow into.
const maxCalendarEntries = jobshop.MaxOperations

func (d *draft) countEntries(at report.Place, n int) {
	d.calendarEntries += n
	if d.calendarEntries > maxCalendarEntries {
		d.Fail(at, report.OverLimit(maxCalendarEntries, "setups, shifts and periods of downtime"))
	}
}

// subjects reads whom the rows of one table of setups, shifts or downtime apply to.
type subjects struct {
	*draft
	table    *table.Table
	known    *speller
	named    bool         // a row has named somebody in the shop
	empty    report.Place // the first row that names nobody
	stranger report.Place // the first name of somebody who is not
	name     string       // that name
}

// subjectsOf looks for the machines' column, if no header names it.
func (d *draft) subjectsOf(t *table.Table) *subjects {
	s := &subjects{draft: d, table: t, known: d.spellerOf(len(d.machines))}
	if t.Has(field.Machine) || t.Settled[field.Machine] {
		return s
	}
	var free []int
	for i := range t.Headings {
		if !t.Taken[i] && (t.Kind != field.Setups || t.Has(field.To) || i < t.Column[field.From]) {
			free = append(free, i)
		}
	}
	for row := range t.Rows {
		for _, i := range free {
			if row.Line <= t.Header || i >= len(row.Cells) {
				continue
			}
			switch h, text := &t.Headings[i], lists.Flatten(row.Cells[i].Text); {
			case (table.HeadsHelpers(h) || field.Group.Known(h)) && slices.ContainsFunc(lists.Known(text, d.isMachineOrGroup), d.isMachineOrGroup):
				t.Take(field.Machine, i)
				return s
			case !table.HeadsHelpers(h) && !table.IsValue(row.Cells[i]) && s.resembles(text) || d.isMachineOrGroup(text):
				d.Fail(t.At(row.Line, i+1), report.Invalidf("%s may name a machine or a person, under a header that is not known: give %s, or %s if the table is for all",
					report.Quote(text), t.Flag(field.Machine, h.Text), t.Flag(field.Machine, "-")))
				return s
			}
		}
	}
	// What is listed by person must not hold for every machine, even if none of them is known. A holiday has a name too.
	personal := t.Kind == field.Shifts || t.Name.Is(field.PeopleSheets) || len(d.operators) > 0 && !t.Name.Is(field.HolidaySheets)
	for _, i := range free {
		if h := &t.Headings[i]; !t.Has(field.Machine) && t.Kind != field.Setups && table.HeadsHelpers(h) && (personal || h.Key != "name") {
			t.Take(field.Machine, i)
		}
	}
	return s
}

func (s *subjects) resembles(name string) bool {
	return s.known.slip(name, false) != "" || s.known.part(name) != ""
}

// isPersonal reports whether the table lists people, who may be more than the operations need.
func (s *subjects) isPersonal() bool {
	return s.table.Has(field.Machine) && table.HeadsHelpers(&s.table.Headings[s.table.Column[field.Machine]])
}

// of returns the machines that a row applies to. No name, "all" or "*" means every one.
func (s *subjects) of(r *cell.Row, entries int) (machines []int, all bool) {
	column := r.Table.Column[field.Machine]
	text := r.List(column)
	all = text == "" || lists.IsAnyone(text) && !s.isMachineOrGroup(text)
	if text == "" {
		s.empty = cmp.Or(s.empty, r.At(column))
	}
	for m := 0; all && m < len(s.machines); m++ {
		machines = append(machines, m)
	}
	if !all {
		names := slices.DeleteFunc(lists.Known(text, s.isMachineOrGroup), func(name string) bool { return !s.isInShop(r, name) })
		machines = s.among(names, r.At(column))
		s.named = s.named || machines != nil
	}
	if s.empty.Line > 0 && (s.named || s.name != "") {
		s.Fail(s.empty, report.Invalidf("beside rows that name theirs, an empty machine could be the one above, or every one: write its name, or \"all\""))
	}
	s.countEntries(r.At(column), entries*len(machines))
	if s.Err != nil {
		return nil, all
	}
	return machines, all
}

// isInShop refuses an unknown name, unless it is plainly that of a person whom no operation needs.
func (s *subjects) isInShop(r *cell.Row, name string) bool {
	at := r.At(r.Table.Column[field.Machine])
	switch {
	case s.isMachineOrGroup(name):
		return true
	case !s.isPersonal() || s.resembles(name) || s.known.joins(name):
		s.Fail(at, unknown("machine", name, s.known.names))
	case s.name == "":
		s.stranger, s.name = at, name
		s.Note("bystander", r.At(-1), "no operation needs %s, so this row is not read; nor is any other like it", report.Quote(name))
	}
	return false
}

// finish refuses a table that names nobody in the shop.
func (s *subjects) finish() {
	if s.name == "" || s.named {
		return
	}
	err := s.stranger.Errorf("no operation needs %s, or anyone else in this column: name them in a column \"Operator\", or give %s if the table is for all",
		report.Quote(s.name), s.table.Flag(field.Machine, "-"))
	if s.table.Sheet != "" {
		err = orSkip(s.table.Grid, err)
	}
	s.Fail(s.stranger, err)
}
