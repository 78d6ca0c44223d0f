package anneal

import (
	"math"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// Ramp is a hinge with a rounded corner: its slope rises evenly from 0 to price, over width ticks
// from a time on.
type Ramp struct{ From, Width, Price float64 }

func (r *Ramp) Energy(t int64) float64 {
	x := float64(t) - r.From
	switch {
	case x <= 0:
		return 0
	case x < r.Width:
		return r.Price * x * x / (2 * r.Width)
	}
	return float64(r.Price * (x - r.Width/2))
}

func (r *Ramp) Slope(t int64) float64 {
	x := float64(t) - r.From
	switch {
	case x <= 0:
		return 0
	case x < r.Width:
		return r.Price * x / r.Width
	}
	return r.Price
}

// lateStep is the share of the price of being late that the first tick costs.
const lateStep = 0.3

// Guide smooths the objectives that are flat nearly everywhere. A maximum shows only the one worst
// job, so it becomes a ramp that all jobs near the worst stand on. Being late is a step, so it
// becomes a curve that rewards coming closer. Both tend to the true cost as the blur falls.
type Guide struct {
	blur             float64 // in ticks
	latest, tardiest Ramp
	Pressure         *Pressure
}

func (u *Guide) Energy(t *Terms, done int64) float64 {
	late := max(0, done-t.Due)
	energy := float64(t.perLate*late + t.perTick*(done-t.release))
	if t.ifLate != 0 && late > 0 {
		energy += float64(t.ifLate) * (float64(late) + float64(lateStep*u.blur)) / (float64(late) + u.blur)
	}
	if u.latest.Price != 0 {
		energy += u.latest.Energy(done)
	}
	if u.tardiest.Price != 0 {
		energy += u.tardiest.Energy(done - t.Due)
	}
	if t.fine != 0 {
		energy += u.Pressure.Energy(t.deadline, done)
	}
	return energy
}

func (u *Guide) Slope(t *Terms, done int64) float64 {
	slope := float64(t.perTick)
	if late := done - t.Due; late > 0 {
		slope += float64(t.perLate)
		if x := float64(late) + u.blur; t.ifLate != 0 {
			slope += float64(t.ifLate) * (1 - lateStep) * u.blur / (x * x)
		}
	}
	if u.latest.Price != 0 {
		slope += u.latest.Slope(done)
	}
	if u.tardiest.Price != 0 {
		slope += u.tardiest.Slope(done - t.Due)
	}
	if t.fine != 0 {
		slope += u.Pressure.Slope(t.deadline, done)
	}
	return slope
}

// NewGuide returns the guide for jobs that are complete at the given times. Fixed work has already
// set a least makespan and a least greatest tardiness.
func NewGuide(w *flat.Weights, blur float64, jobs int, job func(int) (done, due int64), makespan, worst int64) Guide {
	// A narrow ramp would leave all but a few jobs free to drift up to it.
	u, width := Guide{blur: blur}, blur*max(3, math.Sqrt(float64(jobs)/5))
	if w.Makespan != 0 {
		u.latest = rampUnder(float64(w.Makespan), width, jobs, func(i int) int64 { done, _ := job(i); return done }, makespan)
	}
	if w.MaxTardiness != 0 {
		u.tardiest = rampUnder(float64(w.MaxTardiness), width, jobs, func(i int) int64 { done, due := job(i); return done - due }, worst)
	}
	return u
}

// rampUnder places a ramp so that its slopes at the values add up to its price, as the slope of
// their maximum does. It starts no lower than the floor, below which nothing is gained.
func rampUnder(price, width float64, count int, value func(int) int64, floor int64) Ramp {
	top := floor
	for i := range count {
		top = max(top, value(i))
	}
	r := Ramp{From: float64(top) - width, Width: width, Price: price}
	for range 4 { // Newton's method, from below
		var sum, on float64
		for i := range count {
			if x := float64(value(i)) - r.From; x > 0 {
				sum, on = sum+x, on+1
			}
		}
		r.From += (sum - width) / max(on, 1)
	}
	r.From = max(r.From, float64(floor)-width/2)
	return r
}
