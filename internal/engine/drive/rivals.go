package drive

import (
	"cmp"
	"math"
	"slices"

	"github.com/jobshop/jobshop/internal/engine/general"
	"github.com/jobshop/jobshop/internal/kit/parallel"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// reproducibleRivals is how many there are in a run that must not depend on its workers.
const reproducibleRivals = 2

// mostFailures is after how many rounds without any timing the rivals give up.
const mostFailures = 200

// rival is one search of the whole schedule.
type rival struct {
	search        Annealer
	from          *flat.Times // the schedule that it is to take up next, or nil
	loaded        bool
	seed          uint64
	moves, effort int64 // of the last round
}

func (r *rival) score() general.Score {
	if !r.loaded {
		return general.Worst()
	}
	_, score := r.search.Best()
	return score
}

// compete lets each worker anneal the whole schedule. Now and then the worst of them
// gives way to the best. An iteration is a round of some milliseconds.
func (d *driver) compete(start *flat.Times, newAnnealer func() Annealer, until func() bool) {
	run := d.run
	rivals := make([]rival, cmp.Or(d.Rivals, d.searches(reproducibleRivals)))
	for i := range rivals {
		rivals[i].from = start
		if d.Rival != nil && (i%2 == 0 || len(run.Starts()) == 0) {
			rivals[i].from = d.Rival
		}
	}
	d.known = d.runScore()
	best := general.Worst()
	for stage, failures := 0, 0; failures < mostFailures && !until() && run.Next(); {
		if better := d.outsider(); better != nil {
			rivals[len(rivals)-1].from = better
		}
		spent := d.pace.spent()
		d.round(rivals, newAnnealer, spent)
		slices.SortStableFunc(rivals, func(a, b rival) int {
			return cmp.Or(cmp.Compare(a.score().Excess, b.score().Excess), cmp.Compare(a.score().Cost, b.score().Cost))
		})
		leader := &rivals[0]
		if !leader.loaded {
			failures++
			for i := range rivals {
				rivals[i].from = scrambled(start, run.Rand().Uint64())
			}
			continue
		}
		times, score := leader.search.Best()
		if score.Less(best) {
			best = score
			d.offer(times)
		}
		now := int(spent * culls)
		if now != stage {
			copied := times.Clone()
			for i := len(rivals) - (len(rivals)+2)/4; i < len(rivals); i++ {
				if outrun(rivals[i].score(), score, spent) {
					rivals[i].from = &copied
				}
			}
		}
		stage = now
	}
}

// outrun reports whether a rival is so far behind the leader that it gives way. In the second half any is.
func outrun(own, leader general.Score, spent float64) bool {
	gap := firstGap * (1 - 2*spent) * math.Abs(float64(leader.Cost))
	return gap <= 0 || own.Excess == 0 && float64(own.Cost-leader.Cost) > gap
}

func (d *driver) round(rivals []rival, newAnnealer func() Annealer, spent float64) {
	run := d.run
	for i := range rivals {
		rivals[i].seed = run.Rand().Uint64()
	}
	round := Round{Spent: spent, Heat: d.Warmth * (1 - spent), Whole: d.pace.effort(), Moves: d.pace.movesLeft(len(rivals)), Goal: run.Goal(), Stopped: run.Stopped}
	round.Effort = RoundEffort / int64(max(reproducibleRivals, len(rivals)/d.searches(1)))
	parallel.Each(run.Workers(), len(rivals), func(_, i int) {
		r := &rivals[i]
		if r.search == nil {
			r.search = newAnnealer()
		}
		if r.from != nil {
			r.loaded = r.search.Load(Whole(r.from, run.Stopped), r.seed)
		}
		r.from, r.moves, r.effort = nil, 0, round.Effort
		if r.loaded {
			r.moves, r.effort = r.search.Anneal(round)
		}
	})
	for _, r := range rivals {
		d.pace.count(r.moves, r.effort)
	}
}
