package audit

import (
	"cmp"
	"math"
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/model/spec"
)

// load is a booking of a capacity.
type load struct {
	booking

	amount int64
	fixed  bool
}

// levels adds up the shifts and absences of a capacity.
func (m *machineRules) levels(given *spec.Machine) {
	var there, away []flat.Step
	for i, level := range given.Shifts.Levels {
		shift := given.Shifts.Open[i]
		there = append(there, flat.Step{Time: shift.Start, Value: level}, flat.Step{Time: shift.End, Value: -level})
	}
	if n := len(m.Shifts.Open); there != nil && m.Shifts.Open[n-1].End == math.MaxInt64 { // overtime
		there = append(there, flat.Step{Time: m.Shifts.Open[n-1].Start, Value: m.Capacity})
	}
	for _, a := range given.Away {
		away = append(away, flat.Step{Time: a.Start, Value: a.Amount}, flat.Step{Time: a.End, Value: -a.Amount})
	}
	if there == nil {
		there = []flat.Step{{Value: m.Capacity}}
	}
	m.there, m.away = flat.Sum(there), flat.Sum(away)
}

// shortfall returns the first working time in [from, to) at which the level is below a load, and that level.
func (m *machineRules) shortfall(from, to, load int64) (at, level int64, found bool) {
	period := cmp.Or(m.Shifts.Period, math.MaxInt64)
	for since := from; from < to; {
		away, steady := m.away.At(from)
		if down := endingAfter(m.Downtime, from); len(down) > 0 {
			steady = min(steady, down[0].Start)
		}
		works, until := m.state(from)
		there, ends := m.there.At(from % period)
		if level = min(there, m.Capacity) - away; works && level < load {
			return from, level, true
		}
		next := min(until, from+min(ends, period)-from%period)
		switch {
		case steady <= from:
			from, since = until, until
		case next >= steady || from-since >= period: // a whole period has shown all that the shifts hold
			from, since = steady, steady
		default:
			from = next
		}
	}
	return 0, 0, false
}

// checkLoads checks a capacity, first as if every job left it at once, and then with those that stay.
func (v *validator) checkLoads(m *machineRules) {
	for _, l := range m.loads {
		if !l.fixed && l.start < m.Ready {
			v.broken(l.number, "ready", "it starts at %v, before machine %q is ready at %v", l.start, m.Name, m.Ready)
		}
	}
	faults := len(v.faults)
	m.eachOverload(func(at, held, level int64, latest load) {
		v.broken(latest.number, "capacity", "%q holds %d at %v, and has room for %d", m.Name, count(held), at, count(max(0, level)))
	})
	if len(v.faults) > faults || len(v.stays) == 0 {
		return
	}
	var staying []load
	for i, l := range m.loads {
		if s, ok := v.stays[l.number]; ok && l.family != helping && s.until > l.end {
			l.start, l.end, m.loads[i].end = l.end, s.until, s.until
			staying = append(staying, l)
		}
	}
	if len(staying) == 0 {
		return
	}
	slices.SortFunc(staying, func(a, b load) int { return cmp.Compare(a.start, b.start) })
	m.eachOverload(func(at, held, level int64, _ load) {
		for staying[0].end <= at {
			staying = staying[1:]
		}
		op := staying[0].number
		v.breach(op, v.stays[op].rule, "it stays in %q, which then holds %d at %v, and has room for %d", m.Name, count(held), at, count(max(0, level)))
	})
}

// eachOverload visits the times at which a capacity holds too much, each with the load that has come
// last of those that are not fixed, and that at most once.
func (m *machineRules) eachOverload(visit func(at, held, level int64, latest load)) {
	slices.SortStableFunc(m.loads, func(a, b load) int { return cmp.Compare(a.start, b.start) })
	leaving := slices.SortedFunc(slices.Values(m.loads), func(a, b load) int { return cmp.Compare(a.end, b.end) })
	var open []load // by start; some may have ended
	var held int64
	blamed := map[int32]bool{}
	coming := m.loads
	nextEdge := func() int64 {
		if len(coming) > 0 {
			return min(coming[0].start, leaving[0].end)
		}
		return leaving[0].end
	}
	for len(leaving) > 0 {
		now := nextEdge()
		for ; len(coming) > 0 && coming[0].start == now; coming = coming[1:] {
			held += coming[0].amount
			if !coming[0].fixed {
				open = append(open, coming[0])
			}
		}
		for ; len(leaving) > 0 && leaving[0].end == now; leaving = leaving[1:] {
			held -= leaving[0].amount
		}
		for len(open) > 0 && open[len(open)-1].end <= now {
			open = open[:len(open)-1]
		}
		if len(open) == 0 || blamed[open[len(open)-1].number] {
			continue
		}
		if at, level, found := m.shortfall(max(0, now), min(nextEdge(), flat.MaxTime), held); found {
			blamed[open[len(open)-1].number] = true
			visit(at, held, level, open[len(open)-1])
		}
	}
}
