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
	first := jobshop.Objective{Tardiness: p.Weights.First.Tardiness, Declined: p.Weights.First.Declined}
	punctual := solveAside(ctx, p, run.Shop(), improve, share, append(fromBest(run), jobshop.WithObjective(first))...)
	if punctual != nil && p.Weights.First.Of(flat.TimesOf(punctual)) == 0 {
		if strict := newTwin(run.Shop(), func(int32) bool { return true }, forbidLateness); strict != nil {
			solveAside(ctx, p, strict.shop, improve, 1-run.Spent(), strict.from(run, punctual)...)
		}
	}
	p.AnnealBest(drive.Options{Warmth: warmth})
}

// forbidLateness makes the due date of a job that counts its deadline, and lets it be declined only for nothing.
func forbidLateness(job *jobshop.Job) {
	counts := job.Weight == nil || *job.Weight > 0
	if counts && job.Due != nil && (job.Deadline == nil || *job.Due < *job.Deadline) {
		job.Deadline = job.Due
	}
	if job.Penalty != nil && *job.Penalty > 0 {
		job.Penalty = nil
	}
}
