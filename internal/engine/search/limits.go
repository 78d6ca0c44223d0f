package search

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop/internal/engine/priority"
	"github.com/jobshop/jobshop/internal/engine/reinsert"
	"github.com/jobshop/jobshop/internal/kit/parallel"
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

// reproducibleChains is how many schedules Reinsert anneals in a run that must not depend on its workers.
const reproducibleChains = 2

// round returns how many moves each of them gets in an iteration.
func (p *Problem) round() int64 {
	return int64(max(4, min(4*p.Shop.Ops, int(p.MovesPerSecond(p.Shop.Ops)/40))))
}

// Reinsert spends the run on a Coupled problem, in which neither a blend of two schedules nor a slice
// of one has a timing as a rule. Each worker anneals a whole schedule, and now and then the worst of
// them gives way to the best. An iteration is a round of some milliseconds.
func (p *Problem) Reinsert() {
	const culls = 8
	run, pace := p.Run, NewPace(p)
	plan := p.relax(p.Start(), pace)
	began := run.Spent()
	chains := make([]*reinsert.Search, run.Workers())
	if p.Reproducible() {
		chains = make([]*reinsert.Search, reproducibleChains)
	}
	warmth := 1.0
	if p.relaxes() || p.Weights.Moved != 0 { // the start is worth keeping
		warmth = 0.2
	}
	_, known := run.Best()
	made, seeds := make([]int64, len(chains)), make([]uint64, len(chains))
	for culled, from := 0, slices.Repeat([]*flat.Plan{&plan}, len(chains)); run.Next(); {
		if best, cost := run.Best(); cost < min(plan.Cost, known) { // another optimizer has found it
			plan, from[len(from)-1] = p.Plan(best), &plan
		}
		for i := range seeds {
			seeds[i] = run.Rand().Uint64()
		}
		spent, _ := pace.Spent()
		moves := min(p.round(), pace.MovesLeft()/int64(len(chains))+1)
		effort := Effort{Patience: moves, Moves: moves, Goal: p.Goal(), Size: 100 * p.Shop.Ops, Stopped: run.Stopped}
		parallel.Each(run.Workers(), len(chains), func(_, i int) {
			if chains[i] == nil {
				chains[i] = reinsert.New(p.Shop, p.Weights)
			}
			if from[i] != nil {
				chains[i].Load(*from[i], seeds[i])
			}
			chains[i].Heat(min(1, (1-spent)/(1-began+1e-9)) * warmth)
			made[i] = Descend(chains[i], effort)
		})
		clear(from)
		for _, n := range made {
			run.Count(max(1, n))
		}
		slices.SortStableFunc(chains, func(a, b *reinsert.Search) int { return cmp.Compare(a.BestCost(), b.BestCost()) })
		if chains[0].BestCost() < plan.Cost {
			plan = chains[0].Best()
			p.Offer(plan)
			_, known = run.Best()
		}
		if stage := int(spent * culls); stage != culled {
			for i := len(chains) - (len(chains)+2)/4; i < len(chains) && stage >= culls/2; i++ {
				from[i] = &plan
			}
			culled = stage
		}
	}
}
