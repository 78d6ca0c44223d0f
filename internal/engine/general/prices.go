package general

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/network"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Prices tells what a delay of each operation of a schedule would cost. A window may then delay what
// follows it, and is paid for letting that start sooner.
type Prices struct {
	// Firm keeps a window from delaying what follows it.
	Firm bool

	times  *flat.Times
	linked [][]int32
	guide  guide
	width  float64 // of turnWidth, in ticks
	unit   float64 // the mean slope of a job

	// By operation, and then by its helpers as laid out by WithAt: when its job, its machine and that helper
	// let it start, on its machine's clock.
	ready, free, helped []int64
	flow                []float32
}

// Set prices a schedule, which must not change while the prices are in use. The order lists its unfixed
// operations by start. It takes O(N).
//
// What follows a window will be searched again, and so will not pass a delay on just as it does now. The
// flows are therefore blurred: they divide wherever two predecessors end close together.
func (p *Prices) Set(t *flat.Times, order []int32, w *flat.Weights, heat float64) {
	shop, mean := t.Shop, t.Shop.MeanDuration()
	pressure := p.guide.pressure
	first := p.times == nil
	if first {
		pressure, p.linked = newPressure(shop, w, gentle()), network.Linked(shop)
	}
	if pressure != nil && Crowded(shop, pressure.look(t)) && first {
		pressure.crowd(shop)
	}
	p.times, p.width = t, turnWidth*mean
	p.guide = newGuide(w, blurAt(heat, mean), shop.Jobs, func(j int) (done, due int64) { return t.Completion(int32(j)), shop.Due[j] }, 0, 0)
	p.guide.pressure = pressure
	p.findArrivals(order)
	p.findFlows(order, w, int64(2*mean))
}

func (p *Prices) findArrivals(order []int32) {
	t, shop := p.times, p.times.Shop
	p.ready, p.free, p.helped = flat.Resized(p.ready, shop.Ops), flat.Resized(p.free, shop.Ops), flat.Resized(p.helped, len(t.With))
	free, family := slices.Clone(shop.Free), slices.Clone(shop.LastFamily)
	for _, op := range order {
		if !t.Present(op) {
			continue
		}
		for other := range network.Followers(t, p.linked, op) {
			p.ready[other] = max(p.ready[other], p.handsOn(op, other))
		}
		p.ready[op] = max(p.ready[op], shop.EarliestOf(op))
		if !t.Busy(op) {
			continue
		}
		m := t.Machine[op]
		c := shop.Calendar[m]
		p.ready[op] = c.Worked(p.ready[op])
		if !shop.IsCapacity(m) {
			p.free[op] = c.Worked(min(free[m], t.Start[op])) + shop.Setups[m].Between(family[m], shop.Family[op])
		}
		free[m], family[m] = t.End[op], shop.Family[op]
		for i, helper := range t.Helpers(op) {
			if !shop.IsCapacity(helper) {
				p.helped[int(shop.WithAt[op])+i] = c.Worked(free[helper])
			}
			free[helper] = t.HeldUntil(op, i)
		}
	}
}

// handsOn returns when an operation lets one that waits for it start.
func (p *Prices) handsOn(op, other int32) int64 {
	t, shop := p.times, p.times.Shop
	end := t.End[op]
	if shop.Lots != nil && shop.Job[op] == shop.Job[other] {
		end = t.FirstLot(op)
	}
	return end + shop.Lag[op] + shop.TravelTime(t.Machine[op], t.Machine[other])
}

func (p *Prices) findFlows(order []int32, w *flat.Weights, near int64) {
	t, shop, pressure := p.times, p.times.Shop, p.guide.pressure
	p.flow = flat.Resized(p.flow, shop.Ops)
	byJob, byMachine, total := make([]float32, shop.Ops), make([]float64, shop.Machines), 0.0
	blurred := func(slope func(int64) float64, at int64) float64 {
		return (slope(at-near) + slope(at) + slope(at+near)) / 3
	}
	for _, op := range slices.Backward(order) {
		if !t.Present(op) {
			continue
		}
		job, flow := shop.Job[op], 0.0
		if t.Next(op) < 0 && (!shop.Branches(job) || op == t.Ending(job)) {
			terms := termsOf(shop, w, job)
			flow = blurred(func(done int64) float64 { return p.guide.slope(&terms, done) }, t.End[op])
		}
		if pressure != nil {
			r := pressure.ramp(job)
			flow += blurred(r.slope, excessOf(t, op))
		}
		if t.Busy(op) && shop.Calendar[t.Machine[op]] != nil {
			flow *= closedShare
		}
		total += flow
		for other := range network.Followers(t, p.linked, op) {
			flow += float64(float64(byJob[other]) * p.shareOf(op, other))
		}
		if t.Busy(op) {
			flow = p.divide(op, flow, byMachine, byJob)
		} else {
			byJob[op] = float32(flow)
		}
		p.flow[op] = float32(flow)
	}
	p.unit = total / float64(shop.Jobs)
}

// shareOf returns how much of the flow that goes up an operation's job reaches one that it waits for.
func (p *Prices) shareOf(op, other int32) float64 {
	t, shop := p.times, p.times.Shop
	if !shop.Has.Assembly && !shop.Has.Links {
		return 1
	}
	arrival := p.handsOn(op, other)
	if t.Busy(other) {
		arrival = shop.Calendar[t.Machine[other]].Worked(arrival)
	}
	if arrival >= p.ready[other] {
		return 1
	}
	return p.turn(arrival, p.ready[other]) / float64(max(1, len(shop.Needs[shop.Job[other]])))
}

// turn returns the share of a flow that goes to one arrival and not to the latest of the others.
func (p *Prices) turn(own, other int64) float64 {
	r := ramp{float64(other) - p.width/2, p.width, 1}
	return r.slope(own)
}

// divide adds the flows from an operation's resources to its own, and passes the sum on to what it waits for.
func (p *Prices) divide(op int32, flow float64, byMachine []float64, byJob []float32) float64 {
	t, shop := p.times, p.times.Shop
	m, helpers := t.Machine[op], t.Helpers(op)
	flow += byMachine[m]
	for _, helper := range helpers {
		flow += byMachine[helper]
	}
	if p.guide.pressure != nil {
		flow *= 1 - p.guide.pressure.absorbed
	}
	job := p.turn(p.ready[op], p.rival(op, -1))
	byMachine[m] = p.turn(p.free[op], p.rival(op, m))
	sum := job + byMachine[m]
	for i, helper := range helpers {
		byMachine[helper] = p.turn(p.helped[int(shop.WithAt[op])+i], p.rival(op, helper))
		sum += byMachine[helper]
	}
	byJob[op] = float32(flow * job / sum)
	byMachine[m] *= flow / sum
	for _, helper := range helpers {
		byMachine[helper] *= flow / sum
	}
	return flow
}

// arrival returns when a machine or a helper lets an operation start, or for -1 its job.
func (p *Prices) arrival(op, by int32) int64 {
	t := p.times
	if i := slices.Index(t.Helpers(op), by); i >= 0 {
		return p.helped[int(t.Shop.WithAt[op])+i]
	}
	if by < 0 {
		return p.ready[op]
	}
	return p.free[op]
}

// rival returns the latest of an operation's other arrivals.
func (p *Prices) rival(op, by int32) (latest int64) {
	t := p.times
	if by >= 0 {
		latest = p.ready[op]
	}
	if by != t.Machine[op] {
		latest = max(latest, p.free[op])
	}
	for i, helper := range t.Helpers(op) {
		if helper != by {
			latest = max(latest, p.helped[int(t.Shop.WithAt[op])+i])
		}
	}
	return latest
}

// exit returns the ramps of an arc to an operation after a window, from a resource or for -1 from its job.
// They count from the time at which the arc arrives now: what precedes the window may have changed since
// the prices were set, and will have moved what follows by about as much.
func (p *Prices) exit(op, by int32, arrives int64) (flow, delay ramp) {
	other := p.rival(op, by) - p.arrival(op, by)
	flow = ramp{float64(arrives+other) - p.width/2, p.width, float64(p.flow[op])}
	delay = ramp{float64(arrives + max(other, 0)), 1, p.unit}
	if t := p.times; p.Firm { // slack that an earlier window has used up is not there again
		start := t.Start[op]
		if t.Busy(op) {
			start = t.Shop.Calendar[t.Machine[op]].Worked(start)
		}
		delay.from = float64(start + min(0, arrives-p.arrival(op, by)))
	}
	return flow, delay
}
