package prove

import (
	"github.com/jobshop/jobshop/internal/engine/learn"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Neighbourhood frees a part of a schedule and solves that exactly, while the rest keeps its modes and
// orders but not its times. The parts grow while they are solved to the end, and shrink while they are not.
// It belongs to one goroutine.
type Neighbourhood struct {
	problem *Problem
	rng     quickrand.Source
	sizes   [2]int // in operations: of a window, and of a set of jobs
}

// NewNeighbourhood returns a neighbourhood whose choices depend on the seed alone.
func (p *Problem) NewNeighbourhood(seed uint64) *Neighbourhood {
	const first = 40
	return &Neighbourhood{problem: p, rng: quickrand.Source(seed), sizes: [2]int{first, first}}
}

// Search frees a random window or a few random jobs of a feasible plan, and spends up to so much work
// on them, besides that of stating their model. It returns the best plan, and all the work that it did.
func (n *Neighbourhood) Search(plan flat.Plan, work int64) (best flat.Plan, done int64) {
	const window, jobs = 0, 1
	kind, within := window, keepAll(n.problem.shop, plan)
	if n.rng.IntN(3) == 0 {
		kind = jobs
	}
	size := min(n.sizes[kind], len(plan.Order))
	if kind == window {
		from := n.rng.IntN(len(plan.Order)+size/2+1) - size*3/4 // the ends get their share too
		from = max(0, min(from, len(plan.Order)-size))
		within.free(plan.Order[from:from+size], from, from+size-1)
	} else {
		within.free(n.someJobs(size), 0, len(plan.Order))
	}
	best, done, exhausted := n.problem.solve(within, plan, work)
	if change := 1 + size/16; exhausted {
		n.sizes[kind] = size + change
	} else {
		n.sizes[kind] = max(2, size-change)
	}
	return best, done
}

// someJobs returns the unfixed operations of random jobs, at least so many.
func (n *Neighbourhood) someJobs(size int) (ops []int32) {
	shop := n.problem.shop
	for taken := make([]bool, shop.Jobs); len(ops) < size; {
		job := n.rng.IntN(shop.Jobs)
		for op := shop.Open[job]; op < shop.First[job+1] && !taken[job]; op++ {
			ops = append(ops, op)
		}
		taken[job] = true
	}
	return ops
}

// solve returns the best plan that it finds within a scope, and whether there is none better.
func (p *Problem) solve(within scope, plan flat.Plan, work int64) (best flat.Plan, done int64, exhausted bool) {
	m := newModel(p, within, plan.Cost-1)
	if m == nil {
		return plan, 0, false
	}
	m.guide(plan)
	outcome := learn.Unfinished
	for outcome != learn.Refuted && m.Work()+done < work && !p.stopped() {
		if outcome = m.Solve(min(turn, work-m.Work()-done)); outcome == learn.Solved {
			plan, done = m.plan(), done+workPerPair/20*p.pairs
			m.limitCost(plan.Cost - 1)
			m.guide(plan)
		}
	}
	return plan, done + m.Work() + workPerPair/4*p.pairs, outcome == learn.Refuted
}
