// Package eda is the estimation of distribution algorithm of He, Zeng, Xue and Wang, "An Efficient
// Estimation of Distribution Algorithm for Job Shop Scheduling Problem". Choose it to study or
// compare that algorithm; for the best schedule, use package auto.
//
// It learns how often each operation directly follows each other one in the best individuals, and
// samples new ones from that. When it stalls, it cuts the best individual into blocks that the
// model holds together, searches for a better order of the blocks, and swaps operations inside them.
//
// Where the paper is silent or inconsistent:
//
//   - Equation 1 is equation 3 applied to a uniform matrix: it lacks α on its second term.
//   - Each operation is sampled from those whose job has reached them, so job order holds.
//   - The model learns from a schedule's operations in the order that they start.
//   - Elitism keeps the whole superior population, and a new individual displaces an old equal.
//   - A block phase is part of one iteration, and the count of stalled iterations then starts anew.
//   - Swaps are made in a block phase's first iteration, and in each that follows one without gain.
//     They give Population new individuals, each the best with one swap in every block.
//
// It refuses hard limits, earliness, and the rules that a [jobshop.Builder] refuses.
// Every other rule and objective is honoured through the decoder, which also chooses the
// machines of a flexible shop. The model has a cell for each pair of operations. Beyond 5,792
// operations it keeps at most 61 successors of each, and counts the others as never seen.
package eda

import (
	"context"
	"math"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/evolve"
	"github.com/jobshop/jobshop/internal/engine/support"
	"github.com/jobshop/jobshop/internal/kit/poll"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Optimizer is the edge-histogram EDA with block optimisation. The zero value is the paper's
// setting, and the default budget is its 5,000 iterations.
type Optimizer struct {
	_ [0]func()

	// Population is how many individuals each iteration samples, of operations or of blocks, from 2
	// to 100,000. They must fit in 256 MiB. The default is 30, or as many as fit beyond about 140,000
	// operations.
	Population int
	// Superior is the share of Population that the models learn from, from [jobshop.None] to 1. It is
	// at least one individual. The default is 0.3.
	Superior float64
	// LearningRate is α, of the edge model, from [jobshop.None] to 1. The default is 0.15.
	LearningRate float64
	// BlockLearningRate is β, of the block model, from [jobshop.None] to 1. The default is 0.15.
	BlockLearningRate float64
	// Threshold is ∂: neighbours whose probability is higher form a block. The range is from
	// [jobshop.None] to 1, and the default is 0.9.
	Threshold float64
	// Patience is how many iterations without improvement start a block phase, from [jobshop.None]
	// to 1,000,000,000. The default is 5.
	Patience int
	// BlockIterations is how long a block phase lasts, from [jobshop.None] to 1,000. The default is 5.
	BlockIterations int
	// Decoder turns individuals into schedules. The default is [jobshop.GapFilling].
	Decoder jobshop.Decoder
	// LocalSearch makes a hybrid: in each iteration it improves the best sample and the best older
	// individual, for 10,000 evaluations each unless it has a [jobshop.Limit]. The default budget is
	// then at most two million evaluations. The default is none.
	LocalSearch jobshop.Optimizer
}

func (o Optimizer) withDefaults(shop *flat.Shop) (Optimizer, error) {
	p := evolve.Params{Of: "eda"}
	p.Float("Superior", &o.Superior, 0.3, 0, 1)
	p.Members("Population", &o.Population, 30, 2, 100_000, int(6*(1+o.Superior)*float64(shop.Ops)))
	p.Float("LearningRate", &o.LearningRate, 0.15, 0, 1)
	p.Float("BlockLearningRate", &o.BlockLearningRate, 0.15, 0, 1)
	p.Float("Threshold", &o.Threshold, 0.9, 0, 1)
	p.Int("Patience", &o.Patience, 5, 0, 1_000_000_000)
	p.Int("BlockIterations", &o.BlockIterations, 5, 0, 1000)
	if o.Decoder == nil {
		o.Decoder = jobshop.GapFilling{}
	}
	return o, p.Err
}

// Optimize implements [jobshop.Optimizer].
func (o Optimizer) Optimize(_ context.Context, run *jobshop.Run) error {
	if err := support.Only(run, "eda", flat.Of(run.Shop()).Buildable()); err != nil {
		return err
	}
	o, err := o.withDefaults(flat.Of(run.Shop()))
	if err != nil {
		return err
	}
	run.DefaultBudget(evolve.Budget(5000, o.LocalSearch))

	s := newSearch(o, run)
	if s == nil {
		return nil
	}
	if !s.populate() {
		return s.pool.Err()
	}
	s.selectSuperior()
	for stalled := 0; s.pool.Next(); {
		best := s.superior[0].Cost
		s.edges.learn(s.superior, s.LearningRate) // section 3.3
		if stalled >= s.Patience && s.BlockIterations > 0 {
			stalled = 0
			s.optimizeBlocks() // section 3.4
		}
		if s.pool.Each(len(s.samples), s.sample) { // section 3.5
			s.improve()
		}
		s.selectSuperior()
		s.everyone.Observe(run)
		if stalled++; s.superior[0].Cost < best {
			stalled = 0
		}
	}
	return s.pool.Err()
}

// search is the state of one run.
type search struct {
	Optimizer

	shop    *flat.Shop
	pool    *evolve.Pool
	edges   *edgeModel
	blocks  *blockPhase
	scratch []scratch // by worker

	// everyone holds the three others, end to end.
	everyone   evolve.Population
	superior   evolve.Population // the best so far, in order
	samples    evolve.Population
	fromBlocks evolve.Population // what a block phase of this iteration found
}

// newSearch returns nil if the run ends first.
func newSearch(o Optimizer, run *jobshop.Run) *search {
	shop := flat.Of(run.Shop())
	d := max(1, int(math.Round(o.Superior*float64(o.Population))))
	individuals := evolve.NewPopulation(shop, 3*(o.Population+d), shop.Has.Flexible, new(poll.New(run.Stopped)))
	if individuals == nil {
		return nil
	}
	everyone := individuals[:o.Population+2*d]
	return &search{
		Optimizer:  o,
		shop:       shop,
		pool:       evolve.NewPool(run, o.Decoder),
		edges:      newEdgeModel(shop),
		blocks:     newBlockPhase(individuals[len(everyone):], d),
		scratch:    make([]scratch, run.Workers()),
		everyone:   everyone,
		superior:   everyone[:d],
		samples:    everyone[d : d+o.Population],
		fromBlocks: everyone[d+o.Population:],
	}
}

// populate makes the first samples (section 3.2), and reports whether the search can go on.
func (s *search) populate() bool {
	return s.pool.Populate(s.samples, func(w *evolve.Worker, i int) {
		order := s.samples[i].Order
		evolve.Shuffle(order, &w.Rand)
		evolve.Renumber(s.shop, order, make([]int32, s.shop.Jobs))
	})
}

func (s *search) sample(w *evolve.Worker, i int) {
	x := s.samples[i]
	s.edges.sample(x.Order, &s.scratch[w.ID], &w.Rand, &w.Meter)
	freeMachines(x)
	s.evaluate(w, x)
}

// evaluate sets x's cost. If x may become superior, it is rewritten to describe its schedule.
func (s *search) evaluate(w *evolve.Worker, x *evolve.Individual) {
	if w.Evaluate(x); x.Cost == evolve.Unknown || x.Cost > s.superior[len(s.superior)-1].Cost {
		return
	}
	t := flat.TimesOf(w.Table)
	evolve.SortByStart(x.Order, t)
	for op := range x.Machines {
		x.Machines[op] = int(t.Machine[op])
	}
}

// freeMachines leaves the choice of every machine to the decoder.
func freeMachines(x *evolve.Individual) {
	for op := range x.Machines {
		x.Machines[op] = -1
	}
}

// selectSuperior brings the best of all three populations to the front, new before old.
func (s *search) selectSuperior() {
	s.everyone.SortNewFirst()
	for _, x := range s.fromBlocks {
		x.Cost = evolve.Unknown
	}
}

func (s *search) improve() {
	if s.LocalSearch != nil {
		s.samples.Sort()
		s.pool.Improve(s.LocalSearch, evolve.Population{s.superior[0], s.samples[0]})
	}
}
