package prove

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/learn"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// objective states the cost. No sum here can overflow, as the root package has checked that no cost
// within the shop's horizon does.
func (m *model) objective() {
	m.makespan()
	m.maxTardiness()
	for job := range int32(m.shop.Jobs) {
		m.tardiness(job)
		m.tardy(job)
		m.flowTime(job)
	}
	m.moved()
	if len(m.terms) == 1 {
		m.total, m.scale = m.terms[0].Var, m.terms[0].Weight
		return
	}
	m.total, m.scale = m.NewVar(0, flat.MaxTime), 1
	m.SumAtMost(m.terms, m.total)
}

// limitCost rules out every schedule that costs more.
func (m *model) limitCost(limit int64) {
	if limit < m.base {
		m.Require(learn.False.Lit())
		return
	}
	m.Require(m.total.AtMost((limit - m.base) / m.scale))
}

func (m *model) completion(job int32) moment { return m.end[m.shop.Last(job)] }

// term adds a variable from 0 to high to the cost.
func (m *model) term(weight, high int64) learn.Var {
	v := m.NewVar(0, max(0, high))
	m.terms = append(m.terms, learn.Term{Weight: weight, Var: v})
	return v
}

func (m *model) makespan() {
	if m.weights.Makespan == 0 {
		return
	}
	makespan := m.term(m.weights.Makespan, m.horizon)
	for job := range int32(m.shop.Jobs) {
		m.precede(m.completion(job), 0, makespan, learn.True)
	}
}

func (m *model) maxTardiness() {
	if m.weights.MaxTardiness == 0 {
		return
	}
	worst := m.term(m.weights.MaxTardiness, m.horizon-slices.Min(m.shop.Due))
	for job, due := range m.shop.Due {
		if due != flat.NoDue {
			m.precede(m.completion(int32(job)), -due, worst, learn.True)
		}
	}
}

func (m *model) tardiness(job int32) {
	if weight, due := m.weights.Tardiness*m.shop.Weight[job], m.shop.Due[job]; weight > 0 && due != flat.NoDue {
		m.precede(m.completion(job), -due, m.term(weight, m.horizon-due), learn.True)
	}
}

func (m *model) tardy(job int32) {
	if weight, due := m.weights.Tardy*m.shop.Weight[job], m.shop.Due[job]; weight > 0 && due != flat.NoDue {
		late := m.NewBool()
		m.precede(m.completion(job), -due, m.origin, late.Not())
		m.Prefer(late.Not())
		m.terms = append(m.terms, learn.Term{Weight: weight, Var: learn.Var(late)})
	}
}

// flowTime counts from the release. A job that is fixed to its end may have ended before that.
func (m *model) flowTime(job int32) {
	if weight := m.weights.FlowTime * m.shop.Weight[job]; weight > 0 {
		m.precede(m.completion(job), 0, m.term(weight, m.horizon), learn.True)
		m.base -= weight * m.shop.Release[job]
	}
}

// setupTime adds the setup before a task to the cost. It is setups[i] if leaders[i] is true.
func (m *model) setupTime(t task, leaders []learn.Bool, setups []int64) {
	if m.weights.Setup == 0 || slices.Max(setups) == 0 {
		return
	}
	time := m.term(m.weights.Setup, slices.Max(setups))
	m.precede(m.at(slices.Min(setups)), 0, time, t.Present)
	for i, next := range leaders {
		m.precede(m.at(setups[i]), 0, time, next)
	}
}

// moved counts an old operation unless it has its old machine, and there its old predecessor.
func (m *model) moved() {
	if m.weights.Moved == 0 {
		return
	}
	stays := make([]learn.Bool, m.shop.Ops)
	for op, was := range m.shop.Was {
		if was.Machine == flat.NewOperation || m.shop.IsFixed(int32(op)) {
			continue
		}
		mode := m.shop.ModeOn(int32(op), int(was.Machine))
		if mode < 0 {
			m.base += m.weights.Moved
			continue
		}
		stays[op] = m.NewBool()
		m.Prefer(stays[op])
		m.Clause(stays[op].Not(), m.chosen[mode])
		m.terms = append(m.terms, learn.Term{Weight: m.weights.Moved, Var: learn.Var(stays[op].Not())})
	}
	for _, r := range m.resources {
		for j, t := range r.tasks {
			if was := m.shop.Was; was != nil && was[t.op].Machine == r.machine {
				m.samePredecessor(&r, j, stays[t.op])
			}
		}
	}
}

// samePredecessor lets no old operation come between a task and its old predecessor, if it stays.
func (m *model) samePredecessor(r *resource, j int, stays learn.Bool) {
	n, after := len(r.tasks), m.shop.Was[r.tasks[j].op].After
	i := slices.IndexFunc(r.tasks, func(t task) bool { return t.op == after })
	if i >= 0 {
		m.Clause(stays.Not(), r.before[i*n+j])
	} else if after >= 0 {
		m.Clause(stays.Not())
	}
	for k, t := range r.tasks {
		later := learn.True
		if i >= 0 {
			later = r.before[i*n+k]
		}
		if m.shop.Was[t.op].Machine != flat.NewOperation {
			m.Clause(stays.Not(), later.Not(), r.before[k*n+j].Not())
		}
	}
}
