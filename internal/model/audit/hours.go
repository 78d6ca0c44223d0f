package audit

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/model/spec"
)

type machineRules struct {
	spec.Machine

	closes       int64   // the end of the last shift, if they are listed once
	shiftSums    []int64 // shiftSums[i] is the length of the first i shifts
	setups       map[[2]int32]int64
	fixed, queue []booking

	// For a capacity.
	there, away flat.Steps // by the time within a period, and by time
	loads       []load

	// legs, if not nil, makes this no machine but the helpers who serve one need in turn.
	legs []leg
}

// leg is a helper's turn, which lasts until the next begins.
type leg struct {
	from   int64
	helper *machineRules
}

func (v *validator) rulesOf(machine int) machineRules {
	m := machineRules{Machine: v.shop.Machines[machine]}
	if m.Shifts.Once {
		m.Shifts.Period = math.MaxInt64
		m.closes = slices.MaxFunc(disjoint(m.Shifts.Open), func(a, b spec.Interval) int { return cmp.Compare(a.End, b.End) }).End
		from, _ := v.shop.Flat.Calendar[machine].Overtime() // work from then on breaks only a limit
		m.Shifts.Open = append(slices.Clip(m.Shifts.Open), spec.Interval{Start: from, End: math.MaxInt64})
	}
	m.Downtime, m.Shifts.Open = disjoint(m.Downtime), disjoint(m.Shifts.Open)
	m.shiftSums = make([]int64, 1+len(m.Shifts.Open))
	for i, shift := range m.Shifts.Open {
		m.shiftSums[i+1] = m.shiftSums[i] + shift.End - shift.Start
	}
	if m.Capacity > 0 {
		m.levels(&v.shop.Machines[machine])
	} else {
		m.queue = make([]booking, 0, v.shop.Flat.Ops/len(v.machines)*9/8)
	}
	if len(m.Setups) > 0 {
		m.setups = make(map[[2]int32]int64, len(m.Setups))
	}
	number := func(family string) int32 {
		if _, ok := v.families[family]; !ok {
			v.families[family] = int32(len(v.families))
		}
		return v.families[family]
	}
	for _, s := range m.Setups {
		m.setups[[2]int32{number(s.From), number(s.To)}] = s.Duration
	}
	return m
}

// checkCloses checks that a machine serves only facts after its last shift.
func (v *validator) checkCloses(m *machineRules) {
	if !m.Shifts.Once {
		return
	}
	all := slices.Concat(m.fixed, m.queue)
	for _, l := range m.loads {
		all = append(all, l.booking)
	}
	for _, b := range all {
		if min(b.end, v.t.End[b.number]) > m.closes && !v.fact(b.number) {
			v.breach(b.number, "shifts", "it has %q until %v, whose shifts end at %v", m.Name, b.end, m.closes)
		}
	}
}

// disjoint returns the intervals in order, each without what earlier ones cover, and none empty.
func disjoint(intervals []spec.Interval) []spec.Interval {
	intervals = slices.Clone(intervals)
	slices.SortFunc(intervals, func(a, b spec.Interval) int { return cmp.Compare(a.Start, b.Start) })
	var covered int64
	for i, interval := range intervals {
		intervals[i] = spec.Interval{Start: max(interval.Start, covered), End: max(interval.End, covered)}
		covered = intervals[i].End
	}
	return slices.DeleteFunc(intervals, func(i spec.Interval) bool { return i.Start == i.End })
}

// working counts the working time in [from, to).
func (m *machineRules) working(from, to int64) (total int64) {
	if m.legs != nil {
		for _, leg := range slices.Backward(m.legs) {
			if begins := max(from, leg.from); begins < to {
				total, to = total+leg.helper.working(begins, to), begins
			}
		}
		return total
	}
	total = m.inShifts(to) - m.inShifts(from)
	for _, down := range endingAfter(m.Downtime, from) {
		if down.Start >= to {
			break
		}
		total -= m.inShifts(min(down.End, to)) - m.inShifts(max(down.Start, from))
	}
	return total
}

func endingAfter(intervals []spec.Interval, t int64) []spec.Interval {
	return intervals[sort.Search(len(intervals), func(i int) bool { return intervals[i].End > t }):]
}

// inShifts counts the time inside shifts before t.
func (m *machineRules) inShifts(t int64) int64 {
	if m.Shifts.Period == 0 {
		return t
	}
	open, rest := m.Shifts.Open, t%m.Shifts.Period
	begun := sort.Search(len(open), func(i int) bool { return open[i].Start >= rest })
	total := t/m.Shifts.Period*m.shiftSums[len(open)] + m.shiftSums[begun]
	if begun > 0 {
		total -= max(0, open[begun-1].End-rest)
	}
	return total
}

// state reports whether the machine works at t, and a later time until which that stays so.
func (m *machineRules) state(t int64) (works bool, until int64) {
	if m.legs != nil {
		next := max(1, sort.Search(len(m.legs), func(i int) bool { return m.legs[i].from > t }))
		works, until = m.legs[next-1].helper.state(t)
		if next < len(m.legs) {
			until = min(until, m.legs[next].from)
		}
		return works, until
	}
	works, until = true, math.MaxInt64
	if down := endingAfter(m.Downtime, t); len(down) > 0 {
		if until = down[0].Start; until <= t {
			return false, down[0].End
		}
	}
	if m.Shifts.Period == 0 {
		return works, until
	}
	rest := t % m.Shifts.Period
	switch open := endingAfter(m.Shifts.Open, rest); {
	case len(open) == 0:
		return false, t - rest + m.Shifts.Period
	case open[0].Start > rest:
		return false, t - rest + open[0].Start
	default:
		return true, min(until, t-rest+open[0].End)
	}
}

// crew is machines that work together, without those that never close.
type crew []*machineRules

func (c crew) with(m *machineRules) crew {
	if m.Shifts.Period == 0 && len(m.Downtime) == 0 && m.legs == nil {
		return c
	}
	return append(c, m)
}

// always reports whether all work throughout [from, to).
func (c crew) always(from, to int64) bool {
	return !slices.ContainsFunc(c, func(m *machineRules) bool { return m.working(from, to) < to-from })
}

// working counts the time in [from, to) in which all work. It may stop once it has counted enough.
func (c crew) working(from, to, enough int64) (total int64) {
	if len(c) == 1 {
		return c[0].working(from, to)
	}
	const patience = 1 << 22 // changes of shift without common time, after which there is none
	for idle := 0; from < to && total < enough && idle < patience; idle++ {
		opens, closes := from, to
		for _, m := range c {
			if works, until := m.state(from); works {
				closes = min(closes, until)
			} else {
				opens = max(opens, until)
			}
		}
		if opens > from {
			from = opens
		} else {
			total, from, idle = total+closes-from, closes, 0
		}
	}
	return total
}
