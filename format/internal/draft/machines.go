package draft

import (
	"slices"
	"strconv"
	"strings"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/cell"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/lists"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/table"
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
		var machines []int
		for _, own := range namesIn(r) {
			machines = append(machines, d.copies(r, own)...)
		}
		for _, m := range machines {
			r.Store(field.OfMachine, &d.machines[m])
			if rates := t.Column[field.Rate]; r.Given(rates) {
				d.rates[m] = rate{r.Money(field.Rate, rates), ratePer(r.Heading(rates)), r.At(rates)}
			}
			if r.Filled(field.Efficiency) {
				d.efficiencies[m] = r.Share(t.Column[field.Efficiency], "efficiency")
			}
			if r.Filled(field.Capacity) {
				d.machines[m].Capacity = capacityIn(r)
			}
			if listsPeople(t) {
				d.people = append(d.people, m)
			}
		}
		if r.Filled(field.Setter) {
			d.setterCells = append(d.setterCells, setterCell{r.List(t.Column[field.Setter]), r.At(t.Column[field.Setter]), machines})
		}
		if r.Filled(field.Group) {
			text := r.List(t.Column[field.Group])
			for _, group := range append(lists.Cut(text).Names, text) {
				d.join(group, machines)
			}
		}
	}
	slices.Sort(d.people)
	d.declared, d.people = len(d.machines), slices.Compact(d.people)
	for m, machine := range d.machines {
		if group := d.groups[label.Fold(machine.Name)]; group != nil && !slices.Equal(group, []int{m}) {
			d.Note("group", t.Place, "%s is a machine and a group, and stands for the machine alone: rename one of them to use the group", report.Quote(machine.Name))
		}
	}
}

func listsPeople(t *table.Table) bool {
	h := &t.Headings[t.Column[field.Machine]]
	return t.Name.Is(field.PeopleSheets) || field.Operator.Known(h) || h.Key == "name" && t.Has(field.Group) && field.Operator.Known(&t.Headings[t.Column[field.Group]])
}

// listsMembers reports whether a table of machines has a row for each group, as under "Group, Machines".
func listsMembers(t *table.Table) bool {
	key := t.Headings[t.Column[field.Machine]].Key
	return t.Has(field.Group) && (key == "machines" || key == "maschinen")
}

func namesIn(r *cell.Row) []string {
	if listsMembers(r.Table) {
		return lists.Cut(r.List(r.Table.Column[field.Machine])).Names
	}
	return []string{r.Get(field.Machine)}
}

// surveyMachines finds the groups under any header, by the operations that name them, and the
// counts under the header "Machines".
func (s *survey) surveyMachines(t *table.Table, r *cell.Reader) {
	var listed label.Roster
	counts, spare := listsMembers(t) && !t.Has(field.Count), t.LabelColumns()
	for row := range r.Body(t) {
		name := listed.Spelling(row.Get(field.Machine))
		counts = counts && strings.Trim(name, "0123456789") == "" && !s.machines.Has(name)
	}
	if counts {
		count, group := t.Column[field.Machine], t.Column[field.Group]
		t.Drop(field.Group)
		t.Take(field.Machine, group)
		t.Take(field.Count, count)
		t.Remarks = append(t.Remarks, "the numbers under "+report.Quote(t.Headings[count].Text)+" are read as counts")
		return
	}
	for row := range r.Body(t) {
		for _, i := range spare {
			if t.Has(field.Group) || i >= len(row.Cells) || t.Settled[field.Group] || table.IsValue(row.Cells[i]) {
				continue
			}
			if _, isMachine := listed.Lookup(row.Cells[i].Text); !isMachine && s.names(row.Cells[i].Text) {
				t.Take(field.Group, i)
				t.Remarks = append(t.Remarks, report.Quote(t.Headings[i].Text)+" is read as the group, since operations name it; --columns group=- leaves it out")
			}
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
	if d.groups[key] == nil {
		d.groupNames = append(d.groupNames, group)
	}
	members := append(d.groups[key], machines...)
	if !slices.IsSorted(members[max(0, len(members)-len(machines)-1):]) {
		slices.Sort(members)
	}
	d.groups[key] = slices.Compact(members)
}
