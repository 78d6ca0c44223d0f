package search

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/priority"
	"github.com/jobshop/jobshop/internal/engine/reinsert"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Goal returns the cost of a plan that ends the run. No plan that breaks a hard limit reaches it.
func (p *Problem) Goal() int64 {
	if p.Weights.Fine != 0 {
		return min(p.Run.Goal(), p.Weights.Fine-1)
	}
	return p.Run.Goal()
}

// idles reports whether idle time can pay.
func (p *Problem) idles() bool { return p.Shop.Rules(p.Weights)&flat.Earliness != 0 }

// offerIdled offers a plan with the idle time that suits its order best.
func (p *Problem) offerIdled(plan flat.Plan) {
	const quick = 5000 // operations, up to which that takes too little time to be cut short
	var stopped func() bool
	if p.Shop.Ops > quick {
		stopped = p.Run.Stopped
	}
	pinned := plan
	if plan.NotBefore = nil; p.timer.Time(flat.TimesOf(p.timetable), plan) {
		if p.timer.Idle(&p.Weights, stopped); p.Weights.Of(flat.TimesOf(p.timetable)) <= plan.Cost {
			p.Run.Offer(p.timetable)
			return
		}
	}
	p.Time(pinned)
	p.Run.Offer(p.timetable)
}

// mend returns a plan like the given one that keeps the hard limits if that is quickly done, and offers it.
func (p *Problem) mend(plan flat.Plan) flat.Plan {
	if plan.NotBefore = nil; p.Shop.Has.Limits() || p.Kind == Coupled {
		plan = reinsert.Mend(p.Shop, p.Weights, plan, p.Run.Stopped)
	}
	if p.Kind != Coupled {
		plan.NotBefore = nil
	}
	plan.Cost = p.Weights.Of(p.Time(plan))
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

// reinsertLocal cools over the moves that it expects, and then begins again.
type reinsertLocal struct {
	*reinsert.Search
	made, moves int64
}

func (l *reinsertLocal) Load(plan flat.Plan, moves int64, seed uint64) {
	l.made, l.moves = 0, max(1, moves)
	l.Search.Load(plan, seed)
}

func (l *reinsertLocal) Step() bool {
	l.Heat(1 - float64(l.made%l.moves)/float64(l.moves))
	l.made++
	return l.Search.Step()
}

func (l *reinsertLocal) Store(plan *flat.Plan) { *plan = l.Best() }
