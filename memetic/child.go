package memetic

import (
	"github.com/jobshop/jobshop/internal/engine/search"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// child is one local search. It begins at start, or between its parents, or else at a schedule
// built for it. Its result depends on these fields alone.
type child struct {
	start           *flat.Plan
	mother, father  *member
	seed            uint64
	patience, limit int64
	goal            int64
	tries           int   // at building a start
	tide            int64 // moves at annealing a start that was built for it

	*member
	moves int64
	grown bool // it has come back from its worker
}

// worker grows one child after another.
type worker struct {
	problem *search.Problem
	local   search.Local
	starter *search.Starter
	mover   *jobMover // nil if the cost is the makespan of given work, for which relinking does best
	stopped func() bool
}

func newWorker(p *search.Problem, stopped func() bool) *worker {
	w := &worker{problem: p, local: p.NewFocusedLocal(), starter: p.NewStarter(), stopped: stopped}
	if !p.Weights.OnlyMakespan() || p.Shop.Has.Absences() {
		w.mover = newJobMover(p.Shop)
	}
	return w
}

func (w *worker) grow(c *child) {
	rng, shop := quickrand.Source(c.seed), w.problem.Shop
	var plan flat.Plan
	if c.mother != nil {
		if plan = w.breed(c.mother, c.father, &rng); w.problem.Kind != search.Crewed {
			plan.With, plan.Joins = nil, nil // the mother's no longer suit the order
		}
	} else {
		plan = w.found(c, &rng)
	}
	if c.tide > 0 {
		c.moves += w.starter.Tide(plan, c.tide, rng.Uint64(), w.stopped)
	}
	w.local.Load(plan, min(c.patience, c.limit), rng.Uint64())
	c.moves += 1 + search.Descend(w.local, search.Effort{Patience: c.patience, Moves: c.limit, Goal: c.goal, Size: shop.Ops, Stopped: w.stopped})
	w.local.Store(&plan)
	c.member = newMember(shop, plan)
}

// found returns the start of a child without parents.
func (w *worker) found(c *child, rng *quickrand.Source) flat.Plan {
	if c.start != nil {
		return *c.start
	}
	if w.problem.Anchored() {
		return w.problem.Anchor()
	}
	if plan, built := w.starter.Varied(rng, c.tries); built {
		return plan
	}
	best, _ := w.problem.Run.Nearest()
	if w.problem.Shop.Has.Absences() {
		return w.problem.Pinned(flat.TimesOf(best))
	}
	return flat.TimesOf(best).Plan(0)
}

func (w *worker) breed(mother, father *member, rng *quickrand.Source) flat.Plan {
	chooses := w.problem.Shop.Has.Absences()
	if chooses && rng.IntN(2) == 0 {
		return w.mover.reroute(mother.plan, rng)
	}
	if w.mover != nil {
		switch rng.IntN(5) {
		case 0:
			return w.mover.shift(mother.plan, rng)
		case 1, 2:
			return w.mover.cross(mother.plan, father.plan, rng)
		}
	}
	if chooses { // the parents may not have the same operations
		return w.mover.blend(mother.plan, father.plan, rng)
	}
	return relink(w.problem.Shop, mother, father, rng)
}
