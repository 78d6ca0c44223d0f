package audit

import (
	"math"
	"slices"

	"github.com/jobshop/jobshop/internal/model/spec"
)

// misfit is why a slot does not stand for a mode. A later one has passed more of the checks.
type misfit int

const (
	otherMachine misfit = iota
	helperCount
	wrongHelper
	smallHelper
	wrongHandover
	brokenRun
	startsClosed
	interrupted
	endsClosed
	otherWork
	unattended
	fits
)

// checkWork finds the mode that a slot stands for: the cheapest that fits, and the first of equals.
func (v *validator) checkWork(w *work) {
	var nearest *spec.Mode
	var why misfit
	for i := range w.Modes {
		mode := &w.Modes[i]
		if mode.Machine != w.Machine || why == fits && mode.Price >= nearest.Price {
			continue
		}
		if !w.sound() {
			v.broken(w.number, "duration", "it cannot run from %v to %v", w.Start, w.End)
			return
		}
		if w.Start < 0 {
			return // it is before the release
		}
		if own := v.fit(w, mode); own > why || own == fits {
			nearest, why = mode, own
		}
	}
	if w.mode = nearest; why >= brokenRun {
		v.muster(w, nearest)
	}
	if why != fits {
		rule, format, args := v.explain(w, why)
		v.broken(w.number, rule, format, args...)
		w.mode = nil
	}
}

func needsOf(mode *spec.Mode) []spec.Need {
	if mode.Duration == 0 {
		return nil
	}
	return mode.Needs
}

// muster sets the crew that w has in a mode for which it has the right helpers.
func (v *validator) muster(w *work, mode *spec.Mode) {
	w.crew = w.crew[:0].with(&v.machines[w.Machine])
	for i, need := range needsOf(mode) {
		if need.For == 0 {
			w.crew = w.crew.with(v.relay(w, i))
		}
	}
}

// relay returns the helper of a need, or all who serve it in turn.
func (v *validator) relay(w *work, need int) *machineRules {
	first := &v.machines[w.Helpers[need]]
	var legs []leg
	for _, h := range w.Handovers {
		if h.Need == need {
			legs = append(legs, leg{h.At, &v.machines[h.To]})
		}
	}
	if legs == nil {
		return first
	}
	return &machineRules{legs: slices.Insert(legs, 0, leg{w.Start, first})}
}

// badHandover returns a handover that is not allowed and why, or "".
func (v *validator) badHandover(w *work, needs []spec.Need) (at int64, why string) {
	if len(w.Handovers) == 0 {
		return 0, ""
	}
	holders, since := slices.Clone(w.Helpers), slices.Repeat([]int64{w.Start}, len(needs))
	for _, h := range w.Handovers {
		switch {
		case h.Need < 0 || h.Need >= len(needs) || !needs[h.Need].Handover:
			return h.At, "is of no need that may be handed over"
		case !slices.Contains(needs[h.Need].Among, h.To):
			return h.At, "is to a helper who is not on the need's list"
		case h.At <= since[h.Need] || h.At >= w.End:
			return h.At, "does not lie between the one before it, or the start, and the end"
		}
		if works, _ := v.machines[holders[h.Need]].state(h.At); works {
			return h.At, "is from a helper who is still working"
		}
		holders[h.Need], since[h.Need] = h.To, h.At
	}
	return 0, ""
}

func (v *validator) fit(w *work, mode *spec.Mode) misfit {
	needs := needsOf(mode)
	if len(w.Helpers) != len(needs) {
		return helperCount
	}
	for i, helper := range w.Helpers {
		if helper == w.Machine || slices.Contains(w.Helpers[:i], helper) || !slices.Contains(needs[i].Among, helper) {
			return wrongHelper
		}
	}
	if v.tooSmall(w, needs) >= 0 {
		return smallHelper
	}
	if _, why := v.badHandover(w, needs); why != "" {
		return wrongHandover
	}
	v.muster(w, mode)
	unbroken, oven := w.crew.always(w.Start, w.End), v.machines[w.Machine].Batch > 0 && mode.Duration > 0
	switch {
	case oven && !unbroken:
		return brokenRun
	case oven && w.End-w.Start >= mode.Duration:
		return fits
	case unbroken && w.End-w.Start != mode.Duration:
		return otherWork
	case unbroken:
	case !w.crew.always(w.Start, w.Start+1):
		return startsClosed
	case !w.Resumable:
		return interrupted
	case !w.crew.always(w.End-1, w.End):
		return endsClosed
	case w.crew.working(w.Start, w.End, mode.Duration+1) != mode.Duration:
		return otherWork
	}
	if v.absentee(w, mode) >= 0 {
		return unattended
	}
	return fits
}

// tooSmall returns a need whose amount is more than its helper's whole capacity, or -1.
func (v *validator) tooSmall(w *work, needs []spec.Need) int {
	for i, need := range needs {
		if capacity := v.machines[w.Helpers[i]].Capacity; capacity > 0 && need.Amount > capacity {
			return i
		}
	}
	return -1
}

// absentee returns a helper who cannot attend the start of the work without a break, or -1.
func (v *validator) absentee(w *work, mode *spec.Mode) int {
	for i, need := range needsOf(mode) {
		until := w.Start + min(need.For, mode.Duration)
		if !w.crew.always(w.Start, until) || v.machines[w.Helpers[i]].working(w.Start, until) < until-w.Start {
			return w.Helpers[i]
		}
	}
	return -1
}

// explain puts a misfit with w's mode into words.
func (v *validator) explain(w *work, why misfit) (rule, format string, args []any) {
	broken := func(rule, format string, args ...any) (string, string, []any) { return rule, format, args }
	name, also := v.machines[w.Machine].Name, ""
	if len(w.Helpers) > 0 {
		also = " with its helpers"
	}
	switch why {
	case otherMachine:
		return broken("machine", "machine %q cannot do it", name)
	case helperCount:
		return broken("helper", "the number of its helpers is %d, and on machine %q it needs %d", len(w.Helpers), name, len(needsOf(w.mode)))
	case wrongHelper:
		return broken("helper", "on machine %q it does not have, for each need, a helper of its own from that need's list", name)
	case smallHelper:
		i := v.tooSmall(w, w.mode.Needs)
		return broken("capacity", "it needs %d of %q, and there are never that many", count(w.mode.Needs[i].Amount), v.machines[w.Helpers[i]].Name)
	case wrongHandover:
		at, fault := v.badHandover(w, needsOf(w.mode))
		return broken("handover", "its handover at %v %s", at, fault)
	case brokenRun:
		return broken("calendar", "a run cannot pause, and oven %q closes between %v and %v", name, w.Start, w.End)
	case startsClosed:
		return broken("calendar", "it starts at %v, outside the working time of machine %q%s", w.Start, name, also)
	case interrupted:
		return broken("calendar", "it is not resumable, and machine %q%s closes between %v and %v", name, also, w.Start, w.End)
	case endsClosed:
		return broken("duration", "it ends at %v, after its last working time on machine %q%s", w.End, name, also)
	case unattended:
		return broken("helper", "%q cannot attend it without a break from its start at %v", v.machines[v.absentee(w, w.mode)].Name, w.Start)
	}
	const plenty = 1000 // times its duration, after which the counting may stop
	got := w.crew.working(w.Start, w.End, min(w.mode.Duration+1, math.MaxInt64/plenty)*plenty)
	return broken("duration", "it needs %v on machine %q%s, and gets %v", length(w.mode.Duration), name, also, length(got))
}
