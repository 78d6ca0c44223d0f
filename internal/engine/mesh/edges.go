package mesh

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/anneal"
	"github.com/jobshop/jobshop/internal/model/calendar"
	"github.com/jobshop/jobshop/internal/model/flat"
)

const (
	tollWidth = 4.0    // of Tolls, in mean durations
	tollCliff = 1000.0 // the surcharge on delaying what is firm, in usual prices of a tick
)

// Edges is what a region of a Search knows of the rest of the shop.
type Edges struct {
	*Tolls
	// By machine, the last operation before the region that is not new, and the first that it does or
	// helps with after the region; or -1.
	Behind, Ahead []int32
	// Firm tells that what follows keeps its helpers. One delay may then push work past the end of a
	// shift, and all that waits for it by a day, so none may start later than it does in the snapshot.
	Firm bool
	// Border is the snapshot up to the next lane, or nil. That lane counts on what it finds there.
	Border *flat.Builder
}

// Tolls is anneal.Prices for a Search: it tells what a delay on each arc of a schedule would cost.
type Tolls struct {
	times *flat.Times
	guide anneal.Guide
	width float64 // over how many ticks an operation turns from waiting for one predecessor to another
	unit  float64 // a small price

	// The arcs into each operation: from its job, from its machine, and from each helper.
	arcs []arc
}

type arc struct {
	slack int64 // in working time
	flow  float64
}

// into returns the arcs into an operation.
func (p *Tolls) into(op int32) []arc {
	at := 2 * op
	if with := p.times.Shop.WithAt; with != nil {
		at += with[op]
	}
	if !p.times.Busy(op) {
		return p.arcs[at : at+1]
	}
	return p.arcs[at : int(at)+2+len(p.times.Helpers(op))]
}

// Set prices a plan, whose times must not change while the tolls are in use. It takes O(N). The
// flows are blurred as those of anneal.Prices are.
func (p *Tolls) Set(t *flat.Times, order []int32, w *flat.Weights, heat float64) {
	shop, mean := t.Shop, t.Shop.MeanDuration()
	p.times, p.width, p.arcs = t, tollWidth*mean, flat.Resized(p.arcs, 2*shop.Ops+len(t.With))
	pressure := p.guide.Pressure.After(t)
	p.guide = anneal.NewGuide(w, anneal.BlurAt(heat, mean), shop.Jobs, func(j int) (done, due int64) { return t.End[shop.Last(int32(j))], shop.Due[j] }, 0, 0)
	p.guide.Pressure = pressure
	p.findSlack(order)
	byJob, byMachine, total := make([]float64, shop.Jobs), make([]float64, shop.Machines), 0.0
	for _, op := range slices.Backward(order) {
		j := shop.Job[op]
		if op == shop.Last(j) {
			byJob[j] = worth(&p.guide, shop, w, j, t.End[op], mean)
			total += byJob[j]
			for _, next := range shop.Feeds[j] {
				byJob[j] += byJob[next] / float64(len(shop.Needs[next]))
			}
		}
		if shop.LatestOf(op) != flat.NoLimit {
			byJob[j] += pressure.Slope(anneal.LatestOf(shop, w, op), t.Start[op])
		}
		arcs, flow := p.into(op), byJob[j]
		for i := range arcs[1:] {
			flow += byMachine[p.machineOf(op, i)]
		}
		if len(arcs) > 1 && arcs[1].slack < 0 { // the flow of the whole run does not hang on each member
			arcs[0].flow = byJob[j] * p.share(arcs[0].slack) / 2
			arcs[1] = arc{0, flow - arcs[0].flow}
		} else {
			p.divide(arcs, flow)
		}
		byJob[j] = arcs[0].flow
		for i, a := range arcs[1:] {
			byMachine[p.machineOf(op, i)] = a.flow
		}
	}
	p.unit = total / float64(shop.Jobs)
}

// worth returns the blurred cost of completing a job one tick of working time later.
func worth(u *anneal.Guide, shop *flat.Shop, w *flat.Weights, job int32, done int64, mean float64) float64 {
	terms, near := anneal.TermsOf(shop, w, job), int64(2*mean)
	worth := (u.Slope(&terms, done-near) + u.Slope(&terms, done) + u.Slope(&terms, done+near)) / 3
	if shop.Has.Calendars {
		worth *= anneal.ClosedShare
	}
	return worth
}

// machineOf returns an operation's machine for 0, and then its helpers.
func (p *Tolls) machineOf(op int32, i int) int32 {
	if i == 0 {
		return p.times.Machine[op]
	}
	return p.times.Helpers(op)[i-1]
}

// findSlack measures how long before its start each arc lets an operation go.
func (p *Tolls) findSlack(order []int32) {
	t, shop := p.times, p.times.Shop
	var b flat.Builder
	b.Reset(t)
	for _, op := range order {
		arcs, start, m := p.into(op), t.Start[op], t.Machine[op]
		before := func(machine int32, at int64) int64 {
			if c := shop.Calendar[machine]; at < start {
				return c.Worked(start) - c.Worked(at)
			}
			return 0
		}
		if t.Busy(op) {
			arcs[0].slack = before(m, b.Ready[shop.Job[op]])
			arcs[1].slack = before(m, shop.SetUp(op, m, b.Free[m], b.Family[m]))
			if b.Free[m] > start {
				arcs[1].slack = -1 // it joins a run
			}
			for i, helper := range t.Helpers(op) {
				arcs[2+i].slack = before(helper, b.Free[helper])
			}
		}
		b.Book(op, t.ModeOf(op), start, t.End[op], t.Helpers(op))
	}
}

func (p *Tolls) share(slack int64) float64 { return max(0, 1-2*float64(slack)/p.width) }

// divide shares a flow among the arcs into an operation, the more the less slack each has.
func (p *Tolls) divide(arcs []arc, flow float64) {
	least, sum := int64(flat.MaxTime), 0.0
	for _, a := range arcs {
		least = min(least, a.slack)
	}
	for i := range arcs {
		arcs[i].flow = p.share(arcs[i].slack - least)
		sum += arcs[i].flow
	}
	for i := range arcs {
		arcs[i].flow *= flow / sum
	}
}

// toll is the price of an arc that leaves the region. It reads times on the clock of a calendar.
type toll struct {
	clock *calendar.Calendar
	flow  anneal.Ramp
	delay anneal.Ramp // a steep surcharge on making what follows start later, if that is firm
}

func (t *toll) on(worked int64) float64 {
	return t.flow.Energy(worked) + t.delay.Energy(worked)
}

func (t *toll) at(time int64) float64 { return t.on(t.clock.Worked(time)) }

func (t *toll) slopeAt(time int64) float64 {
	worked := t.clock.Worked(time)
	return t.flow.Slope(worked) + t.delay.Slope(worked)
}

// tollOn returns the toll of an arc that now arrives at a working time.
func (t *trial) tollOn(a arc, clock *calendar.Calendar, now, limit int64, usual float64) toll {
	e := t.edges
	own := toll{clock: clock, flow: anneal.Ramp{From: float64(now) - e.width/2, Width: e.width, Price: 2 * a.flow}}
	if e.Firm {
		own.delay = anneal.Ramp{From: float64(limit), Width: 1, Price: tollCliff * usual}
	}
	return own
}

// loadTolls prices every arc that leaves the region.
func (t *trial) loadTolls() {
	shop, e := t.shop, t.edges
	crossing := 0.0
	t.eachExit(func(_ *task, op int32) { crossing += e.into(op)[0].flow })
	t.eachGate(func(_ int32, a arc) { crossing += a.flow })
	t.crossing = crossing
	usual := max(1, e.unit+crossing/float64(shop.Machines)) + float64(t.weights.Price+t.weights.Setup+t.weights.Moved)
	t.eachExit(func(n *task, op int32) {
		clock, own := shop.Calendar[e.times.Machine[op]], &t.ties[n.ties]
		own.tolls = append(own.tolls, t.tollOn(e.into(op)[0], clock, clock.Worked(n.end), t.jobLimit(n, op, clock), usual))
	})
	t.gates = flat.Resized(t.gates, shop.Machines)
	t.eachGate(func(m int32, a arc) {
		t.gates[m].clock = shop.Calendar[m]
		last := &t.seats[t.seats[tail(m)].prev]
		now, _ := t.gateArrival(m, last.free, last.family)
		t.gates[m] = t.tollOn(a, shop.Calendar[m], now, t.gateLimit(m), usual)
		t.seats[tail(m)].energy = t.gateEnergy(m)
	})
}

// crosses reports whether an operation lies in the next lane or beyond.
func (e *Edges) crosses(op int32) bool {
	return e.Border != nil && op >= e.Border.Next[e.times.Shop.Job[op]]
}

// jobLimit returns the working time by which a task must end so as not to delay what its job passes on to.
func (t *trial) jobLimit(n *task, op int32, clock *calendar.Calendar) int64 {
	old := t.edges.times
	if t.edges.crosses(op) || old.Whole(op) > 0 {
		return clock.Worked(old.End[n.op])
	}
	return clock.Worked(max(old.End[n.op], old.Start[op]-t.shop.Lag[n.op]))
}

// gateLimit returns the working time by which a machine must be set up for its work after the region.
func (t *trial) gateLimit(m int32) int64 {
	e := t.edges
	if op := e.Ahead[m]; op >= 0 && !e.crosses(op) {
		return t.shop.Calendar[m].Worked(e.times.Start[op])
	}
	worked, _ := t.gateArrival(m, e.Border.Free[m], e.Border.Family[m])
	return worked
}

// eachExit visits each task with each operation after the region that its job passes on to.
func (t *trial) eachExit(visit func(n *task, op int32)) {
	shop := t.shop
	for v := range t.tasks[1:] {
		n := &t.tasks[v+1]
		switch job := shop.Job[n.op]; {
		case n.next != 0:
		case n.op != shop.Last(job):
			visit(n, n.op+1)
		default:
			for _, next := range shop.Feeds[job] {
				if t.number[shop.Open[next]] == 0 {
					visit(n, shop.Open[next])
				}
			}
		}
	}
}

// eachGate visits each machine that has, or may get, work after the region, with the arc to that.
func (t *trial) eachGate(visit func(machine int32, a arc)) {
	for m, op := range t.edges.Ahead {
		if op >= 0 {
			visit(int32(m), t.edges.into(op)[2+slices.Index(t.edges.times.Helpers(op), int32(m))])
		} else if t.edges.Border != nil {
			visit(int32(m), arc{})
		}
	}
}

// gateArrival returns the working time at which a machine is set up for its work after the region.
func (t *trial) gateArrival(m int32, free int64, family int32) (worked, setup int64) {
	e, setups := t.edges, &t.shop.Setups[m]
	switch op := e.Ahead[m]; {
	case op >= 0 && !e.crosses(op):
		setup = setups.Between(family, t.shop.Family[op])
	case e.Border != nil && family != e.Border.Family[m]:
		setup = setups.Longest // any family may come next
	}
	return t.gates[m].clock.Worked(free) + setup, setup
}

// gateAt returns the energy of what follows a machine's queue, if that ended at a time with a family.
func (t *trial) gateAt(m int32, free int64, family int32) float64 {
	worked, setup := t.gateArrival(m, free, family)
	return t.gates[m].on(worked) + float64(t.weights.Setup*setup)
}

func (t *trial) gateEnergy(m int32) float64 {
	last := t.seats[tail(m)].prev
	energy := t.gateAt(m, t.seats[last].free, t.seats[last].family)
	if op := t.edges.Ahead[m]; t.weights.Moved != 0 && op >= 0 && t.shop.Was[op].Machine == m && t.shop.Was[op].After != t.oldUpTo(last) {
		energy += float64(t.weights.Moved)
	}
	return energy
}

// gateEstimate returns what it would add to have a queue end otherwise, or 0 if a seat is not a tail.
func (t *trial) gateEstimate(end int32, free int64, family int32) float64 {
	if t.edges == nil || t.seats[end].task != 0 {
		return 0
	}
	return t.gateAt(t.with[end], free, family) - t.seats[end].energy
}
