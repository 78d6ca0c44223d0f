package search

import (
	"github.com/jobshop/jobshop/internal/flat"
	"github.com/jobshop/jobshop/internal/knob"
	"github.com/jobshop/jobshop/internal/priority"
	"github.com/jobshop/jobshop/internal/quickrand"
	"github.com/jobshop/jobshop/internal/simulate"
)

// Dispatch runs the shop under a policy, offers the schedule and returns its plan.
// If the run ends meanwhile, the rest of the schedule is made in haste.
func (p *Problem) Dispatch(policy simulate.Policy) flat.Plan {
	simulator, times := simulate.Simulator{Stopped: p.Run.Stopped}, flat.TimesOf(p.timetable)
	if !simulator.Run(times, policy) {
		simulator.Finish()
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
		return p.Dispatch(policy)
	}
	plan := p.Plan(starts[0])
	p.Offer(plan)
	return plan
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
func (s *Starter) Try(b priority.Blend) flat.Plan { return s.try(s.problem.Rules().Suited(b)) }

func (s *Starter) try(policy simulate.Policy) flat.Plan {
	s.simulator.Plan.Cost = flat.MaxTime
	if s.simulator.Run(&s.times, policy) {
		s.simulator.Plan.Cost = s.problem.Weights.Of(&s.times)
	}
	return s.simulator.Plan
}

// Varied returns a fair plan that differs from call to call: the best of so many tries, which first
// pick a blend and then move single jobs up or down. It reports false if the run has ended.
func (s *Starter) Varied(rng *quickrand.Source, tries int) (flat.Plan, bool) {
	if knob.F("rand", 0) == 1 {
		p := s.problem.Rules().Random(rng.Uint64())
		p.Thrift = knob.F("thrift", 2) * 2 * rng.Float64()
		return s.try(p).Clone(), true
	}
	shop, assorted := s.problem.Shop, priority.Assorted()
	noise := knob.F("noise", 0.5) * float64(shop.Ops) / float64(shop.Jobs)
	bias := make([]float64, shop.Jobs)
	for j := range bias {
		bias[j] = noise * (rng.Float64() - rng.Float64())
	}
	best, plan := priority.Blend{}, flat.Plan{Cost: flat.MaxTime}
	for i, first := 0, rng.IntN(len(assorted)); i < tries && (i == 0 || !s.problem.Run.Stopped()); i++ {
		b, j := best, rng.IntN(shop.Jobs)
		was := bias[j]
		switch {
		case i < len(assorted):
			b = assorted[(first+i)%len(assorted)].Vary(rng, 0.7)
			b.Bias = bias
		case i < 30 || i%8 == 0:
			b = b.Vary(rng, 0.5)
		default:
			bias[j] += knob.F("kick", 6) * noise * (rng.Float64() - rng.Float64())
		}
		if tried := s.Try(b); tried.Cost <= plan.Cost {
			best, plan = b, tried.Clone()
		} else {
			bias[j] = was
		}
	}
	return plan, plan.Cost < flat.MaxTime
}
