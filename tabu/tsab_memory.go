package tabu

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/evolve"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// tsabList is the forbidden moves, the oldest first. An empty place holds the zero Arc, which is no move.
type tsabList []evolve.Arc

func (l tsabList) add(move evolve.Arc) {
	if len(l) > 0 {
		copy(l, l[1:])
		l[len(l)-1] = move
	}
}

// choose is the neighbourhood searching procedure. It returns the index of the cheapest move that
// is not forbidden or beats the best. If there is none, it ages the list until a move is free.
// It returns -1 if every move closes a cycle.
func (l tsabList) choose(moves []evolve.Arc, costs []int64, best int64) int {
	for {
		chosen, possible, only := -1, 0, -1
		for i, cost := range costs {
			if cost == flat.MaxTime {
				continue
			}
			possible, only = possible+1, i
			if (cost < best || !slices.Contains(l, moves[i])) && (chosen < 0 || cost < costs[chosen]) {
				chosen = i
			}
		}
		switch {
		case chosen >= 0:
			return chosen
		case possible <= 1:
			return only
		}
		l.add(l[len(l)-1]) // of two moves or more, this ends up forbidding just one
	}
}

// tsabCycles detects that the search repeats itself.
type tsabCycles struct {
	repeats int
	recent  []tsabStep // the latest first, up to the longest period
	matched []int      // by period-1, how many steps in a row equalled the one a period earlier
}

type tsabStep struct {
	move evolve.Arc
	cost int64
}

func tsabNewCycles(length, repeats int) tsabCycles {
	return tsabCycles{repeats: repeats, recent: make([]tsabStep, 0, length), matched: make([]int, length)}
}

func (c *tsabCycles) reset() {
	c.recent = c.recent[:0]
	clear(c.matched)
}

// closes records a step, and reports whether some series of steps has now come again often enough.
func (c *tsabCycles) closes(move evolve.Arc, cost int64) bool {
	step, cycle := tsabStep{move, cost}, false
	for i, earlier := range c.recent {
		if earlier != step {
			c.matched[i] = 0
		} else if c.matched[i]++; c.matched[i] >= c.repeats*(i+1) {
			cycle = true
		}
	}
	c.recent = slices.Insert(c.recent[:min(len(c.recent), len(c.matched)-1)], 0, step)
	return cycle
}
