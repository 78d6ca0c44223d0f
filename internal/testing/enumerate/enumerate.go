// Package enumerate finds the optimum of a tiny shop under every rule, by brute force. It reads the jobs
// and machines as they were given and counts time tick by tick, so it shares no timing with any search.
package enumerate

import (
	"fmt"
	"math"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Optimum returns a schedule of least cost in the objective's first rank, and that cost. Its error wraps
// [jobshop.ErrInfeasible] if there is none, and [jobshop.ErrUnsupported] for handovers, a Moved or Custom
// cost, times beyond thousands of ticks, or more than some seconds' work. It is quick up to 5 unfixed
// operations.
//
// It tries every choice of routes and jobs, and every order of their operations with every choice of
// modes, helpers, setters and runs. It times each by delaying one operation after another by a tick until
// no rule is broken, under earliness tries every completion up to the due dates, and tries every remedy
// for an overload or a shortage.
func Optimum(shop *jobshop.Shop, objective jobshop.Objective) (*jobshop.Timetable, int64, error) {
	const least, most = 1500, 50_000
	f := flat.Of(shop)
	horizon := max(least, f.Horizon+f.LastDue())
	if horizon > most || objective.Moved != 0 || objective.Custom != nil || f.Has.Handovers {
		return nil, 0, fmt.Errorf("%w: enumerating with long times, handovers, or a moved or custom cost", jobshop.ErrUnsupported)
	}
	objective.Then = nil
	objective.Declined = max(1, objective.Declined)
	if o := objective; o.Tardiness|o.Tardy|o.MaxTardiness|o.FlowTime|o.Setup|o.Price|o.Earliness == 0 {
		objective.Makespan = max(1, o.Makespan)
	}
	s := &search{world: read(shop, horizon), objective: objective, least: math.MaxInt64}
	s.route(nil)
	switch {
	case s.work > mostWork:
		return nil, 0, fmt.Errorf("%w: enumerating takes too long", jobshop.ErrUnsupported)
	case s.best == nil:
		return nil, 0, fmt.Errorf("%w: no schedule keeps the rules", jobshop.ErrInfeasible)
	}
	return s.best, s.least, jobshop.Validate(s.best)
}

// mostWork is how many ticks a search may look at.
const mostWork = 200_000_000

type search struct {
	*world

	objective jobshop.Objective
	best      *jobshop.Timetable
	least     int64
}

// route tries all that can be done of the other jobs, given what is done of the first few.
func (s *search) route(done [][]int) {
	if len(done) < s.shop.NumJobs() {
		for _, positions := range choices(s.shop.Job(len(done))) {
			s.route(append(done, positions))
		}
	} else if s.choose(done) {
		s.extend()
	}
}

// promising reports whether the steps can be timed, and may then beat the best with so much earliness.
func (s *search) promising(early int64) bool {
	return s.work <= mostWork && s.settle() && s.cost()+early < s.least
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
	return o.step == nil && !slices.ContainsFunc(o.waitsFor(), func(other *operation) bool { return other.step == nil })
}

// fill tries the members as one step, and in an oven also with any of the other operations.
func (s *search) fill(members []*staffed, others []*operation) {
	first, room := members[0], s.machines[members[0].Machine].Batch
	for _, w := range members {
		room -= w.op.size()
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

// try tries the members as the next step, with each setter that it may have.
func (s *search) try(members []*staffed) {
	setup, setters := s.setupFor(members[0]), s.machines[members[0].Machine].Setters
	if setup == 0 || len(setters) == 0 {
		setters = []int{nobody}
	}
	for _, setter := range setters {
		st := &step{members: members, start: -1, setup: setup, setter: setter}
		st.claim()
		if n := len(s.steps); n > 0 && members[0].op.number < s.steps[n-1].members[0].op.number && !s.related(s.steps[n-1], st) {
			continue // the other order gives the same
		}
		undo := s.push(st)
		if s.promising(0) {
			s.extend()
		}
		undo()
	}
}

func (s *search) related(a, b *step) bool {
	for _, c := range a.claims {
		if s.machines[c.machine].Capacity == 0 && slices.ContainsFunc(b.claims, func(d *claim) bool { return d.machine == c.machine }) {
			return true
		}
	}
	return slices.ContainsFunc(b.members, func(y *staffed) bool {
		return slices.ContainsFunc(y.op.waitsFor(), func(x *operation) bool { return x.step == a })
	})
}

// wait tries every completion for the jobs from j on, given what earliness costs those before.
func (s *search) wait(j int, early int64) {
	switch {
	case !s.promising(early):
	case j == len(s.jobs):
		s.resolve(early)
	case s.earliness(&s.jobs[j]) == 0:
		s.wait(j+1, early)
	default:
		for _, last := range s.jobs[j].ends() {
			s.waitWith(j, last, early)
		}
	}
}

// waitWith is wait where a given operation completes job j.
func (s *search) waitWith(j int, last *operation, early int64) {
	defer s.save()()
	for {
		own := s.earliness(last.job)
		s.wait(j+1, early+own)
		if own == 0 || last.Fixed != nil || !s.delay(last.step) || !s.promising(early) {
			return
		}
	}
}

// resolve tries each remedy for a conflict, and keeps the schedule if there is none.
func (s *search) resolve(early int64) {
	remedies, found := s.conflict()
	if !found {
		s.keep()
	}
	for _, remedy := range remedies {
		restore, st := s.save(), remedy.step
		st.waits = append(st.waits, remedy)
		if s.promising(early) {
			s.resolve(early)
		}
		st.waits = st.waits[:len(st.waits)-1]
		restore()
	}
}

func (j *job) weight() int64 {
	if j.Weight == nil {
		return 1
	}
	return *j.Weight
}

// completion returns when a job that is done is complete, or at the least if some of it is not placed.
func (j *job) completion() (end int64) {
	for _, o := range j.ops {
		if o.step == nil {
			end = max(end, j.Release)
		} else if o.Fixed == nil || o.after == nil {
			end = max(end, o.step.end)
		}
	}
	return end
}

func (s *search) earliness(j *job) int64 {
	if j.Due == nil || len(j.ops) == 0 {
		return 0
	}
	return s.objective.Earliness * j.weight() * max(0, *j.Due-j.completion())
}

// cost returns what the steps so far cost without earliness, which no further step or delay lowers.
func (s *search) cost() (cost int64) {
	var makespan, worst int64
	o := &s.objective
	for j := range s.jobs {
		job := &s.jobs[j]
		if len(job.ops) == 0 {
			cost += o.Declined * *job.Penalty
			continue
		}
		end := job.completion()
		makespan = max(makespan, end)
		cost += o.FlowTime * job.weight() * (end - job.Release)
		if job.Due != nil && end > *job.Due {
			worst = max(worst, end-*job.Due)
			cost += job.weight() * (o.Tardiness*(end-*job.Due) + o.Tardy*s.shop.Units().Ticks())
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
		cost += s.earliness(&s.jobs[j])
	}
	if cost >= s.least {
		return
	}
	s.least, s.best = cost, jobshop.NewTimetable(s.shop)
	for op := range s.shop.NumOperations() {
		ref := s.shop.Ref(op)
		s.best.Set(ref.Job, ref.Operation, jobshop.Slot{Machine: jobshop.Absent})
	}
	for _, o := range s.ops {
		p := jobshop.Placement{Slot: jobshop.Slot{Machine: o.way.Machine, Start: o.step.start, End: o.step.end}, Helpers: o.way.helpers}
		if o.step.setter != nobody {
			p.Setter = &o.step.setter
		}
		s.best.Place(o.ref.Job, o.ref.Operation, p)
	}
}
