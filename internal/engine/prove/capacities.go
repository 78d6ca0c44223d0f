package prove

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/lcg"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// A load is an amount of a resource that an operation takes for a while. One that is passive only takes
// room from the others.
type load struct {
	op         int32
	start, end moment // the start has no offset
	amount     int64
	present    lcg.Bool
	passive    bool
}

// loads returns the uses of a resource as loads.
func (m *model) loads(r *resource) (loads []load) {
	for _, u := range r.uses {
		loads = append(loads, load{u.op, u.start, m.latest(u.clear, u.present), u.amount, u.present, false})
	}
	return loads
}

// pool: no more helpers are busy than there are. One who is not free yet counts as busy.
func (m *model) pool(r *resource, members []int32) {
	loads := m.loads(r)
	for i := range loads {
		loads[i].amount = 1
	}
	for _, helper := range members {
		if free := m.shop.Free[helper]; free > 0 {
			loads = append(loads, load{-1, m.at(0), m.at(free), 1, lcg.True, true})
		}
	}
	m.cumulative(loads, steady(int64(len(members))))
}

// capacity: from when it is ready, the loads of a capacity fit its level in all its working time.
// Fixed work alone may overload it.
func (m *model) capacity(r *resource) {
	shop, loads := m.shop, m.loads(r)
	for _, l := range loads {
		if ready := shop.Free[r.machine]; ready > 0 {
			m.precede(m.at(ready), l.start, l.present)
		}
	}
	m.keepOrder(r, loads)
	for _, u := range m.fixedUses[r.machine] {
		held := holds{clear: []hold{{m.at(u.End), lcg.True}}}
		if u.Role == flat.Own {
			m.blocking(&held, u.Op, r.machine, lcg.True)
		}
		if u.End > shop.Free[r.machine] || len(held.clear) > 1 {
			loads = append(loads, load{u.Op, moment{m.NewVar(u.Start, u.Start), 0}, m.latest(held.clear, lcg.True), u.Amount, lcg.True, true})
		}
	}
	// Work starts in working time, so the hours matter only if something else changes while it is closed.
	whole := shop.Capacity[r.machine]
	capacity := steady(whole)
	if shop.Levels[r.machine] != nil || shop.Calendar[r.machine] != nil && len(loads) > len(r.uses) {
		capacity = lcg.Capacity{Least: m.leastLevel(r.machine), Most: flat.MaxTime}
		capacity.Level = func(t int64) (level, until int64) { return shop.Level(r.machine, t) }
	}
	m.cumulative(loads, capacity)
	m.pairwise(loads, whole)
}

func steady(level int64) lcg.Capacity { return lcg.Capacity{Least: level, Most: level} }

func (p *Problem) leastLevel(machine int32) int64 {
	least, levels := p.shop.Capacity[machine], p.shop.Levels[machine]
	if levels == nil {
		return least
	}
	var away int64
	for _, step := range levels.Shifts {
		least = min(least, step.Value)
	}
	for _, step := range levels.Away {
		away = max(away, step.Value)
	}
	return least - away
}

// materials: no stock falls below 0. A reservoir is a cumulative resource as large as all that can ever
// come (Simonis and Cornelissens, 1995): what is taken is a load from then on, and so is what has not
// come yet.
func (m *model) materials() {
	shop := m.shop
	if !shop.Has.Materials {
		return
	}
	var never int64 // after every start
	m.eachOpen(func(op int32) { never = max(never, m.High(m.ops[op].start.Var)+1) })
	loads := make([][]load, len(shop.Materials))
	m.eachOpen(func(op int32) {
		o := &m.ops[op]
		for _, q := range shop.TakesOf(op) {
			loads[q.Material] = append(loads[q.Material], load{op, o.start, m.at(never), q.Amount, o.present, false})
		}
		if len(shop.GivesOf(op)) == 0 {
			return
		}
		arrives := []hold{{o.end.plus(shop.Lag[op]), o.present}, {m.at(never), o.present.Not()}}
		given := m.latest(arrives, lcg.True)
		for _, q := range shop.GivesOf(op) {
			loads[q.Material] = append(loads[q.Material], load{op, m.at(0), given, q.Amount, lcg.True, true})
		}
	})
	for i, material := range shop.Materials {
		if !slices.ContainsFunc(loads[i], func(l load) bool { return !l.passive }) {
			continue
		}
		for _, d := range material.Deliveries {
			loads[i] = append(loads[i], load{-1, m.at(0), m.at(d.Time), d.Amount, lcg.True, true})
		}
		total := material.Stock
		for _, l := range loads[i] {
			if l.passive {
				total += l.amount
			}
		}
		m.cumulative(loads[i], steady(total))
		m.pairwise(loads[i], total)
	}
}

func (m *model) cumulative(loads []load, capacity lcg.Capacity) {
	uses := make([]lcg.Use, len(loads))
	for i, l := range loads {
		uses[i] = lcg.Use{Start: l.start.Var, End: l.end.Var, Offset: l.end.offset, Amount: l.amount, Present: l.present, Passive: l.passive}
	}
	m.Cumulative(uses, capacity)
}

// pairwise states a small cumulative resource a second time, by the orders of its loads: at the start of
// each, those that are under way fit (the task decomposition of Schutt and others, 2009). Time-tabling
// must refute a deadlock anew for each time at which it may occur, and this does so once.
func (m *model) pairwise(loads []load, capacity int64) {
	const fewOperations, fewLoads = 10, 40 // beyond which the orders slow the search for schedules
	n, ops := len(loads), map[int32]bool{}
	for _, l := range loads {
		if !l.passive {
			ops[l.op] = true
		}
	}
	if len(ops) > fewOperations || n > fewLoads || m.scope.times != nil {
		return
	}
	ahead := make([]lcg.Bool, n*n) // at i*n+j: i starts first. Of two that start together, the later in the list does
	for j, b := range loads {
		for i, a := range loads[:j] {
			if a.passive && b.passive {
				continue
			}
			first, second := m.either(a.present, b.present)
			m.precede(a.start.plus(1), b.start, first)
			m.precede(b.start, a.start, second)
			ahead[i*n+j], ahead[j*n+i] = first, second
		}
	}
	for j, b := range loads {
		if b.passive {
			continue
		}
		var others []lcg.Term
		for i, a := range loads {
			if i == j || a.amount == 0 {
				continue
			}
			over, counts := m.NewBool(), m.NewBool()
			m.precede(a.end, b.start, over)
			m.Clause(over.Not(), ahead[i*n+j])
			m.Clause(counts.Not(), ahead[i*n+j])
			m.Clause(counts.Not(), over.Not())
			m.Clause(ahead[i*n+j].Not(), over, counts)
			others = append(others, lcg.Term{Weight: a.amount, Var: lcg.Var(counts)})
		}
		if room := capacity - b.amount; room < 0 {
			m.Clause(b.present.Not())
		} else {
			m.SumAtMost(others, m.NewVar(room, room))
		}
	}
}
