package audit

import (
	"cmp"
	"math"
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/model/spec"
)

// work is an operation in its place.
type work struct {
	*spec.Operation
	spec.Placement

	number   int32
	fact     bool       // it is fixed, and not merely frozen
	attended []int64    // if it is fixed; see flat.Fixed.For
	crew     crew       // whose working time it follows
	mode     *spec.Mode // that the slot stands for; nil for a fact, or if none fits
}

// sound reports whether the slot is one that other rules can be measured against.
func (w *work) sound() bool { return w.Machine >= 0 && w.Start <= w.End && w.End <= math.MaxInt64/2 }

// read returns an operation's placement, with its helpers in the given memory.
func (s Schedule) read(op int32, helpers []int) spec.Placement {
	p, misfit := s.Misfits[int(op)]
	if !misfit && (s.SetterOf(op) != flat.Nobody || s.Handovers[op] != nil) {
		p = spec.PlacementOf(s.Times, op)
	} else if !misfit {
		for _, helper := range s.Helpers(op) {
			helpers = append(helpers, int(helper))
		}
		p.Helpers = helpers
	} else {
		p = p.Clone()
	}
	p.Slot = spec.SlotOf(s.Times, op)
	return p
}

// checkJob checks each slot on its own and against the one before it in its chain, and books it on its
// machine and helpers.
func (v *validator) checkJob(j int, job *spec.Job) {
	first := v.shop.Flat.First[j]
	v.checkRoute(first, job)
	var before *work
	for k := range job.Operations {
		op, w := first+int32(k), &v.pair[0]
		if !v.t.Present(op) {
			continue
		}
		if w == before {
			w = &v.pair[1]
		}
		*w = work{Operation: &job.Operations[k], Placement: v.t.read(op, w.Helpers[:0]), number: op, crew: w.crew[:0]}
		if w.Parallel {
			v.checkDeadline(job, before)
			before = nil
		}
		if w.Fixed != nil {
			v.checkFixed(w)
		}
		if !w.fact {
			v.checkOpen(job, before, w)
		}
		if before != nil && v.shop.Flat.Kept(op) {
			v.stayFor(before, w)
		}
		if w.sound() && w.End > w.Start {
			v.book(w, cmp.Or(w.Family, job.Name))
		}
		before = w
	}
	v.checkDeadline(job, before)
}

// checkRoute checks that a job's present operations are those of one route, or none if it may be declined.
func (v *validator) checkRoute(first int32, job *spec.Job) {
	var route string
	var done bool
	for k := range job.Operations {
		o, op := &job.Operations[k], first+int32(k)
		if !v.t.Present(op) {
			continue
		}
		done, route = true, cmp.Or(route, o.Route)
		if o.Route != "" && o.Route != route {
			v.broken(op, "route", "it is on route %q, and its job also takes route %q", o.Route, route)
		}
	}
	for k := range job.Operations {
		o, op := &job.Operations[k], first+int32(k)
		switch {
		case v.t.Present(op):
		case o.Fixed != nil:
			v.broken(op, "fixed", "it is fixed, and was left out")
		case !done && job.Penalty != nil:
		case !done:
			v.broken(op, "route", "its job is left out, and has no penalty for which it may be declined")
			return
		case o.Route == "" || o.Route == route:
			v.broken(op, "route", "it is left out, and the rest of its job is done")
		case route == "":
			v.broken(op, "route", "it is left out, and its job takes no other route")
			route = o.Route
		}
	}
}

// checkDeadline checks the last operation of a chain, if there is one.
func (v *validator) checkDeadline(job *spec.Job, w *work) {
	if w != nil && job.Deadline != nil && !w.fact && w.End > *job.Deadline {
		v.breach(w.number, "deadline", "it ends at %v, after its job's deadline at %v", w.End, *job.Deadline)
	}
}

func (v *validator) checkFixed(w *work) {
	switch {
	case w.Slot != *w.Fixed:
		v.broken(w.number, "fixed", "it is fixed on machine %q from %v to %v, and was moved", v.machines[w.Fixed.Machine].Name, w.Fixed.Start, w.Fixed.End)
	case !slices.Equal(w.Helpers, w.FixedHelpers):
		v.broken(w.number, "fixed", "it is fixed, and was given other helpers")
	}
	w.Placement = spec.Placement{Slot: *w.Fixed, Helpers: append(w.Helpers[:0], w.FixedHelpers...)}
	if v.shop.Flat.Kept(w.number) {
		kept := spec.PlacementOf(v.t.Times, w.number)
		w.Setter, w.Handovers = kept.Setter, kept.Handovers
	}
	w.fact, w.attended, w.crew = v.fact(w.number), v.shop.Flat.FixedOf(w.number).For, w.crew.with(&v.machines[w.Machine])
	for i, helper := range w.Helpers {
		if w.attended == nil || w.attended[i] == 0 {
			w.crew = w.crew.with(&v.machines[helper])
		}
	}
}

// checkOpen checks an operation that is no fact. Before is nil at the start of a chain.
func (v *validator) checkOpen(job *spec.Job, before, w *work) {
	op := w.number
	if w.Machine < 0 {
		v.broken(op, "machine", "it runs on no machine of the shop")
		return
	}
	if w.Start < job.Release {
		v.broken(op, "release", "it starts at %v, before its job's release at %v", w.Start, job.Release)
	} else if now := v.shop.Flat.Now; w.Start < now {
		v.broken(op, "ready", "it starts at %v, and the shop was replanned at %v", w.Start, now)
	}
	var lotted int64 // the work of before, if it hands on lots
	if before != nil && !before.sound() {
		before = nil
	} else if before != nil && before.Lots > 1 {
		lotted = before.duration()
	}
	if before != nil && lotted == 0 {
		if arrives, how := v.arrival(before.number, op); w.Start < arrives {
			v.broken(op, "precedence", "it starts at %v, and the step before it, with its %s, lasts until %v", w.Start, how, arrives)
		}
	}
	if w.Earliest > 0 && w.Start < w.Earliest {
		v.broken(op, "earliest", "it starts at %v, before its earliest start at %v", w.Start, w.Earliest)
	}
	v.checkWork(w)
	if lotted > 0 && w.mode != nil {
		v.checkLots(before, w, lotted)
	}
	if w.Latest != nil && w.Start > *w.Latest {
		v.breach(op, "latest", "it starts at %v, after its latest start at %v", w.Start, *w.Latest)
	}
	if before != nil {
		v.checkStay(before, w)
	}
}

// stay is how long an operation holds its machine after its end.
type stay struct {
	until int64
	next  int32 // the job's operation that it waits for
	rule  string
}

// checkStay checks the wait between neighbours in a chain, and notes if it holds a machine.
func (v *validator) checkStay(before, w *work) {
	if before.MaxWait != nil && w.Start > before.End+*before.MaxWait {
		v.breach(before.number, "maxWait", "its job waits for %v after it, and may wait for %v", length(w.Start-before.End), length(*before.MaxWait))
	}
	switch {
	case w.Fixed != nil:
	case before.Keep && w.Machine != before.Machine:
		v.stays[before.number] = stay{w.End, w.number, "keep"}
	case before.Keep:
		v.stays[before.number] = stay{w.Start, w.number, "keep"}
	case before.Blocking:
		v.stays[before.number] = stay{w.Start, w.number, "blocking"}
	}
}

// stayFor lets the booking of a fixed operation last while it blocks or keeps its machine for the next,
// which replanning has fixed.
func (v *validator) stayFor(before, w *work) {
	if !before.Blocking && !before.Keep || before.Fixed == nil || before.End == before.Start {
		return
	}
	m, until := &v.machines[before.Machine], w.Start
	if before.Keep && w.Machine != before.Machine {
		until = w.End
	}
	switch {
	case until <= max(before.End, v.shop.Flat.Now):
	case m.Capacity > 0:
		m.loads[len(m.loads)-1].end = until
	case w.Machine != before.Machine || w.End == w.Start:
		m.fixed[len(m.fixed)-1].end = until
	}
}

func (w *work) duration() int64 {
	if w.mode != nil {
		return w.mode.Duration
	}
	return w.crew.working(w.Start, w.End, w.End)
}

func (v *validator) checkLots(before, w *work, lotted int64) {
	lots, delay := int64(before.Lots), before.Lag+v.travel(before.Machine, w.Machine)
	part := func(work int64) int64 { return work/lots + min(work%lots, 1) }
	first, last := part(lotted), part(w.mode.Duration)
	sent, arrives := min(w.Start-delay, before.End), max(w.Start, before.End+delay)
	if sent < before.Start || before.crew.working(before.Start, sent, first) < first {
		v.broken(w.number, "lots", "it starts at %v, before the first lot of the step before it arrives", w.Start)
	} else if arrives > w.End || w.crew.working(arrives, w.End, last) < last {
		v.broken(w.number, "lots", "it ends at %v, too soon after its last lot arrives at %v", w.End, arrives)
	}
}
