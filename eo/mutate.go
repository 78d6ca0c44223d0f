package eo

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/evolve"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// mutations are the two ways to move an operation (section III.D, step 3).
var mutations = [...]func(s *flat.Shop, lists *evolve.Preferences, op int, rng *quickrand.Source){swap, insert}

// swap exchanges an operation with another in its machine's list.
func swap(_ *flat.Shop, lists *evolve.Preferences, op int, rng *quickrand.Source) {
	list := lists.List(lists.Machines[op])
	from, to := elsewhere(list, op, rng)
	list[from], list[to] = list[to], list[from]
}

// insert moves an operation to another place, in the list of any machine that can do it.
func insert(s *flat.Shop, lists *evolve.Preferences, op int, rng *quickrand.Source) {
	modes := s.ModesOf(int32(op))
	machine := int(modes[rng.IntN(len(modes))].Machine)
	list := lists.List(machine)
	if machine != lists.Machines[op] {
		lists.Move(op, machine, rng.IntN(len(list)+1))
		return
	}
	from, to := elsewhere(list, op, rng)
	evolve.Shift(list, from, to)
}

// elsewhere returns an operation's index in a list, and a random other index if there is one.
func elsewhere(list []int, op int, rng *quickrand.Source) (from, to int) {
	from = slices.Index(list, op)
	return from, (from + 1 + rng.IntN(len(list)-1)) % len(list)
}
