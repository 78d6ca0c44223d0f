package eda

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/evolve"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
)

// narrowRow is the number of cells in a row of a matrix that is too large to hold whole. It is
// prime, so that the same step of different jobs does not fall on one cell.
const narrowRow = 61

// matrix is a square table of probabilities. If it is too large, column j shares cell j mod width
// of its row with others. The most likely of them holds the cell, and the rest count as never seen.
type matrix struct {
	width  int
	cells  []float64
	holder []int32 // by cell, its column; empty if each column has its own
	unseen float64 // the value of a cell that was never added to
}

// reset makes m the uniform matrix of n rows.
func (m *matrix) reset(n int) {
	m.width, m.unseen, m.holder = n, 1/float64(n), m.holder[:0]
	if n > evolve.MaxCells/n {
		m.width = min(narrowRow, evolve.MaxCells/n)
		m.holder = slices.Grow(m.holder, n*m.width)[:n*m.width]
	}
	m.cells = slices.Grow(m.cells[:0], n*m.width)[:n*m.width]
	for i := range m.cells {
		m.cells[i] = m.unseen
	}
}

func (m *matrix) at(i, j int) float64 {
	if len(m.holder) == 0 {
		return m.cells[i*m.width+j]
	}
	if cell := i*m.width + j%m.width; int(m.holder[cell]) == j {
		return m.cells[cell]
	}
	return m.unseen
}

func (m *matrix) add(i, j int, share float64) {
	if len(m.holder) == 0 {
		m.cells[i*m.width+j] += share
	} else if cell, p := i*m.width+j%m.width, m.at(i, j)+share; p > m.cells[cell] {
		m.cells[cell], m.holder[cell] = p, int32(j)
	}
}

// fade multiplies every cell by 1 − rate: the first term of equations 3 and 4.
func (m *matrix) fade(rate float64) {
	// Cells stop short of the subnormal numbers, which take a processor a hundred times as long.
	const negligible = 1e-200
	for i, p := range m.cells {
		if p > negligible {
			m.cells[i] = p * (1 - rate)
		}
	}
	if m.unseen > negligible {
		m.unseen *= 1 - rate
	}
}

// scratch is one worker's memory for sampling.
type scratch struct {
	ready   []int
	weights []float64
}

// spin draws one of the candidates by roulette, with its cell in row i as its weight, and returns
// its index.
func (s *scratch) spin(m *matrix, i int, candidates []int, rng *quickrand.Source) int {
	if len(candidates) > len(s.weights) {
		s.weights = make([]float64, max(len(candidates), m.width))
	}
	weights := s.weights[:len(candidates)]
	if row := m.cells[i*m.width:]; len(m.holder) == 0 {
		for k, c := range candidates {
			weights[k] = row[c]
		}
	} else {
		for k, c := range candidates {
			weights[k] = m.at(i, c)
		}
	}
	return evolve.Roulette(weights, rng)
}
