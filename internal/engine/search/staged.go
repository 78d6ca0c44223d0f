package search

import (
	"github.com/jobshop/jobshop/internal/engine/graph"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// movesPerPass is about how many moves of a tabu search take as long as a pass of a [graph.Tide].
const movesPerPass = 8

// Tidal reports whether a [graph.Tide] makes better starts than a tabu search does in the same time.
// It does in a large shop, and in one whose routes run in stages. There the rough order of the jobs
// decides, and lies many moves away.
func (p *Problem) Tidal() bool {
	const large, staged = 700, 0.03 // operations, and the variance of the machines' places in the routes
	shop := p.Shop
	if !p.OnlyOrders() {
		return false
	}
	place, count, variance := make([]float64, shop.Machines), make([]float64, shop.Machines), 0.0
	for op, job := range shop.Job {
		m, first := shop.Modes[op].Machine, shop.First[job]
		place[m] += (float64(op-int(first))+0.5)/float64(shop.First[job+1]-first) - 0.5
		count[m]++
	}
	for m, sum := range place {
		variance += sum * sum / max(count[m], 1) / float64(shop.Ops)
	}
	return shop.Ops >= large || variance >= staged
}

// Tide anneals a plan of a Tidal problem in place, for about as long as so many moves take. It leaves
// the cost unknown, and returns the moves that it has spent.
func (s *Starter) Tide(plan flat.Plan, moves int64, seed uint64, stopped func() bool) int64 {
	const hot, cold = 0.4, 0.03
	shop := s.problem.Shop
	return movesPerPass * int64(graph.NewTide(shop).Anneal(graph.Whole(shop, plan), hot, cold, int(moves/movesPerPass), seed, stopped))
}
