package eda

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/evolve"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// matrix is a square table of probabilities.
type matrix struct {
	n     int
	cells []float64
}

// reset makes m the uniform matrix of n rows.
func (m *matrix) reset(n int) {
	m.n, m.cells = n, slices.Grow(m.cells[:0], n*n)[:n*n]
	for i := range m.cells {
		m.cells[i] = 1 / float64(n)
	}
}

func (m *matrix) row(i int) []float64 { return m.cells[i*m.n : (i+1)*m.n] }

// fade multiplies every cell by 1 − rate: the first term of equations 3 and 4.
func (m *matrix) fade(rate float64) {
	// Cells stop short of the subnormal numbers, which take a processor a hundred times as long.
	const negligible = 1e-200
	for i, p := range m.cells {
		if p > negligible {
			m.cells[i] = p * (1 - rate)
		}
	}
}

// scratch is one worker's memory for sampling.
type scratch struct {
	ready   []int
	weights []float64
}

// spin draws one of the candidates by roulette, with its cell in row as its weight, and returns
// its index.
func (s *scratch) spin(row []float64, candidates []int, rng *quickrand.Source) int {
	weights := slices.Grow(s.weights[:0], len(row))[:len(candidates)]
	for i, c := range candidates {
		weights[i] = row[c]
	}
	if cap(weights) > cap(s.weights) {
		s.weights = weights
	}
	return evolve.Roulette(weights, rng)
}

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
			m.row(x.Order[h])[op] += share
		}
	}
}

// sample fills order with a random first operation, and then each from the row of the one before
// (section 3.5). Only the next operation of each job can be drawn.
func (m *edgeModel) sample(order []int, s *scratch, rng *quickrand.Source) {
	s.ready = s.ready[:0]
	for _, op := range m.shop.First[:m.shop.Jobs] {
		s.ready = append(s.ready, int(op))
	}
	ready := s.ready
	k := rng.IntN(len(ready))
	for i := range order {
		if i > 0 {
			k = s.spin(m.row(order[i-1]), ready, rng)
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
		if m.row(order[h])[op] > threshold {
			sizes[len(sizes)-1]++
		} else {
			sizes = append(sizes, 1)
		}
	}
	return sizes
}
