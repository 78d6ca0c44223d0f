package auto

import (
	"context"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/drive"
	"github.com/jobshop/jobshop/internal/engine/search"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// punctualFirst reports whether the objective is the tardiness and then the makespan, in a run against the clock.
// Each of them alone has a better search than their sum.
func punctualFirst(p *search.Problem) bool {
	w, shop := &p.Weights, p.Shop
	if w.First == nil || w.Opaque() || shop.History != nil || p.Reproducible() {
		return false
	}
	others, then := *w.First, *w.Then
	others.Tardiness, others.Declined, then.Declined = 0, 0, 0
	return w.First.Tardiness != 0 && others.OnlyMakespan() && others.Makespan == 0 && then.OnlyMakespan()
}

// rankByRank searches for the least tardiness. If that is none, the due dates become deadlines, and the rest
// of the budget goes to the makespan. The sum of the ranks has the last word.
func rankByRank(ctx context.Context, p *search.Problem) {
	const share, warmth = 0.92, 0.05
	run := p.Run
	p.Start()
	offer := jobshop.WithHooks(jobshop.Hooks{OnImprove: func(_ jobshop.Progress, s jobshop.Schedule) { offerFromTwin(run, s) }})
	options := []jobshop.Option{offer, jobshop.WithObjective(jobshop.Objective{Tardiness: p.Weights.First.Tardiness, Declined: p.Weights.First.Declined})}
	if best, _ := run.Best(); best != nil {
		options = append(options, jobshop.WithStart(best))
	}
	punctual := solveAside(ctx, p, run.Shop(), share, options...)
	if punctual != nil && p.Weights.First.Of(flat.TimesOf(punctual)) == 0 {
		if strict := withDeadlines(run.Shop()); strict != nil {
			start := jobshop.NewTimetable(strict)
			flat.TimesOf(start).CopyFrom(flat.TimesOf(punctual))
			solveAside(ctx, p, strict, 1-run.Spent(), offer, jobshop.WithStart(start))
		}
	}
	p.AnnealBest(drive.Options{Warmth: warmth})
}

// offerFromTwin offers a schedule of a shop that has the same operations as the run's.
func offerFromTwin(run *jobshop.Run, s jobshop.Schedule) {
	if theirs, err := jobshop.TimetableOf(s); err == nil {
		own := jobshop.NewTimetable(run.Shop())
		flat.TimesOf(own).CopyFrom(flat.TimesOf(theirs))
		run.Offer(own)
	}
}

// withDeadlines returns the shop in which no job that counts may be late or declined, or nil.
func withDeadlines(shop *jobshop.Shop) *jobshop.Shop {
	machines, jobs := make([]jobshop.Machine, shop.NumMachines()), make([]jobshop.Job, shop.NumJobs())
	for m := range machines {
		machines[m] = shop.Machine(m)
	}
	f := flat.Of(shop)
	for j := range jobs {
		jobs[j] = shop.Job(j)
		if f.PenaltyOf(int32(j)) > 0 {
			jobs[j].Penalty = nil
		}
		if due := f.Due[j]; due < f.DeadlineOf(int32(j)) && f.Weight[j] > 0 {
			jobs[j].Deadline = &due
		}
	}
	strict, err := jobshop.NewShopWith(machines, jobs, shop.Logistics())
	if err != nil || len(flat.Of(strict).Modes) != len(f.Modes) {
		return nil
	}
	return strict
}
