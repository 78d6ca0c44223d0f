package flat

import (
	"slices"

	"github.com/jobshop/jobshop/internal/kit/poll"
	"github.com/jobshop/jobshop/internal/kit/radix"
)

// Times is a schedule: each operation's machine, start and end.
type Times struct {
	Shop       *Shop
	Machine    []int32
	Start, End []int64
	With       []int32 // the helpers, laid out by Shop.WithAt and padded with Nobody; nil unless Has.Helpers

	// Meter, if set, tells a decoder that fills this schedule when its search has ended.
	Meter *poll.Meter
}

// NewTimes returns a schedule with every slot zero.
func NewTimes(s *Shop) Times {
	return Times{Shop: s, Machine: make([]int32, s.Ops), Start: make([]int64, s.Ops), End: make([]int64, s.Ops), With: s.NoHelpers()}
}

// Clone returns a copy that shares only the shop.
func (t *Times) Clone() Times {
	return Times{Shop: t.Shop, Machine: slices.Clone(t.Machine), Start: slices.Clone(t.Start), End: slices.Clone(t.End), With: slices.Clone(t.With)}
}

// Busy reports whether the operation takes time on a machine of the shop.
func (t *Times) Busy(op int32) bool {
	return t.End[op] > t.Start[op] && uint(t.Machine[op]) < uint(t.Shop.Machines)
}

// ByStart returns the operations by rising start. In a feasible schedule each unfixed one comes
// after all the unfixed ones that it waits for.
func (t *Times) ByStart() []int32 {
	order := make([]int32, 0, t.Shop.Ops)
	for _, j := range t.Shop.JobOrder {
		for op := t.Shop.First[j]; op < t.Shop.First[j+1]; op++ {
			order = append(order, op)
		}
	}
	SortByKey(order, t.Start)
	return order
}

// Queues returns, for each machine, the operations that take time on it, by rising start.
func (t *Times) Queues() [][]int32 {
	queues := make([][]int32, t.Shop.Machines)
	for _, op := range t.ByStart() {
		if t.Busy(op) {
			queues[t.Machine[op]] = append(queues[t.Machine[op]], op)
		}
	}
	return queues
}

// SetupTimes returns the working time of the setup before each operation; the fixed ones have
// none, unless replanning kept them. In an oven it goes to the first operation of the run.
func (t *Times) SetupTimes() []int64 {
	s := t.Shop
	setups := make([]int64, s.Ops)
	for _, f := range s.Fixed {
		if s.Kept(f.Op) {
			setups[f.Op] = max(0, s.History.Ops[f.Op].Setup)
		}
	}
	if !s.Has.Setups {
		return setups
	}
	family, began := slices.Clone(s.LastFamily), slices.Repeat([]int64{-1}, len(s.Batch))
	for _, op := range t.ByStart() {
		if m := t.Machine[op]; t.Busy(op) && !s.IsFixed(op) {
			if s.IsOven(m) {
				if began[m] == t.Start[op] {
					continue
				}
				began[m] = t.Start[op]
			}
			setups[op], family[m] = s.Setups[m].Between(family[m], s.Family[op]), s.Family[op]
		}
	}
	return setups
}

// SortByKey sorts items by rising key[item], keeping the order of equals, in O(N).
func SortByKey[K int32 | int64](items []int32, key []K) {
	new(radix.Sorter[int32]).Sort(items, func(item int32) int64 { return int64(key[item]) })
}
