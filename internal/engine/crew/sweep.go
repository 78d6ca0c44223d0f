package crew

import (
	"math"
	"slices"

	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Times are in mean durations.
const (
	halving       = 0.25 // a path that is shorter by so much counts half in the energy
	sharpness     = 0.4  // the share of the energy that is the makespan itself
	dispatchShare = 0.7  // of the moves, after which the window is dispatched
	mostIdle      = 0.25 // for which dispatching lets a helper wait
)

// sweeper slides a window through a schedule. What precedes the window lies as early as it can, and
// what follows it as late. Every path crosses the cut between them in one slot, so timing the window
// alone gives the makespan, and the length of the longest path through each slot.
type sweeper struct {
	timer
	list, old []entry // old is the list as the sweep found it
	length    int64   // the makespan of old
	width     int

	from, to int      // the window
	head     slots    // before it
	tail     slots    // after it, counted back from the end
	undo     []change // what takes entry after entry off tail
	marks    []int    // by position, the length of undo without that entry

	crossings []crossing // the machines, and the jobs in the window
	others    softMax    // the other jobs
	energy    float64
	tried     []entry
	carried   []entry

	// The shortest schedule of this sweep is list[:from], then window, then the rest of old.
	record struct {
		length int64
		from   int
		window []entry
	}
}

type change struct {
	slot int32
	was  int64
}

// crossing is a slot, and the time that follows it less the sweep's first makespan.
type crossing struct {
	slot int32
	rest int64
}

// softMax gathers lengths into their maximum, and a sum of powers that sees those close to it too.
type softMax struct {
	most int64
	sum  float64
}

// The bits of a float grow nearly as its logarithm, which is quick and alike on every processor.
const one, doubling = 1023 << 52, 1 << 52

// add takes in a length, whose power doubles every so many ticks.
func (m *softMax) add(length int64, perTick float64) {
	const most = 500 * doubling
	m.most = max(m.most, length)
	m.sum += math.Float64frombits(uint64(one + min(max(int64(float64(length)*perTick), -most), most)))
}

// blur is the number of ticks by which a path is shorter if it counts half.
func (s *sweeper) blur() float64 { return halving * s.mean }

func (s *sweeper) perTick() float64 { return doubling / max(s.blur(), float64(s.length)/1000) }

// open turns time round in the list, which must be placed, and begins a sweep from its other end.
func (s *sweeper) open(width int) {
	s.length, s.width = s.span(), width
	s.tail = append(s.tail[:0], s.first[s.direction]...)
	s.mirror(s.list, s.length)
	s.old, s.undo, s.marks = append(s.old[:0], s.list...), s.undo[:0], flat.Resized(s.marks, len(s.list))
	for i, e := range slices.Backward(s.list) {
		w, left := &s.ways[e.way], s.length-s.startOf(e)
		s.marks[i] = len(s.undo)
		s.undo = append(s.undo, change{w.job, s.tail[w.job]}, change{w.machine, s.tail[w.machine]})
		s.tail[w.job], s.tail[w.machine] = left, left
		for _, h := range slices.Backward(w.holds) {
			for slot := h.at; slot < h.at+h.size; slot++ {
				s.undo = append(s.undo, change{slot, s.tail[slot]})
			}
			end := left - s.lead(w, &h)
			s.tail.take(h.pool, end-min(h.until, w.duration), end)
		}
	}
	s.begin()
	s.head = append(s.head[:0], s.free...)
	s.from, s.to, s.record.length = 0, 0, flat.MaxTime
	s.frame()
}

// advance places the window's first entry for good. It reports false if that ends the sweep.
func (s *sweeper) advance() bool {
	const fewest = 2 // in a window
	s.rewind()
	w := &s.ways[s.list[s.from].way]
	s.put(&s.list[s.from])
	copy(s.head, s.free[:len(s.machine)])
	s.head[w.job] = s.free[w.job]
	if s.from++; s.from+fewest > len(s.list) {
		s.putAll(s.list[s.from:])
		return false
	}
	s.frame()
	return true
}

// rewind takes back the window's entries.
func (s *sweeper) rewind() {
	copy(s.free, s.head[:len(s.machine)])
	for _, c := range s.crossings[len(s.machine):] {
		s.free[c.slot] = s.head[c.slot]
	}
}

// frame widens the window at its far end, and finds its energy.
func (s *sweeper) frame() {
	for ; s.to < min(len(s.list), s.from+s.width); s.to++ {
		for _, c := range slices.Backward(s.undo[s.marks[s.to]:]) {
			s.tail[c.slot] = c.was
		}
		s.undo = s.undo[:s.marks[s.to]]
	}
	window, perTick := s.list[s.from:s.to], s.perTick()
	s.scan++
	for _, e := range window {
		s.seen[s.ways[e.way].job] = s.scan
	}
	s.crossings, s.others = s.crossings[:0], softMax{most: -s.length}
	for slot := range s.tail {
		if rest := s.tail[s.partner(slot)] - s.length; slot < len(s.machine) || s.seen[slot] == s.scan {
			s.crossings = append(s.crossings, crossing{int32(slot), rest})
		} else {
			s.others.add(s.head[slot]+rest, perTick)
		}
	}
	s.putAll(window)
	s.keep(window)
}

// measure returns the makespan with the window as it has just been placed, and its energy.
func (s *sweeper) measure() (length int64, energy float64) {
	m, perTick := s.others, s.perTick()
	for _, c := range s.crossings {
		m.add(s.free[c.slot]+c.rest, perTick)
	}
	soft := float64(int64(math.Float64bits(m.sum))-one) / perTick
	return s.length + m.most, float64(sharpness*float64(m.most)) + float64((1-sharpness)*soft)
}

// keep makes entries that have just been placed the window.
func (s *sweeper) keep(window []entry) {
	var length int64
	length, s.energy = s.measure()
	if r := &s.record; length < r.length {
		r.length, r.from, r.window = length, s.from, append(r.window[:0], window...)
	}
	sortShort(window)
	copy(s.list[s.from:], window)
}

// shortest returns the sweep's record in the memory of list, yet to be placed.
func (s *sweeper) shortest(list []entry) []entry {
	r := &s.record
	return append(append(append(list[:0], s.list[:r.from]...), r.window...), s.old[r.from+len(r.window):]...)
}

// try changes the window, and keeps the change unless the energy rises by more than a limit.
func (s *sweeper) try(rng *quickrand.Source, limit float64) {
	const mostDraws = 4
	s.tried = append(s.tried[:0], s.list[s.from:s.to]...)
	s.rewind()
	patience, placed := int64(mostIdle*s.mean*rng.Float64()), -1
	for i := 0; placed < 0; i++ {
		if i == mostDraws {
			return
		}
		placed = s.change(rng)
	}
	if rest := s.tried[placed:]; rng.Float64() < dispatchShare {
		s.dispatch(rest, len(rest), patience, len(s.ways) > len(s.shop.Modes) && rng.IntN(2) == 0)
	} else {
		s.putAll(rest)
	}
	if _, energy := s.measure(); energy-s.energy <= limit {
		s.keep(s.tried)
	}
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

// rival returns the position of an entry that could start about when the first does, or 0.
func (s *sweeper) rival(rng *quickrand.Source) (rival int) {
	s.scan++
	soon, count := s.startOf(s.tried[0])+int64(mostIdle*s.mean), 0
	for i, e := range s.tried {
		w := &s.ways[e.way]
		if i > 0 && s.seen[w.job] != s.scan && max(s.free[w.job], s.free[w.machine]) <= soon {
			if count++; rng.IntN(count) == 0 {
				rival = i
			}
		}
		s.seen[w.job] = s.scan
	}
	return rival
}

// changeWay gives one entry another mode or team, and puts it first or anywhere.
func (s *sweeper) changeWay(rng *quickrand.Source, first bool) int {
	i := rng.IntN(len(s.tried)) * rng.IntN(2)
	e := &s.tried[i]
	op := s.ways[e.way].op
	lowest := s.wayAt[s.shop.ModeAt[op]]
	count := s.wayAt[s.shop.ModeAt[op+1]] - lowest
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

// carry moves the entry at one position past that at another, with those of its job between them.
func (s *sweeper) carry(from, to int) {
	list, step := s.tried, 1
	if to < from {
		step = -1
	}
	job, at := s.ways[list[from].way].job, from
	s.carried = s.carried[:0]
	for i := from; i != to+step; i += step {
		if e := list[i]; s.ways[e.way].job == job {
			s.carried = append(s.carried, e)
		} else {
			list[at], at = e, at+step
		}
	}
	for _, e := range s.carried {
		list[at], at = e, at+step
	}
}
