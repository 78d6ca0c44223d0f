package graph

import "slices"

// critical is one critical path. It is found backwards, so it fills its slices from begin to their end.
type critical struct {
	begin  int
	path   []int32
	stops  []stop
	blocks []block // those of two or more nodes
}

// stop is what the estimates need of a node on the critical path.
type stop struct {
	work          int64
	head, tail    int64 // by its job: when its predecessor ends, and the longest path from its successor on
	before, after int64 // the same by its machine
}

// block is a run of the path on one machine.
type block struct{ first, last int32 }

func (c *critical) makeRoom(nodes int) {
	c.path, c.stops = slices.Grow(c.path[:0], nodes)[:nodes], slices.Grow(c.stops[:0], nodes)[:nodes]
	c.blocks = slices.Grow(c.blocks[:0], nodes/2+1)
}

// tracePath picks a critical path at random, walking back from its end. It fails if the makespan
// is set by no node at all.
func (s *search[T]) tracePath() bool {
	end, tail, makespan := uncheck(s.end), uncheck(s.tail), s.makespan
	v, found := int32(0), 0
	for _, last := range s.lasts {
		if *end.at(int(last))+*tail.at(int(last) + 1) == makespan {
			if found++; found == 1 || s.rng.IntN(found) == 0 {
				v = last
			}
		}
	}
	for _, m := range s.closers {
		if last := s.prev[m]; last != m && s.end[last]+s.tail[m] == makespan {
			if found++; found == 1 || s.rng.IntN(found) == 0 {
				v = last
			}
		}
	}
	s.walkBack(int(v))
	return found > 0
}

// walkBack fills in the path that ends at v. The later of a node's two predecessors comes before
// it, and a coin settles a tie. Branches would be mispredicted here, so masks stand in for them.
func (s *search[T]) walkBack(v int) {
	end, tail, dur, prev, next := uncheck(s.end), uncheck(s.tail), uncheck(s.dur), uncheck(s.prev), uncheck(s.next)
	machine, path, stops, blocks := uncheck(s.machine), uncheck(s.path), uncheck(s.stops), uncheck(s.blocks)
	i, last, n, coins := len(s.path), len(s.path)-1, 0, s.rng.Uint64()
	for *machine.at(v) >= 0 {
		i--
		byMachine, this := int(*prev.at(v)), stops.at(i)
		head, before := int64(*end.at(v - 1)), int64(*end.at(byMachine))
		*path.at(i), this.work, this.head, this.before = int32(v), int64(*dur.at(v)), head, before
		this.tail, this.after = int64(*tail.at(v + 1)), int64(*tail.at(int(*next.at(v))))
		if head|before == 0 {
			break
		}
		byJob := int((before*2 - head*2 - int64(coins&1)) >> 63) // all ones, or 0
		*blocks.at(n) = block{int32(i), int32(last)}
		n, last = n-byJob&((i-last)>>63), last^(last^(i-1))&byJob
		v, coins = byMachine^(byMachine^(v-1))&byJob, coins>>1|coins<<63
	}
	if s.begin, s.blocks = i, s.blocks[:n]; i < last {
		s.blocks = append(s.blocks, block{int32(i), int32(last)})
	}
}
