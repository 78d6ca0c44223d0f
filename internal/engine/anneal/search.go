package anneal

import (
	"math"

	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Search is simulated annealing. It steers its temperature so that a set share of the moves that
// raise the cost is accepted, which makes it independent of the objective's scale.
type Search struct {
	editor

	cooling           Cooling
	acceptance, decay float64 // the share now, and its factor for each move
	rng               quickrand.Source
	temperature       float64
	gain              float64 // the size of a nudge: large until the temperature has found its scale
	current           int64

	path    []int32 // the critical path of a costly job, backwards
	waiting []int32 // the nodes on it that wait for their machine
	tries   int     // left on this path
	targets []int64 // scratch for moveJob

	best      int64
	unsaved   bool // the kept order is the best, and is not in bestOrder yet
	bestOrder []int32
	bestMode  []int32
}

// Cooling lets the accepted share fall from one value to another over so many moves, and then
// begins again.
type Cooling struct {
	From, To float64
	Moves    int64
}

// New returns a search for any shop and objective.
func New(shop *flat.Shop, weights flat.Weights) *Search {
	s := new(Search)
	s.shop, s.weights = shop, weights
	return s
}

// Load starts a search of a region. What follows depends on the arguments alone.
func (s *Search) Load(r Region, c Cooling, seed uint64) {
	s.load(r)
	s.cooling, s.acceptance, s.decay = c, c.From, math.Pow(c.To/c.From, 1/float64(max(1, c.Moves)))
	s.rng, s.temperature, s.tries = quickrand.Source(seed), 0, 0
	s.current = s.cost()
	s.best = s.current
	s.save()
}

// Cost returns the current cost. Only that of a whole shop is the objective's.
func (s *Search) Cost() int64 { return s.current }

// BestCost returns the least cost since Load.
func (s *Search) BestCost() int64 { return s.best }

func (s *Search) save() {
	s.bestOrder, s.bestMode, s.unsaved = s.bestOrder[:0], s.bestMode[:0], false
	for _, v := range s.keptOrder {
		s.bestOrder, s.bestMode = append(s.bestOrder, s.nodes[v].op), append(s.bestMode, s.nodes[v].mode)
	}
	for i := len(s.shifts) - 1; i >= 0; i-- { // a move on trial is no part of it
		for k, v := range s.keptOrder[s.lo : s.hi+1] {
			if v == s.shifts[i].node {
				s.bestMode[s.lo+k] = s.shifts[i].mode
			}
		}
	}
}

// Store writes the order and the modes of the best schedule.
func (s *Search) Store(order, mode []int32) {
	if s.unsaved {
		s.save()
	}
	for i, op := range s.bestOrder {
		order[i], mode[op] = op, s.bestMode[i]
	}
}

// Step tries one move. It reports false if it finds none.
func (s *Search) Step() bool {
	const attempts = 2000
	for i := 0; len(s.order) == 0 || !s.propose(); i++ {
		if i == attempts {
			return false
		}
	}
	if s.acceptance *= s.decay; s.acceptance < s.cooling.To {
		s.acceptance = s.cooling.From
	}
	s.retime(s.lo)
	cost := s.cost()
	if cost == flat.MaxTime || cost > s.current && !s.tolerates(float64(cost-s.current)) {
		s.revert()
		return true
	}
	if s.unsaved && cost > s.best {
		s.save()
	}
	if cost < s.best {
		s.best, s.unsaved = cost, true
	}
	s.commit()
	s.current, s.tries = cost, 0
	return true
}

// tolerates applies Metropolis's rule to a rise in cost, and nudges the temperature by the outcome.
func (s *Search) tolerates(rise float64) bool {
	const firstGain, lastGain = 0.5, 0.02
	if s.temperature == 0 {
		s.temperature, s.gain = rise/50, firstGain
	}
	if x := rise / s.temperature; x < 20 && s.rng.Float64() < math.Exp(-x) {
		s.temperature *= 1 - s.gain*(1-s.acceptance)
		s.gain = max(0.8*s.gain, lastGain)
		return true
	}
	s.temperature *= 1 + s.gain*s.acceptance
	return false
}
