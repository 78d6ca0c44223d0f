package enumerate

import (
	"slices"

	"github.com/jobshop/jobshop"
)

// A claim is a time in which a machine serves a step.
type claim struct {
	step     *step
	machine  int
	role     role
	length   int64 // if above 0, a helper is held only for so long
	amount   int64
	previous []*claim // on a machine without a capacity
}

type role int

const (
	own role = iota
	helping
	setting
)

func (c *claim) begins() int64 {
	if c.role == setting {
		return c.step.start - c.step.setup
	}
	return c.step.start
}

// leaves returns when it lets the machine go on to a step, or to any if that is nil.
func (c *claim) leaves(to *claim) int64 {
	st := c.step
	switch {
	case c.role == setting:
		return st.start
	case c.length > 0:
		return st.start + c.length
	case c.role == helping:
		return st.end
	}
	until := st.end
	for _, member := range st.members {
		o, next := member.op, member.op.after
		switch {
		case !o.Blocking && !o.Keep, next == nil, next.Fixed != nil, next.step == nil, to != nil && to.serves(next):
		case o.Keep && next.way.Machine != c.machine:
			until = max(until, next.step.end)
		default:
			until = max(until, next.step.start)
		}
	}
	return until
}

// serves reports whether the claim is for an operation. The setup of a run is for its first member.
func (c *claim) serves(o *operation) bool {
	return o.step == c.step && (c.role != setting || c.step.members[0].op == o)
}

// claim lists what a step with its setter holds, the setter first.
func (st *step) claim() {
	first := st.members[0]
	st.claims = nil
	if st.setter != nobody {
		st.claims = append(st.claims, &claim{step: st, machine: st.setter, role: setting, amount: 1})
	}
	if st.fixed() && st.end == st.start || !st.fixed() && first.Duration == 0 {
		return
	}
	st.claims = append(st.claims, &claim{step: st, machine: first.Machine, amount: first.op.size()})
	for i, helper := range first.helpers {
		need := first.need(i)
		st.claims = append(st.claims, &claim{step: st, machine: helper, role: helping, length: min(need.For, first.Duration), amount: max(1, need.Amount)})
	}
}

// need returns what a helper serves. Fixed work takes the amount of the first need that lists the helper.
func (way *staffed) need(i int) jobshop.Need {
	if way.op.Fixed == nil {
		return way.Needs[i]
	}
	for _, mode := range way.op.Modes {
		for _, need := range mode.Needs {
			if mode.Machine == way.Machine && slices.Contains(need.Among, way.helpers[i]) {
				return jobshop.Need{Amount: need.Amount}
			}
		}
	}
	return jobshop.Need{}
}

// setupFor returns the setup that a machine needs if a way comes next.
func (w *world) setupFor(way *staffed) int64 {
	m := &w.machines[way.Machine]
	family := m.family
	if len(m.last) > 0 && !m.last[0].step.fixed() {
		family = m.last[0].step.members[0].op.family()
	}
	for _, setup := range m.Setups {
		if way.Duration > 0 && setup.From == family && setup.To == way.op.family() {
			return setup.Duration
		}
	}
	return 0
}

// push adds a step at the end of its machines' queues, and returns the way back.
func (w *world) push(st *step) (undo func()) {
	restore := w.save()
	for _, c := range st.claims {
		if m := &w.machines[c.machine]; m.Capacity == 0 {
			c.previous, m.last = m.last, []*claim{c}
		}
	}
	for _, member := range st.members {
		member.op.way, member.op.step = member, st
	}
	w.steps = append(w.steps, st)
	return func() {
		for _, member := range st.members {
			member.op.step = nil
		}
		for _, c := range slices.Backward(st.claims) {
			w.machines[c.machine].last = c.previous
		}
		w.steps = w.steps[:len(w.steps)-1]
		restore()
	}
}
