package graph

import (
	"math"

	"golang.org/x/exp/constraints"

	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Tabu is a tabu search over N7 and k-insertion moves. Once loaded it allocates nothing.
type Tabu interface {
	// Load starts a search of a region. What follows depends on the region and the seed alone.
	Load(r Region, seed uint64)
	// Step makes one move. It reports false if the critical path offers none.
	Step() bool
	// BestCost returns the least makespan since Load.
	BestCost() int64
	// Store writes the order and the modes of the best schedule.
	Store(order, mode []int32)
}

// NewTabu returns a search for a shop that Fits. A reversed arc stays tabu for between tenure and
// twice as many moves; 0 chooses the default.
func NewTabu(s *flat.Shop, tenure int) Tabu {
	if tenure == 0 {
		tenure = defaultTenure
	}
	if narrow(s) {
		return &search[int32]{graph: graph[int32]{shop: s}, tenure: tenure}
	}
	return &search[int64]{graph: graph[int64]{shop: s}, tenure: tenure}
}

const defaultTenure = 6

type search[T constraints.Signed] struct {
	graph[T]
	memory

	rng    quickrand.Source
	tenure int

	critical
	cursor []int32 // by machine sentinel, where its queue was last searched
	choice choice

	best      T
	bestOrder []int32
	bestMode  []int32
}

// move takes path[from] next to path[to], past all between. If mode is not -1, it puts path[from]
// after the node to instead, in that mode.
type move struct{ from, to, mode int32 }

// choice is the best move so far of one step.
type choice struct {
	move     move
	estimate int64
	load     int64 // the change in total work, which breaks ties
	ties     int
	fallback move // a random tabu move, for when all are
	barred   int
}

func (s *search[T]) Load(r Region, seed uint64) {
	s.load(r)
	s.rng = quickrand.Source(seed)
	s.forget()
	s.cursor = flat.Resized(s.cursor, 1+s.shop.Machines)
	s.makeRoom(len(s.order))
	s.bestMode = append(s.bestMode[:0], s.mode...)
	s.keep()
}

func (s *search[T]) BestCost() int64 { return int64(s.best) }

func (s *search[T]) keep() {
	s.best, s.bestOrder = s.makespan, append(s.bestOrder[:0], s.order...)
	if s.shop.Has.Flexible {
		copy(s.bestMode, s.mode)
	}
}

func (s *search[T]) Store(order, mode []int32) {
	order = order[:0]
	for _, v := range s.bestOrder {
		if op := s.op[v]; op >= 0 {
			order, mode[op] = append(order, op), s.bestMode[v]
		}
	}
}

func (s *search[T]) Step() bool {
	if !s.tracePath() {
		return false
	}
	s.choice = choice{estimate: math.MaxInt64}
	s.tryBlocks()
	if s.shop.Has.Flexible {
		s.tryMachines()
	}
	chosen := s.choice.move
	if s.choice.ties == 0 {
		if chosen = s.choice.fallback; s.choice.barred == 0 {
			return false
		}
	}
	s.apply(chosen)
	s.tick()
	if s.makespan <= s.best { // keeping equals lets the caller drift across plateaus
		s.keep()
	}
	return true
}

// isTabu reports whether the move brings back an arc that a recent one removed.
func (s *search[T]) isTabu(m move) bool {
	v := s.path[m.from]
	switch {
	case m.mode >= 0:
		return *s.arc(v, 1+s.shop.Modes[m.mode].Machine) > s.now
	case m.from < m.to:
		for _, u := range s.path[m.from+1 : m.to+1] {
			if *s.arc(u, v) > s.now {
				return true
			}
		}
	default:
		for _, w := range s.path[m.to:m.from] {
			if *s.arc(v, w) > s.now {
				return true
			}
		}
	}
	return false
}

// consider weighs a move whose estimate is no worse than the choice's.
func (s *search[T]) consider(m move, estimate, load int64) {
	c := &s.choice
	if estimate == c.estimate && load > c.load {
		return
	}
	if estimate >= int64(s.best) && s.isTabu(m) {
		if c.barred++; c.ties == 0 && s.rng.IntN(c.barred) == 0 {
			c.fallback = m
		}
		return
	}
	if estimate < c.estimate || load < c.load {
		c.move, c.estimate, c.load, c.ties = m, estimate, load, 1
	} else if c.ties++; s.rng.IntN(c.ties) == 0 {
		c.move = m
	}
}

func (s *search[T]) apply(m move) {
	v, until := s.path[m.from], s.now+int32(s.tenure+s.rng.IntN(s.tenure+1))
	switch {
	case m.mode >= 0:
		*s.arc(v, s.machine[v]) = until + int32(s.rng.IntN(len(s.path)-s.begin))
		mode := s.shop.Modes[m.mode]
		s.mode[v], s.machine[v], s.dur[v] = m.mode, 1+mode.Machine, T(mode.Duration)
		s.move(v, m.to)
	case m.from < m.to:
		for _, w := range s.path[m.from+1 : m.to+1] {
			*s.arc(v, w) = until
		}
		s.move(v, s.path[m.to])
	default:
		for _, u := range s.path[m.to:m.from] {
			*s.arc(u, v) = until
		}
		s.move(v, s.prev[s.path[m.to]])
	}
}
