package plot

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/kit/words"
)

// Curve records how one run converges. Give its [Curve.Hooks] to that run, and then the curve to
// a [Convergence]. It may be drawn while the run goes on.
//
// The zero value is ready to use. Its memory is bounded: of a long run it keeps an even sample.
type Curve struct {
	// Name labels the curve, usually with the algorithm.
	Name string

	mu                       sync.Mutex
	improvements, iterations sample
	shop                     string
	units                    jobshop.Units
}

// Hooks returns the hooks that record a run, for [jobshop.WithHooks].
func (c *Curve) Hooks() jobshop.Hooks {
	if c == nil {
		return jobshop.Hooks{}
	}
	return jobshop.Hooks{
		OnImprove: func(p jobshop.Progress, s jobshop.Schedule) {
			c.mu.Lock()
			defer c.mu.Unlock()
			if t, ok := s.(*jobshop.Timetable); ok {
				c.shop, c.units = t.Shop().Name(), t.Shop().Units()
			}
			c.improvements.add(p)
		},
		OnIteration: func(p jobshop.Progress) {
			c.mu.Lock()
			defer c.mu.Unlock()
			if p.Cost != math.MaxInt64 {
				c.iterations.add(p)
			}
		},
	}
}

// Points returns what was recorded, in order: at most about 1,000 improvements and as many ends
// of iterations. The first and the last of each are always among them.
func (c *Curve) Points() []jobshop.Progress { return c.trace().points }

// trace is a copy of a curve at one moment.
type trace struct {
	name, shop string
	units      jobshop.Units
	points     []jobshop.Progress
	iterations []jobshop.Progress // those of the points whose mean is up to date
}

func (c *Curve) trace() trace {
	if c == nil {
		return trace{}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	t := trace{name: words.Clean(c.Name), shop: c.shop, units: c.units, iterations: c.iterations.all()}
	t.points = slices.Concat(t.iterations, c.improvements.all())
	slices.SortStableFunc(t.points, func(a, b jobshop.Progress) int {
		return cmp.Or(cmp.Compare(a.Iterations, b.Iterations), cmp.Compare(b.Cost, a.Cost))
	})
	return t
}

func (t trace) last() jobshop.Progress { return t.points[len(t.points)-1] }

// sample keeps every 2^halvings-th snapshot of a series, and the last.
type sample struct {
	kept     []jobshop.Progress
	last     jobshop.Progress
	count    int64
	halvings int
}

func (s *sample) add(p jobshop.Progress) {
	const most = 1024
	if s.count%(1<<s.halvings) == 0 {
		if len(s.kept) == most {
			for i := range most / 2 {
				s.kept[i] = s.kept[2*i]
			}
			s.kept, s.halvings = s.kept[:most/2], s.halvings+1
		}
		s.kept = append(s.kept, p)
	}
	s.last, s.count = p, s.count+1
}

func (s *sample) all() []jobshop.Progress {
	all := slices.Clone(s.kept)
	if s.count > 0 && (s.count-1)%(1<<s.halvings) != 0 {
		all = append(all, s.last)
	}
	return all
}
