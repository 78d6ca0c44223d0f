package evolve

import (
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Preferences is one list of operations for each machine, the most urgent first. The lists lie end
// to end in Order, so the Individual is ready for [jobshop.GifflerThompson]. Machines tells which
// list holds each operation.
type Preferences struct {
	Individual

	shop *flat.Shop
	at   []int // machine m's list is Order[at[m]:at[m+1]]
}

// NewPreferences returns lists that hold each operation on its quickest machine, in their own order.
func NewPreferences(s *flat.Shop) *Preferences {
	p := &Preferences{Individual: *NewIndividual(s, true), shop: s, at: make([]int, s.Machines+1)}
	for op := range p.Machines {
		p.Machines[op] = int(s.Modes[s.Shortest(int32(op))].Machine)
	}
	p.group()
	return p
}

// List returns a machine's list, which the caller may permute.
func (p *Preferences) List(machine int) []int { return p.Order[p.at[machine]:p.at[machine+1]] }

// Copy makes p equal to other lists of the same shop.
func (p *Preferences) Copy(from *Preferences) {
	p.Individual.Copy(&from.Individual)
	copy(p.at, from.at)
}

// Randomize gives each operation a random mode, and shuffles each list.
func (p *Preferences) Randomize(rng *quickrand.Source) {
	p.Individual.Randomize(p.shop, rng)
	p.group()
	for m := range p.shop.Machines {
		Shuffle(p.List(m), rng)
	}
}

// Read makes each list the order in which a schedule's machine works. It does not allocate, and is
// quickest when the lists are nearly in that order.
func (p *Preferences) Read(t *jobshop.Timetable, cost int64) {
	times, moved := flat.TimesOf(t), false
	for op, m := range times.Machine {
		moved = moved || p.Machines[op] != int(m)
		p.Machines[op] = int(m)
	}
	if moved {
		p.group()
	}
	for m := range p.shop.Machines {
		SortByStart(p.List(m), times)
	}
	p.Cost = cost
}

// Move takes an operation out of its list, and puts it at an index of a machine's list as that is
// without the operation.
func (p *Preferences) Move(op, machine, index int) {
	old := p.Machines[op]
	from := p.at[old] + slices.Index(p.List(old), op)
	for m := old + 1; m <= machine; m++ {
		p.at[m]--
	}
	for m := machine + 1; m <= old; m++ {
		p.at[m]++
	}
	p.Machines[op] = machine
	Shift(p.Order, from, p.at[machine]+index)
}

// group rebuilds the lists from Machines, by counting.
func (p *Preferences) group() {
	clear(p.at)
	for _, m := range p.Machines {
		p.at[m]++
	}
	for m := range p.shop.Machines {
		p.at[m+1] += p.at[m]
	}
	for op, m := range slices.Backward(p.Machines) {
		p.at[m]--
		p.Order[p.at[m]] = op
	}
}
