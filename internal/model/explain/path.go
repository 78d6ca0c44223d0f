// Package explain tells why a schedule takes as long as it does.
package explain

import (
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// Path returns the chain of operations, earliest first, that sets the end of one.
func Path(t *flat.Times, op int32) []int32 { return newWalk(t).path(op) }

// Causes returns the function that tells which operation keeps another from starting sooner, or -1.
// Unlike a Path, following it may lead round in a circle.
func Causes(t *flat.Times) func(op int32) int32 { return newWalk(t).heldUpBy }

// Last returns the operation that sets the makespan, or -1 if every job is declined.
func Last(t *flat.Times) int32 {
	last := int32(-1)
	for j := range int32(t.Shop.Jobs) {
		if op := t.Ending(j); op >= 0 && (last < 0 || t.End[op] > t.End[last]) {
			last = op
		}
	}
	return last
}

// Scarce returns the material for which the critical path waits longest, or -1.
func Scarce(t *flat.Times) int32 {
	if !t.Shop.Has.Materials {
		return -1
	}
	w, waits := newWalk(t), make([]int64, len(t.Shop.Materials))
	for _, op := range w.path(Last(t)) {
		if at, material := w.order.Supplied(op); at > 0 && at < flat.MaxTime && w.starts(op, at, 0) {
			waits[material] += max(0, at-w.ready(op))
		}
	}
	if longest := slices.Max(waits); longest > 0 {
		return int32(slices.Index(waits, longest))
	}
	return -1
}

func newWalk(t *flat.Times) *walk { return &walk{t, t.Neighbours(), make([]bool, t.Shop.Ops)} }

func (w *walk) path(op int32) (path []int32) {
	for ; op >= 0; op = w.heldUpBy(op) {
		path, w.seen[op] = append(path, op), true
	}
	slices.Reverse(path)
	return path
}

type walk struct {
	t     *flat.Times
	order *flat.Neighbours
	seen  []bool // waits form circles where jobs swap machines or cannot wait
}

// heldUpBy returns the operation that keeps op from starting sooner, or -1.
func (w *walk) heldUpBy(op int32) int32 {
	f, t := w.t.Shop, w.t
	if f.IsFixed(op) || !t.Present(op) {
		return -1
	}
	for member := op; ; {
		if cause := w.pushedBy(member); cause >= 0 {
			return cause
		}
		if next := t.Next(member); next >= 0 && t.End[member]+f.WaitAfter(member) == t.Start[next] && !w.seen[next] {
			return next
		}
		if member = w.order.Mate[member]; member == op || f.IsFixed(member) {
			return -1
		}
	}
}

// pushedBy returns an operation before op that lets it start no sooner than it does, or -1. On a tie it
// prefers the one before it on its machine, which gives the longest blocks.
func (w *walk) pushedBy(op int32) int32 {
	t := w.t
	cause, ready := int32(-1), w.order.Unhindered(op)
	waitFor := func(other int32, until int64) {
		if until >= ready && !w.seen[other] {
			cause, ready = other, until
		}
	}
	w.order.EachWait(op, waitFor)
	whole := t.Whole(op)
	switch {
	case max(ready, whole) >= flat.MaxTime:
	case w.starts(op, ready, 0):
		return cause
	case whole > 0 && !w.seen[t.Previous(op)] && w.starts(op, ready, whole):
		return t.Previous(op)
	case w.order.Barred(op):
		return cause
	}
	return -1
}

// starts reports whether op starts as soon as the calendars and the last lot let it, from a time on.
func (w *walk) starts(op int32, from, whole int64) bool {
	return w.firstStart(op, from, whole) == w.t.Start[op]
}

// firstStart returns when the calendars and the last lot let op start from a time on.
func (w *walk) firstStart(op int32, from, whole int64) int64 {
	f, t := w.t.Shop, w.t
	mode := t.ModeOf(op)
	switch {
	case !t.Busy(op) || mode < 0:
		return max(from, whole)
	case f.IsOven(t.Machine[op]) && t.End[op]-t.Start[op] <= f.Calendar[t.Machine[op]].Longest():
		from, _ = f.Calendar[t.Machine[op]].Place(from, t.End[op]-t.Start[op], false)
	case f.Modes[mode].Duration == 0:
		from, _ = f.Calendar[t.Machine[op]].Place(from, 1, true)
	case t.Handovers[op] != nil:
		if c, meet := f.Together(mode, t.Helpers(op)); meet {
			from, _ = c.Place(from, 1, true)
		}
	case len(t.Helpers(op)) == len(f.NeedsOf(mode)):
		from, _, _ = f.PlaceAfter(t.Previous(op), op, mode, t.Helpers(op), from, whole)
	}
	return from
}
