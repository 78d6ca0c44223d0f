package eda

import (
	"github.com/jobshop/jobshop/internal/engine/evolve"
	"github.com/jobshop/jobshop/internal/kit/poll"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// edgeModel is the matrix P: row i holds how likely each operation is to follow i directly.
type edgeModel struct {
	matrix
	shop *flat.Shop
}

func newEdgeModel(s *flat.Shop) *edgeModel {
	m := &edgeModel{shop: s}
	m.reset(s.Ops)
	return m
}

// learn moves the model towards the neighbours in the superior population (equations 1 to 3).
func (m *edgeModel) learn(superior evolve.Population, alpha float64) {
	m.fade(alpha)
	share := alpha / float64(len(superior))
	for _, x := range superior {
		for h, op := range x.Order[1:] {
			m.add(x.Order[h], op, share)
		}
	}
}

// sample fills order with a random first operation, and then each from the row of the one before
// (section 3.5). Only the next operation of each job can be drawn.
func (m *edgeModel) sample(order []int, s *scratch, rng *quickrand.Source, meter *poll.Meter) {
	s.ready = s.ready[:0]
	for _, op := range m.shop.First[:m.shop.Jobs] {
		s.ready = append(s.ready, int(op))
	}
	ready := s.ready
	k := rng.IntN(len(ready))
	for i := range order {
		if meter.Spend(len(ready)) {
			return
		}
		if i > 0 {
			k = s.spin(&m.matrix, order[i-1], ready, rng)
		}
		op := ready[k]
		if order[i] = op; op < int(m.shop.Last(m.shop.Job[op])) {
			ready[k]++
		} else {
			ready[k], ready = ready[len(ready)-1], ready[:len(ready)-1]
		}
	}
}

// cut divides an order into blocks wherever neighbours are no more likely than the threshold
// (section 3.4.1), and appends their sizes.
func (m *edgeModel) cut(sizes, order []int, threshold float64) []int {
	sizes = append(sizes, 1)
	for h, op := range order[1:] {
		if m.at(order[h], op) > threshold {
			sizes[len(sizes)-1]++
		} else {
			sizes = append(sizes, 1)
		}
	}
	return sizes
}
