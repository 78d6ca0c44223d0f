// Package enumerate finds the optimum of a tiny shop under every rule, by brute force. It reads the jobs
// and machines as they were given and counts time tick by tick, so it shares no timing with any search.
package enumerate

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Optimum returns a schedule of least cost, and that cost. Its error wraps [jobshop.ErrInfeasible] if
// there is none, and [jobshop.ErrUnsupported] for a Moved or Custom cost, or times beyond thousands of
// ticks. It is quick up to 6 unfixed operations.
//
// It tries every order of the operations with every choice of modes, helpers and runs. It times each
// by delaying one operation after another by a tick until no rule is broken, and under earliness tries
// every completion up to the due dates.
func Optimum(shop *jobshop.Shop, objective jobshop.Objective) (*jobshop.Timetable, int64, error) {
	const least, most = 1500, 50_000
	f := flat.Of(shop)
	horizon := max(least, f.Horizon+f.LastDue())
	if horizon > most || objective.Moved != 0 || objective.Custom != nil {
		return nil, 0, fmt.Errorf("%w: enumerating with long times, or a moved or custom cost", jobshop.ErrUnsupported)
	}
	if objective.String() == "makespan" {
		objective.Makespan = 1
	}
	s := &search{world: read(shop, horizon), objective: objective, least: math.MaxInt64}
	s.extend()
	if s.best == nil {
		return nil, 0, fmt.Errorf("%w: no schedule keeps the hard limits", jobshop.ErrInfeasible)
	}
	return s.best, s.least, nil
}

type search struct {
	*world

	objective jobshop.Objective
	best      *jobshop.Timetable
	least     int64
}

// extend tries each step that can come next.
func (s *search) extend() {
	if !slices.ContainsFunc(s.ops, func(o *operation) bool { return o.step == nil }) {
		s.wait(0, 0)
		return
	}
	for i, o := range s.ops {
		if s.available(o) {
			for _, way := range o.ways {
				s.fill([]*staffed{way}, s.ops[i+1:])
			}
		}
	}
}

func (s *search) available(o *operation) bool {
	return o.step == nil && (o.before == nil || o.before.step != nil) &&
		!slices.ContainsFunc(o.parts, func(part *operation) bool { return part.step == nil })
}

// fill tries the members as one step, and in an oven also with any of the other operations.
func (s *search) fill(members []*staffed, others []*operation) {
	first, room := members[0], s.machines[members[0].Machine].Batch
	for _, w := range members {
		room -= *cmp.Or(w.op.Size, new(int64(1)))
	}
	if first.oven && room < 0 {
		return
	}
	s.try(members)
	for i, o := range others {
		for _, w := range o.ways {
			if first.oven && w.oven && w.Machine == first.Machine && o.Family == first.op.Family && s.available(o) {
				s.fill(append(slices.Clip(members), w), others[i+1:])
			}
		}
	}
}

func (s *search) try(members []*staffed) {
	st := &step{members: members, start: -1}
	if n := len(s.steps); n > 0 && members[0].op.number < s.steps[n-1].members[0].op.number && !related(s.steps[n-1], st) {
		return // the other order gives the same
	}
	undo := s.push(st)
	if s.settle() && s.cost() < s.least {
		s.extend()
	}
	undo()
}

func related(a, b *step) bool {
	for _, x := range a.members {
		for _, y := range b.members {
			if y.op.before == x.op || slices.Contains(y.op.parts, x.op) ||
				slices.ContainsFunc(x.uses, func(m int) bool { return slices.Contains(y.uses, m) }) {
				return true
			}
		}
	}
	return false
}

// wait tries every completion for the jobs from j on, given what earliness costs those before.
func (s *search) wait(j int, early int64) {
	if s.cost()+early >= s.least {
		return
	}
	if j == len(s.jobs) {
		s.keep()
		return
	}
	job, last := &s.jobs[j], s.last[j]
	if s.objective.Earliness == 0 || job.Due == nil {
		s.wait(j+1, early)
		return
	}
	defer s.save()()
	for {
		ahead := max(0, *job.Due-last.step.end)
		s.wait(j+1, early+s.objective.Earliness*weight(job)*ahead)
		if ahead == 0 || last.Fixed != nil || !s.delay(last.step) || !s.settle() || s.cost()+early >= s.least {
			return
		}
	}
}

func weight(job *jobshop.Job) int64 {
	if job.Weight == nil {
		return 1
	}
	return *job.Weight
}

// cost returns what the steps so far cost without earliness, which no further step or delay lowers.
func (s *search) cost() (cost int64) {
	var makespan, worst int64
	o := &s.objective
	for j := range s.jobs {
		job, last := &s.jobs[j], s.last[j]
		for last != nil && last.step == nil {
			last = last.before
		}
		end := job.Release
		if last != nil && (last == s.last[j] || last.Fixed == nil) {
			end = last.step.end
		}
		makespan, cost = max(makespan, end), cost+o.FlowTime*weight(job)*(end-job.Release)
		if job.Due != nil && end > *job.Due {
			worst, cost = max(worst, end-*job.Due), cost+weight(job)*(o.Tardiness*(end-*job.Due)+o.Tardy*s.shop.Units().Ticks())
		}
	}
	for _, st := range s.steps {
		cost += o.Setup * st.setup
		for _, w := range st.members {
			cost += o.Price * s.standsFor(w, st.start, st.end).Price
		}
	}
	return cost + o.Makespan*makespan + o.MaxTardiness*worst
}

func (s *search) keep() {
	cost := s.cost()
	for j := range s.jobs {
		if job := &s.jobs[j]; job.Due != nil {
			cost += s.objective.Earliness * weight(job) * max(0, *job.Due-s.last[j].step.end)
		}
	}
	if cost >= s.least {
		return
	}
	s.least, s.best = cost, jobshop.NewTimetable(s.shop)
	for _, o := range s.ops {
		ref := s.shop.Ref(o.number)
		s.best.Set(ref.Job, ref.Operation, jobshop.Slot{Machine: o.way.Machine, Start: o.step.start, End: o.step.end})
		s.best.SetHelpers(ref.Job, ref.Operation, o.way.helpers)
	}
}
