// Package drive spends a run on the general search: it shares the schedule out between the workers, as
// rivals that each anneal all of it or as lanes of windows, and paces the cooling by the budget.
package drive

import (
	"cmp"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/general"
	"github.com/jobshop/jobshop/internal/engine/network"
	"github.com/jobshop/jobshop/internal/engine/priority"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Options are those of the window optimizer. The zero value chooses by itself.
type Options struct {
	Size  int   // operations in a window
	Moves int64 // for each window
	// Rivals is how many searches anneal the whole schedule side by side. Whole asks for them at any size.
	Rivals int
	Whole  bool
	// Annealer makes the search of a rival. Any goroutine may call it.
	Annealer func() Annealer
	// Complete, if not nil, keeps the beginning of a plan and dispatches the rest under a blend, such as Blend.
	// The result holds until that worker's next call, and is nil if the run has ended.
	Complete func(worker int, begun flat.Plan, b priority.Blend) *flat.Times
	Blend    priority.Blend
	// Tries is how many whole schedules could be dispatched in the budget.
	Tries int
	// Rival, if not nil, is another schedule to start from, or a wish for one.
	Rival *flat.Times
	// Warmth is the heat at which the cooling begins, up to 1, which 0 stands for too.
	Warmth float64
}

// driver is what rivals and lanes have in common.
type driver struct {
	Options
	run       *jobshop.Run
	shop      *flat.Shop
	weights   flat.Weights
	timetable *jobshop.Timetable
	pace      pace
	crowded   bool          // a good part of the jobs was too late at first
	known     general.Score // the best that it has offered, or taken from the run
}

// Anneal improves a schedule, which may break hard limits, until the run ends.
func Anneal(run *jobshop.Run, start *flat.Times, o Options) {
	shop := flat.Of(run.Shop())
	d := &driver{Options: o, run: run, shop: shop, weights: *flat.WeightsOf(run), timetable: jobshop.NewTimetable(run.Shop()), known: general.Worst()}
	d.Warmth = cmp.Or(d.Warmth, 1)
	d.pace, d.crowded = newPace(run, shop), general.Crowded(shop, len(general.Overdue(start)))
	anneal := func(t *flat.Times, until func() bool) { d.compete(t, d.Annealer, until) }
	s := d.newSweeper(start, false)
	if s != nil {
		anneal = s.sweep
	}
	if d.repairable() {
		if s != nil || !d.relieve(start) {
			anneal(start, d.repairIsDue)
		}
		start = d.repair(start)
	}
	anneal(start, func() bool { return false })
}

// searches returns how many searches go on side by side.
func (d *driver) searches(reproducible int) int {
	if d.pace.reproducible {
		return reproducible
	}
	return d.run.Workers()
}

// offer hands a schedule to the run.
func (d *driver) offer(t *flat.Times) {
	flat.TimesOf(d.timetable).CopyFrom(t)
	d.run.Offer(d.timetable)
	d.known = d.runScore()
}

func (d *driver) runScore() general.Score {
	if best, cost := d.run.Best(); best != nil {
		return general.Score{Cost: cost}
	}
	if nearest, excess := d.run.Nearest(); nearest != nil {
		return general.Score{Excess: excess}
	}
	return general.Worst()
}

// outsider returns the run's best schedule if another optimizer has found it since the last call, or nil.
func (d *driver) outsider() *flat.Times {
	best, cost := d.run.Best()
	if best == nil || !(general.Score{Cost: cost}).Less(d.known) {
		return nil
	}
	d.known = general.Score{Cost: cost}
	return flat.TimesOf(best)
}

// Whole returns all of a schedule as one window.
func Whole(t *flat.Times, stopped func() bool) network.Window {
	past := new(network.Past)
	past.Reset(t.Shop)
	return network.Window{Order: orderOf(t), Times: t, Past: past, Lax: true, Stopped: stopped}
}

// orderOf lists a schedule's unfixed operations by start. An absent one stands with the first of its job.
func orderOf(t *flat.Times) []int32 {
	shop := t.Shop
	order, key := shop.Topological(), t.Start
	if shop.Has.Absences() {
		key = append([]int64(nil), t.Start...)
		for job := range int32(shop.Jobs) {
			first := int64(flat.MaxTime)
			for op := shop.Open[job]; op <= shop.Last(job); op++ {
				if t.Present(op) && !shop.IsFixed(op) {
					first = min(first, t.Start[op])
				}
			}
			for op := shop.Open[job]; op <= shop.Last(job); op++ {
				if !t.Present(op) {
					key[op] = first
					if first == flat.MaxTime {
						key[op] = shop.Ready[job]
					}
				}
			}
		}
	}
	flat.SortByKey(order, key)
	unfixed := order[:0]
	for _, op := range order {
		if !shop.IsFixed(op) {
			unfixed = append(unfixed, op)
		}
	}
	return unfixed
}
