package replan

import (
	"fmt"
	"slices"
	"sort"

	"github.com/jobshop/jobshop/internal/model/calendar"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/model/spec"
)

// progress is work that goes on after now.
type progress struct {
	op     int32
	mode   spec.Mode
	pauses bool  // outside shifts; any work that is not started again pauses in downtime
	left   int64 // working time, at now
	// stops says why it has to start again, unless another helper takes over without a break.
	stops string
}

// modeOf returns the mode that is most like a placement. If none is on its machine, it makes one up.
func (r *replanner) modeOf(op int32, p spec.Placement) spec.Mode {
	f := r.f
	if mode := modeLike(r.slots.Times, op); mode >= 0 && int(r.slots.Machine[op]) == p.Machine && len(f.NeedsOf(mode)) == len(p.Helpers) {
		like := spec.Mode{Machine: p.Machine, Duration: f.Modes[mode].Duration}
		for _, need := range f.NeedsOf(mode) {
			among := make([]int, len(need.Among))
			for i, helper := range need.Among {
				among[i] = int(helper)
			}
			like.Needs = append(like.Needs, spec.Need{Among: among, For: need.For})
		}
		return like
	}
	modes := r.operation(op).Modes
	i := slices.IndexFunc(modes, func(m spec.Mode) bool { return m.Takes(p.Machine, p.Helpers) })
	if i < 0 {
		i = slices.IndexFunc(modes, func(m spec.Mode) bool { return m.Machine == p.Machine })
	}
	like := spec.Mode{Machine: p.Machine, Duration: p.End - p.Start}
	if i >= 0 {
		like = modes[i]
	} else if r.Source[op] < 0 {
		like.Duration = modes[0].Duration
	}
	if len(like.Needs) != len(p.Helpers) {
		like.Needs = make([]spec.Need, len(p.Helpers))
	}
	return like
}

// turn is a time in which a machine serves a need, or for need -1 does the work.
type turn struct {
	need, machine int
	start, end    int64
}

func turns(p spec.Placement, mode spec.Mode) []turn {
	all := []turn{{-1, p.Machine, p.Start, p.End}}
	for need, helper := range p.Helpers {
		own := turn{need, helper, p.Start, p.End}
		if length := mode.Needs[need].For; length > 0 {
			own.end = min(p.End, p.Start+min(length, mode.Duration))
		}
		for _, h := range p.Handovers {
			if h.Need == need && h.At < own.end {
				all = append(all, turn{need, own.machine, own.start, h.At})
				own.machine, own.start = h.To, h.At
			}
		}
		all = append(all, own)
	}
	return all
}

// downtime returns the first time in [from, to) at which a machine is down, if there is one.
func (r *replanner) downtime(machine int, from, to int64) (at int64, found bool) {
	spans := r.closed(machine)
	i := sort.Search(len(spans), func(i int) bool { return spans[i].End > from })
	if i == len(spans) {
		return to, false
	}
	at = max(spans[i].Start, from)
	return at, at < to
}

// closed returns a machine's downtime, merged.
func (r *replanner) closed(machine int) []calendar.Span {
	if r.down == nil {
		r.down = map[int][]calendar.Span{}
	}
	if _, known := r.down[machine]; !known {
		r.down[machine] = calendar.Merge(r.shop.Machines[machine].Downtime)
	}
	return r.down[machine]
}

// interruption returns the turn in which downtime first meets a placement, cut to start there.
func (r *replanner) interruption(p spec.Placement, mode spec.Mode, since int64) (first turn, found bool) {
	for _, turn := range turns(p, mode) {
		if at, down := r.downtime(turn.machine, max(turn.start, since), turn.end); down && (!found || at < first.start) {
			first, found = turn, true
			first.start = at
		}
	}
	return first, found
}

// hours returns the time in which the work goes on with a crew.
func (r *replanner) hours(w *progress, crew []int) *calendar.Calendar {
	f, machines := r.f, []int{w.mode.Machine}
	for need, helper := range crew {
		if w.mode.Needs[need].For == 0 {
			machines = append(machines, helper)
		}
	}
	hours, meet := f.Calendar[w.mode.Machine], w.pauses
	for _, m := range machines[1:] {
		if meet = meet && f.Meetings != nil; meet {
			hours, meet = f.Meetings.Of(hours, f.Calendar[m])
		}
	}
	if meet {
		return hours
	}
	var down []calendar.Span
	for _, m := range machines {
		down = append(down, r.closed(m)...)
	}
	return calendar.New(0, nil, down)
}

// advance goes on with work from one time until another, or until so much is done. It returns when it
// stopped, and what it did.
func (r *replanner) advance(w *progress, p spec.Placement, from, until, work int64) (at, done int64) {
	crew := slices.Clone(p.Helpers)
	for _, h := range append(slices.Clip(p.Handovers), spec.Handover{Need: -1, At: until}) {
		if to := min(h.At, until); to > from {
			hours := r.hours(w, crew)
			fits := hours.Worked(to) - hours.Worked(from)
			if fits >= work-done {
				return hours.Add(from, work-done), work
			}
			from, done = to, done+fits
		}
		if h.Need >= 0 && h.Need < len(crew) {
			crew[h.Need] = h.To
		}
	}
	return from, done
}

func (r *replanner) worked(w *progress, p spec.Placement, from, to int64) int64 {
	_, done := r.advance(w, p, from, to, flat.MaxTime)
	return done
}

// finish returns when the work that is left at now is done.
func (r *replanner) finish(w *progress, p spec.Placement) int64 {
	end, _ := r.advance(w, p, r.Now, flat.MaxTime, w.left)
	if before := r.slots.Previous(w.op); before >= 0 && r.shop.Extras(before).Lots > 1 && r.slots.End[before] < flat.MaxTime {
		// It cannot finish before its last lot has come.
		arrives := r.slots.End[before] + r.f.Lag[before] + r.f.TravelTime(r.slots.Machine[before], int32(p.Machine))
		lots := int64(r.shop.Extras(before).Lots)
		last, _ := r.advance(w, p, arrives, flat.MaxTime, (w.mode.Duration+lots-1)/lots)
		end = max(end, last)
	}
	return end
}

// begin returns the progress of an operation, by its duration and the working time since its start.
func (s *sweep) begin(op int32, p spec.Placement) progress {
	w := progress{op: op, mode: s.modeOf(op, p), pauses: s.f.Resumable[op] && !s.f.IsOven(int32(p.Machine))}
	if length, ok := s.runs[runKey{int32(p.Machine), p.Start}]; ok {
		w.mode.Duration = max(w.mode.Duration, length)
	}
	w.left = max(0, w.mode.Duration-s.worked(&w, p, p.Start, s.Now))
	return w
}

// goOn returns when an operation ends that is reported running.
func (s *sweep) goOn(op int32, x *fact) int64 {
	p := s.placement(op)
	w := s.begin(op, p)
	if left, ok := x.left(w.mode.Duration); ok {
		w.left = left
	}
	s.running = append(s.running, w)
	return s.finish(&w, p)
}

// follow gives an operation that started as planned the end that it now has, or says why it has to
// start again.
func (s *sweep) follow(op int32) (why string) {
	p := s.placement(op)
	if p.End == p.Start || p.End <= s.since(op) {
		return ""
	}
	w := s.begin(op, p)
	hit, interrupted := s.interruption(p, w.mode, s.since(op))
	inSlot := s.worked(&w, p, p.Start, p.End)
	if p.End <= s.Now && (!interrupted || w.pauses && inSlot >= w.mode.Duration || !s.surprised(p, w.mode)) {
		s.departed[op] = inSlot > w.mode.Duration
		return ""
	}
	end := s.planEnd(&w, p, interrupted)
	if !w.pauses {
		unbroken := p
		unbroken.End = max(p.Start+w.mode.Duration, s.Now)
		if s.told[op] {
			unbroken.End = max(unbroken.End, p.End)
		}
		hit, interrupted = s.interruption(unbroken, w.mode, s.since(op))
	}
	if interrupted && !w.pauses && !s.wasTold(op) {
		w.stops = fmt.Sprintf("%q is not available at %s, and it cannot pause", s.shop.Machines[hit.machine].Name, s.shop.Clock.Moment(hit.start))
		if hit.need < 0 || hit.start < s.Now {
			return w.stops
		}
	}
	s.departed[op] = end != p.End || s.told[op]
	p.End = end
	s.place(op, p)
	if end > s.Now {
		s.running = append(s.running, w)
	}
	return ""
}

// surprised reports whether a placement meets downtime that the old schedule's shop did not have.
func (s *sweep) surprised(p spec.Placement, mode spec.Mode) bool {
	return slices.ContainsFunc(turns(p, mode), func(t turn) bool {
		var known []spec.Interval
		if old := slices.Index(s.machines, t.machine); old >= 0 {
			known = s.before.Shop.Machines[old].Downtime
		}
		return slices.ContainsFunc(s.shop.Machines[t.machine].Downtime, func(down spec.Interval) bool {
			return max(down.Start, t.start) < min(down.End, t.end) && !slices.Contains(known, down)
		})
	})
}

// since returns the time up to which an operation's past is known to have gone as the old schedule says.
func (s *sweep) since(op int32) int64 {
	if s.settled(op) {
		return max(s.Since, s.before.Shop.Flat.Now)
	}
	return 0
}

// planEnd returns the end of work without a report, and brings what is left of it up to date.
func (s *sweep) planEnd(w *progress, p spec.Placement, interrupted bool) int64 {
	if w.left == 0 && p.End <= s.Now {
		end, _ := s.advance(w, p, p.Start, s.Now, w.mode.Duration)
		return end
	}
	planned := s.worked(w, p, s.Now, p.End)
	shifted := w.pauses && s.worked(w, p, p.Start, p.Start+1) == 0 // new shifts say nothing of what it has done
	switch {
	case s.wasTold(w.op):
		w.left, s.told[w.op] = s.wasLeft(w, p), true
	case shifted && !interrupted:
		w.left = planned
		return p.End
	case planned > w.left && s.typed(w.op):
		w.left, s.told[w.op] = planned, true
		if !interrupted {
			return max(p.End, s.finish(w, p))
		}
	}
	return s.finish(w, p)
}

// wasLeft returns the work that is left of what the old schedule had ahead of it.
func (s *sweep) wasLeft(w *progress, p spec.Placement) int64 {
	from := min(s.Now, s.before.Shop.Flat.Now)
	old := replanner{Matching: &Matching{shop: s.before.Shop, f: s.before.Shop.Flat}}
	was, then := spec.PlacementOf(s.before.Times, s.Source[w.op]), *w
	then.mode.Machine = was.Machine
	return max(0, old.worked(&then, was, from, was.End)-s.worked(w, p, from, s.Now))
}

// typed reports whether the old slot may be longer than its work because somebody has edited its end.
func (s *sweep) typed(op int32) bool {
	was, source := s.before.Times, s.Source[op]
	if was.Shop.Outline {
		return true
	}
	mode := was.ModeOf(source)
	if mode < 0 || was.Shop.IsFixed(source) || was.Shop.IsOven(was.Machine[source]) {
		return false
	}
	hours := was.WorkingTime(source)
	return hours.Worked(was.End[source])-hours.Worked(was.Start[source]) > was.Shop.Modes[mode].Duration
}

// runKey is an oven and the start of a run.
type runKey struct {
	oven  int32
	start int64
}

// runLengths returns how long each run takes that was to have begun.
func (s *sweep) runLengths() map[runKey]int64 {
	lengths, old := map[runKey]int64{}, s.slots
	for op := int32(0); int(op) < s.f.Ops && s.f.Batch != nil; op++ {
		if m := old.Machine[op]; old.Busy(op) && s.f.IsOven(m) && old.Start[op] < s.Now && !s.idle[op] {
			key := runKey{m, old.Start[op]}
			lengths[key] = max(lengths[key], s.modeOf(op, s.placement(op)).Duration)
		}
	}
	return lengths
}
