package prove

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/learn"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// schedule returns the solution that was just found.
func (m *model) schedule() *flat.Times {
	shop, t := m.shop, new(flat.NewTimes(m.shop))
	for _, f := range shop.Fixed {
		t.Machine[f.Op], t.Start[f.Op], t.End[f.Op] = f.Machine, f.Start, f.End
		t.SetHelpers(f.Op, f.With)
	}
	taken := make([]*option, shop.Ops)
	m.eachOpen(func(op int32) {
		o := &m.ops[op]
		taken[op] = &o.options[slices.IndexFunc(o.options, func(o option) bool { return m.Holds(o.chosen) })]
		t.Machine[op], t.Start[op] = taken[op].Machine, m.Low(o.start.Var)
		t.End[op] = o.ways[slices.IndexFunc(o.ways, func(w way) bool { return m.Holds(w.chosen) })].end(t.Start[op])
	})
	if shop.Has.Helpers {
		m.nameHelpers(t, taken)
	}
	return t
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

// choices calls visit with the Bools that tell a schedule's modes, helpers, runs and orders, and their
// values in it.
func (m *model) choices(t *flat.Times, visit func(b learn.Bool, value bool)) {
	taken := make([]*option, m.shop.Ops)
	m.eachOpen(func(op int32) {
		options, helpers := m.ops[op].options, t.Helpers(op)
		taken[op] = &options[optionOf(t, op, options)]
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
	for _, r := range m.resources {
		leaders := map[int64]int32{} // of an oven's runs, by their starts
		for _, a := range r.members {
			_, led := leaders[t.Start[a.op]]
			leads := taken[a.op] == a.option && !led
			if visit(a.leads, leads); leads {
				leaders[t.Start[a.op]] = a.op
			}
		}
		here := make([]bool, len(r.tasks))
		for i, a := range r.tasks {
			here[i] = t.Busy(a.op) && t.Machine[a.op] == r.machine && (r.members == nil || leaders[t.Start[a.op]] == a.op) ||
				slices.Contains(t.Helpers(a.op), r.machine)
		}
		for i, a := range r.tasks {
			for j, b := range r.tasks {
				visit(r.before[i*len(r.tasks)+j], here[i] && here[j] && t.Start[a.op] < t.Start[b.op])
			}
		}
	}
}

// guide has the search try a schedule's choices first.
func (m *model) guide(t *flat.Times) {
	m.choices(t, m.prefer)
	m.eachOpen(func(op int32) { m.Hint(m.ops[op].start.Var, t.Start[op]) })
}
