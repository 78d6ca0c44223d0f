// Package evolve holds what the papers' algorithms share: populations and their evaluation on all
// cores, the local search of a hybrid, preference lists, operators, and checks of parameters.
//
// A generation looks like:
//
//	pool.Each(len(population), func(w *evolve.Worker, i int) {
//		// change population[i], using w.Rand
//		w.Evaluate(population[i])
//	})
//	population.Sort()
//	pool.Improve(o.LocalSearch, population[:1])
//	population.Observe(run)
//
// and the optimizer returns pool.Err() at the end.
package evolve

import (
	"cmp"
	"math"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/kit/poll"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Unknown is the cost of an individual that has not been evaluated. It sorts last.
const Unknown = math.MaxInt64

// Individual is an encoding and its cost.
type Individual struct {
	jobshop.Encoding
	Cost int64
}

// NewIndividual returns the operations in their own order. Without a row of machines, the decoder
// chooses them.
func NewIndividual(s *flat.Shop, withMachines bool) *Individual {
	x := &Individual{Cost: Unknown}
	x.Order = make([]int, s.Ops)
	for op := range x.Order {
		x.Order[op] = op
	}
	if withMachines {
		x.Machines = slices.Repeat([]int{-1}, s.Ops)
	}
	return x
}

// Copy makes x equal to an individual of the same shape.
func (x *Individual) Copy(from *Individual) {
	copy(x.Order, from.Order)
	copy(x.Machines, from.Machines)
	x.Cost = from.Cost
}

// Randomize shuffles x's order and, if it has a row of machines, gives each operation a random mode.
func (x *Individual) Randomize(s *flat.Shop, rng *quickrand.Source) {
	Shuffle(x.Order, rng)
	for op := range x.Machines {
		modes := s.ModesOf(int32(op))
		x.Machines[op] = int(modes[rng.IntN(len(modes))].Machine)
	}
}

// Read makes x the encoding of a schedule: its operations by rising start. It allocates.
func (x *Individual) Read(t *jobshop.Timetable, cost int64) {
	x.Copy(&Individual{t.Encoding(), cost})
}

// Population is a list of individuals. Slices of one may share them.
type Population []*Individual

// NewPopulation returns n of [NewIndividual], or nil if the meter stops first.
func NewPopulation(s *flat.Shop, n int, withMachines bool, meter *poll.Meter) Population {
	p := make(Population, n)
	for i := range p {
		if meter.Spend(s.Ops) {
			return nil
		}
		p[i] = NewIndividual(s, withMachines)
	}
	return p
}

// Sort puts the lowest cost first, and keeps the order of equals.
func (p Population) Sort() {
	slices.SortStableFunc(p, func(a, b *Individual) int { return cmp.Compare(a.Cost, b.Cost) })
}

// SortNewFirst is Sort for survivors followed by their offspring: it reverses the order of equals,
// so that the search can drift across schedules of equal cost.
func (p Population) SortNewFirst() {
	slices.Reverse(p)
	p.Sort()
}

// Observe reports the best and the mean of the known costs to the run's hooks.
func (p Population) Observe(run *jobshop.Run) {
	best, sum, known := int64(Unknown), 0.0, 0.0
	for _, x := range p {
		if x.Cost != Unknown {
			best, sum, known = min(best, x.Cost), sum+float64(x.Cost), known+1
		}
	}
	if known > 0 {
		run.Observe(best, sum/known)
	}
}
