package anneal

import (
	"slices"

	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// List anneals a plan's order itself, and has flat.Builder time every move. That takes O(N) a move,
// but holds for every rule and cost, also those that a Search does not know.
type List struct {
	thermostat
	shop    *flat.Shop
	weights flat.Weights
	rng     quickrand.Source

	plan, tried, best flat.Plan
	builder           flat.Builder
	times             flat.Times

	carried []int32 // scratch for a move: the operations that go along
	going   []bool  // by job, that its operations go along
}

// NewList returns a search for any shop and objective.
func NewList(shop *flat.Shop, weights flat.Weights) *List {
	return &List{shop: shop, weights: weights, times: flat.NewTimes(shop), going: make([]bool, shop.Jobs)}
}

func assign(to *flat.Plan, from flat.Plan) {
	to.Order, to.Mode, to.Cost = append(to.Order[:0], from.Order...), append(to.Mode[:0], from.Mode...), from.Cost
}

// Load starts a search. What follows depends on the arguments alone.
func (l *List) Load(plan flat.Plan, c Cooling, seed uint64) {
	l.rng = quickrand.Source(seed)
	l.start(c)
	plan.Cost = l.costOf(plan)
	assign(&l.plan, plan)
	assign(&l.best, plan)
}

func (l *List) costOf(plan flat.Plan) int64 {
	l.builder.Build(&l.times, plan)
	return l.weights.Of(&l.times)
}

// BestCost returns the least cost since Load.
func (l *List) BestCost() int64 { return l.best.Cost }

// Store writes the order and the modes of the best schedule.
func (l *List) Store(order, mode []int32) {
	copy(order, l.best.Order)
	copy(mode, l.best.Mode)
}

// Step tries one move. It reports false if there are none.
func (l *List) Step() bool {
	const mostDraws = 16
	if len(l.plan.Order) == 0 {
		return false
	}
	assign(&l.tried, l.plan)
	changed := false
	for i := 0; i < mostDraws && !changed; i++ {
		changed = l.move(draws(l.rng.Uint64()))
	}
	if l.cool(); !changed {
		return true
	}
	for l.rng.IntN(4) == 0 { // two changes may pay where neither does alone
		l.move(draws(l.rng.Uint64()))
	}
	l.tried.Cost = l.costOf(l.tried)
	rise := float64(l.tried.Cost - l.plan.Cost)
	if rise > l.threshold(&l.rng) {
		l.refusals++
		return true
	}
	l.accepted(rise)
	if l.plan, l.tried = l.tried, l.plan; l.plan.Cost < l.best.Cost {
		assign(&l.best, l.plan)
	}
	return true
}

// move takes one operation past some of its neighbours on its machine, or to another machine.
func (l *List) move(d draws) bool {
	shop, plan := l.shop, &l.tried
	from := l.rng.IntN(len(plan.Order))
	op, places, changed := plan.Order[from], d.reach(), false
	if count := len(shop.ModesOf(op)); count > 1 && d.coin() {
		first := shop.ModeAt[op]
		plan.Mode[op] = first + (plan.Mode[op]-first+1+int32(l.rng.IntN(count-1)))%int32(count)
		places, changed = places-1, true
	}
	step, machine, to := 2*d.take(1)-1, shop.Modes[plan.Mode[op]].Machine, from
	for i := from + step; places > 0 && i >= 0 && i < len(plan.Order); i += step {
		if other := plan.Order[i]; shop.Modes[plan.Mode[other]].Machine == machine && shop.Job[other] != shop.Job[op] {
			to, places = i, places-1
		}
	}
	if to != from {
		l.carry(from, to, step)
	}
	return changed || to != from
}

// carry moves the operation at one position past that at another, with all between them that must
// stay on the same side of it.
func (l *List) carry(from, to, step int) {
	shop, order := l.shop, l.tried.Order
	tied := shop.Feeds
	if step < 0 {
		tied = shop.Needs
	}
	l.carried, l.going[shop.Job[order[from]]] = l.carried[:0], true
	at := from
	for i := from; i != to+step; i += step {
		op := order[i]
		if job := shop.Job[op]; l.going[job] {
			l.carried = append(l.carried, op)
			for _, other := range tied[job] {
				l.going[other] = true
			}
		} else {
			order[at], at = op, at+step
		}
	}
	for op := range slices.Values(l.carried) {
		order[at], at = op, at+step
	}
	clear(l.going)
}
