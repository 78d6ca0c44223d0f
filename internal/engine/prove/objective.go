package prove

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/lcg"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// objective states the cost. No sum within the horizon can overflow.
func (m *model) objective() {
	m.makespan()
	m.maxTardiness()
	for job := range int32(m.shop.Jobs) {
		m.tardiness(job)
		m.tardy(job)
		m.flowTime(job)
		m.earliness(job)
		m.declined(job)
	}
	m.eachOpen(m.price)
	m.moved()
	if m.nearest {
		m.terms = m.breaches
	} else if len(m.breaches) > 0 {
		m.SumAtMost(m.breaches, m.NewVar(m.leeway, m.leeway))
	}
	if len(m.terms) == 1 {
		m.total, m.scale = m.terms[0].Var, m.terms[0].Weight
		return
	}
	m.total, m.scale = m.NewVar(0, flat.MaxTime), 1
	m.SumAtMost(m.terms, m.total)
	m.Circulation(m.terms, m.total)
}

// limitCost rules out every schedule that costs more.
func (m *model) limitCost(limit int64) {
	if limit < m.base {
		m.Require(lcg.False.Lit())
		return
	}
	m.Require(m.total.AtMost((limit - m.base) / m.scale))
}

// cost returns what the solution that was just found costs in the model.
func (m *model) cost() int64 {
	cost := m.base
	for _, t := range m.terms {
		cost += t.Weight * m.Low(t.Var)
	}
	return cost
}

// completes requires that a job is complete by a moment, unless it is declined.
func (m *model) completes(job int32, by moment, when lcg.Bool) {
	for _, end := range m.chainEnds(job) {
		m.precede(end.until, by, m.both(end.when, when))
	}
}

// charge adds a cost that is paid if a Bool is true.
func (m *model) charge(cost int64, when lcg.Bool) {
	switch {
	case when == lcg.True:
		m.base += cost
	case when != lcg.False && cost > 0:
		m.terms = append(m.terms, lcg.Term{Weight: cost, Var: lcg.Var(when)})
	}
}

func (m *model) declined(job int32) {
	m.charge(m.weights.Declined*m.shop.PenaltyOf(job), m.done[job].Not())
}

// term adds a variable from 0 to high to the cost.
func (m *model) term(weight, high int64) moment {
	v := m.NewVar(0, max(0, high))
	m.terms = append(m.terms, lcg.Term{Weight: weight, Var: v})
	return moment{v, 0}
}

func (m *model) makespan() {
	if m.weights.Makespan == 0 {
		return
	}
	makespan := m.term(m.weights.Makespan, m.last)
	for job := range int32(m.shop.Jobs) {
		m.completes(job, makespan, lcg.True)
	}
}

func (m *model) maxTardiness() {
	if m.weights.MaxTardiness == 0 {
		return
	}
	worst := m.term(m.weights.MaxTardiness, m.last-slices.Min(m.shop.Due))
	for job, due := range m.shop.Due {
		if due != flat.NoDue {
			m.completes(int32(job), worst.plus(due), lcg.True)
		}
	}
}

func (m *model) tardiness(job int32) {
	if weight, due := m.weights.Tardiness*m.shop.Weight[job], m.shop.Due[job]; weight > 0 && due != flat.NoDue {
		m.completes(job, m.term(weight, m.last-due).plus(due), lcg.True)
	}
}

func (m *model) tardy(job int32) {
	if weight, due := m.weights.Tardy*m.shop.Weight[job], m.shop.Due[job]; weight > 0 && due != flat.NoDue {
		late := m.NewBool()
		m.completes(job, m.at(due), late.Not())
		m.Prefer(late.Not())
		m.charge(weight, late)
	}
}

// flowTime counts from the release. A job that is fixed to its end may have ended before that.
func (m *model) flowTime(job int32) {
	weight, release := m.weights.FlowTime*m.shop.Weight[job], m.shop.Release[job]
	switch {
	case weight == 0:
	case m.shop.Finished(job):
		m.completes(job, m.term(weight, m.last), lcg.True)
		m.base -= weight * release
	default:
		m.completes(job, m.term(weight, m.last-release).plus(release), lcg.True)
	}
}

// earlyFlow returns the most that flow times below 0 can take off the cost, in ticks of makespan.
func (m *model) earlyFlow() (ticks int64) {
	for _, f := range m.shop.Fixed {
		if job := m.shop.Job[f.Op]; m.shop.Finished(job) && f.End < m.shop.Release[job] {
			ticks += m.weights.FlowTime*m.shop.Weight[job]*(m.shop.Release[job]-f.End)/m.weights.Makespan + 1
		}
	}
	return ticks
}

// earliness is the one cost that can fall when work is later, so the search must set it. It counts from
// the end of any one chain, of which the last is the cheapest.
func (m *model) earliness(job int32) {
	if weight, due := m.weights.Earliness*m.shop.Weight[job], m.shop.Due[job]; weight > 0 && due != flat.NoDue && due > 0 {
		early := m.term(weight, due)
		ends := m.chainEnds(job)
		for i, counts := range m.oneOf(len(ends), m.done[job]) {
			m.Clause(counts.Not(), ends[i].when)
			m.precede(moment{early.Mirror(), due - 1}, ends[i].until, counts)
		}
		m.Bisect(early.Var)
	}
}

func (m *model) price(op int32) {
	if m.weights.Price == 0 || !m.shop.Has.Prices {
		return
	}
	least := int64(flat.MaxTime)
	for _, o := range m.ops[op].options {
		least = min(least, m.shop.Price[o.number])
	}
	m.charge(m.weights.Price*least, m.ops[op].present)
	for _, o := range m.ops[op].options {
		m.charge(m.weights.Price*(m.shop.Price[o.number]-least), o.chosen)
	}
}

// setupTime adds the setup before a task to the cost. It is setups[i] if leaders[i] is true.
func (m *model) setupTime(t task, leaders []lcg.Bool, setups []int64) {
	if m.weights.Setup == 0 || slices.Max(setups) == 0 {
		return
	}
	time := m.term(m.weights.Setup, slices.Max(setups))
	m.precede(m.at(slices.Min(setups)), time, t.Present)
	for i, next := range leaders {
		m.precede(m.at(setups[i]), time, next)
	}
}
