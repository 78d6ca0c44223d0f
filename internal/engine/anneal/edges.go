package anneal

import (
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

const (
	turnWidth = 10 // of Prices, in mean durations
	cutPrice  = 2  // the surcharge on a delay at an edge, in flows that cross it for each machine
)

// Edges is what a region knows of the rest of the shop.
type Edges struct {
	*Prices
	// By machine, the last operation before the region that is not new, and the first after it; or -1.
	Behind, Ahead []int32
}

// Prices tells what a delay of each operation of a schedule would cost. A region may then delay what
// follows it, and is paid for letting it start sooner.
type Prices struct {
	times *flat.Times
	guide Guide
	width float64 // over how many ticks an operation turns from waiting for one predecessor to the other
	unit  float64 // a small price

	// By operation. The times are on its machine's clock.
	ready, free []int64 // when its job and its machine let it start
	flow        []float32
}

// Set prices a plan, whose times must not change while the prices are in use. It takes O(N).
//
// What follows a region will be searched again, and so will not pass a delay on just as it does
// now. The flows are therefore blurred: they divide wherever two predecessors end close together.
func (p *Prices) Set(t *flat.Times, order []int32, w *flat.Weights, heat float64) {
	shop, mean := t.Shop, t.Shop.MeanDuration()
	p.times, p.width = t, turnWidth*mean
	p.ready, p.free, p.flow = flat.Resized(p.ready, shop.Ops), flat.Resized(p.free, shop.Ops), flat.Resized(p.flow, shop.Ops)
	pressure := p.guide.Pressure.After(t)
	p.guide = NewGuide(w, BlurAt(heat, mean), shop.Jobs, func(j int) (done, due int64) { return t.End[shop.Last(int32(j))], shop.Due[j] }, 0, 0)
	p.guide.Pressure = pressure
	var b flat.Builder
	b.Reset(t)
	for _, op := range order {
		m := t.Machine[op]
		if p.ready[op] = b.Ready[shop.Job[op]]; shop.Has.Earliest {
			p.ready[op] = max(p.ready[op], shop.Earliest[op])
		}
		if t.Busy(op) {
			c := shop.Calendar[m]
			p.ready[op], p.free[op] = c.Worked(p.ready[op]), c.Worked(b.Free[m])+shop.Setups[m].Between(b.Family[m], shop.Family[op])
		}
		b.Put(op, m, t.Start[op], t.End[op])
	}
	byJob, byMachine, total := make([]float64, shop.Jobs), make([]float64, shop.Machines), 0.0
	for _, op := range slices.Backward(order) {
		j, m := shop.Job[op], t.Machine[op]
		if op == shop.Last(j) {
			terms := TermsOf(shop, w, j)
			near := int64(2 * mean)
			byJob[j] = (p.guide.Slope(&terms, t.End[op]-near) + p.guide.Slope(&terms, t.End[op]) + p.guide.Slope(&terms, t.End[op]+near)) / 3
			if t.Busy(op) && shop.Calendar[m] != nil {
				byJob[j] *= ClosedShare
			}
			total += byJob[j]
			for _, next := range shop.Feeds[j] {
				byJob[j] += byJob[next] / float64(len(shop.Needs[next]))
			}
		}
		flow := byJob[j]
		if t.Busy(op) {
			if flow += byMachine[m]; pressure != nil {
				flow *= 1 - pressure.absorbed
			}
			r := Ramp{float64(p.free[op]) - p.width/2, p.width, flow}
			byJob[j] = r.Slope(p.ready[op])
			byMachine[m] = flow - byJob[j]
		}
		p.flow[op] = float32(flow)
	}
	p.unit = total / float64(shop.Jobs)
}

// exit is an arc from the region to an operation after it.
type exit struct {
	clock int32
	flow  Ramp // the share of the operation's flow that the arc carries
	delay Ramp // a surcharge on making it start later, which may make more of what follows critical
}

func (e *exit) energy(t int64) float64 { return e.flow.Energy(t) + e.delay.Energy(t) }
func (e *exit) slope(t int64) float64  { return e.flow.Slope(t) + e.delay.Slope(t) }

// anchor counts the exit's ramps from the time at which the arc arrives now. What precedes the region
// may have changed since the prices were set, and will have moved what follows by about as much.
func (e *exit) anchor(t int64) {
	e.flow.From += float64(t)
	e.delay.From += float64(t)
}

func (g *graph) jobExit(e *Edges, op int32) exit {
	return g.exitTo(e.Prices, op, e.free[op]-e.ready[op])
}

func (g *graph) machineExit(e *Edges, op int32) exit {
	return g.exitTo(e.Prices, op, e.ready[op]-e.free[op])
}

// exitTo returns the exit to an operation whose other predecessor lets it start so much later.
func (g *graph) exitTo(p *Prices, op int32, other int64) exit {
	flow := float64(p.flow[op])
	e := exit{
		flow:  Ramp{float64(other) - p.width/2, p.width, flow},
		delay: Ramp{float64(max(other, 0)), 1, p.unit},
	}
	if p.times.Busy(op) {
		e.clock = g.clockOf[p.times.Machine[op]]
	}
	return e
}
