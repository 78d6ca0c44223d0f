package evolve

import "github.com/jobshop/jobshop/internal/model/flat"

// Arc is two operations that follow each other directly on a machine. As a move, it swaps them.
type Arc struct{ First, Second int32 }

// Reversed returns the move that undoes a.
func (a Arc) Reversed() Arc { return Arc{a.Second, a.First} }

// N5 overwrites dst with Nowicki and Smutnicki's moves on a critical path: the first two and the
// last two operations of each block, but not at the ends of the path, where a swap gains nothing.
// It keeps the moves that can gain outside their model: at a start that waits for a release, at the
// end under another objective, and all along the blocks with setups or calendars.
func (g *Graph) N5(dst []Arc, path []int32) []Arc {
	dst = dst[:0]
	queued := func(i int) bool { return i > 0 && i < len(path) && g.prev[path[i]] == path[i-1] }
	everywhere := g.shop.Has.Setups || g.shop.Has.Calendars
	for i := 1; i < len(path); i++ {
		if !queued(i) || g.shop.Job[path[i-1]] == g.shop.Job[path[i]] {
			continue
		}
		opens := !queued(i-1) && (i > 1 || g.times.Start[path[0]] > 0)
		closes := !queued(i+1) && (i+1 < len(path) || !g.onlyMakespan())
		if opens || closes || everywhere {
			dst = append(dst, Arc{path[i-1], path[i]})
		}
	}
	return dst
}

// Swap makes a move. If it would close a cycle, Swap changes nothing and reports false.
func (g *Graph) Swap(a Arc) bool {
	mode, after := g.Place(a.First)
	g.Lift(a.First)
	if g.Drop(a.First, mode, a.Second) {
		return true
	}
	g.Drop(a.First, mode, after)
	return false
}

// Appraise overwrites dst with the exact cost after each move, or flat.MaxTime for one that closes a
// cycle, and leaves the schedule as it was. It asks stop before each move that takes O(N), and
// gives up on the rest, as if they closed cycles, once that reports true.
func (g *Graph) Appraise(dst []int64, moves []Arc, stop func() bool) []int64 {
	dst = append(dst[:0], make([]int64, len(moves))...)
	if g.additive && g.onlyMakespan() && !g.shop.Has.Zero && !g.shop.Has.Lags {
		// No critical arc closes a cycle here, and a swap lengthens only the paths through it.
		g.deadlines()
		g.setLatest()
		for i, a := range moves {
			if delay := g.delay(a); delay >= 0 {
				dst[i] = g.cost + delay*max(1, g.objective.Makespan)
			}
		}
	}
	for i, a := range moves {
		if dst[i] > 0 {
			continue
		}
		if dst[i] = flat.MaxTime; !stop() && g.Swap(a) {
			dst[i] = g.Cost()
			g.Swap(a.Reversed())
		}
	}
	return dst
}

// delay returns by how much the longest path through the swapped pair would exceed the makespan.
func (g *Graph) delay(a Arc) int64 {
	u, v := a.First, a.Second
	readyU, _ := g.ready(u)
	readyV, _ := g.ready(v)
	endV := max(readyV, g.end[g.prev[u]]) + g.duration[v]
	endU := max(readyU, endV) + g.duration[u]
	return max(endV-g.due(v), endU-min(g.due(u), g.latest[g.next[v]]))
}
