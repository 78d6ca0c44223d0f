// Package priority holds the dispatching rules, as policies for package simulate.
package priority

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/simulate"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Rules makes policies for one shop and objective. It is never changed once built.
type Rules struct {
	shop    *flat.Shop
	weights flat.Weights
	tails   []int64
	mean    float64 // of the operations' shortest durations

	// By job. One that others wait for inherits their due dates and weights.
	due, weight []float64
	// slope is how much more of a job's work lies on machines late in the routes than early.
	slope []float64

	limits   []float64 // see limitDates
	heaviest float64   // of the weights, or 1
}

// New takes O(modes).
func New(shop *flat.Shop, weights flat.Weights) *Rules {
	r := &Rules{shop: shop, weights: weights, tails: shop.Tails(), due: make([]float64, shop.Jobs), weight: make([]float64, shop.Jobs)}
	for op := range int32(shop.Ops) {
		r.mean += float64(shop.Modes[shop.Shortest(op)].Duration)
	}
	r.mean, r.heaviest = max(r.mean/float64(shop.Ops), 1), float64(max(1, slices.Max(shop.Weight)))
	for _, j := range slices.Backward(shop.JobOrder) {
		// Tails reach to the end of all that waits, so a job's own date is moved on by as much.
		r.due[j] = float64(min(shop.Due[j], 2*shop.Horizon) + r.tails[shop.Last(j)])
		r.weight[j] = float64(shop.Weight[j])
		for _, next := range shop.Feeds[j] {
			r.due[j], r.weight[j] = min(r.due[j], r.due[next]), max(r.weight[j], r.weight[next])
		}
	}
	r.slope, r.limits = slopes(shop), r.limitDates()
	return r
}

// slopes is Palmer's (1965) index for flow shops, with each machine at its mean place in the routes.
// Where the routes have nothing in common it is close to 0.
func slopes(shop *flat.Shop) []float64 {
	place, visits, slope := make([]float64, shop.Machines), make([]float64, shop.Machines), make([]float64, shop.Jobs)
	for op, j := range shop.Job {
		m := shop.Modes[shop.Shortest(int32(op))].Machine
		place[m] += (float64(op-int(shop.First[j]))+0.5)/float64(shop.First[j+1]-shop.First[j]) - 0.5
		visits[m]++
	}
	for op, j := range shop.Job {
		mode := shop.Modes[shop.Shortest(int32(op))]
		slope[j] += 4 * float64(mode.Duration) * place[mode.Machine] / visits[mode.Machine]
	}
	return slope
}

func (r *Rules) duration(mode int32) float64 { return float64(r.shop.Modes[mode].Duration) }
func (r *Rules) work(op, mode int32) float64 { return r.duration(mode) + float64(r.tails[op]) }

func (r *Rules) by(key func(op, mode int32, now int64) float64) simulate.Policy {
	return r.priced(simulate.Policy{Key: key})
}

// MostWork prefers the job with the most work remaining.
func (r *Rules) MostWork() simulate.Policy {
	return r.by(func(op, mode int32, _ int64) float64 { return -r.work(op, mode) })
}

// Shortest prefers the shortest operation.
func (r *Rules) Shortest() simulate.Policy {
	return r.by(func(_, mode int32, _ int64) float64 { return r.duration(mode) })
}

// Longest prefers the longest operation.
func (r *Rules) Longest() simulate.Policy {
	return r.by(func(_, mode int32, _ int64) float64 { return -r.duration(mode) })
}

// MostOperations prefers the job with the most operations remaining.
func (r *Rules) MostOperations() simulate.Policy {
	return r.by(func(op, _ int32, _ int64) float64 { return float64(op - r.shop.Last(r.shop.Job[op])) })
}

// FirstCome prefers the operation that has waited longest.
func (r *Rules) FirstCome() simulate.Policy {
	return r.by(func(_, _ int32, now int64) float64 { return float64(now) })
}

// EarliestDue prefers the job that is due first.
func (r *Rules) EarliestDue() simulate.Policy {
	return r.by(func(op, _ int32, _ int64) float64 { return r.dueOf(op) })
}

// LeastSlack prefers the job with the least time to spare.
func (r *Rules) LeastSlack() simulate.Policy {
	return r.by(func(op, mode int32, _ int64) float64 { return r.dueOf(op) - r.work(op, mode) })
}

// Random ranks operations by chance.
func (r *Rules) Random(seed uint64) simulate.Policy {
	rng := quickrand.Source(seed)
	return r.by(func(int32, int32, int64) float64 { return rng.Float64() })
}
