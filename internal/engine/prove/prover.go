package prove

import (
	"math"
	"slices"

	"github.com/jobshop/jobshop/internal/engine/lcg"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Prover closes the gap between a bound and the best schedule from both sides. One search asks for any
// schedule that is better than the best, and so ends in a proof. Others raise the bound by [probing].
// The first gets most of the work while a proof is in sight, and probing otherwise.
//
// What it does depends only on the calls that it gets. It belongs to one goroutine.
type Prover struct {
	// Budget is about how much work the caller means to spend in all. By default there is no end.
	Budget int64
	// Found, if set, is shown each schedule that it finds.
	Found func(*flat.Times)

	problem     *Problem
	guide       *flat.Times
	bound, cost int64
	overgrown   bool

	improving *model // of the schedules that beat the best
	probe     *model // of those that cost at most probing.limit
	probing   probing
	before    *lcg.Solver // of the probe before

	improvingWork int64
	credit        int64 // above 0, it is the turn of probing
}

// turn is the work after which the searches may swap.
const turn = 500_000

// NewProver starts from a true lower bound and no schedule. It states no model yet.
func (p *Problem) NewProver(bound int64) *Prover {
	steady := p.weights.Makespan > 0 && p.weights.OnlyMakespan() && !p.shop.Has.Limits()
	return &Prover{Budget: math.MaxInt64, problem: p, bound: bound, cost: None, probing: probing{floor: p.ModelWork(), steady: steady}}
}

// Bound returns a cost that no schedule beats, or None once it is proven that there is no schedule.
func (p *Prover) Bound() int64 { return p.bound }

// Proven reports whether the bound has met the least cost that it was given or has found.
func (p *Prover) Proven() bool { return p.bound >= p.cost }

// Over reports whether it has nothing left to do: it has its proof, or no memory for one.
func (p *Prover) Over() bool { return p.Proven() || p.overgrown }

// Work returns the work done so far.
func (p *Prover) Work() int64 { return p.improvingWork + p.probing.work }

// forecast guesses the work of a proof from how that of the bounds has grown, if the best schedule is
// optimal. It is 0 until there is something to go by.
func (p *Prover) forecast() int64 { return p.probing.forecast(p.cost - 1) }

// InSight reports whether a proof is likely within the budget. It is not if the bound has never risen,
// for then it may only take a better schedule; nor with pools, about which little is deduced.
func (p *Prover) InSight() bool {
	switch {
	case len(p.probing.probes) < 2 || slices.ContainsFunc(p.problem.pools, func(pool []int32) bool { return len(pool) > 1 }):
		return false
	case p.probing.steady: // better schedules will close some of the gap
		return p.probing.forecast(p.cost-(p.cost-p.bound)/3)/2 < p.Budget
	}
	return p.forecast() < p.Budget/2 && p.improvingWork/2 < p.forecast()
}

// Improve takes a schedule that keeps all rules but the hard limits, and must not change afterwards.
// Until it has one that the problem allows, any other shows it where to look. All that was learnt stays.
func (p *Prover) Improve(t *flat.Times) { p.improve(t, p.problem.Cost(t)) }

func (p *Prover) improve(t *flat.Times, cost int64) {
	if cost >= p.cost && p.cost < None {
		return
	}
	p.guide, p.cost = t, cost
	if p.improving != nil {
		p.improving.limitCost(cost - 1)
		p.improving.guide(t)
	}
	if p.probing.limit >= cost-1 {
		p.probe = nil
	}
}

// Advance does about so much work, or less if it is then over or the search is stopped.
// It always finishes stating a model.
func (p *Prover) Advance(work int64) {
	for end := p.Work() + work; p.Work() < end && !p.Over() && !p.problem.stopped(); {
		work := min(turn, end-p.Work())
		probePrice, improvingPrice := p.prices()
		switch {
		case p.cost == None:
			p.improvingWork += p.lowerCost(work)
		case p.credit >= 0 && p.bound < p.cost-1:
			p.credit -= probePrice * p.raiseBound(work)
		default:
			done := p.lowerCost(work)
			p.improvingWork, p.credit = p.improvingWork+done, p.credit+improvingPrice*done
		}
	}
}

// prices returns what each side pays for its work: the dearer gets fewer turns.
func (p *Prover) prices() (probing, improving int64) {
	switch forecast := p.forecast(); {
	case forecast > 0 && forecast/8 < p.probing.work: // more probes would cost about as much as the proof
		return 8, 1
	case p.InSight():
		return 4, 1
	}
	return 1, 12
}

// lowerCost looks for a better schedule, and returns the work that it did.
func (p *Prover) lowerCost(work int64) int64 {
	if p.improving == nil {
		if p.improving = newModel(p.problem, scope{}, p.cost-1); p.improving != nil && p.guide != nil {
			if p.before != nil {
				p.improving.Inherit(p.before)
			}
			p.improving.guide(p.guide)
			p.improving.KeepPreferences()
		}
		return p.problem.ModelWork()
	}
	outcome, done := p.search(p.improving, work)
	if outcome == lcg.Refuted {
		p.bound = p.cost
	}
	return done
}

// raiseBound tries to raise the bound, and returns the work that it did.
func (p *Prover) raiseBound(work int64) int64 {
	if p.probe == nil {
		if p.probe = newModel(p.problem, scope{}, p.probing.next(p.bound, p.cost)); p.probe != nil && p.before != nil {
			p.probe.Inherit(p.before)
		}
		p.probing.work += p.problem.ModelWork()
		return p.problem.ModelWork()
	}
	probe := p.probe
	outcome, done := p.search(probe, work)
	switch p.probing.work += done; {
	case outcome == lcg.Refuted:
		p.probing.refuted()
		p.bound, p.before, p.probe = p.probing.limit+1, probe.Solver, nil
	case outcome == lcg.Unfinished && p.probing.lower(p.bound):
		probe.limitCost(p.probing.limit)
	}
	return done
}

func (p *Prover) search(m *model, work int64) (lcg.Outcome, int64) {
	before := m.Work()
	outcome := m.Solve(work)
	done := m.Work() - before + 1
	if p.overgrown = outcome == lcg.Overgrown; outcome == lcg.Solved {
		t := m.schedule()
		if p.Found != nil {
			p.Found(t)
		}
		p.improve(t, min(m.cost(), p.problem.Cost(t)))
		done += p.problem.ModelWork() / 20
	}
	return outcome, done
}
