package crew

import (
	"slices"

	"github.com/jobshop/jobshop/internal/kit/quickrand"
)

// try changes the window, and keeps the change unless the energy rises by more than a limit.
func (s *sweeper) try(rng *quickrand.Source, limit float64) {
	s.tried = append(s.tried[:0], s.list[s.from:s.to]...)
	s.rewind()
	if s.shop.Has.Shared && rng.Float64() < chooseShare {
		s.rechoose(rng)
	} else if !s.reorder(rng) {
		return
	}
	if _, energy := s.measure(); energy-s.energy <= limit {
		s.keep(s.tried)
	}
}

// rechoose makes a move, and lets all the work that this delays choose its way again.
func (s *sweeper) rechoose(rng *quickrand.Source) {
	list, thrift := s.tried, mostThrift*rng.Float64()
	i := rng.IntN(len(list)) * min(1, rng.IntN(3))
	to, way := rng.IntN(len(list))*rng.IntN(2), list[i].way
	s.carry(i, to)
	at := slices.IndexFunc(list, func(e entry) bool { return e.way == way })
	s.putChoosing(list[:at], thrift, true)
	barred := int32(-1)
	if i == to || rng.IntN(2) == 0 {
		barred = way
	}
	list[at].way = s.bestWay(way, thrift, true, barred)
	s.put(&list[at])
	s.putChoosing(list[at+1:], thrift, true)
}

// reorder makes a move, and lets the rest of the window follow in its ways. It reports false if it has found none.
func (s *sweeper) reorder(rng *quickrand.Source) bool {
	const mostDraws = 4
	patience, placed := int64(mostIdle*s.mean*rng.Float64()), -1
	for i := 0; placed < 0; i++ {
		if i == mostDraws {
			return false
		}
		placed = s.change(rng)
	}
	switch rest := s.tried[placed:]; {
	case s.packed && rng.Float64() < fillShare:
		s.fill(rest, int64(usualOverlap*s.mean*rng.Exponential()))
	case rng.Float64() < dispatchShare:
		s.dispatch(rest, len(rest), patience, len(s.ways) > len(s.shop.Modes) && rng.IntN(2) == 0)
	default:
		s.putAll(rest)
	}
	return true
}

// change draws a move, most often of the first entry. It returns how many entries it has placed, or
// -1 if it has changed nothing.
func (s *sweeper) change(rng *quickrand.Source) int {
	list := s.tried
	first := &s.ways[list[0].way]
	switch kind := rng.IntN(6); kind {
	case 0:
		from, to := rng.IntN(len(list)), rng.IntN(len(list))
		if s.ways[list[from].way].job == s.ways[list[to].way].job {
			return -1
		}
		s.carry(from, to)
	case 1:
		rival := s.rival(rng)
		if rival == 0 {
			return -1
		}
		s.carry(rival, 0)
		s.put(&list[0])
		return 1
	case 2:
		if s.packed {
			return s.swap(rng)
		}
		next := 0
		for i, skip := 1, rng.IntN(4)/3; i < len(list) && skip >= 0; i++ {
			if s.ways[list[i].way].machine == first.machine {
				next, skip = i, skip-1
			}
		}
		if next == 0 {
			return -1
		}
		side := rng.IntN(2)
		s.carry(next*side, next*(1-side))
	case 3:
		s.carry(0, rng.IntN(len(list)))
	default:
		return s.changeWay(rng, kind == 4)
	}
	return 0
}

// swap lets the first entry and another change places, as far as they can.
func (s *sweeper) swap(rng *quickrand.Source) int {
	if len(s.tried) < 2 {
		return -1
	}
	other := 1 + rng.IntN(len(s.tried)-1)
	s.carry(other, 0)
	s.carry(1, other)
	return 0
}

// rival returns the position of an entry that could start about when the first does, or 0.
func (s *sweeper) rival(rng *quickrand.Source) (rival int) {
	s.scan++
	soon, count := s.startOf(s.tried[0])+int64(mostIdle*s.mean), 0
	for i, e := range s.tried {
		w := &s.ways[e.way]
		if s.meet(w) && i > 0 && max(s.free[w.job], s.free[w.machine]) <= soon {
			if count++; rng.IntN(count) == 0 {
				rival = i
			}
		}
	}
	return rival
}

// changeWay gives one entry another mode or team, and puts it first or anywhere.
func (s *sweeper) changeWay(rng *quickrand.Source, first bool) int {
	i := rng.IntN(len(s.tried)) * rng.IntN(2)
	e := &s.tried[i]
	lowest, limit := s.waysOf(s.ways[e.way].op)
	count := limit - lowest
	if count == 1 {
		return -1
	}
	if e.way = lowest + (e.way-lowest+1+int32(rng.IntN(int(count-1))))%count; !first {
		s.carry(i, rng.IntN(len(s.tried)))
		return 0
	}
	s.carry(i, 0)
	s.put(&s.tried[0])
	return 1
}

// carry moves the entry at one position past that at another, with those between them that must keep their order with it.
func (s *sweeper) carry(from, to int) {
	list, step, links := s.tried, 1, s.waiting
	if to < from {
		step, links = -1, s.links[1-s.direction]
	}
	at := from
	s.scan++
	s.seen[s.ways[list[from].way].job], s.carried = s.scan, s.carried[:0]
	for i := from; i != to+step; i += step {
		if e := list[i]; s.seen[s.ways[e.way].job] == s.scan {
			s.carried = append(s.carried, e)
			for _, l := range links[s.ways[e.way].op] {
				s.seen[l.chain] = s.scan
			}
		} else {
			list[at], at = e, at+step
		}
	}
	for _, e := range s.carried {
		list[at], at = e, at+step
	}
}
