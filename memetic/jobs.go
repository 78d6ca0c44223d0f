package memetic

import (
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// jobMover changes when whole jobs are done. Where the cost is a sum over jobs, that decides the
// most, and a local search, which moves one operation at a time, is slow to change it.
type jobMover struct {
	shop    *flat.Shop
	builder flat.Builder
	times   flat.Times
	key     []int64 // by operation, twice the time at which it is to be half done
}

func newJobMover(shop *flat.Shop) *jobMover {
	return &jobMover{shop: shop, times: flat.NewTimes(shop), key: make([]int64, shop.Ops)}
}

// shift returns a plan with one job done earlier or later, or with two that trade their times.
func (m *jobMover) shift(from flat.Plan, rng *quickrand.Source) flat.Plan {
	plan, shop := from.Clone(), m.shop
	if len(plan.Order) == 0 {
		return plan
	}
	m.builder.Build(&m.times, plan)
	for _, op := range plan.Order {
		m.key[op] = m.times.Start[op] + m.times.End[op]
	}
	job := shop.Job[plan.Order[rng.IntN(len(plan.Order))]]
	start, end := m.span(job)
	by := int64(float64(end-start) * (rng.Float64() - rng.Float64()) * 1.5)
	if rng.IntN(2) == 0 {
		m.spread(plan, job, start+by, end+by)
		return m.sorted(plan)
	}
	other, nearest := job, int64(flat.MaxTime)
	for j := range int32(shop.Jobs) {
		if j != job && shop.Open[j] <= shop.Last(j) {
			if _, e := m.span(j); max(e-end-by, end+by-e) < nearest {
				other, nearest = j, max(e-end-by, end+by-e)
			}
		}
	}
	otherStart, otherEnd := m.span(other)
	m.spread(plan, job, otherStart, otherEnd)
	m.spread(plan, other, start, end)
	return m.sorted(plan)
}

// cross returns a plan in which each job is done when and where one of the parents does it.
func (m *jobMover) cross(mother, father flat.Plan, rng *quickrand.Source) flat.Plan {
	plan, shop := mother.Clone(), m.shop
	m.builder.Build(&m.times, mother)
	for _, op := range plan.Order {
		m.key[op] = m.times.Start[op] + m.times.End[op]
	}
	m.builder.Build(&m.times, father)
	for j := range int32(shop.Jobs) {
		if rng.IntN(2) == 0 {
			for op := shop.Open[j]; op <= shop.Last(j); op++ {
				m.key[op], plan.Mode[op] = m.times.Start[op]+m.times.End[op], father.Mode[op]
			}
		}
	}
	return m.sorted(plan)
}

// span returns when a job's unfixed operations start and end.
func (m *jobMover) span(job int32) (start, end int64) {
	return m.times.Start[m.shop.Open[job]], m.times.End[m.shop.Last(job)]
}

// spread lays a job's operations evenly over a span of time.
func (m *jobMover) spread(plan flat.Plan, job int32, start, end int64) {
	shop, work := m.shop, 1.0
	for op := shop.Open[job]; op <= shop.Last(job); op++ {
		work += float64(shop.Modes[plan.Mode[op]].Duration)
	}
	done := 0.0
	for op := shop.Open[job]; op <= shop.Last(job); op++ {
		duration := float64(shop.Modes[plan.Mode[op]].Duration)
		m.key[op], done = 2*start+int64(float64(end-start)*(2*done+duration)/work), done+duration
	}
}

// sorted orders a plan by the keys, with no job before one that it needs.
func (m *jobMover) sorted(plan flat.Plan) flat.Plan {
	shop := m.shop
	for _, op := range plan.Order {
		if job := shop.Job[op]; op > shop.Open[job] {
			m.key[op] = max(m.key[op], m.key[op-1])
		} else {
			for _, needed := range shop.Needs[job] {
				m.key[op] = max(m.key[op], m.key[shop.Last(needed)])
			}
		}
	}
	flat.SortByKey(plan.Order, m.key)
	return plan
}
