package line

import (
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// annealer is simulated annealing, for any cost. A step takes one job to a place nearby, or swaps two.
type annealer struct {
	*Line
	record
	rng        quickrand.Source
	perTick    float64 // about what a job's delay costs
	now, tried timed
}

// timed is an order with its times.
type timed struct {
	order  []int32
	fronts []int64 // row i is the front after the first i jobs
	cost   []int64 // and this is their cost
}

func newAnnealer(l *Line, rng quickrand.Source) *annealer {
	a := &annealer{Line: l, record: newRecord(), rng: rng}
	w := &l.weights
	for _, weight := range l.shop.Weight {
		a.perTick += float64(weight) / float64(l.jobs)
	}
	a.perTick *= float64(w.Tardiness+w.FlowTime) + float64(w.Tardy)/(10*max(l.mean, 1))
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
	a.keep(0)
}

// Step implements Search.
func (a *annealer) Step(heat float64) {
	order := a.tried.order
	span := 1 + int(float64(min(a.jobs-1, annealReach))*a.rng.Float64()*a.rng.Float64())
	lo := a.rng.IntN(a.jobs - span)
	hi := lo + span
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
	temperature := unit * annealHot / (1 + float64((annealHot/annealCold-1)*(1-heat)))
	if a.time(lo, hi, int64(min(temperature*a.rng.Exponential(), flat.MaxTime))) {
		a.keep(lo)
	} else {
		copy(order[lo:hi+1], a.now.order[lo:])
	}
}

// time times the tried order, which differs from the present one only from lo to hi. It reports
// whether the cost rises by at most the limit. Past hi it gives up once the jobs so far have passed
// the limit by more than the later ones are likely to gain from the machines that are ahead.
func (a *annealer) time(lo, hi int, limit int64) bool {
	w, t := &a.weights, &a.tried
	front, cost, before := a.row(a.now.fronts, lo), a.now.cost[lo], jobAt(t.order, lo-1)
	for place := lo; place < a.jobs; place++ {
		job, next := t.order[place], a.row(t.fronts, place+1)
		end := a.advance(&a.forward, next, front, before, job, a.ready[job])
		late := max(0, end-a.due[job])
		cost += a.shop.Weight[job] * (w.Tardiness*late + w.Tardy*min(late, 1) + w.FlowTime*(end-a.ready[job]))
		if place == a.jobs-1 {
			cost += w.Makespan * end
		}
		front, before, t.cost[place+1] = next, job, cost
		if rise := cost - a.now.cost[place+1]; place >= hi && rise > limit {
			lead := int64(0)
			for k, was := range a.row(a.now.fronts, place+1)[:len(front)] {
				lead = max(lead, was-front[k])
			}
			perTick := float64(annealRecovery*a.perTick*float64(a.jobs-1-place)) + float64(w.Makespan)
			if float64(rise-limit) > perTick*float64(lead) {
				return false
			}
		}
	}
	return cost-a.now.cost[a.jobs] <= limit
}

// keep makes the tried order the present one.
func (a *annealer) keep(lo int) {
	copy(a.now.order[lo:], a.tried.order[lo:])
	copy(a.now.fronts[(lo+1)*a.stages:], a.tried.fronts[(lo+1)*a.stages:])
	copy(a.now.cost[lo+1:], a.tried.cost[lo+1:])
	a.note(a.now.order, a.now.cost[a.jobs])
}
