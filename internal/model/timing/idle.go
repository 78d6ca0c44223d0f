package timing

import (
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// idler is the memory for placing idle time.
type idler struct {
	least, bounds []int64 // by operation
	source        []int32
	links         []link

	flow             flow
	earliest, best   []int64 // starts
	bestCost, excess int64
	punctual         []bool // by job, that it may not become late
	solves           int
}

// Idle places idle time in the schedule that Time has just made so that it costs least, and then
// postpones what is free to move. It does nothing unless earliness counts.
//
// The result is optimal for the order unless calendars apply, a custom cost counts, or the number of
// tardy jobs counts and more than a few are in question. It never costs more than before. If stopped,
// which may be nil, reports true, it settles for less.
func (m *Timer) Idle(w *flat.Weights, stopped func() bool) {
	t, s := m.t, m.t.Shop
	if w.Earliness == 0 || !s.Has.Due {
		return
	}
	m.freezeOnce()
	if stopped == nil {
		stopped = func() bool { return false }
	}
	m.earliest, m.best, m.bestCost = append(m.earliest[:0], t.Start...), append(m.best[:0], t.Start...), w.Of(t)
	m.excess = t.Excess()
	m.weigh(w)
	m.punctual, m.solves = flat.Resized(m.punctual, s.Jobs), 0
	if s.Has.Calendars {
		m.jump(w, stopped)
		m.earliest = append(m.earliest[:0], m.best...)
	}
	m.branch(w, stopped)
	m.restore(m.best)
}

// weigh postpones the schedule, and keeps it unless it costs more than the best.
func (m *Timer) weigh(w *flat.Weights) {
	m.Postpone(w)
	if cost := w.Of(m.t); cost <= m.bestCost && m.t.Excess() <= m.excess {
		m.best, m.bestCost = append(m.best[:0], m.t.Start...), cost
	}
}

// jump tries each early job at its due date, and just after it, whatever that pushes into other shifts.
func (m *Timer) jump(w *flat.Weights, stopped func() bool) {
	s, t, tries := m.shop, m.t, 2+20_000/m.shop.Ops
	m.restore(m.best)
	for _, op := range slices.Backward(m.order) {
		due := s.Due[s.Job[op]]
		if op != s.Last(s.Job[op]) || due == flat.NoDue {
			continue
		}
		for early := int64(1); early >= 0 && t.End[op] < due; early-- {
			if tries--; tries < 0 || stopped() {
				return
			}
			if early > 0 {
				m.lastToEndBy(op, due)
			} else {
				m.place(op, m.startToEnd(op, due))
			}
			if m.markAll(); m.settle() {
				m.weigh(w)
			}
			m.restore(m.best)
		}
	}
}

// lastToEndBy gives op the latest slot that ends by a time, which its slot in the best schedule does.
func (m *Timer) lastToEndBy(op int32, end int64) {
	good, bad := m.best[op], end+1
	for good+1 < bad {
		if from := good + (bad-good)/2; m.place(op, from) && m.t.End[op] <= end {
			good = from
		} else {
			bad = from
		}
	}
	m.place(op, good)
}

// branch solves the convex part of the cost. Being tardy is a step, so where that has made jobs
// tardy, it tries again with each of them kept on time.
func (m *Timer) branch(w *flat.Weights, stopped func() bool) {
	s, t := m.shop, m.t
	m.solves++
	m.restore(m.earliest)
	m.flow.solve(m, w, stopped)
	var tardy []int
	for j := 0; j < s.Jobs && w.Tardy != 0; j++ {
		if last := s.Last(int32(j)); m.at[last] != nobody && m.flow.delay[last] > s.Due[j]-t.End[last] && t.End[last] <= s.Due[j] {
			tardy = append(tardy, j)
		}
	}
	placed := true
	for _, op := range m.order {
		placed = placed && m.place(op, t.Start[op]+m.flow.delay[op])
	}
	if m.markAll(); placed && (!s.Has.Calendars || m.settle()) {
		m.weigh(w)
	}
	const fewSolves, fewJobs = 256, 12
	if len(tardy) > 0 && s.Jobs > fewJobs && m.solves == 1 {
		for j := range m.punctual {
			m.punctual[j] = true
		}
		m.branch(w, stopped)
		return
	}
	for _, j := range tardy {
		if m.solves < fewSolves && !m.punctual[j] {
			m.punctual[j] = true
			m.branch(w, stopped)
			m.punctual[j] = false
		}
	}
}

// Quick places idle time as well as a search can afford for each move: by Idle in a small shop, and
// otherwise by Postpone.
func (m *Timer) Quick(w *flat.Weights) {
	const small = 40
	if s := m.t.Shop; s.Ops <= small && !s.Has.Calendars && w.Tardy == 0 {
		m.Idle(w, nil)
	} else {
		m.Postpone(w)
	}
}
