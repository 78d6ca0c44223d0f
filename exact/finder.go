package exact

import (
	"github.com/jobshop/jobshop/internal/engine/prove"
	"github.com/jobshop/jobshop/internal/engine/search"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// A finder looks for better schedules, by local search and in exact neighbourhoods in turn.
type finder struct {
	problem       *search.Problem
	local         search.Local
	neighbourhood *prove.Neighbourhood

	moves, movesLeft      int64 // of the current local search
	localWork, windowWork int64
	gainedAt              int64 // the finder's work at its last gain
}

func newFinder(problem *search.Problem, model *prove.Problem) *finder {
	return &finder{problem: problem, local: problem.NewLocal(0), neighbourhood: model.NewNeighbourhood(problem.Run.Rand().Uint64())}
}

// due reports whether it is the finder's turn. A proof is far easier from a good schedule, so it goes
// first, and on while it gains. After that it has a small share.
func (f *finder) due(proverWork int64) bool {
	const headStart, share = 100, 6
	ops, work := int64(f.problem.Shop.Ops), f.localWork+f.windowWork
	return work < headStart*ops*ops+min(f.gainedAt, proverWork)+proverWork/share
}

// search does about one slice of work, and returns a plan that is no worse.
func (f *finder) search(best flat.Plan) flat.Plan {
	const localShare = 2
	var found flat.Plan
	if f.localWork <= localShare*f.windowWork || f.localWork < 10*slice {
		found = f.step(best)
		f.localWork += slice
	} else {
		var work int64
		found, work = f.neighbourhood.Search(best, 3*slice)
		f.windowWork += work
		f.problem.Run.Count(1)
	}
	if found.Cost < best.Cost {
		f.gainedAt = f.localWork + f.windowWork
	}
	return found
}

// step goes on with the local search, or begins a longer one from the best plan.
func (f *finder) step(best flat.Plan) flat.Plan {
	run, ops := f.problem.Run, f.problem.Shop.Ops
	if f.movesLeft <= 0 {
		f.moves += f.moves/4 + 50*int64(ops)
		f.movesLeft = f.moves
		f.local.Load(best, f.moves, run.Rand().Uint64())
	}
	most := min(f.movesLeft, 1+int64(f.problem.MovesPerSecond(ops))*slice/prove.WorkPerSecond)
	moves := search.Descend(f.local, search.Effort{Patience: most, Moves: most, Goal: run.Goal(), Size: ops, Stopped: run.Stopped})
	run.Count(max(1, moves))
	if f.movesLeft -= moves; moves < most {
		f.movesLeft = 0
	}
	if f.local.BestCost() < best.Cost {
		best = best.Clone()
		f.local.Store(&best)
	}
	return best
}
