package jobshop

import (
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/model/replan"
	"github.com/jobshop/jobshop/internal/model/spec"
)

// Difference tells how a schedule differs from an older one.
type Difference struct {
	_ extensible

	// Operations holds those whose slot, helpers or predecessor differ, by their start in the later schedule.
	// Removed ones come last.
	Operations []Change
	// Jobs holds those that are new, removed, or complete at another time.
	Jobs []JobChange
	// Open counts the unfixed operations that both schedules have. After.Moved of them have moved.
	Open int64
	// Before and After measure the two schedules by the later one's due dates, weights, setups and prices.
	// Before counts only the jobs that both have.
	Before, After Measures
}

// Change is what has happened to one operation.
type Change struct {
	_ extensible

	// Old and New are the operation in each schedule's shop, or Ref{-1, -1} where it is missing.
	Old, New Ref
	// Kind is the first of these that holds:
	//   - "added", "removed"
	//   - "restarted": it had started, and starts again
	//   - "machine": it runs on another machine
	//   - "order": it is not fixed, and has another predecessor among the old operations
	//   - "helpers": it has other helpers
	//   - "time": only its start or its end differs
	Kind string
	// Moved is whether the objective of that name counts it.
	Moved bool
}

// JobChange is what has happened to one job.
type JobChange struct {
	_ extensible

	// Old and New are its positions in each schedule's shop, or -1 where it is missing.
	Old, New int
	// Before and After are its completions, or 0 where it is missing.
	Before, After int64
}

// Diff compares two schedules, whose shops may differ but must have the same length of a tick. It
// matches jobs, operations and machines as [Replan] does, and like it counts from the earlier origin.
func Diff(old, later Schedule) (Difference, error) {
	after, err := view(later)
	if err != nil {
		return Difference{}, err
	}
	before, ahead, err := oldSchedule(after.shop, old)
	if err != nil {
		return Difference{}, err
	}
	after, err = after.since(ahead)
	if err != nil {
		return Difference{}, err
	}
	m := comparison{replan.Match(after.shop.spec(), before.spec()), after.shop.flat(), before, after}
	records := m.Records()
	was := m.f.Places(records)
	moved := after.times().Moved(was, records)
	d := Difference{Operations: m.changes(moved, after.times().Moved(was, nil)), Jobs: m.jobChanges(), Before: m.oldMeasures(), After: Measure(after)}
	d.After.Moved = int64(len(moved))
	for _, place := range was {
		if place.Machine != flat.NewOperation {
			d.Open++
		}
	}
	return d, nil
}

// comparison is an old schedule laid over a later one.
type comparison struct {
	*replan.Matching

	f             *flat.Shop // of the later one
	before, after *Timetable
}

func (m comparison) changes(moved, reordered []int32) (changes []Change) {
	counted, otherOrder := make([]bool, m.f.Ops), make([]bool, m.f.Ops)
	for _, op := range reordered {
		otherOrder[op] = true
	}
	for _, op := range moved {
		counted[op] = true
	}
	for _, op := range m.after.times().ByStart() {
		c := Change{Old: m.before.shop.Ref(int(m.Source[op])), New: m.after.shop.Ref(int(op)), Moved: counted[op]}
		switch was, is := Slot(spec.SlotOf(m.Old.Times, op)), m.after.slot(op); {
		case m.f.Removed(c.New.Job), is.Machine == Absent && m.Source[op] < 0:
			continue
		case is.Machine == Absent:
			c.Kind = "removed"
		case m.Source[op] < 0:
			c.Kind = "added"
		case was.Start < m.f.Now && is.Start >= m.f.Now:
			c.Kind = "restarted"
		case was.Machine != is.Machine:
			c.Kind = "machine"
		case otherOrder[op]:
			c.Kind = "order"
		case m.OtherHelpers(m.after.times(), op):
			c.Kind = "helpers"
		case was != is:
			c.Kind = "time"
		default:
			continue
		}
		changes = append(changes, c)
	}
	for _, op := range m.Unmatched() {
		if m.before.slot(op).Start >= m.f.Now {
			changes = append(changes, Change{Old: m.before.shop.Ref(int(op)), New: Ref{-1, -1}, Kind: "removed"})
		}
	}
	return changes
}

// oldCompletion returns when a job was to be complete, by its old position.
func (m comparison) oldCompletion(j int) int64 {
	return m.before.times().Completion(int32(j))
}

func (m comparison) jobChanges() (changes []JobChange) {
	was := m.before.shop.flat()
	stays := make([]bool, was.Jobs)
	for j, oldJ := range m.Jobs {
		if m.f.Removed(j) {
			continue
		}
		c := JobChange{Old: oldJ, New: j, After: m.after.times().Completion(int32(j))}
		if oldJ >= 0 {
			c.Before, stays[oldJ] = m.oldCompletion(oldJ), true
		}
		if oldJ < 0 || c.Before != c.After {
			changes = append(changes, c)
		}
	}
	for j := range stays {
		if !stays[j] && m.oldCompletion(j) > m.f.Now && !was.Removed(j) {
			changes = append(changes, JobChange{Old: j, New: -1, Before: m.oldCompletion(j)})
		}
	}
	return changes
}

func (m comparison) oldMeasures() Measures {
	shared, ends := *m.f, make([]int64, m.f.Ops)
	shared.Due, shared.Weight = slices.Clone(m.f.Due), slices.Clone(m.f.Weight)
	var penalties int64
	for j, oldJ := range m.Jobs {
		declined := m.before.Declined(oldJ)
		if declined {
			penalties += m.f.PenaltyOf(int32(j))
		}
		if oldJ < 0 || m.f.Removed(j) || declined {
			shared.Due[j], shared.Weight[j] = flat.NoDue, 0
		} else {
			ends[m.f.Last(int32(j))] = m.oldCompletion(oldJ)
		}
	}
	setup := flat.Weights{Setup: 1}.Of(m.Old.Times)
	all := measures(func(w flat.Weights) int64 { return w.Cost(&shared, ends, setup) })
	all.Declined = penalties
	all.Price = flat.Weights{Price: 1}.Of(m.Old.Times)
	return all
}
