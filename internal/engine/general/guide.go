package general

import (
	"math"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// ramp is a hinge with a rounded corner: its slope rises evenly from 0 to price, over width ticks
// from a time on.
type ramp struct{ from, width, price float64 }

func (r *ramp) energy(t int64) float64 {
	x := float64(t) - r.from
	switch {
	case x <= 0:
		return 0
	case x < r.width:
		return r.price * x * x / (2 * r.width)
	}
	return float64(r.price * (x - r.width/2))
}

func (r *ramp) slope(t int64) float64 {
	x := float64(t) - r.from
	switch {
	case x <= 0:
		return 0
	case x < r.width:
		return r.price * x / r.width
	}
	return r.price
}

// terms is how a job's completion enters the objective.
type terms struct {
	release, due                       int64
	perLate, ifLate, perTick, perEarly int64 // for each tick late, for being late, for each tick in the shop and each tick early
}

func termsOf(shop *flat.Shop, w *flat.Weights, job int32) terms {
	weight := shop.Weight[job]
	t := terms{release: shop.Release[job], due: shop.Due[job], perLate: w.Tardiness * weight, ifLate: w.Tardy * weight, perTick: w.FlowTime * weight}
	if t.due != flat.NoDue {
		t.perEarly = w.Earliness * weight
	}
	return t
}

func (t *terms) cost(done int64) int64 {
	late := max(0, done-t.due)
	return t.perLate*late + t.ifLate*min(late, 1) + t.perTick*(done-t.release) + t.perEarly*max(0, t.due-done)
}

// lateStep is the share of the price of being late that the first tick costs.
const lateStep = 0.3

// guide smooths the objectives that are flat nearly everywhere. A maximum shows only the one worst
// job, so it becomes a ramp that all jobs near the worst stand on. Being late is a step, so it
// becomes a curve that rewards coming closer. Both tend to the true cost as the blur falls.
type guide struct {
	blur             float64 // in ticks
	latest, tardiest ramp
	pressure         *pressure
}

// blurAt returns over how many ticks the guide smooths the cost, given the mean duration.
func blurAt(heat, mean float64) float64 { return max(1, mean*(0.2+float64(2*heat))) }

// newGuide returns the guide for jobs that are complete at the given times. Fixed work has already
// set a least makespan and a least greatest tardiness.
func newGuide(w *flat.Weights, blur float64, jobs int, job func(int) (done, due int64), makespan, worst int64) guide {
	// A narrow ramp would leave all but a few jobs free to drift up to it.
	g, width := guide{blur: blur}, blur*max(3, math.Sqrt(float64(jobs)/5))
	if w.Makespan != 0 {
		g.latest = rampUnder(float64(w.Makespan), width, jobs, func(i int) int64 { done, _ := job(i); return done }, makespan)
	}
	if w.MaxTardiness != 0 {
		g.tardiest = rampUnder(float64(w.MaxTardiness), width, jobs, func(i int) int64 { done, due := job(i); return done - due }, worst)
	}
	return g
}

// rampUnder places a ramp so that its slopes at the values add up to its price, as the slope of
// their maximum does. It starts no lower than the floor, below which nothing is gained.
func rampUnder(price, width float64, count int, value func(int) int64, floor int64) ramp {
	top := floor
	for i := range count {
		top = max(top, value(i))
	}
	r := ramp{from: float64(top) - width, width: width, price: price}
	for range 4 { // Newton's method, from below
		var sum, on float64
		for i := range count {
			if x := float64(value(i)) - r.from; x > 0 {
				sum += x
				on++
			}
		}
		r.from += (sum - width) / max(on, 1)
	}
	r.from = max(r.from, float64(floor)-width/2)
	return r
}

func (g *guide) energy(t *terms, done int64) float64 {
	late := max(0, done-t.due)
	energy := float64(t.perLate*late + t.perTick*(done-t.release) + t.perEarly*max(0, t.due-done))
	if t.ifLate != 0 && late > 0 {
		energy += float64(t.ifLate) * (float64(late) + float64(lateStep*g.blur)) / (float64(late) + g.blur)
	}
	if g.latest.price != 0 {
		energy += g.latest.energy(done)
	}
	if g.tardiest.price != 0 {
		energy += g.tardiest.energy(done - t.due)
	}
	return energy
}

// slope leaves earliness out, which a node's hold takes care of.
func (g *guide) slope(t *terms, done int64) float64 {
	slope := float64(t.perTick)
	if late := done - t.due; late > 0 {
		slope += float64(t.perLate)
		if x := float64(late) + g.blur; t.ifLate != 0 {
			slope += float64(t.ifLate) * (1 - lateStep) * g.blur / (x * x)
		}
	}
	if g.latest.price != 0 {
		slope += g.latest.slope(done)
	}
	if g.tardiest.price != 0 {
		slope += g.tardiest.slope(done - t.due)
	}
	return slope
}
