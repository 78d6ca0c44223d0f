package flat

import (
	"maps"
	"slices"

	"github.com/jobshop/jobshop/internal/kit/poll"
	"github.com/jobshop/jobshop/internal/kit/radix"
)

// Absent is the machine of an operation that is not done. Its start and end are 0.
const Absent = -2

// Handover passes one of an operation's needs to another helper.
type Handover struct {
	Need, To int32
	At       int64
}

// Times is a schedule: each operation's machine, start and end, and who serves it.
type Times struct {
	Shop       *Shop
	Machine    []int32
	Start, End []int64
	With       []int32              // the helpers, laid out by Shop.WithAt and padded with Nobody; nil unless Has.Helpers
	Setter     []int32              // by operation, or Nobody; nil unless Has.Setters. The members of a run all name the same
	Handovers  map[int32][]Handover // by operation, in rising time for each need; nil until there is one

	// Meter, if set, tells a decoder that fills this schedule when its search has ended.
	Meter *poll.Meter
}

// NewTimes returns a schedule with every slot zero.
func NewTimes(s *Shop) Times {
	t := Times{Shop: s, Machine: make([]int32, s.Ops), Start: make([]int64, s.Ops), End: make([]int64, s.Ops), With: s.NoHelpers()}
	if s.Has.Setters {
		t.Setter = slices.Repeat([]int32{Nobody}, s.Ops)
	}
	return t
}

// Clone returns a copy that shares only the shop.
func (t *Times) Clone() Times {
	clone := Times{Shop: t.Shop, Machine: slices.Clone(t.Machine), Start: slices.Clone(t.Start), End: slices.Clone(t.End)}
	clone.With, clone.Setter = slices.Clone(t.With), slices.Clone(t.Setter)
	for op, handovers := range t.Handovers {
		clone.SetHandovers(op, slices.Clone(handovers))
	}
	return clone
}

// Copy makes t the same as another schedule of its shop.
func (t *Times) Copy(from *Times) {
	copy(t.Machine, from.Machine)
	copy(t.Start, from.Start)
	copy(t.End, from.End)
	copy(t.With, from.With)
	copy(t.Setter, from.Setter)
	clear(t.Handovers)
	for op, handovers := range from.Handovers {
		t.SetHandovers(op, slices.Clone(handovers))
	}
}

// SetterOf returns who sets op's machine up for it, or Nobody.
func (t *Times) SetterOf(op int32) int32 {
	if t.Setter == nil {
		return Nobody
	}
	return t.Setter[op]
}

// SetHandovers gives op its handovers, and keeps the list.
func (t *Times) SetHandovers(op int32, handovers []Handover) {
	if len(handovers) == 0 {
		delete(t.Handovers, op)
		return
	}
	if t.Handovers == nil {
		t.Handovers = map[int32][]Handover{}
	}
	t.Handovers[op] = handovers
}

// Dismiss leaves op without helpers, setter and handovers.
func (t *Times) Dismiss(op int32) {
	t.SetHelpers(op, nil)
	delete(t.Handovers, op)
	if t.Setter != nil {
		t.Setter[op] = Nobody
	}
}

// Omit makes op absent.
func (t *Times) Omit(op int32) {
	t.Machine[op], t.Start[op], t.End[op] = Absent, 0, 0
	t.Dismiss(op)
}

// Busy reports whether the operation takes time on a machine of the shop.
func (t *Times) Busy(op int32) bool {
	return t.End[op] > t.Start[op] && uint(t.Machine[op]) < uint(t.Shop.Machines)
}

// ByStart returns the operations by rising start, the absent ones too. In a feasible schedule each unfixed one comes
// after all the unfixed ones that it waits for.
func (t *Times) ByStart() []int32 {
	order := t.Shop.Topological()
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

// CopyFrom makes the schedule equal to another of the same shop.
func (t *Times) CopyFrom(other *Times) {
	copy(t.Machine, other.Machine)
	copy(t.Start, other.Start)
	copy(t.End, other.End)
	copy(t.With, other.With)
	copy(t.Setter, other.Setter)
	t.Handovers = maps.Clone(other.Handovers)
}

// CopyOperations is CopyFrom for some operations.
func (t *Times) CopyOperations(other *Times, ops []int32) {
	for _, op := range ops {
		t.CopyOperation(op, other, op)
	}
}

// CopyOperation places op as another schedule places one like it, perhaps of another shop with the same machines.
func (t *Times) CopyOperation(op int32, other *Times, like int32) {
	t.Machine[op], t.Start[op], t.End[op] = other.Machine[like], other.Start[like], other.End[like]
	t.SetHelpers(op, other.Helpers(like))
	t.SetHandovers(op, other.Handovers[like])
	if t.Setter != nil {
		t.Setter[op] = other.SetterOf(like)
	}
}
