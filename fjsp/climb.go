package fjsp

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/evolve"
)

// climber is the local search on the critical paths (section 4.6).
type climber struct {
	run   *jobshop.Run
	graph *evolve.Graph

	critical []int32
	openings []evolve.Opening
}

func newClimber(run *jobshop.Run) *climber {
	return &climber{run: run, graph: evolve.NewGraph(run.Shop(), run.Objective())}
}

// merit orders schedules: by cost, and then by their number of critical paths.
type merit struct {
	cost  int64
	paths float64
}

func (m merit) beats(other merit) bool {
	return m.cost < other.cost || m.cost == other.cost && m.paths < other.paths
}

// survey finds the critical operations, and returns the merit of the schedule.
func (c *climber) survey() merit {
	m := merit{cost: c.graph.Cost()}
	c.critical, m.paths = c.graph.Critical(c.critical)
	return m
}

// improve moves all critical operations of x, again and again while that makes it better.
func (c *climber) improve(w *evolve.Worker, x *evolve.Individual) {
	if w.Evaluate(x); x.Cost == evolve.Unknown {
		return
	}
	c.graph.Load(w.Table)
	for best := c.survey(); ; {
		evolve.Shuffle(c.critical, &w.Rand)
		for _, op := range c.critical {
			if c.run.Stopped() {
				break
			}
			c.move(w, op)
		}
		moved := c.survey()
		if !moved.beats(best) {
			return
		}
		c.graph.Encode(x.Encoding)
		evolve.CopyTimetable(w.Table, c.graph.Timetable())
		x.Cost, best = w.Score(), moved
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
