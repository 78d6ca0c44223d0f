package auto

import (
	"context"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/drive"
	"github.com/jobshop/jobshop/internal/engine/search"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// choosesFirst reports whether routes and jobs should be chosen before most of the search. A job changes those only
// in a window that holds all of it, and such large windows do far worse at everything else.
func choosesFirst(p *search.Problem) bool {
	shop := p.Shop
	return shop.Has.Absences() && shop.Ops >= fewestAside && shop.Ops <= mostAside && shop.History == nil && !p.Weights.Opaque()
}

// chooseAndSearch searches the shop for a while, and then the shop of just the work that it has chosen. Which jobs to
// decline is a finer choice than a route, and stays open unless the other shop has a far better search.
func chooseAndSearch(ctx context.Context, p *search.Problem) {
	const choosing, last, warmth = 0.25, 0.05, 0.05
	run, objective := p.Run, jobshop.WithObjective(p.Run.Objective())
	p.Start()
	solveAside(ctx, p, run.Shop(), searchAsItIs, choosing, append(fromBest(run), objective)...)
	var chosen *twin
	best, _ := run.Best()
	if best != nil && !run.Stopped() && (jobshop.Measure(best).Declined == 0 || drive.Brittle(p.Shop)) {
		chosen = newTwin(run.Shop(), flat.TimesOf(best).Present, settleChoices)
	}
	if chosen != nil {
		solveAside(ctx, p, chosen.shop, improve, 1-choosing-last, append(chosen.from(run, best), objective)...)
	} else {
		solveAside(ctx, p, run.Shop(), searchAsItIs, 1-choosing-last, append(fromBest(run), objective)...)
	}
	p.AnnealBest(drive.Options{Warmth: warmth})
}

func settleChoices(job *jobshop.Job) {
	job.Penalty = nil
	for k := range job.Operations {
		job.Operations[k].Route = ""
	}
}

// fromBest returns the options for another search of a run's shop that begins at its best schedule, if it has one,
// and offers it what it finds.
func fromBest(run *jobshop.Run) []jobshop.Option {
	options := []jobshop.Option{offering(run, func(t *jobshop.Timetable) *jobshop.Timetable { return t })}
	if best, _ := run.Best(); best != nil {
		options = append(options, jobshop.WithStart(best))
	}
	return options
}
