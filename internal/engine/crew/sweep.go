package crew

import (
	"math"
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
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

	crossings []crossing // the pools, and then the chains in the window
	pooled    int        // where those begin
	others    softMax    // the other chains
	near      [][]link   // by operation in the window, its links within it
	nearby    []link     // their memory
	was       slots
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
		for _, l := range w.loads {
			s.loadTail(l, left-w.duration, left)
		}
		for _, l := range s.links[1-s.direction][w.op] {
			if left+l.lag > s.tail[l.chain] {
				s.undo = append(s.undo, change{l.chain, s.tail[l.chain]})
				s.tail[l.chain] = left + l.lag
			}
		}
	}
	s.begin()
	s.head = append(s.head[:0], s.free...)
	s.from, s.to, s.record.length = 0, 0, flat.MaxTime
	s.frame()
}

// loadTail adds a load to the tail, and notes what that changes.
func (s *sweeper) loadTail(l load, start, end int64) {
	units := s.tail.of(l.pool)
	s.was = append(s.was[:0], units...)
	units.exchange(int(l.takes[1-s.direction]), int(l.takes[s.direction]), start, end)
	for i, was := range s.was {
		if units[i] != was {
			s.undo = append(s.undo, change{l.at + int32(i), was})
		}
	}
}

// advance places the window's first entry for good. It reports false if that ends the sweep.
func (s *sweeper) advance() bool {
	const fewest = 2 // in a window
	s.rewind()
	w := &s.ways[s.list[s.from].way]
	s.waiting = s.links[s.direction]
	s.put(&s.list[s.from])
	copy(s.head, s.free[:s.units])
	s.head[w.job] = s.free[w.job]
	for _, l := range s.waiting[w.op] {
		s.head[l.chain] = s.free[l.chain]
	}
	if s.from++; s.from+fewest > len(s.list) {
		s.putAll(s.list[s.from:])
		return false
	}
	s.frame()
	return true
}

// rewind takes back the window's entries.
func (s *sweeper) rewind() {
	copy(s.free, s.head[:s.units])
	for _, c := range s.crossings[s.pooled:] {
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
	s.eachPair(s.tail, func(slot int32, rest int64) { s.crossings = append(s.crossings, crossing{slot, rest - s.length}) })
	s.pooled = len(s.crossings)
	for slot := s.units; slot < len(s.tail); slot++ {
		if rest := s.tail[slot] - s.length; s.seen[slot] == s.scan {
			s.crossings = append(s.crossings, crossing{int32(slot), rest})
		} else {
			s.others.add(s.head[slot]+rest, perTick)
		}
	}
	if s.linked {
		s.narrowLinks(window)
	}
	s.putAll(window)
	s.keep(window)
}

// narrowLinks keeps the timer to the links within a window, whose chains the scan has seen. The tail holds the others.
func (s *sweeper) narrowLinks(window []entry) {
	s.waiting, s.nearby = s.near, s.nearby[:0]
	for _, e := range window {
		op, from := s.ways[e.way].op, len(s.nearby)
		for _, l := range s.links[s.direction][op] {
			if s.seen[l.chain] == s.scan {
				s.nearby = append(s.nearby, l)
			}
		}
		s.near[op] = s.nearby[from:]
	}
}

// measure returns the makespan with the window as it has just been placed, and its energy.
func (s *sweeper) measure() (length int64, energy float64) {
	m, perTick := s.others, s.perTick()
	for _, c := range s.crossings {
		m.add(s.free[c.slot]+c.rest, perTick)
	}
	if m.most >= never/2 && s.shop.Has.Materials {
		return flat.MaxTime, math.MaxFloat64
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
