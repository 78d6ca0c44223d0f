package window

import (
	"cmp"
	"fmt"
	"math"
	"os"

	"github.com/jobshop/jobshop/internal/knob"
	"github.com/jobshop/jobshop/internal/search"
)

// effort is how one sweep searches.
type effort struct {
	size       int     // operations in a window
	moves      int64   // for each window
	acceptance float64 // see anneal.Search
}

// schedule chooses the effort of each sweep.
type schedule struct {
	problem *search.Problem
	options Optimizer
	pace    *search.Pace
	size    float64
	depth   float64 // moves for each operation
}

func newSchedule(p *search.Problem, o Optimizer) *schedule {
	s := &schedule{problem: p, options: o, pace: search.NewPace(p)}
	s.size = max(knob.F("wmin", 300), knob.F("wm", 20)*float64(p.Shop.Machines))
	s.depth = knob.F("depth", 0.1)
	if !p.Additive() {
		s.depth = knob.F("depth", 10)
	}
	return s
}

func (s *schedule) next() effort {
	p := s.problem
	size := s.size * math.Exp(knob.F("wvar", 0.5)*(2*p.Run.Rand().Float64()-1))
	e := effort{size: min(cmp.Or(s.options.Size, int(size)), p.Shop.Ops)}
	windows := int64(p.Shop.Ops/e.size + 1)
	e.moves = min(cmp.Or(int64(s.options.Moves), int64(max(50, s.depth*float64(e.size)))), s.pace.MovesLeft()/windows+1)
	e.acceptance = knob.F("wacc", 0.02)
	return e
}

func (s *schedule) learn(before, after int64) {
	if knob.F("trace", 0) > 0 {
		fmt.Fprintln(os.Stderr, s.problem.Run.Progress().Elapsed, after, int(s.size), s.depth)
	}
	if float64(before-after) <= knob.F("stall", 1e-4)*float64(before) {
		s.depth = min(s.depth*knob.F("dgrow", 1.2), 1000)
		s.size = min(s.size*knob.F("sgrow", 1.01), float64(s.problem.Shop.Ops))
	}
}
