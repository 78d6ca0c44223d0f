package prove

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/lcg"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// moved counts an old operation unless it has its old machine and helpers, and there its old predecessor.
func (m *model) moved() {
	if m.weights.Moved == 0 || m.shop.Was == nil {
		return
	}
	stays := make([]lcg.Bool, m.shop.Ops)
	for op, was := range m.shop.Was {
		if was.Machine != flat.NewOperation && !m.shop.IsFixed(int32(op)) {
			stays[op] = m.samePlace(int32(op))
			m.charge(m.weights.Moved, stays[op].Not())
		}
	}
	for i := range m.resources {
		r := &m.resources[i]
		tasks, ahead := r.tasks, r.before
		if m.shop.IsCapacity(r.machine) {
			tasks = m.ownTasks(r)
		}
		on := slices.Repeat([]lcg.Bool{lcg.False}, len(tasks))
		for j, t := range tasks {
			if m.shop.Was[t.op].Machine != flat.NewOperation && !t.setting {
				on[j] = m.busyOn(t.op, r.machine)
			}
		}
		if r.members != nil || m.shop.IsCapacity(r.machine) {
			ahead = m.byStart(tasks)
		}
		for j, t := range tasks {
			if m.shop.Was[t.op].Machine == r.machine {
				m.samePredecessor(tasks, on, ahead, j, m.both(stays[t.op], on[j]))
			}
		}
	}
}

// samePlace returns a Bool under which an operation has its old machine, or is still absent, and has no new helper.
func (m *model) samePlace(op int32) lcg.Bool {
	stays, was := m.NewBool(), m.shop.Was[op].Machine
	there := []lcg.Bool{stays.Not()}
	if was == flat.Absent {
		there = append(there, m.ops[op].present.Not())
	}
	for _, o := range m.ops[op].options {
		if o.Machine == was {
			there = append(there, o.chosen)
		}
		for _, helper := range slices.Concat(o.picks...) {
			if m.shop.History != nil && m.shop.History.Ops[op].Restaffed([]int32{helper.machine}) {
				m.Clause(stays.Not(), helper.chosen.Not())
			}
		}
	}
	m.Clause(there...)
	m.Prefer(stays)
	return stays
}

// ownTasks returns the operations that may run on a capacity.
func (m *model) ownTasks(r *resource) (tasks []task) {
	for _, u := range r.uses {
		own := slices.ContainsFunc(m.ops[u.op].uses, func(p pick) bool { return p.machine == r.machine })
		if own && (len(tasks) == 0 || tasks[len(tasks)-1].op != u.op) {
			tasks = append(tasks, task{Task: lcg.Task{Start: m.ops[u.op].start.Var}, op: u.op})
		}
	}
	return tasks
}

// byStart returns an order of the tasks, laid out like a resource's, in which two that start together
// are in topological order.
func (m *model) byStart(tasks []task) []lcg.Bool {
	n := len(tasks)
	ahead, rank := slices.Repeat([]lcg.Bool{lcg.False}, n*n), make([]int, m.shop.Ops)
	for i, op := range m.shop.Topological() {
		rank[op] = i
	}
	for j, b := range tasks {
		for i, a := range tasks[:j] {
			var gap int64
			if rank[a.op] > rank[b.op] {
				gap = 1
			}
			ahead[i*n+j], ahead[j*n+i] = m.either(lcg.True, lcg.True)
			m.precede(a.start().plus(gap), b.start(), ahead[i*n+j])
			m.precede(b.start().plus(1-gap), a.start(), ahead[j*n+i])
		}
	}
	return ahead
}

// samePredecessor lets no old operation that is on the machine come between a task and its old
// predecessor, whenever a Bool is true.
func (m *model) samePredecessor(tasks []task, on, ahead []lcg.Bool, j int, when lcg.Bool) {
	n, after := len(tasks), m.shop.Was[tasks[j].op].After
	i := slices.IndexFunc(tasks, func(t task) bool { return t.op == after })
	if i >= 0 {
		m.Clause(when.Not(), on[i])
		m.Clause(when.Not(), ahead[i*n+j])
	} else if after >= 0 {
		m.Clause(when.Not())
	}
	for k := range tasks {
		later := lcg.True
		if i >= 0 {
			later = ahead[i*n+k]
		}
		m.Clause(when.Not(), on[k].Not(), later.Not(), ahead[k*n+j].Not())
	}
}
