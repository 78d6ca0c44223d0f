package evolve

import (
	"cmp"
	"fmt"
	"sync/atomic"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/kit/parallel"
	"github.com/jobshop/jobshop/internal/kit/poll"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// pollEvery is how many operations a worker times between asking whether the run has ended.
const pollEvery = 2000

// Pool spreads numbered tasks over a run's workers. What the run sees of them does not depend on
// how many there are: each task has its own random source, evaluations are counted when all tasks
// are over, and of equal schedules the earliest task's is offered.
type Pool struct {
	run     *jobshop.Run
	shop    *flat.Shop
	weights flat.Weights
	decoder jobshop.Decoder
	workers []*Worker
	perform func(worker, i int) // made once, so that a batch allocates nothing
	stopped func() bool         // likewise
	err     error

	// The current batch.
	task   func(w *Worker, i int)
	seed   uint64
	winner *Worker
	halted atomic.Bool
}

// NewPool returns a pool whose workers evaluate with the decoder.
func NewPool(run *jobshop.Run, decoder jobshop.Decoder) *Pool {
	p := &Pool{run: run, shop: flat.Of(run.Shop()), decoder: decoder}
	p.weights = flat.WeightsOf(run).WithFine(p.shop)
	p.perform = func(worker, i int) { p.workers[worker].perform(i) }
	p.stopped = run.Stopped
	return p
}

// Err returns the first error of a decoder or a local search.
func (p *Pool) Err() error { return p.err }

// Next is [jobshop.Run.Next], but reports false after an error.
func (p *Pool) Next() bool { return p.err == nil && p.run.Next() }

// Each calls task for 0 to n-1 on all workers, counts the evaluations and offers the best schedule.
// Tasks must not depend on each other, nor on what earlier ones left in their Worker.
//
// It reports whether the search can go on. If not, because of an error or because the run has
// ended, tasks may have been skipped or given up. The first is never skipped.
func (p *Pool) Each(n int, task func(w *Worker, i int)) bool {
	if p.err != nil {
		return false
	}
	active := max(1, min(n, p.run.Workers()))
	if p.workers == nil {
		p.halted.Store(p.run.Stopped())
	}
	for len(p.workers) < active {
		w := &Worker{ID: len(p.workers), Table: jobshop.NewTimetable(p.run.Shop()), pool: p}
		flat.TimesOf(w.Table).Meter, p.workers = &w.Meter, append(p.workers, w)
	}
	p.task, p.seed = task, p.run.Rand().Uint64()
	for _, w := range p.workers[:active] {
		w.evaluations, w.bestCost, w.bestTask = 0, Unknown, n
	}
	parallel.Each(active, n, p.perform)

	winner, evaluations := p.workers[0], int64(0)
	for _, w := range p.workers[:active] {
		p.err, evaluations = cmp.Or(p.err, w.err), evaluations+w.evaluations
		if w.bestCost < winner.bestCost || w.bestCost == winner.bestCost && w.bestTask < winner.bestTask {
			winner = w
		}
	}
	p.run.Count(evaluations)
	if p.winner = winner; winner.bestCost != Unknown {
		p.run.Offer(winner.best)
	}
	p.halted.Store(p.err != nil || p.run.Stopped()) // or a later batch would depend on when workers ask
	return !p.halted.Load()
}

// Best returns the best schedule that the last [Pool.Each] evaluated, and its cost. The next call
// overwrites it. The cost is [Unknown] if there was none.
func (p *Pool) Best() (*jobshop.Timetable, int64) { return p.winner.best, p.winner.bestCost }

// Populate fills and evaluates a first population, and reports whether the search can go on. The
// run's starting schedules come first, and create makes the rest.
func (p *Pool) Populate(population Population, create func(w *Worker, i int)) bool {
	starts := p.run.Starts()
	return p.Each(len(population), func(w *Worker, i int) {
		if i < len(starts) {
			population[i].Read(starts[i], Unknown)
		} else {
			create(w, i)
		}
		w.Evaluate(population[i])
	})
}

// Improve is the step that makes a hybrid: it runs the local search from each individual, and
// replaces the individual with the result unless that is worse. It reports whether the search can
// go on, and does nothing else if there is no local search.
func (p *Pool) Improve(search jobshop.Optimizer, population Population) bool {
	if search == nil {
		return p.err == nil
	}
	return p.Each(len(population), func(w *Worker, i int) {
		x := population[i]
		if !w.Decode(x.Encoding) {
			return
		}
		if cost := w.Improve(search); cost <= x.Cost {
			x.Read(w.Table, cost)
		}
	})
}

// Worker is one goroutine's share of a [Pool].
type Worker struct {
	// ID is from 0 to run.Workers()-1. Use it to index working memory.
	ID int
	// Rand is seeded afresh for each task.
	Rand quickrand.Source
	// Table holds the schedule that was last evaluated or improved.
	Table *jobshop.Timetable
	// Meter is for a task's loops that take longer than O(N log N). A task may leave an individual
	// unfinished once it stops, since Decode then refuses.
	Meter poll.Meter

	pool     *Pool
	task     int
	unpolled int // operations timed since the run was last asked

	// In the current batch.
	evaluations int64
	best        *jobshop.Timetable
	bestCost    int64
	bestTask    int
	err         error

	_ [64]byte // keeps the next worker's Rand off this one's cache line
}

func (w *Worker) perform(i int) {
	p := w.pool
	if i > 0 && p.halted.Load() {
		return
	}
	w.task, w.Rand = i, quickrand.Source(p.seed+uint64(i))
	w.Rand = quickrand.Source(w.Rand.Uint64())
	w.Meter = poll.New(p.stopped)
	p.task(w, i)
	if w.unpolled += p.shop.Ops; w.unpolled >= pollEvery || w.Meter.Stopped() {
		if w.unpolled = 0; p.run.Stopped() {
			p.halted.Store(true)
		}
	}
}

// Evaluate decodes x into Table and sets its cost, without allocating.
func (w *Worker) Evaluate(x *Individual) {
	if x.Cost = Unknown; w.Decode(x.Encoding) {
		x.Cost = w.Score()
	}
}

// Decode fills Table and reports whether it could. It counts nothing, and offers nothing.
func (w *Worker) Decode(e jobshop.Encoding) bool {
	if w.Meter.Stopped() {
		return false
	}
	err := w.pool.decoder.Decode(w.Table, e)
	if err != nil {
		w.fail(fmt.Errorf("decoder: %w", err))
	}
	return err == nil
}

// Score counts one evaluation, and returns the cost of the feasible schedule in Table. It is for
// tasks that fill Table themselves.
func (w *Worker) Score() int64 {
	w.evaluations++
	return w.keep(w.pool.weights.Of(flat.TimesOf(w.Table)))
}

// Count adds evaluations that the task made by other means.
func (w *Worker) Count(n int64) { w.evaluations += n }

// Improve runs a local search from the feasible schedule in Table, leaves the result there, and
// returns its cost.
func (w *Worker) Improve(search jobshop.Optimizer) int64 {
	if w.err != nil {
		return Unknown
	}
	res, err := w.pool.run.Improve(search, w.Table, w.Rand.Uint64())
	w.evaluations, w.unpolled = w.evaluations+res.Evaluations, pollEvery
	if err != nil && res.Reason != jobshop.ReasonInterrupted {
		w.fail(fmt.Errorf("local search: %w", err))
		return Unknown
	}
	CopyTimetable(w.Table, res.Schedule)
	return w.keep(res.Cost)
}

// keep sets Table aside if it is the worker's best of the batch.
func (w *Worker) keep(cost int64) int64 {
	if cost < w.bestCost {
		if w.best == nil {
			w.best = jobshop.NewTimetable(w.Table.Shop())
		}
		CopyTimetable(w.best, w.Table)
		w.bestCost, w.bestTask = cost, w.task
	}
	return cost
}

func (w *Worker) fail(err error) {
	w.err = cmp.Or(w.err, err)
	w.pool.halted.Store(true)
}

// CopyTimetable copies a schedule over another of the same shop, without allocating.
func CopyTimetable(dst, src *jobshop.Timetable) {
	flat.TimesOf(dst).Copy(flat.TimesOf(src))
}
