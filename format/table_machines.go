package format

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/jobshop/jobshop"
)

// maxCalendarEntries bounds what rows that apply to all machines can grow into.
const maxCalendarEntries = jobshop.MaxOperations

// machinesOf returns the machines that a row applies to. No name, "all" or "*" means every one.
func (d *draft) machinesOf(r *row, entries int) (machines []int) {
	column, text := r.table.column[fieldMachine], r.get(fieldMachine)
	if key := r.table.key(fieldMachine); column < 0 && d.config.Columns[key] != "-" {
		for i, h := range r.table.headings {
			if !r.table.taken[i] && i < len(r.Cells) {
				if _, ok := d.machineNames.lookup(tidy(r.Cells[i].Text)); ok {
					r.failAt(i, "this is a machine, but its header is not known: name it with --columns %s", quote(key+"="+h.text))
				}
			}
		}
	}
	if _, known := d.machineNames.lookup(text); !known && slices.Contains([]string{"", "*", "all", "alle"}, fold(text)) {
		for m := range d.machines {
			machines = append(machines, m)
		}
	} else {
		for _, name := range r.machineNames(column, &d.machineNames) {
			m, ok := d.machineNames.lookup(name)
			if !ok {
				d.fail(r.at(column), unknown("machine", name, d.machineNames.names))
				break
			}
			machines = append(machines, m)
		}
	}
	if d.calendarEntries += entries * len(machines); d.calendarEntries > maxCalendarEntries {
		d.fail(r.at(column), overLimit(maxCalendarEntries, "setups, shifts and periods of downtime"))
	}
	if d.err != nil {
		return nil
	}
	return machines
}

// readSetups reads a row for each changeover, or a matrix with a column for each family to change to.
func (d *draft) readSetups(t *table) {
	column := t.column[fieldSetup]
	if column < 0 {
		column = t.column[fieldDuration]
	} else {
		t.drop(fieldDuration)
	}
	var targets []int
	if !t.has(fieldTo) && column < 0 {
		for i := t.column[fieldFrom] + 1; i < len(t.headings); i++ {
			if t.headings[i].text != "" && i != t.column[fieldMachine] {
				t.taken[i], t.headings[i].unit, targets = true, t.headings[t.column[fieldFrom]].unit, append(targets, i)
			}
		}
	} else if !t.has(fieldTo) || column < 0 {
		d.fail(t.at(t.header, 0), invalidf("setups need the columns from, to and duration among %s: name yours with --columns setups.to=HEADER,setups.duration=HEADER", list(t.headers())))
	}
	type pair struct {
		machine  int
		from, to string
	}
	given, known := map[pair]int64{}, len(d.families.names)
	add := func(r *row, to string, column int) {
		setup := jobshop.Setup{From: d.family(r.get(fieldFrom)), To: d.family(to), Duration: r.duration(column, "setup time")}
		for _, m := range d.machinesOf(r, 1) {
			if was, twice := given[pair{m, setup.From, setup.To}]; twice && was != setup.Duration {
				r.failAt(column, "the setup from %s to %s on machine %s is given twice, with different times", quote(setup.From), quote(setup.To), quote(d.machines[m].Name))
			}
			given[pair{m, setup.From, setup.To}] = setup.Duration
			d.machines[m].Setups = append(d.machines[m].Setups, setup)
		}
	}
	for r := range t.body(d.reader) {
		if t.has(fieldTo) {
			add(r, r.name(fieldTo), column)
		}
		for _, i := range targets {
			if r.given(i) {
				add(r, t.headings[i].text, i)
			}
		}
	}
	if idle := d.families.names[known:]; len(idle) > 0 {
		d.note("families", t.place, "these setups never apply, since no operation has their family: %s", list(idle))
	}
}

// family returns the operations' spelling of a family.
func (d *draft) family(name string) string {
	if name == "" {
		return ""
	}
	return d.families.spelling(name)
}

func (d *draft) readDowntime(t *table) {
	if t.has(fieldEnd) {
		t.drop(fieldDuration)
	}
	for r := range t.body(d.reader) {
		start, end := r.moment(t.column[fieldStart], false), int64(0)
		if t.has(fieldEnd) {
			end = r.moment(t.column[fieldEnd], true)
		} else {
			end = start + r.duration(t.column[fieldDuration], "duration")
		}
		if end < start {
			r.failAt(t.column[fieldEnd], "the downtime ends before it starts")
		}
		for _, m := range d.machinesOf(r, 1) { // what lies before time 0 changes nothing
			d.machines[m].Downtime = append(d.machines[m].Downtime, jobshop.Interval{Start: max(start, 0), End: max(end, 0)})
		}
	}
}

// readShifts reads intervals within a period, or else days of the week and times of day.
func (d *draft) readShifts(t *table) {
	given := map[int]bool{}
	for r := range t.body(d.reader) {
		var shifts jobshop.Shifts
		if r.filled(fieldPeriod) {
			shifts = r.periodicShift()
		} else {
			shifts = r.weeklyShift()
		}
		for _, m := range d.machinesOf(r, len(shifts.Open)) {
			all := &d.machines[m].Shifts
			if !given[m] {
				given[m], *all = true, jobshop.Shifts{Period: shifts.Period}
			}
			if all.Period != shifts.Period {
				r.failAt(t.column[fieldPeriod], "the shifts of machine %s have another period on an earlier line", quote(d.machines[m].Name))
			}
			if all.Open = append(all.Open, shifts.Open...); !r.filled(fieldPeriod) {
				all.Open = united(all.Open)
			}
		}
	}
}

func (r *row) periodicShift() jobshop.Shifts {
	t := r.table
	period := r.duration(t.column[fieldPeriod], "period")
	open := jobshop.Interval{Start: r.duration(t.column[fieldStart], "start"), End: r.duration(t.column[fieldEnd], "end")}
	switch {
	case r.filled(fieldDays):
		r.failAt(t.column[fieldDays], "a shift has days or a period, not both")
	case period == 0 || open.End < open.Start || open.End > period:
		r.failAt(t.column[fieldEnd], "a shift must run forwards between 0 and the period; write one that crosses the period's end as two")
	}
	return jobshop.Shifts{Period: period, Open: []jobshop.Interval{open}}
}

func (r *row) weeklyShift() jobshop.Shifts {
	t, origin := r.table, wallClock(r.scale.units.Origin)
	start, end := r.timeOfDay(fieldStart), r.timeOfDay(fieldEnd)
	if end <= start {
		end += day
	}
	if r.scale.units.Origin.IsZero() {
		r.failAt(t.column[fieldStart], "shifts by the clock need to know when the plan starts, as in --origin \"2027-03-01 08:00\"")
	}
	ticks := func(d time.Duration) int64 { return r.ticks(t.column[fieldStart], lasting(d), once) }
	sinceSunday := time.Duration(origin.Weekday())*day + origin.Sub(origin.Truncate(day))
	shifts := jobshop.Shifts{Period: ticks(week)}
	for weekday, open := range r.weekdays() {
		if !open {
			continue
		}
		from := (time.Duration(weekday)*day + start - sinceSunday + week) % week
		to := from + end - start
		if shifts.Open = append(shifts.Open, jobshop.Interval{Start: ticks(from), End: ticks(min(to, week))}); to > week {
			shifts.Open = append(shifts.Open, jobshop.Interval{End: ticks(to - week)})
		}
	}
	return shifts
}

func (r *row) timeOfDay(f field) time.Duration {
	d, zone, ok := parseTimeOfDay(r.get(f))
	if !ok || zone != "" || !strings.ContainsAny(r.get(f), ":hmMU") {
		r.failAt(r.table.column[f], "%s is not a time of day such as 8:00; shifts in plain numbers need a column \"Period\"", quote(r.get(f)))
	}
	return d
}

var weekdayNames = []string{"sunday sonntag", "monday montag", "tuesday dienstag", "wednesday mittwoch", "thursday donnerstag", "friday freitag", "saturday samstag"}

// weekdays reads a list of days and ranges, such as "Mon-Thu, Sat". An empty cell means every day.
func (r *row) weekdays() (open [7]bool) {
	text := fold(r.get(fieldDays))
	switch text {
	case "", "*", "all", "daily", "every day", "täglich":
		text = "mon-sun"
	case "weekdays":
		text = "mon-fri"
	case "weekend", "weekends":
		text = "sat-sun"
	}
	text = strings.NewReplacer(" - ", "-", " – ", "-", "–", "-", " to ", "-", " bis ", "-", ".", "").Replace(text)
	for part := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(",;|/+& ", r) }) {
		first, last, _ := strings.Cut(part, "-")
		from, to := nameIndex(weekdayNames, first), nameIndex(weekdayNames, cmp.Or(last, first))
		if from < 0 || to < 0 || len(first) < 2 || len(last) == 1 {
			r.failAt(r.table.column[fieldDays], "%s is not a day or a range of days such as Mon-Fri", quote(part))
			break
		}
		for open[to] = true; from != to; from = (from + 1) % 7 {
			open[from] = true
		}
	}
	return open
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
