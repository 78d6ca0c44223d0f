package drive

import (
	"cmp"
	"math"

	"github.com/jobshop/jobshop/internal/engine/general"
	"github.com/jobshop/jobshop/internal/engine/network"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// An Annealer searches a whole schedule. It belongs to one goroutine at a time.
type Annealer interface {
	// Load starts from a whole schedule, and reports false if it has found no timing or was stopped.
	Load(w network.Window, seed uint64) bool
	// Anneal returns the moves that it has made, and their effort.
	Anneal(Round) (moves, effort int64)
	// Best returns the best schedule since Load, which holds until the next call of a method.
	Best() (*flat.Times, general.Score)
}

// A Round is a part of a cooling.
type Round struct {
	Spent float64 // the share of the cooling that is over
	Heat  float64 // falls from 1 to 0 over the cooling
	Whole float64 // about the effort of the whole cooling
	// It ends with the first of these. Without Effort and Stopped it is a single move.
	Effort, Moves, Goal int64
	Stopped             func() bool
}

// annealer is the general search as an Annealer.
type annealer struct {
	search *general.Search
	shop   *flat.Shop
	uphill float64 // the share of moves that go uphill throughout, or 0 for a cooling
}

// NewAnnealer returns the general search for a problem.
func NewAnnealer(shop *flat.Shop, w flat.Weights) Annealer {
	s := general.New(shop, w)
	if !bounded(shop, &w) {
		s.ByPrices()
	}
	return &annealer{search: s, shop: shop}
}

// bounded reports whether a problem is searched under latest starts.
func bounded(shop *flat.Shop, w *flat.Weights) bool {
	return general.Peaked(shop, w) && (shop.Ops <= mostBounded || general.Tangled(shop) > 0.5)
}

func (a *annealer) Load(w network.Window, seed uint64) bool {
	return a.search.Load(w, nil, a.search.Temperature(), seed)
}

func (a *annealer) Anneal(r Round) (moves, effort int64) {
	s := a.search
	began := s.Effort()
	if r.Whole < leastMelting*float64(a.shop.Ops) {
		s.Briefly()
	}
	s.Heat(r.Spent, r.Heat, cmp.Or(a.uphill, uphill(r.Heat, r.Whole, a.shop.Ops)))
	if r.Stopped == nil {
		s.Step()
		return 1, s.Effort() - began
	}
	moves = s.Run(r.Effort, r.Moves, r.Goal, r.Stopped)
	return moves, s.Effort() - began
}

func (a *annealer) Best() (*flat.Times, general.Score) { return a.search.Best() }

// uphill returns the share of the moves by prices that go uphill at a heat, in a cooling of some effort.
func uphill(heat, effort float64, operations int) float64 {
	return general.Cold * math.Pow(general.Hot(effort/float64(operations), operations)/general.Cold, heat)
}

// Settle returns a schedule like the given one that keeps every rule but perhaps the hard limits. Of those it
// breaks longest waits and blocking only as a last resort. It returns nil if stock, capacities or setters leave
// it none. Once stopped reports true, it makes haste.
func Settle(t *flat.Times, w flat.Weights, stopped func() bool) (best *flat.Times) {
	const attempts, enough = 8, general.EffortPerSecond / 200 // the latter once there is a schedule
	const strict = 1                                          // the attempt that leaves no coupling for later
	s := general.New(t.Shop, w)
	from := t
	for attempt := range uint64(attempts) {
		window := Whole(from, nil)
		window.Hurry, window.Lax = stopped, attempt != strict
		if s.Time(window) {
			settled := t.Clone()
			s.Store(&settled)
			if !s.Lax() {
				return &settled
			}
			if best == nil || settled.Excess() < best.Excess() {
				best = &settled
			}
		}
		if best != nil && (attempt >= strict && s.Effort() > enough || stopped()) || attempt > 0 && stopped() {
			break
		}
		from = scrambled(t, attempt)
	}
	return best
}
