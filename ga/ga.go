// Package ga is the genetic algorithm of Uma Sankar and Saravanan, "Single Objective Evolutionary
// Algorithm for Job Shop Scheduling Problem". Choose it to study or compare that algorithm; for the
// best schedule, use package auto.
//
// A chromosome has two rows: the order of the operations, and a machine for each. Parents are drawn
// by roulette on 1/cost, both rows are crossed and mutated, and parents and offspring compete to
// survive. [ExampleShop] has the shape of the paper's shop.
//
// Where the paper is silent or inconsistent:
//
//   - The crossover rate is 0.8.
//   - It describes two crossovers of the order: one keeps the positions of some jobs, and one
//     follows a binary vector. Each pair of parents gets one of them, with equal chance.
//   - In the one-point crossover of machines, each operation after the point takes the machine that
//     it has in the other parent, as in figures 3 and 4.
//   - The description of the mutation is cut off. Here a random operation moves to a random
//     position, and to another machine if it has one.
//   - The better half of parents and offspring survives, offspring first among equals.
//
// It refuses hard limits, earliness, and the rules that a [jobshop.Builder] refuses. It honours every
// other rule and objective through the decoder.
package ga

import (
	"context"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/evolve"
	"github.com/jobshop/jobshop/internal/engine/support"
	"github.com/jobshop/jobshop/internal/kit/poll"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Optimizer is the two-row genetic algorithm. The zero value is the paper's setting, and the default
// budget is its 50 iterations.
type Optimizer struct {
	_ [0]func()

	// Population is the number of parents, and of offspring, from 2 to 100,000. They must fit in
	// 256 MiB. The default is 50, or as many as fit beyond 167,000 operations.
	Population int
	// CrossoverRate is the chance that a pair of parents is crossed and not just copied, from
	// [jobshop.None] to 1. The default is 0.8.
	CrossoverRate float64
	// MutationRate is the chance that a child is mutated, from [jobshop.None] to 1. The default is 0.2.
	MutationRate float64
	// Decoder turns chromosomes into schedules. The default is [jobshop.SemiActive].
	Decoder jobshop.Decoder
	// LocalSearch makes a hybrid: in each iteration it improves the best parent and a random child,
	// for 10,000 evaluations each unless it has a [jobshop.Limit]. The default budget is then at most
	// two million evaluations. The default is none.
	LocalSearch jobshop.Optimizer
}

func (o Optimizer) withDefaults(shop *flat.Shop) (Optimizer, error) {
	p := evolve.Params{Of: "ga"}
	p.Members("Population", &o.Population, 50, 2, 100_000, 4*shop.Ops)
	p.Float("CrossoverRate", &o.CrossoverRate, 0.8, 0, 1)
	p.Float("MutationRate", &o.MutationRate, 0.2, 0, 1)
	if o.Decoder == nil {
		o.Decoder = jobshop.SemiActive{}
	}
	return o, p.Err
}

// Optimize implements [jobshop.Optimizer]. Its steps are those of section III.E.
func (o Optimizer) Optimize(_ context.Context, run *jobshop.Run) error {
	if err := support.Only(run, "ga", flat.Of(run.Shop()).Buildable()); err != nil {
		return err
	}
	o, err := o.withDefaults(flat.Of(run.Shop()))
	if err != nil {
		return err
	}
	run.DefaultBudget(evolve.Budget(50, o.LocalSearch))

	s := newSearch(o, run)
	if s == nil {
		return nil
	}
	if !s.pool.Populate(s.parents, s.randomize) { // steps 1 and 2
		return s.pool.Err()
	}
	s.parents.Sort()
	for s.pool.Next() {
		s.weigh()
		if s.pool.Each((len(s.offspring)+1)/2, s.breed) { // steps 3 and 4
			s.pool.Improve(s.LocalSearch, evolve.Population{s.parents[0], s.offspring[0]})
		}
		s.everyone.SortNewFirst() // step 5
		s.parents.Observe(run)
	}
	return s.pool.Err()
}

// search is the state of one run.
type search struct {
	Optimizer

	shop     *flat.Shop
	pool     *evolve.Pool
	fitness  []float64  // by parent
	breeders []*breeder // by worker

	// everyone holds the two others, end to end.
	everyone, parents, offspring evolve.Population
}

// newSearch returns nil if the run ends first.
func newSearch(o Optimizer, run *jobshop.Run) *search {
	shop := flat.Of(run.Shop())
	everyone := evolve.NewPopulation(shop, 2*o.Population, shop.Has.Flexible, new(poll.New(run.Stopped)))
	if everyone == nil {
		return nil
	}
	return &search{
		Optimizer: o,
		shop:      shop,
		pool:      evolve.NewPool(run, o.Decoder),
		fitness:   make([]float64, o.Population),
		breeders:  make([]*breeder, run.Workers()),
		everyone:  everyone,
		parents:   everyone[:o.Population],
		offspring: everyone[o.Population:],
	}
}

func (s *search) breeder(w *evolve.Worker) *breeder {
	if s.breeders[w.ID] == nil {
		s.breeders[w.ID] = newBreeder(s.shop)
	}
	return s.breeders[w.ID]
}

func (s *search) randomize(w *evolve.Worker, i int) {
	s.parents[i].Randomize(s.shop, &w.Rand)
	s.breeder(w).renumber(s.parents[i])
}

// weigh sets each parent's fitness (section III.B). A cost of the caller's own may be negative, and
// then all count from the best.
func (s *search) weigh() {
	var origin int64
	if best := s.parents[0].Cost; best < 0 {
		origin = best - 1
	}
	for i, x := range s.parents {
		s.fitness[i] = 1 / float64(max(1, x.Cost-origin))
	}
}

func (s *search) selectParent(rng *quickrand.Source) *evolve.Individual {
	return s.parents[evolve.Roulette(s.fitness, rng)]
}

// breed makes and evaluates one pair of offspring. An odd population's last pair has one child.
func (s *search) breed(w *evolve.Worker, pair int) {
	b, rng := s.breeder(w), &w.Rand
	one, other := s.selectParent(rng), s.selectParent(rng)
	crossed := rng.Float64() < s.CrossoverRate
	if crossed {
		b.plan(rng)
	}
	for _, child := range s.offspring[2*pair : min(2*pair+2, len(s.offspring))] {
		if crossed {
			b.cross(child, one, other)
		} else {
			child.Copy(one)
		}
		if rng.Float64() < s.MutationRate {
			b.mutate(child, rng)
		}
		w.Evaluate(child)
		one, other = other, one
	}
}
