package prove

import (
	"math"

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

	problem *Problem
	best    flat.Plan
	bound   int64

	top    *model // of the schedules that beat the best
	rung   *model // of those that cost at most ladder.limit
	ladder ladder
	before *learn.Solver // of the rung before

	topWork, ladderWork int64
	credit              int64 // above 0, it is the ladder's turn
	conflicts           int64
}

const (
	turn      = 500_000 // the work after which the searches may swap
	minorPart = 12      // the one with the smaller share gets one turn for so many of the other's
)

// NewProver starts from a feasible plan and a true lower bound. It states no model yet.
func (p *Problem) NewProver(best flat.Plan, bound int64) *Prover {
	return &Prover{Budget: math.MaxInt64, problem: p, best: best.Clone(), bound: bound, ladder: ladder{floor: workPerPair * p.pairs}}
}

// Best returns the best plan that it was given or has found. It is shared.
func (p *Prover) Best() flat.Plan { return p.best }

// Bound returns a cost that no schedule beats.
func (p *Prover) Bound() int64 { return p.bound }

// Proven reports whether the best plan is optimal.
func (p *Prover) Proven() bool { return p.bound >= p.best.Cost }

// Work returns the work done so far.
func (p *Prover) Work() int64 { return p.topWork + p.ladderWork }

// Conflicts counts the dead ends so far.
func (p *Prover) Conflicts() int64 { return p.conflicts }

// Forecast guesses the work that proving the best plan takes in all, from how that of the bounds has
// grown. It is 0 until there is something to go by, and tends to be too low at first.
func (p *Prover) Forecast() int64 { return p.ladder.forecast(p.best.Cost - 1) }

// InSight reports whether the forecast is within the budget.
func (p *Prover) InSight() bool { return p.Forecast() > 0 && p.Forecast() < p.Budget }

// Improve takes a feasible plan, if it is better than the best. All that was learnt stays.
func (p *Prover) Improve(plan flat.Plan) {
	if plan.Cost >= p.best.Cost {
		return
	}
	p.best = plan.Clone()
	if p.top != nil {
		p.top.limitCost(plan.Cost - 1)
		p.top.guide(plan)
	}
	if p.ladder.limit >= plan.Cost-1 {
		p.rung = nil
	}
}

// Advance does about so much work, or less if that proves the best plan or the search is stopped.
// It always finishes stating a model.
func (p *Prover) Advance(work int64) {
	for end := p.Work() + work; p.Work() < end && !p.Proven() && !p.problem.stopped(); {
		work := min(turn, end-p.Work())
		ladderPrice, topPrice := int64(1), int64(minorPart)
		if p.InSight() {
			ladderPrice, topPrice = minorPart, 1
		}
		if p.credit >= 0 && p.bound < p.best.Cost-1 {
			done := p.climb(work)
			p.ladderWork, p.credit = p.ladderWork+done, p.credit-ladderPrice*done
		} else {
			done := p.descend(work)
			p.topWork, p.credit = p.topWork+done, p.credit+topPrice*done
		}
	}
}

// descend looks for a better schedule, and returns the work that it did.
func (p *Prover) descend(work int64) int64 {
	if p.top == nil {
		if p.top = newModel(p.problem, scope{}, p.best.Cost-1); p.top != nil {
			p.top.guide(p.best)
			if p.before != nil {
				p.top.Inherit(p.before)
			}
		}
		return workPerPair * p.problem.pairs
	}
	outcome, done := p.search(p.top, work)
	if outcome == learn.Refuted {
		p.bound = p.best.Cost
	}
	return done
}

// climb tries to raise the bound, and returns the work that it did.
func (p *Prover) climb(work int64) int64 {
	if p.rung == nil {
		if p.rung = newModel(p.problem, scope{}, p.ladder.next(p.bound, p.best.Cost)); p.rung != nil && p.before != nil {
			p.rung.Inherit(p.before)
		}
		return workPerPair * p.problem.pairs
	}
	rung := p.rung
	switch outcome, done := p.search(rung, work); {
	case outcome == learn.Refuted:
		p.ladder.climbed(rung.Work())
		p.bound, p.before, p.rung = p.ladder.limit+1, rung.Solver, nil
		return done
	case outcome == learn.Unfinished && p.ladder.givesUp(p.bound, rung.Work()):
		p.before, p.rung = rung.Solver, nil
		fallthrough
	default:
		return done
	}
}

func (p *Prover) search(m *model, work int64) (learn.Outcome, int64) {
	done, conflicts := m.Work(), m.Conflicts()
	outcome := m.Solve(work)
	p.conflicts += m.Conflicts() - conflicts
	if done = m.Work() - done + 1; outcome == learn.Solved {
		p.Improve(m.plan())
		done += workPerPair / 20 * p.problem.pairs
	}
	return outcome, done
}
