// Package reinsert schedules shops in which most operations have a longest wait or block, and whose times
// add up. Nearly every swap of two operations has no timing there, so it takes a few whole jobs out and
// inserts them again. It is kept for its lead over the general search on the blocking and nowait suites.
package reinsert

import (
	"math"
	"slices"

	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// A board holds a schedule, and a change to it.
type board interface {
	// load starts from a schedule, and returns its cost once nothing waits needlessly.
	load(t *flat.Times) int64
	// move takes jobs out and inserts them in the given order. It may give up above a limit on the cost.
	move(jobs []int32, limit int64, rng *quickrand.Source) (cost int64, ok bool)
	// keep makes the change the schedule, and revert drops it.
	keep()
	revert()
	// span and write tell of the schedule, without the change.
	span(job int32) (start, end int64)
	write(t *flat.Times)
}

// Search is simulated annealing whose moves reinsert jobs.
type Search struct {
	shop    *flat.Shop
	weights flat.Weights
	board   board
	rng     quickrand.Source

	open, moved []int32 // the jobs that are not wholly fixed, and those of a move

	mean, slope float64 // a duration, and what a tick's delay of a job costs
	most        int     // jobs in a move
	coarse      float64 // how much larger its steps of cost are than under blocking
	temperature float64 // in ticks
	cost, least int64
	best        flat.Times
	broken      bool // the best schedule breaks a hard limit
}

// Suits reports whether the search knows a problem, and most of its operations are tied to their next.
func Suits(shop *flat.Shop, w *flat.Weights) bool { return dense(shop) && fitsChains(shop, w) }

// New returns a search for a problem that it Suits. The weights should have a Fine.
func New(shop *flat.Shop, w flat.Weights) *Search {
	s := &Search{shop: shop, weights: w, best: flat.NewTimes(shop)}
	if fitsRigid(shop, &w) {
		s.board = newRigid(shop, w)
	} else {
		s.board = newChains(shop, w)
	}
	var weight, price float64
	for _, j := range shop.JobOrder {
		weight += float64(shop.Weight[j]) / float64(shop.Jobs)
		if !shop.Finished(j) {
			s.open = append(s.open, j)
		}
	}
	if shop.Has.Prices {
		price = float64(shop.Dearest) / float64(shop.Ops) / 4
	}
	s.mean, s.most, s.coarse = shop.MeanDuration(), 3, 1
	switch _, rigid := s.board.(*rigid); {
	case rigid:
		s.most, s.coarse = 5, math.Sqrt(float64(shop.Ops)/float64(shop.Jobs))
	case w.OnlyMakespan() && shop.Has.MaxWait:
		s.coarse = 2.3
	}
	byTime := float64(w.Makespan+w.MaxTardiness) + float64(w.Setup)/4 + float64(2*weight*float64(w.Tardiness+w.FlowTime+w.Earliness))
	byCount := float64(weight*float64(w.Tardy)) + float64(w.Moved) + float64(price*float64(w.Price))
	s.slope = max(byTime+byCount/s.mean, 1/s.mean)
	return s
}

// dense reports whether a job may not wait freely after more than two in five of the operations.
func dense(shop *flat.Shop) bool {
	tied := 0
	for op := range int32(shop.Ops) {
		if ties(shop, op) {
			tied++
		}
	}
	return 5*tied > 2*(shop.Ops-shop.Jobs)
}

// ties reports whether an operation's slot depends on that of its job's next one.
func ties(shop *flat.Shop, op int32) bool {
	return shop.Blocks(op) || shop.WaitAfter(op) != flat.NoLimit
}

// Load starts from a schedule that keeps blocking and the longest waits. What follows depends on the
// arguments alone.
func (s *Search) Load(t *flat.Times, seed uint64) {
	s.rng, s.broken = quickrand.Source(seed), true
	s.best.CopyFrom(t)
	s.cost = s.board.load(&s.best)
	s.board.keep()
	s.save()
	s.Heat(0)
}

// Heat sets how readily worse schedules are accepted, from 1 at the start of a search to 0 at its end.
func (s *Search) Heat(heat float64) {
	const hot, cold = 0.4, 0.12 // mean durations
	s.temperature = s.coarse * s.mean * (cold + float64((hot-cold)*heat))
}

func (s *Search) save() {
	s.board.write(&s.best)
	s.least, s.broken = s.cost, s.broken && s.best.Excess() > 0
}

// Cost returns the cost of the present schedule.
func (s *Search) Cost() int64 { return s.cost }

// BestCost returns the least cost since Load.
func (s *Search) BestCost() int64 { return s.least }

// Best returns the best schedule, which holds until the next move.
func (s *Search) Best() *flat.Times { return &s.best }

// Step tries one move. It reports false if there are none.
func (s *Search) Step() bool {
	if len(s.open) == 0 {
		return false
	}
	slope := s.slope
	if s.broken && s.rng.IntN(4) != 0 {
		slope = max(slope, float64(s.weights.Fine))
	}
	// The bits of a float grow nearly as its logarithm, which is alike on every processor.
	minusLog := float64(int64(math.Float64bits(1)-math.Float64bits(1-s.rng.Float64()))) / (1 << 52) * math.Ln2
	limit := min(s.cost+int64(min(slope*s.temperature*minusLog, never)), never-1)
	cost, ok := s.board.move(s.choose(), limit, &s.rng)
	if !ok || cost > limit {
		s.board.revert()
		return true
	}
	s.board.keep()
	if s.cost = cost; cost < s.least {
		s.save()
	}
	return true
}

// choose returns a few jobs that are done at about one time.
func (s *Search) choose() []int32 {
	open, count := s.open, min(1+s.rng.IntN(s.most), len(s.open))
	centre := open[s.rng.IntN(len(open))]
	s.moved = append(s.moved[:0], centre)
	start, end := s.board.span(centre)
	for len(s.moved) < count {
		nearest, least := int32(-1), int64(math.MaxInt64)
		for range 1 + min(len(open)/8, 200) {
			job := open[s.rng.IntN(len(open))]
			from, to := s.board.span(job)
			if apart := max(from+to-start-end, start+end-from-to); apart < least && !slices.Contains(s.moved, job) {
				nearest, least = job, apart
			}
		}
		if nearest >= 0 {
			s.moved = append(s.moved, nearest)
		}
	}
	return s.moved
}
