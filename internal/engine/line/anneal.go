package line

import (
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// annealer is simulated annealing, for any cost. A step takes one job to another place, or swaps two.
type annealer struct {
	*Line
	record
	rng        quickrand.Source
	perTick    float64 // about what a job's delay costs
	hot        float64 // its first temperature
	now, tried timed
	kept       int     // moves since Load
	pressures  []int64 // laid out as the present fronts: what a tick more there costs the later jobs
}

// timed is an order with its times.
type timed struct {
	order  []int32
	fronts []int64 // row i is the front after the first i jobs
	cost   []int64 // and this is their cost
}

func newAnnealer(l *Line, rng quickrand.Source, hot float64) *annealer {
	a := &annealer{Line: l, record: newRecord(), rng: rng, hot: hot, perTick: l.perTick(), pressures: make([]int64, (l.jobs+1)*l.stages)}
	for _, t := range []*timed{&a.now, &a.tried} {
		*t = timed{make([]int32, l.jobs), make([]int64, (l.jobs+1)*l.stages), make([]int64, l.jobs+1)}
	}
	copy(a.now.fronts, l.forward.free)
	return a
}

// Load implements Search.
func (a *annealer) Load(order []int32) {
	copy(a.tried.order, order)
	a.time(0, a.jobs, flat.MaxTime)
	a.kept = 0
	a.keep(0)
}

// Step implements Search.
func (a *annealer) Step(heat float64) {
	order := a.tried.order
	lo, hi := a.pick()
	first, last := order[lo], order[hi]
	switch {
	case a.rng.Float64() < annealSwaps:
		order[lo], order[hi] = last, first
	case a.rng.IntN(2) == 0:
		copy(order[lo:], order[lo+1:hi+1])
		order[hi] = first
	default:
		copy(order[lo+1:], order[lo:hi])
		order[lo] = last
	}
	unit := a.mean * (a.perTick + float64(a.weights.Makespan)/float64(a.jobs))
	temperature := unit * a.hot / (1 + float64((a.hot/annealCold-1)*(1-heat)))
	if a.time(lo, hi, int64(min(temperature*a.rng.Exponential(), flat.MaxTime))) {
		a.keep(lo)
	} else {
		copy(order[lo:hi+1], a.now.order[lo:])
	}
}

// pick returns the two ends of a move. One is likely at a job that is late, or nearly so.
func (a *annealer) pick() (lo, hi int) {
	anchor := a.rng.IntN(a.jobs)
	for range annealDraws {
		if a.costOf(a.now.order[anchor], a.now.fronts[(anchor+2)*a.stages-1]+int64(annealSlack*a.mean)) > 0 {
			break
		}
		anchor = a.rng.IntN(a.jobs)
	}
	reach := [2]int{annealNear, annealFar}[a.rng.IntN(2)]
	from, to := max(0, anchor-reach), min(a.jobs-1, anchor+reach)
	other := from + a.rng.IntN(to-from)
	if other >= anchor {
		return anchor, other + 1
	}
	return other, anchor
}

// time times the tried order, which differs from the present one only from lo to hi. It reports
// whether the cost rises by at most the limit. The cost of the later jobs is convex in the front, but for
// a count of late ones, so past hi the pressures tell the least that it rises, and most moves end there.
func (a *annealer) time(lo, hi int, limit int64) bool {
	t := &a.tried
	front, cost, before := a.row(a.now.fronts, lo), a.now.cost[lo], jobAt(t.order, lo-1)
	for place := lo; place < a.jobs; place++ {
		job, next := t.order[place], a.row(t.fronts, place+1)
		end := a.advance(&a.forward, next, front, before, job, a.ready[job])
		cost += a.costOf(job, end)
		if place == a.jobs-1 {
			cost += a.weights.Makespan * end
		}
		front, before, t.cost[place+1] = next, job, cost
		if place > hi && cost-a.now.cost[place+1]+a.laterRise(place+1, front) > limit {
			return false
		}
	}
	return cost-a.now.cost[a.jobs] <= limit
}

// laterRise bounds what the jobs from a place on cost more behind another front.
func (a *annealer) laterRise(place int, front []int64) (rise int64) {
	was, pressures := a.row(a.now.fronts, place)[:len(front)], a.row(a.pressures, place)[:len(front)]
	for k, free := range front {
		rise += pressures[k] * (free - was[k])
	}
	return rise
}

// keep makes the tried order the present one.
func (a *annealer) keep(lo int) {
	copy(a.now.order[lo:], a.tried.order[lo:])
	copy(a.now.fronts[(lo+1)*a.stages:], a.tried.fronts[(lo+1)*a.stages:])
	copy(a.now.cost[lo+1:], a.tried.cost[lo+1:])
	a.note(a.now.order, a.now.cost[a.jobs])
	if a.kept%annealStale == 0 {
		a.findPressures()
	}
	a.kept++
}

// findPressures lets what a tick's delay of each job costs flow back along its critical path.
func (a *annealer) findPressures() {
	last, w := a.stages-1, &a.weights
	clear(a.pressures)
	for place := a.jobs - 1; place >= 0; place-- {
		job, before, after := a.now.order[place], a.row(a.now.fronts, place), a.row(a.now.fronts, place+1)
		flow := a.shop.Weight[job] * w.FlowTime
		if after[last] > a.due[job] {
			flow += a.shop.Weight[job] * w.Tardiness
		}
		if place == a.jobs-1 {
			flow += w.Makespan
		}
		into, from := a.row(a.pressures, place), a.row(a.pressures, place+1)
		if a.noWait { // all stages are delayed alike
			into[last] = from[last] + flow
			continue
		}
		work, setups := a.row(a.forward.work, int(job)), a.setups(&a.forward, jobAt(a.now.order, place-1), job)
		for k := last; k >= 0; k-- {
			flow += from[k]
			if before[k]+setups[k]+work[k] == after[k] {
				into[k], flow = flow, 0
			}
		}
	}
}
