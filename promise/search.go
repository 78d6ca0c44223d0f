package promise

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/auto"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Each search states its terms as a shop of their own, in which only the asked jobs have a weight
// unless it says otherwise.

func (q *question) unmoved() (*jobshop.Shop, jobshop.Objective, Terms, error) {
	shop, err := q.restate(func(j int, job *jobshop.Job) {
		for k := range job.Operations {
			if op := &job.Operations[k]; q.planned[j] && op.Fixed == nil {
				lock(op, q.old.Placement(j, k))
			}
		}
	})
	return shop, jobshop.Objective{FlowTime: 1}, Unmoved, err
}

// lock leaves an operation no other placement.
func lock(op *jobshop.Operation, p jobshop.Placement) {
	if p.Mode < 0 {
		return
	}
	op.Modes, op.Earliest, op.Latest = op.Modes[p.Mode:p.Mode+1], p.Start, &p.Start
	needs := slices.Clone(op.Modes[0].Needs)
	for i := range min(len(needs), len(p.Helpers)) {
		if !needs[i].Handover {
			needs[i].Among = p.Helpers[i : i+1]
		}
	}
	op.Modes[0].Needs = needs
}

func (q *question) noneLate() (*jobshop.Shop, jobshop.Objective, Terms, error) {
	shop, err := q.restate(func(j int, job *jobshop.Job) {
		if q.planned[j] && job.Due != nil {
			tighten(job, q.limit(int32(j)))
		}
	})
	return shop, jobshop.Objective{FlowTime: 1, Then: &jobshop.Objective{Moved: 1}}, NoneLate, err
}

func tighten(job *jobshop.Job, deadline int64) {
	if job.Deadline == nil || deadline < *job.Deadline {
		job.Deadline = &deadline
	}
}

func (q *question) earliest() (*jobshop.Shop, jobshop.Objective, Terms, error) {
	shop, err := q.restate(func(int, *jobshop.Job) {})
	return shop, jobshop.Objective{FlowTime: 1}, Earliest, err
}

// leastHarm holds the asked jobs to their earliest completions. A job without a due date minds any delay.
func (q *question) leastHarm() (*jobshop.Shop, jobshop.Objective, Terms, error) {
	shop, err := q.restate(func(j int, job *jobshop.Job) {
		switch best := q.best[Earliest].Schedule; {
		case q.asked[j] && best != nil:
			job.Due = nil
			tighten(job, best.Completion(j))
		case q.planned[j] && q.f.Due[j] == flat.NoDue:
			job.Weight, job.Due = &q.f.Weight[j], new(q.old.Completion(j))
		case q.planned[j]:
			job.Weight, job.Due = &q.f.Weight[j], new(q.limit(int32(j)))
		}
	})
	return shop, jobshop.Objective{Tardiness: 1, Then: &jobshop.Objective{Moved: 1}}, Earliest, err
}

// restate returns the shop with each job edited.
func (q *question) restate(edit func(j int, job *jobshop.Job)) (*jobshop.Shop, error) {
	machines, jobs := make([]jobshop.Machine, q.f.Machines), make([]jobshop.Job, q.f.Jobs)
	for m := range machines {
		machines[m] = q.shop.Machine(m)
	}
	for j := range jobs {
		jobs[j] = q.shop.Job(j)
		jobs[j].Weight = new(int64(0))
		if q.asked[j] {
			jobs[j].Weight = nil
		}
		if q.asked[j] || q.planned[j] {
			jobs[j].Penalty = nil
		}
		edit(j, &jobs[j])
	}
	shop, err := jobshop.NewShopWith(machines, jobs, q.shop.Logistics())
	return shop.WithUnits(q.shop.Units()), err
}

// search offers what auto makes of the best answer on some terms.
func (q *question) search(ctx context.Context, shop *jobshop.Shop, objective jobshop.Objective, terms Terms, budget jobshop.Budget) error {
	options := []jobshop.Option{jobshop.WithObjective(objective)}
	if budget.Time > 0 {
		options = append(options, jobshop.WithTimeLimit(budget.Time))
	}
	if budget.Iterations > 0 {
		options = append(options, jobshop.WithIterationLimit(budget.Iterations))
	}
	if budget.Evaluations > 0 {
		options = append(options, jobshop.WithEvaluationLimit(budget.Evaluations))
	}
	start := cmp.Or(q.best[terms].Schedule, q.retimed)
	found, err := scheduleOf(jobshop.Replan(ctx, shop, start, q.shop.Now(), auto.Optimizer{}, options...))
	if err == nil {
		q.offer(adopt(q.shop, found))
	}
	if errors.Is(err, jobshop.ErrInvalid) {
		return err
	}
	return nil // it has found nothing in time, and the answers so far stand
}
