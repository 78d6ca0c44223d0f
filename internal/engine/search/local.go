package search

import (
	"github.com/jobshop/jobshop/internal/engine/crew"
	"github.com/jobshop/jobshop/internal/engine/drive"
	"github.com/jobshop/jobshop/internal/engine/graph"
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
		if p.Shop.Has.Absences() {
			return p.newSelectedLocal(graph.NewSumTabu(p.Shop, p.Weights, tenure))
		}
		return &sumLocal{Tabu: graph.NewSumTabu(p.Shop, p.Weights, tenure), problem: p, times: flat.NewTimes(p.Shop)}
	case Crewed:
		return crew.New(p.staff, p.Weights.Makespan, p.bound)
	}
	return &annealLocal{problem: p}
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
	if p.Shop.Has.Absences() {
		return p.newSelectedLocal(tabu)
	}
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

// annealLocal cools over the moves that it expects, and then begins again.
type annealLocal struct {
	problem     *Problem
	annealer    drive.Annealer
	start       flat.Plan
	loaded      bool
	made, moves int64
}

func (l *annealLocal) Load(plan flat.Plan, moves int64, seed uint64) {
	l.start, l.made, l.moves = plan.Clone(), 0, max(1, moves)
	if plan.Times == nil {
		l.start.Times = new(flat.NewTimes(l.problem.Shop))
		new(flat.Builder).Build(l.start.Times, plan)
	}
	l.annealer = l.problem.newAnnealer() // a used one would remember its temperature
	whole := drive.Whole(l.start.Times, l.problem.Run.Stopped)
	if plan.Cost == flat.MaxTime { // its times are only a wish
		whole.Order = l.start.Order
	}
	l.loaded = l.annealer.Load(whole, seed)
}

func (l *annealLocal) Step() bool {
	if l.loaded {
		heat := 1 - float64(l.made%l.moves)/float64(l.moves)
		l.annealer.Anneal(drive.Round{Spent: 1 - heat, Heat: heat, Whole: drive.EffortPerMove * float64(l.moves), Moves: 1})
		l.made++
	}
	return l.loaded
}

func (l *annealLocal) BestCost() int64 {
	if !l.loaded {
		return l.start.Cost
	}
	_, score := l.annealer.Best()
	return l.problem.Weights.Fined(score.Cost, score.Excess)
}

func (l *annealLocal) Store(plan *flat.Plan) {
	*plan = l.start
	plan.Cost = flat.MaxTime // it may have no timing
	if l.loaded {
		best, _ := l.annealer.Best()
		*plan = l.problem.Pinned(best)
	}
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
