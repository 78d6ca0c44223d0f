package draft

import (
	"slices"
	"strconv"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/cell"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/lists"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/table"
	"github.com/jobshop/jobshop/internal/kit/suggest"
)

// readMachines reads a row for each machine, or for each number of identical ones.
func (d *draft) readMachines(t *table.Table) {
	lines := map[string]int{}
	for r := range d.Body(t) {
		column, name := t.Column[field.Machine], r.Name(field.Machine)
		if _, known := d.machineNames.Lookup(name); !known && d.book.base != nil {
			d.Fail(r.At(column), unknown("machine", name, d.machineNames.Names))
		}
		key := label.Fold(name)
		if line, twice := lines[key]; twice && (!r.Filled(field.Group) || r.Filled(field.Count)) {
			r.FailAt(column, "machine %s already has a row, on line %d", report.Quote(name), line)
		}
		lines[key] = r.Line
		machines := d.copies(r, name)
		for _, m := range machines {
			if r.Store(field.OfMachine, &d.machines[m]); r.Filled(field.Rate) {
				d.rates[m] = rate{r.Money(field.Rate, t.Column[field.Rate]), t.Headings[t.Column[field.Rate]].IsHourly(), r.At(t.Column[field.Rate])}
			}
			if t.Further && !field.Tool.Late(t.Headings[column]) && !slices.Contains(d.people, m) {
				d.people = append(d.people, m)
			}
		}
		if r.Filled(field.Group) {
			text := r.List(t.Column[field.Group])
			for _, group := range append(lists.Cut(text).Names, text) {
				d.join(group, machines)
			}
		}
	}
	d.declared = len(d.machines)
	for m, machine := range d.machines {
		if group := d.groups[label.Fold(machine.Name)]; group != nil && !slices.Equal(group, []int{m}) {
			d.Note("group", t.Place, "%s is a machine and a group, and stands for the machine alone: rename one of them to use the group", report.Quote(machine.Name))
		}
	}
}

// copies returns a row's machine, or as many as its count: "Saw 1" and "Saw 2" in the group "Saw".
func (d *draft) copies(r *cell.Row, name string) (machines []int) {
	column, count := r.Table.Column[field.Count], int64(1)
	if r.Given(column) {
		count = r.Whole(field.Count, column)
	}
	switch {
	case count == 1 || d.Err != nil:
		return []int{d.machine(name, r.At(r.Table.Column[field.Machine]))}
	case count == 0:
		r.FailAt(column, "the count is 0: remove the row, or give the machine downtime")
	case count > int64(jobshop.MaxMachines-len(d.machines)):
		d.Fail(r.At(column), report.OverLimit(jobshop.MaxMachines, "machines"))
	case d.book.base != nil:
		r.FailAt(column, "a count needs the operations in a table")
	}
	for n := 1; int64(n) <= count && d.Err == nil; n++ {
		own := name + " " + strconv.Itoa(n)
		if _, taken := d.machineNames.Lookup(own); taken {
			r.FailAt(column, "the count makes a machine %s, and there is one already", report.Quote(own))
		}
		machines = append(machines, d.machine(own, r.At(column)))
	}
	d.join(name, machines)
	return machines
}

func (d *draft) join(group string, machines []int) {
	key := label.Fold(group)
	members := append(d.groups[key], machines...)
	if !slices.IsSorted(members[max(0, len(members)-len(machines)-1):]) {
		slices.Sort(members)
	}
	d.groups[key] = slices.Compact(members)
}

// maxCalendarEntries bounds what rows that apply to all machines can grow into.
const maxCalendarEntries = jobshop.MaxOperations

func (d *draft) countEntries(at report.Place, n int) {
	if d.calendarEntries += n; d.calendarEntries > maxCalendarEntries {
		d.Fail(at, report.OverLimit(maxCalendarEntries, "setups, shifts and periods of downtime"))
	}
}

func (d *draft) isMachineOrGroup(name string) bool {
	_, known := d.machineNames.Lookup(name)
	return known || d.groups[label.Fold(name)] != nil
}

// findMachineColumn looks for the machines in a table that has no header for them.
func (d *draft) findMachineColumn(t *table.Table) {
	key := t.Key(field.Machine)
	if t.Has(field.Machine) || d.Config.Columns[key] == "-" {
		return
	}
	for row := range t.Rows {
		for i, c := range row.Cells[:min(len(row.Cells), len(t.Headings))] {
			switch h, text := t.Headings[i], lists.Flatten(c.Text); {
			case row.Line <= t.Header || t.Taken[i] || t.Kind == field.Setups && !t.Has(field.To) && i > t.Column[field.From]:
			case (table.HeadsHelpers(h) || field.Group.Late(h)) && slices.ContainsFunc(lists.Known(text, d.isMachineOrGroup), d.isMachineOrGroup):
				t.Take(field.Machine, i)
				return
			case d.isMachineOrGroup(text):
				d.Fail(t.At(row.Line, i+1), report.Invalidf("this is a machine, but its header is not known: name it with --columns %s", report.Quote(key+"="+h.Text)))
				return
			}
		}
	}
	// What is listed by person must not hold for every machine, even if none of them is known. A holiday has a name too.
	personal := t.Further && (t.Kind == field.Shifts || slices.Contains([]string{"absences", "leave", "urlaub"}, t.Grid.Key))
	for i, h := range t.Headings {
		if !t.Has(field.Machine) && !t.Taken[i] && table.HeadsHelpers(h) && (personal || t.Has(field.Date) && h.Key != "name") {
			t.Take(field.Machine, i)
		}
	}
}

// isBystander reports whether a table of people names one whom no operation needs, and no slip of the pen.
func (d *draft) isBystander(r *cell.Row, name string) bool {
	if d.isMachineOrGroup(name) || len(d.survey.helpers) == 0 || !table.HeadsHelpers(r.Table.Headings[r.Table.Column[field.Machine]]) ||
		len(d.machines) > 1000 || suggest.Closest(name[:min(len(name), 100)], d.machineNames.Names) != "" {
		return false
	}
	d.Note("bystander", r.At(-1), "no operation needs %s, so this row is not read; nor is any other like it", report.Quote(name))
	return true
}

// machinesOf returns the machines that a row applies to. No name, "all" or "*" means every one.
func (d *draft) machinesOf(r *cell.Row, entries int) (machines []int, all bool) {
	column := r.Table.Column[field.Machine]
	text := r.List(column)
	if all = text == "" || lists.IsAnyone(text) && !d.isMachineOrGroup(text); all {
		for m := range d.machines {
			machines = append(machines, m)
		}
	} else {
		names := slices.DeleteFunc(lists.Known(text, d.isMachineOrGroup), func(name string) bool { return d.isBystander(r, name) })
		if i := slices.IndexFunc(names, func(name string) bool { return !d.isMachineOrGroup(name) }); i >= 0 {
			d.Fail(r.At(column), unknown("machine", names[i], d.machineNames.Names))
		} else {
			machines = d.among(names, r.At(column))
		}
	}
	if d.countEntries(r.At(column), entries*len(machines)); d.Err != nil {
		return nil, all
	}
	return machines, all
}
