package replan

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// eachWait visits the present operations that a present one waits for: the one before it in its chain,
// its links, and if no unfixed one is before it, the ends of its job's parts.
func eachWait(t *flat.Times, op int32, visit func(other int32)) {
	f, before := t.Shop, t.Previous(op)
	if before >= 0 {
		visit(before)
	}
	for _, other := range f.LinksOf(op) {
		if t.Present(other) {
			visit(other)
		}
	}
	if before >= 0 && !f.IsFixed(before) || len(f.Parts) == 0 {
		return
	}
	for last := range t.PartEnds(f.Job[op]) {
		visit(last)
	}
}

// graph holds what each open operation of a schedule waits for, of the other open ones.
type graph struct {
	open  []int32   // present and unfixed, each after all that it waits for
	waits [][]int32 // by operation

	// Each operation is pegged to the very deliveries and gifts that it takes, so that stock suffices in any
	// order. Its givers are among its waits.
	delivered []int64
	givers    map[int32][]int32
}

// newGraph reports false if the pegs make a circle.
func newGraph(t *flat.Times) (*graph, bool) {
	if g, ok := pegged(t, false); ok {
		return g, true
	}
	return pegged(t, true)
}

// pegged is newGraph with one way to peg; see peg.
func pegged(t *flat.Times, earlierGivers bool) (g *graph, ok bool) {
	f := t.Shop
	g = &graph{waits: make([][]int32, f.Ops), delivered: make([]int64, f.Ops), givers: map[int32][]int32{}}
	g.open = slices.DeleteFunc(f.Topological(), func(op int32) bool { return f.IsFixed(op) || !t.Present(op) })
	for _, op := range g.open {
		eachWait(t, op, func(other int32) {
			if !f.IsFixed(other) {
				g.waits[op] = append(g.waits[op], other)
			}
		})
	}
	if !f.Has.Materials {
		return g, true
	}
	g.peg(t, earlierGivers)
	return g, g.sort()
}

// urgency returns by operation its start, or that of the earliest that waits for it. So a new step goes
// just before the next known one of its job, and a new job after everything.
func (g *graph) urgency(t *flat.Times) []int64 {
	key := slices.Clone(t.Start)
	for _, op := range slices.Backward(g.open) {
		for _, other := range g.waits[op] {
			key[other] = min(key[other], key[op])
		}
	}
	return key
}

// peg hands out each material first in, first out. With earlierGivers, an operation passes over the gifts of
// those that are not before it, as long as there is anything else.
func (g *graph) peg(t *flat.Times, earlierGivers bool) {
	type supply struct {
		at, amount int64
		giver      int32
	}
	f := t.Shop
	supplies, owed := make([][]supply, len(f.Materials)), make([]int64, len(f.Materials))
	for m, material := range f.Materials {
		owed[m] = -material.Stock
		for _, d := range material.Deliveries {
			supplies[m] = append(supplies[m], supply{d.Time, d.Amount, -1})
		}
	}
	order := slices.Clone(g.open)
	flat.SortByKey(order, g.urgency(t))
	for _, op := range order {
		for _, q := range f.GivesOf(op) {
			supplies[q.Material] = append(supplies[q.Material], supply{t.End[op] + f.Lag[op], q.Amount, op})
		}
	}
	for m := range supplies {
		slices.SortStableFunc(supplies[m], func(a, b supply) int { return cmp.Compare(a.at, b.at) })
	}
	latest := slices.Repeat([]supply{{giver: -1}}, len(f.Materials)) // the one that is being used up
	passed := make([]bool, f.Ops)
	earlier := func(s supply) bool { return s.giver < 0 || passed[s.giver] }
	for _, op := range order {
		for _, q := range f.TakesOf(op) {
			m := q.Material
			use := func(s supply) {
				if s.giver < 0 {
					g.delivered[op] = max(g.delivered[op], s.at)
				} else {
					g.givers[op], g.waits[op] = append(g.givers[op], s.giver), append(g.waits[op], s.giver)
				}
			}
			if owed[m] < 0 {
				use(latest[m])
			}
			for owed[m] += q.Amount; owed[m] > 0 && len(supplies[m]) > 0; supplies[m] = supplies[m][1:] {
				if earlierGivers {
					i := slices.IndexFunc(supplies[m], earlier)
					if i < 0 {
						i = max(0, slices.IndexFunc(supplies[m], func(s supply) bool { return s.giver != op }))
					}
					supplies[m][0], supplies[m][i] = supplies[m][i], supplies[m][0]
				}
				latest[m] = supplies[m][0]
				owed[m] -= latest[m].amount
				use(latest[m])
			}
		}
		passed[op] = true
	}
}

// sort puts open in order again, and reports whether there is one.
func (g *graph) sort() bool {
	followers, left := g.followers()
	order := slices.DeleteFunc(slices.Clone(g.open), func(op int32) bool { return left[op] > 0 })
	for i := 0; i < len(order); i++ {
		for _, next := range followers[order[i]] {
			left[next]--
			if left[next] == 0 {
				order = append(order, next)
			}
		}
	}
	whole := len(order) == len(g.open)
	g.open = order
	return whole
}

// followers returns by operation those that wait for it, and for how many it waits itself.
func (g *graph) followers() (followers [][]int32, count []int32) {
	followers, count = make([][]int32, len(g.waits)), make([]int32, len(g.waits))
	for _, op := range g.open {
		count[op] = int32(len(g.waits[op]))
		for _, other := range g.waits[op] {
			followers[other] = append(followers[other], op)
		}
	}
	return followers, count
}

// close also marks all that the marked operations wait for.
func (g *graph) close(marked []bool) {
	for _, op := range slices.Backward(g.open) {
		for _, other := range g.waits[op] {
			marked[other] = marked[other] || marked[op]
		}
	}
}
