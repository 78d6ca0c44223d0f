// Package anneal is the local search for every rule and objective.
//
// A [Search] keeps, on each arc of the disjunctive graph, the flow of cost that passes through it:
// what each tick of delay there would cost. It draws the threshold of acceptance before the move,
// and drops most moves after pricing only the few operations that they reorder. The others are timed
// as far as they change anything, and given up once their cost is bound to pass the threshold.
// A [List] times each move in full, and so needs to know no rule.
package anneal

import (
	"math"

	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

var inf = math.Inf(1)

// Search is simulated annealing on the machines' queues.
type Search struct {
	trial
	Thermostat

	rng     quickrand.Source
	edges   *Edges
	mean    float64 // duration
	splice  splice
	repairs bool
	// The move under way is accepted if the energy rises by at most limit. It is given up if an
	// estimate or a bound passes screen, which is the same but for moves that must be timed in full.
	limit, screen float64
	anywhere      int // of 64 draws of an unscreened move, how many are made

	focus   int32   // a position in the order
	cursor  []int32 // by machine, a node near the focus
	targets []target
	stale   int // steps until the guide and the order are refreshed

	best                int64
	bestOrder, bestMode []int32
}

// Fits reports whether a Search knows all the rules of a shop and all of an objective.
func Fits(s *flat.Shop, w flat.Weights) bool {
	return w.Custom == nil && s.Rules(w)&^(flat.Deadlines|flat.Price|flat.Earliest) == 0
}

// New returns a search for a problem that Fits.
func New(shop *flat.Shop, weights flat.Weights) *Search {
	s := &Search{mean: shop.MeanDuration()}
	s.shop, s.weights, s.splice.t = shop, weights, &s.trial
	if !shop.Has.Prices {
		s.weights.Price = 0
	}
	if shop.Was == nil {
		s.weights.Moved = 0
	}
	return s
}

// NewRepair returns a search of a whole shop whose only cost is the time by which deadlines are missed.
func NewRepair(shop *flat.Shop) *Search {
	s := New(shop, flat.Weights{Fine: 1})
	s.repairs = true
	return s
}

// Load starts a search of a region. What follows depends on the arguments alone.
func (s *Search) Load(r Region, c Cooling, seed uint64) {
	s.load(r)
	s.rng, s.edges, s.focus, s.cursor = quickrand.Source(seed), r.Edges, 0, flat.Resized(s.cursor, s.shop.Machines)
	s.anywhere = min(64, 2+2000/(1+len(r.Order)))
	if s.Pressure = nil; s.repairs {
		s.Pressure = newPressure(s.shop, sharp())
		s.Pressure.precedence = precedence(s.shop)
	}
	s.Start(c)
	s.steer()
	s.best = s.costBelow(&s.graph, flat.MaxTime)
	s.save()
}

// BlurAt returns over how many ticks the guide smooths the cost, given the mean duration.
func BlurAt(heat, mean float64) float64 { return max(1, mean*(0.2+float64(2*heat))) }

// steer brings the guide up to date with the schedule and the cooling.
func (s *Search) steer() {
	s.stale = 4*len(s.order) + 100
	s.sortByTime()
	if s.edges != nil {
		s.Guide = s.edges.guide
	} else {
		parts := s.parts[idle+1:]
		job := func(i int) (done, due int64) { return parts[i].done, parts[i].terms.Due }
		pressure := s.Pressure.Eased(s.shop)
		for i := 0; i < len(parts) && pressure != nil; i++ {
			pressure.Note(s.shop, s.op[parts[i].last], 0, parts[i].done)
		}
		s.Guide = NewGuide(&s.weights, BlurAt(s.Heat(), s.mean), len(parts), job, s.makespan, s.worst)
		s.Pressure = pressure
	}
	s.refresh()
}

// BestCost returns the least cost of a whole shop since Load.
func (s *Search) BestCost() int64 { return s.best }

func (s *Search) save() {
	s.bestOrder, s.bestMode = append(s.bestOrder[:0], s.order...), append(s.bestMode[:0], s.mode...)
}

// Store writes the order and the modes of the best schedule of a whole shop, or of the latest
// schedule of a region with edges.
func (s *Search) Store(order, mode []int32) {
	if s.edges != nil {
		s.save()
	}
	order = order[:0]
	for _, v := range s.bestOrder {
		if s.isOperation(v) {
			order, mode[s.op[v]] = append(order, s.op[v]), s.bestMode[v]
		}
	}
}

// Step draws moves until one passes the screen, and tries that. It reports false if there are none.
func (s *Search) Step() bool {
	const mostDraws = 64
	if int(s.first) == len(s.nodes)-1 {
		return false
	}
	if s.stale--; s.stale < 0 {
		s.steer()
	}
	s.perMoved = MovedEnergy(s.weights.Moved, s.temperature)
	result := dropped
	for count := 0; result == dropped && count < mostDraws; count++ {
		s.limit = s.Threshold(&s.rng)
		s.screen = s.limit
		result = s.propose()
	}
	s.Cool()
	if result == dropped {
		return true
	}
	rise := inf
	if result == made {
		rise = s.retime(s.screen)
	}
	if rise > s.limit {
		if result == made {
			s.Refusals++
		}
		s.revert()
		return true
	}
	s.Accepted(rise)
	s.commit()
	if s.edges == nil {
		if cost := s.costBelow(&s.graph, s.best); cost < s.best {
			s.best = cost
			s.save()
		}
	}
	return true
}
