// Package priority holds the dispatching rules, as policies for package simulate.
package priority

import (
	"math"
	"slices"

	"github.com/jobshop/jobshop/internal/flat"
	"github.com/jobshop/jobshop/internal/quickrand"
	"github.com/jobshop/jobshop/internal/simulate"
)

// Rules makes policies for one shop and objective. It is never changed once built.
type Rules struct {
	shop    *flat.Shop
	weights flat.Weights
	tails   []int64
	mean    float64 // of the operations' shortest durations

	// By job. One that others wait for inherits their due dates and weights.
	due, weight []float64
}

// New takes O(modes).
func New(shop *flat.Shop, weights flat.Weights) *Rules {
	r := &Rules{shop: shop, weights: weights, tails: shop.Tails(), due: make([]float64, shop.Jobs), weight: make([]float64, shop.Jobs)}
	for op := range int32(shop.Ops) {
		r.mean += float64(shop.Modes[shop.Shortest(op)].Duration)
	}
	r.mean = max(r.mean/float64(shop.Ops), 1)
	for _, j := range slices.Backward(shop.JobOrder) {
		// Tails reach to the end of all that waits, so a job's own date is moved on by as much.
		r.due[j] = float64(min(shop.Due[j], 2*shop.Horizon) + r.tails[shop.Last(j)])
		r.weight[j] = float64(shop.Weight[j])
		for _, next := range shop.Feeds[j] {
			r.due[j], r.weight[j] = min(r.due[j], r.due[next]), max(r.weight[j], r.weight[next])
		}
	}
	return r
}

func (r *Rules) duration(mode int32) float64 { return float64(r.shop.Modes[mode].Duration) }
func (r *Rules) work(op, mode int32) float64 { return r.duration(mode) + float64(r.tails[op]) }

func by(key func(op, mode int32, now int64) float64) simulate.Policy {
	return simulate.Policy{Key: key}
}

// MostWork prefers the job with the most work remaining.
func (r *Rules) MostWork() simulate.Policy {
	return by(func(op, mode int32, _ int64) float64 { return -r.work(op, mode) })
}

// Shortest prefers the shortest operation.
func (r *Rules) Shortest() simulate.Policy {
	return by(func(_, mode int32, _ int64) float64 { return r.duration(mode) })
}

// Longest prefers the longest operation.
func (r *Rules) Longest() simulate.Policy {
	return by(func(_, mode int32, _ int64) float64 { return -r.duration(mode) })
}

// MostOperations prefers the job with the most operations remaining.
func (r *Rules) MostOperations() simulate.Policy {
	return by(func(op, _ int32, _ int64) float64 { return float64(op - r.shop.Last(r.shop.Job[op])) })
}

// FirstCome prefers the operation that has waited longest.
func (r *Rules) FirstCome() simulate.Policy {
	return by(func(_, _ int32, now int64) float64 { return float64(now) })
}

// EarliestDue prefers the job that is due first.
func (r *Rules) EarliestDue() simulate.Policy {
	return by(func(op, _ int32, _ int64) float64 { return r.due[r.shop.Job[op]] })
}

// LeastSlack prefers the job with the least time to spare.
func (r *Rules) LeastSlack() simulate.Policy {
	return by(func(op, mode int32, _ int64) float64 { return r.due[r.shop.Job[op]] - r.work(op, mode) })
}

// Random ranks operations by chance.
func (r *Rules) Random(seed uint64) simulate.Policy {
	rng := quickrand.Source(seed)
	return by(func(int32, int32, int64) float64 { return rng.Float64() })
}

// Urgency holds the parameters of apparent tardiness cost (Vepsalainen and Morton, 1987), with the
// term for setups of Lee, Bhaskaran and Pinedo (1997).
type Urgency struct {
	Lookahead float64 // the slack that divides a job's urgency by e, in mean durations
	Patience  float64 // the setup or wait that does the same, in mean durations
	Stretch   float64 // the expected time in the shop for each tick of work remaining
	Rest      float64 // how much of the job's remaining work counts beside the operation's own
	Thrift    float64 // see simulate.Policy
}

// UsualUrgency suits most shops.
func UsualUrgency() Urgency {
	return Urgency{Lookahead: 4, Patience: 0.3, Stretch: 2, Rest: 0.3, Thrift: 1}
}

// Vary returns u with each parameter scaled at random, by about e to the power of spread.
func (u Urgency) Vary(rng *quickrand.Source, spread float64) Urgency {
	for _, p := range []*float64{&u.Lookahead, &u.Patience, &u.Stretch, &u.Rest, &u.Thrift} {
		*p *= math.Exp(spread * 2 * (rng.Float64() - rng.Float64()))
	}
	return u
}

// shortlist is how many of a queue's operations a changing score is worked out for.
const shortlist = 32

// ApparentTardiness prefers a high weight for each tick of work, less so the more slack the job has
// and the longer the machine would have to set up or wait.
func (r *Rules) ApparentTardiness(u Urgency) simulate.Policy {
	score := func(op, mode int32, now, start int64) float64 {
		j, own, rest := r.shop.Job[op], r.duration(mode), float64(r.tails[op])
		slack := max(0, r.due[j]-own-u.Stretch*rest-float64(now))
		if r.weights.FlowTime > 0 {
			slack = 0
		}
		return math.Log((own+u.Rest*rest)/(r.weight[j]+1e-9)) + (slack/u.Lookahead+float64(start-now)/u.Patience)/r.mean
	}
	return simulate.Policy{
		Key:   func(op, mode int32, now int64) float64 { return score(op, mode, now, now) + float64(now)/(u.Lookahead*r.mean) },
		Score: score, Shortlist: shortlist, Thrift: u.Thrift,
	}
}

// Suited returns the rule that suits the objective. For the makespan or the worst lateness, that
// is most work or least slack, traded against setups and waits.
func (r *Rules) Suited(u Urgency) simulate.Policy {
	w := r.weights
	if w.Tardiness+w.Tardy+w.FlowTime > 0 {
		return r.ApparentTardiness(u)
	}
	p := r.MostWork()
	if w.MaxTardiness > 0 {
		p = r.LeastSlack()
	}
	if key := p.Key; r.shop.Has.Setups || r.shop.Has.Calendars {
		p.Shortlist, p.Score = shortlist, func(op, mode int32, now, start int64) float64 {
			return key(op, mode, now)/u.Lookahead + float64(start-now)/u.Patience
		}
	}
	p.Thrift = u.Thrift
	return p
}
