package search

import (
	"github.com/jobshop/jobshop/internal/flat"
	"github.com/jobshop/jobshop/internal/knob"
	"github.com/jobshop/jobshop/internal/priority"
	"github.com/jobshop/jobshop/internal/quickrand"
	"github.com/jobshop/jobshop/internal/simulate"
)

// Dispatch runs the shop under a policy, offers the schedule and returns its plan.
func (p *Problem) Dispatch(policy simulate.Policy) flat.Plan {
	var simulator simulate.Simulator
	times := flat.TimesOf(p.timetable)
	simulator.Run(times, policy)
	simulator.Plan.Cost = p.Weights.Of(times)
	p.Run.Offer(p.timetable)
	return simulator.Plan
}

// Start returns the run's best starting schedule, or else dispatches one.
func (p *Problem) Start() flat.Plan {
	starts := p.Run.Starts()
	if len(starts) == 0 {
		return p.Dispatch(p.Rules().Suited(priority.UsualUrgency()))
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
func (p *Problem) NewStarter() *Starter { return &Starter{problem: p, times: flat.NewTimes(p.Shop)} }

// Build runs the shop under a policy, and returns the plan.
func (s *Starter) Build(policy simulate.Policy) flat.Plan {
	s.simulator.Run(&s.times, policy)
	s.simulator.Plan.Cost = s.problem.Weights.Of(&s.times)
	return s.simulator.Plan.Clone()
}

// Varied returns a fair plan that differs from call to call.
func (s *Starter) Varied(rng *quickrand.Source) flat.Plan {
	rules := s.problem.Rules()
	if s.problem.Additive() {
		p := rules.Random(rng.Uint64())
		p.Thrift = knob.F("thrift", 2) * 2 * rng.Float64()
		return s.Build(p)
	}
	return s.Build(rules.Suited(priority.UsualUrgency().Vary(rng, 1)))
}
