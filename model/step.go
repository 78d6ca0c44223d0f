package model

import (
	"slices"
	"time"

	"github.com/jobshop/jobshop"
)

// Step is one operation of a job. [jobshop.Operation] defines the rules. The methods that set one return
// the step.
type Step struct {
	job   *Job
	name  string
	modes []Mode
	room  [1]Mode // for the usual single mode
	edits []func(*build, *jobshop.Operation)
}

// Mode is one way to do a step, with needs or a price of its own; see [jobshop.Mode].
type Mode struct {
	_ [0]func()

	// On is a machine, a person or a group.
	On    string
	Takes time.Duration
	Needs []Need
	// Price counts under [jobshop.Objective.Price], where 1 costs as much as a tick.
	Price int64
}

// Need is a helper that a step takes besides its machine; see [jobshop.Need].
type Need struct {
	_ [0]func()

	// Of is a person, a tool, a skill or a group.
	Of string
	// For, if above 0, holds the helper only that long from the start.
	For time.Duration
	// Amount is how much it takes of a helper that has a capacity. The default is 1.
	Amount int64
	// Handover lets the work pass to another of the group while its helper is not working.
	Handover bool
}

// Then adds a step at the end of the job, and returns that. Its name must be new to the job, or empty.
func (s *Step) Then(name string) *Step {
	taken := s.job.find(name) >= 0
	next := s.job.add(name)
	if taken {
		next.edit(func(b *build, _ *jobshop.Operation) { b.failf("the job has a step of this name already") })
	}
	return next
}

// On adds a way to do it: on a machine, or any of a group, in so much working time.
func (s *Step) On(machine string, takes time.Duration) *Step {
	s.modes = append(s.modes, Mode{On: machine, Takes: takes})
	return s
}

// Mode is [Step.On] in full.
func (s *Step) Mode(mode Mode) *Step {
	mode.Needs = slices.Clone(mode.Needs)
	s.modes = append(s.modes, mode)
	return s
}

func (s *Step) edit(f func(*build, *jobshop.Operation)) *Step {
	s.edits = append(s.edits, f)
	return s
}

// Needs adds a helper for each name, in every mode: a person or a tool, or any one with a skill.
func (s *Step) Needs(names ...string) *Step {
	for _, name := range names {
		s.Need(Need{Of: name})
	}
	return s
}

// Need is [Step.Needs] in full.
func (s *Step) Need(need Need) *Step {
	return s.edit(func(b *build, op *jobshop.Operation) {
		resolved := b.need(need)
		for i := range op.Modes {
			op.Modes[i].Needs = append(slices.Clip(op.Modes[i].Needs), resolved)
		}
	})
}

// Takes uses up an amount of a material at its start.
func (s *Step) Takes(material string, amount int64) *Step {
	return s.edit(func(b *build, op *jobshop.Operation) { op.Takes = append(op.Takes, b.quantity(material, amount)) })
}

// Gives adds an amount of a material to the stock, at its end plus its lag.
func (s *Step) Gives(material string, amount int64) *Step {
	return s.edit(func(b *build, op *jobshop.Operation) { op.Gives = append(op.Gives, b.quantity(material, amount)) })
}

// Family selects its setups, and what it may share an oven with.
func (s *Step) Family(family string) *Step {
	return s.edit(func(_ *build, op *jobshop.Operation) { op.Family = family })
}

// Size is the room that it takes in an oven or a capacity. The default is 1.
func (s *Step) Size(size int64) *Step {
	return s.edit(func(_ *build, op *jobshop.Operation) { op.Size = new(size) })
}

// Resumable lets it pause outside working time.
func (s *Step) Resumable() *Step {
	return s.edit(func(_ *build, op *jobshop.Operation) { op.Resumable = true })
}

// Lag is the least wait after it, as for cooling.
func (s *Step) Lag(wait time.Duration) *Step {
	return s.edit(func(b *build, op *jobshop.Operation) { op.Lag = b.length(wait) })
}

// Lots hands its work on in so many parts, so that the next step can start sooner.
func (s *Step) Lots(n int) *Step {
	return s.edit(func(_ *build, op *jobshop.Operation) { op.Lots = n })
}

// Parallel frees it from waiting for the step before it.
func (s *Step) Parallel() *Step {
	return s.edit(func(_ *build, op *jobshop.Operation) { op.Parallel = true })
}

// After makes it wait for steps of a job, which may be its own.
func (s *Step) After(job string, steps ...string) *Step {
	steps = slices.Clone(steps)
	return s.edit(func(b *build, op *jobshop.Operation) {
		if len(steps) == 0 {
			b.failf("it is to wait for job %q, but for none of its steps", job)
		}
		for _, step := range steps {
			op.After = append(op.After, b.ref(job, step))
		}
	})
}

// Route puts it on one of the job's alternative routes, of which exactly one is done.
func (s *Step) Route(route string) *Step {
	return s.edit(func(_ *build, op *jobshop.Operation) { op.Route = route })
}

// Earliest is its earliest start.
func (s *Step) Earliest(at time.Time) *Step {
	return s.edit(func(b *build, op *jobshop.Operation) { op.Earliest = b.earliest(at) })
}

// Latest is its latest start: a hard limit.
func (s *Step) Latest(at time.Time) *Step {
	return s.edit(func(b *build, op *jobshop.Operation) { op.Latest = b.latest(at) })
}

// MaxWait is the longest wait until the next step starts: a hard limit. It is rounded down.
func (s *Step) MaxWait(wait time.Duration) *Step {
	return s.edit(func(b *build, op *jobshop.Operation) {
		ticks := b.length(wait)
		if wait > 0 && wait%b.units.Unit != 0 {
			ticks--
		}
		op.MaxWait = &ticks
	})
}

// Blocking keeps its machine until the next step starts.
func (s *Step) Blocking() *Step {
	return s.edit(func(_ *build, op *jobshop.Operation) { op.Blocking = true })
}

// Keep keeps its machine until the next step ends, as for a tank.
func (s *Step) Keep() *Step {
	return s.edit(func(_ *build, op *jobshop.Operation) { op.Keep = true })
}

// Fixed makes its machine, times and helpers a fact that comes before all other work there. To book a
// later slot, use [Step.Earliest] and [Step.Latest].
func (s *Step) Fixed(machine string, start, end time.Time, helpers ...string) *Step {
	helpers = slices.Clone(helpers)
	return s.edit(func(b *build, op *jobshop.Operation) {
		op.Fixed = &jobshop.Slot{Machine: b.resource(machine), Start: b.from(start), End: b.from(end)}
		op.FixedHelpers = b.resourceList(helpers)
	})
}

// Number is the planner's own number for it, such as "0020". It is only shown.
func (s *Step) Number(number string) *Step {
	return s.edit(func(_ *build, op *jobshop.Operation) { op.Step = number })
}

// Label adds text of your own, which goes into work lists.
func (s *Step) Label(name, value string) *Step {
	return s.edit(func(_ *build, op *jobshop.Operation) {
		op.Labels = append(op.Labels, jobshop.Label{Name: name, Value: value})
	})
}

// Report is what the shop floor says of a step; see [jobshop.Report]. What is left zero is as planned.
type Report struct {
	_ [0]func()

	Status     jobshop.Status
	Machine    string
	Helpers    []string
	Start, End time.Time
	// Remaining is the working time that is left.
	Remaining time.Duration
	// Made counts the pieces that are done, Of so many.
	Made, Of int64
}

// Report tells [Model.Replan] how far it has come.
func (s *Step) Report(r Report) *Step {
	r.Helpers = slices.Clone(r.Helpers)
	return s.edit(func(b *build, _ *jobshop.Operation) {
		report := jobshop.Report{Ref: b.at, Status: r.Status, Helpers: b.resourceList(r.Helpers), Made: r.Made, Of: r.Of}
		report.Start, report.End = b.latest(r.Start), b.latest(r.End)
		if r.Machine != "" {
			report.Machine = new(b.resource(r.Machine))
		}
		if r.Remaining != 0 {
			report.Remaining = new(b.units.Length(r.Remaining))
		}
		if last := len(b.reports) - 1; last >= 0 && b.reports[last].Ref == b.at {
			b.reports = b.reports[:last] // a later report replaces an earlier one
		}
		b.reports = append(b.reports, report)
	})
}
