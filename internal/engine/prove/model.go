// Package prove states a shop and its objective as constraints for package learn, and searches them:
// the whole shop for bounds and proofs, or a part of a schedule for a better one.
//
// Every schedule is a solution of the model, at its own cost. A solution's times may be later than they
// need be, so its orders and modes, timed again, give a schedule that costs no more.
package prove

import (
	"github.com/jobshop/jobshop/internal/engine/learn"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// model is a shop as constraints. Each rule is one method, in rules.go or setups.go.
type model struct {
	*learn.Solver
	*Problem
	scope   scope
	horizon int64

	origin    learn.Var    // is 0
	start     []learn.Var  // by unfixed operation
	end       []moment     // by operation
	chosen    []learn.Bool // by mode
	resources []resource   // by machine

	terms []learn.Term // the cost is base plus their sum
	base  int64
	total learn.Var // at least their sum, in units of scale
	scale int64
}

// A moment is a fixed time after a variable.
type moment struct {
	learn.Var
	offset int64
}

// A resource does one task at a time.
type resource struct {
	machine int32
	tasks   []task
	before  []learn.Bool // at i*len(tasks)+j: i and j are both present, and i is the earlier
}

// A task is an operation's use of a resource.
type task struct {
	learn.Task
	op  int32
	end moment // when it lets go, if it is present
}

// newModel states the schedules within a scope that cost at most limit.
// It returns nil if the search is stopped meanwhile.
func newModel(p *Problem, within scope, limit int64) *model {
	shop, weights := p.shop, p.weights
	m := &model{Solver: learn.New(), Problem: p, scope: within, horizon: shop.Horizon}
	if weights.Makespan > 0 {
		m.horizon = max(0, min(m.horizon, limit/weights.Makespan))
	}
	m.origin = m.NewVar(0, 0)
	m.start, m.end = make([]learn.Var, shop.Ops), make([]moment, shop.Ops)
	m.chosen, m.resources = make([]learn.Bool, len(shop.Modes)), make([]resource, shop.Machines)

	m.fixedWork()
	for op := range int32(shop.Ops) {
		if !shop.IsFixed(op) {
			m.release(op)
			m.modes(op)
			m.duration(op)
			m.calendar(op)
			m.occupancy(op)
			m.precedence(op)
		}
	}
	m.assembly()
	for machine := range m.resources {
		if p.stopped() {
			return nil
		}
		r := &m.resources[machine]
		r.machine = int32(machine)
		m.overlap(r)
		m.setups(r)
	}
	m.objective()
	m.limitCost(limit)
	return m
}

// precede requires that one moment is at least gap before a variable, whenever a Bool is true.
func (m *model) precede(from moment, gap int64, to learn.Var, when learn.Bool) {
	m.Precede(from.Var, from.offset+gap, to, when)
}

func (m *model) at(time int64) moment { return moment{m.origin, time} }

// plan returns the solution that was just found, with the cost that it has once timed.
func (m *model) plan() flat.Plan {
	times := flat.NewTimes(m.shop)
	for op := range int32(m.shop.Ops) {
		if m.shop.IsFixed(op) {
			continue
		}
		times.Start[op] = m.Low(m.start[op])
		for mode := m.shop.ModeAt[op]; mode < m.shop.ModeAt[op+1]; mode++ {
			if m.Holds(m.chosen[mode]) {
				times.Machine[op] = m.shop.Modes[mode].Machine
			}
		}
	}
	plan := times.Plan(0)
	new(flat.Builder).Build(&times, plan)
	plan.Cost = m.weights.Of(&times)
	return plan
}

// guide has the search try the modes and orders of a plan first.
func (m *model) guide(plan flat.Plan) {
	prefer := func(b learn.Bool, value bool) {
		if !value {
			b = b.Not()
		}
		m.Prefer(b)
	}
	rank := make([]int32, m.shop.Ops)
	for i, op := range plan.Order {
		rank[op] = int32(i)
		for mode := m.shop.ModeAt[op]; mode < m.shop.ModeAt[op+1]; mode++ {
			prefer(m.chosen[mode], mode == plan.Mode[op])
		}
	}
	for _, r := range m.resources {
		here := func(t task) bool { return m.shop.Modes[plan.Mode[t.op]].Machine == r.machine }
		for i, a := range r.tasks {
			for j, b := range r.tasks {
				if before := r.before[i*len(r.tasks)+j]; before != a.Present && before != b.Present {
					prefer(before, here(a) && here(b) && rank[a.op] < rank[b.op])
				}
			}
		}
	}
}
