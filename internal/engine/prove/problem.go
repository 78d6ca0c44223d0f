package prove

import (
	"errors"
	"fmt"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// WorkPerSecond is about how much work one core does. It only sizes searches.
const WorkPerSecond = 200_000_000

// The size of a model is counted in pairs of operations that surely share a machine. One takes some
// 500 bytes, and so much work to state.
const (
	mostPairs   = 150_000
	workPerPair = 200
)

// Problem is a shop and an objective that a model can state. It is never changed.
type Problem struct {
	shop    *flat.Shop
	weights flat.Weights
	stopped func() bool
	pairs   int64
}

// NewProblem says at once, in O(N), why there can be no model. Stating one takes up to a tenth of a
// second, during which stopped is asked now and then; once true, it must stay so.
func NewProblem(shop *flat.Shop, weights flat.Weights, stopped func() bool) (*Problem, error) {
	p := &Problem{shop, weights, stopped, size(shop, weights)}
	switch {
	case weights.Custom != nil:
		return nil, errors.New("a custom cost, about which nothing can be proven")
	case shop.Has.Hidden && (shop.Has.Setups || weights.Moved > 0):
		// Work that takes time can shorten a setup or keep a neighbour in its place, so the longer mode may be the better.
		return nil, errors.New("an operation that takes either some time or none on one machine, together with setups or the objective moved")
	case p.pairs > mostPairs:
		return nil, fmt.Errorf("a shop this large: its model is as big as %d pairs of operations that share a machine, and the limit is %d", p.pairs, mostPairs)
	}
	return p, nil
}

func size(shop *flat.Shop, weights flat.Weights) int64 {
	const perMode, ifOptional, ifNeighbours, ifMoved = 4, 3, 4, 1
	all, sure := make([]int64, shop.Machines), make([]int64, shop.Machines)
	for op := range int32(shop.Ops) {
		modes := shop.ModesOf(op)
		for _, mode := range modes {
			if mode.Duration > 0 && !shop.IsFixed(op) {
				if all[mode.Machine]++; len(modes) == 1 {
					sure[mode.Machine]++
				}
			}
		}
	}
	total := perMode * int64(len(shop.Modes))
	for machine, n := range all {
		pairs, certain := n*(n-1)/2, sure[machine]*(sure[machine]-1)/2
		total += certain + ifOptional*(pairs-certain)
		if shop.Has.Setups && shop.Setups[machine].Longest > 0 {
			if total += ifNeighbours * pairs; shop.Calendar[machine] != nil {
				total += ifNeighbours * pairs
			}
		}
		if weights.Moved > 0 {
			total += ifMoved * pairs
		}
	}
	return total
}
