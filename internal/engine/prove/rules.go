package prove

import (
	"iter"
	"slices"

	"github.com/jobshop/jobshop/internal/engine/learn"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// fixedWork: a fixed operation ends when it is fixed to. The shop's Ready and Free hold the rest.
func (m *model) fixedWork() {
	for _, f := range m.shop.Fixed {
		m.end[f.Op] = m.at(f.End)
	}
}

// release: an operation starts once its job is released and its fixed operations are over.
func (m *model) release(op int32) {
	m.start[op] = m.NewVar(m.shop.Ready[m.shop.Job[op]], m.horizon)
}

// modes: an operation runs in exactly one of its modes.
func (m *model) modes(op int32) {
	chosen := m.chosen[m.shop.ModeAt[op]:m.shop.ModeAt[op+1]]
	switch kept := m.scope.mode(op); {
	case kept >= 0:
		for k := range chosen {
			chosen[k] = learn.False
		}
		m.chosen[kept] = learn.True
	case len(chosen) == 1:
		chosen[0] = learn.True
	case len(chosen) == 2:
		chosen[0] = m.NewBool()
		chosen[1] = chosen[0].Not()
	default:
		for k := range chosen {
			chosen[k] = m.NewBool()
		}
		m.Clause(chosen...)
		m.atMostOne(chosen)
	}
}

func (m *model) atMostOne(bools []learn.Bool) {
	const pairwise = 6
	for len(bools) > pairwise { // one Bool stands for the first few
		some := m.NewBool()
		m.atMostOne(append(slices.Clone(bools[:pairwise-1]), some.Not()))
		bools = append(slices.Clone(bools[pairwise-1:]), some)
	}
	for i, a := range bools {
		for _, b := range bools[:i] {
			m.Clause(a.Not(), b.Not())
		}
	}
}

// options yields the modes that an operation may run in, each with the Bool that it does.
func (m *model) options(op int32) iter.Seq2[flat.Mode, learn.Bool] {
	return func(yield func(flat.Mode, learn.Bool) bool) {
		for k := m.shop.ModeAt[op]; k < m.shop.ModeAt[op+1]; k++ {
			if m.chosen[k] != learn.False && !yield(m.shop.Modes[k], m.chosen[k]) {
				return
			}
		}
	}
}

// duration: an operation takes at least as long as its mode, and so as the quickest that is left.
func (m *model) duration(op int32) {
	var lengths []int64
	pauses := false
	for mode := range m.options(op) {
		lengths, pauses = append(lengths, mode.Duration), pauses || m.pauses(op, mode)
	}
	slices.Sort(lengths)
	if lengths = slices.Compact(lengths); len(lengths) == 1 && !pauses {
		m.end[op] = moment{m.start[op], lengths[0]}
		return
	}
	m.end[op] = moment{m.NewVar(0, m.horizon), 0}
	longer := learn.True // that it takes lengths[i] or more
	for i, length := range lengths {
		m.Precede(m.start[op], length, m.end[op].Var, longer)
		next := learn.False
		if i+1 < len(lengths) {
			next = m.NewBool()
		}
		ways := []learn.Bool{longer.Not(), next}
		for mode, chosen := range m.options(op) {
			if mode.Duration == length {
				ways = append(ways, chosen)
				m.Clause(chosen.Not(), longer)
				m.Clause(chosen.Not(), next.Not())
			}
		}
		m.Clause(ways...)
		m.Clause(next.Not(), longer)
		longer = next
	}
}

func (m *model) pauses(op int32, mode flat.Mode) bool {
	return mode.Duration > 0 && m.shop.Resumable[op] && m.shop.Calendar[mode.Machine] != nil
}

// calendar: work starts in working time, and either fits one stretch or pauses while its machine is closed.
func (m *model) calendar(op int32) {
	for mode, chosen := range m.options(op) {
		hours, resumable := m.shop.Calendar[mode.Machine], m.shop.Resumable[op]
		if hours == nil || mode.Duration == 0 {
			continue
		}
		m.Follow(m.start[op], func(t int64) int64 {
			start, _ := hours.Place(t, mode.Duration, resumable)
			return start
		}, m.start[op], chosen)
		if resumable {
			m.Follow(m.start[op], func(t int64) int64 { return hours.Add(t, mode.Duration) }, m.end[op].Var, chosen)
		}
	}
}

// occupancy: work that takes time holds its machine, which must be ready.
func (m *model) occupancy(op int32) {
	for mode, chosen := range m.options(op) {
		if mode.Duration == 0 {
			continue
		}
		t := task{learn.Task{Start: m.start[op], Length: mode.Duration, Present: chosen}, op, moment{m.start[op], mode.Duration}}
		if m.pauses(op, mode) {
			t.end = m.end[op]
		}
		r := &m.resources[mode.Machine]
		r.tasks = append(r.tasks, t)
		if free := m.shop.Free[mode.Machine]; free > 0 {
			m.precede(m.at(free), 0, t.Start, chosen)
		}
	}
}

// precedence: an operation starts after the one before it in its job, and that one's lag.
func (m *model) precedence(op int32) {
	if op > m.shop.Open[m.shop.Job[op]] {
		m.precede(m.end[op-1], m.shop.Lag[op-1], m.start[op], learn.True)
	}
}

// assembly: a job starts after the jobs that it needs, and their lags.
func (m *model) assembly() {
	for job, needs := range m.shop.Needs {
		for _, part := range needs {
			last := m.shop.Last(part)
			m.precede(m.end[last], m.shop.Lag[last], m.start[m.shop.Open[job]], learn.True)
		}
	}
}

// overlap: of two tasks on a resource, one comes first. How long before is for setups to say.
func (m *model) overlap(r *resource) {
	n := len(r.tasks)
	r.before = make([]learn.Bool, n*n)
	tasks := make([]learn.Task, n)
	for i, a := range r.tasks {
		tasks[i], r.before[i*n+i] = a.Task, learn.False
		for j, b := range r.tasks[:i] {
			switch {
			case m.ordered(b.op, a.op):
				r.before[j*n+i], r.before[i*n+j] = m.both(a.Present, b.Present), learn.False
			case m.ordered(a.op, b.op):
				r.before[i*n+j], r.before[j*n+i] = m.both(a.Present, b.Present), learn.False
			default:
				r.before[j*n+i], r.before[i*n+j] = m.either(a.Present, b.Present)
			}
		}
	}
	if n > 2 {
		m.Disjoint(tasks, r.before)
	}
}

// ordered reports whether one operation comes before another whatever the search decides.
func (m *model) ordered(a, b int32) bool {
	return a < b && m.shop.Job[a] == m.shop.Job[b] || m.scope.keeps(a, b)
}

// both returns a Bool that is true exactly if two others are.
func (m *model) both(a, b learn.Bool) learn.Bool {
	switch {
	case a == learn.True:
		return b
	case b == learn.True:
		return a
	}
	both := m.NewBool()
	m.Clause(both.Not(), a)
	m.Clause(both.Not(), b)
	m.Clause(both, a.Not(), b.Not())
	return both
}

// either returns two Bools. One of them is true if a and b both are, and otherwise neither is.
func (m *model) either(a, b learn.Bool) (first, second learn.Bool) {
	if first = m.NewBool(); a == learn.True && b == learn.True {
		return first, first.Not()
	}
	second = m.NewBool()
	for _, order := range [...]learn.Bool{first, second} {
		m.Clause(order.Not(), a)
		m.Clause(order.Not(), b)
		m.Prefer(order.Not())
	}
	m.Clause(first.Not(), second.Not())
	m.Clause(first, second, a.Not(), b.Not())
	return first, second
}
