// Package fjsp is the bi-population estimation of distribution algorithm of Wang, Wang, Xu, Zhou and
// Liu, "A bi-population based estimation of distribution algorithm for the flexible job-shop
// scheduling problem" (2012). Choose it to study or compare that algorithm; package auto finds better
// schedules sooner.
//
// An individual is a sequence of jobs and a machine for each operation. While it explores, [BEDA]
// learns two probability matrices from the best individuals and samples a whole new population. When
// that stalls, it splits the population: one half exchanges machines and the other crosses
// sequences, until they stall too. In every generation a local search moves the critical operations
// of the best individual.
//
// Where the paper is silent or inconsistent:
//
//   - Decoding fills gaps.
//   - Equation 11 counts a job's appearances up to a position, so that each row sums to 1.
//   - No individual survives sampling, and the model stands still while the population is split.
//   - The halves combine when their own best stalls, whether or not it is the best of the run.
//   - SP1 exchanges the machines of a random number of operations. In SP2 a child wins a tie.
//   - A pass of the local search moves each critical operation, in random order, to the other place
//     that leaves it most slack. The result is decoded, and replaces the individual only if it has
//     a lower makespan, or the same with fewer critical paths.
//
// It takes a choice of machines, setups, calendars, releases, lags, assembly, fixed work and prices, and
// refuses any other rule and earliness. With due dates the critical paths lead to the late jobs.
package fjsp

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/evolve"
	"github.com/jobshop/jobshop/internal/engine/support"
	"github.com/jobshop/jobshop/internal/kit/poll"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// BEDA is the bi-population estimation of distribution algorithm. The zero value is the paper's
// setting. An iteration is one generation, and the default budget is 10 × jobs × machines of them.
//
// If operations × jobs exceeds about 11 million, neighbouring positions share a row of the operation
// matrix, so that it fits in 256 MiB.
type BEDA struct {
	_ [0]func()

	// Population (P) is the number of individuals, from 4 to 1,000,000. They must fit in 256 MiB:
	// operations × Population is at most about 16 million. The default is jobs × machines or as many
	// as fit, but at least 4, and with a LocalSearch at most 20.
	Population int
	// Superior (η) is the share of the population that the model learns from, from [jobshop.None] to 1.
	// It is at least one individual. The default is 0.1.
	Superior float64
	// OrderRate (α) is the learning rate of the operation matrix, from [jobshop.None] to 1.
	// The default is 0.3.
	OrderRate float64
	// MachineRate (β) is the learning rate of the machine matrix, from [jobshop.None] to 1.
	// The default is 0.1.
	MachineRate float64
	// Patience (ter) is how many generations without a new best split the population, or combine it
	// again. It is at least 1, and the default is 30, or 3 with a LocalSearch.
	Patience int
	// SinglePopulation selects the variant of the paper's section 5.4, which never splits.
	SinglePopulation bool
	// Decoder turns an individual into a schedule. The default is [jobshop.GapFilling].
	Decoder jobshop.Decoder
	// LocalSearch, if set, improves each generation's best individual in place of the paper's search
	// on the critical paths. The default budget is then at most two million evaluations.
	LocalSearch jobshop.Optimizer
}

func (o BEDA) withDefaults(shop *flat.Shop) (BEDA, error) {
	const most = 1_000_000
	p, population, patience := evolve.Params{Of: "beda"}, min(max(4, shop.Jobs*shop.Machines), most), 30
	if o.LocalSearch != nil { // a hybrid has time for far fewer generations
		population, patience = min(population, 20), 3
	}
	p.Members("Population", &o.Population, population, 4, most, 2*shop.Ops)
	p.Float("Superior", &o.Superior, 0.1, 0, 1)
	p.Float("OrderRate", &o.OrderRate, 0.3, 0, 1)
	p.Float("MachineRate", &o.MachineRate, 0.1, 0, 1)
	p.Int("Patience", &o.Patience, patience, 1, math.MaxInt32)
	if o.Decoder == nil {
		o.Decoder = jobshop.GapFilling{}
	}
	return o, p.Err
}

// Optimize implements [jobshop.Optimizer].
func (o BEDA) Optimize(_ context.Context, run *jobshop.Run) error {
	if err := support.Only(run, "beda", flat.Price); err != nil {
		return err
	}
	shop := flat.Of(run.Shop())
	o, err := o.withDefaults(shop)
	if err != nil {
		return err
	}
	run.DefaultBudget(evolve.Budget(10*int64(shop.Jobs)*int64(shop.Machines), o.LocalSearch))
	s := newSearch(o, run)
	if !s.initialize() {
		return s.pool.Err()
	}
	s.population.Observe(run)
	phase := phase{patience: o.Patience, best: s.best().Cost}
	for s.pool.Next() {
		breed := s.explore
		if phase.split {
			breed = s.exploit
		}
		if !breed() || !s.improveBest() {
			break
		}
		s.population.Observe(run)
		if !o.SinglePopulation && phase.advance(s.best().Cost) {
			s.population.Sort() // while it is split, the even places are SP1 and the odd ones SP2
		}
	}
	return s.pool.Err()
}

// phase applies the splitting and combination criteria (section 4.4).
type phase struct {
	patience, stalled int
	split             bool
	best              int64 // of the run
	splitBest         int64 // since the population was split
}

// advance takes a generation's best cost, and reports whether the phase has changed.
func (p *phase) advance(cost int64) bool {
	if p.stalled++; cost < p.best || p.split && cost < p.splitBest {
		p.stalled = 0
	}
	p.best, p.splitBest = min(p.best, cost), min(p.splitBest, cost)
	if p.stalled < p.patience {
		return false
	}
	p.split, p.stalled, p.splitBest = !p.split, 0, cost
	return true
}

// search is the state of one run. Its steps report whether the run can go on.
type search struct {
	BEDA
	shop       *flat.Shop
	pool       *evolve.Pool
	population evolve.Population
	model      *model
	breeders   *evolve.PerWorker[breeder]
	climber    *climber
	meter      poll.Meter // for the steps outside the pool
}

func newSearch(o BEDA, run *jobshop.Run) *search {
	shop := flat.Of(run.Shop())
	return &search{
		BEDA: o, shop: shop, pool: evolve.NewPool(run, o.Decoder), climber: newClimber(run), meter: poll.New(run.Stopped),
		breeders: evolve.NewPerWorker(run, func() *breeder { return newBreeder(shop) }),
	}
}

// initialize makes the first population (section 4.2).
func (s *search) initialize() bool {
	s.population, s.model = evolve.NewPopulation(s.shop, s.Population, true, &s.meter), newModel(s.shop, &s.meter)
	return !s.meter.Stopped() && s.pool.Populate(s.population, func(w *evolve.Worker, i int) {
		assign, sequence := rulesFor(i)
		if assign(s.shop, s.population[i], &w.Rand, &w.Meter); !w.Meter.Stopped() {
			sequence(s.shop, s.population[i], &w.Rand, &w.Meter)
		}
	})
}

// explore teaches the model the superior individuals, and samples a new population (section 4.3).
func (s *search) explore() bool {
	s.population.Sort()
	superior := max(1, int(math.Round(s.Superior*float64(len(s.population)))))
	s.model.learn(s.population[:superior], s.OrderRate, s.MachineRate, &s.meter)
	return !s.meter.Stopped() && s.pool.Each(len(s.population), func(w *evolve.Worker, i int) {
		s.model.sample(s.population[i], &s.breeders.Of(w).sampler, &w.Rand, &w.Meter)
		w.Evaluate(s.population[i])
	})
}

// exploit applies each sub-population's operator to its adjacent pairs (section 4.5).
func (s *search) exploit() bool {
	return s.pool.Each(pairs(len(s.population)), func(w *evolve.Worker, pair int) {
		i, j := partners(pair)
		if b := s.breeders.Of(w); i%2 == 0 {
			b.exchangeMachines(w, s.population[i], s.population[j])
		} else {
			b.crossOrders(w, s.population[i], s.population[j])
		}
	})
}

// partners returns the places of a pair: 0 and 2 in SP1, 1 and 3 in SP2, 4 and 6 in SP1, and so on.
func partners(pair int) (i, j int) {
	i = pair/2*4 + pair%2
	return i, i + 2
}

// pairs returns how many pairs of partners a population holds.
func pairs(size int) int { return size/4*2 + size%4/3 }

// improveBest runs the local search on the best individual (section 4.6).
func (s *search) improveBest() bool {
	best := s.best()
	if s.LocalSearch != nil {
		return s.pool.Improve(s.LocalSearch, evolve.Population{best})
	}
	return s.pool.Each(1, func(w *evolve.Worker, _ int) { s.climber.improve(w, best) })
}

func (s *search) best() *evolve.Individual {
	return slices.MinFunc(s.population, func(a, b *evolve.Individual) int { return cmp.Compare(a.Cost, b.Cost) })
}
