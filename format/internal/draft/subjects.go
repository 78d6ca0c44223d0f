package draft

import (
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/cell"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/lists"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/table"
	"github.com/jobshop/jobshop/internal/kit/suggest"
)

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
