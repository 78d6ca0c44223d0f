package fjsp

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/evolve"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// climber is the local search on the critical paths (section 4.6).
type climber struct {
	run   *jobshop.Run
	graph *evolve.Graph
	moved *evolve.Individual // the paper's s′

	critical []int32
	openings []evolve.Opening
}

func newClimber(run *jobshop.Run) *climber {
	return &climber{run: run, graph: evolve.NewGraph(run.Shop(), run.Objective()), moved: evolve.NewIndividual(flat.Of(run.Shop()), true)}
}

// merit orders schedules: by cost, and then by their number of critical paths.
type merit struct {
	cost  int64
	paths float64
}

func (m merit) beats(other merit) bool {
	return m.cost < other.cost || m.cost == other.cost && m.paths < other.paths
}

// survey decodes x into the graph, finds its critical operations, and returns its merit.
func (c *climber) survey(w *evolve.Worker, x *evolve.Individual) merit {
	w.Evaluate(x)
	m := merit{cost: x.Cost}
	if x.Cost != evolve.Unknown {
		c.graph.Load(w.Table)
		c.critical, m.paths = c.graph.Critical(c.critical)
	}
	return m
}

// improve moves all critical operations of x, again and again while that makes it better.
func (c *climber) improve(w *evolve.Worker, x *evolve.Individual) {
	for best := c.survey(w, x); best.cost != evolve.Unknown; x.Copy(c.moved) {
		evolve.Shuffle(c.critical, &w.Rand)
		for _, op := range c.critical {
			if c.run.Stopped() {
				break
			}
			c.move(w, op)
		}
		c.graph.Encode(c.moved.Encoding)
		moved := c.survey(w, c.moved)
		if !moved.beats(best) {
			return
		}
		best = moved
	}
}

// move puts an operation into the roomiest of its openings that does not raise the cost, if any.
func (c *climber) move(w *evolve.Worker, op int32) {
	g := c.graph
	cost := g.Cost()
	mode, after := g.Place(op)
	c.openings = g.Openings(c.openings, op)
	w.Count(1)
	evolve.Shuffle(c.openings, &w.Rand)
	slices.SortFunc(c.openings, func(a, b evolve.Opening) int { return cmp.Compare(b.Slack, a.Slack) })
	for _, o := range c.openings {
		if g.Drop(op, o.Mode, o.After) {
			if w.Count(1); g.Cost() <= cost {
				return
			}
			g.Lift(op)
		}
	}
	g.Drop(op, mode, after)
}
