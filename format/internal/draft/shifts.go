package draft

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/cell"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/parts"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/table"
	"github.com/jobshop/jobshop/internal/model/calendar"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/model/wall"
)

// rota is what the rows of shifts and breaks say of one machine.
type rota struct {
	at       report.Place
	periodic jobshop.Shifts
	// weekly and breaks go by the clock, from Sunday's start.
	weekly, breaks []cell.Hours
	dated          []jobshop.Interval
	extra          []jobshop.Interval // on dates too, but they close nothing
	off            []jobshop.Interval // whole days
	crews          []crew             // each row again, in a shop with head counts
	listed         bool               // some row gives it its shifts
}

func (d *draft) rota(m int, r *cell.Row) *rota {
	if d.rotas[m] == nil {
		d.rotas[m] = &rota{at: r.At(-1)}
	}
	return d.rotas[m]
}

// readShifts reads intervals within a period, or times of day on days of the week or on dates.
func (d *draft) readShifts(t *table.Table, s *subjects) {
	repeating, helpers := false, d.helpers()
	counted := slices.ContainsFunc(d.book.side[field.Shifts], func(t *table.Table) bool { return t.Has(field.Level) })
	for m := range d.machines {
		d.hasWeeks = d.hasWeeks || d.machines[m].Shifts.Period > 0
	}
	for r := range d.Body(t) {
		_, dated := dayOfShift(r)
		repeating = repeating || !dated && !r.IsDate(field.Start)
	}
	d.hasWeeks = d.hasWeeks || repeating
	for r := range d.Body(t) {
		row := shiftOf(r)
		machines, all := s.of(r, 1+len(row.weekly))
		for _, m := range machines {
			own := d.rota(m, r)
			if counted {
				own.crews = append(own.crews, crew{row, d.levelIn(r)})
			}
			// Beside shifts that repeat, a dated one is an extra, except for a person who comes only then.
			if len(row.dated)+len(row.off) > 0 && (all && d.hasWeeks || repeating && !helpers[m]) {
				own.extra, own.off = append(own.extra, row.dated...), append(own.off, row.off...)
			} else if !own.add(row) {
				r.FailAt(t.Column[field.Period], "the shifts of machine %s have another period on an earlier line", report.Quote(d.machines[m].Name))
			}
		}
	}
	if s.isPersonal() {
		d.roster = cmp.Or(d.roster, t)
	}
}

func dayOfShift(r *cell.Row) (field.ID, bool) {
	day, dated := dayColumn(r)
	return day, dated && (day == field.Days || !strings.ContainsAny(r.Get(field.Days), "-–,"))
}

func shiftOf(r *cell.Row) (row rota) {
	t := r.Table
	switch day, dated := dayOfShift(r); {
	case r.Filled(field.Period):
		row.periodic = r.PeriodicShift()
	case r.IsDate(field.Start):
		open := jobshop.Interval{Start: r.Moment(t.Column[field.Start], false), End: r.Moment(t.Column[field.End], true)}
		if open.End < open.Start {
			r.FailAt(t.Column[field.End], "the shift ends before it starts")
		} else if slices.ContainsFunc(t.Columns(field.Break), r.Given) {
			r.FailAt(t.Columns(field.Break)[0], "a shift with a break needs its day in a column \"Date\", and times of day as its start and end")
		}
		row.dated = append(row.dated, open)
	case dated && table.IsOff(r.Get(field.Start)) && table.IsOff(r.Get(field.End)):
		row.off = append(row.off, jobshop.Interval{Start: r.OnDay(day, 0), End: r.OnDay(day, measure.Day)})
	case dated:
		row.dated = r.HoursOn(day)
	case t.Has(field.Date) && !r.Filled(field.Days):
		r.FailAt(t.Column[field.Date], "the shift has no date: give one, or its days, such as Mon-Fri, in a column \"Days\"")
	default:
		row.weekly = weekOf(r)
	}
	return row
}

// weekOf reads a row's hours on its days of the week, as pieces that each lie within a day.
func weekOf(r *cell.Row) (week []cell.Hours) {
	var hours []cell.Hours
	if t := r.Table; t.Has(field.End) {
		hours = r.Hours()
	} else {
		start, length := r.TimeOfDay(field.Start), r.Duration(t.Column[field.Duration], "duration")
		hours = []cell.Hours{{Start: start, End: start + min(r.Scale.Units.Duration(length), measure.Day)}}
	}
	if r.Scale.Units.Origin.IsZero() {
		r.FailAt(r.Table.Column[field.Start], "times of day need to know when the plan starts, as in --origin \"2027-03-01 08:00\"")
	}
	for weekday, open := range r.Weekdays() {
		for _, h := range hours {
			for from := h.Start; open && from < h.End; from = from.Truncate(measure.Day) + measure.Day {
				start := (time.Duration(weekday)*measure.Day + from) % measure.Week
				week = append(week, cell.Hours{Start: start, End: start + min(h.End, from.Truncate(measure.Day)+measure.Day) - from})
			}
		}
	}
	return week
}

// add reports false if the row repeats in another way than those before it.
func (all *rota) add(row rota) bool {
	all.weekly, all.dated, all.off = append(all.weekly, row.weekly...), append(all.dated, row.dated...), append(all.off, row.off...)
	all.listed = true
	s := &all.periodic
	if s.Period == 0 {
		s.Period, s.Once = row.periodic.Period, row.periodic.Once
	}
	s.Open = append(s.Open, row.periodic.Open...)
	return (row.periodic.Period == 0 || s.Period == row.periodic.Period && s.Once == row.periodic.Once) && (s.Period == 0 || all.weekly == nil)
}

// finishShifts gives the machines their shifts. Those that no pattern of ticks describes are listed one by one.
func (d *draft) finishShifts() {
	for _, m := range slices.Sorted(maps.Keys(d.operators)) {
		if t := d.roster; t != nil && (d.rotas[m] == nil || !d.rotas[m].listed) {
			d.Fail(t.Place, report.Invalidf("%s is needed, and has no shift in this roster: add a row, from 0:00 to 24:00 for someone who is always there", report.Quote(d.machines[m].Name)))
		}
	}
	c := calendars{draft: d, horizon: sync.OnceValue(d.horizon), weeks: map[string]jobshop.Shifts{}}
	for _, m := range slices.Sorted(maps.Keys(d.rotas)) {
		if !d.Scale.Coarse() && d.Err == nil {
			c.apply(&d.machines[m], d.rotas[m])
			c.applyLevels(&d.machines[m], d.rotas[m])
		}
	}
}

// calendars turns rotas into shifts.
type calendars struct {
	*draft
	horizon func() int64
	weeks   map[string]jobshop.Shifts
}

func (c *calendars) apply(machine *jobshop.Machine, r *rota) {
	week, dated := r.weekly, slices.Concat(r.dated, r.extra)
	if r.periodic.Period > 0 {
		machine.Shifts = r.periodic
	}
	if !r.listed && machine.Shifts.Period == 0 { // it is always open
		dated = nil
		for day := 0 * measure.Day; day < measure.Week && r.breaks != nil; day += measure.Day {
			week = append(week, cell.Hours{Start: day, End: day + measure.Day})
		}
	}
	if week != nil {
		for _, pause := range r.breaks {
			week = cell.Without(week, pause)
		}
		machine.Shifts = c.byClock(week, r.at)
		if machine.Shifts.Period == 0 {
			dated = nil
		}
	}
	for _, day := range r.off {
		if day.End > 0 && (machine.Shifts.Period > 0 || week != nil || !r.listed) {
			machine.Downtime = append(machine.Downtime, jobshop.Interval{Start: max(day.Start, 0), End: day.End})
		}
	}
	if r.breaks != nil && (week == nil || dated != nil) {
		var until int64
		for _, shift := range dated {
			until = max(until, shift.End)
		}
		if week == nil && machine.Shifts.Period > 0 {
			until = c.horizon()
		}
		machine.Downtime = append(machine.Downtime, c.unrolled(c.byClock(r.breaks, r.at), until, r.at)...)
	}
	if dated != nil || r.listed && week == nil && machine.Shifts.Period == 0 {
		c.addDates(machine, dated, r.at)
	}
}

// byClock returns a week's hours as shifts, and first asks for ticks that are fine enough for them.
func (c *calendars) byClock(week []cell.Hours, at report.Place) jobshop.Shifts {
	key, units := fmt.Sprint(week), c.Scale.Units
	if shifts, known := c.weeks[key]; known {
		c.countEntries(at, len(shifts.Open))
		return shifts
	}
	since, until := units.Origin.Sub(wall.First(wall.Midnight(units.Origin), units.Origin.Location())), units.Origin.Add(measure.Week)
	lengths := []time.Duration{measure.Week}
	if !wall.Steady(units.Origin) {
		until = units.Time(c.horizon())
		for _, months := range []int{3, 6, 9} { // a change of the clocks need not be an hour
			later := units.Origin.AddDate(0, months, 0)
			lengths = append(lengths, wall.Clock(later).Sub(wall.Clock(units.Origin))-later.Sub(units.Origin))
		}
	}
	var shifts []jobshop.Shift
	for _, h := range week {
		lengths = append(lengths, h.Start-since, h.End-since)
		shifts = append(shifts, jobshop.Shift{Days: []time.Weekday{time.Weekday(h.Start / measure.Day)}, Start: h.Start % measure.Day, End: h.End % measure.Day})
	}
	for _, length := range lengths {
		_, err := c.Scale.Ticks(measure.Lasting(length))
		c.Fail(at, err)
	}
	if shifts == nil {
		c.Fail(at, report.Invalidf("the breaks leave no working time"))
	}
	if !c.Scale.Coarse() && c.Err == nil {
		var err error
		c.weeks[key], err = units.Weekly(until, shifts...)
		c.Fail(at, err)
	}
	return c.weeks[key]
}

// unrolled lists the shifts of the periods that begin before a time.
func (c *calendars) unrolled(s jobshop.Shifts, until int64, at report.Place) (open []jobshop.Interval) {
	for base := int64(0); s.Period > 0 && base < until && c.Err == nil && (base == 0 || !s.Once); base += s.Period {
		c.countEntries(at, max(1, len(s.Open)))
		for _, shift := range s.Open {
			open = append(open, jobshop.Interval{Start: base + shift.Start, End: base + shift.End})
		}
	}
	return open
}

// addDates adds the shifts that are listed by date to a machine's others.
func (c *calendars) addDates(machine *jobshop.Machine, dated []jobshop.Interval, at report.Place) {
	var open []jobshop.Interval
	if machine.Shifts.Period > 0 {
		open = c.unrolled(machine.Shifts, c.horizon(), at)
	}
	for _, shift := range dated {
		if shift.End > max(shift.Start, 0) {
			open = append(open, jobshop.Interval{Start: max(shift.Start, 0), End: shift.End})
		}
	}
	if open = united(open); len(open) == 0 {
		c.Fail(at, report.Invalidf("machine %s has no shift after the origin, %s", report.Quote(machine.Name), measure.FormatDate(c.Scale.Units.Origin)))
		return
	}
	machine.Shifts = jobshop.Shifts{Period: calendar.Distant(open[len(open)-1].End, c.Scale.Units.Length(measure.Day)), Open: open, Once: true}
}

// horizon returns how far weekly shifts are listed: two years beyond the last date in the shop, and
// beyond the time in which the busiest machine and the longest job are done at an hour in ten.
func (d *draft) horizon() int64 {
	jobs, load := d.plainJobs(), make([]float64, len(d.machines))
	var last int64
	var longest float64
	parts.EachTime(nil, jobs, func(t *int64) { last = max(last, *t) })
	parts.EachLogisticsTime(d.logistics, func(t *int64) { last = max(last, *t) })
	for m, r := range d.rotas {
		for _, shift := range slices.Concat(r.dated, r.extra, d.machines[m].Downtime) {
			last = max(last, shift.End)
		}
	}
	for _, job := range jobs {
		var length float64
		for k := range job.Operations {
			modes := job.Operations[k].Modes
			for _, mode := range modes {
				share := float64(mode.Duration) / float64(len(modes))
				load[mode.Machine], length = load[mode.Machine]+share, length+share
				for _, need := range mode.Needs {
					for _, helper := range need.Among {
						load[helper] += share / float64(len(need.Among))
					}
				}
			}
		}
		longest = max(longest, length)
	}
	year := float64(d.Scale.Units.Length(365 * measure.Day))
	return int64(min(float64(last)+10*(slices.Max(load)+longest)+2*year, 99*year, float64(flat.MaxTime/2)))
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
