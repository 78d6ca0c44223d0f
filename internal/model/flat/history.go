package flat

import (
	"errors"
	"slices"

	"github.com/jobshop/jobshop/internal/model/calendar"
)

// History is what a replanned shop knows beyond its jobs and machines, in which the past shows only
// as fixed operations and as machines that are not ready before Now.
type History struct {
	Now    int64
	Opened []int64  // by machine, when it was first ready
	Ops    []Record // by operation
}

// Record is one operation's history.
type Record struct {
	// Of a fixed operation.
	Kept  bool  `json:",omitempty"` // replanning fixed it, and not the caller
	Setup int64 `json:",omitempty"` // the working time of the setup before it

	// Of an unfixed one.
	Machine int32 // where the old schedule had it, or NewOperation or GoneMachine
	Turn    int64 `json:",omitempty"` // its place in that machine's queue, from 1; 0 if it took no machine time
}

// Clone returns a copy that shares nothing.
func (h *History) Clone() *History {
	return &History{h.Now, slices.Clone(h.Opened), slices.Clone(h.Ops)}
}

// Resume is the last step in building a replanned shop, and takes h over. It fails if h, which may
// come from a file, does not fit the shop.
func (s *Shop) Resume(h *History) error {
	badTime := func(t int64) bool { return t < 0 || t >= MaxTime }
	badRecord := func(r Record) bool {
		return badTime(r.Setup) || r.Machine < GoneMachine || int(r.Machine) >= s.Machines
	}
	switch {
	case len(h.Opened) != s.Machines || len(h.Ops) != s.Ops:
		return errors.New("the history of replanning is of a shop of another size")
	case badTime(h.Now) || slices.ContainsFunc(h.Opened, badTime) || slices.ContainsFunc(h.Ops, badRecord):
		return errors.New("the history of replanning has a time or a machine that is out of range")
	case h.Now > slices.Min(s.Free):
		return errors.New("a machine is ready before the time of replanning")
	}
	s.History, s.Now, s.Was = h, h.Now, s.Places(h.Ops)
	// Operations of duration 0 ignore their machine's ready time. Raising their job's release would
	// keep them out of the past too, but would change its flow time.
	if s.Has.Zero && h.Now > 0 {
		for j, ready := range s.Ready {
			s.Ready[j] = max(ready, h.Now)
		}
		s.Has.Releases = true
	}
	return nil
}

// Places returns where the records put each unfixed operation.
func (s *Shop) Places(records []Record) []Place {
	was, turn := make([]Place, s.Ops), make([]int64, s.Ops)
	var queued []int32
	for op := range int32(s.Ops) {
		was[op] = Place{records[op].Machine, -1}
		if s.IsFixed(op) {
			was[op].Machine = NewOperation
		} else if turn[op] = records[op].Turn; was[op].Machine >= 0 && turn[op] > 0 {
			queued = append(queued, op)
		}
	}
	SortByKey(queued, turn)
	last := slices.Repeat([]int32{-1}, s.Machines)
	for _, op := range queued {
		m := was[op].Machine
		was[op].After, last[m] = last[m], op
	}
	return was
}

// Kept reports whether replanning fixed the operation.
func (s *Shop) Kept(op int32) bool {
	return s.History != nil && s.History.Ops[op].Kept && s.IsFixed(op)
}

// Unready returns the two spans in which a machine of the given ready time is not ready: at first,
// and from now on. Between them lies the past, in which it was there to be used. Either may be empty.
func (s *Shop) Unready(machine int, ready int64) (first, again calendar.Span) {
	if s.History == nil || s.History.Opened[machine] >= min(s.Now, ready) {
		return calendar.Span{End: ready}, calendar.Span{Start: ready, End: ready}
	}
	return calendar.Span{End: s.History.Opened[machine]}, calendar.Span{Start: min(s.Now, ready), End: ready}
}
