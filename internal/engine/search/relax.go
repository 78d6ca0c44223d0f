package search

import (
	"math"
	"slices"

	"github.com/jobshop/jobshop/internal/engine/reinsert"
	"github.com/jobshop/jobshop/internal/kit/parallel"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// uncoupled returns the problem without longest waits and blocking, and with jobs held back in place of
// earliness, though not past the given starts. It serves only for NewLocal.
func (p *Problem) uncoupled(starts []int64) *Problem {
	shop := *p.Shop
	shop.MaxWait, shop.Blocking, shop.Has.MaxWait, shop.Has.Blocking = nil, nil, false, false
	free := &Problem{Run: p.Run, Shop: &shop, Weights: p.Weights}
	if w := &free.Weights; p.idles() && starts != nil {
		const lead = 3 // times a job's work, before its due date
		tails := shop.Tails()
		shop.Ready, w.Tardiness = slices.Clone(shop.Ready), max(w.Tardiness, w.Earliness)
		for j, op := range shop.Open {
			if last := shop.Last(int32(j)); op <= last && shop.Due[j] != flat.NoDue && p.Weights.Earliness > w.FlowTime {
				work := shop.Modes[shop.Shortest(op)].Duration + tails[op] - tails[last]
				shop.Ready[j] = max(shop.Ready[j], min(shop.Due[j]-lead*work, starts[op]))
			}
		}
	}
	free.Weights.Earliness = 0
	free.Kind = kindOf(&shop, free.Weights)
	return free
}

// relaxes reports whether a Coupled problem has so few waits and blocking operations that a good
// schedule of the shop without them is a good start.
func (p *Problem) relaxes() bool {
	const small = 30 // operations
	return p.Shop.Ops > small && !reinsert.Dense(p.Shop) && p.uncoupled(nil).Kind != Listed
}

// relax spends half of the budget on the far quicker search of the shop without waits and blocking, if
// that pays. It mends the schedules that come up, and returns the best of them and the given plan.
// So many of its moves count as one evaluation as take the time of one reinsertion.
func (p *Problem) relax(plan flat.Plan, pace *Pace) flat.Plan {
	const share, rounds, searches = 0.5, 24, 2
	if !p.relaxes() {
		return plan
	}
	run, free := p.Run, p.uncoupled(plan.NotBefore)
	perEvaluation := free.MovesPerSecond(p.Shop.Ops) / p.MovesPerSecond(p.Shop.Ops)
	locals, mended, made := make([]Local, searches), make([]flat.Plan, searches), make([]int64, searches)
	if !p.Reproducible() {
		locals = locals[:min(searches, run.Workers())]
	}
	moves := 1 + int64(share*min(float64(pace.MovesEach()), pace.Moves()/float64(len(locals)))*perEvaluation/rounds)
	effort := Effort{Patience: moves, Moves: moves, Goal: math.MinInt64, Size: 1000, Stopped: run.Stopped}
	start, seed := plan.Clone(), run.Rand().Uint64()
	start.NotBefore = nil
	for round := 0; round < rounds && (p.Reproducible() || run.Spent() < share+0.15) && !run.Stopped(); round++ {
		parallel.Each(run.Workers(), len(locals), func(_, i int) {
			if locals[i] == nil {
				locals[i] = free.NewLocal(0)
				locals[i].Load(start.Clone(), moves*rounds, seed+uint64(i))
			}
			made[i], mended[i] = Descend(locals[i], effort), start.Clone()
			locals[i].Store(&mended[i])
			mended[i] = reinsert.Mend(p.Shop, p.Weights, mended[i], run.Stopped)
		})
		for i := range locals {
			if run.Count(int64(float64(made[i]) / perEvaluation)); mended[i].Cost < plan.Cost {
				plan = mended[i]
				p.Offer(plan)
			}
		}
	}
	return plan
}
