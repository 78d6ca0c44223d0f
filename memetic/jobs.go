package memetic

import (
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// jobMover changes when, how and whether whole jobs are done. Where the cost is a sum over jobs, that decides the
// most, and a local search, which moves one operation at a time, is slow to change it.
type jobMover struct {
	shop    *flat.Shop
	builder flat.Builder
	order   []int32    // topological
	times   flat.Times // the child's operations, each as a parent does it
	other   flat.Times
	key     []int64 // by operation, twice the time at which it is to be half done
}

func newJobMover(shop *flat.Shop) *jobMover {
	return &jobMover{shop: shop, order: shop.Topological(), times: flat.NewTimes(shop), other: flat.NewTimes(shop), key: make([]int64, shop.Ops)}
}

func (m *jobMover) time(t *flat.Times, plan flat.Plan) {
	if plan.Times != nil {
		t.CopyFrom(plan.Times)
	} else {
		m.builder.Build(t, plan)
	}
}

// begin makes the child a copy of its mother.
func (m *jobMover) begin(mother flat.Plan) {
	m.time(&m.times, mother)
	for op := range m.key {
		m.key[op] = m.times.Start[op] + m.times.End[op]
	}
}

// shift returns a plan with one job done earlier or later, or with two that trade their times.
func (m *jobMover) shift(from flat.Plan, rng *quickrand.Source) flat.Plan {
	if len(from.Order) == 0 {
		return from.Clone()
	}
	m.begin(from)
	job := m.anyDone(from, rng)
	start, end := m.span(job)
	by := int64(float64(end-start) * (rng.Float64() - rng.Float64()) * 1.5)
	if rng.IntN(2) == 0 {
		m.spread(job, start+by, end+by)
		return m.sorted(from)
	}
	other := m.endingNear(end+by, job)
	otherStart, otherEnd := m.span(other)
	m.spread(job, otherStart, otherEnd)
	m.spread(other, start, end)
	return m.sorted(from)
}

// anyDone draws a job with open operations, the more likely the more it has. It is one that is done, if any is.
func (m *jobMover) anyDone(plan flat.Plan, rng *quickrand.Source) int32 {
	i := rng.IntN(len(plan.Order))
	for tries := len(plan.Order); tries > 0 && !m.times.Present(plan.Order[i]); tries-- {
		i = rng.IntN(len(plan.Order))
	}
	return m.shop.Job[plan.Order[i]]
}

// endingNear returns the job, apart from one, whose open work ends nearest to a time; or that one if there is no other.
func (m *jobMover) endingNear(time int64, except int32) int32 {
	job, nearest := except, int64(flat.MaxTime)
	for j := range int32(m.shop.Jobs) {
		if start, end := m.span(j); j != except && start < end && max(end-time, time-end) < nearest {
			job, nearest = j, max(end-time, time-end)
		}
	}
	return job
}

// cross returns a plan in which each job is done when and where one of the parents does it.
func (m *jobMover) cross(mother, father flat.Plan, rng *quickrand.Source) flat.Plan {
	m.begin(mother)
	m.time(&m.other, father)
	for job := range int32(m.shop.Jobs) {
		if rng.IntN(2) == 0 {
			m.inherit(job)
		}
	}
	return m.sorted(mother)
}

// inherit does a job as the father does.
func (m *jobMover) inherit(job int32) {
	for op := m.shop.Open[job]; op <= m.shop.Last(job); op++ {
		m.times.CopyOperation(op, &m.other, op)
		m.key[op] = m.other.Start[op] + m.other.End[op]
	}
}

// blend returns a plan in which each operation is done between the times at which the parents do it, and each job
// on the machines of one of them.
func (m *jobMover) blend(mother, father flat.Plan, rng *quickrand.Source) flat.Plan {
	m.begin(mother)
	m.time(&m.other, father)
	for job := range int32(m.shop.Jobs) {
		inherits := rng.IntN(2) == 0
		if m.times.RouteTaken(job) != m.other.RouteTaken(job) || m.times.Declined(job) != m.other.Declined(job) {
			if inherits {
				m.inherit(job)
			}
			continue
		}
		for op := m.shop.Open[job]; op <= m.shop.Last(job); op++ {
			m.key[op] = (m.key[op] + m.other.Start[op] + m.other.End[op]) / 2
			if inherits {
				m.times.CopyOperation(op, &m.other, op)
			}
		}
	}
	return m.sorted(mother)
}

// span returns when a job's open operations start and end, or 0 and 0 if none is done.
func (m *jobMover) span(job int32) (start, end int64) {
	start = flat.MaxTime
	for op := m.shop.Open[job]; op <= m.shop.Last(job); op++ {
		if m.times.Present(op) {
			start, end = min(start, m.times.Start[op]), max(end, m.times.End[op])
		}
	}
	return min(start, end), end
}

// spread lays a job's operations evenly over a span of time.
func (m *jobMover) spread(job int32, start, end int64) {
	shop, work := m.shop, 1.0
	duration := func(op int32) float64 { return float64(m.times.End[op] - m.times.Start[op]) }
	for op := shop.Open[job]; op <= shop.Last(job); op++ {
		work += duration(op)
	}
	done := 0.0
	for op := shop.Open[job]; op <= shop.Last(job); op++ {
		m.key[op] = 2*start + int64(float64(end-start)*(2*done+duration(op))/work)
		done += duration(op)
	}
}

// sorted returns the child's plan, in the order of the keys but with no operation before one that it waits for.
// Where the mother's plan has Times, the child's are a wish that has no cost yet. If a job waits for a declined
// one, it returns the mother's plan.
func (m *jobMover) sorted(mother flat.Plan) flat.Plan {
	shop, t, plan := m.shop, &m.times, mother.Clone()
	plan.Order = plan.Order[:0]
	for _, op := range m.order {
		if shop.IsFixed(op) {
			continue
		}
		plan.Order = append(plan.Order, op)
		if !t.Present(op) {
			continue
		}
		follow := func(other int32) {
			if other >= 0 && t.Present(other) && !shop.IsFixed(other) {
				m.key[op] = max(m.key[op], m.key[other])
			}
		}
		follow(t.Previous(op))
		for _, other := range shop.LinksOf(op) {
			if t.Declined(shop.Job[other]) {
				return mother.Clone()
			}
			follow(other)
		}
		for _, part := range shop.Parts[shop.Job[op]] {
			if t.Declined(part) {
				return mother.Clone()
			}
			for end := range t.ChainEnds(part) {
				follow(end)
			}
		}
	}
	flat.SortByKey(plan.Order, m.key)
	if mother.Times != nil {
		plan.Times, plan.Cost = new(t.Clone()), flat.MaxTime
	}
	return plan
}
