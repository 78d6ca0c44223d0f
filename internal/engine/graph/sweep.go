package graph

// sweepGo recomputes the heads of one list of nodes forwards, and the tails of another backwards:
//
//	end(v) = max(end(job predecessor), end(machine predecessor)) + duration(v)
//
// Each is a chain of loads that wait for stores, so the two are interleaved to hide that wait.
func (g *graph[T]) sweepGo(heads, tails []int32) {
	end, tail, dur, prev, next := uncheck(g.end), uncheck(g.tail), uncheck(g.dur), uncheck(g.prev), uncheck(g.next)
	both, backwards := min(len(heads), len(tails)), uncheck(tails)
	k := len(tails) - 1
	for _, node := range heads[:both] {
		v, w := int(node), int(*backwards.at(k))
		*end.at(v) = max(*end.at(v - 1), *end.at(int(*prev.at(v)))) + *dur.at(v)
		*tail.at(w) = max(*tail.at(w + 1), *tail.at(int(*next.at(w)))) + *dur.at(w)
		k--
	}
	for _, node := range heads[both:] {
		v := int(node)
		*end.at(v) = max(*end.at(v - 1), *end.at(int(*prev.at(v)))) + *dur.at(v)
	}
	for ; k >= 0; k-- {
		w := int(tails[k])
		*tail.at(w) = max(*tail.at(w + 1), *tail.at(int(*next.at(w)))) + *dur.at(w)
	}
}
