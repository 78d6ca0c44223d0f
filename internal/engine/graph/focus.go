package graph

import (
	"slices"

	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/kit/radix"
	"github.com/jobshop/jobshop/internal/model/flat"
)

const (
	// A slice holds between these shares of the operations.
	leastSlice, mostSlice = 0.275, 0.825
	// The search turns to another slice after so many moves in a row without a gain.
	slicePatience, wholePatience = 400, 1000
)

// focus is a tabu search of a whole plan that, whenever it stalls, goes back to the best schedule
// and turns to a random slice of its time. A search of everything finds a better schedule only when
// all parts happen to be good at once. This one keeps each part's gain, and its moves are quicker.
type focus struct {
	tabu   Tabu
	shop   *flat.Shop
	plan   flat.Plan // the best, but for the gains in the current slice
	slice  Region
	bypass int64 // the longest path that need not touch the slice
	left   int   // moves until it turns to another slice, unless one gains

	rng    quickrand.Source
	key    []int64
	sorter radix.Sorter[int32]
}

// NewFocused returns a search for a shop that Fits. It must be loaded with a Whole plan.
func NewFocused(s *flat.Shop) Tabu {
	return &focus{tabu: NewTabu(s, 0), shop: s, key: make([]int64, s.Ops)}
}

func (f *focus) Load(r Region, seed uint64) {
	f.plan.Order, f.plan.Mode = append(f.plan.Order[:0], r.Order...), append(f.plan.Mode[:0], r.Mode...)
	f.rng, f.slice.Mode = quickrand.Source(seed), f.plan.Mode
	f.turnTo(0, len(r.Order))
}

func (f *focus) BestCost() int64 { return max(f.bypass, f.tabu.BestCost()) }

func (f *focus) Store(order, mode []int32) {
	f.tabu.Store(f.slice.Order, f.plan.Mode)
	copy(order, f.plan.Order)
	copy(mode, f.plan.Mode)
}

func (f *focus) Step() bool {
	if f.left == 0 {
		f.settle()
		n := len(f.plan.Order)
		size := int(float64(n) * (leastSlice + (mostSlice-leastSlice)*f.rng.Float64()))
		lo := min(max(f.rng.IntN(n)-size/2, 0), n-size)
		f.turnTo(lo, lo+size)
	}
	before := f.tabu.BestCost()
	for !f.tabu.Step() {
		if f.whole() {
			return false
		}
		f.settle()
		f.turnTo(0, len(f.plan.Order))
	}
	if f.left--; f.tabu.BestCost() < before {
		f.left = f.patience()
	}
	return true
}

func (f *focus) whole() bool { return len(f.slice.Order) == len(f.plan.Order) }

func (f *focus) patience() int {
	if f.whole() {
		return wholePatience
	}
	return slicePatience
}

// settle takes the slice's best into the plan, and sorts that by time.
func (f *focus) settle() {
	f.tabu.Store(f.slice.Order, f.plan.Mode)
	f.slice.Middles(f.shop, f.plan, f.key)
	f.sorter.Sort(f.plan.Order, func(op int32) int64 { return f.key[op] })
}

// turnTo freezes all but a run of the order.
func (f *focus) turnTo(lo, hi int) {
	r, order := &f.slice, f.plan.Order
	r.Thaw(f.shop)
	for _, op := range order[:lo] {
		r.Freeze(f.shop, op)
	}
	for _, op := range slices.Backward(order[hi:]) {
		r.FreezeAfter(f.shop, op)
	}
	r.Order, f.bypass = order[lo:hi], 0
	for j, head := range r.JobHead {
		if f.shop.Open[j] < f.shop.First[j+1] {
			f.bypass = max(f.bypass, head+r.JobTail[j])
		}
	}
	f.tabu.Load(*r, f.rng.Uint64())
	f.left = f.patience()
}
