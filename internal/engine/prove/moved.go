package prove

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/learn"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// moved counts an old operation unless it has its old machine and helpers, and there its old predecessor.
func (m *model) moved() {
	if m.weights.Moved == 0 || m.shop.Was == nil {
		return
	}
	stays := make([]learn.Bool, m.shop.Ops)
	m.eachOpen(func(op int32) {
		if was := m.shop.Was[op]; was.Machine != flat.NewOperation {
			stays[op] = m.NewBool()
			there := []learn.Bool{stays[op].Not()}
			for _, o := range m.ops[op].options {
				if o.Machine == was.Machine {
					there = append(there, o.chosen)
				}
				for _, helper := range slices.Concat(o.picks...) {
					if m.shop.History != nil && m.shop.History.Ops[op].Restaffed([]int32{helper.machine}) {
						m.Clause(stays[op].Not(), helper.chosen.Not())
					}
				}
			}
			m.Clause(there...)
			m.Prefer(stays[op])
			m.terms = append(m.terms, learn.Term{Weight: m.weights.Moved, Var: learn.Var(stays[op].Not())})
		}
	})
	for i := range m.resources {
		r := &m.resources[i]
		on, ahead := make([]learn.Bool, len(r.tasks)), r.before
		for j, t := range r.tasks {
			if on[j] = learn.False; m.shop.Was[t.op].Machine != flat.NewOperation {
				on[j] = m.busyOn(t.op, r.machine)
			}
		}
		if r.members != nil {
			ahead = m.byStart(r.tasks)
		}
		for j, t := range r.tasks {
			if m.shop.Was[t.op].Machine == r.machine {
				m.samePredecessor(r.tasks, on, ahead, j, m.both(stays[t.op], on[j]))
			}
		}
	}
}

// byStart returns an order of the tasks, laid out like a resource's, in which the earlier job comes
// first of two that start together.
func (m *model) byStart(tasks []task) []learn.Bool {
	n := len(tasks)
	ahead, rank := slices.Repeat([]learn.Bool{learn.False}, n*n), make([]int, m.shop.Jobs)
	for i, job := range m.shop.JobOrder {
		rank[job] = i
	}
	for j, b := range tasks {
		for i, a := range tasks[:j] {
			var gap int64
			if rank[m.shop.Job[a.op]] > rank[m.shop.Job[b.op]] {
				gap = 1
			}
			ahead[i*n+j], ahead[j*n+i] = m.either(learn.True, learn.True)
			m.precede(a.start().plus(gap), b.start(), ahead[i*n+j])
			m.precede(b.start().plus(1-gap), a.start(), ahead[j*n+i])
		}
	}
	return ahead
}

// samePredecessor lets no old operation that is on the machine come between a task and its old
// predecessor, whenever a Bool is true.
func (m *model) samePredecessor(tasks []task, on, ahead []learn.Bool, j int, when learn.Bool) {
	n, after := len(tasks), m.shop.Was[tasks[j].op].After
	i := slices.IndexFunc(tasks, func(t task) bool { return t.op == after })
	if i >= 0 {
		m.Clause(when.Not(), on[i])
		m.Clause(when.Not(), ahead[i*n+j])
	} else if after >= 0 {
		m.Clause(when.Not())
	}
	for k := range tasks {
		later := learn.True
		if i >= 0 {
			later = ahead[i*n+k]
		}
		m.Clause(when.Not(), on[k].Not(), later.Not(), ahead[k*n+j].Not())
	}
}
