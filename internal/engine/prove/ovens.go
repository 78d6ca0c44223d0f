package prove

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop/internal/engine/lcg"
)

// A member is an operation that may take time in an oven. It either leads a run, which is then a task
// as long as the member, or joins the run of one that is at least as long.
type member struct {
	op     int32
	option *option
	leads  lcg.Bool
	joined []guest // who may join its run
}

// run returns all who may be in the member's run, itself too.
func (a *member) run() []guest { return append(slices.Clip(a.joined), guest{a.op, a.leads}) }

// A guest is an operation that may be in another's run.
type guest struct {
	op    int32
	joins lcg.Bool
}

// ovens: the operations of a run start and end together, have one family and fit the oven.
func (m *model) ovens() {
	if !m.shop.Has.Ovens {
		return
	}
	m.eachOpen(func(op int32) {
		for k := range m.ops[op].options {
			if o := &m.ops[op].options[k]; o.Duration > 0 && m.shop.IsOven(o.Machine) {
				m.resources[o.Machine].members = append(m.resources[o.Machine].members, member{op: op, option: o})
			}
		}
	})
	for _, r := range m.resources {
		slices.SortStableFunc(r.members, func(a, b member) int { return cmp.Compare(b.option.Duration, a.option.Duration) })
		for i := range r.members {
			m.leadOrJoin(&r.members[i], r.members[:i])
		}
		for _, leader := range r.members {
			var load []lcg.Term
			for _, g := range leader.joined {
				if size := m.shop.Size[g.op]; size > 0 {
					load = append(load, lcg.Term{Weight: size, Var: lcg.Var(g.joins)})
				}
			}
			if room := m.shop.Batch[r.machine] - m.shop.Size[leader.op]; len(load) > 1 {
				m.SumAtMost(load, m.NewVar(room, room))
			}
		}
	}
}

func (m *model) leadOrJoin(a *member, longer []member) {
	shop, o, oven := m.shop, &m.ops[a.op], a.option.Machine
	hosts := []*member{a}
	for i, b := range longer {
		if b.op != a.op && !m.ordered(a.op, b.op) && !m.ordered(b.op, a.op) &&
			shop.Load[a.op] == shop.Load[b.op] && shop.Size[a.op]+shop.Size[b.op] <= shop.Batch[oven] {
			hosts = append(hosts, &longer[i])
		}
	}
	for i, chosen := range m.oneOf(len(hosts), a.option.chosen) {
		host := hosts[i]
		o.ways = append(o.ways, way{work: host.option.Duration, chosen: chosen})
		if host == a {
			a.leads = chosen
			continue
		}
		m.Clause(chosen.Not(), host.leads)
		m.precede(o.start, m.ops[host.op].start, chosen)
		m.precede(m.ops[host.op].start, o.start, chosen)
		host.joined = append(host.joined, guest{a.op, chosen})
	}
	m.unbroken(o.start, shop.Calendar[oven], a.option.Duration, a.option.chosen)
}
