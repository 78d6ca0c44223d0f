package anneal

import (
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Vary makes one of the List's moves in a plan from flat.Times.Plan, and reports whether it found one.
// It is for a List that does not search.
func (l *List) Vary(plan *flat.Plan, seed uint64) (changed bool) {
	l.rng, l.tried = quickrand.Source(seed), *plan
	for range 4 {
		if l.move(Draws(l.rng.Uint64())) {
			return true
		}
	}
	return false
}
