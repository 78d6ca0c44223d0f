// Package promise tells when jobs that a plan lacks can be done: with nothing moved, with no other job
// late, and at the earliest. Choose it to quote a date; to improve the whole plan, use [jobshop.Replan].
package promise

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/jobshop/jobshop"
)

// Request asks when some jobs can be done.
type Request struct {
	_ [0]func()

	// Jobs are positions in the instance, of jobs that the plan lacks or declines. Any others that it
	// lacks are planned too, but get no preference and have no date to keep.
	Jobs []int
	// Now is the time, as for [jobshop.Replan]: what has started stays, and nothing else starts earlier.
	Now int64
	// Budget limits the search. Its Time is for the whole, and each count for every one of four searches.
	// The default is 1 s.
	Budget jobshop.Budget
}

// Terms says what a promise may do to the rest of the plan. Each allows all that those before it do.
type Terms int

// The terms.
const (
	// Unmoved keeps the machine, helpers and times of all planned work.
	Unmoved Terms = iota
	// NoneLate may move work, but no job that is on time becomes late, and no late job becomes later.
	NoneLate
	// Earliest puts the jobs first, and then does the least harm.
	Earliest
)

// String returns the terms in a few words, such as "nothing moved".
func (t Terms) String() string {
	if t < Unmoved || t > Earliest {
		return fmt.Sprintf("Terms(%d)", int(t))
	}
	return [...]string{"nothing moved", "no other order late", "at the earliest"}[t]
}

// Answer is the best plan that was found on some terms: the one with the least sum of the jobs' completions.
type Answer struct {
	_ [0]func()

	// Schedule has passed [jobshop.Validate], and belongs to a shop as [jobshop.Replan] makes it. It is
	// nil if none was found, as when the plan no longer holds for the instance and nothing may move.
	Schedule *jobshop.Timetable
	// Delays lists the planned jobs that end later than they did, with those first that lose most past
	// their due dates.
	Delays []Delay
	// Moved counts the planned operations that get another slot, helper or setter.
	Moved int
}

// Delay is what a promise does to a planned job.
type Delay struct {
	_ [0]func()

	Job           int
	Before, After int64 // its completions
	// Loss is the part of the delay that lies past its due date.
	Loss int64
}

// Ask returns an answer for each of the [Terms], in their order. The instance is the shop as it is now,
// with the new jobs, and the plan is matched to it as by [jobshop.Replan], whose errors Ask shares.
//
// An answer can be kept, but is not proven to be the soonest. If ctx ends the search, Ask returns the
// answers so far with the context's error.
func Ask(ctx context.Context, instance jobshop.Instance, plan jobshop.Schedule, request Request) ([]Answer, error) {
	budget := request.Budget
	if budget.Time < 0 || budget.Iterations < 0 || budget.Evaluations < 0 {
		return nil, fmt.Errorf("%w: the budget is negative", jobshop.ErrInvalid)
	}
	if !budget.Counted() {
		budget.Time = cmp.Or(budget.Time, time.Second)
	}
	began := time.Now()
	q, err := newQuestion(ctx, instance, plan, request)
	if err != nil {
		return nil, err
	}
	q.insert(ctx, func() bool { return budget.Time > 0 && time.Since(began) > budget.Time/2 })
	searches := []func() (*jobshop.Shop, jobshop.Objective, Terms, error){q.unmoved, q.noneLate, q.earliest, q.leastHarm}
	for i, state := range searches {
		share := budget
		if budget.Time > 0 {
			share.Time = (budget.Time - time.Since(began)) / time.Duration(len(searches)-i)
		}
		if ctx.Err() != nil || budget.Time > 0 && share.Time <= 0 {
			break
		}
		shop, objective, terms, err := state()
		if err != nil {
			return nil, err
		}
		if err := q.search(ctx, shop, objective, terms, share); err != nil {
			return nil, err
		}
	}
	answers := make([]Answer, len(q.best))
	for terms, best := range q.best {
		answers[terms] = best.Answer
	}
	return answers, ctx.Err()
}
