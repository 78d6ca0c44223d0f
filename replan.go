package jobshop

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/model/replan"
	"github.com/jobshop/jobshop/internal/model/spec"
)

// Replan is [Solve] for a shop that is already at work. It takes the instance as it is now, the
// schedule that was being followed, and the time. Both shops must have the same [Units].
//
// Jobs and machines are matched by name, and operations by name or, without names, by their order
// and machines. What started before now is fixed, whatever was edited, and nothing else starts
// before now. An edit that contradicts the past, such as a new step before one that has started,
// is an [*InstanceError].
//
// A running operation keeps its machine, helpers and start, and gets the end that its duration and
// calendar now give it. Only one that is not resumable, and has downtime ahead of it, starts again,
// with its whole run in an oven and any running step that it hands lots. Kept work holds a helper
// only as long as its need asks. An operation whose setup must be under way at now is fixed too, with all that it waits for, unless
// the changes break their slots.
//
// Unless the search finds a strictly lower cost, the result is the old order, with new jobs last,
// and the old schedule itself if that still holds. To keep more of it, give [Objective] a weight on
// Moved, or use [WithFreeze]. [Diff] tells what has changed.
//
// After a breakdown the hard limits often cannot be kept. The [*LimitError] then holds the schedule.
//
// The result's schedule belongs to a copy of the instance that holds the fixed operations. Its jobs,
// operations and machines keep their positions. After them come any that the instance no longer
// has and the past needs; such jobs have weight 0.
func Replan(ctx context.Context, instance Instance, old Schedule, now int64, optimizer Optimizer, options ...Option) (Result, error) {
	c := configure(options)
	if fault := spec.BadTime("the time now", now); fault != "" {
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
	starts, err := replanned(shop, before, max(now, shop.Now()), &c)
	if err != nil {
		return Result{}, err
	}
	options = slices.Concat([]Option{WithStart(starts...)}, options, []Option{func(to *config) { to.began, to.freeze = c.began, 0 }})
	return Solve(ctx, starts[0].Instance(), optimizer, options...)
}

// replanned returns the schedules to start from, of the shop to solve.
func replanned(shop *Shop, before *Timetable, now int64, c *config) (starts []Schedule, err error) {
	wrap := func(compiled spec.Shop) *Shop { return shopFrom(compiled).WithName(shop.name).WithUnits(shop.units) }
	weights := func(compiled spec.Shop) flat.Weights {
		return cmp.Or(c.objective, &Objective{}).weights(wrap(compiled))
	}
	found, err := replan.Starts(shop.spec(), before.spec(), replan.Request{Now: now, Freeze: c.freeze, Weights: weights})
	if err != nil {
		return nil, public(err)
	}
	whole := wrap(found[0].Shop)
	for _, start := range found {
		t := &Timetable{shop: whole}
		*t.times() = *start.Times
		t.times().Shop, starts = whole.flat(), append(starts, t)
	}
	return starts, nil
}

func (t *Timetable) spec() replan.Schedule {
	return replan.Schedule{Shop: t.shop.spec(), Times: t.times()}
}

// WithFreeze makes [Replan] keep the machine and the order of all work that was to start within the
// given length after now. Such work shifts in time as the edits require, and is then fixed, with
// all that it waits for. Other work, also a new job, comes after it on each machine.
// Frozen work changes helpers only if others end it sooner after a delay, and is held to its hard limits.
func WithFreeze(length int64) Option {
	return func(c *config) {
		fault := spec.BadTime("the length to freeze", length)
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
