package crew

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/graph"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// relaxation is the shop with nothing but its machines, for the tabu search.
type relaxation struct {
	shop *flat.Shop
	// By mode of the true shop, the one that stands for it here, and the other way round.
	mode, quickest []int32
}

// relax finds the relaxation, if the jobs are chains on plain machines. Where modes differ in their helpers, the
// tabu search takes each machine at its quickest. It may move work between machines only if each can have a helper.
func (s *Staff) relax() {
	shop := s.shop
	onCapacity := func(m flat.Mode) bool { return shop.IsCapacity(m.Machine) }
	if s.linked || shop.Has.Parallel || slices.ContainsFunc(shop.Modes, onCapacity) {
		return
	}
	r := &relaxation{shop: new(*shop)}
	merges := shop.Has.Shared && len(s.machine) >= 2*s.working
	r.shop.Modes, r.shop.ModeAt = nil, []int32{0}
	for op := range int32(shop.Ops) {
		first := len(r.shop.Modes)
		for k := shop.ModeAt[op]; k < shop.ModeAt[op+1]; k++ {
			mode, at := shop.Modes[k], len(r.shop.Modes)
			if i := slices.IndexFunc(r.shop.Modes[first:], func(m flat.Mode) bool { return merges && m.Machine == mode.Machine }); i >= 0 {
				at = first + i
			} else {
				r.shop.Modes, r.quickest = append(r.shop.Modes, mode), append(r.quickest, k)
			}
			if mode.Duration < r.shop.Modes[at].Duration {
				r.shop.Modes[at], r.quickest[at] = mode, k
			}
			r.mode = append(r.mode, int32(at))
		}
		r.shop.ModeAt = append(r.shop.ModeAt, int32(len(r.shop.Modes)))
	}
	r.shop.Has.Flexible = len(r.shop.Modes) > shop.Ops && (merges || !shop.Has.Shared)
	s.relaxed = r
}

// beginRelaxing loads the best schedule into the tabu search, and returns how many moves that gets. One takes O(N), so
// a large shop gets few of them, and one that would get too few to gain anything gets none.
func (s *Search) beginRelaxing() (moves int64) {
	const smallShop, fewestEach = 300, 0.5
	count := float64(len(s.best))
	moves = int64(relaxedShare * float64(s.round) * min(1, smallShop/max(1, count)))
	if s.relaxed == nil || float64(moves) < fewestEach*count {
		return 0
	}
	for i, e := range s.best {
		w := &s.ways[e.way]
		s.plan.Order[i], s.plan.Mode[w.op], s.cast[w.op] = w.op, s.relaxed.mode[w.mode], e.way
	}
	s.tabu.Load(graph.Whole(s.relaxed.shop, s.plan), s.rng.Uint64())
	if s.tabu.BestCost() <= s.enough {
		return 0
	}
	return moves
}

// staff places the tabu search's schedule with all its resources.
func (s *Search) staff() {
	r := s.relaxed
	s.tabu.Store(s.plan.Order, s.plan.Mode)
	new(graph.Region).Middles(r.shop, s.plan, s.key)
	flat.SortByKey(s.plan.Order, s.key)
	s.list, s.direction = s.list[:0], forwards
	for _, op := range s.plan.Order {
		way := s.cast[op]
		if mode := s.plan.Mode[op]; r.mode[s.ways[way].mode] != mode {
			way = s.wayAt[r.quickest[mode]]
		}
		s.list = append(s.list, entry{way: way})
	}
	s.begin()
	if len(r.quickest) < len(r.mode) {
		s.putChoosing(s.list, mostThrift*s.rng.Float64(), false)
	} else {
		s.dispatch(s.list, s.foresight(), int64(firstIdle*s.mean*s.rng.Float64()), true)
	}
	if s.span() >= never {
		s.resume()
	}
}
