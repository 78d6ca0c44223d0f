package window

import (
	"github.com/jobshop/jobshop/internal/engine/search"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// wholeSearcher takes the whole plan as its one window, for a cost that no part of it can tell, or
// a search that has windows of its own.
type wholeSearcher struct {
	problem *search.Problem
	local   search.Local
}

func (w wholeSearcher) search(l *lane, plan flat.Plan, _ *snapshot) int64 {
	w.local.Load(plan, l.effort.moves, l.rng.Uint64())
	moves := search.Descend(w.local, l.effort.within(plan.Order, w.problem.Run))
	w.local.Store(&plan)
	return moves
}
