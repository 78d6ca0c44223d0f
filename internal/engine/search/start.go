package search

import (
	"sync"

	"github.com/jobshop/jobshop/internal/engine/priority"
	"github.com/jobshop/jobshop/internal/engine/simulate"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Dispatch runs the shop under a policy, offers the schedule and returns its plan.
// If the run ends meanwhile, the rest of the schedule is made in haste.
func (p *Problem) Dispatch(policy simulate.Policy) flat.Plan {
	simulator, times := simulate.Simulator{Stopped: p.Run.Stopped}, flat.TimesOf(p.timetable)
	if !simulator.Run(times, policy) {
		simulator.Finish()
	}
	if p.Shop.Has.Limits() || p.idles() {
		p.pressed = p.Kind != Coupled && times.Excess() > 0
		return p.mend(times.Plan(0))
	}
	simulator.Plan.Cost = p.Weights.Of(times)
	p.Run.Offer(p.timetable)
	return simulator.Plan
}

// Start returns the run's best starting schedule, or else dispatches one.
func (p *Problem) Start() flat.Plan {
	starts := p.Run.Starts()
	if len(starts) == 0 {
		const scores = 2_000_000 // at most, so that the first schedule of a huge shop comes soon
		policy := p.Rules().Suited(priority.Usual())
		policy.Shortlist = min(policy.Shortlist, scores/p.Shop.Ops)
		nearest, _ := p.Run.Nearest()
		plan := p.Dispatch(policy)
		if p.pressed {
			p.Rules = sync.OnceValue(p.urgentRules)
			urgent := p.Rules().Suited(priority.Usual())
			urgent.Shortlist = policy.Shortlist
			if other := p.Dispatch(urgent); other.Cost < plan.Cost {
				plan = other
			}
		}
		if nearest != nil && p.Shop.Has.Limits() { // a start that breaks them may still be the better one
			if mended := p.mend(flat.TimesOf(nearest).Plan(0)); mended.Cost <= plan.Cost {
				return mended
			}
		}
		return plan
	}
	plan := p.Plan(starts[0])
	p.Offer(plan)
	return plan
}

// Anchored reports whether moving operations costs so much that a search should begin at the old
// order. A dispatched schedule may cost less at first, but no search finds the way back from it.
func (p *Problem) Anchored() bool {
	if p.Weights.Moved == 0 || p.Shop.Was == nil || len(p.Run.Starts()) == 0 {
		return false
	}
	const least = 0.1 // of the start's cost, for moving everything
	open := p.Shop.Ops - len(p.Shop.Fixed)
	return float64(p.Weights.Moved)*float64(open) >= least*float64(p.Anchor().Cost)
}

// Anchor returns the plan of the best starting schedule, which must exist. Any goroutine may call it.
func (p *Problem) Anchor() flat.Plan {
	times := flat.TimesOf(p.Run.Starts()[0])
	return times.Plan(p.Weights.Of(times))
}

// Starter builds schedules by dispatching, for one goroutine.
type Starter struct {
	problem   *Problem
	simulator simulate.Simulator
	times     flat.Times
}

// NewStarter returns a starter. Any goroutine may call it.
func (p *Problem) NewStarter() *Starter {
	return &Starter{problem: p, times: flat.NewTimes(p.Shop), simulator: simulate.Simulator{Stopped: p.Run.Stopped}}
}

// Try runs the shop under a blend, and returns a plan that holds until the next call. If the run
// ends meanwhile, the plan is unfinished and costs flat.MaxTime.
func (s *Starter) Try(b priority.Blend) flat.Plan {
	s.simulator.Plan.Cost = flat.MaxTime
	if s.simulator.Run(&s.times, s.problem.Rules().Suited(b)) {
		s.simulator.Plan.Cost = s.problem.Weights.Of(&s.times)
	}
	return s.simulator.Plan
}

// Complete keeps the beginning of a plan, and runs the rest of the shop under a blend. It returns the
// schedule, which holds until the next call, or nil if the run has ended meanwhile.
func (s *Starter) Complete(begun flat.Plan, b priority.Blend) *flat.Times {
	if !s.simulator.RunAfter(&s.times, begun, s.problem.Rules().Suited(b)) {
		return nil
	}
	return &s.times
}

// Varied returns a good plan that differs from call to call: the best of so many tries, which first
// tune a blend and then move single jobs up or down. That settles the rough order of the jobs, which
// a local search is slow to change. It reports false if the run has ended before the first try.
func (s *Starter) Varied(rng *quickrand.Source, tries int) (flat.Plan, bool) {
	const (
		blendTries  = 60
		noise, kick = 0.1, 2 // of a job's bias at first and of one change, in lengths of a job
	)
	shop, assorted := s.problem.Shop, priority.Assorted()
	jitter := func() float64 { return (rng.Float64() - rng.Float64()) * float64(shop.Ops) / float64(shop.Jobs) }
	bias := make([]float64, shop.Jobs)
	for j := range bias {
		bias[j] = noise * jitter()
	}
	best, plan := priority.Blend{}, flat.Plan{Cost: flat.MaxTime}
	for i, first := 0, rng.IntN(len(assorted)); i < tries && !s.problem.Run.Stopped(); i++ {
		b, j := best, rng.IntN(shop.Jobs)
		was := bias[j]
		switch {
		case i < len(assorted):
			b = assorted[(first+i)%len(assorted)].Vary(rng, 0.7)
			b.Bias = bias
		case i < blendTries || i%8 == 0:
			b = b.Vary(rng, 0.5)
		default:
			bias[j] += kick * jitter()
		}
		if tried := s.Try(b); tried.Cost <= plan.Cost {
			best, plan = b, tried.Clone()
		} else {
			bias[j] = was
		}
	}
	return plan, plan.Cost < flat.MaxTime
}
