package learn

// branching picks the open Bool that has taken part in most of the recent conflicts (Moskewicz and
// others, 2001). Its arrays are indexed by half a Var, so that a Bool and its negation share an entry.
type branching struct {
	activity []float64
	bump     float64
	heap     []int32 // holds at least the open Bools, the most active first
	place    []int32 // in heap, or -1
	phase    []int8  // the low bit of the Bool to try first
}

const unset = -1

// Prefer has the search try first that b is true.
func (s *Solver) Prefer(b Bool) { s.phase[b>>1] = int8(b & 1) }

// Inherit takes over what another solver, whose variables were made in the same order, has found
// out about where to branch.
func (s *Solver) Inherit(from *Solver) {
	copy(s.phase, from.phase)
	copy(s.activity, from.activity)
	s.bump = from.bump
	for i := range s.heap {
		s.rise(int32(i))
	}
}

func (s *Solver) reward(b Bool) {
	s.activity[b>>1] += s.bump
	if i := s.place[b>>1]; i > 0 {
		s.rise(i)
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

// reopen notes that b, which was true, is open again.
func (s *Solver) reopen(b Bool) {
	s.Prefer(b)
	if s.place[b>>1] < 0 {
		s.enqueue(int32(b >> 1))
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
	s.heap, s.place[top] = s.heap[:n], -1
	s.work += 15
}

// choose returns the Bool to make true next, or False if none is open.
func (s *Solver) choose() Bool {
	for len(s.heap) > 0 {
		b := Bool(2 * s.heap[0])
		if s.truth[b] != 0 {
			s.pop()
			continue
		}
		if phase := s.phase[b>>1]; phase != unset {
			return b | Bool(phase)
		}
		if s.slack(b^1) > s.slack(b) {
			return b ^ 1
		}
		return b
	}
	return False
}

// slack returns the room that a Bool's difference would have, or 0 if it has none.
func (s *Solver) slack(b Bool) int64 {
	if s.guarded[b] < 0 {
		return 0
	}
	d := &s.switched[s.guarded[b]]
	return s.High(d.to) - s.low[d.from] - d.weight
}
