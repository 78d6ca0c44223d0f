package lcg

import "cmp"

// branching picks the open Bool that has taken part in most of the recent conflicts (Moskewicz and
// others, 2001). Its arrays are indexed by half a Var, so that a Bool and its negation share an entry.
type branching struct {
	activity []float64
	bump     float64
	heap     []int32 // holds at least the open Bools, the most active first
	place    []int32 // in heap, or else outside or excluded
	phase    []int8  // the low bit of the Bool to try first
	loyal    bool    // the phases do not follow the search

	bisected     []Var
	branched     []Var
	pivot, hints []int64 // of those branched on: the bound in its last conflict, and the value to try first
}

const unset = -1

// Places that are not in the heap.
const (
	outside  = -1 // until one of its bounds is undone
	excluded = -2
)

// Bisect has the search set an integer once all else is set, by trying the lower half of its values first.
func (s *Solver) Bisect(v Var) {
	s.named[v], s.named[v^1], s.bisected = true, true, append(s.bisected, v)
}

// Branch has the search branch on an integer like on a Bool, at its bound in recent conflicts. Those
// that are still open in the end get their lower bounds, in the order of their hints.
func (s *Solver) Branch(v Var) {
	if s.named[v] {
		return
	}
	s.named[v], s.named[v^1], s.branched, s.place[v>>1] = true, true, append(s.branched, v), outside
	more := make([]int64, max(0, int(v>>1)+1-len(s.pivot)))
	s.pivot, s.hints = append(s.pivot, more...), append(s.hints, more...)
}

// Hint has the search try first the bounds that allow a value of an integer that it branches on.
func (s *Solver) Hint(v Var, value int64) {
	if int(v>>1) < len(s.hints) {
		s.hints[v>>1] = value
	}
}

// Prefer has the search try first that b is true.
func (s *Solver) Prefer(b Bool) { s.phase[b>>1] = int8(b & 1) }

// KeepPreferences has the search go on trying first what it was told to prefer, and not what was last true.
func (s *Solver) KeepPreferences() { s.loyal = true }

// Inherit takes over what another solver, whose variables were made in the same order, has found
// out about where to branch.
func (s *Solver) Inherit(from *Solver) {
	copy(s.hints, from.hints)
	copy(s.activity, from.activity)
	s.bump = from.bump
	for i := range s.heap {
		s.rise(int32(i))
	}
}

func (s *Solver) reward(l Lit) {
	x := l.Var >> 1
	s.activity[x] += s.bump
	if i := s.place[x]; i > 0 {
		s.rise(i)
	}
	if !s.isBool[l.Var] {
		if l.Var&1 == 1 {
			l = l.Not()
		}
		s.pivot[x] = l.Min
	}
}

// decay makes all rewards so far count for less.
func (s *Solver) decay() {
	const activityDecay, large = 0.95, 1e100
	if s.bump /= activityDecay; s.bump > large {
		for i := range s.activity {
			s.activity[i] /= large
		}
		s.bump /= large
	}
}

func (s *Solver) enqueue(x int32) {
	s.heap = append(s.heap, x)
	s.rise(int32(len(s.heap) - 1))
}

func (s *Solver) rise(i int32) {
	x := s.heap[i]
	for activity := s.activity[x]; i > 0 && s.activity[s.heap[(i-1)/2]] < activity; i = (i - 1) / 2 {
		s.heap[i] = s.heap[(i-1)/2]
		s.place[s.heap[i]] = i
	}
	s.heap[i], s.place[x] = x, i
}

func (s *Solver) pop() {
	n := int32(len(s.heap) - 1)
	top, x, i := s.heap[0], s.heap[n], int32(0)
	for child := int32(1); child < n; i, child = child, 2*child+1 {
		if child+1 < n && s.activity[s.heap[child+1]] > s.activity[s.heap[child]] {
			child++
		}
		if s.activity[s.heap[child]] <= s.activity[x] {
			break
		}
		s.heap[i] = s.heap[child]
		s.place[s.heap[i]] = i
	}
	s.heap[i], s.place[x] = x, i
	s.heap, s.place[top] = s.heap[:n], outside
	s.work += 15
}

// choose returns the literal to make true next, and false if nothing is open.
func (s *Solver) choose() (Lit, bool) {
	for ; len(s.heap) > 0; s.pop() {
		x := s.heap[0]
		switch v := Var(2 * x); {
		case s.isBool[v]:
			if s.truth[v] == 0 {
				return s.side(Bool(v)).Lit(), true
			}
		case s.pivot[x] <= s.low[v] || s.pivot[x] > s.High(v):
		case s.pivot[x] <= s.hints[x]:
			return v.AtLeast(s.pivot[x]), true
		default:
			return v.AtMost(s.pivot[x] - 1), true
		}
	}
	s.work += int64(len(s.bisected) + len(s.branched))
	for _, v := range s.bisected {
		if low, high := s.low[v], s.High(v); low < high {
			return v.AtMost(low + (high-low)/2), true
		}
	}
	first := Var(-1)
	for _, v := range s.branched {
		if s.low[v] < s.High(v) && (first < 0 || cmp.Or(cmp.Compare(s.hints[v>>1], s.hints[first>>1]), cmp.Compare(s.low[v], s.low[first])) < 0) {
			first = v
		}
	}
	if first < 0 {
		return Lit{}, false
	}
	return first.AtMost(s.low[first]), true
}

// side returns an open Bool or its negation: the one that was last true, or else the roomier.
func (s *Solver) side(b Bool) Bool {
	if phase := s.phase[b>>1]; phase != unset {
		return b | Bool(phase)
	}
	if s.slack(b^1) > s.slack(b) {
		return b ^ 1
	}
	return b
}

// slack returns the room that a Bool's difference would have, or 0 if it has none.
func (s *Solver) slack(b Bool) int64 {
	if s.guarded[b] < 0 {
		return 0
	}
	d := &s.switched[s.guarded[b]]
	return s.High(d.to) - s.low[d.from] - d.weight
}
