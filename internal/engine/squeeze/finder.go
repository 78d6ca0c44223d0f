package squeeze

import (
	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/prove"
	"github.com/jobshop/jobshop/internal/engine/search"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// A finder looks for better schedules, by local search and in exact neighbourhoods in turn.
type finder struct {
	*Squeeze
	goal          *prove.Problem
	local, other  search.Local // they take turns
	plan          flat.Plan    // the local search's best
	neighbourhood *prove.Neighbourhood

	length, movesLeft     int64 // of the current local search
	localWork, windowWork int64
	gainedAt              int64 // the finder's work at its last gain
}

func (s *Squeeze) newFinder(goal *prove.Problem) *finder {
	return &finder{Squeeze: s, goal: goal, neighbourhood: goal.NewNeighbourhood(s.problem.Run.Rand().Uint64())}
}

// due reports whether it is the finder's turn. A proof is far easier from a good schedule, so it goes
// first, and on while it gains. After that it has a small share.
func (f *finder) due(proverWork int64) bool {
	const headStart, share = 100, 6
	ops, work := int64(f.problem.Shop.Ops), f.localWork+f.windowWork
	if ops <= Tiny {
		return work+slice < proverWork/share
	}
	return work < headStart*ops*ops+min(f.gainedAt, proverWork)+proverWork/share
}

// search offers what it finds from the run's best schedule in about one slice, and returns its work.
func (f *finder) search(best *jobshop.Timetable) (work int64) {
	const localShare = 2
	if work = slice; f.localWork <= localShare*f.windowWork || f.localWork < 10*slice {
		f.step(best)
		f.localWork += work
	} else {
		var found *flat.Times
		if found, work = f.neighbourhood.Search(flat.TimesOf(best), f.goal.Cost(flat.TimesOf(best))-1, 3*slice); found != nil {
			f.offer(found)
		}
		f.windowWork += work
	}
	if now, _ := f.problem.Run.Nearest(); now != best {
		f.gainedAt = f.localWork + f.windowWork
	}
	return work
}

// step goes on with the local search, or begins a longer one from the best schedule.
func (f *finder) step(best *jobshop.Timetable) {
	run, ops := f.problem.Run, f.problem.Shop.Ops
	if f.local == nil {
		f.local, f.other = f.problem.NewLocal(0), f.problem.NewFocusedLocal()
	}
	if f.movesLeft <= 0 {
		f.local, f.other = f.other, f.local
		f.length += f.length/4 + 50*int64(ops)
		f.movesLeft, f.plan = f.length, f.problem.Plan(best)
		f.local.Load(f.plan, f.length, run.Rand().Uint64())
	}
	most := min(f.movesLeft, f.moves(slice))
	moves := search.Descend(f.local, search.Effort{Patience: most, Moves: most, Goal: f.problem.Goal(), Size: ops, Stopped: run.Stopped})
	if f.movesLeft -= moves; moves < most {
		f.movesLeft = 0
	}
	if f.local.BestCost() < f.plan.Cost {
		f.plan = f.plan.Clone()
		f.local.Store(&f.plan)
		f.problem.Offer(f.plan)
	}
}
