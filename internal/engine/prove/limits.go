package prove

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/learn"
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
		add(flat.Blocking, shop.Has.Blocking && shop.Blocking[op])
		add(flat.Closes, shop.Has.Closes && !shop.IsFixed(op))
		add(flat.Deadlines, shop.Has.Deadlines && op == shop.Last(job) && shop.Deadline[job] != flat.NoLimit)
	}
	return all
}

// limits: each hard limit holds, or else is broken by no more than the leeway allows.
func (m *model) limits() {
	shop := m.shop
	for _, limit := range hardLimits(shop) {
		op, o := limit.Op, &m.ops[limit.Op]
		switch {
		case m.only != nil && !m.only[limit]:
		case limit.Rule == flat.Closes:
			m.closes(op)
		case limit.Rule == flat.Latest:
			m.byDate(o.start, shop.Latest[op])
		case limit.Rule == flat.Deadlines:
			m.byDate(o.end, shop.Deadline[shop.Job[op]])
		case limit.Rule == flat.MaxWait && shop.IsFixed(op):
			m.byDate(m.ops[op+1].start, o.end.offset+shop.MaxWait[op])
		case limit.Rule == flat.MaxWait:
			m.byMoment(m.ops[op+1].start, o.end.plus(min(shop.MaxWait[op], m.last)))
		case m.leeway == 0:
			o.leaves, o.blocks = m.ops[op+1].start, true
		default:
			o.leaves, o.blocks = m.newMoment(), true
			m.byMoment(m.ops[op+1].start, o.leaves)
		}
	}
}

// closes: an operation lets go of its machine and its helpers by the end of their shifts.
func (m *model) closes(op int32) {
	o, overrun := &m.ops[op], m.at(0)
	if m.leeway > 0 {
		overrun = moment{m.breach(m.last), 0}
	}
	by := func(until moment, machine int32, when learn.Bool) {
		if closes := m.shop.Calendar[machine].Closes(); closes < m.last {
			m.precede(until.plus(-closes), overrun, when)
		}
	}
	for _, option := range o.options {
		if option.Duration == 0 {
			continue
		}
		by(o.end, option.Machine, option.chosen)
		for i, need := range m.shop.NeedsOf(option.number) {
			until := o.end
			if need.For > 0 {
				until = o.start.plus(min(need.For, option.Duration))
			}
			for _, helper := range option.picks[i] {
				by(until, helper.machine, helper.chosen)
			}
		}
	}
}

func (m *model) byDate(t moment, date int64) {
	switch late := m.High(t.Var) + t.offset - date; {
	case late <= 0:
	case m.leeway == 0:
		m.precede(t, m.at(date), learn.True)
	default:
		m.precede(t.plus(-date), moment{m.breach(late), 0}, learn.True)
	}
}

func (m *model) byMoment(t, limit moment) {
	if m.leeway == 0 {
		m.precede(t, limit, learn.True)
		return
	}
	m.Loose(t.Var, t.offset-limit.offset, limit.Var, m.breach(m.High(t.Var)))
}

// breach adds a variable from 0 to high to the sum of the breaches.
func (m *model) breach(high int64) learn.Var {
	v := m.NewVar(0, min(high, m.leeway))
	m.breaches = append(m.breaches, learn.Term{Weight: 1, Var: v})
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
		m, outcome := newModel(&q, scope{}, 0), learn.Unfinished
		for before := -p.ModelWork(); m != nil && outcome == learn.Unfinished && m.Work() < each; before = m.Work() {
			if outcome = m.Solve(turn); !spent(m.Work() - before) {
				return
			}
		}
		switch {
		case m == nil:
			return
		case outcome == learn.Refuted:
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
