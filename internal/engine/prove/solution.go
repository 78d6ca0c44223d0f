package prove

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/lcg"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// schedule returns the solution that was just found.
func (m *model) schedule() *flat.Times {
	shop, t := m.shop, new(m.fixed.Clone())
	taken := make([]*option, shop.Ops)
	m.eachOpen(func(op int32) {
		o := &m.ops[op]
		if !m.Holds(o.present) {
			return
		}
		taken[op] = &o.options[slices.IndexFunc(o.options, func(o option) bool { return m.Holds(o.chosen) })]
		t.Machine[op], t.Start[op] = taken[op].Machine, m.Low(o.start.Var)
		t.End[op] = o.ways[slices.IndexFunc(o.ways, func(w way) bool { return m.Holds(w.chosen) })].end(t.Start[op])
	})
	if shop.Has.Helpers {
		m.nameHelpers(t, taken)
	}
	if shop.Has.Setters {
		m.nameSetters(t)
	}
	return t
}

// nameSetters gives each operation its setter, and each member of a run its leader's.
func (m *model) nameSetters(t *flat.Times) {
	for op, o := range m.ops {
		for i := 0; o.changeover != nil && i < len(o.changeover.setters); i++ {
			if setter := o.changeover.setters[i]; m.Holds(setter.chosen) {
				t.Setter[op] = setter.machine
			}
		}
	}
	for _, r := range m.resources {
		for _, leader := range r.members {
			for _, g := range leader.joined {
				if m.Holds(g.joins) {
					t.Setter[g.op] = t.Setter[leader.op]
				}
			}
		}
	}
}

// nameHelpers gives each need the member of its pool who has been idle least.
func (m *model) nameHelpers(t *flat.Times, taken []*option) {
	free := slices.Clone(m.shop.Free)
	for _, op := range t.ByStart() {
		o := taken[op]
		if o == nil {
			continue
		}
		for i, picks := range o.picks {
			pool := m.pools[picks[slices.IndexFunc(picks, func(p pick) bool { return m.Holds(p.chosen) })].machine]
			helper := pool[0]
			for _, other := range pool {
				if free[other] <= t.Start[op] && (free[helper] > t.Start[op] || free[other] > free[helper]) {
					helper = other
				}
			}
			m.shop.Room(t.With, op)[i], free[helper] = helper, m.shop.NeedsOf(o.number)[i].Until(t.Start[op], t.End[op], o.Duration)
		}
	}
}

// choices calls visit with the Bools that tell a schedule's routes, modes, helpers, runs and orders, and their
// values in it.
func (m *model) choices(t *flat.Times, visit func(b lcg.Bool, value bool)) {
	taken := make([]*option, m.shop.Ops)
	m.eachOpen(func(op int32) {
		options, helpers := m.ops[op].options, t.Helpers(op)
		visit(m.ops[op].present, t.Present(op))
		if t.Present(op) {
			taken[op] = &options[optionOf(t, op, options)]
		}
		for k, o := range options {
			own := taken[op] == &options[k]
			for i, picks := range o.picks {
				for _, p := range picks {
					visit(p.chosen, own && i < len(helpers) && slices.Contains(m.pools[p.machine], helpers[i]))
				}
			}
			visit(o.chosen, own)
		}
	})
	follows := make([]bool, m.shop.Ops) // it is in the run of another
	for _, r := range m.resources {
		leaders := map[int64]int32{} // of an oven's runs, by their starts
		for _, a := range r.members {
			if taken[a.op] != a.option {
				visit(a.leads, false)
				continue
			}
			if _, led := leaders[t.Start[a.op]]; !led {
				leaders[t.Start[a.op]] = a.op
			}
			follows[a.op] = leaders[t.Start[a.op]] != a.op
			visit(a.leads, !follows[a.op])
		}
	}
	for _, r := range m.resources {
		here := make([]bool, len(r.tasks))
		for i, a := range r.tasks {
			here[i] = t.Busy(a.op) && t.Machine[a.op] == r.machine || slices.Contains(t.Helpers(a.op), r.machine)
			if a.setting {
				here[i] = t.SetterOf(a.op) == r.machine
			}
			here[i] = here[i] && !follows[a.op]
			visit(a.Present, here[i])
		}
		for i, a := range r.tasks {
			for j, b := range r.tasks {
				earlier := t.Start[a.op] < t.Start[b.op] || t.Start[a.op] == t.Start[b.op] && a.setting && !b.setting
				visit(r.before[i*len(r.tasks)+j], here[i] && here[j] && earlier)
			}
		}
	}
}

// guide has the search try a schedule's choices first.
func (m *model) guide(t *flat.Times) {
	m.choices(t, m.prefer)
	m.eachOpen(func(op int32) { m.Hint(m.ops[op].start.Var, t.Start[op]) })
}
