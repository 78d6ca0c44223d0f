// Package eo is the extremal optimization of Gharehjanloo, Vafaei Jahan, Akbarzadeh-T. and
// Nosratabadi, "Extremal Optimization for Solving Job Shop Scheduling Problem". Choose it to study
// or compare that algorithm; for the best schedule, use package auto.
//
// It keeps one schedule, as a list of preferences for each machine. Each iteration ranks the jobs
// by how long they wait, draws one of the worst, mutates its operations, repairs the lists with
// the decoder, and accepts the outcome however bad it is.
//
// Where the paper is silent or inconsistent:
//
//   - Local fitness is (span − work) × work, as in the worked example. The printed formula has the
//     span backwards.
//   - Each operation of the job gives two neighbours, one by a swap and one by an insertion. The
//     best that differs from the current schedule is accepted. [Optimizer.WholeJob] selects the
//     other reading.
//   - The repaired order replaces the lists.
//   - The default budget is 10,000 iterations.
//
// It refuses hard limits, earliness, and the rules that a [jobshop.Builder] refuses. It honours every
// other rule and objective through the decoder.
// In a flexible shop an insertion may go to any machine that can do the operation.
package eo

import (
	"context"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/evolve"
	"github.com/jobshop/jobshop/internal/engine/support"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Optimizer is τ-EO. The zero value is the paper's setting.
type Optimizer struct {
	_ [0]func()

	// Tau is τ: the k-th worst job is drawn in proportion to k^−τ. The range is from
	// [jobshop.None], where any job is as likely, to 100, where it is always the worst. The default is 1.6.
	Tau float64
	// WholeJob mutates all operations of the job at once, and accepts that one neighbour.
	// This reading is close to a random walk. The default is false.
	WholeJob bool
	// Decoder makes the first schedule, and repairs the mutated lists. The default is
	// [jobshop.GifflerThompson].
	Decoder jobshop.Decoder
	// LocalSearch makes a hybrid: it improves each accepted schedule, for 10,000 evaluations unless
	// it has a [jobshop.Limit]. The default budget is then at most two million evaluations.
	// The default is none.
	LocalSearch jobshop.Optimizer
}

// Optimize implements [jobshop.Optimizer].
func (o Optimizer) Optimize(_ context.Context, run *jobshop.Run) error {
	if err := support.Only(run, "eo", flat.Of(run.Shop()).Buildable()); err != nil {
		return err
	}
	params := evolve.Params{Of: "eo"}
	if params.Float("Tau", &o.Tau, 1.6, 0, 100); params.Err != nil {
		return params.Err
	}
	if o.Decoder == nil {
		o.Decoder = jobshop.GifflerThompson{}
	}
	run.DefaultBudget(evolve.Budget(10_000, o.LocalSearch))

	s := newSearch(o, run)
	if !s.start(run.Starts()) {
		return s.pool.Err()
	}
	for s.pool.Next() {
		s.ranking.update(flat.TimesOf(s.schedule), &s.rng)
		if s.explore(s.ranking.draw(&s.rng)) {
			s.accept()
			s.improve()
		}
		run.Observe(s.lists.Cost, float64(s.lists.Cost))
	}
	return s.pool.Err()
}

// search is the state of one run.
type search struct {
	Optimizer

	shop    *flat.Shop
	pool    *evolve.Pool
	rng     quickrand.Source
	ranking *ranking

	// The current individual.
	schedule *jobshop.Timetable
	lists    *evolve.Preferences

	neighbours []*evolve.Preferences // by worker
}

func newSearch(o Optimizer, run *jobshop.Run) *search {
	shop := flat.Of(run.Shop())
	return &search{
		Optimizer:  o,
		shop:       shop,
		pool:       evolve.NewPool(run, o.Decoder),
		rng:        quickrand.Source(run.Rand().Uint64()),
		ranking:    newRanking(shop, o.Tau),
		schedule:   jobshop.NewTimetable(run.Shop()),
		lists:      evolve.NewPreferences(shop),
		neighbours: make([]*evolve.Preferences, run.Workers()),
	}
}

// start makes the first individual (section III.B), and reports whether the search can go on.
func (s *search) start(starts []*jobshop.Timetable) bool {
	more := s.pool.Each(1, func(w *evolve.Worker, _ int) {
		if len(starts) > 0 {
			evolve.CopyTimetable(w.Table, starts[0])
			w.Score()
			return
		}
		x := evolve.NewIndividual(s.shop, false)
		x.Randomize(s.shop, &w.Rand)
		w.Evaluate(x)
	})
	s.accept()
	return more && len(s.ranking.jobs) > 0
}

// explore evaluates the neighbours in which a job has moved (section III.D, steps 3 and 4), and
// reports whether the search can go on.
func (s *search) explore(job int32) bool {
	first := int(s.shop.Open[job])
	count := int(s.shop.First[job+1]) - first
	if s.WholeJob {
		return s.pool.Each(1, func(w *evolve.Worker, _ int) {
			lists := s.neighbour(w)
			for op := first; op < first+count && !w.Meter.Spend(s.shop.Ops); op++ {
				mutations[w.Rand.IntN(len(mutations))](s.shop, lists, op, &w.Rand)
			}
			w.Evaluate(&lists.Individual)
		})
	}
	n := len(mutations) * count
	offset := s.rng.IntN(n) // the earliest of equals wins, so vary which is earliest
	return s.pool.Each(n, func(w *evolve.Worker, i int) {
		lists, k := s.neighbour(w), (i+offset)%n
		mutations[k/count](s.shop, lists, first+k%count, &w.Rand)
		if w.Decode(lists.Encoding) && !sameSchedule(w.Table, s.schedule) {
			w.Score()
		} else {
			w.Count(1) // the repair undid the mutation
		}
	})
}

// neighbour returns the worker's own copy of the current lists.
func (s *search) neighbour(w *evolve.Worker) *evolve.Preferences {
	if s.neighbours[w.ID] == nil {
		s.neighbours[w.ID] = evolve.NewPreferences(s.shop)
	}
	s.neighbours[w.ID].Copy(s.lists)
	return s.neighbours[w.ID]
}

// accept moves to the best schedule just evaluated, whatever it costs.
func (s *search) accept() {
	if best, cost := s.pool.Best(); cost != evolve.Unknown {
		evolve.CopyTimetable(s.schedule, best)
		s.lists.Read(best, cost)
	}
}

func (s *search) improve() {
	if s.LocalSearch == nil {
		return
	}
	s.pool.Each(1, func(w *evolve.Worker, _ int) {
		evolve.CopyTimetable(w.Table, s.schedule)
		w.Improve(s.LocalSearch)
	})
	s.accept()
}

func sameSchedule(a, b *jobshop.Timetable) bool {
	x, y := flat.TimesOf(a), flat.TimesOf(b)
	return slices.Equal(x.Start, y.Start) && slices.Equal(x.Machine, y.Machine)
}
