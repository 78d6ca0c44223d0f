package replan

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/jobshop/jobshop/internal/kit/heap"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/model/spec"
)

// pinStarted pins the work that has started: what is reported so, and what the old schedule had begun by
// now, unless the facts rule that out.
func (r *replanner) pinStarted() error {
	stopped := map[int32]string{}
	for {
		r.reset()
		facts, idle, err := r.readReports()
		if err != nil {
			return err
		}
		s := &sweep{replanner: r, facts: facts, idle: idle, stopped: stopped, departed: map[int32]bool{}, held: map[int32]hold{}}
		if err := s.run(); err != nil {
			return err
		}
		more := s.relieve()
		if len(more) == 0 {
			return nil
		}
		maps.Copy(stopped, more)
	}
}

// reset goes back to the old schedule, with the caller's fixed operations.
func (r *replanner) reset() {
	r.slots, r.pinned = Schedule{r.shop, new(r.Old.Clone())}, make([]bool, r.f.Ops)
	r.restaffed, r.told, r.unstarted = map[int32]spec.Placement{}, map[int32]bool{}, map[int32]string{}
	r.omitUnchosen()
	for _, fixed := range r.f.Fixed {
		p := spec.Placement{Slot: r.shop.FixedSlot(fixed.Op), Helpers: r.shop.Extras(fixed.Op).FixedHelpers}
		if r.keptBefore(fixed.Op) {
			old := r.staff(fixed.Op)
			p.Setter, p.Handovers = old.Setter, old.Handovers
		}
		r.place(fixed.Op, p)
		r.pinned[fixed.Op] = true
	}
}

// sweep goes through the past in the order of time.
type sweep struct {
	*replanner

	facts   map[int32]*fact
	idle    map[int32]bool   // reported as not started
	stopped map[int32]string // running work that has to start again, and why

	departed map[int32]bool   // operations that did not go as the old schedule says
	held     map[int32]hold   // by machine, the last use so far by one of those
	known    map[int32][]hold // by machine, times at which it is known to have served one, by rising start

	stock    []int64
	arrivals []heap.Min[int64] // by material; an ID is a place in amounts
	amounts  []int64
	instant  map[[2]int64]int64 // by material and time, what work that takes no time is still to give then

	runs    map[runKey]int64
	running []progress
}

// hold is an operation's use of a machine.
type hold struct {
	op         int32
	start, end int64
}

func (s *sweep) run() error {
	f := s.f
	s.noteKnown()
	s.runs = s.runLengths()
	s.stock, s.arrivals = make([]int64, len(f.Materials)), make([]heap.Min[int64], len(f.Materials))
	for m, material := range f.Materials {
		s.stock[m] = material.Stock
		for _, d := range material.Deliveries {
			s.arrive(int32(m), d.Time, d.Amount)
		}
	}
	s.instant = map[[2]int64]int64{}
	for op := int32(0); int(op) < f.Ops && f.Has.Materials; op++ {
		s.noteInstant(op, 1)
	}
	for _, op := range s.order() {
		var err error
		switch x := s.facts[op]; {
		case f.IsFixed(op) || !s.slots.Present(op):
		case x != nil:
			err = s.takeFact(x)
		case s.idle[op]:
			s.departed[op] = true
		case s.slots.Start[op] < s.Now:
			err = s.takePlanned(op)
		}
		if err != nil {
			return err
		}
		s.noteInstant(op, -1)
	}
	return nil
}

// order returns the operations by start, but each after all that it waits for.
func (s *sweep) order() []int32 {
	order, key := s.f.Topological(), slices.Clone(s.slots.Start)
	for _, op := range slices.Backward(order) {
		if s.slots.Present(op) && !s.f.IsFixed(op) {
			eachWait(s.slots.Times, op, func(other int32) { key[other] = min(key[other], key[op]) })
		}
	}
	flat.SortByKey(order, key)
	return order
}

// noteKnown lists when facts are sure to have had their machines.
func (s *sweep) noteKnown() {
	s.known = map[int32][]hold{}
	note := func(op int32, start, end int64) {
		m := s.slots.Machine[op]
		if start < end && !s.f.IsCapacity(m) {
			s.known[m] = append(s.known[m], hold{op, start, end})
		}
	}
	for _, fixed := range s.f.Fixed {
		if s.Old.slot(fixed.Op) != s.slots.slot(fixed.Op) {
			s.departed[fixed.Op] = true
			note(fixed.Op, fixed.Start, min(fixed.End, s.Now+1))
		}
	}
	for _, op := range slices.Sorted(maps.Keys(s.facts)) {
		switch x := s.facts[op]; {
		case x.Status == Running:
			note(op, *cmp.Or(x.Start, &s.Now), s.Now+1)
		case x.End != nil:
			note(op, *cmp.Or(x.Start, new(*x.End-1)), *x.End)
		case x.Start != nil:
			note(op, *x.Start, *x.Start+1)
		}
	}
	for _, holds := range s.known {
		slices.SortStableFunc(holds, func(a, b hold) int { return cmp.Compare(a.start, b.start) })
		for i := 1; i < len(holds); i++ {
			if holds[i].end < holds[i-1].end {
				holds[i] = holds[i-1]
			}
		}
	}
}

// takeFact pins an operation that has started. What its report leaves open is as planned, if the work
// before it allows.
func (s *sweep) takeFact(x *fact) error {
	op, p := x.Op, s.placement(x.Op)
	before := s.slots.Previous(op)
	if x.Start == nil {
		free := p.Start
		if h, ok := s.held[int32(p.Machine)]; ok && !s.sharesRun(op, h) {
			free = h.end
		}
		if before >= 0 && s.shop.Extras(before).Lots > 1 {
			free = max(free, s.slots.Start[before])
		} else if before >= 0 {
			free = max(free, s.slots.End[before])
		}
		p.Start = max(p.Start, min(free, x.startBy, *cmp.Or(x.End, &x.startBy)))
	}
	switch {
	case x.End != nil:
		p.End = *x.End
	case x.Status == Done:
		p.End = max(p.Start, min(p.Start+x.length, x.endBy))
	default:
		s.place(op, p)
		p.End = s.goOn(op, x)
	}
	if before >= 0 && x.End == nil && (x.Status == Running || s.slots.End[before] <= s.Now) {
		p.End = max(p.End, s.slots.End[before])
	}
	s.place(op, p)
	s.told[op], s.departed[op] = true, true
	return s.pin(op)
}

// takePlanned pins an operation that the old schedule had begun, unless the facts rule that out.
func (s *sweep) takePlanned(op int32) error {
	why := cmp.Or(s.stopped[op], s.waitedFor(op))
	if why == "" && !s.settled(op) {
		why = cmp.Or(s.tooEarly(op), s.taken(op), s.absent(op), s.lacking(op))
	}
	if why == "" {
		why = s.follow(op)
	}
	if why != "" {
		s.unstarted[op], s.departed[op] = why, true
		return nil
	}
	return s.pin(op)
}

// settled reports whether an earlier replanning has already taken an operation as started.
func (r *replanner) settled(op int32) bool {
	was, source := r.before.Shop.Flat, r.Source[op]
	return r.slots.Start[op] < r.Since || source >= 0 && was.Kept(source) && !was.Frozen(was.FixedOf(source))
}

// wasTold reports whether an earlier replanning had an operation's slot from a report.
func (r *replanner) wasTold(op int32) bool {
	was, source := r.before.Shop.Flat, r.Source[op]
	return source >= 0 && was.Kept(source) && was.History.Ops[source].Told
}

// pin fixes an operation at its slot, and notes what it has used.
func (s *sweep) pin(op int32) error {
	if err := s.contradiction(op); err != nil {
		return err
	}
	s.pinned[op] = true
	p := s.placement(op)
	for _, q := range s.f.TakesOf(op) {
		if p.Start >= s.Since {
			s.stock[q.Material] -= q.Amount
		}
	}
	for _, q := range s.f.GivesOf(op) {
		if at := p.End + s.f.Lag[op]; at >= s.Since {
			s.arrive(q.Material, at, q.Amount)
		}
	}
	if !s.departed[op] {
		return nil
	}
	for _, turn := range turns(p, s.modeOf(op, p)) {
		if m := int32(turn.machine); !s.f.IsCapacity(m) && turn.end > max(turn.start, s.held[m].end) {
			s.held[m] = hold{op, turn.start, turn.end}
		}
	}
	return nil
}

// contradiction returns an error if a started operation cannot follow the step before it.
func (r *replanner) contradiction(op int32) error {
	previous, slot := r.slots.Previous(op), r.slots.slot(op)
	if previous < 0 {
		return nil
	}
	var fault string
	switch before := r.slots.slot(previous); {
	case !r.pinned[previous] && r.Source[previous] < 0:
		fault = "is new: put it after the work that has started, or report it done"
	case !r.pinned[previous]:
		fault = "is still to be done: restore their order, or report it done"
	case !spec.RunsBackwards(before, slot):
		return nil
	default:
		fault = fmt.Sprintf("runs from %s to %s: restore their order, or report when both were done", r.shop.Clock.Moment(before.Start), r.shop.Clock.Moment(before.End))
	}
	j, k := r.shop.Position(previous)
	err := spec.Errorf("%s started at %s, but step %s before it %s", r.shop.Describe(op), r.shop.Clock.Moment(slot.Start), cmp.Or(r.shop.Text(previous).Step, strconv.Itoa(k+1)), fault)
	err.Job, err.Operation = j, k
	return err
}
