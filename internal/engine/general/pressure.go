package general

import (
	"math"
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// pressure holds, by job, what a tick past a hard limit adds to the energy, as a multiple of what the
// objective makes of a tick. A fine would wall the search in. So a job's pressure rises while it is too
// late, and eases while it is not. It is nil in a shop without such limits.
type pressure struct {
	temper
	by         []float64
	ahead      []float64 // how much sooner the job aims to be done, since a price alone always leaves some excess
	perTick    []float64 // about what the objective makes of a tick's delay of the job
	mean       float64   // duration
	precedence []float64 // a factor on by, after a crowded start
	absorbed   float64   // after a crowded start, the share of a delay's price that each operation after a window takes up
}

// temper is how a pressure behaves.
type temper struct {
	pressing, easing float64 // for each look at the schedule
	most             float64
	margin, width    float64 // of a job's ramp, in mean durations
}

// gentle leaves the objective room to steer. sharp is for a search that has no objective.
func gentle() temper { return temper{pressing: 1.04, easing: 0.991, most: 400, margin: 0.3, width: 3} }
func sharp() temper  { return temper{pressing: 1.3, easing: 0.97, most: 2000, margin: 0.1, width: 0.5} }

const (
	leastPressure, firstPressure = 2, 6
	hurry, fading                = 0.008, 0.993 // of ahead, for each look; the first in mean durations
)

// Dated reports whether a shop has hard limits in time, as opposed to those between two operations.
func Dated(shop *flat.Shop) bool {
	has := &shop.Has
	return has.Deadlines || has.Latest || has.Closes || has.MaxWait && has.Fixed
}

func newPressure(shop *flat.Shop, w *flat.Weights, t temper) *pressure {
	if !Dated(shop) {
		return nil
	}
	p := &pressure{temper: t, by: slices.Repeat([]float64{firstPressure}, shop.Jobs), ahead: make([]float64, shop.Jobs), mean: shop.MeanDuration()}
	for _, weight := range shop.Weight {
		p.perTick = append(p.perTick, float64(max(1, w.Makespan+w.MaxTardiness+w.Setup+w.Price+w.Tardy+(w.Tardiness+w.FlowTime+w.Earliness)*weight)))
	}
	return p
}

// ease begins one more look at the schedule.
func (p *pressure) ease() {
	for j, was := range p.by {
		p.by[j] = max(was*p.easing, leastPressure)
		p.ahead[j] *= fading
	}
}

// press notes a job that is too late.
func (p *pressure) press(job int32) {
	p.by[job] = min(p.by[job]*p.pressing, p.most)
	p.ahead[job] += float64(hurry * p.mean)
}

// look presses the jobs of a whole schedule that are too late, and returns how many they are.
func (p *pressure) look(t *flat.Times) (late int) {
	p.ease()
	for job := range int32(t.Shop.Jobs) {
		if overdue(t, job) > 0 {
			p.press(job)
			late++
		}
	}
	return late
}

// Overdue returns when each job that passes a limit in time is complete, in order.
func Overdue(t *flat.Times) (ends []int64) {
	for job := int32(0); Dated(t.Shop) && int(job) < t.Shop.Jobs; job++ {
		if overdue(t, job) > 0 {
			ends = append(ends, t.Completion(job))
		}
	}
	slices.Sort(ends)
	return ends
}

// overdue returns by how much a job passes its worst limit in time. It is negative if there is room.
func overdue(t *flat.Times, job int32) int64 {
	worst := int64(-flat.MaxTime)
	for op := t.Shop.Open[job]; op <= t.Shop.Last(job); op++ {
		worst = max(worst, excessOf(t, op))
	}
	return worst
}

// excessOf is overdue for one operation.
func excessOf(t *flat.Times, op int32) int64 {
	shop := t.Shop
	if !t.Present(op) || shop.IsFixed(op) {
		return -flat.MaxTime
	}
	excess := t.Start[op] - shop.LatestOf(op)
	if deadline := shop.DeadlineOf(shop.Job[op]); deadline != flat.NoLimit && t.Next(op) < 0 {
		excess = max(excess, t.End[op]-deadline)
	}
	if shop.Has.Closes && t.Busy(op) {
		c := t.WorkingTime(op)
		if closes := c.Closes(); closes < flat.MaxTime {
			excess = max(excess, c.Worked(t.End[op])-c.Worked(closes))
		}
	}
	return excess
}

// crowd suits the pressure to a start in which a good part of the jobs is too late. If they all pressed
// alike, the many later jobs would outweigh each early one, although they have far more ways to catch up.
// So each gets a factor, which falls to 1 in the order of the jobs' first limits.
func (p *pressure) crowd(shop *flat.Shop) {
	const most = 300
	limits := make([]int64, shop.Jobs)
	for j := range int32(shop.Jobs) {
		limits[j] = shop.DeadlineOf(j)
		for op := shop.Open[j]; op <= shop.Last(j); op++ {
			limits[j] = min(limits[j], shop.LatestOf(op))
		}
	}
	sorted := slices.Sorted(slices.Values(limits))
	count, _ := slices.BinarySearch(sorted, flat.NoLimit)
	p.precedence, p.absorbed = make([]float64, shop.Jobs), 0.1
	for j, at := range limits {
		upTo, _ := slices.BinarySearch(sorted[:count], at+1)
		p.precedence[j] = math.Pow(min(float64(count), most), float64(count-upTo)/float64(max(count, 1)))
	}
}

// Crowded reports whether so many late jobs are a good part of a shop's.
func Crowded(shop *flat.Shop, late int) bool {
	const fewest, oneIn = 40, 5
	return late >= max(fewest, shop.Jobs/oneIn)
}

// ramp returns what a job pays as its excess over a limit nears and passes 0. The price grows with the
// excess, so that no job is given up for the sake of the others.
func (p *pressure) ramp(job int32) ramp {
	by := p.by[job]
	if p.precedence != nil {
		by *= p.precedence[job]
	}
	return ramp{-float64(p.margin*p.mean) - p.ahead[job], p.width * p.mean, p.width * p.perTick[job] * by}
}
