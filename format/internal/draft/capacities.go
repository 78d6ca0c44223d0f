package draft

import (
	"cmp"
	"slices"
	"strings"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/format/internal/cell"
	"github.com/jobshop/jobshop/format/internal/field"
	"github.com/jobshop/jobshop/format/internal/label"
	"github.com/jobshop/jobshop/format/internal/measure"
	"github.com/jobshop/jobshop/format/internal/parts"
	"github.com/jobshop/jobshop/format/internal/report"
	"github.com/jobshop/jobshop/format/internal/table"
)

func capacityIn(r *cell.Row) int64 {
	column := r.Table.Column[field.Capacity]
	if slices.Contains(strings.Split("unlimited,infinite,infinity,inf,∞,no limit,any,unbegrenzt", ","), label.Fold(r.Text(column))) {
		return jobshop.MaxAmount
	}
	capacity := r.Whole(field.Capacity, column)
	if capacity == 0 {
		r.FailAt(column, "0 could mean no limit, or no work: write unlimited, or give the machine downtime")
	}
	return capacity
}

func (d *draft) hasCapacity() bool {
	return slices.ContainsFunc(d.machines, func(m jobshop.Machine) bool { return m.Capacity > 1 })
}

// crew is a row of shifts, with its head count or everybody.
type crew struct {
	rota
	level int64
}

const everybody = -1

func (d *draft) levelIn(r *cell.Row) int64 {
	if !r.Filled(field.Level) {
		return everybody
	}
	name := r.Get(field.Machine)
	if _, isMachine := d.machineNames.Lookup(name); !isMachine && len(d.groups[label.Fold(name)]) > 1 {
		r.FailAt(r.Table.Column[field.Level], "%s is a group whose members are planned one by one, so it has no head count: give it a Parallel capacity in place of its count or members", report.Quote(name))
	}
	return r.Whole(field.Level, r.Table.Column[field.Level])
}

// applyLevels lists each row's shifts apart, with its head count. Without a capacity, the most who are there at once give it.
func (c *calendars) applyLevels(machine *jobshop.Machine, r *rota) {
	if !slices.ContainsFunc(r.crews, func(row crew) bool { return row.level != everybody }) || c.Err != nil || c.Scale.Coarse() {
		return
	}
	var each []jobshop.Shifts
	var levels []int64
	for _, row := range r.crews {
		over := !slices.ContainsFunc(row.dated, func(shift jobshop.Interval) bool { return shift.End > max(shift.Start, 0) })
		if row.periodic.Period == 0 && (row.level == 0 || row.weekly == nil && over) {
			continue
		}
		own := jobshop.Machine{Name: machine.Name}
		row.at, row.listed, row.breaks = r.at, true, r.breaks
		c.apply(&own, &row.rota)
		if week := c.Scale.Units.Length(measure.Week); own.Shifts.Period == 0 { // day and night
			own.Shifts = jobshop.Shifts{Period: week, Open: []jobshop.Interval{{End: week}}}
		}
		each, levels = append(each, own.Shifts), append(levels, row.level)
	}
	if each == nil {
		c.Fail(r.at, report.Invalidf("%s has nobody in any shift", report.Quote(machine.Name)))
		return
	}
	all := jobshop.Shifts{Period: each[0].Period, Once: each[0].Once}
	alike := !slices.ContainsFunc(each, func(s jobshop.Shifts) bool { return s.Period != all.Period || s.Once != all.Once })
	for i, s := range each {
		if !alike {
			s.Open, all.Once = c.unrolled(s, c.horizon(), r.at), true
			all.Period = max(all.Period, s.Period, c.horizon()+s.Period)
		}
		all.Open, all.Levels = append(all.Open, s.Open...), append(all.Levels, slices.Repeat(levels[i:i+1], len(s.Open))...)
	}
	machine.Capacity = cmp.Or(machine.Capacity, max(1, peak(all)))
	for i, level := range all.Levels {
		if level == everybody {
			all.Levels[i] = machine.Capacity
		}
	}
	if machine.Capacity > 1 || r.periodic.Period > 0 {
		machine.Shifts = all
	} else if slices.ContainsFunc(r.crews, func(row crew) bool { return row.level == 0 }) {
		machine.Shifts, machine.Shifts.Levels = all, nil
	}
}

// peak returns the highest sum of the levels of shifts that overlap.
func peak(s jobshop.Shifts) (most int64) {
	var changes [][2]int64
	for i, open := range s.Open {
		level := min(max(s.Levels[i], 0), jobshop.MaxAmount)
		changes = append(changes, [2]int64{open.Start, level}, [2]int64{open.End, -level})
	}
	slices.SortFunc(changes, func(a, b [2]int64) int { return slices.Compare(a[:], b[:]) })
	var level int64
	for _, change := range changes {
		level += change[1]
		most = max(most, level)
	}
	return most
}

// finishCapacities makes a plain machine of a capacity of 1 that nothing measures, and several needs
// of one that counts people who are planned one by one.
func (d *draft) finishCapacities() {
	if d.Err != nil || d.Scale.Coarse() || d.book.base != nil {
		return
	}
	measured := make([]bool, len(d.machines))
	for _, job := range d.jobs {
		for k := range job.Operations {
			op := &job.Operations[k]
			for i := range op.Modes {
				mode := &op.Modes[i]
				measured[mode.Machine] = measured[mode.Machine] || op.Size != nil && *op.Size != 1
				if slices.ContainsFunc(mode.Needs, func(need jobshop.Need) bool { return need.Amount > 1 }) {
					mode.Needs = d.oneByOne(mode.Needs, measured, d.book.main().At(job.steps[k].line, 0))
				}
			}
		}
	}
	for m := range d.machines {
		if machine := &d.machines[m]; machine.Capacity == 1 && machine.Away == nil && machine.Shifts.Levels == nil && (!measured[m] || machine.Setups != nil || machine.Batch > 0) {
			machine.Capacity = 0
		}
	}
}

func (d *draft) oneByOne(needs []jobshop.Need, measured []bool, at report.Place) (all []jobshop.Need) {
	for _, need := range needs {
		times := need.Amount
		switch {
		case times <= 1 || parts.HasCapacity(d.machines, need.Among):
			for _, m := range need.Among {
				measured[m] = measured[m] || times > 1
			}
			all = append(all, need)
		case times > int64(len(need.Among)):
			d.Fail(at, report.Invalidf("the step needs %d operators, and %s is one person: name enough people, or give it a Head count in the shifts or a Parallel capacity among the machines",
				times, report.Quote(d.machines[need.Among[0]].Name)))
		default:
			for need.Amount = 0; times > 0 && d.Err == nil; times-- {
				need.Among = slices.Clone(need.Among)
				all = append(all, need)
				if d.choices += len(need.Among); d.choices > maxChoices {
					d.Fail(at, report.OverLimit(maxChoices, "choices of helpers"))
				}
			}
		}
	}
	return all
}

// hasCapacities reports whether a table has a column that can give one.
func (b *book) hasCapacities() bool {
	return slices.ContainsFunc(b.tables(), func(t *table.Table) bool { return t.Has(field.Capacity) || t.Has(field.Level) })
}
