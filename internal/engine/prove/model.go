// Package prove states a shop and its objective as constraints for package lcg, and searches them:
// the whole shop for bounds and proofs, or a part of a schedule for a better one.
//
// Every schedule without handovers is a solution of the model, at its own cost, and every solution is a
// schedule that costs no more.
package prove

import (
	"github.com/jobshop/jobshop/internal/engine/lcg"
	"github.com/jobshop/jobshop/internal/model/calendar"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// model is a shop as constraints. Each rule is one method.
type model struct {
	*lcg.Solver
	*Problem
	scope scope
	last  int64 // nothing starts later

	origin    lcg.Var // is 0
	ops       []operation
	done      []lcg.Bool // by job
	resources []resource // by machine

	terms    []lcg.Term // the cost is base plus their sum
	breaches []lcg.Term
	base     int64
	total    lcg.Var // at least the sum of the terms, in units of scale
	scale    int64
}

// A moment is a fixed time after a variable.
type moment struct {
	lcg.Var
	offset int64
}

func (t moment) plus(time int64) moment { return moment{t.Var, t.offset + time} }

// An operation that is fixed has one option, and no way.
type operation struct {
	start, end moment
	options    []option // exactly one is chosen, if it is present
	ways       []way    // so is one of these

	present        lcg.Bool
	first, last    lcg.Bool // it is present, and begins or ends a chain
	previous, next []arc    // none leads to a fixed operation

	uses       []pick // the machines on which it may be a task of their own
	changeover *changeover
	leaves     *moment // its machine, if it blocks or keeps that
	overrun    *moment // past the end of a roster, if that limit holds
}

// An option is a mode that an operation may run in.
type option struct {
	flat.Mode
	number int32
	chosen lcg.Bool
	picks  [][]pick // by need; one is true if the option is chosen
}

// A pick is a helper, or a pool of them, for a need.
type pick struct {
	machine int32
	chosen  lcg.Bool
}

// A way is an option with all else that tells its end from its start: its crew's hours, or its oven's run.
type way struct {
	work   int64
	pauses *calendar.Calendar // its working time, if it pauses outside that
	chosen lcg.Bool
}

func (w way) end(start int64) int64 { return w.pauses.Add(start, w.work) }

// newModel states the schedules within a scope that cost at most limit.
// It returns nil if the search is stopped meanwhile.
func newModel(p *Problem, within scope, limit int64) *model {
	shop := p.shop
	m := &model{Solver: lcg.New(), Problem: p, scope: within, last: p.horizon}
	if p.weights.Makespan > 0 {
		m.last = max(0, min(m.last, limit/p.weights.Makespan+m.earlyFlow()))
	}
	m.origin = m.NewVar(0, 0)
	m.ops, m.resources = make([]operation, shop.Ops), make([]resource, shop.Machines)
	for machine := range m.resources {
		m.resources[machine].machine = int32(machine)
	}
	m.done = make([]lcg.Bool, shop.Jobs)
	for job := range int32(shop.Jobs) {
		m.penalty(job)
		m.routes(job)
	}
	m.fixedWork()
	m.eachOpen(m.release, m.modes, m.helpers, m.changeover)
	m.ovens()
	m.eachOpen(m.duration)
	m.eachOpen(m.precedence, m.links, m.assembly)
	m.limits()
	m.eachOpen(m.occupancy, m.setterUses)
	for machine := range m.resources {
		if p.stopped() {
			return nil
		}
		m.share(&m.resources[machine])
	}
	m.materials()
	m.objective()
	m.limitCost(limit)
	return m
}

// eachOpen states some rules for each unfixed operation that may be done.
func (m *model) eachOpen(rules ...func(op int32)) {
	for op := range int32(m.shop.Ops) {
		if !m.shop.IsFixed(op) && m.ops[op].present != lcg.False {
			for _, rule := range rules {
				rule(op)
			}
		}
	}
}

func (m *model) at(time int64) moment { return moment{m.origin, time} }

func (m *model) newMoment() moment { return moment{m.NewVar(0, m.last), 0} }

// precede requires that one moment is no later than another, whenever a Bool is true.
func (m *model) precede(from, to moment, when lcg.Bool) {
	m.Precede(from.Var, from.offset-to.offset, to.Var, when)
}

// work requires so much working time between two moments, whenever a Bool is true.
func (m *model) work(from moment, hours *calendar.Calendar, work int64, to moment, when lcg.Bool) {
	m.precede(from.plus(work), to, when)
	if hours != nil && work > 0 {
		m.follow(from, func(t int64) int64 { return hours.Add(t, work) }, to, when)
	}
}

// follow requires f(from) ≤ to whenever a Bool is true. The function never falls.
func (m *model) follow(from moment, f func(int64) int64, to moment, when lcg.Bool) {
	m.Monotone(from.Var, func(t int64) int64 { return f(t+from.offset) - to.offset }, to.Var, when)
}
