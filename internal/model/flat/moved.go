package flat

import "slices"

// Place is where an unfixed operation stood in the schedule that a replanned shop was following.
type Place struct {
	Machine int32 // or NewOperation, or GoneMachine
	After   int32 // its predecessor there among the unfixed operations that are not new, or -1
}

// Values of Place.Machine.
const (
	NewOperation = -1 // it is new or fixed: it never counts as moved, nor as a predecessor
	GoneMachine  = -2 // its machine has left the shop, so it always counts as moved
)

// WasWith returns the helpers that an unfixed operation had in the old schedule: it counts as moved with
// any other. Where the old schedule names none, that is every helper.
func (s *Shop) WasWith(op int32) []int32 {
	if s.History == nil || len(s.History.Ops[op].With) == 0 {
		return s.helpers
	}
	return s.History.Ops[op].With
}

// Restaffed reports whether some of an operation's helpers are new to it.
func (r *Record) Restaffed(with []int32) bool {
	return len(r.With) > 0 && slices.ContainsFunc(with, func(helper int32) bool { return helper != Nobody && !slices.Contains(r.With, helper) })
}

// mover finds the moved operations while it is shown a schedule, each machine's from first to last.
type mover struct {
	was     []Place
	records []Record // may be nil
	last    []int32  // by machine, its latest operation that is not new
}

func newMover(was []Place, records []Record, machines int) mover {
	return mover{was, records, slices.Repeat([]int32{-1}, machines)}
}

// moved reports whether op, put next on a machine, has another machine, predecessor or helper than it had.
// An operation that takes no machine time has no predecessor, and is none.
func (m mover) moved(op, machine int32, with []int32, busy bool) bool {
	was := m.was[op]
	if was.Machine == NewOperation {
		return false
	}
	if !busy {
		return was.Machine != machine
	}
	after := m.last[machine]
	m.last[machine] = op
	return was != Place{machine, after} || m.records != nil && m.records[op].Restaffed(with)
}

// Moved counts the moved operations of a plan, in O(N). Without an old schedule there are none.
func (s *Shop) Moved(p Plan) (count int64) {
	if s.Was == nil {
		return 0
	}
	m := newMover(s.Was, s.History.records(), s.Machines)
	for _, op := range p.Order {
		if mode := s.Modes[p.Mode[op]]; m.moved(op, mode.Machine, s.Room(p.With, op), mode.Duration > 0) {
			count++
		}
	}
	return count
}

func (h *History) records() []Record {
	if h == nil {
		return nil
	}
	return h.Ops
}

// Moved returns the operations that differ from their places in was and their helpers in the records,
// by rising start.
func (t *Times) Moved(was []Place, records []Record) (moved []int32) {
	if was == nil {
		return nil
	}
	m := newMover(was, records, t.Shop.Machines)
	for _, op := range t.ByStart() {
		if m.moved(op, t.Machine[op], t.Helpers(op), t.Busy(op)) {
			moved = append(moved, op)
		}
	}
	return moved
}
