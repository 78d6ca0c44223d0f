package timing

import (
	"math/bits"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// Postpone moves the work of the schedule that Time has just made as late as it can go without making
// any job cost more, so that early jobs come closer to their due dates. It takes about as long as Time,
// and does nothing unless earliness counts. Unlike Idle, it never delays one job for the sake of another.
func (m *Timer) Postpone(w *flat.Weights) {
	t, s := m.t, m.t.Shop
	if w.Earliness == 0 || !s.Has.Due {
		return
	}
	m.freezeOnce()
	m.least = append(m.least[:0], t.Start...)
	makespan := m.makespan()
	for _, op := range m.order {
		t.Start[op] = flat.MaxTime
	}
	// Each operation begins at its upper bound, and is drawn back by those that it would delay.
	m.bounds = flat.Resized(m.bounds, s.Ops)
	for i := len(m.order) - 1; i >= 0; i-- {
		op := m.order[i]
		endBy := m.endBy(op, w, makespan)
		if m.bounds[op] = endBy; op < s.Last(s.Job[op]) {
			m.bounds[op] = m.bounds[op+1]
		}
		m.drawBack(op, min(m.bounds[op]-m.length[op], max(m.least[op], m.startBy(op))), m.bounds[op])
	}
	if s.Has.Couples() || s.Has.Ovens {
		m.retreat()
	}
}

// retreat repeats drawBack for the arcs that point back in the order.
func (m *Timer) retreat() {
	t := m.t
	m.gatherSources()
	m.markAll()
	for w, left := len(m.pending)-1, 1000*len(m.order); w >= 0; {
		if m.pending[w] == 0 {
			w--
			continue
		}
		bit := bits.Len64(m.pending[w]) - 1
		m.pending[w] &^= 1 << bit
		op := m.order[w<<6+bit]
		was := t.Start[op]
		if m.drawBack(op, was, m.bounds[op]); t.Start[op] == was {
			continue
		}
		if left--; left < 0 { // calendars can make a cycle creep
			m.restore(m.least)
			return
		}
		for link := m.source[op]; link != nobody; link = m.links[link].next {
			w = max(w, m.mark(m.links[link].op))
		}
	}
}

// link is an entry of a list of operations.
type link struct{ op, next int32 }

// gatherSources lists, for each operation, those that have an arc to it.
func (m *Timer) gatherSources() {
	m.source, m.links = filled(m.source, m.shop.Ops), m.links[:0]
	for _, op := range m.order {
		for _, a := range m.arcsOf(op) {
			m.links, m.source[a.to] = append(m.links, link{op, m.source[a.to]}), int32(len(m.links))
		}
	}
}

func (m *Timer) restore(starts []int64) {
	for _, op := range m.order {
		m.place(op, starts[op])
	}
}

func (m *Timer) makespan() (makespan int64) {
	s := m.shop
	for j := range int32(s.Jobs) {
		if last := s.Last(j); m.at[last] != nobody || s.IsFixed(last) {
			makespan = max(makespan, m.t.End[last])
		}
	}
	return makespan
}

// startBy returns the latest start that the hard limits leave op, besides its job's deadline.
func (m *Timer) startBy(op int32) int64 { return min(m.shop.LatestOf(op), m.t.WaitEnds(op)) }

// endBy returns how late a job's last operation may end at no cost.
func (m *Timer) endBy(op int32, w *flat.Weights, makespan int64) int64 {
	s, job := m.shop, m.shop.Job[op]
	by := s.Due[job]
	if by == flat.NoDue && w.FlowTime == 0 && len(s.Feeds[job]) > 0 { // a part is due when it is needed
		by = m.bounds[s.Open[s.Feeds[job][0]]]
	}
	if by == flat.NoDue || w.Earliness < w.FlowTime {
		return m.t.End[op]
	}
	by = min(by, s.DeadlineOf(job))
	if w.Makespan != 0 {
		by = min(by, makespan)
	}
	return max(m.t.End[op], by)
}

// drawBack gives op the latest slot that starts and ends by the given times and delays no other
// operation. The one that it had at first is such a slot.
func (m *Timer) drawBack(op int32, startBy, endBy int64) {
	t, good := m.t, m.least[op]
	over := func(from int64) int64 {
		if !m.place(op, from) {
			return 1
		}
		excess := max(t.Start[op]-startBy, t.End[op]-endBy)
		if m.shop.Has.Closes {
			if _, by := t.Overrun(op); by > 0 {
				return by
			}
		}
		for _, a := range m.arcsOf(op) {
			excess = max(excess, a.from-t.Start[a.to])
		}
		return excess
	}
	bad := max(good, startBy)
	excess := over(bad)
	switch {
	case excess <= 0:
		return
	case !m.shop.Has.Calendars:
		m.place(op, max(good, bad-excess))
		return
	}
	// The guess is right wherever no break comes between.
	for from, guesses := max(good, bad-excess), 2; good+1 < bad; guesses-- {
		if guesses <= 0 || from <= good || from >= bad {
			from = good + (bad-good)/2
		}
		if over(from) > 0 {
			bad = from
		} else {
			good, from = from, from+1
		}
	}
	m.place(op, good)
}
