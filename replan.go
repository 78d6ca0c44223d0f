package jobshop

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// Replan is [Solve] for a shop that is already at work. It takes the instance as it is now, the
// schedule that was being followed, and the time. Both shops must have the same [Units].
//
// Jobs and machines are matched by name, and operations by name or, without names, by their order
// and machines. What started before now is fixed, whatever was edited, and nothing else starts
// before now. An edit that contradicts the past, such as a new step before one that has started,
// is an [*InstanceError].
//
// A running operation keeps its machine and start, and gets the end that its duration and calendar
// now give it. Only one that is not resumable, and has downtime ahead of it, starts again. An
// operation whose setup must be under way at now is fixed too, with all that it waits for, unless
// the changes break their slots.
//
// Unless the search finds a strictly lower cost, the result is the old order, with new jobs last,
// and the old schedule itself if that still holds. To keep more of it, give [Objective] a weight on
// Moved, or use [WithFreeze]. [Diff] tells what has changed.
//
// The result's schedule belongs to a copy of the instance that holds the fixed operations. Its jobs,
// operations and machines keep their positions. After them come any that the instance no longer
// has and the past needs; such jobs have weight 0.
func Replan(ctx context.Context, instance Instance, old Schedule, now int64, optimizer Optimizer, options ...Option) (Result, error) {
	c := configure(options)
	if fault := badTime("the time now", now); fault != "" {
		return Result{}, invalidf("%s", fault)
	}
	shop, err := ShopOf(instance)
	if err != nil {
		return Result{}, err
	}
	before, err := oldSchedule(shop, old)
	if err = cmp.Or(err, c.err); err != nil {
		return Result{}, err
	}
	r, err := newReplanner(shop, before, max(now, shop.Now()))
	if err != nil {
		return Result{}, err
	}
	starts, err := r.starts(c.freeze, *cmp.Or(c.objective, &Objective{}))
	if err != nil {
		return Result{}, err
	}
	options = slices.Concat([]Option{WithStart(starts...)}, options, []Option{func(to *config) { to.began, to.freeze = c.began, 0 }})
	return Solve(ctx, starts[0].Instance(), optimizer, options...)
}

// WithFreeze makes [Replan] keep the machine and the order of all work that was to start within the
// given length after now. Such work shifts in time as the edits require, and is then fixed, with
// all that it waits for. Other work, also a new job, comes after it on each machine.
func WithFreeze(length int64) Option {
	return func(c *config) {
		fault := badTime("the length to freeze", length)
		c.require(fault == "", "%s", fault)
		c.freeze = length
	}
}

// oldSchedule checks that a schedule can be compared with those of a shop.
func oldSchedule(shop *Shop, old Schedule) (*Timetable, error) {
	before, err := view(old)
	if err != nil {
		return nil, fmt.Errorf("the old schedule: %w", err)
	}
	if !shop.units.agree(before.shop.units) {
		return nil, invalidf("the shop and the old schedule count time in different units or from different dates: " +
			"give the shop the old ones with WithUnits, or read the schedule with format.ReadOldSchedule")
	}
	return before, nil
}

// replanner is an [Instance]: the edited shop, with the operations before open fixed at their slots.
type replanner struct {
	*matching
	now   int64
	slots *Timetable // the old ones, but for the ends of running work and the times of frozen work
	open  []int32    // by job, its first operation that is not fixed
	job   jobBuffer
}

func newReplanner(shop *Shop, before *Timetable, now int64) (*replanner, error) {
	m := match(shop, before)
	if !slices.ContainsFunc(m.old.times().Machine, func(machine int32) bool { return machine >= 0 }) {
		return nil, invalidf("the old schedule shares no operation with the shop: jobs and machines are matched by name")
	}
	m, err := m.withPast(now)
	if err != nil {
		return nil, err
	}
	r := &replanner{matching: m, now: now, slots: m.old.Clone(), open: slices.Clone(m.f.Open)}
	for _, fixed := range r.f.Fixed {
		r.slots.put(fixed.Op, Slot{int(fixed.Machine), fixed.Start, fixed.End})
	}
	if err := r.pinStarted(); err != nil {
		return nil, err
	}
	r.pinSetups()
	return r, nil
}

func (r *replanner) NumJobs() int     { return r.f.Jobs }
func (r *replanner) NumMachines() int { return r.f.Machines }

func (r *replanner) Machine(m int) Machine {
	machine := r.shop.Machine(m)
	machine.Ready = max(machine.Ready, r.now)
	return machine
}

func (r *replanner) Job(j int) Job {
	job := r.job.read(r.shop, j)
	for op := r.f.Open[j]; op < r.open[j]; op++ {
		job.Operations[op-r.f.First[j]].Fixed = new(r.slots.slot(op))
	}
	return job
}

// starts returns the schedules to start from, of the shop to solve. Of equals the first wins.
func (r *replanner) starts(freeze int64, objective Objective) ([]Schedule, error) {
	history, frozen := r.history(), r.frozen(freeze)
	starts, err := r.oldOrder(history, frozen)
	if err == nil && slices.Contains(frozen, true) {
		best := slices.MinFunc(starts, func(a, b *Timetable) int { return cmp.Compare(objective.Cost(a), objective.Cost(b)) })
		if err := r.freeze(best, frozen, history); err != nil {
			return nil, err
		}
		starts, err = r.oldOrder(history, nil)
	}
	schedules := make([]Schedule, len(starts))
	for i, start := range starts {
		schedules[i] = start
	}
	return schedules, err
}

// oldOrder builds the shop. It returns the old slots if they still hold there, and then the old
// order with nothing waiting needlessly. That order begins with the operations marked as first.
func (r *replanner) oldOrder(history *flat.History, first []bool) (starts []*Timetable, err error) {
	shop, err := ShopOf(r)
	if err != nil {
		return nil, err
	}
	shop.name, shop.units = r.shop.name, r.shop.units
	if err := shop.flat().Resume(history); err != nil {
		return nil, err
	}
	if same := copyOnto(shop, r.slots); Validate(same) == nil {
		starts = append(starts, same)
	}

	// An operation is as urgent as the most urgent that waits for it, so a new step goes just
	// before the next known one of its job, and a new job after everything.
	keyed := r.slots.Clone()
	key := keyed.times().Start
	r.backwards(func(op, next int32) { key[op] = min(key[op], key[next]) })
	for op := range int32(len(key)) {
		if r.pinned(op) {
			key[op] = -flat.MaxTime - 2
		} else if first != nil && first[op] {
			key[op] -= flat.MaxTime + 1
		}
	}
	timed := NewTimetable(shop)
	return append(starts, timed), SemiActive{}.Decode(timed, keyed.Encoding())
}

// backwards visits each pair of unfixed operations of which next waits for op. It has visited all
// that wait for next by then.
func (r *replanner) backwards(visit func(op, next int32)) {
	f := r.f
	for _, j := range slices.Backward(f.JobOrder) {
		last := f.Last(j)
		for _, whole := range f.Feeds[j] {
			if !r.pinned(last) && !r.pinned(f.Last(whole)) {
				visit(last, r.open[whole])
			}
		}
		for op := last - 1; op >= r.open[j]; op-- {
			visit(op, op+1)
		}
	}
}

// frozen marks the operations that were to start within a length after now and can stay on their
// machines, and all that they wait for.
func (r *replanner) frozen(length int64) []bool {
	if length == 0 {
		return nil
	}
	frozen, old := make([]bool, r.f.Ops), r.slots.times()
	for op := range int32(r.f.Ops) {
		frozen[op] = !r.pinned(op) && old.Start[op] < r.now+length && r.f.ModeOn(op, int(old.Machine[op])) >= 0
	}
	r.backwards(func(op, next int32) { frozen[op] = frozen[op] || frozen[next] })
	return frozen
}

// freeze fixes the marked operations as a schedule has them.
func (r *replanner) freeze(t *Timetable, frozen []bool, history *flat.History) error {
	setups, alone := t.times().SetupTimes(), NewTimetable(t.shop)
	for op := range int32(r.f.Ops) {
		if frozen[op] {
			r.slots.put(op, t.slot(op))
			alone.put(op, t.slot(op))
			r.open[r.f.Job[op]], history.Ops[op].Kept, history.Ops[op].Setup = op+1, true, setups[op]
		}
	}
	return shiftsRunOut(alone) // once fixed, they would be exempt
}
