package anneal

import (
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// pressure holds, by job, what a tick past its deadline or a latest start adds to the energy, as a
// multiple of what the objective makes of a tick. The fine itself would wall the search in. So a job's
// pressure rises while it is too late, and eases while it is not. It is nil in a shop without such limits.
type pressure []float64

// eased returns the pressure after one more look at the schedule, for the jobs that are in time.
func (p pressure) eased(shop *flat.Shop) pressure {
	if p == nil && shop.Has.Limits() {
		return slices.Repeat([]float64{tFirst}, shop.Jobs)
	}
	for j := range p {
		p[j] = max(p[j]*tEase, tLeast)
	}
	return p
}

// note raises the pressure on a job if one of its operations is too late.
func (p pressure) note(shop *flat.Shop, op int32, start, end int64) {
	if job := shop.Job[op]; start > shop.LatestOf(op) || op == shop.Last(job) && end > shop.DeadlineOf(job) {
		p[job] = min(p[job]*tRise, tMost)
	}
}

// after returns the pressure after a look at a whole schedule.
func (p pressure) after(t *flat.Times) pressure {
	if p = p.eased(t.Shop); p != nil {
		for op, start := range t.Start {
			p.note(t.Shop, int32(op), start, t.End[op])
		}
	}
	return p
}

// perTick returns about what the objective makes of a tick's delay of a job.
func perTick(shop *flat.Shop, w *flat.Weights, job int32) float64 {
	return float64(max(1, w.Makespan+w.MaxTardiness+w.Setup+w.Price+(w.Tardiness+w.FlowTime)*shop.Weight[job]))
}

// limit returns the ramp on which a job stands as it nears a time that it must not pass.
func (u *guide) limit(job int32, at int64, perTick float64) ramp {
	margin := float64(u.blur * tMargin)
	return ramp{float64(at) - margin, margin, perTick * u.pressure[job]}
}

// latestStart returns the ramp of an operation's latest start.
func (u *guide) latestStart(shop *flat.Shop, w *flat.Weights, op int32) *ramp {
	return new(u.limit(shop.Job[op], shop.Latest[op], perTick(shop, w, shop.Job[op])))
}

// lateStart returns the fine for starting an operation at a time.
func lateStart(shop *flat.Shop, w *flat.Weights, op int32, start int64) int64 {
	return w.Fine * max(0, start-shop.LatestOf(op))
}

// chargeLatest takes in the new start of an operation that has a latest one.
func (t *meshTrial) chargeLatest(op int32, was, start int64) {
	r := t.guide.latestStart(t.shop, &t.weights, op)
	t.rise += r.energy(start) - r.energy(was)
	t.sums += lateStart(t.shop, &t.weights, op, start) - lateStart(t.shop, &t.weights, op, was)
}
