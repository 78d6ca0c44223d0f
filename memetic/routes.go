package memetic

import (
	"cmp"
	"math"

	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// declined stands for a route when a job is not done at all.
const declined = -1

// reroute returns a plan in which a job takes another route, is declined, or is taken on. One that is taken on
// often takes the place of another.
func (m *jobMover) reroute(from flat.Plan, rng *quickrand.Source) flat.Plan {
	if len(from.Order) == 0 {
		return from.Clone()
	}
	m.begin(from)
	shop := m.shop
	job := shop.Job[from.Order[rng.IntN(len(from.Order))]]
	route := m.drawRoute(job, rng)
	start, end := m.span(job)
	switch {
	case m.times.Declined(job):
		other := m.anyDone(from, rng)
		if due := min(shop.Due[job], shop.DeadlineOf(job)); due < flat.MaxTime {
			other = m.endingNear(due+int64(float64(due-shop.Ready[job])*(rng.Float64()-0.5)), job)
		}
		start, end = m.span(other)
		if shop.Declinable(other) && rng.IntN(2) == 0 {
			m.take(other, declined)
		}
	case route != m.times.RouteTaken(job):
	case shop.Declinable(job):
		route = declined
	default:
		return m.shift(from, rng)
	}
	m.take(job, route)
	m.spread(job, start, end)
	return m.sorted(from)
}

// drawRoute returns one of the routes that a job may take, or 0 if it has none. It seldom leaves one for another
// with much more work.
func (m *jobMover) drawRoute(job int32, rng *quickrand.Source) int32 {
	const thrift, least = 6, 0.1 // the chance of that is a power of the ratio of their work, or the least
	shop := m.shop
	if !shop.Has.Routes || shop.Routes[job] == 0 {
		return 0
	}
	draw := func() int32 { return cmp.Or(shop.Begun[job], 1+int32(rng.IntN(int(shop.Routes[job])))) }
	now, other := cmp.Or(m.times.RouteTaken(job), draw()), draw()
	if max(least, math.Pow(m.work(job, now)/m.work(job, other), thrift)) < rng.Float64() {
		return now
	}
	return other
}

// work returns how long a job's open operations on a route take at least, and 1 more.
func (m *jobMover) work(job, route int32) float64 {
	work := 1.0
	for op := m.shop.Open[job]; op <= m.shop.Last(job); op++ {
		if m.shop.OnRoute(op, route) {
			work += float64(m.shop.Quickest(op))
		}
	}
	return work
}

// take gives a job a route, whose new operations have no machine yet.
func (m *jobMover) take(job, route int32) {
	for op := m.shop.Open[job]; op <= m.shop.Last(job); op++ {
		if route == declined || !m.shop.OnRoute(op, route) {
			m.times.Omit(op)
		} else if !m.times.Present(op) {
			m.times.Machine[op], m.times.End[op] = -1, m.shop.Quickest(op)
		}
	}
}
