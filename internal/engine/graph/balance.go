package graph

import (
	"cmp"
	"math"
	"slices"

	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

const (
	priceRounds      = 300   // of the subgradient method
	priceStep        = 0.3   // its first step, as a share of a price
	priceDecay       = 0.975 // from one step to the next
	balanceModes     = 8     // of each operation, the cheapest that are tried
	balanceHeat      = 0.5   // the temperature, in the slack that the target leaves to each operation
	balanceFineRise  = 1.02  // in each sweep in which a machine is past the target
	balanceFineDecay = 0.995 // and in each other
	balanceAim       = 8     // the target lies one part in so many of the way from the best to the bound
)

// Balances reports whether only the machines' loads set the makespan: each job is one operation with a choice
// of machines, and none has to wait.
func Balances(s *flat.Shop, w flat.Weights) bool {
	has := &s.Has
	plain := s.Rules(w) == 0 && Fits(s) && !has.Releases && !has.Fixed && !has.Zero
	return plain && w.OnlyMakespan() && w.Makespan != 0 && has.Flexible && s.Ops == s.Jobs
}

// Balance makes the start of a shop that Balances. A tabu search relieves only the fullest machine, at any
// cost in work, and so fills the others. This first prices each machine's time, by Lagrangian relaxation. It
// then anneals the priced work, with a fine on the load past a target, among each operation's cheapest modes.
type Balance struct {
	shop *flat.Shop
	rng  quickrand.Source

	// By machine.
	price, fine []float64
	load        []int64
	queue       [][]int32

	// By operation.
	cheapest   [][]int32
	mode, best []int32

	bound         float64 // what the prices tell of the makespan
	target, least int64
	temperature   float64
}

// NewBalance returns a search that has each operation in its cheapest mode, or nil if it is stopped.
func NewBalance(s *flat.Shop, seed uint64, stopped func() bool) *Balance {
	b := &Balance{shop: s, rng: quickrand.Source(seed), least: math.MaxInt64, mode: make([]int32, s.Ops)}
	b.price, b.fine = slices.Repeat([]float64{1}, s.Machines), slices.Repeat([]float64{1}, s.Machines)
	for round, step := 0, priceStep; round < priceRounds; round, step = round+1, step*priceDecay {
		if stopped() {
			return nil
		}
		b.assign()
		b.reprice(step)
	}
	b.assign()
	b.queue = make([][]int32, s.Machines)
	for op, mode := range b.mode {
		machine := s.Modes[mode].Machine
		b.queue[machine] = append(b.queue[machine], int32(op))
		b.cheapest = append(b.cheapest, b.shortlist(int32(op)))
	}
	b.keep()
	return b
}

func (b *Balance) priced(mode int32) float64 {
	m := &b.shop.Modes[mode]
	return float64(b.price[m.Machine] * float64(m.Duration))
}

// assign gives each operation its cheapest mode. The mean load, weighted by price, then bounds the makespan.
func (b *Balance) assign() {
	s := b.shop
	b.load = append(b.load[:0], s.Free...)
	for op := range b.mode {
		best, least := int32(0), math.Inf(1)
		for mode := s.ModeAt[op]; mode < s.ModeAt[op+1]; mode++ {
			if cost := b.priced(mode); cost < least {
				best, least = mode, cost
			}
		}
		b.mode[op] = best
		b.load[s.Modes[best].Machine] += s.Modes[best].Duration
	}
	var work, prices float64
	for m, price := range b.price {
		work += float64(price * float64(b.load[m]))
		prices += price
	}
	b.bound = work / prices
}

// reprice makes the fuller machines dearer.
func (b *Balance) reprice(step float64) {
	for m, load := range b.load {
		b.price[m] *= 1 + float64(step*min(1, float64(load)/b.bound-1))
	}
}

// shortlist returns an operation's cheapest modes, and among equals some at random.
func (b *Balance) shortlist(op int32) []int32 {
	first, count := b.shop.ModeAt[op], len(b.shop.ModesOf(op))
	modes, turn := make([]int32, count), b.rng.IntN(count)
	for i := range modes {
		modes[i] = first + int32((i+turn)%count)
	}
	slices.SortStableFunc(modes, func(x, y int32) int { return cmp.Compare(b.priced(x), b.priced(y)) })
	return slices.Clone(modes[:min(count, balanceModes)])
}

// keep records the assignment if it is the best, and then lowers the target.
func (b *Balance) keep() {
	makespan := slices.Max(b.load)
	if makespan >= b.least {
		return
	}
	b.least, b.best = makespan, append(b.best[:0], b.mode...)
	b.target = makespan - max(1, int64((float64(makespan)-b.bound)/balanceAim))
	var slack float64
	for _, price := range b.price {
		slack += float64(price * max(0, float64(b.target)-b.bound))
	}
	b.temperature = balanceHeat * slack / float64(b.shop.Ops)
}

// Sweep tries one move for each operation.
func (b *Balance) Sweep() {
	for op := range b.mode {
		b.try(int32(op))
	}
	b.keep()
	for m, load := range b.load {
		if load > b.target {
			b.fine[m] = min(b.fine[m]*balanceFineRise, 1e6)
		} else {
			b.fine[m] = max(b.fine[m]*balanceFineDecay, 1)
		}
	}
}

// add changes the load of a mode's machine by so many times its duration, and returns the rise in cost.
func (b *Balance) add(mode int32, times int64) float64 {
	m, change := b.shop.Modes[mode].Machine, times*b.shop.Modes[mode].Duration
	past := max(0, b.load[m]+change-b.target) - max(0, b.load[m]-b.target)
	b.load[m] += change
	return float64(b.price[m] * (float64(change) + float64(b.fine[m]*float64(past))))
}

// try gives an operation another mode. If that costs too much, one from the new machine may make way.
func (b *Balance) try(op int32) {
	from, to := b.mode[op], b.cheapest[op][b.rng.IntN(len(b.cheapest[op]))]
	if from == to {
		return
	}
	limit := float64(b.temperature * b.rng.Exponential())
	limit -= b.add(from, -1) + b.add(to, 1)
	if limit >= 0 || b.eject(b.shop.Modes[to].Machine, limit) {
		b.move(op, to)
		return
	}
	b.add(to, -1)
	b.add(from, 1)
}

// eject moves a random operation off a machine, if that raises the cost by at most the limit.
func (b *Balance) eject(machine int32, limit float64) bool {
	queue := b.queue[machine]
	if len(queue) == 0 {
		return false
	}
	op := queue[b.rng.IntN(len(queue))]
	best := b.mode[op]
	limit -= b.add(best, -1)
	for _, mode := range b.cheapest[op] {
		if b.priced(mode) > limit {
			break
		}
		if rise := b.add(mode, 1); rise <= limit {
			best, limit = mode, rise
		}
		b.add(mode, -1)
	}
	b.add(best, 1)
	if best == b.mode[op] {
		return false
	}
	b.move(op, best)
	return true
}

// move brings the queues in line with a new mode, as the loads are already.
func (b *Balance) move(op, mode int32) {
	from, to := &b.queue[b.shop.Modes[b.mode[op]].Machine], &b.queue[b.shop.Modes[mode].Machine]
	last := len(*from) - 1
	(*from)[slices.Index(*from, op)] = (*from)[last]
	*from = (*from)[:last]
	*to = append(*to, op)
	b.mode[op] = mode
}

// Best returns the plan with the least greatest load so far. It leaves the cost unknown.
func (b *Balance) Best() flat.Plan {
	return flat.Plan{Order: slices.Clone(b.shop.JobOrder), Mode: slices.Clone(b.best)}
}
