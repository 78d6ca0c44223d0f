// Package search is what the tuned optimizers share: the passage between a run and flat plans,
// starting schedules, and the choice of a local search.
package search

import (
	"sync"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/anneal"
	"github.com/jobshop/jobshop/internal/engine/graph"
	"github.com/jobshop/jobshop/internal/engine/priority"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Problem is a run in flat terms. Its methods belong to one goroutine.
type Problem struct {
	Run     *jobshop.Run
	Shop    *flat.Shop
	Weights flat.Weights
	Kind    Kind
	// Rules returns the dispatching rules. Any goroutine may call it.
	Rules func() *priority.Rules

	timetable *jobshop.Timetable
	builder   flat.Builder
}

// New returns the problem of a run.
func New(run *jobshop.Run) *Problem {
	p := &Problem{Run: run, Shop: flat.Of(run.Shop()), timetable: jobshop.NewTimetable(run.Shop()), Weights: *flat.WeightsOf(run)}
	p.Kind = kindOf(p.Shop, p.Weights)
	p.Rules = sync.OnceValue(func() *priority.Rules { return priority.New(p.Shop, p.Weights) })
	return p
}

// Kind tells which local search serves a problem. Each kind holds for more problems than the one
// before it, and is slower.
type Kind int

// The kinds of problem.
const (
	Additive Kind = iota // the cost is the longest path of a graph: tabu search
	Summed               // it is a sum of longest paths, one for each of a few jobs: tabu search
	Flowing              // delays flow along the arcs of a graph: annealing that times only what changes
	Listed               // any other: annealing that times the whole plan
)

func kindOf(shop *flat.Shop, w flat.Weights) Kind {
	switch {
	case !anneal.Fits(shop, w):
		return Listed
	case w.OnlyMakespan() && graph.Fits(shop):
		return Additive
	case graph.SumFits(shop, w):
		return Summed
	}
	return Flowing
}

// Additive reports whether that is the problem's Kind.
func (p *Problem) Additive() bool { return p.Kind == Additive }

// Time returns the schedule of a plan, which holds until the next call of a method.
func (p *Problem) Time(plan flat.Plan) *flat.Times {
	p.builder.Build(flat.TimesOf(p.timetable), plan)
	return flat.TimesOf(p.timetable)
}

// Offer hands a plan to the run, if its cost is below the best.
func (p *Problem) Offer(plan flat.Plan) {
	if _, best := p.Run.Best(); plan.Cost < best {
		p.Time(plan)
		p.Run.Offer(p.timetable)
	}
}

// Plan returns the plan of a feasible schedule, with the cost that it has once nothing waits needlessly.
func (p *Problem) Plan(t *jobshop.Timetable) flat.Plan {
	plan := flat.TimesOf(t).Plan(0)
	plan.Cost = p.Weights.Of(p.Time(plan))
	return plan
}
