package prove

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/lcg"
)

// An arc leads to a neighbour in a chain, whenever a Bool is true.
type arc struct {
	op   int32
	when lcg.Bool
}

// penalty: a job is done unless it may be declined.
func (m *model) penalty(job int32) {
	switch {
	case m.required[job]:
		m.done[job] = lcg.True
	case m.scope.holdsJob(job):
		m.done[job] = constant(!m.scope.times.Declined(job))
	default:
		m.done[job] = m.NewBool()
		m.Prefer(m.done[job])
	}
}

// routes: a job that is done takes exactly one route, and its chains close over what is left out.
func (m *model) routes(job int32) {
	shop := m.shop
	routes := m.routesOf(job)
	taken := m.oneOf(len(routes), m.done[job])
	// within returns that one of some routes is taken, given their positions.
	within := func(some []int) lcg.Bool {
		if len(some) == len(routes) {
			return m.done[job]
		}
		bools := make([]lcg.Bool, len(some))
		for i, r := range some {
			bools[i] = taken[r]
		}
		return m.anyOf(bools...)
	}
	for op := shop.First[job]; op < shop.First[job+1]; op++ {
		var on, first, last, before []int
		follows := map[int][]int{}
		for r, route := range routes {
			if !shop.OnRoute(op, route) {
				continue
			}
			on = append(on, r)
			if m.neighbour(op, route, 1) < 0 {
				last = append(last, r)
			}
			previous := int(m.neighbour(op, route, -1))
			if previous < 0 {
				first = append(first, r)
				continue
			}
			if follows[previous] == nil {
				before = append(before, previous)
			}
			follows[previous] = append(follows[previous], r)
		}
		o := &m.ops[op]
		o.present, o.first, o.last = within(on), within(first), within(last)
		for _, previous := range before {
			if when := within(follows[previous]); when != lcg.False && !shop.IsFixed(op) {
				o.previous = append(o.previous, arc{int32(previous), when})
				m.ops[previous].next = append(m.ops[previous].next, arc{op, when})
			}
		}
	}
}

// routesOf returns the routes that a job may take. One without any has route 0.
func (m *model) routesOf(job int32) []int32 {
	switch shop := m.shop; {
	case !shop.Has.Routes || shop.Routes[job] == 0:
		return []int32{0}
	case shop.Begun[job] != 0:
		return []int32{shop.Begun[job]}
	case m.scope.holdsJob(job):
		return []int32{m.scope.times.RouteTaken(job)}
	}
	routes := make([]int32, m.shop.Routes[job])
	for i := range routes {
		routes[i] = int32(i + 1)
	}
	return routes
}

// neighbour returns the next operation of a chain on a route, or with a step of -1 the previous, or -1.
func (m *model) neighbour(op, route, step int32) int32 {
	shop, job := m.shop, m.shop.Job[op]
	for other := op + step; shop.First[job] <= other && other < shop.First[job+1]; other += step {
		if !shop.OnRoute(other, route) {
			continue
		}
		if shop.BeginsChain(max(op, other)) {
			break
		}
		return other
	}
	return -1
}

// chainEnds returns when each of a job's chains may end.
func (m *model) chainEnds(job int32) (ends []hold) {
	for _, o := range m.ops[m.shop.First[job]:m.shop.First[job+1]] {
		if o.last != lcg.False {
			ends = append(ends, hold{o.end, o.last})
		}
	}
	return ends
}

// A delay is the least time between two operations, whenever a Bool is true.
type delay struct {
	time int64
	when lcg.Bool
}

// travel: the way between two operations' machines adds to the lag, whenever a Bool is true.
func (m *model) travel(from, to int32, when lcg.Bool) []delay {
	lag := m.shop.Lag[from]
	if !m.shop.Has.Travel || when == lcg.False {
		return []delay{{lag, when}}
	}
	var trips []int64
	origins, goals := m.ops[from].options, m.ops[to].options
	for _, a := range origins {
		for _, b := range goals {
			trips = append(trips, m.shop.TravelTime(a.Machine, b.Machine))
		}
	}
	least := slices.Min(trips)
	delays := []delay{{lag + least, when}}
	for i, trip := range trips {
		if trip > least {
			delays = append(delays, delay{lag + trip, m.both(when, m.both(origins[i/len(goals)].chosen, goals[i%len(goals)].chosen))})
		}
	}
	return delays
}

// waitFor lets an operation start only once another has ended and its work has arrived, whenever a
// Bool is true.
func (m *model) waitFor(other, op int32, when lcg.Bool) {
	for _, d := range m.travel(other, op, when) {
		m.precede(m.ops[other].end.plus(d.time), m.ops[op].start, d.when)
	}
}

// links: an operation waits for those of its links that are done, and for no job that is declined.
func (m *model) links(op int32) {
	present := m.ops[op].present
	for _, other := range m.shop.LinksOf(op) {
		m.Clause(present.Not(), m.done[m.shop.Job[other]])
		m.waitFor(other, op, m.both(present, m.ops[other].present))
	}
}

// assembly: each chain of a job starts after all chains of its parts, which are done. They travel only
// to an operation that begins a chain.
func (m *model) assembly(op int32) {
	shop, o := m.shop, &m.ops[op]
	resumes := slices.ContainsFunc(o.previous, func(a arc) bool { return shop.IsFixed(a.op) })
	if o.first == lcg.False && !resumes {
		return
	}
	for _, part := range shop.Parts[shop.Job[op]] {
		m.Clause(o.present.Not(), m.done[part])
		for last := shop.First[part]; last < shop.First[part+1]; last++ {
			m.waitFor(last, op, m.both(m.ops[last].last, o.first))
			if resumes {
				m.precede(m.ops[last].end.plus(shop.Lag[last]), o.start, m.both(m.ops[last].last, o.present))
			}
		}
	}
}
