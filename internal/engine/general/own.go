package general

import (
	"math"

	"github.com/jobshop/jobshop/internal/engine/network"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// verdict is what the caller's own cost and rules say of a schedule.
type verdict struct {
	cost, excess int64
	faults       []flat.Breach
	gravity      float64 // of the faults, in ticks
}

// The fine for breaking the caller's rules, as a multiple of the objective's weights. It begins low, so that
// faults are first mended where that is cheap.
const (
	firstFine, lastFine      = 0.1, 1e4     // its least as the cooling begins and ends, until the rules are first kept
	finePressing, fineEasing = 1.003, 0.999 // for each move
	bySize                   = 0.1          // what a fault gains as its size grows e-fold
)

func (s *Search) loadOwn() {
	w := &s.weights
	s.own = s.ask()
	s.fine = firstFine
	s.perTick = float64(1 + w.Makespan + w.MaxTardiness + w.Setup + w.Price + w.Tardy + w.Tardiness + w.FlowTime + w.Earliness)
}

// callEffort is about that of a call of the caller's rules in the smallest shop, in visits to nodes.
const callEffort = 100

// ask returns the verdict on the network's schedule.
func (s *Search) ask() (v verdict) {
	if !s.weights.Opaque() {
		return v
	}
	s.Store(&s.tried)
	s.Visits += int64(4 * len(s.Nodes))
	if s.weights.Custom != nil {
		v.cost = s.weights.Custom(&s.tried)
	}
	if s.weights.Faults != nil {
		s.Visits += callEffort
		v.faults = s.weights.Faults(&s.tried)
		v.excess = flat.ExcessOf(v.faults)
	}
	// A fault is seldom mended bit by bit, so its size counts for little beside its being there.
	for _, fault := range v.faults {
		v.gravity += float64(s.Mean * (1 + float64(bySize*math.Log1p(float64(fault.By)/s.Mean))))
	}
	return v
}

// fined returns the energy of a verdict's faults.
func (s *Search) fined(v verdict) float64 { return float64(s.fine * s.perTick * v.gravity) }

// consult takes the rise in energy of a move that has been timed, and returns it with the caller's part, and
// the verdict. It spares the caller a move that could not pass even if it mended every fault. One that brings
// new faults may go on to hold their operations back.
func (s *Search) consult(mark network.Mark, rise float64) (float64, verdict) {
	const mostHolds = 3
	s.steerFine()
	relief := s.fined(s.own)
	for holds := 0; s.weights.Custom != nil || rise-relief <= s.limit; holds++ {
		own := s.ask()
		whole := rise + float64(own.cost-s.own.cost) + s.fined(own) - relief
		if whole <= s.limit || holds == mostHolds || len(own.faults) <= len(s.own.faults) {
			return whole, own
		}
		v, by := s.drawFault(own)
		if v == 0 {
			break
		}
		s.HoldBack(v, min(s.Start(v)+by, s.latestHold))
		if !s.Retime(mark, network.Unlimited) {
			break
		}
		rise = s.rise(s.Changed(), mark.Tally)
	}
	return math.Inf(1), s.own
}

// steerFine raises the fine while a rule is broken, and eases it while none is. A fixed one would either wall
// the search in, or be too low for some rule.
func (s *Search) steerFine() {
	const least, most = 1e-6, 1e15
	if len(s.own.faults) == 0 {
		s.fine = max(s.fine*fineEasing, least)
		return
	}
	s.fine = min(s.fine*finePressing, most)
	if s.score.Excess > 0 {
		s.fine = max(s.fine, firstFine*math.Pow(lastFine/firstFine, 1-s.heat))
	}
}

// drawFault returns the node of one of a verdict's faults, or 0 if that cannot move, and its excess.
func (s *Search) drawFault(own verdict) (v int32, by int64) {
	fault := own.faults[s.rng.IntN(len(own.faults))]
	if fault.Op >= 0 {
		v = s.NodeOf(fault.Op)
	}
	if v == 0 || !s.Nodes[v].Placed() {
		return 0, fault.By
	}
	return v, fault.By
}

// mend aims a move at an operation that is at fault: it holds that back, in its place or in a new one, ruins
// what is around it, or gives it an ordinary move.
func (s *Search) mend(d draws) outcome {
	v, by := s.drawFault(s.own)
	if v == 0 {
		v = s.Order[1+s.rng.IntN(len(s.Order)-1)]
	}
	if !s.Nodes[v].Placed() {
		return dropped
	}
	if d.take(2) == 0 { // the excess need not be a time, nor the first delay that would do
		by += int64(min(float64(s.Mean*math.Exp2(float64(d.take(4)-2)*s.rng.Float64())), flat.MaxCustom))
	}
	until := min(s.Start(v)+by, s.latestHold)
	switch d.take(3) {
	case 0:
		s.HoldBack(v, until)
		return rebuilt
	case 1, 2, 3:
		return s.replaceJob(v, until)
	case 4:
		return s.replaceJob(v, 0)
	case 5:
		mark := s.Mark()
		s.ruin(v)
		return s.refill(mark)
	}
	turn, limit := s.turn, s.limit
	s.turn = int(s.Nodes[v].Rank) - 1
	s.limit += s.fined(s.own)
	result := s.propose()
	s.turn, s.limit = turn, limit
	return result
}

// replaceJob holds a node back until a time, and inserts it anew with the rest of its chain. With 0 it lets
// the whole chain go.
func (s *Search) replaceJob(v int32, until int64) outcome {
	const most = 20 // nodes on either side
	mark := s.Mark()
	s.open, s.bar = s.open[:0], bar{}
	first := v
	for i := 0; until == 0 && i < most && s.Before(first) != 0; i++ {
		first = s.Before(first)
	}
	for u := first; u != 0 && len(s.open) <= 2*most; u = s.After(u) {
		s.choose(u)
	}
	for _, u := range s.open {
		s.lift(u)
		s.HoldBack(u, 0)
	}
	s.HoldBack(v, until)
	return s.refill(mark)
}

// refill inserts the nodes that have been lifted since a state, wherever in time their holds put them.
func (s *Search) refill(mark network.Mark) outcome {
	s.Widen()
	if !s.Retime(mark, network.Unlimited) || !s.recreate() {
		return failed
	}
	return rebuilt
}
