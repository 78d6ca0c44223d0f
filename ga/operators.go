package ga

import (
	"github.com/jobshop/jobshop/internal/engine/evolve"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// breeder crosses and mutates chromosomes (sections III.C and III.D). Its operators keep each job's
// operations in their order.
type breeder struct {
	shop *flat.Shop

	// The random choices that a pair of children share.
	byJobs bool   // which crossover of the order applies
	kept   []bool // by job
	vector []bool // by position
	point  int

	taken []bool  // by operation
	next  []int32 // by job
}

func newBreeder(s *flat.Shop) *breeder {
	return &breeder{
		shop: s, kept: make([]bool, s.Jobs), vector: make([]bool, s.Ops),
		taken: make([]bool, s.Ops), next: make([]int32, s.Jobs),
	}
}

// plan makes the random choices for the next calls of cross.
func (b *breeder) plan(rng *quickrand.Source) {
	b.byJobs, b.point = rng.IntN(2) == 0, 1+rng.IntN(b.shop.Ops-1)
	if b.byJobs {
		evolve.ChooseJobs(b.kept, rng)
		return
	}
	for i := range b.vector {
		b.vector[i] = rng.IntN(2) == 0
	}
}

// cross fills both rows of child. Exchanging the parents gives its sibling.
func (b *breeder) cross(child, one, other *evolve.Individual) {
	if b.byJobs {
		evolve.CrossJobs(b.shop, child.Order, one.Order, other.Order, b.kept)
	} else {
		b.crossByVector(child.Order, one.Order, other.Order)
	}
	crossMachines(child, one, other, b.point)
}

// crossByVector fills each position of child with the first unused operation of the parent that the
// binary vector names: one where it is true.
func (b *breeder) crossByVector(child, one, other []int) {
	clear(b.taken)
	for i, fromOne := range b.vector {
		parent := &other
		if fromOne {
			parent = &one
		}
		for b.taken[(*parent)[0]] {
			*parent = (*parent)[1:]
		}
		child[i] = (*parent)[0]
		b.taken[child[i]] = true
	}
}

// crossMachines is the one-point crossover: the child's operations before the point keep the
// machines that they have in one parent, and the rest those that they have in the other.
func crossMachines(child, one, other *evolve.Individual, point int) {
	if child.Machines == nil {
		return
	}
	copy(child.Machines, one.Machines)
	for _, op := range child.Order[point:] {
		child.Machines[op] = other.Machines[op]
	}
}

// mutate moves a random operation to another position, and to another machine if it has one.
func (b *breeder) mutate(x *evolve.Individual, rng *quickrand.Source) {
	from, to := evolve.TwoOf(len(x.Order), rng)
	op := x.Order[from]
	evolve.Shift(x.Order, from, to)
	b.renumber(x)
	if modes := b.shop.ModesOf(int32(op)); len(modes) > 1 {
		// Draw from all but the last mode, which stands in for the current one.
		mode := modes[rng.IntN(len(modes)-1)]
		if int(mode.Machine) == x.Machines[op] {
			mode = modes[len(modes)-1]
		}
		x.Machines[op] = int(mode.Machine)
	}
}

func (b *breeder) renumber(x *evolve.Individual) { evolve.Renumber(b.shop, x.Order, b.next) }
