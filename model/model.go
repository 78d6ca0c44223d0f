// Package model describes a shop by names, with [time.Duration] and [time.Time], and reads its schedule back
// the same way. It is a thin layer over package jobshop, whose structs define each rule.
//
//	var m model.Model
//	m.Machines("saw", "drill")
//	m.Job("chair").Step("cut").On("saw", 20*time.Minute).Then("bore").On("drill", 30*time.Minute)
//	plan, err := m.Solve(ctx)
//
// # Names
//
// [Model.Machines], [Model.People], [Model.Material], [Model.Job] and [Job.Step] add what is new and return
// what is known, so rows of a database need no maps. Every other call only refers to a name, which may be
// added later. Where a machine or a person is asked for, a group or a skill stands for any of its members.
//
// No call fails by itself. [Model.Solve] and [Model.Shop] report the faults together, each with its item.
//
// # Time
//
// A date needs [Model.Start]. It is rounded to a tick on the safe side: a release up, a due date down. As a
// release, due date or other limit the zero time means none, so a null column can be passed as it is.
package model

import (
	"context"
	"slices"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/auto"
)

// Model is a shop that is being described. The zero value is empty and ready. It may be changed and solved
// again. It must not be copied once it is in use, nor changed while another goroutine uses it.
type Model struct {
	// Start is when the plan begins. Shifts follow the clock of its location.
	Start time.Time
	// Tick is the smallest step of time, and the unit of costs, prices and penalties. Durations are rounded
	// up to it. The default is a minute, and refuses a duration that it would have to round.
	Tick time.Duration
	// Until is how far weekly shifts are listed where the clocks change. The default is two years after Start.
	Until time.Time
	// Optimizer is the search. The default is that of package auto.
	Optimizer jobshop.Optimizer

	resources registry[resource]
	materials registry[Material]
	jobs      registry[Job]
	trips     []trip
	rules     []rule
}

type trip struct {
	from, to string
	takes    time.Duration
}

// Travel sets how long work takes from one site to another, in that direction; see [Resources.Site] and
// [jobshop.Trip].
func (m *Model) Travel(from, to string, takes time.Duration) {
	m.trips = append(m.trips, trip{from, to, takes})
}

// Shop returns the shop as package jobshop knows it, for files, charts and clusters. Jobs, steps, machines and
// materials stand in the order in which they were added. Rules and reports are no part of a shop.
// The error wraps [jobshop.ErrInvalid].
func (m *Model) Shop() (*jobshop.Shop, error) { return newBuild(m).shop() }

// Solve is [jobshop.Solve] for the model and its rules. If ctx ends the run, the best plan so far comes with
// the context's error. [PlanOf] reads the schedule that a [*jobshop.LimitError] holds.
func (m *Model) Solve(ctx context.Context, options ...jobshop.Option) (*Plan, error) {
	return m.run(ctx, newBuild(m), options, func(ctx context.Context, shop *jobshop.Shop, options []jobshop.Option) (jobshop.Result, error) {
		return jobshop.Solve(ctx, shop, m.optimizer(), options...)
	})
}

// Replan is [jobshop.Replan] for the model as it is now, and the plan that was being followed. That may be
// nil if steps have a [Step.Report].
func (m *Model) Replan(ctx context.Context, old *Plan, now time.Time, options ...jobshop.Option) (*Plan, error) {
	b := newBuild(m)
	b.item = item{kind: "the time now"}
	tick := b.from(now)
	var schedule jobshop.Schedule
	if old != nil {
		schedule = old.Schedule
	}
	return m.run(ctx, b, options, func(ctx context.Context, shop *jobshop.Shop, options []jobshop.Option) (jobshop.Result, error) {
		return jobshop.Replan(ctx, shop, schedule, tick, m.optimizer(), options...)
	})
}

func (m *Model) optimizer() jobshop.Optimizer {
	if m.Optimizer == nil {
		return auto.Optimizer{}
	}
	return m.Optimizer
}

type solver func(context.Context, *jobshop.Shop, []jobshop.Option) (jobshop.Result, error)

func (m *Model) run(ctx context.Context, b *build, options []jobshop.Option, solve solver) (*Plan, error) {
	if ctx == nil {
		return nil, fault("the context is nil")
	}
	shop, err := b.shop()
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	referee := referee{stop: cancel}
	options = slices.Concat(options, referee.options(m.rules))
	if len(b.reports) > 0 {
		options = append(options, jobshop.WithReports(b.reports...))
	}
	result, err := solve(ctx, shop, options)
	if referee.err != nil {
		return nil, referee.err
	}
	if result.Schedule == nil {
		return nil, err
	}
	return &Plan{Result: result, names: namesOf(result.Schedule.Shop())}, err
}

// registry holds things by name, in the order in which they were added.
type registry[T any] struct {
	all      []*T
	position map[string]int
}

// get returns the thing of that name, which it adds if it is new.
func (r *registry[T]) get(name string) *T {
	if i, ok := r.position[name]; ok {
		return r.all[i]
	}
	if r.position == nil {
		r.position = map[string]int{}
	}
	thing := new(T)
	r.position[name] = len(r.all)
	r.all = append(r.all, thing)
	return thing
}
