package prove

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/lcg"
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

// Search frees a random window or a few random jobs of a schedule that keeps all rules but the hard
// limits, and spends up to so much work on them, besides that of stating their model. It returns the best
// schedule there that costs at most limit, or nil, and all the work that it did.
func (n *Neighbourhood) Search(t *flat.Times, limit, work int64) (best *flat.Times, done int64) {
	const window, jobs = 0, 1
	kind, within := window, keepAll(t)
	order := slices.DeleteFunc(t.ByStart(), func(op int32) bool { return t.Shop.IsFixed(op) || !t.Present(op) })
	if n.rng.IntN(3) == 0 || len(order) == 0 {
		kind = jobs
	}
	size := min(n.sizes[kind], t.Shop.Ops-len(t.Shop.Fixed))
	if kind == window {
		size = min(size, len(order))
		from := n.rng.IntN(len(order)+size/2+1) - size*3/4 // the ends get their share too
		ops := order[max(0, min(from, len(order)-size)):][:size]
		within.free(ops, t.Start[ops[0]], t.Start[ops[size-1]])
	} else {
		within.free(n.someJobs(size), 0, flat.MaxTime)
	}
	best, done, exhausted := n.problem.solve(within, limit, work)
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
		for op := shop.First[job]; op < shop.First[job+1] && !taken[job]; op++ {
			if !shop.IsFixed(op) {
				ops = append(ops, op)
			}
		}
		taken[job] = true
	}
	return ops
}

// solve returns the best schedule that it finds within a scope and a limit, and whether there is none better.
func (p *Problem) solve(within scope, limit, work int64) (best *flat.Times, done int64, exhausted bool) {
	m := newModel(p, within, limit)
	if m == nil {
		return nil, 0, false
	}
	m.guide(within.times)
	outcome := lcg.Unfinished
	for (outcome == lcg.Unfinished || outcome == lcg.Solved) && m.Work()+done < work && !p.stopped() {
		if outcome = m.Solve(min(turn, work-m.Work()-done)); outcome == lcg.Solved {
			best, done = m.schedule(), done+p.ModelWork()/20
			m.limitCost(min(m.cost(), p.Cost(best)) - 1)
			m.guide(best)
		}
	}
	return best, done + m.Work() + p.ModelWork()/4, outcome == lcg.Refuted
}
