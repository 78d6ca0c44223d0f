package prove

import (
	"math"
	"slices"

	"github.com/jobshop/jobshop/internal/engine/learn"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Prover closes the gap between a bound and the best schedule from both sides. One search asks for any
// schedule that is better than the best, and so ends in a proof. Others climb a [ladder] from the bound.
// The first gets most of the work while a proof is in sight, and the ladder otherwise.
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

	top    *model // of the schedules that beat the best
	rung   *model // of those that cost at most ladder.limit
	ladder ladder
	before *learn.Solver // of the rung before

	topWork int64
	credit  int64 // above 0, it is the ladder's turn
}

// turn is the work after which the searches may swap.
const turn = 500_000

// NewProver starts from a true lower bound and no schedule. It states no model yet.
func (p *Problem) NewProver(bound int64) *Prover {
	steady := p.weights.Makespan > 0 && p.weights.OnlyMakespan() && !p.shop.Has.Limits()
	return &Prover{Budget: math.MaxInt64, problem: p, bound: bound, cost: None, ladder: ladder{floor: p.ModelWork(), steady: steady}}
}

// Bound returns a cost that no schedule beats, or None once it is proven that there is no schedule.
func (p *Prover) Bound() int64 { return p.bound }

// Proven reports whether the bound has met the least cost that it was given or has found.
func (p *Prover) Proven() bool { return p.bound >= p.cost }

// Over reports whether it has nothing left to do: it has its proof, or no memory for one.
func (p *Prover) Over() bool { return p.Proven() || p.overgrown }

// Work returns the work done so far.
func (p *Prover) Work() int64 { return p.topWork + p.ladder.work }

// forecast guesses the work of a proof from how that of the bounds has grown, if the best schedule is
// optimal. It is 0 until there is something to go by.
func (p *Prover) forecast() int64 { return p.ladder.forecast(p.cost - 1) }

// InSight reports whether a proof is likely within the budget. It is not if the bound has never risen,
// for then it may only take a better schedule; nor with pools, about which little is deduced.
func (p *Prover) InSight() bool {
	switch {
	case len(p.ladder.rungs) < 2 || slices.ContainsFunc(p.problem.pools, func(pool []int32) bool { return len(pool) > 1 }):
		return false
	case p.ladder.steady: // better schedules will close some of the gap
		return p.ladder.forecast(p.cost-(p.cost-p.bound)/3)/2 < p.Budget
	}
	return p.forecast() < p.Budget/2 && p.topWork/2 < p.forecast()
}

// Improve takes a schedule that keeps all rules but the hard limits, and must not change afterwards.
// Until it has one that the problem allows, any other shows it where to look. All that was learnt stays.
func (p *Prover) Improve(t *flat.Times) { p.improve(t, p.problem.Cost(t)) }

func (p *Prover) improve(t *flat.Times, cost int64) {
	if cost >= p.cost && p.cost < None {
		return
	}
	p.guide, p.cost = t, cost
	if p.top != nil {
		p.top.limitCost(cost - 1)
		p.top.guide(t)
	}
	if p.ladder.limit >= cost-1 {
		p.rung = nil
	}
}

// Advance does about so much work, or less if it is then over or the search is stopped.
// It always finishes stating a model.
func (p *Prover) Advance(work int64) {
	for end := p.Work() + work; p.Work() < end && !p.Over() && !p.problem.stopped(); {
		work := min(turn, end-p.Work())
		ladderPrice, topPrice := p.prices()
		switch {
		case p.cost == None:
			p.topWork += p.descend(work)
		case p.credit >= 0 && p.bound < p.cost-1:
			p.credit -= ladderPrice * p.climb(work)
		default:
			done := p.descend(work)
			p.topWork, p.credit = p.topWork+done, p.credit+topPrice*done
		}
	}
}

// prices returns what each side pays for its work: the dearer gets fewer turns.
func (p *Prover) prices() (ladder, top int64) {
	switch forecast := p.forecast(); {
	case forecast > 0 && forecast/8 < p.ladder.work: // more rungs would cost about as much as the proof
		return 8, 1
	case p.InSight():
		return 4, 1
	}
	return 1, 12
}

// descend looks for a better schedule, and returns the work that it did.
func (p *Prover) descend(work int64) int64 {
	if p.top == nil {
		if p.top = newModel(p.problem, scope{}, p.cost-1); p.top != nil && p.guide != nil {
			if p.before != nil {
				p.top.Inherit(p.before)
			}
			p.top.guide(p.guide)
			p.top.KeepPreferences()
		}
		return p.problem.ModelWork()
	}
	outcome, done := p.search(p.top, work)
	if outcome == learn.Refuted {
		p.bound = p.cost
	}
	return done
}

// climb tries to raise the bound, and returns the work that it did.
func (p *Prover) climb(work int64) int64 {
	if p.rung == nil {
		if p.rung = newModel(p.problem, scope{}, p.ladder.next(p.bound, p.cost)); p.rung != nil && p.before != nil {
			p.rung.Inherit(p.before)
		}
		p.ladder.work += p.problem.ModelWork()
		return p.problem.ModelWork()
	}
	rung := p.rung
	outcome, done := p.search(rung, work)
	switch p.ladder.work += done; {
	case outcome == learn.Refuted:
		p.ladder.climbed()
		p.bound, p.before, p.rung = p.ladder.limit+1, rung.Solver, nil
	case outcome == learn.Unfinished && p.ladder.lower(p.bound):
		rung.limitCost(p.ladder.limit)
	}
	return done
}

func (p *Prover) search(m *model, work int64) (learn.Outcome, int64) {
	before := m.Work()
	outcome := m.Solve(work)
	done := m.Work() - before + 1
	if p.overgrown = outcome == learn.Overgrown; outcome == learn.Solved {
		t := m.schedule()
		if p.Found != nil {
			p.Found(t)
		}
		p.improve(t, min(m.cost(), p.problem.Cost(t)))
		done += p.problem.ModelWork() / 20
	}
	return outcome, done
}
