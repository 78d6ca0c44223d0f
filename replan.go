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
// schedule that was being followed, and the time. It keeps that schedule's objective, unless it is given
// another. With [WithReports], the schedule may be nil.
//
// Jobs and machines are matched by name, and operations by name or, without names, by their order
// and machines. What has started is fixed, and nothing else starts before now. Where nothing is
// reported, the old schedule counts as followed, unless the facts rule that out: the step before was
// not over, the machine or a helper was down or busy, or the release or a material had not come.
// [Result.Unstarted] lists such work. An edit that contradicts the past, such as a new step before one
// that has started, is an [*InstanceError].
//
// Running work keeps its machine and start, and gets the end that its report, or its duration and
// calendar, now give it. If its helper is away, the rest passes to another who ends it sooner. Without
// a report, work that cannot pause and meets downtime starts again. An operation whose setup must be under
// way at now is fixed too, with all that it waits for, unless the changes break their slots.
//
// Unless a strictly lower cost is found, the result is the old order, with new jobs last,
// and the old schedule itself if that still holds. To keep more of it, give [Objective] a weight on
// Moved, or use [WithFreeze]. [Diff] tells what has changed.
//
// After a breakdown the hard limits often cannot be kept. The [*LimitError] then holds the schedule.
//
// The result's schedule belongs to a copy of the instance that holds the fixed operations. Its jobs,
// operations and machines keep their positions. After them come any that the instance no longer
// has and the past needs; such jobs have weight 0.
//
// A tick must be as long in both shops, but their origins may differ. Now and the reports count from the
// instance's. The result counts from the earlier one, so read its times with its own shop's [Units].
func Replan(ctx context.Context, instance Instance, old Schedule, now int64, optimizer Optimizer, options ...Option) (Result, error) {
	c := configure(options)
	if fault := spec.BadTime("the time now", now); fault != "" {
		return Result{}, invalidf("%s", fault)
	}
	shop, err := ShopOf(instance)
	if err = cmp.Or(err, c.err); err != nil {
		return Result{}, err
	}
	if t, ok := old.(*Timetable); len(c.reports) > 0 && (old == nil || ok && t == nil) {
		old = unplanned(shop)
	}
	before, ahead, err := oldSchedule(shop, old)
	if err != nil {
		return Result{}, err
	}
	objective := *cmp.Or(c.objective, before.objective, &Objective{})
	if err := objective.check(shop); err != nil {
		return Result{}, err
	}
	now = max(now, shop.Now())
	request := replan.Request{Now: now + ahead, Freeze: c.freeze, Since: ahead}
	request.Reports, err = numbered(shop, c.reports, now, ahead)
	if err != nil {
		return Result{}, err
	}
	shop, err = shop.since(ahead)
	if err != nil {
		return Result{}, err
	}
	wrap := func(compiled spec.Shop) *Shop { return shopFrom(compiled).WithName(shop.name).WithUnits(shop.units) }
	request.Weights = func(compiled spec.Shop) flat.Weights { return newRanking(objective, wrap(compiled), false).weights }
	prepared, err := replan.Prepare(shop.spec(), before.spec(), request)
	if err != nil {
		return Result{}, public(err)
	}

	whole := wrap(prepared.Shop)
	options = slices.Concat([]Option{WithStart(whole.timetables(prepared.Starts)...)}, options, []Option{func(to *config) {
		to.began, to.objective, to.freeze, to.reports = c.began, &objective, 0, nil
	}})
	result, err := Solve(ctx, whole, optimizer, options...)
	result.Unstarted = unstarted(whole, prepared.Unstarted)
	return result, err
}

// timetables takes over schedules of the shop's arrays.
func (s *Shop) timetables(all []*flat.Times) (schedules []Schedule) {
	for _, times := range all {
		t := &Timetable{shop: s}
		*t.times() = *times
		t.times().Shop = s.flat()
		schedules = append(schedules, t)
	}
	return schedules
}

// unplanned returns a schedule that places nothing.
func unplanned(shop *Shop) *Timetable {
	t := NewTimetable(shop)
	for op := range t.times().Machine {
		t.times().Machine[op] = -1
	}
	return t
}

func (t *Timetable) spec() replan.Schedule {
	return replan.Schedule{Shop: t.shop.spec(), Times: t.times()}
}

// WithFreeze makes [Replan] keep the machine, the order on it and the helpers of all work that was to start
// within the given length after now. Such work is delayed only as far as the edits require, and is then
// fixed, with all that it waits for. Other work, also a new job, comes after it on each machine and helper.
// Frozen work is held to its hard limits.
func WithFreeze(length int64) Option {
	return func(c *config) {
		fault := spec.BadTime("the length to freeze", length)
		c.require(fault == "", "%s", fault)
		c.freeze = length
	}
}

// oldSchedule returns a schedule to compare with those of a shop, counted from the earlier of their
// origins, and by how many ticks the shop's lies after that.
func oldSchedule(shop *Shop, old Schedule) (before *Timetable, ahead int64, err error) {
	before, err = view(old)
	if err != nil {
		return nil, 0, fmt.Errorf("the old schedule: %w", err)
	}
	ahead, err = shop.units.ticksAfter(before.shop.units)
	if err != nil || ahead >= 0 {
		return before, ahead, err
	}
	before, err = before.since(-ahead)
	return before, 0, err
}
