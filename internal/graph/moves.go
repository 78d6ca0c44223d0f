package graph

import "golang.org/x/exp/constraints"

// segment sums up a run of one machine's queue by the four longest paths through it. Two segments
// join in O(1), so all the moves of a block are estimated in time linear in its length.
type segment[T constraints.Signed] struct {
	work  T // in by the machine, out by the machine
	end   T // in by a job, out by the machine
	tail  T // in by the machine, out by a job
	cross T // in by a job, out by a job
}

func (a segment[T]) then(b segment[T]) segment[T] {
	return segment[T]{
		work:  a.work + b.work,
		end:   max(a.end+b.work, b.end),
		tail:  max(a.tail, a.work+b.tail),
		cross: max(a.cross, b.cross, a.end+b.tail),
	}
}

// between returns the longest path through the segment, given the machine's head and tail.
func (a segment[T]) between(head, tail T) T {
	return max(max(head+a.work, a.end)+tail, head+a.tail, a.cross)
}

// mayFollow reports that u can go right after v, further down its machine, without closing a cycle.
// A cycle needs a path from u's job successor w to v, and then w's tail would hold all of v's.
func (s *search[T]) mayFollow(u, v int32) bool {
	w := u + 1
	return s.tail[v] > s.tail[w]-s.dur[w] && v != w
}

// mayPrecede mirrors mayFollow: v can go right before u, further up its machine.
func (s *search[T]) mayPrecede(v, u int32) bool {
	w := v - 1
	return s.end[u] > s.end[w]-s.dur[w] && u != w
}

// tryBlocks considers the N7 moves of each block of the path. A block gains nothing from a new
// first operation if it starts when its machine does, nor from a new last one if it ends so.
func (s *search[T]) tryBlocks() {
	path := s.path
	for first, last := 0, 0; first < len(path); first = last + 1 {
		for last = first; last+1 < len(path) && s.next[path[last]] == path[last+1]; {
			last++
		}
		if last == first {
			continue
		}
		u, v := path[first], path[last]
		openFront := first > 0 || s.end[s.prev[u]] != s.end[u]-s.dur[u] || s.machine[s.prev[u]] > 0
		openBack := last < len(path)-1 || s.tail[s.next[v]] != s.tail[v]-s.dur[v] || s.machine[s.next[v]] > 0
		if openBack || last == first+1 {
			s.tryBack(int32(first), int32(last))
		}
		if openFront && last > first+1 {
			limit := last
			if openBack {
				limit-- // tryBack has had the moves that span the block
			}
			s.tryFront(int32(first), int32(limit))
		}
	}
}

// tryBack considers each operation of a block going behind its last, and the last going before each.
func (s *search[T]) tryBack(first, last int32) {
	v, end, prev := s.path[last], uncheck(s.end), uncheck(s.prev)
	moved, tail := s.segments[last], s.tail[s.next[v]]
	var inner segment[T] // the operations between k and last
	for k := last - 1; k >= first; k-- {
		u := s.path[k]
		this, head := s.segments[k], *end.at(int(*prev.at(int(u))))
		if k == last-1 {
			if e := moved.then(this).between(head, tail); e <= s.choice.estimate && s.mayFollow(u, v) {
				s.consider(move{k, last, -1}, e, 0)
			}
			inner = this
			continue
		}
		if e := inner.then(moved).then(this).between(head, tail); e <= s.choice.estimate && s.mayFollow(u, v) {
			s.consider(move{k, last, -1}, e, 0)
		}
		inner = this.then(inner)
		if e := moved.then(inner).between(head, tail); e <= s.choice.estimate && s.mayPrecede(v, u) {
			s.consider(move{last, k, -1}, e, 0)
		}
	}
}

// tryFront considers each operation up to limit going before the first, and the first behind each.
func (s *search[T]) tryFront(first, limit int32) {
	u, tails, next := s.path[first], uncheck(s.tail), uncheck(s.next)
	moved, head := s.segments[first], s.end[s.prev[u]]
	var inner segment[T] // the operations between first and k
	for k := first + 1; k <= limit; k++ {
		v := s.path[k]
		this, tail := s.segments[k], *tails.at(int(*next.at(int(v))))
		if k == first+1 {
			if e := this.then(moved).between(head, tail); e <= s.choice.estimate && s.mayPrecede(v, u) {
				s.consider(move{k, first, -1}, e, 0)
			}
			inner = this
			continue
		}
		if e := this.then(moved).then(inner).between(head, tail); e <= s.choice.estimate && s.mayPrecede(v, u) {
			s.consider(move{k, first, -1}, e, 0)
		}
		inner = inner.then(this)
		if e := inner.then(moved).between(head, tail); e <= s.choice.estimate && s.mayFollow(u, v) {
			s.consider(move{first, k, -1}, e, 0)
		}
	}
}

// tryMachines considers the k-insertion moves of Mastrolilli and Gambardella (2000): each critical
// operation v on each of its other machines. It may go behind every operation that ends by v's job
// head, which cannot depend on v, and on past those whose tail is longer than v's job tail.
func (s *search[T]) tryMachines() {
	end, tail, next := s.end, s.tail, s.next
	for m := range s.cursor {
		s.cursor[m] = int32(m)
	}
	for i, v := range s.path {
		if s.machine[v] == 0 {
			continue
		}
		jobHead, jobTail := end[v-1], tail[v+1]
		rest := end[s.prev[v]] + tail[next[v]] // the path that v leaves behind
		for k := s.shop.ModeAt[s.op[v]]; k < s.shop.ModeAt[s.op[v]+1]; k++ {
			mode := &s.shop.Modes[k]
			m, work := 1+mode.Machine, T(mode.Duration)
			if k == s.mode[v] || max(jobHead+work+jobTail, rest) > s.choice.estimate {
				continue
			}
			u := s.cursor[m]
			for u != m && end[u] > jobHead {
				u = s.prev[u]
			}
			for next[u] != m && end[next[u]] <= jobHead {
				u = next[u]
			}
			s.cursor[m] = u
			after, least := u, max(jobHead, end[u])+max(jobTail, tail[next[u]])
			for u = next[u]; u != m && tail[u] > jobTail; u = next[u] {
				if e := end[u] + max(jobTail, tail[next[u]]); e < least {
					after, least = u, e
				}
			}
			if e := max(least+work, rest); e <= s.choice.estimate {
				s.consider(move{int32(i), after, k}, e, work-s.dur[v])
			}
		}
	}
}
