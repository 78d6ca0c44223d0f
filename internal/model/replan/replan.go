// Package replan lays an old schedule over a shop that has been edited since, fixes its past, and times
// the old order anew. The root's Replan documents the rules.
package replan

import (
	"cmp"
	"errors"
	"slices"

	"github.com/jobshop/jobshop/internal/model/audit"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/model/spec"
)

// Request is what the caller wants of replanning.
type Request struct {
	Now, Freeze int64
	// Weights returns the objective for a shop that replanning has made.
	Weights func(spec.Shop) flat.Weights
}

// Starts returns the schedules to start from, all of the one shop to solve. Of equals the first is to
// win. They may break hard limits.
func Starts(shop spec.Shop, before Schedule, request Request) ([]Schedule, error) {
	m := Match(shop, before)
	if !slices.ContainsFunc(m.Old.Machine, func(machine int32) bool { return machine >= 0 }) {
		return nil, errors.New("the old schedule shares no operation with the shop: jobs and machines are matched by name")
	}
	m, err := m.withPast(request.Now)
	if err != nil {
		return nil, err
	}
	r := &replanner{Matching: m, Request: request, slots: Schedule{m.shop, new(m.Old.Clone())}, open: slices.Clone(m.f.Open), crews: map[int32][]int{}}
	for _, fixed := range r.f.Fixed {
		r.keep(fixed.Op, r.shop.FixedSlot(fixed.Op), fixed.With)
	}
	if err := r.pinStarted(); err != nil {
		return nil, err
	}
	started := slices.Clone(r.open)
	r.pinSetups()
	history, frozen := r.history(), r.frozen()
	starts, err := r.oldOrder(history, frozen)
	if err == nil && !slices.Equal(started, r.open) && !starts[len(starts)-1].holds() {
		// An edit has made one of the slots wrong that setups under way had fixed.
		r.open = started
		history, frozen = r.history(), r.frozen()
		starts, err = r.oldOrder(history, frozen)
	}
	if err != nil || !slices.Contains(frozen, true) {
		return starts, err
	}
	weights := r.Weights(starts[0].Shop)
	best := slices.MinFunc(starts, func(a, b Schedule) int {
		return cmp.Or(cmp.Compare(a.Excess(), b.Excess()), cmp.Compare(weights.Of(a.Times), weights.Of(b.Times)))
	})
	if err := r.freeze(best, frozen, history); err != nil {
		return nil, err
	}
	return r.oldOrder(history, nil)
}

// holds reports whether the schedule can be started from.
func (s Schedule) holds() bool {
	return audit.Check(s.Shop, audit.Flat(s.Times), audit.Leniency{Limits: true}) == nil
}

// replanner is a spec.Instance: the edited shop, with the operations before open fixed at their slots.
type replanner struct {
	*Matching
	Request

	slots Schedule        // the old ones, but for the ends of running work and the times of frozen work
	crews map[int32][]int // by operation, its helpers where they may not be the old ones
	open  []int32         // by job, its first operation that is not fixed
	job   spec.Buffer
}

func (r *replanner) keep(op int32, slot spec.Slot, with []int32) {
	if len(with) > 0 || len(r.helpers(op)) > 0 {
		r.crews[op] = nil
		for _, helper := range with {
			r.crews[op] = append(r.crews[op], int(helper))
		}
	}
	put(r.slots.Times, op, slot, r.crew(op))
}

func (r *replanner) crew(op int32) []int {
	if crew, ok := r.crews[op]; ok {
		return crew
	}
	return r.helpers(op)
}

func (r *replanner) pinned(op int32) bool { return op < r.open[r.f.Job[op]] }

func (r *replanner) NumJobs() int     { return r.f.Jobs }
func (r *replanner) NumMachines() int { return r.f.Machines }

func (r *replanner) Machine(m int) spec.Machine {
	machine := r.shop.Machines[m]
	machine.Ready = max(machine.Ready, r.Now)
	return machine
}

func (r *replanner) Job(j int) spec.Job {
	job := r.job.Read(r.shop, j)
	for op := r.f.Open[j]; op < r.open[j]; op++ {
		o := &job.Operations[op-r.f.First[j]]
		o.Fixed, o.FixedHelpers = new(r.slots.slot(op)), r.crew(op)
	}
	return job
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

// frozen marks the operations that were to start within the freeze and can stay on their machines, and
// all that they wait for.
func (r *replanner) frozen() []bool {
	if r.Freeze == 0 {
		return nil
	}
	frozen, old := make([]bool, r.f.Ops), r.slots
	for op := range int32(r.f.Ops) {
		frozen[op] = !r.pinned(op) && old.Start[op] < r.Now+r.Freeze && r.f.ModeOn(op, int(old.Machine[op])) >= 0
	}
	r.backwards(func(op, next int32) { frozen[op] = frozen[op] || frozen[next] })
	return frozen
}

// freeze fixes the marked operations as a schedule has them. It stops short of one that needs a machine
// which a job may still block, since a fixed operation waits for nothing.
func (r *replanner) freeze(t Schedule, frozen []bool, history *flat.History) error {
	until := int64(flat.MaxTime)
	t.EachBlock(func(holder, next int32) {
		if frozen[next] && (!frozen[holder+1] || t.Start[holder+1] > t.Start[next]) {
			until = min(until, t.Start[next])
		}
	})
	setups, alone := t.SetupTimes(), t.Clone()
	for op := range int32(r.f.Ops) {
		if frozen[op] && t.Start[op] < until {
			r.keep(op, t.slot(op), t.Helpers(op))
			r.open[r.f.Job[op]], history.Ops[op].Kept, history.Ops[op].Setup = op+1, true, setups[op]
		} else {
			alone.Start[op], alone.End[op] = 0, 0
		}
	}
	return nil
}
