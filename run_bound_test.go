package jobshop_test

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/jobshop/jobshop"
)

// script offers each positive cost and raises the bound to the opposite of each negative one, on a
// shop whose own bound is 10.
func script(steps ...int64) jobshop.Optimizer {
	return jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error {
		for _, step := range steps {
			if step > 0 {
				run.Offer(timetable(run.Shop(), slot(0, step-10, step)))
			} else {
				run.RaiseBound(-step)
			}
			run.Stopped()
		}
		return nil
	})
}

func TestRaisedBounds(t *testing.T) {
	shop, _ := stairs(t)
	for name, c := range map[string]struct {
		optimizer   jobshop.Optimizer
		cost, bound int64
		reason      jobshop.Reason
		hooked      []int64
	}{
		"only rises":        {script(30, -5, -20, -15, -20, -25), 30, 25, jobshop.ReasonFinished, []int64{20, 25}},
		"meets the cost":    {script(30, -30), 30, 30, jobshop.ReasonOptimal, []int64{30}},
		"the cost meets it": {script(-20, 30, 20), 20, 20, jobshop.ReasonOptimal, []int64{20}},
		"from a stage":      {jobshop.Sequence(script(-20), script(20), script(15)), 20, 20, jobshop.ReasonOptimal, []int64{20}},
		"above a schedule":  {script(30, -31, -30), 30, 10, jobshop.ReasonFailed, nil},
		"refuted later":     {script(-25, 20), 20, 10, jobshop.ReasonFailed, []int64{25}},
		"optimal at first":  {script(30, -30, 10), 10, 10, jobshop.ReasonFailed, []int64{30}},
		"without schedule":  {script(-math.MaxInt64, 20), 20, 10, jobshop.ReasonFailed, []int64{math.MaxInt64}},
	} {
		var hooked []int64
		res, err := jobshop.Solve(t.Context(), shop, c.optimizer, jobshop.WithHooks(jobshop.Hooks{
			OnBound: func(p jobshop.Progress) { hooked = append(hooked, p.LowerBound) },
			OnImprove: func(p jobshop.Progress, _ jobshop.Schedule) {
				if p.Cost < p.LowerBound {
					t.Errorf("%s: a hook saw cost %d below bound %d", name, p.Cost, p.LowerBound)
				}
			},
		}))
		if refuted := err != nil && strings.Contains(err.Error(), "false lower bound"); refuted != (c.reason == jobshop.ReasonFailed) {
			t.Errorf("%s: got error %v", name, err)
		}
		if res.Cost != c.cost || res.LowerBound != c.bound || res.Reason != c.reason || !slices.Equal(hooked, c.hooked) {
			t.Errorf("%s: cost %d, bound %d, reason %q, hooks saw %v", name, res.Cost, res.LowerBound, res.Reason, hooked)
		}
	}
}

func TestABoundEndsTheOptimizersBesideIt(t *testing.T) {
	shop, _ := stairs(t)
	endless := jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error {
		for run.Next() {
			run.Offer(timetable(shop, slot(0, 990, 1000)))
		}
		return nil
	})
	prover := jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error {
		for run.Next() {
			run.RaiseBound(min(run.Goal()+1, 1000))
		}
		return nil
	})
	for _, limit := range []jobshop.Option{nil, jobshop.WithIterationLimit(math.MaxInt64)} {
		last := int64(10)
		res := solve(t, shop, jobshop.Parallel(endless, prover, prover), limit, jobshop.WithHooks(jobshop.Hooks{OnBound: func(p jobshop.Progress) {
			if last++; p.LowerBound != last {
				t.Errorf("a hook saw bound %d, want %d", p.LowerBound, last)
			}
		}}))
		if res.Reason != jobshop.ReasonOptimal || res.LowerBound != 1000 || last != 1000 {
			t.Errorf("ended as %q with bound %d, and a hook last saw %d", res.Reason, res.LowerBound, last)
		}
	}
}

func TestALocalSearchKeepsItsBound(t *testing.T) {
	shop, _ := stairs(t)
	solve(t, shop, jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error {
		start := run.Starts()[0]
		if res, err := run.Improve(script(-20), start, 1); err != nil || res.LowerBound != 20 || run.Goal() != 10 {
			t.Errorf("its bound is %d (%v), and the run's %d", res.LowerBound, err, run.Goal())
		}
		if res, err := run.Improve(script(-40), start, 1); err == nil || res.Reason != jobshop.ReasonFailed {
			t.Errorf("a false bound gave reason %q and error %v", res.Reason, err)
		}
		return nil
	}), jobshop.WithStart(timetable(shop, slot(0, 20, 30))))
}

func TestACostBelowTheFirstBoundIsAnError(t *testing.T) {
	var told error
	optimizer := jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error {
		var res jobshop.Result
		res, told = run.Improve(shuffler{}, jobshop.NewTimetable(run.Shop()), 1)
		if res.Reason != jobshop.ReasonFailed || res.LowerBound > res.Cost {
			t.Errorf("got %+v", res)
		}
		return nil
	})
	_, _ = jobshop.Solve(t.Context(), classic(t, 4), optimizer)
	if told == nil {
		t.Error("a schedule of cost 0 was taken")
	}
}

func TestGapIsAShare(t *testing.T) {
	for _, cost := range []int64{-5, 0, 1000} {
		custom := jobshop.Objective{Custom: func(jobshop.Schedule) int64 { return cost }}
		if gap := solve(t, classic(t, 4), shuffler{}, jobshop.WithObjective(custom), jobshop.WithIterationLimit(1)).Gap(); gap != 1 {
			t.Errorf("a custom cost of %d has a gap of %g", cost, gap)
		}
	}
}
