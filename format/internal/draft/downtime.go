package draft

import (
	"cmp"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/cell"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/table"
)

func (d *draft) readDowntime(t *table.Table, s *subjects) {
	if t.Has(field.End) {
		t.Dismiss(field.Duration)
	} else if t.Has(field.Days) && !t.Has(field.Duration) && t.Headings[t.Column[field.Days]].Is("days tage") { // their number
		t.Column[field.Duration], t.Column[field.Days] = t.Column[field.Days], -1
	}
	for r := range d.Body(t) {
		if isDaily(r) {
			if r.Filled(field.Level) {
				r.FailAt(t.Column[field.Level], "a daily break closes the machine for all: give the head counts in the shifts")
			}
			week := weekOf(r)
			machines, _ := s.of(r, len(week))
			for _, m := range machines {
				d.rota(m, r).breaks = append(d.rota(m, r).breaks, week...)
			}
			continue
		}
		down := closure(r)
		if down.End < down.Start {
			r.FailAt(t.Column[field.End], "the downtime ends before it starts")
		}
		machines, _ := s.of(r, 1)
		for _, m := range machines { // what lies before time 0 changes nothing
			machine, start, end := &d.machines[m], max(down.Start, 0), max(down.End, 0)
			if r.Filled(field.Level) {
				machine.Away = append(machine.Away, jobshop.Absence{Start: start, End: end, Amount: d.levelIn(r)})
			} else {
				machine.Downtime = append(machine.Downtime, jobshop.Interval{Start: start, End: end})
			}
		}
	}
}

// dayColumn returns the field that holds a row's date, if any does.
func dayColumn(r *cell.Row) (field.ID, bool) {
	if r.IsDate(field.Days) {
		return field.Days, true
	}
	return field.Date, r.Filled(field.Date)
}

// isDaily reports whether a row of downtime is a break, which has a time of day and no date.
func isDaily(r *cell.Row) bool {
	_, dated := dayColumn(r)
	return !dated && r.IsTimeOfDay(field.Start) && r.Heading(r.Table.Column[field.Start]).Unit == 0 && !r.Scale.Units.Origin.IsZero() ||
		!dated && r.IsTimeOfDay(field.Start) && r.Filled(field.Days)
}

// closure reads a row of downtime: two moments, a start and a length, some hours of a day, or a whole day.
func closure(r *cell.Row) (down jobshop.Interval) {
	t := r.Table
	day, dated := dayColumn(r)
	byDay := (dated || t.Has(field.Date)) && (!r.Filled(field.Start) || r.IsTimeOfDay(field.Start))
	switch {
	case !byDay && r.IsTimeOfDay(field.Start) && r.Heading(t.Column[field.Start]).Unit == 0:
		r.FailAt(t.Column[field.Start], "a break every day needs to know when the plan starts, as in --origin \"2027-03-01 08:00\"; for a time since the start, head the column \"Start (h)\"")
	case !byDay:
		down.Start = r.Moment(t.Column[field.Start], false)
	case r.Filled(field.Start) && t.Has(field.End) && !r.IsDate(field.End):
		return cmp.Or(r.HoursOn(day)...)
	case r.Filled(field.Start):
		down.Start = r.OnDay(day, r.TimeOfDay(field.Start))
	case r.Filled(field.Duration) && t.Headings[t.Column[field.Duration]].Unit < measure.Day:
		r.FailAt(t.Column[field.Duration], "the downtime has a length, but no time of day: give that in a column \"Start\"")
	case !r.Filled(field.End) && !r.Filled(field.Duration):
		for _, i := range t.LabelColumns() {
			if _, _, isDate := r.Date(i); isDate && !t.Settled[field.End] {
				r.FailAt(i, "if this date ends the downtime, give %s; if not, %s", t.Flag(field.End, t.Headings[i].Text), t.Flag(field.End, "-"))
			}
		}
		return jobshop.Interval{Start: r.OnDay(day, 0), End: r.OnDay(day, measure.Day)}
	default:
		down.Start = r.OnDay(day, 0)
	}
	if t.Has(field.End) {
		down.End = r.Moment(t.Column[field.End], true)
	} else {
		down.End = down.Start + r.Duration(t.Column[field.Duration], "duration")
	}
	return down
}
