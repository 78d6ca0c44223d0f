package promise

import (
	"slices"

	"github.com/jobshop/jobshop/internal/model/calendar"
	"github.com/jobshop/jobshop/internal/model/flat"
)

const (
	mostCrews = 48     // choices of helpers for one mode
	mostTries = 20_000 // starts for one choice, and changes of shift or level within one slot
)

// fitter finds operations their places among bookings.
type fitter struct {
	*bookings

	order *flat.Neighbours
}

// choice is a mode with its helpers, and the start at which they fit.
type choice struct {
	mode       int32
	with       []int32
	start, end int64
}

// ready returns when op's job lets it start on its present machine, and when its last lot arrives, or 0.
func (x fitter) ready(op int32) (from, whole int64) {
	t, f := x.t, x.t.Shop
	from = f.EarliestOf(op)
	x.order.EachArrival(op, func(_ int32, until int64) { from = max(from, until) })
	if before := t.Previous(op); before >= 0 && f.Lots != nil && f.Lots[before] > 1 {
		whole = t.End[before] + f.Lag[before] + f.TravelTime(t.Machine[before], t.Machine[op])
	}
	return from, whole
}

// stay books op where it is, if it still fits there. A run of an oven is formed anew, since it may
// have lost its longest member.
func (x fitter) stay(op int32) bool {
	t, f := x.t, x.t.Shop
	mode, end := t.ModeOf(op), t.End[op]
	from, whole := x.ready(op)
	if mode < 0 || from > t.Start[op] {
		return false
	}
	if whole > t.Start[op] {
		if !t.Busy(op) {
			return false
		}
		if start, _, ok := f.PlaceAfter(t.Previous(op), op, mode, t.Helpers(op), t.Start[op], whole); !ok || start > t.Start[op] {
			return false
		}
	}
	if f.IsOven(t.Machine[op]) {
		t.End[op] = t.Start[op] + f.Modes[mode].Duration
	}
	changes, next := x.check(op)
	if next != free {
		t.End[op] = end
		return false
	}
	leaves, _ := t.LetsGo(op)
	x.enter(op, leaves, changes)
	return true
}

// place books op where it ends soonest, from a time on. On a tie it keeps its machine and helpers.
func (x fitter) place(op int32, from int64) bool {
	t, f := x.t, x.t.Shop
	best := choice{end: flat.MaxTime}
	try := func(mode int32, with []int32) {
		if c, ok := x.fit(op, choice{mode: mode, with: with, start: from}, best.end); ok {
			best = c
		}
	}
	if mode := t.ModeOf(op); mode >= 0 && len(t.Helpers(op)) == len(f.NeedsOf(mode)) {
		try(mode, slices.Clone(t.Helpers(op)))
	}
	for mode := f.ModeAt[op]; mode < f.ModeAt[op+1]; mode++ {
		for _, with := range crews(f.NeedsOf(mode)) {
			try(mode, with)
		}
	}
	if best.end == flat.MaxTime {
		return false
	}
	x.fit(op, best, flat.MaxTime)
	changes, _ := x.check(op)
	x.setSetter(op, flat.Nobody)
	x.enter(op, t.End[op], changes)
	return true
}

func crews(needs []flat.Need) [][]int32 {
	all := [][]int32{nil}
	for _, need := range needs {
		var longer [][]int32
		for _, helper := range need.Among {
			for _, crew := range all {
				if len(longer) < mostCrews && !slices.Contains(crew, helper) {
					longer = append(longer, append(slices.Clone(crew), helper))
				}
			}
		}
		all = longer
	}
	return all
}

// fit writes op's first free placement in a choice, from its start on, if that ends before a limit.
func (x fitter) fit(op int32, c choice, limit int64) (choice, bool) {
	t := x.t
	t.Machine[op] = t.Shop.Modes[c.mode].Machine
	from, whole := x.ready(op)
	from = max(from, c.start)
	for try := 0; try < mostTries && from < limit; try++ {
		next := x.time(op, c, from, whole)
		if next == free {
			if t.End[op] >= limit {
				break
			}
			_, next = x.check(op)
		}
		if next == free {
			c.start, c.end = t.Start[op], t.End[op]
			if run := x.runFor(op); run != nil && t.Busy(op) {
				c.end = t.End[run.Op]
			}
			return c, c.end < limit
		}
		from = max(from+1, x.nextRun(op, next))
	}
	return c, false
}

// nextRun returns the start of an oven's run that lies between op's and a later time, or else that time.
func (x fitter) nextRun(op int32, later int64) int64 {
	m := x.t.Machine[op]
	if !x.t.Shop.IsOven(m) {
		return later
	}
	for _, run := range x.queues[m][x.after(m, x.t.Start[op]):] {
		if run.Start > x.t.Start[op] {
			return min(later, run.Start)
		}
	}
	return later
}

// time writes the first placement of a choice that the calendars allow from a time on.
func (x fitter) time(op int32, c choice, from, whole int64) int64 {
	t, f := x.t, x.t.Shop
	t.SetHelpers(op, c.with)
	t.SetHandovers(op, nil)
	if f.Modes[c.mode].Duration == 0 {
		t.Start[op], t.End[op] = max(from, whole), max(from, whole)
		return free
	}
	needs := f.NeedsOf(c.mode)
	if need := slices.IndexFunc(needs, func(n flat.Need) bool { return n.Handover }); need >= 0 {
		return x.relay(op, c, need, max(from, whole))
	}
	start, end, ok := f.PlaceAfter(t.Previous(op), op, c.mode, c.with, from, whole)
	if !ok {
		return flat.MaxTime
	}
	t.Start[op], t.End[op] = start, end
	return free
}

// relay is time for a mode with a need that passes on, to whoever is free and can go on soonest.
func (x fitter) relay(op int32, c choice, need int, from int64) int64 {
	t, f := x.t, x.t.Shop
	needs, left, crew := f.NeedsOf(c.mode), f.Modes[c.mode].Duration, slices.Clone(c.with)
	all, meet := f.Together(c.mode, crew)
	if !meet {
		return flat.MaxTime
	}
	work := all.Stretch(from)
	t.Start[op] = work.Start
	for i, n := range needs {
		attended := f.Calendar[crew[i]].Stretch(work.Start)
		switch until := min(attended.End, work.End); {
		case n.For == 0:
		case attended.Start > work.Start:
			return attended.Start
		case until-work.Start < min(n.For, left):
			return until
		}
	}
	var handovers []flat.Handover
	for try := 0; work.End-work.Start < left; try++ {
		left -= work.End - work.Start
		stopped, holder := work.End, crew[need]
		work = x.resumes(c.mode, crew, stopped)
		for _, helper := range needs[need].Among {
			relief := slices.Clone(crew)
			relief[need] = helper
			sooner := x.resumes(c.mode, relief, stopped)
			use := flat.Use{Start: sooner.Start, End: sooner.Start + min(left, sooner.End-sooner.Start), Amount: needs[need].Amount}
			if sooner.Start < work.Start && !slices.Contains(crew, helper) && x.busy(helper, use, -1) == free &&
				f.Calendar[holder].Stretch(sooner.Start).Start > sooner.Start {
				work, crew = sooner, relief
			}
		}
		if try == mostTries || work.Start >= flat.MaxTime {
			return flat.MaxTime
		}
		if work.Start > stopped && !f.Resumable[op] {
			return all.Stretch(from).End
		}
		if crew[need] != holder {
			handovers = append(handovers, flat.Handover{Need: int32(need), To: crew[need], At: work.Start})
		}
	}
	t.End[op] = work.Start + left
	t.SetHandovers(op, handovers)
	return free
}

// resumes returns the next stretch in which a mode's crew can work.
func (x fitter) resumes(mode int32, crew []int32, from int64) calendar.Span {
	if all, meet := x.t.Shop.Together(mode, crew); meet {
		return all.Stretch(from)
	}
	return calendar.Span{Start: flat.MaxTime, End: flat.MaxTime}
}
