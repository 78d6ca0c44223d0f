package eda

import (
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/jobshop/jobshop/internal/engine/evolve"
	"github.com/jobshop/jobshop/internal/kit/poll"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/testing/optimizertest"
	"github.com/jobshop/jobshop/internal/testing/testkit"
)

// section31 returns the paper's individual (1 3 2 2 1 3 3 2 1) of a 3 × 3 shop.
func section31(t *testing.T) (*flat.Shop, *evolve.Individual) {
	s := flat.Of(optimizertest.Classic(t, 3, 3))
	x := evolve.NewIndividual(s, false)
	for i, job := range []int{1, 3, 2, 2, 1, 3, 3, 2, 1} {
		x.Order[i] = int(s.First[job-1])
	}
	evolve.Renumber(s, x.Order, make([]int32, s.Jobs))
	return s, x
}

func TestEncodingExample(t *testing.T) {
	_, x := section31(t)
	if diff := cmp.Diff([]int{0, 6, 3, 4, 1, 7, 8, 5, 2}, x.Order); diff != "" {
		t.Error(diff)
	}
}

func TestEquations1To3(t *testing.T) {
	s, x := section31(t)
	m := newEdgeModel(s)
	m.learn(evolve.Population{x, x, evolve.NewIndividual(s, false)}, 0.15)
	want := slices.Repeat([]float64{0.85 / 9}, 9)
	want[6] += 0.15 * 2 / 3
	want[1] += 0.15 * 1 / 3
	if diff := cmp.Diff(want, m.row(0), cmpopts.EquateApprox(0, 1e-12)); diff != "" {
		t.Error(diff)
	}
}

func TestBlocksEndWhereTheSuperiorDisagree(t *testing.T) {
	s, x := section31(t)
	m := newEdgeModel(s)
	if diff := cmp.Diff(slices.Repeat([]int{1}, 9), m.cut(nil, x.Order, 0.9)); diff != "" {
		t.Errorf("under the uniform model:\n%s", diff)
	}
	y := evolve.NewIndividual(s, false)
	y.Order = []int{3, 4, 0, 6, 1, 7, 8, 5, 2}
	for range 20 {
		m.learn(evolve.Population{x, y}, 0.15)
	}
	if diff := cmp.Diff([]int{2, 2, 5}, m.cut(nil, x.Order, 0.9)); diff != "" {
		t.Error(diff)
	}
}

func TestFadingStopsShortOfSubnormals(t *testing.T) {
	var m matrix
	m.reset(1)
	for range 5000 {
		m.fade(0.15)
	}
	if p := m.cells[0]; p < 0x1p-1022 || p > 1e-100 {
		t.Errorf("the cell is %v", p)
	}
}

// row is for a matrix that is held whole.
func (m *matrix) row(i int) []float64 { return m.cells[i*m.width:][:m.width] }

func TestALargeMatrixKeepsTheLikeliestColumnOfACell(t *testing.T) {
	const n, a, b = 6000, 100, 100 + narrowRow
	var m matrix
	m.reset(n)
	m.add(7, a, 0.2)
	m.add(7, b, 0.1)
	got := []float64{m.at(7, a), m.at(7, b), m.at(8, a)}
	m.fade(0.5)
	m.add(7, b, 0.3)
	got = append(got, m.at(7, a), m.at(7, b))
	want := []float64{0.2 + 1.0/n, 1.0 / n, 1.0 / n, 0.5 / n, 0.3 + 0.5/n}
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(0, 1e-12)); diff != "" || len(m.cells) != n*narrowRow {
		t.Errorf("%d cells\n%s", len(m.cells), diff)
	}
}

func TestSamplingAsksWhetherToStopAfterBoundedWork(t *testing.T) {
	s, rng := flat.Of(optimizertest.Classic(t, 10_000, 5)), quickrand.Source(1)
	b := newBlockPhase(evolve.NewPopulation(s, 2, false, nil), 1)
	b.begin(evolve.NewIndividual(s, false), slices.Repeat([]int{1}, s.Ops))
	x := b.offspring[0]
	for name, sample := range map[string]func(*poll.Meter){
		"edges":  func(meter *poll.Meter) { newEdgeModel(s).sample(x.Order, new(scratch), &rng, meter) },
		"blocks": func(meter *poll.Meter) { b.sample(x, new(scratch), &rng, meter) },
	} {
		x.Order = slices.Repeat([]int{-1}, s.Ops)
		sample(new(poll.New(func() bool { return true })))
		if drawn := slices.Index(x.Order, -1); drawn <= 0 || drawn*s.Jobs > poll.Every {
			t.Errorf("%s: %d roulettes of %d candidates or more", name, drawn, s.Jobs)
		}
	}
}

func sum(row []float64) (total float64) {
	for _, p := range row {
		total += p
	}
	return total
}

func TestEdgeModelSamplesValidOrdersAndKeepsItsMass(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		_, s, rng := optimizertest.Draw(t)
		m, superior := newEdgeModel(s), evolve.NewPopulation(s, 1+rng.IntN(4), false, nil)
		alpha := rapid.Float64Range(0.01, 1).Draw(t, "alpha")
		// A row sums to 1, but for the individuals that end with its operation.
		want := slices.Repeat([]float64{1}, s.Ops)
		for range 4 {
			for op := range want {
				want[op] = (1-alpha)*want[op] + alpha
			}
			for _, x := range superior {
				m.sample(x.Order, new(scratch), rng, nil)
				optimizertest.InJobOrder(t, s, x.Order)
				want[x.Order[s.Ops-1]] -= alpha / float64(len(superior))
			}
			m.learn(superior, alpha)
			for op := range want {
				if got := sum(m.row(op)); math.Abs(got-want[op]) > 1e-9 {
					t.Fatalf("row %d sums to %v, want %v", op, got, want[op])
				}
			}
		}
	})
}

func TestCertainEdgeModelRepeatsItsIndividual(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		_, s, rng := optimizertest.Draw(t)
		m, p := newEdgeModel(s), evolve.NewPopulation(s, 2, false, nil)
		want, got := p[0].Order, p[1].Order
		m.sample(want, new(scratch), rng, nil)
		m.learn(p[:1], 1)
		for m.sample(got, new(scratch), rng, nil); got[0] != want[0]; { // the first is drawn blindly
			m.sample(got, new(scratch), rng, nil)
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Fatal(diff)
		}
	})
}

// drawPhase begins a block phase on a random individual with random cuts, and returns each
// operation's block.
func drawPhase(t *rapid.T) (s *flat.Shop, b *blockPhase, blockOf []int, rng *quickrand.Source) {
	_, s, rng = optimizertest.Draw(t)
	x := evolve.NewIndividual(s, s.Has.Flexible)
	x.Randomize(s, rng)
	x.Cost = 50
	var sizes []int
	blockOf = make([]int, s.Ops)
	for i, op := range x.Order {
		if i == 0 || rng.IntN(3) == 0 {
			sizes = append(sizes, 0)
		}
		sizes[len(sizes)-1]++
		blockOf[op] = len(sizes) - 1
	}
	b = newBlockPhase(evolve.NewPopulation(s, 7, s.Has.Flexible, nil), 3)
	b.begin(x, sizes)
	return s, b, blockOf, rng
}

func TestBlocksStayWholeAndTheirModelSumsTo1(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		s, b, blockOf, rng := drawPhase(t)
		for range 4 {
			for i, x := range b.offspring {
				if i%2 == 0 || len(b.long) == 0 {
					b.sample(x, new(scratch), rng, nil)
				} else {
					b.swap(x, rng)
				}
				x.Cost = int64(rng.IntN(100))
				optimizertest.Permutation(t, s, x.Order)
				var blocks []int
				for _, op := range x.Order {
					blocks = append(blocks, blockOf[op])
				}
				if diff := cmp.Diff(x.blocks, slices.Compact(blocks)); diff != "" {
					t.Fatal(diff)
				}
			}
			b.selectSuperior()
			b.learn(0.15)
			columns := make([]float64, len(b.sizes))
			for j := range b.sizes {
				for block, q := range b.positions.row(j) {
					columns[block] += q
				}
			}
			for j, column := range columns {
				if row := sum(b.positions.row(j)); math.Abs(row-1) > 1e-9 || math.Abs(column-1) > 1e-9 {
					t.Fatalf("row and column %d sum to %v and %v", j, row, column)
				}
			}
		}
	})
}

func TestCertainBlockModelRepeatsItsArrangement(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		_, b, _, rng := drawPhase(t)
		b.learn(1)
		b.sample(b.offspring[0], new(scratch), rng, nil)
		if diff := cmp.Diff(b.superior[0].Order, b.offspring[0].Order); diff != "" {
			t.Fatal(diff)
		}
	})
}

func TestSwapChangesTwoPositionsOfEachBlock(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		_, b, blockOf, rng := drawPhase(t)
		x, changed := b.offspring[0], make([]int, len(b.sizes))
		b.swap(x, rng)
		for i, op := range b.superior[0].Order {
			if x.Order[i] != op {
				changed[blockOf[op]]++
			}
		}
		for block, size := range b.sizes {
			if want := 2 * min(1, size-1); changed[block] != want {
				t.Fatalf("%v, in blocks of %v, became %v", b.superior[0].Order, b.sizes, x.Order)
			}
		}
	})
}
