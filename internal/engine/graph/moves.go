package graph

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
	for _, b := range s.blocks {
		first, last := int(b.first), int(b.last)
		u, v := &s.stops[first], &s.stops[last]
		openFront := first > s.begin || u.head > u.before || s.machine[s.prev[s.path[first]]] > 0
		openBack := last < len(s.path)-1 || v.tail > v.after || s.machine[s.next[s.path[last]]] > 0
		if openBack || last == first+1 {
			s.tryBack(first, last)
		}
		if openFront && last > first+1 {
			limit := last
			if openBack {
				limit-- // tryBack has had the moves that span the block
			}
			s.tryFront(first, limit)
		}
	}
}

// tryBack considers each operation of a block going behind its last, and the last going before each.
// It keeps the longest paths through the run of operations that a move passes, which grows by one
// each time, so all estimates together take time linear in the block's length.
func (s *search[T]) tryBack(first, last int) {
	stops := uncheck(s.stops)
	v := stops.at(last)
	var (
		work   = v.work          // of the run from k+1 to last: in by the machine, out by the machine
		enter  = v.head + v.work // in by a job, out by the machine
		leave  = v.work + v.tail // in by the machine, out by a job
		cross  = enter + v.tail  // in by a job, out by a job
		onward = v.after         // of the run from k to last-1: in by the machine, to the end
		byJob  int64             // in by a job, to the end
	)
	for k := last - 1; k >= first; k-- {
		u := stops.at(k)
		tail := u.work + max(u.tail, v.after)
		if e := max(max(u.before+work, enter, u.head)+tail, u.before+leave, cross); e <= s.choice.estimate {
			s.tryBehind(k, last, e)
		}
		onward = u.work + max(onward, u.tail)
		byJob = max(byJob, u.head+onward)
		if e := max(max(u.before, v.head)+v.work+max(onward, v.tail), byJob); e <= s.choice.estimate && k < last-1 {
			s.tryAhead(last, k, e)
		}
		work, leave = u.work+work, u.work+max(leave, u.tail)
		enter, cross = max(enter, u.head+work), max(cross, u.head+leave)
	}
}

// tryFront mirrors tryBack: each operation up to limit goes before the first, and the first behind each.
func (s *search[T]) tryFront(first, limit int) {
	stops := uncheck(s.stops)
	u := stops.at(first)
	var (
		work  = u.work // of the run from first to k-1
		enter = u.head + u.work
		leave = u.work + u.tail
		cross = enter + u.tail
		sofar = u.before // of the run from first+1 to k: from the start, out by the machine
		byJob int64      // from the start, out by a job
	)
	for k := first + 1; k <= limit; k++ {
		v := stops.at(k)
		end := v.work + max(v.head, u.before)
		if e := max(max(v.after+work, leave, v.tail)+end, v.after+enter, cross); e <= s.choice.estimate {
			s.tryAhead(k, first, e)
		}
		sofar = v.work + max(sofar, v.head)
		byJob = max(byJob, v.tail+sofar)
		if e := max(max(v.after, u.tail)+u.work+max(sofar, u.head), byJob); e <= s.choice.estimate && k > first+1 {
			s.tryBehind(first, k, e)
		}
		work, enter = v.work+work, v.work+max(enter, v.head)
		leave, cross = max(leave, v.tail+work), max(cross, v.tail+enter)
	}
}

func (s *search[T]) tryBehind(from, to int, estimate int64) {
	if s.mayFollow(s.path[from], s.path[to]) {
		s.consider(move{int32(from), int32(to), -1}, estimate, 0)
	}
}

func (s *search[T]) tryAhead(from, to int, estimate int64) {
	if s.mayPrecede(s.path[from], s.path[to]) {
		s.consider(move{int32(from), int32(to), -1}, estimate, 0)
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
	for i := s.begin; i < len(s.path); i++ {
		v := s.path[i]
		if s.machine[v] == 0 {
			continue
		}
		jobHead, jobTail := end[v-1], tail[v+1]
		rest := end[s.prev[v]] + tail[next[v]] // the path that v leaves behind
		for k := s.shop.ModeAt[s.op[v]]; k < s.shop.ModeAt[s.op[v]+1]; k++ {
			mode := &s.shop.Modes[k]
			m, work := 1+mode.Machine, T(mode.Duration)
			if k == s.mode[v] || int64(max(jobHead+work+jobTail, rest)) > s.choice.estimate {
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
			if e := int64(max(least+work, rest)); e <= s.choice.estimate {
				s.consider(move{int32(i), after, k}, e, int64(work-s.dur[v]))
			}
		}
	}
}
