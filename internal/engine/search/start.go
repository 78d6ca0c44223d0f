package search

import (
	"errors"
	"slices"
	"sync"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/drive"
	"github.com/jobshop/jobshop/internal/engine/general"
	"github.com/jobshop/jobshop/internal/engine/priority"
	"github.com/jobshop/jobshop/internal/engine/simulate"
	"github.com/jobshop/jobshop/internal/kit/parallel"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Dispatch runs the shop under a policy, offers the schedule and returns its plan.
// If the run ends meanwhile, the rest of the schedule is made in haste.
func (p *Problem) Dispatch(policy simulate.Policy) flat.Plan {
	simulator := simulate.Simulator{Stopped: p.Run.Stopped, Selection: p.selection}
	times := flat.TimesOf(p.timetable)
	if !simulator.Run(times, policy) {
		simulator.Finish()
	}
	if p.Shop.Has.Penalties {
		simulator.Decline(times, policy, &p.Weights)
	}
	p.selection = simulator.Selection
	beyondPlans := p.Shop.Rules(p.Weights)&^timed != 0
	if p.Shop.Has.Couples() || beyondPlans && !p.keepsRules() {
		plan := p.settle(times)
		if plan.Cost == flat.MaxTime && p.keepsRules() { // the run can then say which limits are broken
			p.Run.Offer(p.timetable)
		}
		return plan
	}
	p.pressed = times.Excess() > 0
	plan := simulator.Plan
	if beyondPlans {
		plan = p.Pinned(times)
	} else {
		plan.Cost = p.Weights.Of(times)
	}
	p.Offer(plan)
	return plan
}

// keepsRules reports whether the timetable is feasible, but perhaps for hard limits.
func (p *Problem) keepsRules() bool {
	var violation *jobshop.Violation
	if err := jobshop.Validate(p.timetable); !errors.As(err, &violation) {
		return err == nil
	}
	return violation.IsLimit()
}

// settle offers a schedule like the given one that keeps every rule but the limits in time, and returns its plan.
func (p *Problem) settle(t *flat.Times) flat.Plan {
	settled := drive.Settle(t, *flat.WeightsOf(p.Run), p.Run.Stopped)
	if settled == nil {
		return flat.Plan{Order: t.ByStart(), Cost: flat.MaxTime, Times: new(t.Clone())}
	}
	plan := p.Pinned(settled)
	p.pressed = settled.Excess() > 0
	p.Offer(plan)
	return plan
}

// urgentRules returns the dispatching rules for which deadlines and latest starts are the due dates
// that matter most.
func (p *Problem) urgentRules() *priority.Rules {
	shop, tails, heaviest := *p.Shop, p.Shop.Tails(), slices.Max(p.Shop.Weight)
	shop.Due, shop.Weight = slices.Clone(shop.Due), slices.Clone(shop.Weight)
	for j := range int32(shop.Jobs) {
		date, last := shop.DeadlineOf(j), shop.Last(j)
		for op := shop.Open[j]; op <= last && shop.Has.Latest; op++ {
			date = min(date, shop.Latest[op]+shop.Modes[shop.Shortest(op)].Duration+tails[op]-tails[last])
		}
		if date < flat.NoLimit {
			shop.Due[j], shop.Weight[j] = date, 10*(1+min(heaviest, 1<<40))
		}
	}
	return priority.New(&shop, flat.Weights{Tardiness: 1})
}

// Start returns the run's best starting schedule, or else dispatches one.
func (p *Problem) Start() flat.Plan {
	if p.first == nil {
		p.first = new(p.findStart())
	}
	return p.first.Clone()
}

func (p *Problem) findStart() flat.Plan {
	starts := p.Run.Starts()
	if len(starts) == 0 {
		const scores = 2_000_000 // at most, so that the first schedule of a huge shop comes soon
		policy := p.Rules().Suited(priority.Usual())
		policy.Shortlist = min(policy.Shortlist, scores/p.Shop.Ops)
		nearest, _ := p.Run.Nearest()
		plan := p.Dispatch(policy)
		if p.pressed && (p.Shop.Has.Deadlines || p.Shop.Has.Latest) {
			usual := p.Rules
			p.Rules = sync.OnceValue(p.urgentRules)
			urgent := p.Rules().Suited(priority.Usual())
			urgent.Shortlist = policy.Shortlist
			if other := p.Dispatch(urgent); other.Cost < plan.Cost {
				plan = other
			} else {
				p.Rules = usual
			}
		}
		if nearest != nil && p.Weights.Fine != 0 { // a start that breaks them may still be the better one
			if mended := p.settle(flat.TimesOf(nearest)); mended.Cost <= plan.Cost {
				return mended
			}
		}
		if plan.Cost == flat.MaxTime {
			p.Kind = General // no other engine can begin without a schedule
		}
		return plan
	}
	plan := p.Plan(starts[0])
	p.Offer(plan)
	return plan
}

// Stuck reports whether dispatching runs out of stock. The problem is then Annealed.
func (p *Problem) Stuck() bool { return p.Shop.Has.Materials && p.Start().Cost == flat.MaxTime }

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
	return &Starter{problem: p, times: flat.NewTimes(p.Shop), simulator: simulate.Simulator{Stopped: p.Run.Stopped, Selection: p.selection}}
}

// Try runs the shop under a blend, and returns a plan that holds until the next call. If the run
// ends meanwhile, the plan is unfinished and costs flat.MaxTime.
func (s *Starter) Try(b priority.Blend) flat.Plan {
	finished := s.simulator.Run(&s.times, s.problem.Rules().Suited(b))
	s.simulator.Plan.Cost = flat.MaxTime
	if finished {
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
			if s.problem.Shop.Has.Absences() {
				plan = s.problem.Pinned(&s.times)
			}
		} else {
			bias[j] = was
		}
	}
	return plan, plan.Cost < flat.MaxTime
}

// BestDispatch spends about a share of the budget on dispatching rules. Windows are local: where
// the machines' load sets the cost, only a start that keeps them fed comes near the optimum.
// It tries the assorted blends, and then variations of the best one.
func (p *Problem) BestDispatch(pace *Pace, share float64) flat.Plan {
	const (
		batch     = 4 // tried at once; fixed, so that the workers do not change the result
		mostTries = 400
	)
	plan, run := p.Start(), p.Run
	if p.Anchored() || p.Shop.Has.Couples() && general.Tangled(p.Shop) == 1 {
		return plan
	}
	rng, blends, starters := quickrand.Source(run.Rand().Uint64()), priority.Assorted(), make([]*Starter, run.Workers())
	best, least := blends[0], int64(flat.MaxTime)
	beyondPlans := p.Shop.Rules(p.Weights)&^timed != 0 || p.Shop.Has.Couples() // a try then tells only how good its blend is
	for left := min(pace.Tries(share), mostTries); left > 0 && !run.Stopped(); left -= batch {
		tried := make([]flat.Plan, min(batch, left))
		parallel.Each(run.Workers(), len(tried), func(worker, i int) {
			if starters[worker] == nil {
				starters[worker] = p.NewStarter()
			}
			if tried[i] = starters[worker].Try(blends[i]); tried[i].Cost < plan.Cost {
				tried[i] = tried[i].Clone()
			}
		})
		run.Count(int64(len(tried)))
		for i, t := range tried {
			if t.Cost < least {
				best, least = blends[i], t.Cost
			}
			if t.Cost < plan.Cost && !beyondPlans {
				plan = t
			}
		}
		p.Offer(plan)
		for i := range blends {
			blends[i] = best.Vary(&rng, 0.6)
		}
	}
	p.blend = best
	if least < plan.Cost && !run.Stopped() {
		if other := p.Dispatch(p.Rules().Suited(best)); other.Cost < plan.Cost {
			return other
		}
	}
	return plan
}
