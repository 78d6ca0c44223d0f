package line

import (
	"math"

	"github.com/jobshop/jobshop/internal/kit/quickrand"
)

// Search improves an order of the jobs, on one goroutine.
type Search interface {
	// Load goes on from an order.
	Load(order []int32)
	// Step makes one move. The heat falls from 1 to 0 as the budget runs out.
	Step(heat float64)
	// Best returns the best order so far, which holds until the next call of a method, and its cost
	// on the line. That serves only to compare orders.
	Best() ([]int32, int64)
}

// NewSearch returns the search that suits the line: for the makespan iterated greedy, or without waits a
// tour, and otherwise annealing. If it is stopped meanwhile, it returns nil. Searches with one seed
// differ by their variant, from 0.
func (l *Line) NewSearch(seed uint64, variant int, stopped func() bool) Search {
	rng := quickrand.Source(seed + uint64(variant))
	switch {
	case l.tours():
		return newTour(l, rng, stopped)
	case l.inserts():
		return newGreedy(l, rng)
	}
	return newAnnealer(l, rng, annealHot[variant%len(annealHot)])
}

func (l *Line) tours() bool   { return l.weights.OnlyMakespan() && l.noWait && !l.staggered }
func (l *Line) inserts() bool { return l.weights.OnlyMakespan() && !l.noWait }

// StepsPerMillisecond is about how fast a search is. It only sizes rounds, so it is a formula.
func (l *Line) StepsPerMillisecond() int64 {
	cells := 10_000 + 20*l.jobs
	switch {
	case l.inserts():
		cells = 2 * l.jobs * (l.stages + 5)
	case !l.tours():
		cells = (l.jobs/4 + 10) * (l.stages + 5)
	}
	return int64(1 + 1e6/cells)
}

// Enough returns the number of steps after which a search gains little.
func (l *Line) Enough() int64 {
	n := float64(l.jobs)
	if l.tours() {
		return int64(saturation * n * n * n)
	}
	return int64(min(saturation*n*n*n*n, 1e15))
}

// Share returns the part of a budget that the order of the jobs deserves. The rest is for a search that
// frees the order on each machine.
func (l *Line) Share() float64 {
	switch {
	case !l.exact || l.jobs > mostJobs:
		return shareRough
	case l.noWait:
		return shareNoWait
	}
	return shareExact
}

// record is the best order that a search has seen.
type record struct {
	best  []int32
	least int64
}

func newRecord() record { return record{least: math.MaxInt64} }

func (r *record) note(order []int32, cost int64) {
	if cost < r.least {
		r.best, r.least = append(r.best[:0], order...), cost
	}
}

// Best implements Search.
func (r *record) Best() ([]int32, int64) { return r.best, r.least }
