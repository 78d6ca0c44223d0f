package search

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/graph"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// selectedLocal is a tabu search of the operations that a plan's Times have present. It keeps their routes,
// and declines no job.
type selectedLocal struct {
	graph.Tabu
	problem *Problem
	plan    flat.Plan // of the present operations
	times   flat.Times
	region  graph.Region
	offset  int64 // what the search's cost leaves out
}

func (p *Problem) newSelectedLocal(tabu graph.Tabu) Local {
	return &selectedLocal{Tabu: tabu, problem: p, times: flat.NewTimes(p.Shop), plan: flat.Plan{Mode: make([]int32, p.Shop.Ops)}}
}

func (l *selectedLocal) Load(plan flat.Plan, _ int64, seed uint64) {
	shop, t := l.problem.Shop, &l.times
	t.CopyFrom(plan.Times)
	l.plan.Order = slices.DeleteFunc(append(l.plan.Order[:0], plan.Order...), func(op int32) bool { return !t.Present(op) })
	for _, op := range l.plan.Order {
		l.plan.Mode[op] = shop.Shortest(op)
		if t.Machine[op] >= 0 {
			l.plan.Mode[op] = shop.ModeOn(op, int(t.Machine[op]))
		}
	}
	l.Tabu.Load(graph.Whole(shop, l.plan), seed)
	l.time()
	l.offset = l.problem.Weights.Of(t) - l.weight()*l.Tabu.BestCost()
}

func (l *selectedLocal) weight() int64 {
	w := &l.problem.Weights
	return w.Makespan + w.Tardiness + w.FlowTime
}

func (l *selectedLocal) time() {
	shop, t := l.problem.Shop, &l.times
	l.region.Mode = l.plan.Mode
	l.region.Thaw(shop)
	for _, op := range l.plan.Order {
		mode, end := shop.Modes[l.plan.Mode[op]], l.region.Freeze(shop, op)
		t.Machine[op], t.Start[op], t.End[op] = mode.Machine, end-mode.Duration, end
	}
}

func (l *selectedLocal) Step() bool      { return len(l.plan.Order) > 0 && l.Tabu.Step() }
func (l *selectedLocal) BestCost() int64 { return l.offset + l.weight()*l.Tabu.BestCost() }

func (l *selectedLocal) Store(plan *flat.Plan) {
	l.Tabu.Store(l.plan.Order, l.plan.Mode)
	l.time()
	*plan = l.problem.Pinned(&l.times)
}
