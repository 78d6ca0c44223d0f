package primaldual

import (
	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/prove"
	"github.com/jobshop/jobshop/internal/engine/search"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// A primal heuristic looks for better schedules, by local search and in exact neighbourhoods in turn.
type heuristic struct {
	*Search
	goal          *prove.Problem
	local, other  search.Local // they take turns
	plan          flat.Plan    // the local search's best
	neighbourhood *prove.Neighbourhood

	length, movesLeft     int64 // of the current local search
	localWork, windowWork int64
	gainedAt              int64 // the heuristic's work at its last gain
}

func (s *Search) newHeuristic(goal *prove.Problem) *heuristic {
	return &heuristic{Search: s, goal: goal, neighbourhood: goal.NewNeighbourhood(s.problem.Run.Rand().Uint64())}
}

// due reports whether it is the heuristic's turn. A proof is far easier from a good schedule, so it goes
// first, and on while it gains. After that it has a small share.
func (h *heuristic) due(proverWork int64) bool {
	const headStart, share = 100, 6
	ops, work := int64(h.problem.Shop.Ops), h.localWork+h.windowWork
	if ops <= Tiny {
		return work+slice < proverWork/share
	}
	return work < headStart*ops*ops+min(h.gainedAt, proverWork)+proverWork/share
}

// improve offers what it finds from the run's best schedule in about one slice, and returns its work.
func (h *heuristic) improve(best *jobshop.Timetable) (work int64) {
	const localShare = 2
	if work = slice; h.localWork <= localShare*h.windowWork || h.localWork < 10*slice {
		h.step(best)
		h.localWork += work
	} else {
		var found *flat.Times
		if found, work = h.neighbourhood.Search(flat.TimesOf(best), h.goal.Cost(flat.TimesOf(best))-1, 3*slice); found != nil {
			h.offer(found)
		}
		h.windowWork += work
	}
	if now, _ := h.problem.Run.Nearest(); now != best {
		h.gainedAt = h.localWork + h.windowWork
	}
	return work
}

// step goes on with the local search, or begins a longer one from the best schedule.
func (h *heuristic) step(best *jobshop.Timetable) {
	run, ops := h.problem.Run, h.problem.Shop.Ops
	if h.local == nil {
		h.local, h.other = h.problem.NewLocal(0), h.problem.NewFocusedLocal()
	}
	if h.movesLeft <= 0 {
		h.local, h.other = h.other, h.local
		h.length += h.length/4 + 50*int64(ops)
		h.movesLeft, h.plan = h.length, h.problem.Plan(best)
		h.local.Load(h.plan, h.length, run.Rand().Uint64())
	}
	most := min(h.movesLeft, h.moves(slice))
	moves := search.Descend(h.local, search.Effort{Patience: most, Moves: most, Goal: h.problem.Goal(), Size: ops, Stopped: run.Stopped})
	if h.movesLeft -= moves; moves < most {
		h.movesLeft = 0
	}
	if h.local.BestCost() < h.plan.Cost {
		h.plan = h.plan.Clone()
		h.local.Store(&h.plan)
		h.problem.Offer(h.plan)
	}
}
