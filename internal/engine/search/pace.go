package search

import (
	"math"

	"github.com/jobshop/jobshop/internal/engine/drive"
	"github.com/jobshop/jobshop/internal/engine/general"
)

// Reproducible reports whether the run's result must not depend on the clock or the workers.
// Only a time limit on its own lifts that.
func (p *Problem) Reproducible() bool {
	budget := p.Run.Budget()
	return budget.Counted() || budget.Time == 0
}

// MovesPerSecond is about how fast one core searches so many operations. It only sizes searches,
// so it is a formula and not a measurement.
func (p *Problem) MovesPerSecond(operations int) float64 {
	switch {
	case p.Additive():
		return 4e8 / float64(operations+300+len(p.Shop.Modes)*operations/p.Shop.Ops/2)
	case p.Kind == Coupled:
		return 5e6 / float64(operations+20)
	case p.Kind == General && general.Peaked(p.Shop, &p.Weights):
		return 3e4
	case p.Kind == Crewed:
		return p.staff.MovesPerSecond()
	case p.Kind == Summed:
		return 4e9 / float64((operations+100)*(p.Shop.Jobs+10))
	}
	return general.EffortPerSecond / drive.EffortPerMove
}

// Pace tells a search that converges as its budget runs out how long it has. Without a budget it
// makes up rounds that double in length, so that a stopping rule finds a good schedule at any time.
type Pace struct {
	problem      *Problem
	began, round int64 // in evaluations; round is 0 if there is a budget
}

// NewPace paces the problem's run, whose budget must be set by now.
func NewPace(p *Problem) *Pace {
	if budget := p.Run.Budget(); budget.Counted() || budget.Time > 0 {
		return &Pace{problem: p}
	}
	if p.Kind == Coupled {
		return &Pace{problem: p, round: 50 * int64(p.Shop.Ops)}
	}
	return &Pace{problem: p, round: 2000 * int64(p.Shop.Ops)}
}

// movesPerIteration is about how many moves an iteration of a search holds.
const movesPerIteration = 10_000

// Moves returns about how many moves the budget or the round holds.
func (c *Pace) Moves() float64 {
	perIteration := float64(movesPerIteration)
	if p := c.problem; p.Annealed() {
		perIteration = p.MovesPerSecond(p.Shop.Ops) * drive.RoundEffort / general.EffortPerSecond
	}
	if c.round > 0 {
		return float64(c.round)
	}
	budget, moves := c.problem.Run.Budget(), math.Inf(1)
	if budget.Evaluations > 0 {
		moves = float64(budget.Evaluations)
	}
	if budget.Iterations > 0 {
		moves = min(moves, float64(budget.Iterations)*perIteration)
	}
	if budget.Time > 0 {
		cores := 1.0
		if !budget.Counted() {
			cores = float64(c.problem.Run.Workers())
		}
		moves = min(moves, budget.Time.Seconds()*cores*c.problem.MovesPerSecond(c.problem.Shop.Ops))
	}
	return moves
}

// SuitsPopulation reports whether the budget lets a population converge. The moves that this takes
// grow with the square of the operations.
func (c *Pace) SuitsPopulation() bool {
	const always, never = 100, 5000 // operations
	p, operations, need := c.problem, float64(c.problem.Shop.Ops), 0.0
	switch {
	case p.Annealed() && !p.bredGenerally():
		return false
	case operations <= always || operations > never:
		return operations <= always
	case p.Additive():
		need = 1.5
	case p.Kind == Crewed:
		need = 5
	default:
		need = 0.4
	}
	return c.Moves() > need*operations*operations
}

// bredGenerally reports whether short general searches of children do better than one long one. They do where
// the cost is a sum over jobs that may be declined, unless a choice of machines gives each many ways to fit in.
func (p *Problem) bredGenerally() bool {
	shop, w := p.Shop, &p.Weights
	rigid := 2*len(shop.Modes) < 3*shop.Ops
	sums := w.Tardiness|w.Tardy|w.FlowTime != 0
	return p.Kind == General && shop.Has.Penalties && sums && rigid && !w.Opaque() && (w.Moved == 0 || shop.Was == nil)
}

// MovesEach returns the part of Moves that a search on one worker can expect.
func (c *Pace) MovesEach() int64 {
	moves := min(c.Moves(), 1e15)
	if !c.problem.Reproducible() {
		moves /= float64(c.problem.Run.Workers())
	}
	return int64(moves)
}

// Seconds returns about how long one core would take over Moves.
func (c *Pace) Seconds() float64 {
	const roundAtMost = 60 // a round of a large shop is made of windows, whose moves are quick
	seconds := c.Moves() / c.problem.MovesPerSecond(c.problem.Shop.Ops)
	if c.round > 0 {
		return min(seconds, roundAtMost)
	}
	return seconds
}

// Tries returns how many schedules can be dispatched in a share of the budget.
func (c *Pace) Tries(share float64) int {
	const movesPerTry = 200 // keeps the tries in proportion to a counted budget
	p, shop := c.problem, c.problem.Shop
	each := 0.4e-6*float64(shop.Ops) + 0.02e-6*float64(len(shop.Modes))
	if shop.Has.Setups || shop.Has.Calendars {
		each *= 4
	}
	if shop.Has.Helpers {
		each *= 2
	}
	if shop.Has.General() || shop.Has.Absences() {
		each *= 2
	}
	if shop.Has.Capacities && p.Packed() { // long queues, of which little fits
		each *= 8
	}
	tries := share * c.Seconds() / each
	if c.problem.Run.Budget().Counted() {
		tries = min(tries, share*c.Moves()/movesPerTry)
	}
	return int(min(tries, 1e6))
}

// MovesLeft returns how many more moves an evaluation limit allows, at least 1.
func (c *Pace) MovesLeft() int64 {
	run := c.problem.Run
	if limit := run.Budget().Evaluations; limit > 0 {
		return max(1, limit-run.Progress().Evaluations)
	}
	return math.MaxInt64
}

// ShareLeft returns the part of MovesLeft that each of so many searches may make.
func (c *Pace) ShareLeft(searches int) int64 {
	return min(c.MovesLeft()/int64(searches), math.MaxInt64-1) + 1
}

// Spent returns the share of the budget or the round that is used. If the round is over, it says
// so and begins the next.
func (c *Pace) Spent() (share float64, over bool) {
	if c.round == 0 {
		return c.problem.Run.Spent(), false
	}
	now := c.problem.Run.Progress().Evaluations
	if now-c.began < c.round {
		return float64(now-c.began) / float64(c.round), false
	}
	c.began, c.round = now, 2*c.round
	return 1, true
}
