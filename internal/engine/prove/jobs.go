package prove

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/learn"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// fixedWork: a fixed operation ends when it is fixed to. The shop's Ready and Free hold the rest.
func (m *model) fixedWork() {
	for _, f := range m.shop.Fixed {
		m.ops[f.Op].end = m.at(f.End)
	}
}

// release: an operation starts once its job is released, its fixed operations allow it and its own
// earliest start has come.
func (m *model) release(op int32) {
	from := m.shop.Ready[m.shop.Job[op]]
	if m.shop.Has.Earliest {
		from = max(from, m.shop.Earliest[op])
	}
	m.ops[op].start = moment{m.NewVar(from, max(from, m.last)), 0}
}

// modes: an operation runs in exactly one of its modes.
func (m *model) modes(op int32) {
	var options []option
	for number := m.shop.ModeAt[op]; number < m.shop.ModeAt[op+1]; number++ {
		mode := m.shop.Modes[number]
		options = append(options, option{Mode: mode, number: number})
		if mode.Duration = m.shop.Longer[number]; mode.Duration > 0 {
			options = append(options, option{Mode: mode, number: number})
		}
	}
	if m.scope.holds(op) {
		kept := optionOf(m.scope.times, op, options)
		options = options[kept : kept+1]
	}
	for i, chosen := range m.oneOf(len(options), learn.True) {
		options[i].chosen = chosen
	}
	m.ops[op].options = options
}

// optionOf returns which option a schedule has taken, or else the first.
func optionOf(t *flat.Times, op int32, options []option) int {
	mode := t.ModeOf(op)
	return max(0, slices.IndexFunc(options, func(o option) bool { return o.number == mode && (o.Duration > 0) == t.Busy(op) }))
}

// duration: an operation ends when its work is done.
func (m *model) duration(op int32) {
	o := &m.ops[op]
	var lengths []int64
	for _, w := range o.ways {
		lengths = append(lengths, w.work)
	}
	slices.Sort(lengths)
	if lengths = slices.Compact(lengths); len(lengths) == 1 && !slices.ContainsFunc(o.ways, func(w way) bool { return w.pauses != nil }) {
		o.end = o.start.plus(lengths[0])
		return
	}
	o.end = m.newMoment()
	m.leastDuration(o, lengths)
	for _, w := range o.ways {
		if w.pauses != nil {
			m.follow(o.start, w.end, o.end, w.chosen)
		}
		switch {
		case !m.gainsByEndingLate(op):
		case w.pauses == nil:
			m.precede(o.end, o.start.plus(w.work), w.chosen)
		default:
			m.follow(o.end, func(end int64) int64 {
				return w.pauses.Reach(max(0, w.pauses.Worked(max(0, end-1))+1-w.work))
			}, o.start, w.chosen)
		}
	}
}

// leastDuration lets an operation take no less than the quickest way that is left.
func (m *model) leastDuration(o *operation, lengths []int64) {
	longer := learn.True // that it takes lengths[i] or more
	for i, length := range lengths {
		m.precede(o.start.plus(length), o.end, longer)
		next := learn.False
		if i+1 < len(lengths) {
			next = m.NewBool()
		}
		exactly := []learn.Bool{longer.Not(), next}
		for _, w := range o.ways {
			if w.work == length {
				exactly = append(exactly, w.chosen)
				m.Clause(w.chosen.Not(), longer)
				m.Clause(w.chosen.Not(), next.Not())
			}
		}
		m.Clause(exactly...)
		m.Clause(next.Not(), longer)
		longer = next
	}
}

// gainsByEndingLate reports whether a rule pushes an operation's end, which must then pull its start.
func (m *model) gainsByEndingLate(op int32) bool {
	shop := m.shop
	return shop.Has.MaxWait && shop.MaxWait[op] != flat.NoLimit || m.handsOnLots(op-1) ||
		m.weights.Earliness > 0 && op == shop.Last(shop.Job[op])
}

func (m *model) handsOnLots(op int32) bool { return m.shop.Has.Lots && op >= 0 && m.shop.Lots[op] > 1 }

// precedence: an operation starts after the one before it in its job, and that one's lag.
func (m *model) precedence(op int32) {
	if op > m.shop.Open[m.shop.Job[op]] && !m.handsOnLots(op-1) {
		m.precede(m.ops[op-1].end.plus(m.shop.Lag[op-1]), m.ops[op].start, learn.True)
	}
}

// lots: an operation starts after the first lot has arrived, and begins its last lot after the last has.
func (m *model) lots(op int32) {
	if !m.handsOnLots(op - 1) {
		return
	}
	before, o, lag := &m.ops[op-1], &m.ops[op], m.shop.Lag[op-1]
	handOn := func(from moment, ways []way, to moment) {
		least := int64(flat.MaxTime)
		for _, w := range ways {
			lot := m.shop.Lot(op-1, w.work)
			m.work(from, w.pauses, lot, to, w.chosen)
			least = min(least, lot)
		}
		if len(ways) > 1 {
			m.precede(from.plus(least), to, learn.True)
		}
	}
	handOn(before.start, before.ways, o.start.plus(-lag))
	handOn(before.end.plus(lag), o.ways, o.end)
}

// assembly: a job starts after the jobs that it needs, and their lags.
func (m *model) assembly() {
	for job, needs := range m.shop.Needs {
		for _, part := range needs {
			last := m.shop.Last(part)
			m.precede(m.ops[last].end.plus(m.shop.Lag[last]), m.ops[m.shop.Open[job]].start, learn.True)
		}
	}
}
