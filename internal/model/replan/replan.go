// Package replan lays an old schedule over a shop that has been edited since, fixes its past, and times
// the old order anew. The root's Replan documents the rules.
package replan

import (
	"cmp"
	"errors"
	"slices"

	"github.com/jobshop/jobshop/internal/model/audit"
	"github.com/jobshop/jobshop/internal/model/calendar"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/model/spec"
)

// Request is what the caller wants of replanning.
type Request struct {
	Now, Freeze int64
	Reports     []Report
	// Since is when the shop's own time begins. Its stock is what the work before then has left.
	Since int64
	// Weights returns the objective for a shop that replanning has made.
	Weights func(spec.Shop) flat.Weights
}

// Outcome is the shop to solve, with its past fixed.
type Outcome struct {
	Shop spec.Shop
	// Starts may break hard limits, and may be empty. Of equals the first is to win.
	Starts []*flat.Times
	// Unstarted holds the work that was to have begun and has not, with the reason.
	Unstarted map[int32]string
}

// Prepare fixes the past, the setups under way and the frozen work.
func Prepare(shop spec.Shop, before Schedule, request Request) (Outcome, error) {
	m := Match(shop, before)
	if len(request.Reports) == 0 && !slices.ContainsFunc(m.Jobs, m.declined) && slices.Max(m.Old.Machine) < 0 {
		return Outcome{}, errors.New("the old schedule shares no operation with the shop: jobs and machines are matched by name")
	}
	m, err := m.withPast(request.Now, request.Reports)
	if err != nil {
		return Outcome{}, err
	}
	r := &replanner{Matching: m, Request: request}
	if err := r.pinStarted(); err != nil {
		return Outcome{}, err
	}
	out, err := r.withSetups()
	if err == nil && r.Freeze > 0 {
		out, err = r.withFrozen(out)
	}
	out.Unstarted = r.unstarted
	return out, err
}

// replanner is a spec.Instance: the edited shop, with the pinned operations fixed at their slots.
type replanner struct {
	*Matching
	Request

	// The old schedule, but for what the facts and freezing have changed. It omits what is not to be done.
	slots     Schedule
	restaffed map[int32]spec.Placement // by operation, where its staff may not be the old one

	// By operation.
	pinned    []bool
	told      map[int32]bool // see flat.Record
	unstarted map[int32]string

	down        map[int][]calendar.Span // see closed
	job, lookup spec.Buffer
	lookedUp    spec.Job // in lookup
}

// placement returns an operation's slot and staff.
func (r *replanner) placement(op int32) spec.Placement {
	p, ok := r.restaffed[op]
	if !ok {
		p = r.staff(op)
	}
	p.Slot = r.slots.slot(op)
	return p
}

func (r *replanner) place(op int32, p spec.Placement) {
	if len(p.Helpers) > 0 || p.Setter != nil || len(r.placement(op).Helpers) > 0 || r.placement(op).Setter != nil {
		r.restaffed[op] = p
	}
	put(r.slots.Times, op, p.Slot, p.Helpers)
}

// operation returns an operation as the caller gave it. It is good until another job's is asked for.
func (r *replanner) operation(op int32) *spec.Operation {
	j, k := r.shop.Position(op)
	if r.lookedUp.Name != r.shop.JobNames[j] {
		r.lookedUp = r.lookup.Read(r.shop, j)
	}
	return &r.lookedUp.Operations[k]
}

func (r *replanner) NumJobs() int     { return r.f.Jobs }
func (r *replanner) NumMachines() int { return r.f.Machines }

func (r *replanner) Machine(m int) spec.Machine {
	machine := r.shop.Machines[m]
	machine.Ready = max(machine.Ready, r.Now)
	return machine
}

func (r *replanner) Job(j int) spec.Job {
	job := r.job.Read(r.shop, j)
	for k := range job.Operations {
		op, o := r.f.First[j]+int32(k), &job.Operations[k]
		if !r.pinned[op] || r.f.IsFixed(op) {
			continue
		}
		p := r.placement(op)
		o.Fixed, o.FixedHelpers = &p.Slot, p.Helpers
		if p.Start < r.Since {
			o.Takes = nil
		}
		if p.End+o.Lag < r.Since {
			o.Gives = nil
		}
	}
	return job
}

// build compiles the shop. Its starts are the old slots if they still hold there, and then the old order
// with nothing waiting needlessly. That order begins with the operations marked as first.
func (r *replanner) build(history *flat.History, first []bool) (out Outcome, faults []*audit.Violation, err error) {
	shop, err := spec.Compile(r, r.shop.Logistics)
	if err != nil {
		return out, nil, err
	}
	shop.Clock = r.shop.Clock
	out.Shop = shop
	if err := shop.Flat.Resume(history); err != nil {
		return out, nil, err
	}
	same := new(flat.NewTimes(shop.Flat))
	for op := range int32(r.f.Ops) {
		switch f := shop.Flat; { // fixed work that has passed a route by commits its job, perhaps not to the old one
		case r.slots.Present(op) && !f.RuledOut(op):
			set(same, op, r.placement(op))
		case f.RouteOf(op) != 0 && f.Certain(op):
			set(same, op, spec.Placement{Slot: spec.Slot{Machine: -1}})
		default:
			same.Omit(op)
		}
	}
	timed, err := r.retimed(shop, same, first)
	if err != nil {
		return out, nil, err
	}
	for _, t := range append([]*flat.Times{same}, timed...) {
		v, broken := errors.AsType[*audit.Violation](audit.Check(shop, audit.Flat(t), audit.Leniency{Limits: true}))
		if broken {
			faults = append([]*audit.Violation{v}, v.More...)
		} else {
			out.Starts = append(out.Starts, t)
		}
	}
	faults = slices.DeleteFunc(faults, func(v *audit.Violation) bool { return !r.pinned[r.f.First[v.Job]+int32(v.Operation)] })
	return out, faults, nil
}

// best returns the start that breaks the hard limits least, and then costs least.
func (r *replanner) best(out Outcome) *flat.Times {
	weights := r.Weights(out.Shop)
	return slices.MinFunc(out.Starts, func(a, b *flat.Times) int {
		return cmp.Or(cmp.Compare(a.Excess(), b.Excess()), cmp.Compare(weights.Of(a), weights.Of(b)))
	})
}
