// Package line searches the order of whole jobs in a flow shop, where all jobs pass the same
// machines in the same order. One that overtakes another there seldom gains, and a search that moves
// single operations cannot take a job past another on all machines at once.
package line

import (
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Fits reports whether the shop is a plain flow shop, and its cost a sum over the jobs.
func Fits(s *flat.Shop, w flat.Weights) bool {
	has := s.Has
	if has.Flexible || has.Setups || has.Calendars || has.Assembly || has.Lags || has.Fixed || has.Zero || s.Jobs < 3 ||
		w.Makespan|w.MaxTardiness|w.Moved != 0 || s.Rules(w) != 0 || w.Custom != nil {
		return false
	}
	stages, visited := s.First[1], make([]bool, s.Machines)
	for op, job := range s.Job {
		stage, machine := int32(op)-s.First[job], s.Modes[op].Machine
		if s.First[job+1]-s.First[job] != stages || machine != s.Modes[stage].Machine || job == 0 && visited[machine] {
			return false
		}
		visited[machine] = true
	}
	return true
}

// Search anneals the order of the jobs. A move takes one job to a place nearby, or swaps two.
type Search struct {
	shop    *flat.Shop
	weights flat.Weights
	stages  int
	work    []int64 // by job and stage
	rng     quickrand.Source
	perTick float64 // about what a job's delay costs
	unit    float64 // and what a delay by an operation costs

	now, tried  state
	best        []int32
	least       int64
	temperature float64
}

// state is an order with its times.
type state struct {
	order []int32
	free  []int64 // by place and stage, when the machine is done with all before that place
	cost  []int64 // by place, that of all before it
}

// New returns a search for a shop that Fits.
func New(shop *flat.Shop, weights flat.Weights) *Search {
	s := &Search{shop: shop, weights: weights, stages: int(shop.First[1])}
	for _, mode := range shop.Modes {
		s.work = append(s.work, mode.Duration)
		s.unit += float64(mode.Duration) / float64(shop.Ops)
	}
	for _, weight := range shop.Weight {
		s.perTick += float64(weight) / float64(shop.Jobs)
	}
	s.perTick *= float64(weights.Tardiness+weights.FlowTime) + float64(weights.Tardy)/(10*s.unit)
	s.unit *= s.perTick
	for _, st := range []*state{&s.now, &s.tried} {
		st.free, st.cost = make([]int64, (shop.Jobs+1)*s.stages), make([]int64, shop.Jobs+1)
	}
	for stage := range s.stages {
		s.now.free[stage] = shop.Free[shop.Modes[stage].Machine]
	}
	return s
}

// Improve anneals the order in which a plan ends its jobs, for so many steps or until it is stopped.
// It overwrites the plan's order, and returns the number of steps. A step is a few moves, which
// together take about as long as one of a tabu search.
func (s *Search) Improve(plan *flat.Plan, steps int64, seed uint64, stopped func() bool) (made int64) {
	shop := s.shop
	s.rng, s.now.order = quickrand.Source(seed), s.now.order[:0]
	for _, op := range plan.Order {
		if job := shop.Job[op]; op == shop.Last(job) {
			s.now.order = append(s.now.order, job)
		}
	}
	s.tried.order, s.best = append(s.tried.order[:0], s.now.order...), append(s.best[:0], s.now.order...)
	s.time(0, shop.Jobs, flat.MaxTime)
	s.keep(0)
	s.least = s.now.cost[shop.Jobs]
	const hot, cold, movesPerStep, stepsPerPoll = 3, 0.3, 16, 16
	for ; made < steps && (made%stepsPerPoll != 0 || !stopped()); made++ {
		s.temperature = s.unit * hot / (1 + float64((hot/cold-1)*float64(made)/float64(steps)))
		for range movesPerStep {
			s.move()
		}
	}
	plan.Order = plan.Order[:0]
	for _, job := range s.best {
		for op := shop.First[job]; op < shop.First[job+1]; op++ {
			plan.Order = append(plan.Order, op)
		}
	}
	return made
}

func (s *Search) move() {
	n, order := s.shop.Jobs, s.tried.order
	span := 1 + int(min(float64(n-1), max(6, 0.4*float64(min(n, 100))))*s.rng.Float64()*s.rng.Float64())
	lo := s.rng.IntN(n - span)
	hi := lo + span
	switch job, kind := order[lo], s.rng.Float64(); {
	case kind < 0.5:
		order[lo], order[hi] = order[hi], job
	case kind < 0.75:
		copy(order[lo:], order[lo+1:hi+1])
		order[hi] = job
	default:
		job = order[hi]
		copy(order[lo+1:], order[lo:hi])
		order[lo] = job
	}
	if limit := int64(s.temperature * s.rng.Exponential()); !s.time(lo, hi, limit) {
		copy(order[lo:hi+1], s.now.order[lo:])
		return
	}
	if s.keep(lo); s.now.cost[n] < s.least {
		s.least, s.best = s.now.cost[n], append(s.best[:0], order...)
	}
}

// time times the tried order, which differs from the present one only from lo to hi. It reports
// whether the cost rises by at most the limit. Past hi it gives up once the jobs so far have passed
// the limit by more than the later ones are likely to gain from the machines that are ahead.
func (s *Search) time(lo, hi int, limit int64) bool {
	shop, w, m, t := s.shop, &s.weights, s.stages, &s.tried
	free, cost := s.now.free[lo*m:][:m], s.now.cost[lo]
	for place := lo; place < len(t.order); place++ {
		job := t.order[place]
		work, next, end := s.work[int(job)*m:][:len(free)], t.free[(place+1)*m:][:len(free)], shop.Ready[job]
		for k, at := range free {
			end = max(end, at) + work[k]
			next[k] = end
		}
		late := max(0, end-shop.Due[job])
		cost += shop.Weight[job] * (w.Tardiness*late + w.Tardy*min(late, 1) + w.FlowTime*(end-shop.Release[job]))
		free, t.cost[place+1] = next, cost
		if rise := cost - s.now.cost[place+1]; place >= hi && rise > limit {
			ahead := int64(0)
			for k, was := range s.now.free[(place+1)*m:][:len(free)] {
				ahead = max(ahead, was-free[k])
			}
			if float64(rise-limit) > s.perTick/2*float64(ahead)*float64(len(t.order)-1-place) {
				return false
			}
		}
	}
	return cost-s.now.cost[len(t.order)] <= limit
}

func (s *Search) keep(lo int) {
	copy(s.now.order[lo:], s.tried.order[lo:])
	copy(s.now.free[(lo+1)*s.stages:], s.tried.free[(lo+1)*s.stages:])
	copy(s.now.cost[lo+1:], s.tried.cost[lo+1:])
}
