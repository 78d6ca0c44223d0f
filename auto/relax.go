package auto

import (
	"context"
	"time"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/drive"
	"github.com/jobshop/jobshop/internal/engine/graph"
	"github.com/jobshop/jobshop/internal/engine/relax"
	"github.com/jobshop/jobshop/internal/engine/search"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Shares of the budget for the shop without the rules that the tabu search lacks.
const (
	probing     = 0.02 // to learn its makespan, where limits in time are to be stated against that
	relaxed     = 0.15
	relaxedRare = 0.7 // if few operations have such rules
)

// The operations between which it pays to solve a simpler shop aside.
const fewestAside, mostAside = 50, 50_000

// relaxes reports whether the general search should start from a schedule of the plain shop.
func relaxes(p *search.Problem) bool {
	return p.Kind == search.General && p.Weights.OnlyMakespan() && p.Shop.Ops >= fewestAside && p.Shop.Ops <= mostAside && !p.Lined()
}

// relaxAndAnneal solves the plain shop, and lets the general search bring its rules back.
func relaxAndAnneal(ctx context.Context, p *search.Problem) {
	const warmth, warmthRare = 0.8, 0.2
	like, has := new(p.Time(p.Start()).Clone()), &p.Shop.Has
	share, o := relaxed, drive.Options{Warmth: warmth}
	if relax.Rare(p.Shop) {
		share, o.Warmth = relaxedRare, warmthRare
	}
	var solution *relax.Solution
	if has.Deadlines || has.Latest {
		solution = solvePlain(ctx, p, relax.New(like, nil), probing)
	}
	if solution = solvePlain(ctx, p, relax.New(like, solution), share); solution != nil {
		o.Rival = solution.Times
	}
	p.Anneal(o)
}

// relaxesSum reports whether the cost is a sum over jobs whose order the plain shop's population would find, and
// which the general search is slow to find.
func relaxesSum(p *search.Problem) bool {
	const mostBred = 2000 // operations
	shop, others := p.Shop, p.Weights
	others.Tardiness, others.FlowTime = 0, 0
	only := others.OnlyMakespan() && others.Makespan == 0
	sized := shop.Ops >= fewestAside && shop.Ops <= mostBred
	return p.Kind == search.General && only && sized && !shop.Has.Flexible && !p.Lined() && !drive.Brittle(shop) && relax.Faithful(shop)
}

// relaxSumAndAnneal is relaxAndAnneal for such a sum. It reports false if it has left the run to another search.
func relaxSumAndAnneal(ctx context.Context, p *search.Problem) bool {
	const share, warmth = 0.5, 0.3
	w := flat.Weights{Tardiness: p.Weights.Tardiness, FlowTime: p.Weights.FlowTime}
	plain := relax.New(new(p.Time(p.Start()).Clone()), nil)
	if plain == nil || !graph.SumFits(flat.Of(plain.Shop), w) {
		return false
	}
	solution := solvePlain(ctx, p, plain, share, jobshop.WithObjective(jobshop.Objective{Tardiness: w.Tardiness, FlowTime: w.FlowTime}))
	if solution == nil || p.Run.Stopped() {
		return false
	}
	settled := drive.Settle(solution.Times, *flat.WeightsOf(p.Run), p.Run.Stopped)
	if settled == nil {
		return false
	}
	p.Offer(p.Pinned(settled))
	p.AnnealFrom(settled, drive.Options{Warmth: warmth})
	return true
}

// solvePlain spends a share of the run on a relaxation. It returns nil if nothing comes of that.
func solvePlain(ctx context.Context, p *search.Problem, plain *relax.Plain, share float64, options ...jobshop.Option) *relax.Solution {
	if plain == nil {
		return nil
	}
	schedule := solveAside(ctx, p, plain.Shop, improve, share, options...)
	if schedule == nil {
		return nil
	}
	return plain.Solution(schedule)
}

// solveAside spends a share of the run on another problem, and returns the best schedule for that or nil.
func solveAside(ctx context.Context, p *search.Problem, shop *jobshop.Shop, optimizer jobshop.OptimizerFunc, share float64, options ...jobshop.Option) *jobshop.Timetable {
	const movesPerSecond = 4e5
	run := p.Run
	if run.Stopped() {
		return nil
	}
	budget := jobshop.WithTimeLimit(max(time.Millisecond, time.Duration(share*float64(run.Budget().Time))))
	if p.Reproducible() {
		moves := search.NewPace(p).Seconds() * movesPerSecond
		if limit := run.Budget().Evaluations; limit > 0 {
			moves = min(moves, float64(limit))
		}
		budget = jobshop.WithEvaluationLimit(1 + int64(min(share*moves, flat.MaxTime)))
	}
	stop := jobshop.WithStop(func(jobshop.Progress) bool { return run.Stopped() })
	options = append(options, budget, stop, jobshop.WithWorkers(run.Workers()), jobshop.WithSeed(run.Rand().Uint64()))
	result, _ := jobshop.Solve(ctx, shop, optimizer, options...) // the run reports its own end
	run.Count(result.Evaluations)
	return result.Schedule
}
