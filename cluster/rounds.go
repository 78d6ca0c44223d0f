package cluster

import (
	"cmp"
	"context"
	"slices"

	"github.com/jobshop/jobshop"
)

// searchInRounds is the search under an iteration or evaluation limit. Nothing in it depends on
// the clock or on which worker does what: each island's share of a round, a leg, is a task with a
// seed and a budget, and the results reach the run in the islands' order.
func (h *hub) searchInRounds(ctx context.Context) error {
	stop := background(ctx, func(ctx context.Context) {
		for ctx.Err() == nil {
			select {
			case msg := <-h.reports:
				h.hear(ctx, msg)
			case <-ctx.Done():
			}
		}
	})
	defer func() {
		stop()
		if reason := h.run.Reason(); h.aside != nil && (reason == jobshop.ReasonTime || reason == jobshop.ReasonInterrupted) {
			h.run.Offer(h.aside)
		}
	}()

	const rounds, defaultCount = 2, 4
	elites := make([]*jobshop.Timetable, cmp.Or(h.options.Count, defaultCount))
	budget := h.run.Budget()
	left := allowance{budget.Iterations, budget.Evaluations}
	for round, first := 0, 0; ; round++ {
		c := h.planRound(elites, left, len(elites)*max(1, rounds-round))
		c.first, first = first, first+len(c.orders)
		results, err := h.runRound(ctx, c)
		if err != nil {
			return err
		}
		before, finished := left, true
		for i, res := range results {
			elites[i] = res.Schedule
			left.spend(res.Iterations, res.Evaluations)
			finished = finished && res.Reason == jobshop.ReasonFinished
		}
		if finished || left.spent() || h.run.Stopped() {
			return nil
		}
		if left == before && budget.Time == 0 {
			return nil // the algorithm counts nothing, so the limit would never be reached
		}
	}
}

// allowance is what is left of the limits: 0 where there is none, and negative once it is used up.
type allowance struct{ iterations, evaluations int64 }

func (a *allowance) spend(iterations, evaluations int64) {
	less := func(left, used int64) int64 {
		if left == 0 {
			return 0
		}
		return cmp.Or(left-used, -1)
	}
	a.iterations, a.evaluations = less(a.iterations, iterations), less(a.evaluations, evaluations)
}

func (a *allowance) spent() bool { return a.iterations < 0 || a.evaluations < 0 }

// take spends and returns the first of n equal parts, rounded up.
func (a *allowance) take(n int64) (iterations, evaluations int64) {
	part := func(left int64) int64 { return left/n + min(1, left%n) }
	iterations, evaluations = part(a.iterations), part(a.evaluations)
	a.spend(iterations, evaluations)
	return iterations, evaluations
}

// planRound gives each island one of the parts of what is left. After the first round an island
// starts from its own elite and that of its neighbour on a ring.
func (h *hub) planRound(elites []*jobshop.Timetable, left allowance, parts int) *collector {
	c := &collector{Client: h.Client, name: h.name, files: h.files, window: len(elites)}
	for i := 0; i < len(elites) && !left.spent(); i++ {
		leg := h.task
		leg.Kind, leg.Seed = kindLeg, h.run.Rand().Uint64()
		leg.Iterations, leg.Evaluations = left.take(int64(parts - i))
		pair := []*jobshop.Timetable{elites[i], elites[(i+1)%len(elites)]}
		if pair = slices.DeleteFunc(slices.Compact(pair), func(t *jobshop.Timetable) bool { return t == nil }); len(pair) > 0 {
			leg.Starts = h.files.addSchedules(pair...)
		}
		c.orders = append(c.orders, order{task: leg, shop: h.run.Shop(), objective: h.run.Objective(), bound: h.run.Progress().LowerBound})
	}
	return c
}

// runRound collects the legs' results, and gives each to the run once those before it are in.
func (h *hub) runRound(ctx context.Context, c *collector) ([]jobshop.Result, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	results, next := make([]jobshop.Result, len(c.orders)), 0
	rulings := map[int]*jobshop.LimitError{}
	var failed error
	c.done = func(i int, res jobshop.Result, err error) {
		var broken *jobshop.LimitError
		if results[i], broken, err = nearest(res, err); broken != nil && broken.Proven {
			rulings[i] = broken
		}
		if err != nil {
			failed = cmp.Or(failed, err)
			cancel()
		}
		for ; next < len(results) && results[next].Schedule != nil && !h.run.Stopped(); next++ {
			account(h.run, results[next].Schedule, results[next].Iterations, results[next].Evaluations)
			h.run.RaiseBound(results[next].LowerBound)
			if proof := rulings[next]; proof != nil {
				ruleOut(h.run, proof.Clash)
			}
		}
	}
	err := c.collect(ctx)
	return results, cmp.Or(failed, err)
}
