// Package simulate builds a schedule by running the shop: whenever a machine is free and work waits
// for it, a policy picks the next operation. That takes O(N log N). It keeps every rule but the hard limits,
// longest waits and blocking among them. Where handovers meet lots, capacities or work that cannot pause, or where
// it finds no order in which the stock suffices, its schedule may be only nearly feasible.
package simulate

import (
	"github.com/jobshop/jobshop/internal/kit/heap"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Policy decides which waiting operation a machine takes.
type Policy struct {
	// Key ranks an operation as it joins a queue. The least goes first.
	Key func(op, mode int32, now int64) float64
	// Score, if set, ranks again each time a machine chooses, given when the operation would start.
	// It sees the Shortlist operations of least Key.
	Score     func(s *Simulator, op, mode int32, now, start int64) float64
	Shortlist int
	// Thrift is how much a longer duration counts against a machine, beyond ending later there.
	Thrift float64
	// Cost, if set, ranks the modes of an operation in place of their ends, to which Thrift has added.
	Cost func(op, mode int32, end float64) float64
}

func (p *Policy) cost(op, mode int32, end, duration int64) float64 {
	weighed := float64(end) + p.Thrift*float64(duration)
	if p.Cost != nil {
		return p.Cost(op, mode, weighed)
	}
	return weighed
}

// Simulator is reusable working memory. A policy may read its exported fields.
type Simulator struct {
	flat.Builder

	// Backlog is, by machine, the work in its queue.
	Backlog []int64
	// Plan holds the operations in the order in which they were placed.
	Plan flat.Plan
	// Stopped, if set, is asked now and then whether to give up.
	Stopped func() bool
	// Selection tells which routes and jobs are done. If it is nil, Run makes one where the shop needs it.
	Selection *Selection

	policy Policy
	events heap.Min[int64] // of operations that arrive, then of materials, then of machines that choose
	queues []queue

	contested bool        // the shop has Features.Extended, or is general
	general   bool        // the Builder counts it as General
	whole     *flat.Times // the schedule of a general shop
	view      flat.Times  // the same arrays, for the Builder; see viewOf
	notBefore []int64
	stores
	relays
	contest
	ovens
	expected []int32 // with ovens, by job: 1 + the operation whose arrival is known
}

type queue struct {
	short  []heap.Item[float64]
	rest   heap.Min[float64]
	awake  bool  // an event is due
	family int32 // of the operation that joined last

	due     int64 // the time of that event; any other is outdated
	waiting int   // in an oven, how many operations
}

// remove takes an operation off the shortlist, and fills its place.
func (q *queue) remove(i int) {
	if last := len(q.short) - 1; len(q.rest) > 0 {
		q.short[i] = q.rest.Pop()
	} else {
		q.short[i], q.short = q.short[last], q.short[:last]
	}
}

// Run fills t, and reports false if it gave up.
func (s *Simulator) Run(t *flat.Times, policy Policy) bool { return s.RunAfter(t, flat.Plan{}, policy) }

// RunAfter is Run with the beginning of a plan placed first, in a shop whose rules a plan can hold.
// Plan then lacks that choice of helpers.
func (s *Simulator) RunAfter(t *flat.Times, begun flat.Plan, policy Policy) bool {
	s.begin(t, policy)
	for at := 0; at < len(begun.Order); at = len(s.Plan.Order) {
		for i, op := range begun.Order[at : at+s.Step(begun, at)] {
			s.Plan.Order = append(s.Plan.Order, op)
			s.Plan.Mode[op] = begun.Mode[op]
			if i > 0 {
				s.Plan.Joins[op] = true
			}
		}
	}
	s.expectAll()
	s.callDeliveries()
	materials, machines := s.materialEvent(0), s.machineEvent(0)
	for n := 1; len(s.events)+len(s.bids) > 0 || s.overdraw(); n++ {
		if n%eventsPerPoll == 0 && s.Stopped != nil && s.Stopped() {
			return false
		}
		if len(s.bids) > 0 && (len(s.events) == 0 || s.events[0].Key > s.now) {
			s.serve()
			continue
		}
		e := s.events.Pop()
		switch machine := e.ID - machines; {
		case e.ID < materials:
			s.request(e.ID, e.Key)
		case machine < 0:
			s.issue(e.ID-materials, e.Key)
		case !s.contested:
			s.choose(machine, e.Key)
		case s.queues[machine].awake && s.queues[machine].due == e.Key:
			s.bid(machine, e.Key)
		}
	}
	return true
}

const eventsPerPoll = 1 << 12

func (s *Simulator) materialEvent(material int32) int32 { return int32(s.Shop.Ops) + material }

func (s *Simulator) machineEvent(machine int32) int32 {
	return s.materialEvent(int32(len(s.Shop.Materials))) + machine
}

func (s *Simulator) begin(t *flat.Times, policy Policy) {
	shop := t.Shop
	s.policy, s.general = policy, shop.Has.General() || shop.Has.Absences() || shop.Has.Handovers
	if s.general {
		s.beginGeneral(t)
	} else {
		s.Reset(t)
	}
	if s.queues == nil {
		s.queues, s.Backlog = make([]queue, shop.Machines), make([]int64, shop.Machines)
		s.Plan = flat.Plan{Order: make([]int32, 0, shop.Ops), Mode: make([]int32, shop.Ops)}
	}
	s.Plan.Order, s.events = s.Plan.Order[:0], s.events[:0]
	for m := range s.queues {
		q := &s.queues[m]
		*q, s.Backlog[m] = queue{short: q.short[:0], rest: q.rest[:0], family: shop.LastFamily[m]}, 0
	}
	for _, fixed := range shop.Fixed {
		s.Plan.Mode[fixed.Op] = shop.ModeAt[fixed.Op]
	}
	s.contested = shop.Has.Extended() || s.general
	if s.contested {
		s.resetContest()
	}
	if shop.Has.Ovens {
		s.resetOvens()
		s.expected = append(s.expected[:0], make([]int32, shop.Jobs)...)
	}
}

// Finish completes a schedule that Run gave up on, in O(N): the jobs take turns, an operation each.
func (s *Simulator) Finish() {
	s.events = s.events[:0]
	if s.Shop.Has.Materials {
		s.finishInOrder()
		return
	}
	clear(s.expected)
	s.expectAll()
	for len(s.events) > 0 {
		turns := s.events
		s.events = nil
		for _, turn := range turns {
			s.Plan.Mode[turn.ID] = s.Soonest(turn.ID)
			s.place(turn.ID)
		}
	}
}

// expectAll expects every operation whose turn has come.
func (s *Simulator) expectAll() {
	if s.general {
		s.freeAll()
		s.expectFreed()
		return
	}
	for j := range int32(s.Shop.Jobs) {
		s.expect(j)
	}
}

func (s *Simulator) expect(job int32) {
	if !s.Available(job) {
		return
	}
	if s.Shop.Has.Ovens { // several parts of an assembly may leave an oven together
		if s.expected[job] == s.Next[job]+1 {
			return
		}
		s.expected[job] = s.Next[job] + 1
	}
	s.await(s.Next[job], s.Ready[job])
}

// await lets an operation arrive.
func (s *Simulator) await(op int32, ready int64) {
	arrival := max(ready, s.now)
	s.events.Push(arrival, op)
	if s.Shop.Has.Ovens {
		s.announce(op, arrival)
	}
}

func (s *Simulator) wake(machine int32, now int64) {
	q := &s.queues[machine]
	q.awake, q.due = true, max(now, s.Free[machine])
	s.events.Push(q.due, s.machineEvent(machine))
}

func (s *Simulator) place(op int32) {
	s.Plan.Order = append(s.Plan.Order, op)
	switch {
	case s.handsOver(s.Plan.Mode[op]):
		s.appendInTurns(op, s.Plan.Mode[op])
	case s.contested:
		s.Step(s.Plan, len(s.Plan.Order)-1)
	default:
		s.Append(op, s.Plan.Mode[op])
	}
	s.goOn(op)
}

// goOn expects what has waited for an operation that is placed.
func (s *Simulator) goOn(op int32) {
	if s.general {
		s.give(op)
		s.expectFreed()
		return
	}
	job := s.Shop.Job[op]
	if s.expect(job); op == s.Shop.Last(job) {
		for _, next := range s.Shop.Feeds[job] {
			s.expect(next)
		}
	}
}

func (s *Simulator) arrive(op int32, now int64) {
	s.Plan.Mode[op] = s.route(op, now)
	mode := s.Shop.Modes[s.Plan.Mode[op]]
	if mode.Duration == 0 {
		s.place(op)
		return
	}
	q := &s.queues[mode.Machine]
	q.family = s.Shop.Family[op]
	item := heap.Item[float64]{Key: s.policy.Key(op, s.Plan.Mode[op], now), ID: op}
	if s.Shop.IsOven(mode.Machine) {
		own := s.shelfOf(op, mode.Machine)
		own.ops.Push(item.Key, op)
		own.size, q.waiting = own.size+float64(s.Shop.Size[op]), q.waiting+1
	}
	s.Backlog[mode.Machine] += s.share(op, mode)
	if len(q.short) < s.policy.Shortlist {
		q.short = append(q.short, item)
	} else {
		for i, listed := range q.short { // this leaves the greatest key in item
			if listed.Key > item.Key {
				q.short[i], item = item, listed
			}
		}
		q.rest.Push(item.Key, item.ID)
	}
	if !q.awake || s.contested && q.due > max(now, s.Free[mode.Machine]) {
		s.wake(mode.Machine, now)
	}
}

// share returns the time that a mode of op takes of its machine: in an oven or a capacity, its part of a full one.
func (s *Simulator) share(op int32, mode flat.Mode) int64 {
	var room int64
	switch shop := s.Shop; {
	case shop.IsOven(mode.Machine):
		room = shop.Batch[mode.Machine]
	case shop.IsCapacity(mode.Machine):
		room = shop.Capacity[mode.Machine]
	default:
		return mode.Duration
	}
	return int64(float64(mode.Duration) * float64(s.Shop.Size[op]) / float64(room))
}

// route returns the mode in which op would end soonest behind the work that is already queued.
func (s *Simulator) route(op int32, now int64) int32 {
	shop := s.Shop
	best, least := shop.ModeAt[op], 0.0
	if best+1 == shop.ModeAt[op+1] {
		return best
	}
	for k := best; k < shop.ModeAt[op+1]; k++ {
		mode := shop.Modes[k]
		m := mode.Machine
		free := shop.Calendar[m].Add(max(now, s.Free[m]), s.Backlog[m])
		ready := now
		if s.contested {
			ready = s.crewReady(k, now)
		}
		if shop.Has.Travel {
			ready = max(ready, s.ReadyOn(op, m))
		}
		_, end := shop.Place(op, mode, ready, free, s.queues[m].family)
		if mode.Duration > 0 && shop.IsOven(m) && s.rides(op, m) {
			end -= mode.Duration - s.share(op, mode)
		}
		if cost := s.policy.cost(op, k, end, mode.Duration); k == shop.ModeAt[op] || cost < least {
			best, least = k, cost
		}
	}
	return best
}

func (s *Simulator) choose(machine int32, now int64) {
	q := &s.queues[machine]
	if opens := s.Shop.Calendar[machine].Stretch(now).Start; opens > now {
		s.wake(machine, opens) // more work may arrive while it is closed
		return
	}
	op := s.take(q, now)
	s.Backlog[machine] -= s.Shop.Modes[s.Plan.Mode[op]].Duration
	s.place(op)
	if q.awake = false; len(q.short)+len(q.rest) > 0 {
		s.wake(machine, now)
	}
}

func (s *Simulator) take(q *queue, now int64) int32 {
	if len(q.short) == 0 {
		return q.rest.Pop().ID
	}
	best, least := 0, 0.0
	for i := 0; i < len(q.short) && len(q.short) > 1; i++ {
		op := q.short[i].ID
		start, _ := s.Try(op, s.Plan.Mode[op])
		if score := s.policy.Score(s, op, s.Plan.Mode[op], now, max(start, now)); i == 0 || score < least {
			best, least = i, score
		}
	}
	op := q.short[best].ID
	q.remove(best)
	return op
}
