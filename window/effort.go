package window

import (
	"cmp"
	"math"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/search"
)

// effort is how one sweep searches.
type effort struct {
	size  int   // operations in a window
	moves int64 // for each window

	tide float64 // the temperature of a graph.Tide, in mean durations; 0 for any other search
}

// within returns the effort for one window's local search.
func (e effort) within(window []int32, run *jobshop.Run) search.Effort {
	return search.Effort{Patience: e.moves, Moves: e.moves, Goal: math.MinInt64, Size: len(window), Stopped: run.Stopped}
}

// dial chooses the effort of each sweep. Early sweeps are quick, since their gains come easily.
type dial struct {
	problem *search.Problem
	options Optimizer
	pace    *search.Pace
	size    float64
	depth   float64 // moves for each operation

	tideBegan float64 // the share of the budget at which the present cooling began, or 0
}

func newDial(p *search.Problem, o Optimizer) *dial {
	const leastSweeps = 12
	d := &dial{problem: p, options: o, pace: search.NewPace(p)}
	if !p.Additive() {
		perOperation := d.pace.Seconds() * p.MovesPerSecond(p.Shop.Ops) / float64(p.Shop.Ops)
		d.size = float64(min(max(300, 20*p.Shop.Machines), p.Shop.Ops))
		d.depth = min(5, perOperation/20)
		return d
	}
	// Windows of 25 operations a machine do best, if the budget affords to search them deeply.
	for _, perMachine := range []int{25, 10} {
		size := min(max(300, perMachine*p.Shop.Machines), p.Shop.Ops)
		d.size, d.depth = float64(size), d.pace.Seconds()*p.MovesPerSecond(size)/float64(p.Shop.Ops)/leastSweeps
		if d.depth >= 5 {
			break
		}
	}
	d.depth = min(d.depth, 0.2)
	return d
}

func (d *dial) next() effort {
	p := d.problem
	size := math.Ceil(d.size * math.Exp(p.Run.Rand().Float64()-0.5))
	e := effort{size: min(cmp.Or(d.options.Size, int(size)), p.Shop.Ops)}
	if p.Kind == search.Crewed {
		e.moves = min(cmp.Or(int64(d.options.Moves), int64(max(50, 2*d.depth*float64(p.Shop.Ops)))), d.pace.ShareLeft(2))
		return e
	}
	windows := p.Shop.Ops/e.size + 1
	e.moves = min(cmp.Or(int64(d.options.Moves), int64(max(50, d.depth*float64(e.size)))), d.pace.ShareLeft(windows))
	return e
}

// learn searches harder after a sweep that gained next to nothing.
func (d *dial) learn(before, after int64) {
	if d.problem.Additive() && float64(before-after) <= 2e-4*math.Abs(float64(before)) {
		d.depth, d.size = min(d.depth*1.4, 1000), min(d.size*1.01, float64(d.problem.Shop.Ops))
	}
}
