// Package audit checks a schedule against its shop. It reads the jobs and machines as they were given,
// and on purpose shares no timing code with the decoders or the searches: they compute when work can
// end, and it counts the working time inside each slot.
package audit

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/jobshop/jobshop/internal/kit/radix"
	"github.com/jobshop/jobshop/internal/model/spec"
)

// Schedule gives each operation's slot and helpers.
type Schedule interface {
	Slot(job, operation int) spec.Slot
	Helpers(job, operation int) []int
}

// Violation mirrors jobshop.Violation.
type Violation struct {
	Job, Operation int
	Rule, Message  string
}

func (v *Violation) Error() string { return v.Message }

// Leniency is what a schedule may break on its way to being feasible.
type Leniency struct {
	Overtime bool // where a search places work that outlasts shifts listed once
	Limits   bool
}

// Check returns a *Violation for the first broken rule, or nil. It names a hard limit only if all other
// rules hold.
func Check(shop spec.Shop, s Schedule, allow Leniency) (err error) {
	v := validator{shop: shop, schedule: s, machines: make([]machineRules, shop.Flat.Machines), families: map[string]int32{"": 0}}
	v.members, v.leaves = map[int32]member{}, map[int32]int64{}
	for m := range v.machines {
		v.machines[m] = v.rulesOf(m, allow.Overtime)
	}
	var buffer spec.Buffer
	handover, waits := make([]int64, shop.Flat.Jobs), []int(nil)
	for j := range handover {
		job := buffer.Read(shop, j)
		if handover[j], err = v.checkJob(j, &job); err != nil {
			return err
		}
		if len(job.After) > 0 {
			waits = append(waits, j)
		}
	}
	for _, j := range waits {
		if err := v.checkAfter(j, handover); err != nil {
			return err
		}
	}
	for m := range v.machines {
		if err := v.checkQueue(&v.machines[m]); err != nil {
			return err
		}
	}
	if allow.Limits {
		return nil
	}
	return v.limit
}

type validator struct {
	shop     spec.Shop
	schedule Schedule
	machines []machineRules
	families map[string]int32 // numbers those that setups name; none is 0
	members  map[int32]member // by number, the operations in ovens
	leaves   map[int32]int64  // by number, when a blocking operation's job goes on
	sorter   radix.Sorter[booking]
	limit    error   // the first hard limit that is broken
	pair     [2]work // an operation and the one before it, in either order
}

// work is an operation in its slot.
type work struct {
	*spec.Operation
	spec.Slot

	job, step int
	number    int32
	fact      bool    // it is fixed, and not merely frozen
	attended  []int64 // if it is fixed; see flat.Fixed.For
	helpers   []int
	crew      crew       // whose working time it follows
	mode      *spec.Mode // that the slot stands for; nil for a fact
}

func (v *validator) broken(j, k int, rule, format string, args ...any) error {
	for i, arg := range args {
		if ticks, ok := arg.(int64); ok {
			args[i] = v.shop.Clock.Format(ticks)
		}
	}
	message := fmt.Sprintf("%s breaks the %s rule: %s", v.shop.Describe(v.shop.Flat.First[j]+int32(k)), rule, fmt.Sprintf(format, args...))
	return &Violation{Job: j, Operation: k, Rule: rule, Message: message}
}

// breach is broken for a hard limit.
func (v *validator) breach(j, k int, rule, format string, args ...any) {
	if v.limit == nil {
		v.limit = v.broken(j, k, rule, format, args...)
	}
}

// checkJob checks each slot on its own and against the one before, books it on its machine and
// helpers, and returns when a job that comes after this one may start.
func (v *validator) checkJob(j int, job *spec.Job) (ready int64, err error) {
	w, before := &v.pair[0], &v.pair[1]
	for k := range job.Operations {
		w, before = before, w
		*w = work{Operation: &job.Operations[k], Slot: v.schedule.Slot(j, k), job: j, step: k, crew: w.crew[:0]}
		w.number, w.helpers = v.shop.Flat.First[j]+int32(k), v.schedule.Helpers(j, k)
		if w.Fixed != nil {
			err = v.checkFixed(w)
		}
		if err == nil && !w.fact {
			err = v.checkOpen(job, before, w)
		}
		if err != nil {
			return 0, err
		}
		if w.End > w.Start {
			v.book(w, cmp.Or(w.Family, job.Name))
		}
	}
	if job.Deadline != nil && !w.fact && w.End > *job.Deadline {
		v.breach(j, w.step, "deadline", "it ends at %v, after its job's deadline at %v", w.End, *job.Deadline)
	}
	return w.End + w.Lag, nil
}

func (v *validator) checkFixed(w *work) error {
	switch {
	case w.Slot != *w.Fixed:
		return v.broken(w.job, w.step, "fixed", "it is fixed on machine %q from %v to %v, and was moved", v.machines[w.Fixed.Machine].Name, w.Fixed.Start, w.Fixed.End)
	case !slices.Equal(w.helpers, w.FixedHelpers):
		return v.broken(w.job, w.step, "fixed", "it is fixed, and was given other helpers")
	}
	fixed := v.shop.Flat.FixedOf(w.number)
	w.fact, w.attended, w.crew = !v.shop.Flat.Frozen(fixed), fixed.For, w.crew.with(&v.machines[w.Machine])
	for i, helper := range w.helpers {
		if w.attended == nil || w.attended[i] == 0 {
			w.crew = w.crew.with(&v.machines[helper])
		}
	}
	return nil
}

// checkOpen checks an operation that is no fact. For a job's first, before means nothing.
func (v *validator) checkOpen(job *spec.Job, before, w *work) error {
	j, k := w.job, w.step
	var lotted int64 // the work of before, if it hands on lots
	if k > 0 && before.Lots > 1 {
		lotted = before.duration()
	}
	switch {
	case w.Start < job.Release:
		return v.broken(j, k, "release", "it starts at %v, before its job's release at %v", w.Start, job.Release)
	case w.Start < v.shop.Flat.Now:
		return v.broken(j, k, "ready", "it starts at %v, and the shop was replanned at %v", w.Start, v.shop.Flat.Now)
	case k > 0 && lotted == 0 && w.Start < before.End+before.Lag:
		return v.broken(j, k, "precedence", "it starts at %v, and the step before it, with its lag, lasts until %v", w.Start, before.End+before.Lag)
	case w.Start < w.Earliest:
		return v.broken(j, k, "earliest", "it starts at %v, before its earliest start at %v", w.Start, w.Earliest)
	}
	if err := v.checkWork(w); err != nil {
		return err
	}
	if lotted > 0 {
		if err := v.checkLots(before, w, lotted); err != nil {
			return err
		}
	}
	if w.Latest != nil && w.Start > *w.Latest {
		v.breach(j, k, "latest", "it starts at %v, after its latest start at %v", w.Start, *w.Latest)
	}
	if k > 0 && before.MaxWait != nil && w.Start-before.End > *before.MaxWait {
		v.breach(j, k-1, "maxWait", "its job waits for %v after it, and may wait for %v", w.Start-before.End, *before.MaxWait)
	}
	if k > 0 && before.Blocking && w.Fixed == nil {
		v.leaves[before.number] = w.Start
	}
	return nil
}

func (w *work) duration() int64 {
	if w.mode != nil {
		return w.mode.Duration
	}
	return w.crew.working(w.Start, w.End, w.End)
}

func (v *validator) checkLots(before, w *work, lotted int64) error {
	lots := int64(before.Lots)
	part := func(work int64) int64 { return work/lots + min(work%lots, 1) }
	first, last := part(lotted), part(w.mode.Duration)
	if sent := min(w.Start-before.Lag, before.End); sent < before.Start || before.crew.working(before.Start, sent, first) < first {
		return v.broken(w.job, w.step, "lots", "it starts at %v, before the first lot of the step before it arrives", w.Start)
	}
	if arrives := max(w.Start, before.End+before.Lag); arrives > w.End || w.crew.working(arrives, w.End, last) < last {
		return v.broken(w.job, w.step, "lots", "it ends at %v, too soon after its last lot arrives at %v", w.End, arrives)
	}
	return nil
}

func (v *validator) checkAfter(j int, handover []int64) error {
	f := v.shop.Flat
	op := f.First[j]
	for op < f.Open[j] && !f.Frozen(f.FixedOf(op)) {
		op++
	}
	if op == f.First[j+1] {
		return nil
	}
	k := int(op - f.First[j])
	start := v.schedule.Slot(j, k).Start
	for _, part := range v.shop.After[j] {
		if start < handover[part] {
			return v.broken(j, k, "after", "it starts at %v, and job %q, with its lag, lasts until %v", start, v.shop.JobNames[part], handover[part])
		}
	}
	return nil
}
