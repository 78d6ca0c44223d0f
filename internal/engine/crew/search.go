package crew

import (
	"github.com/jobshop/jobshop/internal/engine/graph"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Search works in rounds. Where it can, each first runs the tabu search on the machines alone, which settles
// their orders in the large. It then fits the other resources in, by sweeps forwards and backwards.
type Search struct {
	sweeper
	rng quickrand.Source

	tabu   graph.Tabu
	enough int64 // a makespan so far below the true bound that the machines no longer matter
	plan   flat.Plan
	key    []int64 // by operation
	cast   []int32 // by operation, its way before the tabu search

	round, made int64 // moves in a round, and so far in this one
	relaxing    int64 // moves that the tabu search has left
	tries       int   // left at this window
	sweeping    bool

	weight, floor int64 // the last fixed operation ends at floor
	best, spare   []entry
	bestLength    int64
	builder       flat.Builder
	times         flat.Times
}

// New returns a search of a shop whose cost, the makespan times a weight, is at least a bound.
func New(staff *Staff, weight, bound int64) *Search {
	shop := staff.shop
	s := &Search{
		weight: weight, enough: int64(ample * float64(bound/max(1, weight))),
		key: make([]int64, shop.Ops), cast: make([]int32, shop.Ops), times: flat.NewTimes(shop),
	}
	s.Staff, s.seen, s.near = staff, make([]int64, len(staff.first[0])), make([][]link, shop.Ops)
	if staff.relaxed != nil {
		s.tabu = graph.NewTabu(staff.relaxed.shop, 0)
	}
	for _, f := range shop.Fixed {
		s.floor = max(s.floor, f.End)
	}
	return s
}

// Load starts from a plan, and expects about so many moves. What follows depends on the arguments alone.
func (s *Search) Load(plan flat.Plan, moves int64, seed uint64) {
	s.rng, s.plan, s.round = quickrand.Source(seed), plan.Clone(), max(1, min(moves, longestRound*int64(len(plan.Order))))
	if s.shop.Has.Materials {
		s.loadOrder(plan)
	} else {
		s.builder.Build(&s.times, plan)
		s.loadTimes(plan, &s.times)
	}
	for op := 0; s.relaxed != nil && op < s.shop.Ops; op++ {
		s.plan.Mode[op] = s.relaxed.mode[plan.Mode[op]]
	}
	s.beginRound()
}

// loadTimes takes a plan's schedule as the best.
func (s *Search) loadTimes(plan flat.Plan, t *flat.Times) {
	s.best, s.bestLength = s.best[:0], 0
	for _, op := range plan.Order {
		s.best = append(s.best, entry{s.wayOf(plan.Mode[op], t.Helpers(op)), t.Start[op]})
		s.bestLength = max(s.bestLength, t.End[op])
	}
	sortLong(s.best)
}

// loadOrder is for a plan whose order may run out of stock. Work that lacks some waits for the rest. If that is no
// help, the search starts from the plan's Times, and without those it has no schedule.
func (s *Search) loadOrder(plan flat.Plan) {
	s.best, s.direction = s.best[:0], forwards
	for _, op := range plan.Order {
		s.best = append(s.best, entry{way: s.wayOf(plan.Mode[op], s.shop.Room(plan.With, op))})
	}
	s.begin()
	s.dispatch(s.best, s.foresight(), never/2, false)
	s.bestLength = s.span()
	switch {
	case s.bestLength < never:
		sortLong(s.best)
	case plan.Times != nil && plan.Cost < flat.MaxTime:
		s.loadTimes(plan.Times.Plan(0), plan.Times)
		s.resume()
		s.bestLength = s.span()
	}
	if s.bestLength >= never {
		s.best = s.best[:0]
	}
}

// foresight returns among how many entries of a whole list dispatching chooses.
func (s *Search) foresight() int { return 4 * max(s.shop.Machines, 8) }

// beginRound starts from the best schedule.
func (s *Search) beginRound() {
	s.made, s.tries, s.sweeping, s.relaxing = 0, 0, false, 0
	if len(s.best) > 0 {
		s.relaxing = s.beginRelaxing()
	}
	if s.relaxing == 0 {
		s.resume()
	}
}

// resume places the best schedule.
func (s *Search) resume() {
	s.list, s.direction = append(s.list[:0], s.best...), forwards
	s.begin()
	s.putAll(s.list)
}

// Step makes or tries one move. It reports false if there are none.
func (s *Search) Step() bool {
	if len(s.best) == 0 {
		return false
	}
	s.made++
	if s.relaxing > 0 {
		if s.relaxing--; s.relaxing == 0 || !s.tabu.Step() || s.tabu.BestCost() <= s.enough {
			s.relaxing = 0
			s.staff()
		}
		return true
	}
	if !s.sweeping {
		if s.span() >= never { // an order by time has not kept the stock
			return false
		}
		s.open(s.drawWidth())
		s.sweeping = true
	}
	heat := max(0, 1-float64(s.made)/float64(s.round))
	s.try(&s.rng, s.mean*(cold+float64(s.warmth*heat))*s.rng.Exponential())
	if s.tries--; s.tries > 0 {
		return true
	}
	if s.tries = int(min(int64(mostTries), 1+s.round/int64(4*len(s.list)))); !s.advance() {
		s.sweeping = false
		if s.collect(); s.made >= s.round {
			s.beginRound()
		}
	}
	return true
}

// drawWidth returns a few times the number of operations that run at once.
func (s *Search) drawWidth() int {
	atOnce := s.mean * float64(len(s.list)) / float64(1+s.bestLength-s.shop.Now)
	return int(min(max(atOnce, s.narrowest), widest) * (leastWidth + float64(moreWidth*s.rng.Float64())))
}

// collect keeps the sweep's shortest schedule if it is the best.
func (s *Search) collect() {
	if s.record.length > s.bestLength {
		return
	}
	s.record.length = flat.MaxTime
	t := timer{Staff: s.Staff, direction: s.direction}
	t.begin()
	s.spare = s.shortest(s.spare)
	t.putAll(s.spare)
	length := t.span()
	if length > s.bestLength {
		return
	}
	if t.direction == backwards {
		t.mirror(s.spare, length)
	} else {
		sortLong(s.spare)
	}
	s.best, s.spare, s.bestLength = s.spare, s.best, length
}

// BestCost returns the least cost since Load, as of the last whole sweep.
func (s *Search) BestCost() int64 {
	if len(s.best) < len(s.plan.Order) {
		return flat.MaxTime
	}
	return s.weight * max(s.floor, s.bestLength)
}

// Store overwrites a plan with the best one, which may cost less than BestCost has said.
func (s *Search) Store(plan *flat.Plan) {
	if s.sweeping {
		s.collect()
	}
	if len(s.best) < len(plan.Order) {
		plan.Cost = flat.MaxTime
		return
	}
	t := timer{Staff: s.Staff}
	t.begin()
	s.spare = append(s.spare[:0], s.best...)
	t.putAll(s.spare)
	sortLong(s.spare)
	s.builder.Reset(&s.times)
	s.name(s.spare, &s.times)
	for i, e := range s.spare {
		w := &s.ways[e.way]
		plan.Order[i], plan.Mode[w.op] = w.op, w.mode
	}
	plan.With, plan.Times = append(plan.With[:0], s.times.With...), nil
	if s.shop.Has.Shared { // a slot may stand for another mode, which holds its helpers longer
		s.builder.Build(&s.times, *plan)
	}
	if s.shop.Has.General() {
		plan.Times = new(s.times.Clone())
	}
	plan.Cost = flat.Weights{Makespan: s.weight}.Of(&s.times)
}
