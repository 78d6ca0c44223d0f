package anneal

import (
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// pressure holds, by job, what a tick past its deadline or a latest start adds to the energy, as a
// multiple of what the objective makes of a tick. The fine itself would wall the search in. So a job's
// pressure rises while it is too late, and eases while it is not. It is nil in a shop without such limits.
type pressure struct {
	by   []float64
	mean float64 // duration
}

const (
	leastPressure, firstPressure, mostPressure = 3, 10, 1000
	pressing, easing                           = 1.03, 0.99 // for each look at the schedule; quicker ones unsettle the search
)

// eased returns the pressure after one more look at the schedule, before the late jobs are noted.
func (p *pressure) eased(shop *flat.Shop) *pressure {
	if !shop.Has.Limits() {
		return nil
	}
	if p == nil {
		return &pressure{slices.Repeat([]float64{firstPressure}, shop.Jobs), shop.MeanDuration()}
	}
	for j, was := range p.by {
		p.by[j] = max(was*easing, leastPressure)
	}
	return p
}

// note raises the pressure on a job if one of its operations is too late.
func (p *pressure) note(shop *flat.Shop, op int32, start, end int64) {
	if job := shop.Job[op]; start > shop.LatestOf(op) || op == shop.Last(job) && end > shop.DeadlineOf(job) {
		p.by[job] = min(p.by[job]*pressing, mostPressure)
	}
}

// after returns the pressure after a look at a whole schedule.
func (p *pressure) after(t *flat.Times) *pressure {
	if p = p.eased(t.Shop); p != nil {
		for op, start := range t.Start {
			p.note(t.Shop, int32(op), start, t.End[op])
		}
	}
	return p
}

// limit is a time that an operation's start or end must not pass.
type limit struct {
	job     int32
	at      int64
	perTick float64 // about what the objective makes of a tick's delay of the job
}

func limitOf(shop *flat.Shop, w *flat.Weights, job int32, at int64) limit {
	return limit{job, at, float64(max(1, w.Makespan+w.MaxTardiness+w.Setup+w.Price+(w.Tardiness+w.FlowTime)*shop.Weight[job]))}
}

// ramp returns what a job pays as it nears and passes a limit. The price grows with the excess, so
// that no job is given up for the sake of the others.
func (p *pressure) ramp(l limit) ramp {
	const width = 20 // mean durations
	return ramp{float64(l.at) - p.mean, width * p.mean, width * l.perTick * p.by[l.job]}
}

func (p *pressure) energy(l limit, t int64) float64 {
	r := p.ramp(l)
	return r.energy(t)
}

func (p *pressure) slope(l limit, t int64) float64 {
	r := p.ramp(l)
	return r.slope(t)
}

// latestOf returns the limit of an operation that has a latest start.
func latestOf(shop *flat.Shop, w *flat.Weights, op int32) limit {
	return limitOf(shop, w, shop.Job[op], shop.Latest[op])
}

// lateStart returns the fine for starting an operation at a time.
func lateStart(shop *flat.Shop, w *flat.Weights, op int32, start int64) int64 {
	return w.Fine * max(0, start-shop.LatestOf(op))
}

// chargeLatest takes in the new start of an operation that has a latest one.
func (t *meshTrial) chargeLatest(op int32, was, start int64) {
	l := latestOf(t.shop, &t.weights, op)
	t.rise += t.pressure.energy(l, start) - t.pressure.energy(l, was)
	t.sums += lateStart(t.shop, &t.weights, op, start) - lateStart(t.shop, &t.weights, op, was)
}
