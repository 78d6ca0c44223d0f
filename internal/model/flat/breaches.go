package flat

import (
	"slices"
)

// Breach is a hard limit that a schedule breaks.
type Breach struct {
	Op   int32 // the operation that has the limit, or for a deadline its job's last
	Rule Rules
	By   int64
}

// Breaches returns the hard limits that the schedule breaks.
func (t *Times) Breaches() (all []Breach) {
	t.eachBreach(func(b Breach) { all = append(all, b) })
	return all
}

// Excess returns the sum of the breaches, up to MaxTime. It allocates only with Blocking.
func (t *Times) Excess() (sum int64) {
	t.eachBreach(func(b Breach) { sum = min(sum+b.By, MaxTime) })
	return sum
}

func (t *Times) eachBreach(visit func(Breach)) {
	s := t.Shop
	if !s.Has.Limits() {
		return
	}
	check := func(op int32, rule Rules, value, limit int64) {
		if limit != NoLimit && value > limit {
			visit(Breach{op, rule, value - limit})
		}
	}
	for op, latest := range s.Latest {
		check(int32(op), Latest, t.Start[op], latest)
	}
	for op, wait := range s.MaxWait {
		if wait != NoLimit {
			check(int32(op), MaxWait, t.Start[op+1]-t.End[op], wait)
		}
	}
	for j, deadline := range s.Deadline {
		check(s.Last(int32(j)), Deadlines, t.End[s.Last(int32(j))], deadline)
	}
	t.EachBlock(func(holder, next int32) {
		if m := t.Machine[holder]; t.Start[holder+1] > t.End[holder] || s.IsFixed(holder) {
			check(holder, Blocking, s.SetUp(next, m, max(0, t.Start[holder+1]), t.familyAfter(holder, m)), t.Start[next])
		}
	})
}

// familyAfter returns the family from which a machine is set up for the first unfixed operation after op.
func (t *Times) familyAfter(op, machine int32) int32 {
	if t.Shop.IsFixed(op) {
		return t.Shop.LastFamily[machine]
	}
	return t.Shop.Family[op]
}

// EachBlock visits each blocking operation with the next unfixed one that its machine does or helps
// with, which must wait for holder+1 to start. It leaves out those that holder+1 itself follows.
func (t *Times) EachBlock(visit func(holder, next int32)) {
	s := t.Shop
	if !s.Has.Blocking {
		return
	}
	// Each machine has a list of its holders, linked through earlier.
	latest, earlier := slices.Repeat([]int32{-1}, s.Machines), make([]int32, s.Ops)
	hold := func(op int32) {
		if m := t.Machine[op]; s.Blocking[op] && t.Busy(op) {
			earlier[op], latest[m] = latest[m], op
		}
	}
	use := func(op, m int32) {
		if first := latest[m]; first >= 0 && !s.IsFixed(first) && t.Start[first] == t.Start[op] {
			return // they share a run
		}
		for holder := latest[m]; holder >= 0; holder = earlier[holder] {
			if own := holder + 1; t.Start[own] != t.Start[op] || !t.Busy(own) || t.Machine[own] != m {
				visit(holder, op)
			}
		}
		latest[m] = -1
	}
	for _, f := range s.Fixed {
		hold(f.Op)
	}
	for _, op := range t.ByStart() {
		if t.Busy(op) && !s.IsFixed(op) {
			use(op, t.Machine[op])
			for _, helper := range t.Helpers(op) {
				use(op, helper)
			}
			hold(op)
		}
	}
}
