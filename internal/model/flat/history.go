package flat

import (
	"errors"
	"slices"

	"github.com/jobshop/jobshop/internal/kit/radix"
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
	Kept      bool       `json:",omitempty"` // replanning fixed it, and not the caller
	Setup     int64      `json:",omitempty"` // the working time of the setup before it, or UnknownSetup
	Removed   bool       `json:",omitempty"` // the caller's shop no longer has it, and its job holds only such
	Told      bool       `json:",omitempty"` // it has started, and its slot is from a report or an edit of the old schedule
	Setter    *int32     `json:",omitempty"`
	Handovers []Handover `json:",omitempty"` // by rising time

	// Of an unfixed one.
	Machine int32   // where the old schedule had it, or NewOperation or GoneMachine
	Turn    int64   `json:",omitempty"` // its place in that machine's queue, from 1; 0 if it took no machine time
	With    []int32 `json:",omitempty"` // its helpers there, each GoneMachine if it has left
}

// UnknownSetup is a past setup that a file does not tell. Resume takes it to be what the shop's
// setups give today, as far as that fits before the operation.
const UnknownSetup = -1

// Clone returns a copy whose times may be changed. Like EachTime, it takes nil for no history.
func (h *History) Clone() *History {
	if h == nil {
		return nil
	}
	clone := &History{h.Now, slices.Clone(h.Opened), slices.Clone(h.Ops)}
	for op := range clone.Ops {
		clone.Ops[op].Handovers = slices.Clone(h.Ops[op].Handovers)
	}
	return clone
}

// Later returns a copy in which every moment is so many ticks later. A machine that opened at 0 still does.
func (h *History) Later(ticks int64) *History {
	if h = h.Clone(); h == nil {
		return nil
	}
	if h.Now > 0 {
		h.Now += ticks
	}
	for m, opened := range h.Opened {
		if opened > 0 {
			h.Opened[m] += ticks
		}
	}
	for _, record := range h.Ops {
		for i := range record.Handovers {
			record.Handovers[i].At += ticks
		}
	}
	return h
}

// EachTime visits every time that it knows.
func (h *History) EachTime(visit func(*int64)) {
	if h == nil {
		return
	}
	visit(&h.Now)
	for m := range h.Opened {
		visit(&h.Opened[m])
	}
	for op := range h.Ops {
		if h.Ops[op].Setup > 0 {
			visit(&h.Ops[op].Setup)
		}
		for i := range h.Ops[op].Handovers {
			visit(&h.Ops[op].Handovers[i].At)
		}
	}
}

// Resume is the last step in building a replanned shop, and takes h over. It fails if h, which may
// come from a file, does not fit the shop.
func (s *Shop) Resume(h *History) error {
	badTime := func(t int64) bool { return t < 0 || t >= MaxTime }
	badMachine := func(m int32) bool { return m < GoneMachine || int(m) >= s.Machines }
	badRecord := func(r Record) bool {
		return r.Setup != UnknownSetup && badTime(r.Setup) || badMachine(r.Machine) || slices.ContainsFunc(r.With, badMachine)
	}
	switch {
	case len(h.Opened) != s.Machines || len(h.Ops) != s.Ops:
		return errors.New("the history of replanning is of a shop of another size")
	case badTime(h.Now) || slices.ContainsFunc(h.Opened, badTime) || slices.ContainsFunc(h.Ops, badRecord):
		return errors.New("the history of replanning has a time or a machine that is out of range")
	case slices.ContainsFunc(s.Fixed, func(f Fixed) bool { return !h.Ops[f.Op].fits(s, f) }):
		return errors.New("the history of replanning has a setter or a handover that does not fit its operation")
	case h.Now > slices.Min(s.Free):
		return errors.New("a machine is ready before the time of replanning")
	}
	s.History, s.Now, s.Was = h, h.Now, s.Places(h.Ops)
	for m, helps := range s.Helps {
		if helps {
			s.helpers = append(s.helpers, int32(m))
		}
	}
	if !s.Outline {
		s.estimateSetups()
	}
	s.resettle()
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

func (s *Shop) estimateSetups() {
	free, family := slices.Clone(s.History.Opened), make([]int32, s.Machines)
	for _, f := range new(radix.Sorter[Fixed]).Sort(slices.Clone(s.Fixed), func(f Fixed) int64 { return f.Start }) {
		m, setup := f.Machine, int64(0)
		if f.End > f.Start && (!s.IsOven(m) || f.Start >= free[m]) { // a run has one setup
			room := max(0, s.Calendar[m].Worked(f.Start)-s.Calendar[m].Worked(free[m]))
			setup = min(s.Setups[m].Between(family[m], s.Family[f.Op]), room)
			free[m], family[m] = max(free[m], f.End), s.Family[f.Op]
		}
		if record := &s.History.Ops[f.Op]; record.Setup == UnknownSetup {
			record.Setup = setup
		}
	}
}

// Removed reports whether a job only holds the past of work that the caller's shop no longer has.
func (s *Shop) Removed(job int) bool {
	last := s.Last(int32(job))
	return s.Kept(last) && s.History.Ops[last].Removed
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
