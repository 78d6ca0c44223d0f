package line

import (
	"math"
	"slices"

	"github.com/jobshop/jobshop/internal/kit/quickrand"
)

// greedy is the iterated greedy search of Ruiz and Stützle (2007), for the makespan. It removes a few
// jobs, puts each back at its best place, and then moves single jobs until none gains. A step is
// one insertion.
type greedy struct {
	*Line
	record
	rng quickrand.Source

	order, accepted    []int32
	cost, acceptedCost int64
	removed            []int32
	turns              []int32 // the jobs, in the order in which the descent moves them
	turn, idle         int     // idle counts the moves since the last gain

	// Row i of heads is the front after the first i jobs, and of tails that of the last i in the mirror
	// image. Rows up to the known ones are true of order.
	heads, tails           []int64
	late                   []int64 // by row of tails, the longest path from the release of one of its jobs
	knownHeads, knownTails int
}

func newGreedy(l *Line, rng quickrand.Source) *greedy {
	cells := (l.jobs + 1) * l.stages
	g := &greedy{Line: l, record: newRecord(), rng: rng, heads: make([]int64, cells), tails: make([]int64, cells), late: make([]int64, l.jobs+1)}
	copy(g.heads, l.forward.free)
	return g
}

// Load implements Search.
func (g *greedy) Load(order []int32) {
	g.order, g.accepted, g.turns = append(g.order[:0], order...), append(g.accepted[:0], order...), append(g.turns[:0], order...)
	g.cost = g.makespan(order)
	g.acceptedCost = g.cost
	g.removed, g.idle, g.knownHeads, g.knownTails = g.removed[:0], 0, 0, 0
	g.note(order, g.cost)
}

// Step implements Search.
func (g *greedy) Step(float64) {
	if g.idle >= g.jobs {
		g.accept()
		g.destroy()
	}
	if last := len(g.removed) - 1; last >= 0 {
		g.cost = g.insert(g.removed[last])
		g.removed = g.removed[:last]
	} else {
		g.descend()
	}
	if len(g.removed) == 0 {
		g.note(g.order, g.cost)
	}
}

// descend moves the next job to its best place.
func (g *greedy) descend() {
	g.turn = (g.turn + 1) % g.jobs
	before := g.cost
	g.cost = g.insert(g.remove(slices.Index(g.order, g.turns[g.turn])))
	g.idle++
	if g.cost < before {
		g.idle = 0
	}
}

// accept keeps the local optimum, or goes back to the one before it.
func (g *greedy) accept() {
	if g.cost-g.acceptedCost <= int64(greedyTemperature*g.mean*g.rng.Exponential()) {
		copy(g.accepted, g.order)
		g.acceptedCost = g.cost
		return
	}
	copy(g.order, g.accepted)
	g.knownHeads, g.knownTails = 0, 0
}

func (g *greedy) destroy() {
	for range greedyRemoved {
		g.removed = append(g.removed, g.remove(g.rng.IntN(len(g.order))))
	}
	for i := range g.turns {
		k := g.rng.IntN(i + 1)
		g.turns[i], g.turns[k] = g.turns[k], g.turns[i]
	}
	g.idle = 0
}

func (g *greedy) remove(place int) int32 {
	job := g.order[place]
	g.order = slices.Delete(g.order, place, place+1)
	g.knownHeads, g.knownTails = min(g.knownHeads, place), min(g.knownTails, len(g.order)-place)
	return job
}

// insert puts a job at one of its best places, and returns the makespan. With heads and tails it prices
// all places in O(jobs × stages), as Taillard (1990) showed.
func (g *greedy) insert(job int32) int64 {
	g.refresh()
	n := len(g.order)
	best, least, ties := 0, int64(math.MaxInt64), 0
	for place := 0; place <= n; place++ {
		cost := g.price(job, place, least)
		if cost < least {
			least, ties = cost, 0
		}
		if cost == least {
			ties++
			if g.rng.IntN(ties) == 0 {
				best = place
			}
		}
	}
	g.order = slices.Insert(g.order, best, job)
	g.knownHeads, g.knownTails = best, n-best
	return least
}

// price returns the makespan with a job at a place, or some value above the limit.
func (g *greedy) price(job int32, place int, limit int64) int64 {
	behind := len(g.order) - place
	heads := g.row(g.heads, place)
	tails, work := g.row(g.tails, behind)[:len(heads)], g.row(g.forward.work, int(job))[:len(heads)]
	in := g.setups(&g.forward, jobAt(g.order, place-1), job)[:len(heads)]
	out := g.setups(&g.forward, job, jobAt(g.order, place))[:len(heads)]
	end, cost := g.ready[job], g.late[behind]
	for k, free := range heads {
		end = max(end, free+in[k]) + work[k]
		cost = max(cost, end+out[k]+tails[len(tails)-1-k])
		if cost > limit {
			break
		}
	}
	return cost
}

// refresh makes all heads and tails known.
func (g *greedy) refresh() {
	order, n := g.order, len(g.order)
	for i := g.knownHeads; i < n; i++ {
		g.advance(&g.forward, g.row(g.heads, i+1), g.row(g.heads, i), jobAt(order, i-1), order[i], g.ready[order[i]])
	}
	for i := g.knownTails; i < n; i++ {
		job := order[n-1-i]
		tail := g.advance(&g.backward, g.row(g.tails, i+1), g.row(g.tails, i), jobAt(order, n-i), job, 0)
		g.late[i+1] = max(g.late[i], g.ready[job]+tail)
	}
}
