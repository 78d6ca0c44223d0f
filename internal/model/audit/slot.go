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
	brokenRun
	startsClosed
	interrupted
	endsClosed
	otherWork
	unattended
	fits
)

// checkWork finds the mode that a slot stands for: the cheapest that fits, and the first of equals.
func (v *validator) checkWork(w *work) error {
	if w.Machine < 0 || w.Machine >= len(v.machines) {
		return v.broken(w.job, w.step, "machine", "it runs on no machine of the shop")
	}
	var nearest *spec.Mode
	var why misfit
	for i := range w.Modes {
		mode := &w.Modes[i]
		if mode.Machine != w.Machine || why == fits && mode.Price >= nearest.Price {
			continue
		}
		if w.End < w.Start || w.End > math.MaxInt64/2 {
			return v.broken(w.job, w.step, "duration", "it cannot run from %v to %v", w.Start, w.End)
		}
		if own := v.fit(w, mode); own > why || own == fits {
			nearest, why = mode, own
		}
	}
	if w.mode = nearest; why >= brokenRun {
		v.muster(w, nearest)
	}
	if why == fits {
		return nil
	}
	return v.explain(w, why)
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
			w.crew = w.crew.with(&v.machines[w.helpers[i]])
		}
	}
}

func (v *validator) fit(w *work, mode *spec.Mode) misfit {
	needs := needsOf(mode)
	if len(w.helpers) != len(needs) {
		return helperCount
	}
	for i, helper := range w.helpers {
		if helper == w.Machine || slices.Contains(w.helpers[:i], helper) || !slices.Contains(needs[i].Among, helper) {
			return wrongHelper
		}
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

// absentee returns a helper who cannot attend the start of the work without a break, or -1.
func (v *validator) absentee(w *work, mode *spec.Mode) int {
	for i, need := range needsOf(mode) {
		until := w.Start + min(need.For, mode.Duration)
		if !w.crew.always(w.Start, until) || v.machines[w.helpers[i]].working(w.Start, until) < until-w.Start {
			return w.helpers[i]
		}
	}
	return -1
}

// explain puts a misfit with w's mode into words.
func (v *validator) explain(w *work, why misfit) error {
	broken := func(rule, format string, args ...any) error { return v.broken(w.job, w.step, rule, format, args...) }
	name, also := v.machines[w.Machine].Name, ""
	if len(w.helpers) > 0 {
		also = " with its helpers"
	}
	switch why {
	case otherMachine:
		return broken("machine", "machine %q cannot do it", name)
	case helperCount:
		return broken("helper", "the number of its helpers is %d, and on machine %q it needs %d", len(w.helpers), name, len(needsOf(w.mode)))
	case wrongHelper:
		return broken("helper", "on machine %q it does not have, for each need, a helper of its own from that need's list", name)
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
	return broken("duration", "it needs %v on machine %q%s, and gets %v", w.mode.Duration, name, also, got)
}
