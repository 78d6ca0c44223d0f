package flat

import (
	"cmp"
	"slices"
)

// Role is the way in which a machine serves an operation.
type Role uint8

// The roles.
const (
	Own     Role = iota // it does the work
	Helping             // from the start, or since a handover
	Setting             // it sets the operation's machine up
)

// Use is a time in which a machine serves an operation.
type Use struct {
	Op         int32
	Role       Role
	Start, End int64
	Amount     int64 // its load, if the machine has a capacity
}

// Uses returns the uses of each machine by rising start, in O(N log N). None is empty. It takes an
// infeasible schedule too.
func (t *Times) Uses() [][]Use {
	s, uses := t.Shop, make([][]Use, t.Shop.Machines)
	counts := make([]int, s.Machines)
	for op, m := range t.Machine {
		if t.Busy(int32(op)) {
			counts[m]++
		}
	}
	for m, count := range counts {
		uses[m] = slices.Grow(uses[m], count)
	}
	var setups []int64
	if s.Has.Setters {
		setups = t.SetupTimes()
	}
	for _, op := range t.ByStart() {
		if !t.Busy(op) {
			continue
		}
		t.EachUse(op, func(m int32, use Use) { uses[m] = append(uses[m], use) })
		if setter := t.SetterOf(op); setter != Nobody && setups[op] > 0 && !s.IsFixed(op) {
			uses[setter] = append(uses[setter], Use{op, Setting, t.Start[op] - setups[op], t.Start[op], 1})
		}
	}
	for m := 0; m < len(uses) && (s.Has.Setters || t.Handovers != nil); m++ {
		slices.SortStableFunc(uses[m], func(a, b Use) int { return cmp.Compare(a.Start, b.Start) })
	}
	return uses
}

// EachUse visits the uses of a Busy operation's machine and helpers, but not of its setter.
func (t *Times) EachUse(op int32, visit func(machine int32, use Use)) {
	s := t.Shop
	visit(t.Machine[op], Use{op, Own, t.Start[op], t.End[op], s.SizeOf(op)})
	for need, helper := range t.Helpers(op) {
		use := Use{op, Helping, t.Start[op], t.HeldUntil(op, need), t.amount(op, need)}
		for _, h := range t.Handovers[op] {
			if int(h.Need) == need && use.Start < h.At && h.At < t.End[op] {
				use.End = h.At
				visit(helper, use)
				helper, use.Start, use.End = h.To, h.At, t.End[op]
			}
		}
		if use.End > use.Start {
			visit(helper, use)
		}
	}
}

// SizeOf returns the room that op takes in an oven or a capacity.
func (s *Shop) SizeOf(op int32) int64 {
	if s.Size == nil {
		return 1
	}
	return s.Size[op]
}

func (t *Times) amount(op int32, need int) int64 {
	s := t.Shop
	if !s.Has.Capacities {
		return 1
	}
	if s.IsFixed(op) {
		if amounts := s.FixedOf(op).Amounts; need < len(amounts) {
			return amounts[need]
		}
	} else if mode := t.ModeOf(op); mode >= 0 && need < len(s.NeedsOf(mode)) {
		return s.NeedsOf(mode)[need].Amount
	}
	return 1
}

// LetsGo returns when op leaves its machine to other jobs, and the operation that it waits for there, or
// -1 if it neither blocks nor keeps the machine.
func (t *Times) LetsGo(op int32) (until int64, next int32) {
	s := t.Shop
	if !s.Blocks(op) && !s.Keeps(op) {
		return t.End[op], -1
	}
	switch next = t.Next(op); {
	case next < 0 || s.IsFixed(next):
		return t.End[op], -1
	case s.Keeps(op) && t.Machine[next] != t.Machine[op]:
		return max(t.End[op], t.End[next]), next
	}
	return max(t.End[op], t.Start[next]), next
}

// Until returns when a use lets go of its machine, which its own operation may block or keep.
func (t *Times) Until(use Use) int64 {
	if use.Role != Own {
		return use.End
	}
	until, _ := t.LetsGo(use.Op)
	return until
}

// Load returns what the uses of a capacity hold of it over time.
func (t *Times) Load(uses []Use) Steps {
	changes := make([]Step, 0, 2*len(uses))
	for _, use := range uses {
		changes = append(changes, Step{max(0, use.Start), use.Amount}, Step{max(0, t.Until(use)), -use.Amount})
	}
	return Sum(changes)
}
