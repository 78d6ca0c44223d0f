// Package swarm holds the three swarm searches of Veierland, "Solving job shop scheduling problem
// using bio-inspired algorithms" (2017): a particle swarm ([PSO]), an ant colony ([Ants]) and the
// bees algorithm ([Bees]). Choose it to study or compare these algorithms; package auto finds better
// schedules sooner.
//
// Each zero value is the paper's setting, with the paper's local searches and budget. An iteration
// is one generation. Setting LocalSearch makes a hybrid.
//
// All take a choice of machines, setups, calendars, releases, lags, assembly, fixed work and prices, and
// refuse any other rule and earliness. The paper knows no choice of machines: here
// particles take over the machines of the schedules that guide them, ants take the machine that ends
// an operation soonest, and scouts draw machines at random.
//
// Where the paper is unclear:
//
//   - Equation 1's denominator ranges over the candidates, and the evaporation rate is ρ.
//   - The tabu search is [tabu.TSAB], whose list holds the reverse of each move.
//   - The simple local search, one random N5 move, is kept even if it raises the cost.
//   - A particle keeps its own preferences; only the remembered schedules hold the decoded order.
//   - The ants' local search, which is not named, repeats the best N5 move while that lowers the cost.
//   - An ant decides once, not at each step, whether its schedule is to be non-delay.
//   - An operation with no related one left to schedule has the pheromone 1.
package swarm

import (
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/evolve"
	"github.com/jobshop/jobshop/tabu"
)

// mostMembers limits every count of particles, ants, sites or bees.
const mostMembers = 1_000_000

// strongSearch returns the caller's local search, or else the tabu search of the paper's Table 4,
// which restarts with the caller's decoder if there is one.
func strongSearch(chosen jobshop.Optimizer, decoder jobshop.Decoder) jobshop.Optimizer {
	if chosen != nil {
		return chosen
	}
	return jobshop.Limit(tabu.TSAB{Decoder: decoder}, jobshop.WithIterationLimit(1000))
}

// climber is one worker's memory for the light local searches. Each works on the worker's Table,
// and returns the new cost.
type climber struct {
	run   *jobshop.Run
	graph *evolve.Graph
	path  []int32
	moves []evolve.Arc
	costs []int64
}

// climbers makes each worker's climber when it is first needed.
func climbers(run *jobshop.Run) *evolve.PerWorker[climber] {
	return evolve.NewPerWorker(run, func() *climber {
		return &climber{run: run, graph: evolve.NewGraph(run.Shop(), run.Objective())}
	})
}

func (c *climber) findMoves(w *evolve.Worker) []evolve.Arc {
	c.path = c.graph.Path(c.path, &w.Rand)
	c.moves = c.graph.N5(c.moves, c.path)
	return c.moves
}

// nudge makes one random N5 move, for better or worse, on a schedule of the given cost.
func (c *climber) nudge(w *evolve.Worker, cost int64) int64 {
	c.graph.Load(w.Table)
	moves := c.findMoves(w)
	if len(moves) == 0 || !c.graph.Swap(moves[w.Rand.IntN(len(moves))]) {
		w.Count(1) // so that a limit on evaluations ends a search that has no moves
		return cost
	}
	evolve.CopyTimetable(w.Table, c.graph.Timetable())
	return w.Score()
}

// descend makes the best N5 move for as long as that lowers the cost.
func (c *climber) descend(w *evolve.Worker) int64 {
	c.graph.Load(w.Table)
	for !c.run.Stopped() && len(c.findMoves(w)) > 0 {
		cost := c.graph.Cost()
		c.costs = c.graph.Appraise(c.costs, c.moves, c.run.Stopped)
		w.Count(int64(len(c.moves)))
		least := slices.Min(c.costs)
		if least >= cost {
			break
		}
		c.graph.Swap(c.moves[slices.Index(c.costs, least)])
	}
	evolve.CopyTimetable(w.Table, c.graph.Timetable())
	return w.Score()
}
