// Package search is what the tuned optimizers share: the passage between a run and flat plans,
// starting schedules, and the choice of a local search.
package search

import (
	"slices"
	"sync"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/anneal"
	"github.com/jobshop/jobshop/internal/engine/crew"
	"github.com/jobshop/jobshop/internal/engine/graph"
	"github.com/jobshop/jobshop/internal/engine/mesh"
	"github.com/jobshop/jobshop/internal/engine/priority"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/model/timing"
)

// Problem is a run in flat terms. Its methods belong to one goroutine.
type Problem struct {
	Run     *jobshop.Run
	Shop    *flat.Shop
	Weights flat.Weights // with a Fine, so that the cost of a plan ranks it as the run does
	Kind    Kind
	// Rules returns the dispatching rules. Any goroutine may call it.
	Rules func() *priority.Rules

	staff     *crew.Staff // if it is Crewed
	bound     int64       // the goal when the search began
	timetable *jobshop.Timetable
	builder   flat.Builder
	pressed   bool // the last dispatched schedule broke a deadline or a latest start
	timer     timing.Timer
	offered   int64 // the least cost of a plan that was given idle time
}

// New returns the problem of a run.
func New(run *jobshop.Run) *Problem {
	p := &Problem{Run: run, Shop: flat.Of(run.Shop()), timetable: jobshop.NewTimetable(run.Shop()), offered: flat.MaxTime}
	p.Weights = flat.WeightsOf(run).WithFine(p.Shop)
	p.Kind = kindOf(p.Shop, p.Weights)
	if p.staff = crew.NewStaff(p.Shop, p.Weights); p.staff != nil {
		p.Kind, p.bound = Crewed, run.Goal()
	}
	p.Rules = sync.OnceValue(func() *priority.Rules { return priority.New(p.Shop, p.Weights) })
	return p
}

// Kind tells which local search serves a problem. The kinds from Flowing on search in
// coolings, whose length must be known beforehand.
type Kind int

// The kinds of problem.
const (
	Additive Kind = iota // the cost is the longest path of a graph: tabu search
	Summed               // it is a sum of longest paths, one for each of a few jobs: tabu search
	Flowing              // delays flow along the arcs of a graph: annealing that times only what changes
	Meshed               // operations stand in several queues, or share runs: annealing of the same kind
	Crewed               // the cost is the makespan, with helpers and no calendars: sweeps in both directions
	Listed               // any other: annealing that times the whole plan
	Coupled              // waits, blocking or earliness tie the times of a job together: annealing that reinserts jobs
)

func kindOf(shop *flat.Shop, w flat.Weights) Kind {
	const listed = 100 // operations, up to which timing each move in full is the best way to serve earliness
	switch {
	case shop.Has.Couples(), shop.Rules(w)&flat.Earliness != 0 && shop.Ops > listed && w.Custom == nil:
		return Coupled
	case !mesh.Fits(shop, w):
		return Listed
	case !anneal.Fits(shop, w):
		return Meshed
	case w.OnlyMakespan() && graph.Fits(shop):
		return Additive
	case graph.SumFits(shop, w):
		return Summed
	}
	return Flowing
}

// Additive reports whether that is the problem's Kind.
func (p *Problem) Additive() bool { return p.Kind == Additive }

// OnlyOrders reports whether the problem is Additive and has no choice of machines, so that the
// order on each machine is all there is to decide.
func (p *Problem) OnlyOrders() bool { return p.Additive() && !p.Shop.Has.Flexible }

// Time returns the schedule of a plan, which holds until the next call of a method.
func (p *Problem) Time(plan flat.Plan) *flat.Times {
	if plan.NotBefore != nil || p.Kind != Coupled && !p.idles() {
		p.builder.Build(flat.TimesOf(p.timetable), plan)
	} else if p.timer.Time(flat.TimesOf(p.timetable), plan) {
		p.timer.Quick(&p.Weights)
	}
	return flat.TimesOf(p.timetable)
}

// Offer hands a plan to the run, if its cost is below the best.
func (p *Problem) Offer(plan flat.Plan) {
	if p.idles() {
		if plan.Cost < p.offered {
			p.offered = plan.Cost
			p.offerIdled(plan)
		}
	} else if _, best := p.Run.Best(); plan.Cost < best {
		p.Time(plan)
		p.Run.Offer(p.timetable)
	}
}

// Plan returns the plan of a feasible schedule, with the cost that it has once nothing waits needlessly.
func (p *Problem) Plan(t *jobshop.Timetable) flat.Plan {
	plan := flat.TimesOf(t).Plan(0)
	if p.Kind == Coupled {
		plan.NotBefore = slices.Clone(flat.TimesOf(t).Start)
	}
	plan.Cost = p.Weights.Of(p.Time(plan))
	return plan
}
