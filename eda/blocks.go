package eda

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop/internal/engine/evolve"
	"github.com/jobshop/jobshop/internal/kit/poll"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
)

// optimizeBlocks is section 3.4: it searches the orders of the best individual's blocks, and leaves
// the superior ones in fromBlocks.
func (s *search) optimizeBlocks() {
	b := s.blocks
	b.begin(s.superior[0], s.edges.cut(b.sizes[:0], s.superior[0].Order, s.Threshold))
	stalled := true // or the phase would not have begun
	for range s.BlockIterations {
		best := b.superior[0].Cost
		more := s.pool.Each(len(b.offspring), func(w *evolve.Worker, i int) {
			x := b.offspring[i]
			switch {
			case i < s.Population && len(b.sizes) > 1:
				b.sample(x, &s.scratch[w.ID], &w.Rand, &w.Meter)
			case i >= s.Population && stalled && len(b.long) > 0:
				b.swap(x, &w.Rand)
			default:
				x.Cost = evolve.Unknown
				return
			}
			w.Evaluate(x.Individual)
		})
		if !more {
			return
		}
		b.selectSuperior()
		b.learn(s.BlockLearningRate)
		stalled = b.superior[0].Cost == best
	}
	found := b.known()
	s.pool.Each(len(found), func(w *evolve.Worker, i int) {
		s.fromBlocks[i].Copy(found[i].Individual)
		s.evaluate(w, s.fromBlocks[i])
	})
}

// arrangement is an individual whose operations lie block by block.
type arrangement struct {
	*evolve.Individual
	blocks []int // by position
}

// blockPhase is the state of optimizeBlocks. New arrangements take the contents of their blocks
// from the leader, superior[0], so that a good swap lasts.
type blockPhase struct {
	// positions is the matrix Q, transposed: row j holds how likely each block is to be at position j.
	positions matrix

	sizes []int // by block
	at    []int // by block, where it begins in the leader's order
	long  []int // the blocks of two operations or more

	// everyone holds the two others, end to end.
	everyone, superior, offspring []*arrangement
}

// newBlockPhase takes over the individuals: the superior ones, and the offspring.
func newBlockPhase(individuals evolve.Population, superior int) *blockPhase {
	b := &blockPhase{at: make([]int, len(individuals[0].Order))}
	for _, x := range individuals {
		b.everyone = append(b.everyone, &arrangement{Individual: x})
	}
	b.superior, b.offspring = b.everyone[:superior], b.everyone[superior:]
	return b
}

// begin makes an individual, cut into blocks of the given sizes, the leader. The model is uniform,
// so the first samples are the random permutations of section 3.4.2.
func (b *blockPhase) begin(best *evolve.Individual, sizes []int) {
	b.sizes, b.long = sizes, b.long[:0]
	b.positions.reset(len(sizes))
	for _, x := range b.everyone {
		x.Cost = evolve.Unknown
	}
	leader := b.superior[0]
	leader.Copy(best)
	leader.blocks = leader.blocks[:0]
	for block, size := range sizes {
		if leader.blocks = append(leader.blocks, block); size > 1 {
			b.long = append(b.long, block)
		}
	}
	b.locate()
}

func (b *blockPhase) locate() {
	at := 0
	for _, block := range b.superior[0].blocks {
		b.at[block], at = at, at+b.sizes[block]
	}
}

// sample draws a block for each position of x in turn (section 3.4.4).
func (b *blockPhase) sample(x *arrangement, s *scratch, rng *quickrand.Source, meter *poll.Meter) {
	leader := b.superior[0]
	x.blocks = append(x.blocks[:0], leader.blocks...)
	rest := x.Order
	for j := range x.blocks {
		if meter.Spend(len(x.blocks) - j) {
			return
		}
		k := j + s.spin(&b.positions, j, x.blocks[j:], rng)
		block := x.blocks[k]
		x.blocks[j], x.blocks[k] = block, x.blocks[j]
		rest = rest[copy(rest, leader.Order[b.at[block]:][:b.sizes[block]]):]
	}
	freeMachines(x.Individual)
}

// swap makes x the leader with two operations exchanged within each block (section 3.4.4). In a
// flexible shop the decoder chooses their machines anew.
func (b *blockPhase) swap(x *arrangement, rng *quickrand.Source) {
	leader := b.superior[0]
	x.Copy(leader.Individual)
	x.blocks = append(x.blocks[:0], leader.blocks...)
	for _, block := range b.long {
		ops := x.Order[b.at[block]:]
		i, j := evolve.TwoOf(b.sizes[block], rng)
		if ops[i], ops[j] = ops[j], ops[i]; x.Machines != nil {
			x.Machines[ops[i]], x.Machines[ops[j]] = -1, -1
		}
	}
}

// selectSuperior brings the best arrangements to the front, new before old.
func (b *blockPhase) selectSuperior() {
	slices.Reverse(b.everyone)
	slices.SortStableFunc(b.everyone, func(x, y *arrangement) int { return cmp.Compare(x.Cost, y.Cost) })
	b.locate()
}

// known returns the superior arrangements that exist. With few blocks there may not be enough.
func (b *blockPhase) known() []*arrangement {
	if n := slices.IndexFunc(b.superior, func(x *arrangement) bool { return x.Cost == evolve.Unknown }); n >= 0 {
		return b.superior[:n]
	}
	return b.superior
}

// learn moves the model towards the positions in the superior arrangements (equations 4 and 5).
func (b *blockPhase) learn(beta float64) {
	b.positions.fade(beta)
	superior := b.known()
	for _, x := range superior {
		for j, block := range x.blocks {
			b.positions.add(j, block, beta/float64(len(superior)))
		}
	}
}
