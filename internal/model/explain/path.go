// Package explain tells why a schedule takes as long as it does.
package explain

import (
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/model/spec"
)

// Path returns the chain of operations, earliest first, that sets the end of one.
func Path(shop spec.Shop, t *flat.Times, op int32) (path []int32) {
	w := walk{shop, t, t.Neighbours(), make([]bool, t.Shop.Ops)}
	for ; op >= 0; op = w.heldUpBy(op) {
		path, w.seen[op] = append(path, op), true
	}
	slices.Reverse(path)
	return path
}

type walk struct {
	shop  spec.Shop
	t     *flat.Times
	order *flat.Neighbours
	seen  []bool // waits form circles where jobs swap machines or cannot wait
}

// heldUpBy returns the operation that keeps op from starting sooner, or -1.
func (w *walk) heldUpBy(op int32) int32 {
	f, t := w.t.Shop, w.t
	if f.IsFixed(op) {
		return -1
	}
	for member := op; ; {
		if cause := w.pushedBy(member); cause >= 0 {
			return cause
		}
		if wait := f.WaitAfter(member); wait != flat.NoLimit && t.End[member]+wait == t.Start[member+1] && !w.seen[member+1] {
			return member + 1
		}
		if member = w.order.Mate[member]; member == op || f.IsFixed(member) {
			return -1
		}
	}
}

// pushedBy returns an operation before op that lets it start no sooner than it does, or -1. On a tie it
// prefers the one before it on its machine, which gives the longest blocks.
func (w *walk) pushedBy(op int32) int32 {
	f, t := w.t.Shop, w.t
	cause, ready := int32(-1), w.order.Unhindered(op)
	waitFor := func(other int32, until int64) {
		if until >= ready && !w.seen[other] {
			cause, ready = other, until
		}
	}
	for _, part := range w.shop.After[f.Job[op]] { // EachWait leaves out the fixed ones
		if last := f.Last(int32(part)); op == f.Open[f.Job[op]] {
			waitFor(last, t.End[last]+f.Lag[last])
		}
	}
	w.order.EachWait(op, waitFor)
	whole := t.Whole(op)
	switch {
	case max(ready, whole) >= flat.MaxTime:
	case w.firstStart(op, ready, 0) == t.Start[op]:
		return cause
	case whole > 0 && !w.seen[op-1] && w.firstStart(op, ready, whole) == t.Start[op]:
		return op - 1
	}
	return -1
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
	case len(t.Helpers(op)) == len(f.NeedsOf(mode)):
		from, _, _ = f.PlaceWith(op, mode, t.Helpers(op), from, whole)
	}
	return from
}
