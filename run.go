package jobshop

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// Run is an [Optimizer]'s whole view of a search. It owns the random source, the counters, limits,
// stopping rules and hooks, the starting schedules and the best schedule. A main loop looks like:
//
//	run.DefaultBudget(jobshop.Budget{Iterations: 1000})
//	for run.Next() {
//		// change encoding, using run.Rand(), and decode it into timetable
//		run.Count(1)
//		run.Offer(timetable)
//	}
//
// That loop needs little else. By task, the methods are:
//
//   - The problem: [Run.Shop], [Run.Objective] and [Run.Starts].
//   - The loop: [Run.Next], [Run.Rand], [Run.Count] and [Run.Offer], and [Run.Stopped] inside a long iteration.
//   - Pacing: [Run.DefaultBudget], [Run.Budget], [Run.Spent], [Run.Workers] and [Run.Goal].
//   - The state so far: [Run.Best], [Run.Nearest], [Run.Progress] and [Run.Reason].
//   - Populations: [Run.Observe] for their statistics, and [Run.Improve] for a local search.
//   - Proofs: [Run.RaiseBound], [Run.RuleOut] and [Run.RuledOut].
//
// Next, DefaultBudget and the random source belong to the goroutine that Optimize was called on.
// The other methods are safe for concurrent use. To be reproducible with any number of workers,
// draw their seeds beforehand, and Count and Offer their results in a fixed order.
//
// Hooks and stopping rules may call any method but Next and Improve. The hooks that such a call
// sets off follow the one that made it.
//
// Every cost and bound that its methods take or return is one of [Run.Objective].
//
// Only [Solve] and [Replan] make a Run: call an optimizer through them, in tests too.
type Run struct {
	_             extensible
	weightsHandle //nolint:unused // read through flat.WeightsOf

	problem *problem
	config  config
	ctx     context.Context
	rng     *rand.Rand
	began   time.Time
	starts  []*Timetable

	parent   *Run   // the run that this one is a stage of, and reports to
	host     *Run   // the run that this one is, or is part of, a local search in, and only stops with
	limited  bool   // a limit or rule applies, so the default budget does not
	fallback Budget // replaces the optimizer's default budget, if set
	yield    func() // lets optimizers that take turns do so between iterations

	lastStage Reason // why its last stage ended

	// best's lock guards the rest, in this run and all its stages.
	best       *incumbent
	progress   Progress
	improvedAt time.Duration
	polledAt   time.Duration
	iterating  bool
	improved   bool // in the current iteration
	observed   bool
	asking     int   // posted calls of the rules
	seen       int64 // the incumbent's found, when progress was last refreshed
	reason     Reason
}

// incumbent is the best schedule and lower bound of a run and all its stages.
type incumbent struct {
	sync.Mutex
	schedule *Timetable // replaced, never changed
	cost     int64
	costs    []int64 // by rank
	found    int64   // how many schedules it has held
	bound    int64
	refuted  error // why a raised bound was false

	// Until there is a schedule that keeps the hard limits.
	nearest             *Timetable // replaced, never changed
	excess, nearestCost int64
	ruledOut            bool
	clash               []Breach
}

func newRun(ctx context.Context, p *problem, c config, best *incumbent) *Run {
	const stream = 0x6a6f6273686f70
	r := &Run{
		problem: p, config: c, ctx: ctx, best: best, began: time.Now(),
		rng:      rand.New(rand.NewPCG(*c.seed, stream)),
		limited:  c.budget.Time > 0 || c.budget.Counted() || len(c.rules) > 0,
		progress: Progress{Cost: math.MaxInt64},
	}
	*flat.WeightsOf(r) = p.weights
	return r
}

// Shop returns the shop to schedule.
func (r *Run) Shop() *Shop { return r.problem.shop }

// Objective returns what to minimise. It has no Then: ranks come as one sum, in which each is weighted
// to outweigh those below. Hooks, stopping rules and the result of [Solve] see the first rank's cost.
func (r *Run) Objective() Objective { return r.problem.sum }

// Rand returns the run's seeded random source.
func (r *Run) Rand() *rand.Rand { return r.rng }

// Workers returns how many goroutines may search at once. It is at least 1.
func (r *Run) Workers() int { return r.config.workers }

// Starts returns the feasible schedules to start from, the best first. There may be none.
// They are shared: [Timetable.Clone] one before changing it.
func (r *Run) Starts() []*Timetable { return slices.Clone(r.starts) }

func (r *Run) addStart(t *Timetable) {
	if r.problem.weights.Excess(t.times()) > 0 {
		r.Offer(t)
		return
	}
	cost := r.Objective().Cost(t)
	i, _ := slices.BinarySearchFunc(r.starts, cost+1, func(s *Timetable, cost int64) int {
		return cmp.Compare(r.Objective().Cost(s), cost)
	})
	r.starts = slices.Insert(r.starts, i, t)
	r.Offer(t)
}

// Best returns the best schedule so far and its cost, or nil and math.MaxInt64. It may come from
// an optimizer that runs beside this one. It is shared: [Timetable.Clone] it before changing it.
func (r *Run) Best() (*Timetable, int64) {
	r.best.Lock()
	defer r.best.Unlock()
	return r.best.schedule, r.best.cost
}

// Offer hands over a feasible schedule of the run's shop. If it costs less than the best so far,
// the run keeps a copy, calls the hooks and reports true. The caller may reuse the schedule.
//
// It also takes a schedule that breaks hard limits or a [HardRule] and no other rule, and reports false; see
// [Run.Nearest].
func (r *Run) Offer(s Schedule) bool {
	t, ok := s.(*Timetable)
	if s == nil || ok && t == nil {
		return false
	}
	if !ok || t.Shop() != r.Shop() {
		t = copyOnto(r.Shop(), s)
	}
	cost := r.Objective().Cost(t)
	if excess := r.problem.weights.Excess(t.times()); excess > 0 {
		r.offerBroken(t, excess, cost)
		return false
	}
	var room [mostRanks]int64
	costs := r.problem.costs(room[:0], t, cost)
	r.best.Lock()
	if r.best.schedule != nil && slices.Compare(costs, r.best.costs) >= 0 {
		r.best.Unlock()
		return false
	}
	r.best.schedule, r.best.cost = t.Clone(), cost
	r.best.costs = append(r.best.costs[:0], costs...)
	r.best.found++
	r.checkBound()
	r.checkRuledOut()
	for run := r; run != nil; run = run.parent {
		run.refresh()
	}
	posted := r.announce(func(h Hooks) call { return call{onImprove: h.OnImprove} })
	r.best.Unlock()
	if posted {
		r.flush(fromAnywhere)
	}
	return true
}

// Count adds n evaluations.
func (r *Run) Count(n int64) {
	r.best.Lock()
	defer r.best.Unlock()
	for run := r; run != nil; run = run.parent {
		run.progress.Evaluations += n
	}
}

// Observe records the best and the mean cost of the optimizer's current schedules, for hooks.
func (r *Run) Observe(best int64, mean float64) {
	r.best.Lock()
	defer r.best.Unlock()
	for run := r; run != nil; run = run.parent {
		run.progress.GenerationBest, run.progress.GenerationMean, run.observed = best, mean, true
	}
}

// Progress returns a snapshot of the run.
func (r *Run) Progress() Progress {
	r.best.Lock()
	defer r.best.Unlock()
	r.refresh()
	return r.progress
}

func (r *Run) refresh() {
	p := &r.progress
	p.Elapsed, p.LowerBound = time.Since(r.began), r.best.bound
	if r.seen < r.best.found {
		r.seen = r.best.found
		p.Cost, p.Stagnant, r.improvedAt, r.improved = r.best.cost, 0, p.Elapsed, true
	}
	p.StagnantFor = p.Elapsed - r.improvedAt
	if !r.observed {
		p.GenerationBest, p.GenerationMean = p.Cost, float64(p.Cost)
	}
}

// shown returns the progress as hooks, stopping rules and results have it: in the first rank.
// The caller holds the lock.
func (r *Run) shown() Progress {
	p, ranking := r.progress, &r.problem.ranking
	p.LowerBound = ranking.firstBound(p.LowerBound)
	if r.best.schedule != nil {
		p.Cost = r.best.costs[0]
	}
	if r.observed {
		p.GenerationBest /= ranking.scale
		p.GenerationMean /= float64(ranking.scale)
	} else {
		p.GenerationBest, p.GenerationMean = p.Cost, float64(p.Cost)
	}
	return p
}

// Next ends the current iteration, if there is one, and reports whether to begin another.
func (r *Run) Next() bool {
	r.best.Lock()
	defer r.best.Unlock()
	r.defaultTo(Budget{}) // a local search has a budget even if it asked for none
	r.endIteration()
	if r.yield != nil {
		r.unlocked(r.yield)
	}
	r.iterating = !r.stopped(fromLoop)
	if r.iterating {
		for run := r; run != nil; run = run.parent {
			run.improved = false
		}
	}
	return r.iterating
}

// unlocked lets go of the lock while it calls f.
func (r *Run) unlocked(f func()) {
	r.best.Unlock()
	defer r.best.Lock()
	f()
}

func (r *Run) endIteration() {
	if !r.iterating {
		return
	}
	r.iterating = false
	for run := r; run != nil; run = run.parent {
		run.progress.Iterations++
		if !run.improved {
			run.progress.Stagnant++
		}
	}
	if r.announce(func(h Hooks) call { return call{hook: h.OnIteration} }) {
		r.unlocked(func() { r.flush(fromLoop) })
	}
}

// Stopped reports whether the run has ended. Within an iteration that takes more than a few
// milliseconds, ask it that often, from any goroutine.
func (r *Run) Stopped() bool { return r.Reason() != "" }

// Reason returns why the run has ended, or "" while it goes on.
func (r *Run) Reason() Reason { return r.reasonFor(fromAnywhere) }

func (r *Run) reasonFor(from origin) Reason {
	r.best.Lock()
	defer r.best.Unlock()
	r.stopped(from)
	return r.reason
}

// end gives the run a reason, unless it has one.
func (r *Run) end(reason Reason) { r.reason = cmp.Or(r.reason, reason) }

func (r *Run) stopped(from origin) bool {
	if r.best.refuted != nil || r.problem.calls.Failed() {
		r.reason = ReasonFailed
	}
	if r.reason == "" {
		r.refresh()
		r.reason = r.limitReached()
	}
	if r.reason == "" && len(r.config.rules) > 0 && (from == fromLoop || r.asking == 0) {
		r.asking++
		r.problem.calls.Post(call{run: r})
		r.unlocked(func() { r.flush(from) })
	}
	if r.reason == "" && r.parent != nil && r.parent.stopped(from) {
		r.end(r.parent.reason)
	}
	// All local searches share the host's lock, so they take it only now and then.
	if r.reason == "" && r.parent == nil && r.host != nil && r.progress.Elapsed-r.polledAt > time.Millisecond {
		var reason Reason
		r.polledAt = r.progress.Elapsed
		r.unlocked(func() { reason = r.host.Reason() })
		r.end(reason)
	}
	return r.reason != ""
}

func (r *Run) limitReached() Reason {
	p, budget := &r.progress, &r.config.budget
	switch {
	case r.optimal():
		return ReasonOptimal
	case r.best.schedule != nil && p.Cost <= p.LowerBound:
		return ReasonFinished // the sum has nothing left to gain, though it proves nothing of the ranks
	case r.best.schedule != nil && r.best.costs[0] <= r.config.target:
		return ReasonTarget
	case r.ctx.Err() != nil:
		return ReasonInterrupted
	case budget.Iterations > 0 && p.Iterations >= budget.Iterations:
		return ReasonIterations
	case budget.Evaluations > 0 && p.Evaluations >= budget.Evaluations:
		return ReasonEvaluations
	case budget.Time > 0 && p.Elapsed >= budget.Time:
		return ReasonTime
	}
	return ""
}

// optimal reports whether the best schedule is proven so. The caller holds the lock.
func (r *Run) optimal() bool {
	b := r.best
	return b.schedule != nil && b.cost <= b.bound && r.problem.proven(b.costs)
}

// drive runs the optimizer to its end, and returns why the run ended.
func (r *Run) drive(optimizer Optimizer) (Reason, error) {
	if optimizer == nil {
		return "", invalidf("an optimizer is nil")
	}
	err := optimizer.Optimize(r.ctx, r)
	r.best.Lock()
	defer r.best.Unlock()
	r.endIteration()
	if !r.stopped(fromLoop) {
		r.reason = cmp.Or(r.lastStage, ReasonFinished)
	}
	return r.reason, err
}

// result returns the outcome of a run that has ended, in terms of [Run.Objective], and
// adds a refuted bound to its error.
func (r *Run) result(reason Reason, err error) (Result, error) {
	r.best.Lock()
	defer r.best.Unlock()
	r.refresh()
	p := r.progress
	if r.best.refuted != nil {
		reason, err = ReasonFailed, errors.Join(r.best.refuted, err)
	} else if r.optimal() {
		reason = ReasonOptimal
	}
	return Result{
		Schedule: r.best.schedule, Objective: r.Objective(), Cost: p.Cost, LowerBound: p.LowerBound, Reason: reason,
		Seed: *r.config.seed, Elapsed: p.Elapsed, Iterations: p.Iterations, Evaluations: p.Evaluations,
	}, err
}
