package promise

import (
	"cmp"
	"context"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/model/flat"
)

const (
	mostRoutes = 4  // that are tried for the new jobs
	mostRounds = 12 // in which more jobs are protected
	mostHolds  = 30 // attempts for jobs that may not wait
)

// policy says which planned work gives way to the asked jobs.
type policy int

const (
	none   policy = iota
	inTurn        // displaced work displaces what came after it, so many jobs lose a little
	toGaps        // displaced work takes the gaps that all other leaves, so a few jobs lose much
)

// inserter builds schedules in three turns. The protected jobs keep their places, the asked jobs go
// where they then end soonest, and all other work stays if it can, or gives way.
// On a large shop a search would not find as much in time.
type inserter struct {
	*question

	kept      []int32 // the planned operations, by start
	wanted    []int32 // those of the asked jobs and the new jobs that these wait for, in an order that they can take
	others    []int32 // those of the other new jobs
	protected []bool  // by job
	start     *jobshop.Timetable
}

// insert offers a schedule for each of the terms. It goes on protecting the jobs that lose, until none
// does or it is hurried.
func (q *question) insert(ctx context.Context, hurried func() bool) {
	routes := int32(1)
	for j, asked := range q.asked {
		if asked && q.f.Has.Routes {
			routes = max(routes, min(q.f.Routes[j], mostRoutes))
		}
	}
	for route := range routes {
		in := q.newInserter(route + 1)
		in.attempt(ctx, none)
		for round := 0; round < mostRounds && ctx.Err() == nil && (round < 2 || !hurried()); round++ {
			before := slices.Clone(in.protected)
			in.protect(in.attempt(ctx, inTurn), in.attempt(ctx, toGaps))
			if slices.Equal(before, in.protected) {
				break
			}
		}
	}
}

// newInserter lets each new job take a route, or its last if it has fewer.
func (q *question) newInserter(route int32) *inserter {
	in := &inserter{question: q, start: q.old.Clone()}
	f, t := q.f, flat.TimesOf(in.start)
	wanted := slices.Clone(q.asked)
	q.addParts(wanted)
	in.protected = slices.Clone(wanted) // a planned part must not give way to what waits for it
	for _, op := range f.Topological() {
		j := f.Job[op]
		switch {
		case f.IsFixed(op):
		case q.planned[j] && t.Present(op):
			if t.Machine[op] < 0 { // its machine is gone
				t.Machine[op] = f.Modes[f.Shortest(op)].Machine
				t.Dismiss(op)
			}
			in.kept = append(in.kept, op)
		case q.planned[j]:
		case q.declined[j] && !wanted[j], f.Has.Routes && !f.OnRoute(op, cmp.Or(f.Begun[j], min(route, f.Routes[j]))):
			t.Omit(op)
		default:
			t.Omit(op)
			t.Machine[op] = f.Modes[f.Shortest(op)].Machine
			if wanted[j] {
				in.wanted = append(in.wanted, op)
			} else {
				in.others = append(in.others, op)
			}
		}
	}
	longest := func(op int32) int64 { // leads the run of an oven
		if mode := t.ModeOf(op); mode >= 0 && f.IsOven(t.Machine[op]) && t.Busy(op) {
			return f.Modes[mode].Duration
		}
		return flat.MaxTime
	}
	slices.SortStableFunc(in.kept, func(a, b int32) int {
		if t.Start[a] != t.Start[b] {
			return cmp.Compare(t.Start[a], t.Start[b])
		}
		return cmp.Compare(longest(b), longest(a))
	})
	return in
}

// addParts marks the jobs that the marked ones wait for.
func (q *question) addParts(marked []bool) {
	f := q.f
	var pending []int32
	for j := range int32(f.Jobs) {
		if marked[j] {
			pending = append(pending, j)
		}
	}
	mark := func(j int32) {
		if !marked[j] {
			marked[j], pending = true, append(pending, j)
		}
	}
	for i := 0; i < len(pending); i++ {
		j := pending[i]
		for _, part := range f.Needs[j] {
			mark(part)
		}
		for op := f.First[j]; op < f.First[j+1]; op++ {
			for _, other := range f.LinksOf(op) {
				mark(f.Job[other])
			}
		}
	}
}

// protect adds the jobs that lose in some schedules or break a limit there. For a nil one it adds those
// that make material.
func (in *inserter) protect(schedules ...*jobshop.Timetable) {
	f := in.f
	for _, s := range schedules {
		for _, op := range in.kept {
			if j := f.Job[op]; s == nil && in.supplies(op) || s != nil && flat.TimesOf(s).End[op] > in.limit(j) {
				in.protected[j] = true
			}
		}
		if s == nil {
			continue
		}
		for _, breach := range flat.TimesOf(s).Breaches() {
			in.protected[f.Job[breach.Op]] = true
		}
	}
	in.addParts(in.protected)
}

// supplies reports whether op gives a material that its job does not take, and so is not just handing it back.
func (in *inserter) supplies(op int32) bool {
	f, j := in.f, in.f.Job[op]
	return slices.ContainsFunc(f.GivesOf(op), func(given flat.Quantity) bool {
		for other := f.First[j]; other < f.First[j+1]; other++ {
			if slices.ContainsFunc(f.TakesOf(other), func(taken flat.Quantity) bool { return taken.Material == given.Material }) {
				return false
			}
		}
		return true
	})
}

// attempt offers and returns a schedule, or returns nil. Where a job waits longer than it may, it holds
// that back and tries again.
func (in *inserter) attempt(ctx context.Context, gives policy) (s *jobshop.Timetable) {
	holds := make([]int64, in.f.Ops)
	for range mostHolds {
		s = in.start.Clone()
		t := flat.TimesOf(s)
		if !in.build(ctx, t, gives, holds) {
			return nil
		}
		in.offer(s)
		held := false
		for _, breach := range t.Breaches() {
			op := breach.Op
			if breach.Rule&(flat.MaxWait|flat.Blocking|flat.Keep) == 0 || in.f.IsFixed(op) || gives == none && in.planned[in.f.Job[op]] {
				continue
			}
			by := breach.By
			if next := t.Next(op); next >= 0 && breach.Rule != flat.MaxWait {
				by = max(by, t.Start[next]-t.End[op]-in.f.Lag[op])
			}
			holds[op], held = t.Start[op]+by, true
		}
		if !held {
			break
		}
	}
	return s
}

// build reports whether every operation has found a place.
func (in *inserter) build(ctx context.Context, t *flat.Times, gives policy, holds []int64) bool {
	x := fitter{newBookings(t), t.Neighbours()}
	stays := func(op int32) bool { return in.planned[in.f.Job[op]] && holds[op] <= t.Start[op] && x.stay(op) }
	book := func(ops []int32) bool {
		return !slices.ContainsFunc(ops, func(op int32) bool {
			return !stays(op) && (ctx.Err() != nil || !x.place(op, max(holds[op], t.Start[op])))
		})
	}
	var first, rest []int32
	for _, op := range in.kept {
		switch {
		case gives == none:
			x.force(op)
		case in.protected[in.f.Job[op]]:
			first = append(first, op)
		default:
			rest = append(rest, op)
		}
	}
	if !book(first) || !book(in.wanted) {
		return false
	}
	if gives == toGaps {
		displaced, delayed := make([]bool, in.f.Ops), make([]bool, in.f.Jobs)
		for _, op := range rest {
			x.order.EachArrival(op, func(other int32, _ int64) { displaced[op] = displaced[op] || displaced[other] })
			j := in.f.Job[op]
			displaced[op] = displaced[op] || slices.ContainsFunc(in.f.Needs[j], func(part int32) bool { return delayed[part] }) || !stays(op)
			delayed[j] = delayed[j] || displaced[op]
		}
		rest = slices.DeleteFunc(rest, func(op int32) bool { return !displaced[op] })
		x.order = t.Neighbours() // it remembers the ends of parts
	}
	return book(rest) && book(in.others)
}
