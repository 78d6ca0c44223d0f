package auto

import (
	"cmp"
	"context"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/line"
	"github.com/jobshop/jobshop/internal/engine/search"
	"github.com/jobshop/jobshop/internal/kit/parallel"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// afterOrdering puts a search of the order of whole jobs before an optimizer, if the jobs share a route.
func afterOrdering(run *jobshop.Run, then jobshop.Optimizer) jobshop.Optimizer {
	l := line.Of(flat.Of(run.Shop()), *flat.WeightsOf(run))
	if l == nil {
		return then
	}
	first := func(_ context.Context, run *jobshop.Run) error {
		newOrdering(run, l).optimize()
		return nil
	}
	return jobshop.Sequence(jobshop.OptimizerFunc(first), then)
}

const (
	roundMilliseconds    = 20  // about how long an iteration of an ordering takes
	unboundedRounds      = 250 // its iterations at most, if the run has no budget
	reproducibleSearches = 2   // side by side, in a run that must not depend on its workers
	warmup               = 10  // the steps before a beam search are at most one in so many
	culls                = 8   // times that the searches are compared; in the last third the worst gives way
)

// ordering spends the line's share of a run on searches side by side. An evaluation is a step of one.
type ordering struct {
	run      *jobshop.Run
	problem  *search.Problem
	line     *line.Line
	searches []line.Search

	round       int64 // the steps of each search in an iteration
	made, steps int64 // the steps that each has made, and may make
	offered     int64 // the line's cost of the last order that was offered
}

func newOrdering(run *jobshop.Run, l *line.Line) *ordering {
	o := &ordering{run: run, problem: search.New(run), line: l, steps: l.Enough(), offered: flat.MaxTime}
	o.round = roundMilliseconds * l.StepsPerMillisecond()
	o.searches = make([]line.Search, run.Workers())
	budget := run.Budget()
	if budget.Counted() || budget.Time == 0 {
		o.searches = make([]line.Search, reproducibleSearches)
	}
	limit := func(steps float64) { o.steps = int64(max(1, min(float64(o.steps), steps))) }
	if budget.Evaluations > 0 {
		limit(l.Share() * float64(budget.Evaluations) / reproducibleSearches)
	}
	if budget.Iterations > 0 {
		limit(l.Share() * float64(budget.Iterations) * float64(o.round))
	}
	if !budget.Counted() && budget.Time == 0 {
		limit(unboundedRounds * float64(o.round))
	}
	o.round = min(o.round, 1+o.steps/(4*culls))
	return o
}

// spent returns how much of the line's share is used, from 0 to 1.
func (o *ordering) spent() float64 {
	return min(1, max(float64(o.made)/float64(o.steps), o.run.Spent()/o.line.Share()))
}

func (o *ordering) optimize() {
	order, seed := o.line.Order(o.problem.Start()), o.run.Rand().Uint64()
	o.each(func(i int) {
		o.searches[i] = o.line.NewSearch(seed, i, o.run.Stopped)
		if o.searches[i] != nil {
			o.searches[i].Load(order)
		}
	})
	if o.run.Stopped() {
		return
	}
	if beam := o.line.NewBeam(); beam != nil {
		o.construct(beam)
	}
	o.improve()
}

func (o *ordering) each(f func(i int)) {
	parallel.Each(o.run.Workers(), len(o.searches), func(_, i int) { f(i) })
}

// construct makes ever wider passes of beam search. Each search goes on from the last order that it gets.
func (o *ordering) construct(beam *line.Beam) {
	o.step(min(beam.Warmup(), o.steps/warmup), 0)
	for width := 1; width > 0 && o.made+beam.Nodes(width) <= o.steps && !o.run.Stopped(); {
		began, least := o.spent(), o.offered
		o.each(func(i int) {
			good, _ := o.searches[i].Best()
			if order := beam.Order(width, i, good, o.run.Stopped); order != nil {
				o.searches[i].Load(order)
			}
		})
		o.report(beam.Nodes(width))
		width = beam.Widen(width, len(o.searches), o.spent()-began, o.spent(), o.offered < least)
	}
}

// improve steps the searches in rounds, as the heat falls.
func (o *ordering) improve() {
	began := o.spent()
	for culled := culls * 2 / 3; o.spent() < 1 && o.run.Next(); {
		done := (o.spent() - began) / (1 - began)
		o.step(min(o.round, o.steps-o.made), 1-done)
		if stage := int(done * culls); stage > culled && len(o.searches) > 1 {
			best, _ := slices.MinFunc(o.searches, byCost).Best()
			slices.MaxFunc(o.searches, byCost).Load(best)
			culled = stage
		}
	}
}

// step makes each search take so many steps.
func (o *ordering) step(steps int64, heat float64) {
	perPoll := o.line.StepsPerMillisecond()
	o.each(func(i int) {
		for step := int64(1); step <= steps && (step%perPoll != 0 || !o.run.Stopped()); step++ {
			o.searches[i].Step(heat)
		}
	})
	o.report(steps)
}

func byCost(a, b line.Search) int {
	_, first := a.Best()
	_, second := b.Best()
	return cmp.Compare(first, second)
}

// report counts the steps that each search has made, and offers the best order, timed on the real shop.
func (o *ordering) report(steps int64) {
	o.made += steps
	o.run.Count(steps * int64(len(o.searches)))
	order, cost := slices.MinFunc(o.searches, byCost).Best()
	if cost >= o.offered {
		return
	}
	o.offered = cost
	plan := o.line.Plan(order)
	plan.Cost = o.problem.Weights.Of(o.problem.Time(plan))
	o.problem.Offer(plan)
}
