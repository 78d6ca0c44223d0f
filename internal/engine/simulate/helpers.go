package simulate

import (
	"slices"

	"github.com/jobshop/jobshop/internal/kit/heap"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// With helpers, lots or ovens, an operation that waits for a free machine may still be unable to start.
// To book it then would leave the machine and some helpers idle, so it is passed over, and a machine
// that has nothing else sleeps. Machines that could go on at one moment bid, and the one with the most
// urgent work has the first choice of helpers.

// lookahead is the least number of a queue's operations among which one is sought that can start.
const lookahead = 24

// contest is the simulator's memory for such shops.
type contest struct {
	bids  heap.Min[float64] // machines, at the time now
	now   int64
	held  []int64 // by operation, a time before which it cannot start
	crews []crewState
}

type crewState struct {
	ready int64 // it is not complete before then
	asked int64 // when that was worked out
	after int   // and after how many operations
}

func (s *Simulator) resetContest() {
	s.bids, s.held, s.crews = s.bids[:0], flat.Resized(s.held, s.Shop.Ops), flat.Resized(s.crews, len(s.Shop.Crews))
	for i := range s.crews {
		s.crews[i].asked = -1
	}
	s.now, s.policy.Shortlist = 0, max(s.policy.Shortlist, lookahead)
}

// crewReady returns a time, from now on, before which some need of a mode has no helper at hand.
func (s *Simulator) crewReady(mode int32, now int64) int64 {
	shop := s.Shop
	if !shop.Has.Helpers {
		return now
	}
	c := &s.crews[shop.Crew[mode]]
	if c.ready > now || c.asked == now && c.after == len(s.Plan.Order) {
		return c.ready
	}
	*c = crewState{now, now, len(s.Plan.Order)}
	for _, need := range shop.NeedsOf(mode) {
		soonest := int64(flat.MaxTime)
		for i := 0; i < len(need.Among) && soonest > c.ready; i++ {
			if helper := need.Among[i]; s.Free[helper] < soonest {
				soonest = min(soonest, shop.Calendar[helper].Stretch(max(now, s.Free[helper])).Start)
			}
		}
		c.ready = max(c.ready, soonest)
	}
	return c.ready
}

// heldUntil returns a time before which a waiting operation cannot start on its machine.
func (s *Simulator) heldUntil(op int32, now int64) int64 {
	shop, routed := s.Shop, s.Plan.Mode[op]
	ready := s.crewReady(routed, now)
	for mode := shop.ModeAt[op]; shop.Has.Shared && mode < shop.ModeAt[op+1]; mode++ {
		if shop.Modes[mode].Machine == shop.Modes[routed].Machine {
			ready = min(ready, s.crewReady(mode, now))
		}
	}
	return max(ready, s.held[op])
}

// bid enters a machine for the choice at this moment, or lets it sleep until it may have work.
func (s *Simulator) bid(machine int32, now int64) {
	q := &s.queues[machine]
	if q.awake = false; s.Shop.IsOven(machine) {
		s.dropBaked(q)
	}
	if len(q.short) == 0 {
		return
	}
	if opens := s.Shop.Calendar[machine].Stretch(max(now, s.Free[machine])).Start; opens > now {
		s.wake(machine, opens)
		return
	}
	soonest, key := int64(flat.MaxTime), 0.0
	for _, item := range q.short {
		if soonest <= now && item.Key >= key {
			continue
		}
		if until := s.heldUntil(item.ID, now); until <= soonest {
			soonest, key = until, item.Key
		}
	}
	if soonest > now {
		s.wake(machine, soonest)
		return
	}
	s.now = now
	s.bids.Push(key, machine)
}

// serve lets the machine of the best bid start an operation, if one still can.
func (s *Simulator) serve() {
	machine, now := s.bids.Pop().ID, s.now
	q := &s.queues[machine]
	if s.Shop.IsOven(machine) {
		s.dropBaked(q)
	}
	for s.Free[machine] <= now {
		i, alone := s.favourite(q, now)
		if i < 0 {
			break
		}
		op := q.short[i].ID
		routed := s.Plan.Mode[op]
		mode := s.bestOn(op, routed)
		if s.Shop.IsOven(machine) {
			s.bake(q, op, now)
			return
		}
		switch start := s.startOf(op, mode); {
		case start > max(now, alone) && start < flat.MaxTime:
			s.held[op] = start
		case start > now && start < flat.MaxTime && len(s.Shop.NeedsOf(mode)) > 0:
			s.wake(machine, start) // the helpers can work elsewhere during the setup
			return
		default:
			q.remove(i)
			s.Backlog[machine] -= s.share(op, s.Shop.Modes[routed])
			s.Plan.Mode[op] = mode
			s.place(op)
			s.wake(machine, now)
			return
		}
	}
	s.bid(machine, now)
}

// favourite returns the position of the best operation in the shortlist that is not held, or -1, and
// when the machine alone would let it start.
func (s *Simulator) favourite(q *queue, now int64) (best int, alone int64) {
	shop, least := s.Shop, 0.0
	best = -1
	for i, item := range q.short {
		op, score := item.ID, item.Key
		if s.heldUntil(op, now) > now || s.policy.Score == nil && best >= 0 && score >= least {
			continue
		}
		mode := shop.Modes[s.Plan.Mode[op]]
		start, _ := shop.Place(op, mode, now, s.Free[mode.Machine], s.Family[mode.Machine])
		if s.policy.Score != nil {
			score = s.policy.Score(s, op, s.Plan.Mode[op], now, start)
		}
		if best < 0 || score < least {
			best, least, alone = i, score, start
		}
	}
	return best, alone
}

// bestOn chooses again among the modes on one machine, now that it is known who is free.
func (s *Simulator) bestOn(op, routed int32) int32 {
	shop := s.Shop
	machine := shop.Modes[routed].Machine
	rival := func(m flat.Mode) bool { return m.Machine == machine }
	if !shop.Has.Shared || shop.IsOven(machine) || !slices.ContainsFunc(shop.Modes[shop.ModeOn(op, int(machine))+1:shop.ModeAt[op+1]], rival) {
		return routed
	}
	best, least := int32(-1), 0.0
	for mode := shop.ModeAt[op]; mode < shop.ModeAt[op+1]; mode++ {
		if rival(shop.Modes[mode]) {
			_, end := s.Try(op, mode)
			if cost := s.policy.cost(op, mode, end, 0); best < 0 || cost < least {
				best, least = mode, cost
			}
		}
	}
	return best
}
