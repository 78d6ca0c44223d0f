// Package primaldual gives a run its proof: it lowers the primal bound, the cost, by heuristics and raises
// the dual bound by package prove until they meet, or shows that the hard limits cannot be kept.
package primaldual

import (
	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/prove"
	"github.com/jobshop/jobshop/internal/engine/search"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// slice is the work between two looks at the run.
const slice = prove.WorkPerSecond / 250

// Tiny is the number of operations up to which the prover needs no help.
const Tiny = 16

// Effort says for how long to go on. Its times are estimates for one core, and no clock is read.
type Effort struct {
	Trial     float64 // the seconds that it takes in any case
	Most      float64 // those within which a proof must be in sight for it to take more
	Iteration float64 // those of one iteration of the run
}

func workOf(seconds float64) int64 { return int64(min(seconds*prove.WorkPerSecond, 1<<60)) }

// Search is the search for one run's proof. It belongs to the run's goroutine.
type Search struct {
	problem   *search.Problem
	model     *prove.Problem
	timetable *jobshop.Timetable

	trial, most, iteration int64
	work, nextIteration    int64
}

// New says at once why there can be no proof.
func New(problem *search.Problem) (*Search, error) {
	model, err := prove.NewProblem(problem.Shop, *flat.WeightsOf(problem.Run), problem.Run.Stopped)
	return &Search{problem: problem, model: model}, err
}

// Pairs returns the size of the model: about 2,500 for 15 jobs on 15 machines, and 4,000 for 20.
func (s *Search) Pairs() float64 { return float64(s.model.Pairs()) }

// ModelSeconds returns about how long it takes to state the shop once.
func (s *Search) ModelSeconds() float64 { return float64(s.model.ModelWork()) / prove.WorkPerSecond }

// Run offers a first schedule, and goes on until the run ends or the effort is spent. It reports whether
// nothing is left to search for. In a shop with handovers it only finds schedules, and proves nothing.
func (s *Search) Run(effort Effort) (settled bool) {
	run := s.problem.Run
	s.trial, s.most, s.iteration = workOf(effort.Trial), workOf(effort.Most), workOf(effort.Iteration)
	s.timetable = jobshop.NewTimetable(run.Shop())
	s.problem.Start()
	prover := s.model.NewProver(run.Progress().LowerBound)
	s.closeGap(s.model, prover, s.trial)
	if prover.Bound() < prove.None || !s.model.Complete() {
		return run.Stopped()
	}
	run.RuleOut()
	if !s.problem.Shop.Has.Limits() {
		return true
	}
	if nearest, _ := run.Nearest(); nearest == nil { // a schedule to show matters more than the clash
		defer s.findClash()
	} else {
		s.findClash()
	}
	return s.comeNearest()
}

// goOn ends the run's iteration if it is time, and reports whether the run goes on.
func (s *Search) goOn() bool {
	if s.work < s.nextIteration {
		return !s.problem.Run.Stopped()
	}
	s.nextIteration = s.work + s.iteration
	return s.problem.Run.Next()
}

// spend counts work as the moves of local search that would take as long.
func (s *Search) spend(work int64) {
	s.work += work
	s.problem.Run.Count(s.moves(work))
}

func (s *Search) moves(work int64) int64 {
	return 1 + int64(s.problem.MovesPerSecond(s.problem.Shop.Ops))*work/prove.WorkPerSecond
}

// closeGap lets a prover and a heuristic take turns: for so much work, and then while a proof is in sight.
func (s *Search) closeGap(model *prove.Problem, prover *prove.Prover, work int64) {
	run, heuristic := s.problem.Run, s.newHeuristic(model)
	prover.Budget, prover.Found = s.most, s.offer
	var known *jobshop.Timetable
	for end := s.work + work; !prover.Over() && (s.work < end || s.work < s.most && prover.InSight()) && s.goOn(); {
		if best, _ := run.Nearest(); best != known {
			known = best
			prover.Improve(flat.TimesOf(best))
		}
		before := prover.Work()
		if known != nil && heuristic.due(before) {
			s.spend(heuristic.improve(known))
		} else {
			prover.Advance(slice)
			s.spend(prover.Work() - before)
		}
		if model == s.model && model.Complete() && prover.Bound() < prove.None {
			run.RaiseBound(prover.Bound())
		}
	}
}

func (s *Search) offer(t *flat.Times) {
	*flat.TimesOf(s.timetable) = *t
	s.problem.Run.Offer(s.timetable)
}

// findClash tells the run of a small set of limits that cannot all be kept.
func (s *Search) findClash() {
	run, each, end := s.problem.Run, 2*s.work+slice, s.work+workOf(max(s.Seconds()/4, 0.5))
	goOn := func(work int64) bool {
		s.spend(work)
		return s.goOn() && s.work < end
	}
	s.model.Clash(each, goOn, func(limits []flat.Breach) {
		clash := make([]jobshop.Breach, len(limits))
		for i, limit := range limits {
			clash[i] = jobshop.Breach{Ref: run.Shop().Ref(int(limit.Op)), Rule: limit.Rule.String()}
		}
		run.RuleOut(clash...)
	})
}

// comeNearest looks for the schedule that breaks the limits least, and of those for the cheapest.
// It reports whether it has it. On a tiny shop, what a short search cannot beat is good enough.
func (s *Search) comeNearest() bool {
	run, nearest, tiny := s.problem.Run, s.model.Nearest(), s.problem.Shop.Ops <= Tiny
	if tiny {
		s.trial, s.most = min(s.trial, workOf(0.6)), 0
	}
	prover := nearest.NewProver(1)
	s.closeGap(nearest, prover, s.trial)
	best, excess := run.Nearest()
	if best == nil || !prover.Proven() {
		return tiny && best != nil || prover.Proven()
	}
	within := s.model.Within(excess)
	prover = within.NewProver(run.Progress().LowerBound)
	s.closeGap(within, prover, s.trial)
	return tiny || prover.Proven()
}

// Seconds returns about how long the run's budget lets one core work. Without a budget it guesses.
func (s *Search) Seconds() float64 {
	const guess = 10
	switch budget := s.problem.Run.Budget(); {
	case budget.Counted():
		return search.NewPace(s.problem).Seconds()
	case budget.Time > 0:
		return budget.Time.Seconds()
	}
	return guess
}
