package prove

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/lcg"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// hardLimits lists the shop's hard limits, each as a breach by 0.
func hardLimits(shop *flat.Shop) (all []flat.Breach) {
	for op := int32(0); int(op) < shop.Ops && shop.Has.Limits(); op++ {
		add := func(rule flat.Rules, has bool) {
			if has {
				all = append(all, flat.Breach{Op: op, Rule: rule})
			}
		}
		job := shop.Job[op]
		add(flat.Latest, shop.Has.Latest && shop.Latest[op] != flat.NoLimit)
		add(flat.MaxWait, shop.Has.MaxWait && shop.MaxWait[op] != flat.NoLimit)
		add(flat.Blocking, shop.Blocks(op) && !shop.Keeps(op))
		add(flat.Keep, shop.Keeps(op))
		add(flat.Closes, shop.Has.Closes && !shop.IsFixed(op))
		add(flat.Deadlines, shop.Has.Deadlines && op == shop.Last(job) && shop.Deadline[job] != flat.NoLimit)
	}
	return all
}

// limits: each hard limit holds, or else is broken by no more than the leeway allows.
func (m *model) limits() {
	for _, limit := range hardLimits(m.shop) {
		op, o := limit.Op, &m.ops[limit.Op]
		switch {
		case m.only != nil && !m.only[limit]:
		case limit.Rule == flat.Deadlines:
			m.deadline(m.shop.Job[op])
		case o.present == lcg.False:
		case limit.Rule == flat.Closes:
			o.overrun = new(m.slack(m.last))
		case limit.Rule == flat.Latest:
			m.byDate([]hold{{o.start, o.present}}, m.shop.Latest[op])
		case limit.Rule == flat.MaxWait:
			m.maxWait(op)
		default:
			m.stay(op)
		}
	}
}

// deadline: each of a job's chains ends in time, unless it is fixed to its end.
func (m *model) deadline(job int32) {
	var ends []hold
	for op := m.shop.First[job]; op < m.shop.First[job+1]; op++ {
		if o := &m.ops[op]; o.last != lcg.False && !m.shop.IsFixed(op) {
			ends = append(ends, hold{o.end, o.last})
		}
	}
	m.byDate(ends, m.shop.Deadline[job])
}

// maxWait: the next operation of a chain starts soon enough.
func (m *model) maxWait(op int32) {
	var starts []hold
	for _, next := range m.ops[op].next {
		starts = append(starts, hold{m.ops[next.op].start, next.when})
	}
	if end, wait := m.ops[op].end, m.shop.MaxWait[op]; m.shop.IsFixed(op) {
		m.byDate(starts, end.offset+wait)
	} else {
		m.byMoment(starts, end.plus(min(wait, m.last)))
	}
}

// closes: an operation lets go of a machine, a helper or a setter by the end of their shifts, whenever a
// Bool is true.
func (m *model) closes(op int32, until moment, machine int32, when lcg.Bool) {
	if overrun, closes := m.ops[op].overrun, m.shop.Calendar[machine].Closes(); overrun != nil && closes != flat.MaxTime {
		m.precede(until.plus(-closes), *overrun, when)
	}
}

// byDate lets none of some moments be after a date.
func (m *model) byDate(moments []hold, date int64) {
	var late int64
	for _, t := range moments {
		late = max(late, m.High(t.until.Var)+t.until.offset-date)
	}
	if late == 0 {
		return
	}
	slack := m.slack(late)
	for _, t := range moments {
		m.precede(t.until.plus(-date), slack, t.when)
	}
}

// byMoment lets none of some moments be after another.
func (m *model) byMoment(moments []hold, limit moment) {
	if m.leeway == 0 {
		for _, t := range moments {
			m.precede(t.until, limit, t.when)
		}
		return
	}
	t := m.latest(moments, lcg.True)
	m.SoftPrecede(t.Var, t.offset-limit.offset, limit.Var, m.breach(m.High(t.Var)+t.offset))
}

// slack returns by how much a limit is broken, which is up to high if there is leeway.
func (m *model) slack(high int64) moment {
	if m.leeway == 0 {
		return m.at(0)
	}
	return moment{m.breach(high), 0}
}

// breach adds a variable from 0 to high to the sum of the breaches.
func (m *model) breach(high int64) lcg.Var {
	v := m.NewVar(0, min(high, m.leeway))
	m.breaches = append(m.breaches, lcg.Term{Weight: 1, Var: v})
	return v
}

// Clash takes a problem that has no schedule, and yields ever smaller sets of hard limits that cannot all
// be kept. It drops one part of the set after another, with up to so much work on each, and tells spent
// of its work until that returns false. If every try has ended in time, the last set has no limit to spare.
func (p *Problem) Clash(each int64, spent func(work int64) bool, yield func([]flat.Breach)) {
	var needed []flat.Breach
	q := *p
	q.weights = flat.Weights{}
	for open, drop := hardLimits(p.shop), 0; len(open) > 0; {
		if drop = min(drop, len(open)); drop == 0 {
			drop = (len(open) + 1) / 2
		}
		rest := slices.Concat(needed, open[drop:])
		q.only = map[flat.Breach]bool{}
		for _, limit := range rest {
			q.only[limit] = true
		}
		m, outcome := newModel(&q, scope{}, 0), lcg.Unfinished
		for before := -p.ModelWork(); m != nil && outcome == lcg.Unfinished && m.Work() < each; before = m.Work() {
			if outcome = m.Solve(turn); !spent(m.Work() - before) {
				return
			}
		}
		switch {
		case m == nil:
			return
		case outcome == lcg.Refuted:
			open, drop = open[drop:], 2*drop
			yield(rest)
		case drop == 1:
			needed, open, drop = append(needed, open[0]), open[1:], 2
		default:
			drop /= 2
		}
	}
	yield(needed)
}
