package window

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/search"
	"github.com/jobshop/jobshop/internal/kit/parallel"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// lane is the part of a sweep that one worker makes: a run of the order, cut into windows.
type lane struct {
	index, of int
	cuts      []int // positions in the order: the first window's start, and each window's end
	effort    effort
	rng       quickrand.Source
}

// A searcher improves lanes. It is one worker's memory.
type searcher interface {
	// search improves a lane of the plan in place, and returns the number of moves. The other lanes
	// change meanwhile, so it reads them from before, the plan as the sweep found it.
	search(l *lane, plan flat.Plan, before *snapshot) int64
}

// snapshot is a plan with its times. Nothing changes it while the lanes are searched.
type snapshot struct {
	flat.Plan
	times    *flat.Times
	tail     []int64 // by operation, the longest path from its start on; only for an additive problem
	makespan int64
}

// reproducibleLanes is the most lanes of a run that must not depend on its workers.
const reproducibleLanes = 4

type sweeper struct {
	problem   *search.Problem
	searchers []searcher     // by worker
	rivals    []search.Local // by worker, for a Crewed problem
	before    snapshot
	key       []int64
}

func newSweeper(p *search.Problem) *sweeper {
	s := &sweeper{problem: p, searchers: make([]searcher, p.Run.Workers()), key: make([]int64, p.Shop.Ops)}
	if p.Additive() {
		s.before.tail = make([]int64, p.Shop.Ops)
	}
	return s
}

// sweep searches every window once, and returns the number of moves. The plan of an additive
// problem gets no worse.
func (s *sweeper) sweep(plan *flat.Plan, e effort) int64 {
	p := s.problem
	if p.Kind == search.Crewed {
		return s.compete(plan, e)
	}
	s.sortByTime(plan)
	lanes := s.cut(len(plan.Order), e)
	moves := make([]int64, len(lanes))
	parallel.Each(p.Run.Workers(), len(lanes), func(worker, i int) {
		if s.searchers[worker] == nil {
			s.searchers[worker] = newTabuSearcher(p)
		}
		moves[i] = s.searchers[worker].search(&lanes[i], *plan, &s.before)
	})
	plan.Cost = p.Weights.Of(p.Time(*plan))
	total := int64(1)
	for _, n := range moves {
		total += n
	}
	return total
}

// sortByTime orders the plan by when each operation is half done, and takes the snapshot. With
// tails at hand it takes a time between the earliest and the latest, so that windows differ more.
func (s *sweeper) sortByTime(plan *flat.Plan) {
	p, b := s.problem, &s.before
	b.times = p.Time(*plan)
	for op := range s.key {
		s.key[op] = b.times.Start[op] + b.times.End[op]
	}
	if b.tail != nil {
		b.makespan = slices.Max(b.times.End)
		findTails(p.Shop, *plan, b.tail)
		late := int64(p.Run.Rand().IntN(3))
		for _, op := range plan.Order {
			s.key[op] += late * (b.makespan - b.tail[op] - b.times.Start[op])
		}
	}
	flat.SortByKey(plan.Order, s.key)
	b.Order, b.Mode, b.Cost = append(b.Order[:0], plan.Order...), append(b.Mode[:0], plan.Mode...), plan.Cost
}

// cut shares n operations between lanes of equal work, with the cuts moved at random.
func (s *sweeper) cut(n int, e effort) []lane {
	run := s.problem.Run
	count := run.Workers()
	if s.problem.Reproducible() {
		count = reproducibleLanes
	}
	count = max(1, min(count, (n+e.size/2)/e.size))
	each := max(1, (n/count+e.size/2)/e.size)
	width := float64(n) / float64(count*each)
	shift := (run.Rand().Float64() - 0.5) * width
	lanes := make([]lane, count)
	for i := range lanes {
		lanes[i] = lane{index: i, of: count, effort: e, rng: quickrand.Source(run.Rand().Uint64())}
		for k := range each + 1 {
			lanes[i].cuts = append(lanes[i].cuts, int(float64(i*each+k)*width+shift))
		}
	}
	lanes[0].cuts[0], lanes[count-1].cuts[each] = 0, n
	return lanes
}
