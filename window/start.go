package window

import (
	"github.com/jobshop/jobshop/internal/engine/pack"
	"github.com/jobshop/jobshop/internal/engine/search"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// evenlyPaced returns the plan in which all jobs advance at the same pace, each as a share of its
// own length. It suits a shop whose jobs are nearly as long as the schedule, where a machine must
// often wait for the right job, as no dispatching rule would.
func evenlyPaced(p *search.Problem, like flat.Plan) flat.Plan {
	shop, plan := p.Shop, like.Clone()
	tails, key := shop.Tails(), make([]int32, shop.Ops)
	for _, op := range plan.Order {
		first := shop.Open[shop.Job[op]]
		length := float64(1 + tails[first] + shop.Modes[shop.Shortest(first)].Duration)
		key[op] = -int32((1 << 30) * (float64(tails[op]) + float64(shop.Modes[shop.Shortest(op)].Duration)/2) / length)
	}
	flat.SortByKey(plan.Order, key)
	plan.Cost = p.Weights.Of(p.Time(plan))
	return plan
}

// packed looks briefly for a plan that meets the lower bound by keeping every machine at work.
func packed(p *search.Problem, pace *search.Pace, like flat.Plan) (plan flat.Plan, found bool) {
	const share, stepsPerSecond, mostPerOperation = 0.02, 1e7, 500
	makespan := p.Run.Progress().LowerBound / p.Weights.Makespan
	if !pack.Suits(p.Shop, makespan) {
		return plan, false
	}
	steps := min(share*pace.Seconds()*stepsPerSecond, mostPerOperation*float64(p.Shop.Ops))
	plan = flat.Plan{Order: pack.Order(p.Shop, makespan, int64(steps), p.Run.Stopped), Mode: like.Mode}
	if plan.Order == nil {
		return plan, false
	}
	plan.Cost = p.Weights.Of(p.Time(plan))
	p.Offer(plan)
	return plan, true
}

// start returns the plan to sweep. The evenly paced one has idle time that sweeps soon remove, so
// if it comes close, both get a few quick sweeps before they are compared.
func start(p *search.Problem, pace *search.Pace, sweeper *sweeper, quick func() effort) flat.Plan {
	plan := p.BestDispatch(pace, 0.1)
	if !p.Additive() || p.Run.Stopped() {
		return plan
	}
	if packed, found := packed(p, pace, plan); found {
		return packed
	}
	paced := evenlyPaced(p, plan)
	if paced.Cost > plan.Cost+plan.Cost/8 || pace.Seconds() < 20e-6*float64(p.Shop.Ops) {
		return plan
	}
	for i := 0; i < 3 && !p.Run.Stopped(); i++ {
		for _, rival := range []*flat.Plan{&plan, &paced} {
			p.Run.Count(sweeper.sweep(rival, quick()))
			p.Offer(*rival)
		}
	}
	if paced.Cost < plan.Cost {
		return paced
	}
	return plan
}
