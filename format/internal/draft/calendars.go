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

func (d *draft) readDowntime(t *table.Table) {
	if t.Has(field.End) {
		t.Drop(field.Duration)
	}
	for i, h := range t.Headings {
		if !t.Taken[i] && !t.Has(field.End) && !t.Has(field.Duration) && h.Unit >= measure.Day && strings.HasSuffix(h.Key, "s") { // "Days"
			t.Take(field.Duration, i)
		}
	}
	for r := range d.Body(t) {
		down := closure(r)
		if down.End < down.Start {
			r.FailAt(t.Column[field.End], "the downtime ends before it starts")
		}
		machines, _ := d.machinesOf(r, 1)
		for _, m := range machines { // what lies before time 0 changes nothing
			d.machines[m].Downtime = append(d.machines[m].Downtime, jobshop.Interval{Start: max(down.Start, 0), End: max(down.End, 0)})
		}
	}
}

// closure reads a row of downtime: two moments, a start and a length, some hours of a day, or a whole day.
func closure(r *cell.Row) (down jobshop.Interval) {
	t := r.Table
	byDay := t.Has(field.Date) && (!r.Filled(field.Start) || r.IsTimeOfDay(field.Start))
	switch {
	case !byDay:
		down.Start = r.Moment(t.Column[field.Start], false)
	case r.Filled(field.Start) && t.Has(field.End) && !r.IsDate(field.End):
		return r.HoursOn(field.Date)
	case r.Filled(field.Start):
		down.Start = r.TimeOn(field.Date)
	case r.Filled(field.Duration) && t.Headings[t.Column[field.Duration]].Unit < measure.Day:
		r.FailAt(t.Column[field.Duration], "the downtime has a length, but no time of day: give that in a column \"Start\"")
	case !r.Filled(field.End) && !r.Filled(field.Duration):
		for i, h := range t.Headings {
			if _, _, isDate := r.Date(i); !t.Taken[i] && h.Text != "" && isDate {
				r.FailAt(i, "if this date ends the downtime, give --columns %s; if not, remove its column", report.Quote("downtime.end="+h.Text))
			}
		}
		return jobshop.Interval{Start: r.OnDay(field.Date, 0), End: r.OnDay(field.Date, measure.Day)}
	default:
		down.Start = r.OnDay(field.Date, 0)
	}
	if t.Has(field.End) {
		down.End = r.Moment(t.Column[field.End], true)
	} else {
		down.End = down.Start + r.Duration(t.Column[field.Duration], "duration")
	}
	return down
}

// rota is what the rows of shifts say of one machine.
type rota struct {
	at        report.Place
	repeating jobshop.Shifts  // as if the clocks never changed
	weekly    []jobshop.Shift // those of them that go by the clock
	byPeriod  bool            // some do not
	dated     []jobshop.Interval
	off       []jobshop.Interval // whole days
}

// readShifts reads intervals within a period, or times of day on days of the week or on dates.
func (d *draft) readShifts(t *table.Table) {
	for r := range d.Body(t) {
		row := shiftOf(r)
		machines, _ := d.machinesOf(r, 1+len(row.repeating.Open))
		for _, m := range machines {
			if d.rotas[m] == nil {
				d.rotas[m] = &rota{at: r.At(-1)}
			}
			if !d.rotas[m].add(row) {
				r.FailAt(t.Column[field.Period], "the shifts of machine %s have another period on an earlier line", report.Quote(d.machines[m].Name))
			}
		}
	}
}

func shiftOf(r *cell.Row) (row rota) {
	t, day := r.Table, field.Date
	if !r.Filled(day) || strings.ContainsAny(r.Get(field.Days), "-–,") && !r.IsDate(field.Days) {
		day = field.Days
	}
	switch dated := day == field.Date || r.IsDate(day); {
	case r.Filled(field.Period):
		row.repeating, row.byPeriod = r.PeriodicShift(), true
	case r.IsDate(field.Start):
		open := jobshop.Interval{Start: r.Moment(t.Column[field.Start], false)}
		if open.End = r.Moment(t.Column[field.End], true); open.End < open.Start {
			r.FailAt(t.Column[field.End], "the shift ends before it starts")
		}
		row.dated = append(row.dated, open)
	case dated && table.IsOff(r.Get(field.Start)) && table.IsOff(r.Get(field.End)):
		row.off = append(row.off, jobshop.Interval{Start: r.OnDay(day, 0), End: r.OnDay(day, measure.Day)})
	case dated:
		row.dated = append(row.dated, r.HoursOn(day))
	default:
		shift, week := r.WeeklyShift()
		row.repeating, row.weekly = week, []jobshop.Shift{shift}
	}
	return row
}

// add reports false if the row repeats in another way than those before it.
func (all *rota) add(row rota) bool {
	all.weekly, all.dated, all.off = append(all.weekly, row.weekly...), append(all.dated, row.dated...), append(all.off, row.off...)
	s := &all.repeating
	if row.repeating.Period == 0 {
		return true
	}
	if s.Period == 0 {
		s.Period, s.Once = row.repeating.Period, row.repeating.Once
	}
	if s.Open, all.byPeriod = append(s.Open, row.repeating.Open...), all.byPeriod || row.byPeriod; !row.byPeriod {
		s.Open = united(s.Open)
	}
	return s.Period == row.repeating.Period && s.Once == row.repeating.Once
}

// finishShifts gives the machines their shifts. Those that no pattern of ticks describes are listed one by one.
func (d *draft) finishShifts() {
	if d.Err != nil || len(d.rotas) == 0 {
		return
	}
	units := d.Scale.Units
	changing := measure.Zoned(units.Origin) && !wall.Steady(units.Origin)
	if changing {
		_, _ = d.Scale.Ticks(measure.Lasting(time.Hour)) // the clocks' change must be whole ticks
	}
	horizon, weeks := sync.OnceValue(d.horizon), map[string]jobshop.Shifts{}
	for _, m := range slices.Sorted(maps.Keys(d.rotas)) {
		if d.Scale.Coarse() || d.Err != nil {
			return
		}
		r, machine := d.rotas[m], &d.machines[m]
		machine.Shifts = r.repeating
		if key := fmt.Sprint(r.weekly); changing && r.weekly != nil && !r.byPeriod {
			if _, known := weeks[key]; !known {
				var err error
				weeks[key], err = units.Weekly(units.Time(horizon()), r.weekly...)
				d.Fail(r.at, err)
			}
			machine.Shifts = weeks[key]
			d.countEntries(r.at, len(machine.Shifts.Open))
		}
		for _, day := range r.off {
			if r.repeating.Period > 0 && day.End > 0 {
				machine.Downtime = append(machine.Downtime, jobshop.Interval{Start: max(day.Start, 0), End: day.End})
			}
		}
		if r.repeating.Period == 0 || r.dated != nil && machine.Shifts.Period > 0 {
			machine.Shifts = d.withDates(machine, r, horizon)
		}
	}
}

// withDates adds the shifts that are listed by date to a machine's others.
func (d *draft) withDates(machine *jobshop.Machine, r *rota, horizon func() int64) jobshop.Shifts {
	s, open := machine.Shifts, slices.Clone(machine.Shifts.Open)
	for base := s.Period; s.Period > 0 && !s.Once && base < horizon() && d.Err == nil; base += s.Period {
		d.countEntries(r.at, len(s.Open))
		for _, shift := range s.Open {
			open = append(open, jobshop.Interval{Start: base + shift.Start, End: base + shift.End})
		}
	}
	for _, shift := range r.dated {
		if shift.End > max(shift.Start, 0) {
			open = append(open, jobshop.Interval{Start: max(shift.Start, 0), End: shift.End})
		}
	}
	if open = united(open); len(open) == 0 {
		d.Fail(r.at, report.Invalidf("machine %s has no shift after the origin, %s", report.Quote(machine.Name), measure.FormatDate(d.Scale.Units.Origin)))
		return s
	}
	return jobshop.Shifts{Period: calendar.Distant(open[len(open)-1].End, d.Scale.Units.Length(measure.Day)), Open: open, Once: true}
}

// horizon returns how far weekly shifts are listed: two years beyond the last date in the shop, and
// beyond the time in which the busiest machine and the longest job are done at an hour in ten.
func (d *draft) horizon() int64 {
	jobs, load := d.plainJobs(), make([]float64, len(d.machines))
	var last int64
	var longest float64
	parts.EachTime(nil, jobs, func(t *int64) { last = max(last, *t) })
	for m, r := range d.rotas {
		for _, shift := range slices.Concat(r.dated, d.machines[m].Downtime) {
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
