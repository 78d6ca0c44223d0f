package search

import (
	"github.com/jobshop/jobshop/internal/engine/anneal"
	"github.com/jobshop/jobshop/internal/engine/crew"
	"github.com/jobshop/jobshop/internal/engine/graph"
	"github.com/jobshop/jobshop/internal/engine/mesh"
	"github.com/jobshop/jobshop/internal/engine/reinsert"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Stepper is a local search under way.
type Stepper interface {
	// Step makes or tries one move. It reports false if there is none.
	Step() bool
	// BestCost returns the least cost since the search was loaded.
	BestCost() int64
}

// Local is a local search of whole plans.
type Local interface {
	Stepper
	// Load starts from a plan, and expects about so many moves. What follows depends on the
	// arguments alone.
	Load(plan flat.Plan, moves int64, seed uint64)
	// Store overwrites a plan of the same shop with the best one.
	Store(plan *flat.Plan)
}

// NewLocal returns the local search of the problem's Kind. A tenure is for a tabu search, and 0
// chooses its default. Any goroutine may call it.
func (p *Problem) NewLocal(tenure int) Local {
	switch p.Kind {
	case Additive:
		return p.newTabuLocal(graph.NewTabu(p.Shop, tenure))
	case Summed:
		return &sumLocal{Tabu: graph.NewSumTabu(p.Shop, p.Weights, tenure), problem: p, times: flat.NewTimes(p.Shop)}
	case Coupled:
		return &reinsertLocal{Search: reinsert.New(p.Shop, p.Weights)}
	case Meshed:
		l := &meshLocal{Search: mesh.New(p.Shop, p.Weights), weights: p.Weights, times: flat.NewTimes(p.Shop)}
		l.nothing.Reset(&l.times)
		return l
	case Crewed:
		return crew.New(p.staff, p.Weights.Makespan, p.bound)
	case Listed:
		return listLocal{anneal.NewList(p.Shop, p.Weights)}
	}
	return newAnnealLocal(p.Shop, anneal.New(p.Shop, p.Weights))
}

func newAnnealLocal(shop *flat.Shop, s *anneal.Search) *annealLocal {
	l := &annealLocal{Search: s}
	l.nothing.Reset(new(flat.NewTimes(shop)))
	return l
}

// NewFocusedLocal is NewLocal with a tabu search that turns to one slice of time after another.
// That gains more in a short search, but never strays far from its best schedule.
func (p *Problem) NewFocusedLocal() Local {
	if p.Additive() {
		return p.newTabuLocal(graph.NewFocused(p.Shop))
	}
	return p.NewLocal(0)
}

func (p *Problem) newTabuLocal(tabu graph.Tabu) Local {
	l := &tabuLocal{Tabu: tabu, shop: p.Shop, weight: p.Weights.Makespan}
	for _, f := range p.Shop.Fixed {
		l.floor = max(l.floor, f.End)
	}
	return l
}

type tabuLocal struct {
	graph.Tabu
	shop          *flat.Shop
	weight, floor int64 // the graph holds no fixed operation, and the last of those ends at floor
}

func (l *tabuLocal) Load(plan flat.Plan, _ int64, seed uint64) {
	l.Tabu.Load(graph.Whole(l.shop, plan), seed)
}
func (l *tabuLocal) BestCost() int64 { return l.weight * max(l.floor, l.Tabu.BestCost()) }

func (l *tabuLocal) Store(plan *flat.Plan) {
	l.Tabu.Store(plan.Order, plan.Mode)
	plan.Cost = l.BestCost()
}

type sumLocal struct {
	graph.Tabu
	problem *Problem
	builder flat.Builder
	times   flat.Times
	offset  int64 // what the search's cost leaves out
}

func (l *sumLocal) weight() int64 { return l.problem.Weights.Tardiness + l.problem.Weights.FlowTime }

func (l *sumLocal) Load(plan flat.Plan, _ int64, seed uint64) {
	l.Tabu.Load(graph.Whole(l.problem.Shop, plan), seed)
	l.builder.Build(&l.times, plan)
	l.offset = l.problem.Weights.Of(&l.times) - l.weight()*l.Tabu.BestCost()
}

func (l *sumLocal) BestCost() int64 { return l.offset + l.weight()*l.Tabu.BestCost() }

func (l *sumLocal) Store(plan *flat.Plan) {
	l.Tabu.Store(plan.Order, plan.Mode)
	plan.Cost = l.BestCost()
}

type annealLocal struct {
	*anneal.Search
	nothing flat.Builder // has placed the fixed operations alone
}

// cooling is that of a search of a whole plan. In a tiny shop one move changes much, and a good
// schedule may lie behind several bad ones.
func cooling(plan flat.Plan, moves int64) anneal.Cooling {
	operations := float64(len(plan.Order) + 1)
	return anneal.Cooling{From: max(anneal.Hot(2*float64(moves)/operations), min(1/operations, 0.3)), To: anneal.Cold, Moves: moves}
}

func (l *annealLocal) Load(plan flat.Plan, moves int64, seed uint64) {
	l.cool(plan, cooling(plan, moves), seed)
}

func (l *annealLocal) cool(plan flat.Plan, c anneal.Cooling, seed uint64) {
	l.Search.Load(anneal.Region{Order: plan.Order, Mode: plan.Mode, Before: &l.nothing}, c, seed)
}

func (l *annealLocal) Store(plan *flat.Plan) {
	l.Search.Store(plan.Order, plan.Mode)
	plan.Cost = l.BestCost()
}

type meshLocal struct {
	*mesh.Search
	weights          flat.Weights
	nothing, builder flat.Builder
	times            flat.Times
}

func (l *meshLocal) Load(plan flat.Plan, moves int64, seed uint64) {
	l.Search.Load(plan, &l.nothing, nil, cooling(plan, moves), seed)
}

func (l *meshLocal) Store(plan *flat.Plan) {
	l.Search.Store(plan)
	l.builder.Build(&l.times, *plan)
	plan.Cost = l.weights.Of(&l.times)
}

type listLocal struct{ *anneal.List }

func (l listLocal) Load(plan flat.Plan, moves int64, seed uint64) {
	l.List.Load(plan, cooling(plan, moves), seed)
}

// Effort says when a local search gives up.
type Effort struct {
	Patience int64 // moves in a row without a better schedule
	Moves    int64 // moves in all
	Goal     int64 // a cost that is good enough
	Size     int   // the operations searched, which tells how long a move takes
	Stopped  func() bool
}

// Descend steps until the effort is spent, and returns the number of moves.
func Descend(s Stepper, e Effort) int64 {
	const operationsPerPoll = 200_000 // about a millisecond
	between := int64(1 + operationsPerPoll/(e.Size+100))
	moves, poll, limit, best := int64(0), between, e.Patience, s.BestCost()
	for moves < min(limit, e.Moves) && best > e.Goal && s.Step() {
		moves++
		if cost := s.BestCost(); cost < best {
			best, limit = cost, moves+e.Patience
		}
		if moves == poll {
			if poll += between; e.Stopped() {
				break
			}
		}
	}
	return moves
}
