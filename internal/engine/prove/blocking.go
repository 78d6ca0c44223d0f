package prove

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/lcg"
)

// stay: an operation that blocks or keeps its machine leaves it no earlier than the next of its chain allows.
func (m *model) stay(op int32) {
	o := &m.ops[op]
	if m.leavesAtOnce(op) {
		o.leaves = &m.ops[o.next[0].op].start
		return
	}
	var until []hold
	for _, next := range o.next {
		until = append(until, m.stayFor(op, next)...)
	}
	if len(until) == 0 {
		return
	}
	var last int64
	for _, h := range until {
		last = max(last, m.High(h.until.Var)+h.until.offset)
	}
	o.leaves = &moment{m.NewVar(0, last), 0}
	m.byMoment(until, *o.leaves)
}

// leavesAtOnce reports whether an operation that blocks its machine leaves it just when one certain other starts.
func (m *model) leavesAtOnce(op int32) bool {
	o := &m.ops[op]
	return m.leeway == 0 && len(o.next) == 1 && o.next[0].when == o.present && !m.shop.Keeps(op) && m.ops[o.next[0].op].changeover == nil
}

// stayFor returns until when an operation stays for one that follows it: until that starts, and under
// keep until it ends on another machine. A plain machine may go straight on to help it, or to set it up.
func (m *model) stayFor(op int32, next arc) (until []hold) {
	n := &m.ops[next.op]
	var sets, serves []lcg.Bool
	for _, own := range m.ops[op].options {
		plain := !m.shop.IsCapacity(own.Machine)
		if plain {
			for _, setup := range m.setUpBy(next.op, own.Machine) {
				when := m.allOf(next.when, own.chosen, setup.when)
				sets, until = append(sets, when), append(until, hold{setup.until, when})
			}
		}
		if !m.shop.Keeps(op) {
			continue
		}
		for _, theirs := range n.options {
			if theirs.Machine == own.Machine {
				serves = append(serves, m.both(own.chosen, theirs.chosen))
			}
			for _, helper := range slices.Concat(theirs.picks...) {
				if plain && helper.machine == own.Machine {
					serves = append(serves, m.both(own.chosen, helper.chosen))
				}
			}
		}
	}
	waits := m.both(next.when, m.anyOf(sets...).Not())
	until = append(until, hold{n.start, waits})
	if m.shop.Keeps(op) {
		until = append(until, hold{n.end, m.both(waits, m.anyOf(serves...).Not())})
	}
	return until
}

// blocking: an operation holds its machine until it leaves. If the next of its chain is on the same
// machine, the setup for that need not wait.
func (m *model) blocking(h *holds, op, machine int32, when lcg.Bool) {
	o := &m.ops[op]
	if o.leaves == nil {
		return
	}
	var stays []lcg.Bool
	for i := 0; i < len(o.next) && m.shop.Setups[machine].Longest > 0; i++ {
		stays = append(stays, m.both(o.next[i].when, m.busyOn(o.next[i].op, machine)))
	}
	if stays := m.anyOf(stays...); stays != lcg.False {
		h.gone = append(h.gone, hold{*o.leaves, when})
		when = m.both(when, stays.Not())
	}
	h.clear = append(h.clear, hold{*o.leaves, when})
}
