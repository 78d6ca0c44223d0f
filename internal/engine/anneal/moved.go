package anneal

import "github.com/jobshop/jobshop/internal/model/flat"

// MovedEnergy returns what a moved operation weighs at a temperature. It has one old place and many
// others, so at its plain weight a warm search would forget the old schedule, and never find it again.
func MovedEnergy(weight int64, temperature float64) float64 {
	return float64(weight) + float64(2*min(temperature, float64(weight)))
}

// isNew reports whether v is an operation that the old schedule did not have.
func (g *graph) isNew(v int32) bool {
	return g.isOperation(v) && g.shop.Was[g.op[v]].Machine == flat.NewOperation
}

// oldFrom returns the first node from v on in its queue that is not new.
func (g *graph) oldFrom(v int32) int32 {
	for g.isNew(v) {
		v = g.nodes[v].next
	}
	return v
}

// oldUpTo returns the last operation up to v in its queue that is not new, or -1.
func (g *graph) oldUpTo(v int32) int32 {
	for g.isNew(v) {
		v = g.nodes[v].prev
	}
	return g.op[v]
}

// movedAt returns 1 if v counts as moved, and otherwise 0.
func (g *graph) movedAt(v int32) int64 {
	if g.weights.Moved == 0 {
		return 0
	}
	n := &g.nodes[v]
	if n.machine >= 0 {
		return g.movedTo(v, flat.Place{Machine: n.machine, After: g.oldUpTo(n.prev)})
	}
	return g.movedTo(v, flat.Place{Machine: g.shop.Modes[g.mode[v]].Machine, After: g.shop.Was[g.op[v]].After})
}

// movedTo is movedAt for v in another place.
func (g *graph) movedTo(v int32, place flat.Place) int64 {
	if op := g.op[v]; op >= 0 && g.shop.Was[op] != place && g.shop.Was[op].Machine != flat.NewOperation {
		return 1
	}
	return 0
}
