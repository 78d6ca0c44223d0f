package memetic

import (
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// longestWalk bounds the work of relinking to some milliseconds, so that a run can stop in time.
const longestWalk = 2_000_000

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
	machine := func(op int32) int32 { return shop.Modes[plan.Mode[op]].Machine }
	steps := 0 // the pairs on one machine that the parents order differently
	queues := make([][]int32, shop.Machines)
	for _, op := range order {
		q := append(queues[machine(op)], place[op])
		for i := len(q) - 1; i > 0 && q[i-1] > q[i] && steps < longestWalk; i-- {
			q[i-1], q[i] = q[i], q[i-1]
			steps++
		}
		queues[machine(op)] = q
	}
	for left, tries := steps/2, longestWalk; left > 0 && tries > 0; tries-- {
		i := rng.IntN(len(order) - 1)
		if a, b := order[i], order[i+1]; place[a] > place[b] {
			if order[i], order[i+1] = b, a; machine(a) == machine(b) {
				left--
			}
		}
	}
	return plan
}
