package graph

import (
	"math"

	"github.com/jobshop/jobshop/internal/kit/lanes"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

const sumTenure = 4

// SumFits reports whether NewSumTabu serves a problem: the tardiness or the flow time of a shop
// that Fits, with few jobs, no choice of machines, and costs that fit 31 bits.
func SumFits(s *flat.Shop, w flat.Weights) bool {
	const mostJobs = 128
	others := w.Makespan | w.Tardy | w.MaxTardiness | w.Moved
	if !Fits(s) || s.Has.Flexible || s.Jobs > mostJobs || others != 0 || s.Rules(w)&^(flat.Routes|flat.Penalties) != 0 || w.Custom != nil || (w.Tardiness == 0) == (w.FlowTime == 0) {
		return false
	}
	total := 1.0
	for _, weight := range s.Weight {
		total += float64(weight)
	}
	return s.Horizon < lanes.Longest/2 && total*2*float64(s.Horizon) < math.MaxInt32
}

// NewSumTabu returns a tabu search of whole shops for a sum over jobs. It keeps the longest path
// from each node to the end of each job, so that a move's effect on them all is estimated at once.
// Its cost leaves out a constant and the objective's own weight.
func NewSumTabu(s *flat.Shop, w flat.Weights, tenure int) Tabu {
	if tenure == 0 {
		tenure = sumTenure
	}
	return &sumSearch{graph: graph[int32]{shop: s}, byDue: w.Tardiness != 0, tenure: tenure}
}

type sumSearch struct {
	graph[int32]
	memory

	byDue  bool
	rng    quickrand.Source
	tenure int
	tails  lanes.Table // a lane for each of lasts
	lane   []int32     // by node
	cost   int32
	late   []int32 // the lanes that add to it

	path    []int32 // critical, from its end backwards
	moves   []sumMove
	detours []lanes.Detour // by move
	paths   []lanes.Path

	best      int32
	bestOrder []int32
}

// sumMove reorders the run of a queue from first to last.
type sumMove struct {
	first, last int32
	forward     bool // first goes behind last; otherwise last goes before first
}

func (s *sumSearch) Load(r Region, seed uint64) {
	s.load(r)
	s.rng = quickrand.Source(seed)
	s.forget()
	s.tails.Reset(len(s.end), len(s.lasts))
	s.lane = flat.Resized(s.lane, len(s.end))
	for k, last := range s.lasts {
		job := s.shop.Job[s.op[last]]
		s.tails.Row(last + 1)[k], s.tails.Weight[k] = 0, int32(s.shop.Weight[job])
		if s.byDue {
			s.tails.Due[k] = int32(min(max(s.shop.Due[job], 0), s.shop.Horizon))
		}
		for v := last; s.machine[v] >= 0; v-- {
			s.lane[v] = int32(k)
		}
	}
	s.update(0, len(s.order)-1)
	s.keep()
}

func (s *sumSearch) BestCost() int64 { return int64(s.best) }

func (s *sumSearch) keep() { s.best, s.bestOrder = s.cost, append(s.bestOrder[:0], s.order...) }

func (s *sumSearch) Store(order, _ []int32) {
	order = order[:0]
	for _, v := range s.bestOrder {
		if op := s.op[v]; op >= 0 {
			order = append(order, op)
		}
	}
}

// update recomputes the ends from order[lo] on, the tails from order[hi] back, and the cost.
func (s *sumSearch) update(lo, hi int) {
	s.sweep(s.order[lo:], nil)
	s.tails.Extend(s.order[:hi+1], s.next, s.dur)
	t, late := &s.tails, flat.Resized(s.late, len(s.lasts))
	cost, count := int32(0), 0
	for k, last := range s.lasts {
		t.Done[k], late[count] = s.end[last], int32(k)
		cost += t.Weight[k] * max(t.Done[k], t.Due[k])
		count += int(uint32(t.Weight[k]*(t.Due[k]-t.Done[k])) >> 31)
	}
	s.cost, s.late = cost, late[:count]
}

// Step makes the best move on the critical path of a late job that is not tabu.
func (s *sumSearch) Step() bool {
	s.moves, s.detours, s.paths = s.moves[:0], s.detours[:0], s.paths[:0]
	if len(s.late) == 0 {
		return false
	}
	for i, first := 0, s.rng.IntN(len(s.late)); len(s.moves) == 0; i++ {
		if i == len(s.late) {
			return false
		}
		s.listMoves(s.lasts[s.late[(first+i)%len(s.late)]])
	}
	s.tails.Price(s.detours, s.paths)
	s.apply(s.choose())
	if s.cost <= s.best {
		s.keep()
	}
	return true
}

// listMoves walks back along a critical path from v, and lists the N7 moves of each block.
func (s *sumSearch) listMoves(v int32) {
	end, prev, machine := uncheck(s.end), uncheck(s.prev), uncheck(s.machine)
	block, coins := s.path[:0], s.rng.Uint64()
	for *machine.at(int(v)) >= 0 {
		u := *prev.at(int(v))
		block, coins = append(block, v), coins>>1|coins<<63
		if *end.at(int(u))+int32(coins&1) > *end.at(int(v) - 1) && u != 0 {
			v = u
			continue
		}
		s.listBlock(block)
		block, v = block[:0], v-1
	}
	s.listBlock(block)
	s.path = block
}

// listBlock takes the nodes of a block from last to first.
func (s *sumSearch) listBlock(block []int32) {
	n := len(block)
	for k := 1; k < n; k++ {
		s.listForward(block[:k+1])
		if k > 1 {
			s.listBackward(block[:k+1])
		}
		if k < n-1 {
			s.listBackward(block[k:])
			if k < n-2 {
				s.listForward(block[k:])
			}
		}
	}
}

// listForward lists the move of a run's first node behind its last, unless that might close a
// cycle: a path from its job successor to the last would hold all of the last's path to its job's end.
func (s *sumSearch) listForward(run []int32) {
	first, last := run[len(run)-1], run[0]
	if len(run) == 2 {
		s.listBackward(run)
		return
	}
	if k := s.lane[last]; s.tails.Row(first + 1)[k]-s.dur[first+1] >= s.tails.Row(last)[k] || first+1 == last {
		return
	}
	time := s.end[s.prev[first]]
	for i := len(run) - 2; i >= 0; i-- {
		time = s.pass(run[i], time)
	}
	s.list(sumMove{first, last, true}, s.pass(first, time), len(run))
}

// listBackward mirrors listForward.
func (s *sumSearch) listBackward(run []int32) {
	first, last := run[len(run)-1], run[0]
	if s.end[first] <= s.end[last-1]-s.dur[last-1] || first == last-1 {
		return
	}
	time := s.pass(last, s.end[s.prev[first]])
	for i := len(run) - 1; i > 0; i-- {
		time = s.pass(run[i], time)
	}
	s.list(sumMove{first, last, false}, time, len(run))
}

// pass times v on a machine that is free at a time, and notes the paths that leave it by its job.
func (s *sumSearch) pass(v, time int32) int32 {
	time = max(time, *uncheck(s.end).at(int(v) - 1)) + *uncheck(s.dur).at(int(v))
	s.paths = append(s.paths, lanes.Path{Time: time, Node: v + 1})
	return time
}

func (s *sumSearch) list(m sumMove, end int32, length int) {
	s.paths = append(s.paths, lanes.Path{Time: end, Node: s.next[m.last]})
	s.detours = append(s.detours, lanes.Detour{Old: lanes.Path{Time: s.end[m.first] - s.dur[m.first], Node: m.first}, Count: int32(length + 1)})
	s.moves = append(s.moves, m)
}

// choose returns the best move that is not tabu or promises a new best, or else any.
func (s *sumSearch) choose() sumMove {
	first := s.rng.IntN(len(s.moves))
	chosen, least := first, int32(math.MaxInt32)
	for i, k := 0, first; i < len(s.moves); i, k = i+1, k+1 {
		if k == len(s.moves) {
			k = 0
		}
		if cost := s.detours[k].Cost; cost < least && (cost < s.best || !s.isTabu(s.moves[k])) {
			chosen, least = k, cost
		}
	}
	return s.moves[chosen]
}

func (s *sumSearch) isTabu(m sumMove) bool {
	for u := m.first; u != m.last; u = s.next[u] {
		if m.forward && *s.arc(s.next[u], m.first) > s.now || !m.forward && *s.arc(m.last, u) > s.now {
			return true
		}
	}
	return false
}

func (s *sumSearch) apply(m sumMove) {
	until := s.now + int32(s.tenure+s.rng.IntN(s.tenure+1))
	for u := m.first; u != m.last; u = s.next[u] {
		if m.forward {
			*s.arc(m.first, s.next[u]) = until
		} else {
			*s.arc(u, m.last) = until
		}
	}
	if m.forward {
		s.update(s.relink(m.first, m.last))
	} else {
		s.update(s.relink(m.last, s.prev[m.first]))
	}
	s.tick()
}
