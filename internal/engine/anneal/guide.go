package anneal

import "github.com/jobshop/jobshop/internal/model/flat"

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

func (u *guide) energy(t *terms, done int64) float64 {
	late := max(0, done-t.due)
	energy := float64(t.perLate*late + t.perTick*(done-t.release))
	if t.ifLate != 0 && late > 0 {
		energy += float64(t.ifLate) * (float64(late) + float64(lateStep*u.blur)) / (float64(late) + u.blur)
	}
	if u.latest.price != 0 {
		energy += u.latest.energy(done)
	}
	if u.tardiest.price != 0 {
		energy += u.tardiest.energy(done - t.due)
	}
	if t.fine != 0 {
		energy += u.pressure.energy(t.deadline, done)
	}
	return energy
}

func (u *guide) slope(t *terms, done int64) float64 {
	slope := float64(t.perTick)
	if late := done - t.due; late > 0 {
		slope += float64(t.perLate)
		if x := float64(late) + u.blur; t.ifLate != 0 {
			slope += float64(t.ifLate) * (1 - lateStep) * u.blur / (x * x)
		}
	}
	if u.latest.price != 0 {
		slope += u.latest.slope(done)
	}
	if u.tardiest.price != 0 {
		slope += u.tardiest.slope(done - t.due)
	}
	if t.fine != 0 {
		slope += u.pressure.slope(t.deadline, done)
	}
	return slope
}

// newGuide returns the guide for jobs that are complete at the given times. Fixed work has already
// set a least makespan and a least greatest tardiness.
func newGuide(w *flat.Weights, blur float64, jobs int, job func(int) (done, due int64), makespan, worst int64) guide {
	u := guide{blur: blur}
	if w.Makespan != 0 {
		u.latest = rampUnder(float64(w.Makespan), blur, jobs, func(i int) int64 { done, _ := job(i); return done }, makespan)
	}
	if w.MaxTardiness != 0 {
		u.tardiest = rampUnder(float64(w.MaxTardiness), blur, jobs, func(i int) int64 { done, due := job(i); return done - due }, worst)
	}
	return u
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
				sum, on = sum+x, on+1
			}
		}
		r.from += (sum - width) / max(on, 1)
	}
	r.from = max(r.from, float64(floor)-width/2)
	return r
}
