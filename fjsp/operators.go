package fjsp

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/evolve"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// breeder is one worker's memory for making individuals.
type breeder struct {
	sampler
	shop     *flat.Shop
	children evolve.Population
	kept     []bool // by job
}

func newBreeder(s *flat.Shop) *breeder {
	return &breeder{shop: s, children: evolve.NewPopulation(s, 2, true, nil), kept: make([]bool, s.Jobs)}
}

// exchangeMachines is the operator of SP1 (section 4.5.1).
func (b *breeder) exchangeMachines(w *evolve.Worker, u, v *evolve.Individual) {
	b.mixMachines(u, v, &w.Rand)
	for i, parent := range [...]*evolve.Individual{u, v} {
		child := b.children[i]
		if evaluate(w, child, parent); child.Cost < parent.Cost {
			parent.Copy(child)
		}
	}
}

// mixMachines makes the children copies of u and v, in which some operations have swapped machines.
func (b *breeder) mixMachines(u, v *evolve.Individual, rng *quickrand.Source) {
	b.children[0].Copy(u)
	b.children[1].Copy(v)
	for range 1 + rng.IntN(b.shop.Ops) {
		op := rng.IntN(b.shop.Ops)
		b.children[0].Machines[op], b.children[1].Machines[op] = v.Machines[op], u.Machines[op]
	}
}

// crossOrders is the operator of SP2 (section 4.5.2). A child wins a tie with a parent.
func (b *breeder) crossOrders(w *evolve.Worker, u, v *evolve.Individual) {
	b.mixOrders(u, v, &w.Rand)
	evaluate(w, b.children[0], u)
	evaluate(w, b.children[1], v)
	for _, child := range b.children {
		worse := v
		if u.Cost > v.Cost {
			worse = u
		}
		if child.Cost <= worse.Cost {
			worse.Copy(child)
		}
	}
}

// mixOrders gives the children the machines of u and v, and the job-preserving crossover of their orders.
func (b *breeder) mixOrders(u, v *evolve.Individual, rng *quickrand.Source) {
	evolve.ChooseJobs(b.kept, rng)
	evolve.CrossJobs(b.shop, b.children[0].Order, u.Order, v.Order, b.kept)
	evolve.CrossJobs(b.shop, b.children[1].Order, v.Order, u.Order, b.kept)
	copy(b.children[0].Machines, u.Machines)
	copy(b.children[1].Machines, v.Machines)
}

// evaluate spares the decoder a child that equals its parent, as many do once a population converges.
func evaluate(w *evolve.Worker, child, parent *evolve.Individual) {
	if slices.Equal(child.Machines, parent.Machines) && slices.Equal(child.Order, parent.Order) {
		child.Cost = parent.Cost
		return
	}
	w.Evaluate(child)
}
