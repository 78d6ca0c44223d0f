package prove

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/lcg"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// fixedWork: a fixed operation has its slot. The shop's Free holds its machines.
func (m *model) fixedWork() {
	for _, f := range m.shop.Fixed {
		o := &m.ops[f.Op]
		o.start, o.end = m.at(f.Start), m.at(f.End)
		o.options = []option{{Mode: m.shop.ModesOf(f.Op)[0], chosen: lcg.True}}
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
	for i, chosen := range m.oneOf(len(options), m.ops[op].present) {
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
	longer := o.present // that it takes lengths[i] or more
	for i, length := range lengths {
		m.precede(o.start.plus(length), o.end, longer)
		next := lcg.False
		if i+1 < len(lengths) {
			next = m.NewBool()
		}
		exactly := []lcg.Bool{longer.Not(), next}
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
	o := &m.ops[op]
	return m.shop.WaitAfter(op) != flat.NoLimit || m.weights.Earliness > 0 && o.last != lcg.False ||
		slices.ContainsFunc(o.previous, func(a arc) bool { return m.handsOnLots(a.op) })
}

func (m *model) handsOnLots(op int32) bool { return m.shop.Has.Lots && m.shop.Lots[op] > 1 }

// precedence: an operation waits for the one before it in its chain.
func (m *model) precedence(op int32) {
	for _, previous := range m.ops[op].previous {
		if !m.handsOnLots(previous.op) {
			m.waitFor(previous.op, op, previous.when)
			continue
		}
		for _, d := range m.travel(previous.op, op, previous.when) {
			m.lots(previous.op, op, d)
		}
	}
}

// lots: an operation starts after the first lot has arrived, and begins its last lot after the last has.
func (m *model) lots(previous, op int32, d delay) {
	before, o := &m.ops[previous], &m.ops[op]
	handOn := func(from moment, ways []way, to moment) {
		least := int64(flat.MaxTime)
		for _, w := range ways {
			lot := m.shop.Lot(previous, w.work)
			m.work(from, w.pauses, lot, to, m.both(w.chosen, d.when))
			least = min(least, lot)
		}
		if len(ways) > 1 {
			m.precede(from.plus(least), to, d.when)
		}
	}
	if m.shop.IsFixed(previous) {
		m.precede(m.at(m.shop.FirstLot(m.shop.FixedOf(previous))+d.time), o.start, d.when)
	}
	handOn(before.start, before.ways, o.start.plus(-d.time))
	handOn(before.end.plus(d.time), o.ways, o.end)
}
