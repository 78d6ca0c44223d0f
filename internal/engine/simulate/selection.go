package simulate

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// Selection is a choice of routes, and of jobs to decline. Simulators may share one.
type Selection struct {
	shop     *flat.Shop
	absent   []bool    // by operation
	declined []bool    // by job
	required []bool    // it cannot be declined, or such a job waits for it
	waiters  [][]int32 // by job, those that wait for it
}

// Select gives each job the route that adds least to the machines' load, of those for which there is material.
// It declines the cheapest jobs for which there is none.
func Select(shop *flat.Shop) *Selection {
	s := &Selection{shop: shop, absent: make([]bool, shop.Ops), declined: make([]bool, shop.Jobs)}
	if shop.Has.Routes {
		s.chooseRoutes()
	}
	if shop.Has.Penalties {
		s.findWaiters()
		s.ration()
	}
	return s
}

// loading is the work on each machine, and the stock that is left, with the routes that are chosen so far.
type loading struct {
	shop *flat.Shop
	work []float64
	left []int64
	mean float64 // of the machines' work in the end
}

// cheapest returns the machine on which op adds least to its job's length and to the squares of the machines' work.
func (l *loading) cheapest(op int32) (machine int32, work, cost float64) {
	shop := l.shop
	for i, mode := range shop.ModesOf(op) {
		own := float64(mode.Duration)
		if shop.IsCapacity(mode.Machine) {
			own *= float64(shop.Size[op]) / float64(shop.Capacity[mode.Machine])
		}
		added := float64(l.mean/2*float64(mode.Duration+shop.Lag[op])) + float64(own*(l.work[mode.Machine]+own))
		if i == 0 || added < cost {
			machine, work, cost = mode.Machine, own, added
		}
	}
	return machine, work, cost
}

func (l *loading) add(op int32) {
	machine, work, _ := l.cheapest(op)
	l.work[machine] += work
	account(l.shop, op, l.left, 1)
}

// account adds to the stocks, so many times, what op gives less what it takes.
func account(shop *flat.Shop, op int32, stocks []int64, times int64) {
	for _, q := range shop.TakesOf(op) {
		stocks[q.Material] -= times * q.Amount
	}
	for _, q := range shop.GivesOf(op) {
		stocks[q.Material] += times * q.Amount
	}
}

func supplies(shop *flat.Shop) []int64 {
	all := make([]int64, len(shop.Materials))
	for m := range all {
		all[m] = supplied(&shop.Materials[m])
	}
	return all
}

func (s *Selection) chooseRoutes() {
	shop := s.shop
	l := loading{shop: shop, work: make([]float64, shop.Machines), left: supplies(shop)}
	l.mean = shop.MeanDuration() * float64(shop.Ops) / float64(shop.Machines)
	for op := range int32(shop.Ops) {
		if shop.Certain(op) && !shop.IsFixed(op) {
			l.add(op)
		}
	}
	for j := range int32(shop.Jobs) {
		route := shop.Begun[j]
		if route == 0 && shop.Routes[j] > 0 {
			route = l.bestRoute(j)
		}
		for op := shop.First[j]; op <= shop.Last(j); op++ {
			s.absent[op] = !shop.OnRoute(op, route)
			if !s.absent[op] && !shop.Certain(op) {
				l.add(op)
			}
		}
	}
}

func (l *loading) bestRoute(job int32) int32 {
	shop := l.shop
	costs, short := make([]float64, shop.Routes[job]+1), make([]int64, shop.Routes[job]+1)
	for op := shop.First[job]; op <= shop.Last(job); op++ {
		if shop.RuledOut(op) {
			continue
		}
		_, _, cost := l.cheapest(op)
		route := shop.Route[op]
		costs[route] += cost
		for _, q := range shop.TakesOf(op) {
			short[route] += min(q.Amount, max(0, q.Amount-l.left[q.Material]))
		}
		for _, q := range shop.GivesOf(op) {
			short[route] -= min(q.Amount, max(0, -l.left[q.Material]))
		}
	}
	best := int32(1)
	for route := int32(2); route <= shop.Routes[job]; route++ {
		if cmp.Or(cmp.Compare(short[route], short[best]), cmp.Compare(costs[route], costs[best])) < 0 {
			best = route
		}
	}
	return best
}

func (s *Selection) findWaiters() {
	shop := s.shop
	s.waiters, s.required = make([][]int32, shop.Jobs), make([]bool, shop.Jobs)
	awaited := make([][]int32, shop.Jobs)
	var pending []int32
	for j := range int32(shop.Jobs) {
		awaited[j] = slices.Clone(shop.Needs[j])
		for op := shop.First[j]; op <= shop.Last(j); op++ {
			for _, other := range shop.LinksOf(op) {
				if !s.absent[op] && shop.Job[other] != j {
					awaited[j] = append(awaited[j], shop.Job[other])
				}
			}
		}
		for _, other := range awaited[j] {
			s.waiters[other] = append(s.waiters[other], j)
		}
		if !shop.Declinable(j) {
			pending = append(pending, j)
		}
	}
	spread(pending, awaited, s.required, func(int32) {})
}

// spread marks some jobs and all that they lead to, and visits each one that was not marked.
func spread(pending []int32, leads [][]int32, marked []bool, visit func(job int32)) {
	for i := 0; i < len(pending); i++ {
		if j := pending[i]; !marked[j] {
			marked[j] = true
			visit(j)
			pending = append(pending, leads[j]...)
		}
	}
}

// decline leaves out a job that is not required, and all that wait for it. It takes them off the stocks, if there are any.
func (s *Selection) decline(job int32, stocks []int64) {
	spread([]int32{job}, s.waiters, s.declined, func(j int32) {
		for op := s.shop.First[j]; op <= s.shop.Last(j); op++ {
			if !s.absent[op] && stocks != nil {
				account(s.shop, op, stocks, -1)
			}
			s.absent[op] = true
		}
	})
}

// ration declines the jobs that use up a material of which there is too little, the cheapest first.
func (s *Selection) ration() {
	shop, left := s.shop, supplies(s.shop)
	for op := range int32(shop.Ops) {
		if !s.absent[op] {
			account(shop, op, left, 1)
		}
	}
	jobs := slices.DeleteFunc(slices.Clone(shop.JobOrder), func(j int32) bool { return s.required[j] })
	flat.SortByKey(jobs, shop.Penalty)
	own := make([]int64, len(left))
	for _, j := range jobs {
		ops := func(visit func(op int32)) {
			for op := shop.First[j]; op <= shop.Last(j); op++ {
				if !s.absent[op] {
					visit(op)
				}
			}
		}
		lacks := false
		ops(func(op int32) { account(shop, op, own, 1) })
		ops(func(op int32) {
			for _, q := range shop.TakesOf(op) {
				lacks = lacks || left[q.Material] < 0 && own[q.Material] < 0
			}
		})
		ops(func(op int32) { account(shop, op, own, -1) })
		if lacks {
			s.decline(j, left)
		}
	}
}

// Decline follows a Run. For a few rounds, it leaves out the worse half of the jobs that miss their deadline or
// cost more than their penalty, and runs the shop again, for as long as that lowers the cost.
func (s *Simulator) Decline(t *flat.Times, policy Policy, w *flat.Weights) {
	const rounds = 6
	cost := w.Of(t)
	for range rounds {
		was := s.Selection
		fewer := was.without(t, w)
		if fewer == nil || s.Stopped != nil && s.Stopped() {
			return
		}
		before := t.Clone()
		s.Selection = fewer
		if !s.Run(t, policy) || s.overdrawn || w.Of(t) >= cost {
			s.Selection = was
			t.Copy(&before)
			return
		}
		cost = w.Of(t)
	}
}

// without returns the selection less the worse half of the jobs that do not pay in a schedule, or nil if all do.
func (s *Selection) without(t *flat.Times, w *flat.Weights) *Selection {
	shop := s.shop
	loss := make([]float64, shop.Jobs)
	var losers []int32
	for j := range int32(shop.Jobs) {
		if s.required[j] || s.declined[j] {
			continue
		}
		done := t.Completion(j)
		late, penalty := max(0, done-shop.Due[j]), 1+float64(w.Declined*shop.Penalty[j])
		cost := float64(shop.Weight[j] * (w.Tardiness*late + w.Tardy*min(late, 1) + w.FlowTime*(done-shop.Release[j])))
		if done > shop.DeadlineOf(j) {
			cost = flat.MaxTime
		}
		if cost >= penalty {
			loss[j], losers = cost/penalty, append(losers, j)
		}
	}
	if len(losers) == 0 {
		return nil
	}
	slices.SortStableFunc(losers, func(a, b int32) int { return cmp.Compare(loss[b], loss[a]) })
	fewer := *s
	fewer.absent, fewer.declined = slices.Clone(s.absent), slices.Clone(s.declined)
	for _, j := range losers[:(len(losers)+1)/2] {
		fewer.decline(j, nil)
	}
	return &fewer
}
