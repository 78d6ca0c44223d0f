package auto

import (
	"context"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/graph"
	"github.com/jobshop/jobshop/internal/engine/primaldual"
	"github.com/jobshop/jobshop/internal/engine/search"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// afterBalancing puts the start for parallel machines before an optimizer, if the shop is of that kind.
func afterBalancing(run *jobshop.Run, then jobshop.Optimizer) jobshop.Optimizer {
	shop := flat.Of(run.Shop())
	if shop.Ops <= primaldual.Tiny || !graph.Balances(shop, *flat.WeightsOf(run)) {
		return then
	}
	return jobshop.Sequence(jobshop.OptimizerFunc(balance), then)
}

// balance evens the machines' loads. An evaluation is a move.
func balance(_ context.Context, run *jobshop.Run) error {
	const (
		share         = 0.5     // of the budget, at most
		sweepsPerJob  = 50      // at most
		movesPerRound = 100_000 // which is an iteration
	)
	problem := search.New(run)
	problem.Start()
	over := func() bool { return run.Spent() >= share || run.Stopped() }
	b, ops := graph.NewBalance(problem.Shop, run.Rand().Uint64(), over), problem.Shop.Ops
	for left := sweepsPerJob * ops; b != nil && left > 0 && !over() && run.Next(); {
		for moves := 0; moves < movesPerRound && left > 0 && !over(); moves += ops {
			b.Sweep()
			run.Count(int64(ops))
			left--
		}
		plan := b.Best()
		plan.Cost = problem.Weights.Of(problem.Time(plan))
		problem.Offer(plan)
	}
	return nil
}
