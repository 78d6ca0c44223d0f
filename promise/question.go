package promise

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/dispatch"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// question is a plan laid over the shop as it is now, and the best answers so far.
type question struct {
	shop      *jobshop.Shop
	f         *flat.Shop
	old       *jobshop.Timetable // the plan's placements; jobs that it lacks have those of retimed
	retimed   *jobshop.Timetable // the plan's order, with those jobs last
	asked     []bool             // by job
	planned   []bool             // by job
	objective jobshop.Objective  // the plan's, which the answers remember
	declined  []bool             // by job, that the plan declines it
	best      [Earliest + 1]judged
}

func newQuestion(ctx context.Context, instance jobshop.Instance, plan jobshop.Schedule, request Request) (*question, error) {
	retimed, err := scheduleOf(jobshop.Replan(ctx, instance, plan, request.Now, jobshop.OptimizerFunc(keepStart),
		jobshop.WithObjective(jobshop.Objective{}), jobshop.WithIterationLimit(1)))
	if err != nil {
		return nil, err
	}
	before, err := jobshop.TimetableOf(plan)
	if err != nil {
		return nil, err
	}
	shop := retimed.Shop()
	q := &question{shop: shop, f: flat.Of(shop), old: retimed.Clone(), retimed: retimed}
	if err := cmp.Or(q.markJobs(before, request.Jobs, instance.NumJobs()), q.restore(before)); err != nil {
		return nil, err
	}
	q.objective, _ = before.Objective()
	q.offer(q.old)
	q.offer(retimed)
	return q, nil
}

// keepStart leaves a run at the schedule that it starts from. Only if there is none does it dispatch one.
func keepStart(ctx context.Context, run *jobshop.Run) error {
	best, _ := run.Best()
	nearest, _ := run.Nearest()
	if best != nil || nearest != nil {
		return nil
	}
	return dispatch.Optimizer{}.Optimize(ctx, run)
}

// scheduleOf returns a run's schedule, also if that breaks hard limits.
func scheduleOf(result jobshop.Result, err error) (*jobshop.Timetable, error) {
	if limits, ok := errors.AsType[*jobshop.LimitError](err); ok {
		return limits.Schedule, nil
	}
	if result.Schedule != nil {
		return result.Schedule, nil
	}
	return nil, err
}

func (q *question) markJobs(plan *jobshop.Timetable, asked []int, jobs int) error {
	declined := map[string]bool{} // of every job that the plan has
	for j := range plan.Shop().NumJobs() {
		declined[plan.Shop().Job(j).Name] = plan.Declined(j)
	}
	q.asked, q.planned, q.declined = make([]bool, q.f.Jobs), make([]bool, q.f.Jobs), make([]bool, q.f.Jobs)
	for j := range q.planned {
		left, known := declined[q.shop.Job(j).Name]
		q.declined[j] = left && q.f.Declinable(int32(j))
		q.planned[j] = known && !left || q.f.Finished(int32(j))
	}
	if len(asked) == 0 {
		return fmt.Errorf("%w: there is no job to promise", jobshop.ErrInvalid)
	}
	for _, j := range asked {
		if j < 0 || j >= jobs {
			return fmt.Errorf("%w: there is no job %d to promise", jobshop.ErrInvalid, j)
		}
		if q.planned[j] {
			return fmt.Errorf("%w: job %q is planned already: a promise is for jobs that the plan lacks", jobshop.ErrInvalid, q.shop.Job(j).Name)
		}
		q.asked[j] = true
	}
	return nil
}

// sources returns each operation as the plan knows it, or with Job -1.
func (q *question) sources(plan *jobshop.Timetable) ([]jobshop.Ref, error) {
	difference, err := jobshop.Diff(plan, q.retimed)
	if err != nil {
		return nil, err
	}
	positions := map[string]int{}
	for j := range plan.Shop().NumJobs() {
		positions[plan.Shop().Job(j).Name] = j + 1
	}
	// Diff leaves out what has kept its slot, though that may have another setter.
	sources := make([]jobshop.Ref, 0, q.f.Ops)
	for j := range q.f.Jobs {
		job := q.shop.Job(j)
		for k := range job.Operations {
			ref := jobshop.Ref{Job: positions[job.Name] - 1, Operation: k}
			if was, is := plan.Slot(ref.Job, k), q.retimed.Slot(j, k); was.Machine == -1 || was.Start+q.shift(plan) != is.Start {
				ref.Job = -1
			}
			sources = append(sources, ref)
		}
	}
	for _, c := range difference.Operations {
		if op := q.shop.Number(c.New.Job, c.New.Operation); op >= 0 {
			sources[op] = c.Old
		}
	}
	return sources, nil
}

// shift returns the plan's time 0 in the shop's ticks.
func (q *question) shift(plan *jobshop.Timetable) int64 {
	if origin := plan.Shop().Units().Origin; !origin.IsZero() {
		return q.shop.Units().At(origin)
	}
	return 0
}

// restore gives old the plan's placements, which retiming may have changed.
func (q *question) restore(plan *jobshop.Timetable) error {
	sources, err := q.sources(plan)
	if err != nil {
		return err
	}
	positions := map[string]int{}
	for m := range q.f.Machines {
		positions[q.shop.Machine(m).Name] = m + 1
	}
	machines := make([]int, plan.Shop().NumMachines())
	for m := range machines {
		machines[m] = positions[plan.Shop().Machine(m).Name] - 1
	}
	renumber := func(m *int) {
		if *m >= 0 && *m < len(machines) {
			*m = machines[*m]
		}
	}
	shift := q.shift(plan)
	for op, source := range sources {
		ref := q.shop.Ref(op)
		if source.Job < 0 || !q.planned[ref.Job] || q.f.IsFixed(int32(op)) {
			continue
		}
		p := plan.Placement(source.Job, source.Operation)
		if p.Machine != jobshop.Absent {
			p.Start, p.End = p.Start+shift, p.End+shift
		}
		renumber(&p.Machine)
		for i := range p.Helpers {
			renumber(&p.Helpers[i])
		}
		for i := range p.Handovers {
			renumber(&p.Handovers[i].To)
			p.Handovers[i].At += shift
		}
		if p.Setter != nil {
			renumber(p.Setter)
		}
		q.old.Place(ref.Job, ref.Operation, p)
	}
	return nil
}

// limit returns the latest completion at which a planned job loses nothing, or flat.NoDue.
func (q *question) limit(job int32) int64 { return max(q.f.Due[job], q.old.Completion(int(job))) }

// judged is an answer with what ranks it, the weightiest first.
type judged struct {
	Answer

	rank [4]float64 // the asked jobs' completions, the weighted losses, the delays and the moves
}

// beats reports whether an answer is better than another. To move more work for the same completions,
// it must do a good deal less harm.
func (c judged) beats(other judged) bool {
	const worthMoving = 0.9
	if other.Schedule == nil {
		return true
	}
	rank := c.rank
	if c.Moved > other.Moved {
		rank[1], rank[2] = rank[1]/worthMoving, rank[2]/worthMoving
	}
	return slices.Compare(rank[:], other.rank[:]) < 0
}

// offer keeps a schedule of the shop for all terms on which it is the best so far.
func (q *question) offer(t *jobshop.Timetable) {
	c, terms, ok := q.judge(t)
	if !ok || !slices.ContainsFunc(q.best[terms:], c.beats) || jobshop.Validate(t) != nil {
		return
	}
	for ; terms <= Earliest; terms++ {
		if c.beats(q.best[terms]) {
			q.best[terms] = c
			q.best[terms].Schedule, q.best[terms].Delays = t.Clone(), slices.Clone(c.Delays)
			q.best[terms].Schedule.SetObjective(q.objective)
		}
	}
}

// judge returns the strictest terms that a schedule meets, or false if it declines a job that it must not.
func (q *question) judge(t *jobshop.Timetable) (c judged, terms Terms, ok bool) {
	var completions, losses, delays float64
	for j := range q.f.Jobs {
		before, after := q.old.Completion(j), t.Completion(j)
		switch {
		case (q.asked[j] || q.planned[j]) && t.Declined(j):
			return c, terms, false
		case q.asked[j]:
			completions += float64(after)
		case q.planned[j] && after > before:
			loss := max(0, after-q.limit(int32(j)))
			c.Delays = append(c.Delays, Delay{Job: j, Before: before, After: after, Loss: loss})
			losses, delays = losses+float64(loss)*float64(q.f.Weight[j]), delays+float64(after-before)
		}
	}
	slices.SortStableFunc(c.Delays, func(a, b Delay) int {
		return cmp.Or(cmp.Compare(b.Loss, a.Loss), cmp.Compare(b.After-b.Before, a.After-a.Before))
	})
	for op, j := range q.f.Job {
		if q.planned[j] && !samePlace(flat.TimesOf(q.old), flat.TimesOf(t), int32(op)) {
			c.Moved++
		}
	}
	c.rank = [4]float64{completions, losses, delays, float64(c.Moved)}
	switch {
	case len(c.Delays) > 0 && c.Delays[0].Loss > 0:
		return c, Earliest, true
	case c.Moved > 0:
		return c, NoneLate, true
	}
	return c, Unmoved, true
}

func sameSlot(a, b *flat.Times, op int32) bool {
	return a.Machine[op] == b.Machine[op] && a.Start[op] == b.Start[op] && a.End[op] == b.End[op]
}

// samePlace allows a setter to come or go, since a new neighbour changes an operation's setup.
func samePlace(a, b *flat.Times, op int32) bool {
	setters := []int32{a.SetterOf(op), b.SetterOf(op)}
	return sameSlot(a, b, op) && slices.Equal(a.Helpers(op), b.Helpers(op)) && slices.Equal(a.Handovers[op], b.Handovers[op]) &&
		(setters[0] == setters[1] || slices.Contains(setters, flat.Nobody))
}

// adopt copies a schedule of the same jobs and machines onto a shop.
func adopt(shop *jobshop.Shop, s *jobshop.Timetable) *jobshop.Timetable {
	t := jobshop.NewTimetable(shop)
	for op := range shop.NumOperations() {
		ref := shop.Ref(op)
		t.Place(ref.Job, ref.Operation, s.Placement(ref.Job, ref.Operation))
	}
	return t
}
