package crew

import (
	"github.com/jobshop/jobshop/internal/engine/graph"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Times are in mean durations.
const (
	cold         = 0.002 // the temperature at the end of a round
	warmth       = 0.002 // how much higher it is at first
	leastWidth   = 1.4   // of a window, in operations that run at once
	moreWidth    = 2.0   // at most
	mostTries    = 5     // moves before the window slides on
	firstIdle    = 0.6   // for which a helper may wait when dispatching fits helpers into the tabu search's schedule
	relaxedShare = 0.25  // of a round, which the tabu search gets
	ample        = 0.9   // the share of the bound at which it has done enough
)

// Search works in rounds. Each first runs the tabu search as if there were no helpers, which settles
// the machines' orders in the large. It then fits the helpers in, by sweeps forwards and backwards.
type Search struct {
	sweeper
	rng quickrand.Source

	relaxed *flat.Shop // the shop as the tabu search sees it
	tabu    graph.Tabu
	enough  int64 // a makespan so far below the true bound that the machines no longer matter
	plan    flat.Plan
	key     []int64 // by operation
	cast    []int32 // by operation, its way before the tabu search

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
	shop, relaxed := staff.shop, *staff.shop
	// Where modes differ in their helpers alone, it would give all work to the quickest.
	relaxed.Has.Flexible = shop.Has.Flexible && !shop.Has.Shared
	s := &Search{
		relaxed: &relaxed, tabu: graph.NewTabu(&relaxed, 0), weight: weight, enough: int64(ample * float64(bound/max(1, weight))),
		key: make([]int64, shop.Ops), cast: make([]int32, shop.Ops), times: flat.NewTimes(shop),
	}
	s.Staff, s.seen = staff, make([]int64, len(staff.first[0]))
	for _, f := range shop.Fixed {
		s.floor = max(s.floor, f.End)
	}
	return s
}

// Load starts from a plan, and expects about so many moves. What follows depends on the arguments alone.
func (s *Search) Load(plan flat.Plan, moves int64, seed uint64) {
	const longestRound = 300 // moves for each operation
	s.rng, s.plan, s.round = quickrand.Source(seed), plan.Clone(), max(1, min(moves, longestRound*int64(len(plan.Order))))
	s.builder.Build(&s.times, plan)
	s.best, s.bestLength = s.best[:0], 0
	for _, op := range plan.Order {
		s.best = append(s.best, entry{s.wayOf(plan.Mode[op], s.times.Helpers(op)), s.times.Start[op]})
		s.bestLength = max(s.bestLength, s.times.End[op])
	}
	sortLong(s.best)
	s.beginRound()
}

// beginRound starts from the best schedule. A move of the tabu search takes O(N), so a large shop
// gets few of them, and one that would get too few to gain anything gets none.
func (s *Search) beginRound() {
	const smallShop, fewestEach = 300, 0.5
	count := float64(len(s.best))
	s.made, s.tries, s.sweeping, s.relaxing = 0, 0, false, int64(relaxedShare*float64(s.round)*min(1, smallShop/max(1, count)))
	if float64(s.relaxing) < fewestEach*count {
		s.relaxing = 0
		s.resume()
		return
	}
	for i, e := range s.best {
		w := &s.ways[e.way]
		s.plan.Order[i], s.plan.Mode[w.op], s.cast[w.op] = w.op, w.mode, e.way
	}
	if s.tabu.Load(graph.Whole(s.relaxed, s.plan), s.rng.Uint64()); s.tabu.BestCost() <= s.enough {
		s.relaxing = 0
		s.resume()
	}
}

// resume places the best schedule.
func (s *Search) resume() {
	s.list, s.direction = append(s.list[:0], s.best...), forwards
	s.begin()
	s.putAll(s.list)
}

// staff places the tabu search's schedule with helpers.
func (s *Search) staff() {
	s.tabu.Store(s.plan.Order, s.plan.Mode)
	new(graph.Region).Middles(s.relaxed, s.plan, s.key)
	flat.SortByKey(s.plan.Order, s.key)
	s.list, s.direction = s.list[:0], forwards
	for _, op := range s.plan.Order {
		way := s.cast[op]
		if mode := s.plan.Mode[op]; s.ways[way].mode != mode {
			way = s.wayAt[mode]
		}
		s.list = append(s.list, entry{way: way})
	}
	s.begin()
	s.dispatch(s.list, 4*len(s.machine), int64(firstIdle*s.mean*s.rng.Float64()), true)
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
		s.open(s.drawWidth())
		s.sweeping = true
	}
	heat := max(0, 1-float64(s.made)/float64(s.round))
	s.try(&s.rng, s.mean*(cold+float64(warmth*heat))*s.rng.Exponential())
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
	const narrowest, widest = 3, 40
	atOnce := s.mean * float64(len(s.list)) / float64(1+s.bestLength-s.shop.Now)
	return int(min(max(atOnce, narrowest), widest) * (leastWidth + float64(moreWidth*s.rng.Float64())))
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
func (s *Search) BestCost() int64 { return s.weight * max(s.floor, s.bestLength) }

// Store overwrites a plan with the best one, which may cost less than BestCost has said.
func (s *Search) Store(plan *flat.Plan) {
	if s.sweeping {
		s.collect()
	}
	if plan.With == nil {
		plan.With = s.shop.NoHelpers()
	}
	s.name(s.best, plan)
	s.builder.Build(&s.times, *plan)
	plan.Cost = flat.Weights{Makespan: s.weight}.Of(&s.times)
}
