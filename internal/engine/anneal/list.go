package anneal

import (
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
	plantiming "github.com/jobshop/jobshop/internal/model/timing"
)

// List anneals a plan's order itself, and times every move in full. That takes O(N) a move,
// but holds for every rule and cost, also those that a Search does not know.
type List struct {
	Thermostat
	shop    *flat.Shop
	weights flat.Weights
	rng     quickrand.Source

	plan, tried, best flat.Plan
	timer             plantiming.Timer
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
	to.With, to.Joins = append(to.With[:0], from.With...), append(to.Joins[:0], from.Joins...)
}

// Load starts a search. What follows depends on the arguments alone.
func (l *List) Load(plan flat.Plan, c Cooling, seed uint64) {
	l.rng = quickrand.Source(seed)
	l.Start(c)
	if plan.With == nil {
		plan.With = l.shop.NoHelpers()
	}
	if plan.Joins == nil && l.shop.Has.Ovens {
		l.costOf(plan)
		plan = l.times.Plan(0)
	}
	plan.Cost = l.costOf(plan)
	assign(&l.plan, plan)
	assign(&l.best, plan)
}

func (l *List) costOf(plan flat.Plan) int64 {
	l.timer.Time(&l.times, plan)
	l.timer.Quick(&l.weights)
	return l.weights.Of(&l.times)
}

// BestCost returns the least cost since Load.
func (l *List) BestCost() int64 { return l.best.Cost }

// Store overwrites a plan with the best one.
func (l *List) Store(plan *flat.Plan) { assign(plan, l.best) }

// Step tries one move. It reports false if there are none.
func (l *List) Step() bool {
	const mostDraws = 16
	if len(l.plan.Order) == 0 {
		return false
	}
	assign(&l.tried, l.plan)
	changed := false
	for i := 0; i < mostDraws && !changed; i++ {
		changed = l.move(Draws(l.rng.Uint64()))
	}
	if l.Cool(); !changed {
		return true
	}
	for l.rng.IntN(4) == 0 { // two changes may pay where neither does alone
		l.move(Draws(l.rng.Uint64()))
	}
	l.tried.Cost = l.costOf(l.tried)
	rise := float64(l.tried.Cost - l.plan.Cost)
	if rise > l.Threshold(&l.rng) {
		l.Refusals++
		return true
	}
	l.Accepted(rise)
	if l.plan, l.tried = l.tried, l.plan; l.plan.Cost < l.best.Cost {
		assign(&l.best, l.plan)
	}
	return true
}

// move takes one operation past some of those that it competes with, or gives it another mode,
// other helpers or another run.
func (l *List) move(d Draws) bool {
	shop, plan := l.shop, &l.tried
	from := l.rng.IntN(len(plan.Order))
	op, places, changed := plan.Order[from], d.Reach(), false
	if count := len(shop.ModesOf(op)); count > 1 && d.Coin() {
		first := shop.ModeAt[op]
		plan.Mode[op] = first + (plan.Mode[op]-first+1+int32(l.rng.IntN(count-1)))%int32(count)
		places, changed = places-1, true
	}
	if l.recast(op, &d) {
		places, changed = places-d.Take(1), true
	}
	step, helpersToo := 2*d.Take(1)-1, shop.Has.Helpers && d.Coin()
	if l.inOven(op) {
		return l.moveInOven(from, places, step, d) || changed
	}
	to := l.past(from, places, step, helpersToo)
	if to != from {
		l.recast(plan.Order[to], &d)
		l.carry(from, to, step)
	}
	return changed || to != from
}

// past returns the position of the operation so many places on in the queue of the one at from.
func (l *List) past(from, places, step int, helpersToo bool) int {
	shop, plan := l.shop, &l.tried
	op, to := plan.Order[from], from
	machine := shop.Modes[plan.Mode[op]].Machine
	for i := from + step; places > 0 && i >= 0 && i < len(plan.Order); i += step {
		other := plan.Order[i]
		mode := plan.Mode[other]
		own := shop.Modes[mode].Machine
		if shop.Job[other] != shop.Job[op] && (own == machine || helpersToo && (shop.Helps[own] || len(shop.NeedsOf(mode)) > 0)) {
			to, places = i, places-1
		}
	}
	return to
}

// recast may name one of op's helpers, or leave them all to the Builder. It reports whether it has.
func (l *List) recast(op int32, d *Draws) (changed bool) {
	needs, room := l.shop.NeedsOf(l.tried.Mode[op]), l.shop.Room(l.tried.With, op)
	if len(needs) == 0 {
		return false
	}
	switch d.Take(2) {
	case 0:
		i := l.rng.IntN(len(needs))
		was := room[i]
		room[i] = needs[i].Among[l.rng.IntN(len(needs[i].Among))]
		return room[i] != was
	case 1, 2:
		for i, helper := range room {
			room[i], changed = flat.Nobody, changed || helper != flat.Nobody
		}
	}
	return changed
}

func (l *List) inOven(op int32) bool {
	mode := l.shop.Modes[l.tried.Mode[op]]
	return l.shop.Has.Ovens && mode.Duration > 0 && l.shop.IsOven(mode.Machine)
}

// edge returns the position at which a run begins or ends.
func (l *List) edge(at, step int) int {
	plan := &l.tried
	for next := at + step; next >= 0 && next < len(plan.Order); at, next = next, next+step {
		first, second := plan.Order[min(at, next)], plan.Order[max(at, next)]
		if !plan.Joins[second] || l.shop.Modes[plan.Mode[first]].Machine != l.shop.Modes[plan.Mode[second]].Machine {
			break
		}
	}
	return at
}

// moveInOven splits a run, or takes an operation or its whole run past another run or into it.
func (l *List) moveInOven(from, places, step int, d Draws) bool {
	plan := &l.tried
	op, to := plan.Order[from], l.past(from, places, step, false)
	if to == from || d.Take(3) == 0 {
		plan.Joins[op] = !plan.Joins[op]
		return true
	}
	first, last := l.edge(from, -1), l.edge(from, 1)
	if d.Take(2) == 0 {
		for _, member := range plan.Order[first : last+1] {
			l.going[l.shop.Job[member]] = true
		}
		from, op = l.edge(from, -step), plan.Order[first]
	} else if from == first && last > first {
		plan.Joins[plan.Order[first+1]] = false
	}
	to = l.edge(to, step)
	if plan.Joins[op] = false; d.Take(2) > 0 {
		if step < 0 {
			op = plan.Order[to]
		}
		plan.Joins[op] = true
	}
	l.carry(from, to, step)
	return true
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
	for _, op := range l.carried {
		order[at], at = op, at+step
	}
	clear(l.going)
}
