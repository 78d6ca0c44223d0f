package memetic

import (
	"github.com/jobshop/jobshop/internal/flat"
	"github.com/jobshop/jobshop/internal/knob"
	"github.com/jobshop/jobshop/internal/quickrand"
)

// relink returns a plan about half way from the mother to the father. It swaps neighbours in her
// order that he has the other way round, so every order on the way is feasible.
func relink(shop *flat.Shop, mother, father *member, rng *quickrand.Source) flat.Plan {
	plan, place := mother.plan.Clone(), make([]int32, shop.Ops)
	for i, op := range father.plan.Order {
		place[op] = int32(i)
	}
	order := plan.Order
	for _, op := range order {
		if shop.Has.Flexible && rng.IntN(2) == 0 {
			plan.Mode[op] = father.plan.Mode[op]
		}
	}
	if knob.F("relink", 0) == 1 {
		share := int32(96 + rng.IntN(64))
		for i, op := range order {
			place[op] = place[op]*share + int32(i)*(256-share)
		}
		flat.SortByKey(order, place)
		return plan
	}
	machine := func(op int32) int32 { return shop.Modes[plan.Mode[op]].Machine }
	queues := make([][]int32, shop.Machines)
	steps := 0
	for _, op := range order {
		q := append(queues[machine(op)], place[op])
		for i := len(q) - 1; i > 0 && q[i-1] > q[i]; i-- {
			q[i-1], q[i] = q[i], q[i-1]
			steps++
		}
		queues[machine(op)] = q
	}
	for steps = int(float64(steps) * knob.F("half", 0.5)); steps > 0; {
		i := rng.IntN(len(order) - 1)
		if a, b := order[i], order[i+1]; place[a] > place[b] {
			if order[i], order[i+1] = b, a; machine(a) == machine(b) {
				steps--
			}
		}
	}
	return plan
}
