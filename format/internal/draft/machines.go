package draft

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/cell"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/table"
)

// maxCalendarEntries bounds what rows that apply to all machines can grow into.
const maxCalendarEntries = jobshop.MaxOperations

// machinesOf returns the machines that a row applies to. No name, "all" or "*" means every one.
func (d *draft) machinesOf(r *cell.Row, entries int) (machines []int) {
	column, text := r.Table.Column[field.Machine], r.Get(field.Machine)
	if key := r.Table.Key(field.Machine); column < 0 && d.Config.Columns[key] != "-" {
		for i, h := range r.Table.Headings {
			if !r.Table.Taken[i] && i < len(r.Cells) {
				if _, ok := d.machineNames.Lookup(label.Tidy(r.Cells[i].Text)); ok {
					r.FailAt(i, "this is a machine, but its header is not known: name it with --columns %s", report.Quote(key+"="+h.Text))
				}
			}
		}
	}
	if _, known := d.machineNames.Lookup(text); !known && slices.Contains([]string{"", "*", "all", "alle"}, label.Fold(text)) {
		for m := range d.machines {
			machines = append(machines, m)
		}
	} else {
		for _, name := range r.MachineNames(column, &d.machineNames) {
			m, ok := d.machineNames.Lookup(name)
			if !ok {
				d.Fail(r.At(column), unknown("machine", name, d.machineNames.Names))
				break
			}
			machines = append(machines, m)
		}
	}
	if d.calendarEntries += entries * len(machines); d.calendarEntries > maxCalendarEntries {
		d.Fail(r.At(column), report.OverLimit(maxCalendarEntries, "setups, shifts and periods of downtime"))
	}
	if d.Err != nil {
		return nil
	}
	return machines
}

// readSetups reads a row for each changeover, or a matrix with a column for each family to change to.
func (d *draft) readSetups(t *table.Table) {
	column := t.Column[field.Setup]
	if column < 0 {
		column = t.Column[field.Duration]
	} else {
		t.Drop(field.Duration)
	}
	var targets []int
	if !t.Has(field.To) && column < 0 {
		for i := t.Column[field.From] + 1; i < len(t.Headings); i++ {
			if t.Headings[i].Text != "" && i != t.Column[field.Machine] {
				t.Taken[i], t.Headings[i].Unit, targets = true, t.Headings[t.Column[field.From]].Unit, append(targets, i)
			}
		}
	} else if !t.Has(field.To) || column < 0 {
		d.Fail(t.At(t.Header, 0), report.Invalidf("setups need the columns from, to and duration among %s: name yours with --columns setups.to=HEADER,setups.duration=HEADER", report.List(t.Headers())))
	}
	type pair struct {
		machine  int
		from, to string
	}
	given, known := map[pair]int64{}, len(d.families.Names)
	add := func(r *cell.Row, to string, column int) {
		setup := jobshop.Setup{From: d.family(r.Get(field.From)), To: d.family(to), Duration: r.Duration(column, "setup time")}
		for _, m := range d.machinesOf(r, 1) {
			if was, twice := given[pair{m, setup.From, setup.To}]; twice && was != setup.Duration {
				r.FailAt(column, "the setup from %s to %s on machine %s is given twice, with different times", report.Quote(setup.From), report.Quote(setup.To), report.Quote(d.machines[m].Name))
			}
			given[pair{m, setup.From, setup.To}] = setup.Duration
			d.machines[m].Setups = append(d.machines[m].Setups, setup)
		}
	}
	for r := range d.Body(t) {
		if t.Has(field.To) {
			add(r, r.Name(field.To), column)
		}
		for _, i := range targets {
			if r.Given(i) {
				add(r, t.Headings[i].Text, i)
			}
		}
	}
	if idle := d.families.Names[known:]; len(idle) > 0 {
		d.Note("families", t.Place, "these setups never apply, since no operation has their family: %s", report.List(idle))
	}
}

// family returns the operations' spelling of a family.
func (d *draft) family(name string) string {
	if name == "" {
		return ""
	}
	return d.families.Spelling(name)
}

func (d *draft) readDowntime(t *table.Table) {
	if t.Has(field.End) {
		t.Drop(field.Duration)
	}
	for r := range d.Body(t) {
		start, end := r.Moment(t.Column[field.Start], false), int64(0)
		if t.Has(field.End) {
			end = r.Moment(t.Column[field.End], true)
		} else {
			end = start + r.Duration(t.Column[field.Duration], "duration")
		}
		if end < start {
			r.FailAt(t.Column[field.End], "the downtime ends before it starts")
		}
		for _, m := range d.machinesOf(r, 1) { // what lies before time 0 changes nothing
			d.machines[m].Downtime = append(d.machines[m].Downtime, jobshop.Interval{Start: max(start, 0), End: max(end, 0)})
		}
	}
}

// readShifts reads intervals within a period, or else days of the week and times of day.
func (d *draft) readShifts(t *table.Table) {
	given := map[int]bool{}
	for r := range d.Body(t) {
		var shifts jobshop.Shifts
		if r.Filled(field.Period) {
			shifts = r.PeriodicShift()
		} else {
			shifts = r.WeeklyShift()
		}
		for _, m := range d.machinesOf(r, len(shifts.Open)) {
			all := &d.machines[m].Shifts
			if !given[m] {
				given[m], *all = true, jobshop.Shifts{Period: shifts.Period}
			}
			if all.Period != shifts.Period {
				r.FailAt(t.Column[field.Period], "the shifts of machine %s have another period on an earlier line", report.Quote(d.machines[m].Name))
			}
			if all.Open = append(all.Open, shifts.Open...); !r.Filled(field.Period) {
				all.Open = united(all.Open)
			}
		}
	}
}

// united sorts intervals, and joins those that overlap or touch.
func united(intervals []jobshop.Interval) []jobshop.Interval {
	slices.SortFunc(intervals, func(a, b jobshop.Interval) int { return cmp.Compare(a.Start, b.Start) })
	joined := intervals[:0]
	for _, next := range intervals {
		if last := len(joined) - 1; last >= 0 && next.Start <= joined[last].End {
			joined[last].End = max(joined[last].End, next.End)
		} else {
			joined = append(joined, next)
		}
	}
	return joined
}
