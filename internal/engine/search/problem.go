// Package search is what the tuned optimizers share: the passage between a run and flat plans,
// starting schedules, and the choice of a local search.
package search

import (
	"sync"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/crew"
	"github.com/jobshop/jobshop/internal/engine/priority"
	"github.com/jobshop/jobshop/internal/engine/simulate"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/model/timing"
)

// Problem is a run in flat terms. Its methods belong to one goroutine.
type Problem struct {
	Run     *jobshop.Run
	Shop    *flat.Shop
	Weights flat.Weights // with a Fine, so that the cost of a plan ranks it as the run does
	Kind    Kind
	// Rules returns the dispatching rules. Any goroutine may call it.
	Rules func() *priority.Rules

	staff     *crew.Staff         // if it is Crewed
	bound     int64               // the goal when the search began
	selection *simulate.Selection // the routes and jobs of the last dispatched schedule
	blend     priority.Blend      // the best that BestDispatch has found
	first     *flat.Plan          // what Start has found
	timetable *jobshop.Timetable
	builder   flat.Builder
	pressed   bool // the last dispatched schedule broke a deadline or a latest start
	timer     timing.Timer
	idled     int64 // the least cost of a plan that was given idle time
}

// New returns the problem of a run.
func New(run *jobshop.Run) *Problem {
	p := &Problem{Run: run, Shop: flat.Of(run.Shop()), timetable: jobshop.NewTimetable(run.Shop()), idled: flat.MaxTime}
	p.Weights = flat.WeightsOf(run).WithFine(p.Shop)
	p.Kind, p.bound = p.choose(p.Shop.Rules(p.Weights), p.Weights), run.Goal()
	p.Rules = sync.OnceValue(func() *priority.Rules { return priority.New(p.Shop, p.Weights) })
	return p
}

// Additive reports whether that is the problem's Kind.
func (p *Problem) Additive() bool { return p.Kind == Additive }

// Packed reports whether the problem is Crewed, and more like a project than like a job shop.
func (p *Problem) Packed() bool { return p.Kind == Crewed && p.staff.Packed() }

// OnlyOrders reports whether the problem is Additive and has no choice of machines, so that the
// order on each machine is all there is to decide.
func (p *Problem) OnlyOrders() bool {
	return p.Additive() && !p.Shop.Has.Flexible && !p.Shop.Has.Absences()
}

// Time returns the schedule of a plan, which holds until the next call of a method.
func (p *Problem) Time(plan flat.Plan) *flat.Times {
	t := flat.TimesOf(p.timetable)
	switch {
	case plan.Times != nil:
		t.CopyFrom(plan.Times)
	case !p.Shop.Has.Couples() && !p.idles():
		p.builder.Build(t, plan)
	case p.timer.Time(t, plan):
		p.timer.Quick(&p.Weights)
	}
	return t
}

// Offer hands a plan to the run, if its cost is below the best. One that costs flat.MaxTime has no schedule.
func (p *Problem) Offer(plan flat.Plan) {
	if _, best := p.Run.Best(); plan.Cost < min(best, flat.MaxTime) {
		p.Time(plan)
		p.Run.Offer(p.timetable)
	}
	if p.idles() && plan.Cost < p.idled {
		p.idled = plan.Cost
		p.offerIdled(p.Time(plan))
	}
}

// Plan returns the plan of a feasible schedule. Unless that carries its Times, it has the cost of the
// schedule in which nothing waits needlessly.
func (p *Problem) Plan(t *jobshop.Timetable) flat.Plan {
	if p.Annealed() || p.Shop.Has.General() || p.Shop.Has.Absences() {
		return p.Pinned(flat.TimesOf(t))
	}
	plan := flat.TimesOf(t).Plan(0)
	plan.Cost = p.Weights.Of(p.Time(plan))
	return plan
}

// Pinned returns the plan that holds a copy of a schedule. Any goroutine may call it.
func (p *Problem) Pinned(t *flat.Times) flat.Plan {
	plan := t.Plan(p.Weights.Of(t))
	plan.Times = new(t.Clone())
	return plan
}

// Goal returns the cost of a plan that ends the run. No plan that breaks a hard limit reaches it.
func (p *Problem) Goal() int64 {
	if p.Weights.Fine != 0 {
		return min(p.Run.Goal(), p.Weights.Fine-1)
	}
	return p.Run.Goal()
}

// idles reports whether idle time can pay.
func (p *Problem) idles() bool { return p.Shop.Rules(p.Weights)&flat.Earliness != 0 }

// offerIdled offers a schedule with the idle time that suits its order best, if a Timer knows the shop's rules.
func (p *Problem) offerIdled(t *flat.Times) {
	const quick = 5000 // operations, up to which that takes too little time to be cut short
	if p.Shop.Rules(p.Weights)&^timed != 0 {
		return
	}
	var stopped func() bool
	if p.Shop.Ops > quick {
		stopped = p.Run.Stopped
	}
	if p.timer.Time(flat.TimesOf(p.timetable), t.Plan(0)) {
		p.timer.Idle(&p.Weights, stopped)
		p.Run.Offer(p.timetable)
	}
}
