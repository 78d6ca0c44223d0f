// Package general is the search for every rule and objective. It anneals a [network.Network], and draws
// the threshold of acceptance before each move, so that most moves are given up early.
//
// Its main move is ruin and recreate (Schrimpf and others, 2000): it takes some operations out, and
// inserts them again depth first. What guides that depends on the objective.
//
// Where the worst job sets the cost, the threshold becomes a latest start for every operation. Each goes
// where it has most slack, and a place that breaks a latest start is refused at once.
//
// Any other cost flows along the arcs: each node knows what a tick of its delay would cost. Operations go
// where they cost least, and most of the effort goes to far quicker moves within a queue or between two,
// which are priced before they are made.
package general

import (
	"math"
	"slices"

	"github.com/jobshop/jobshop/internal/engine/network"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Search improves a whole schedule, or a window of one. It belongs to one goroutine.
type Search struct {
	judge
	thermostat
	rng         quickrand.Source
	heat, spent float64
	reluctance  float64 // to decline a job

	prices *Prices // nil for a whole shop
	peaked bool    // it searches under latest starts
	temper temper
	draws  int64 // moves that were drawn; with the visits to nodes, they measure effort
	stale  int64 // the effort at which the guide and the order are next refreshed

	recreation
	mending
	bounds
	shifts
	keeper
}

// New returns a search. Without any weights it looks only for a schedule that keeps the hard limits.
func New(shop *flat.Shop, weights flat.Weights) *Search {
	s := &Search{temper: gentle()}
	s.Network, s.weights = network.New(shop), weights
	s.Judge = &s.judge
	w := &s.weights
	if shop.Was == nil {
		w.Moved = 0
	}
	if !shop.Has.Prices {
		w.Price = 0
	}
	if !shop.Has.Due {
		w.Earliness = 0
	}
	if !shop.Has.Penalties {
		w.Declined = 0
	}
	s.CountsMoves = w.Moved != 0
	s.peaked = Peaked(shop, w)
	if w.Makespan|w.MaxTardiness|sumsOf(shop, w) == 0 && w.Custom == nil {
		s.temper = sharp()
	}
	s.splice.s, s.reluctance = s, reluctance
	s.ruinShare = plainRuins + float64((hardRuins-plainRuins)*Tangled(shop))
	if s.CountsMoves {
		s.ruinShare = hardRuins
	}
	return s
}

// Tangled tells, from 0 to 1, how far a shop has work that a move within a queue serves badly. It is 1 from one such
// operation in five.
func Tangled(shop *flat.Shop) float64 {
	if shop.Has.Absences() {
		return 1
	}
	count := 0
	for op := range int32(shop.Ops) {
		mode := shop.ModeAt[op]
		machine := shop.Modes[mode].Machine
		pooled := slices.ContainsFunc(shop.NeedsOf(mode), func(need flat.Need) bool { return shop.IsCapacity(need.Among[0]) })
		if pooled || network.Coupled(shop, op) || shop.IsOven(machine) || shop.IsCapacity(machine) || len(shop.TakesOf(op)) > 0 {
			count++
		}
	}
	return min(1, 5*float64(count)/float64(shop.Ops))
}

// sumsOf is 0 unless something adds up over the jobs or operations of a shop.
func sumsOf(shop *flat.Shop, w *flat.Weights) (any int64) {
	has := &shop.Has
	for _, part := range [...]struct {
		weight  int64
		applies bool
	}{
		{w.Tardiness | w.Tardy | w.Earliness, has.Due}, {w.FlowTime, true}, {w.Setup, has.Setups},
		{w.Price, has.Prices}, {w.Moved, shop.Was != nil}, {w.Declined, has.Penalties},
	} {
		if part.applies {
			any |= part.weight
		}
	}
	return any
}

// Peaked reports whether the worst job alone sets the cost.
func Peaked(shop *flat.Shop, w *flat.Weights) bool {
	return (w.Makespan == 0) != (w.MaxTardiness == 0) && sumsOf(shop, w) == 0 && !w.Opaque()
}

// ByPrices makes the search go by prices, although the problem is Peaked. Such moves are many times quicker, and weaker.
func (s *Search) ByPrices() { s.peaked = false }

// Briefly tells that its coolings are too short to melt a schedule, so that penalties can count as they are.
func (s *Search) Briefly() { s.reluctance = 0 }

// Load starts a search of a window, at a temperature or at 0 to let it find one. Prices are nil for a whole
// shop. What follows depends on the arguments alone. It reports false if it has found no timing, or was stopped.
func (s *Search) Load(w network.Window, prices *Prices, temperature float64, seed uint64) bool {
	s.rng, s.prices = quickrand.Source(seed), prices
	if !s.Time(w) {
		return false
	}
	s.start(temperature)
	s.loadTerms(prices)
	s.loadShifts()
	s.pressure = nil
	if prices == nil {
		s.addFinished(w.Times)
		s.pressure = newPressure(s.Shop, &s.weights, s.temper)
		if s.pressure != nil && s.temper == sharp() {
			s.pressure.crowd(s.Shop)
		}
		s.loadKeeper(w.Times)
	}
	s.steer()
	if prices == nil {
		s.keep(true)
	}
	if s.bounded() {
		s.findEnds()
		s.aim(0)
	}
	return true
}

// bounded reports whether the search keeps latest starts.
func (s *Search) bounded() bool { return s.peaked && s.prices == nil }

// Heat sets the share of the cooling that is spent, its heat from 1 down to 0, and which share of the moves by prices goes uphill.
func (s *Search) Heat(spent, heat, uphill float64) { s.spent, s.heat, s.share = spent, heat, uphill }

// Cold is the share of uphill moves at which a cooling does best to end.
const Cold = 0.0025

// Hot returns the share at which it does best to begin, given the effort for each operation and their number.
// A short cooling cannot rebuild what heat would melt. In a tiny shop one move changes much, and a good
// schedule may lie behind several bad ones.
func Hot(effort float64, operations int) float64 {
	return max(min(max(0.04*math.Sqrt(effort/2e5), 0.014), 0.06), min(1/float64(operations+1), 0.3))
}

// EffortPerSecond is about how much effort one core makes. It only sizes searches, so it is a constant and
// not a measurement.
const EffortPerSecond = 5e7

// drawEffort is how many visits to a node take as long as drawing a move, or weighing a place.
const drawEffort = 3

// Effort returns how much work the search has done, in visits to nodes.
func (s *Search) Effort() int64 { return s.Visits + drawEffort*s.draws }

// Run makes moves until so much effort or so many moves are spent, or a whole shop's cost is at most a goal.
// It returns their number.
func (s *Search) Run(effort, moves, goal int64, stopped func() bool) (made int64) {
	const effortPerPoll = EffortPerSecond / 1000
	until := s.Effort() + effort
	for poll := s.Effort() + effortPerPoll; made < moves && s.Effort() < until && !s.reached(goal); made++ {
		s.Step()
		if s.Effort() >= poll {
			poll = s.Effort() + effortPerPoll
			if stopped() {
				break
			}
		}
	}
	if s.prices == nil {
		s.keep(true)
	}
	return made
}

// Step tries one move.
func (s *Search) Step() {
	s.draws++
	switch {
	case len(s.Order) < 2:
	case len(s.loose) > 0 && s.Effort() >= s.retried:
		s.recouple()
	case s.bounded():
		s.stepBounded()
	default:
		s.stepPriced()
	}
}

// steer brings the order, the guide and the flows up to date with the schedule and the cooling.
func (s *Search) steer() {
	const effortPerNode = 400
	s.stale = s.Effort() + effortPerNode*int64(len(s.Order)+25)
	s.Sort()
	for i := 1; i < len(s.terms); i++ {
		s.count(&s.terms[i])
	}
	if s.prices != nil {
		s.guide = s.prices.guide
	} else {
		s.steerWhole()
	}
	slopes := 0.0
	for i := 1; i < len(s.terms); i++ {
		s.settle(&s.terms[i])
		slopes += s.terms[i].slope
	}
	s.Idle = max(idlePrice*slopes/float64(len(s.terms)), 1e-3)
	if s.prices != nil {
		s.Idle = max(idlePrice*s.prices.unit, 1e-3)
	}
	s.Flood()
}

func (s *Search) steerWhole() {
	pressure := s.pressure
	if pressure != nil {
		pressure.ease()
		pressed := int32(-1)
		for i := 1; i < len(s.terms); i++ {
			if t := &s.terms[i]; t.excess > 0 && t.job != pressed {
				pressure.press(t.job)
				pressed = t.job
			}
		}
	}
	job := func(i int) (done, due int64) {
		t := &s.terms[s.jobs[i]]
		return t.done, t.due
	}
	s.guide = newGuide(&s.weights, blurAt(s.heat, s.Mean), len(s.jobs), job, s.makespan, s.worst)
	s.pressure = pressure
}
