package anneal

import (
	"math"
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// Pressure holds, by job, what a tick past its deadline or a latest start adds to the energy, as a
// multiple of what the objective makes of a tick. The fine itself would wall the search in. So a job's
// pressure rises while it is too late, and eases while it is not. It is nil in a shop without such limits.
type Pressure struct {
	temper
	by    []float64
	ahead []float64 // how much sooner the job aims to be done, since a price alone always leaves some excess
	mean  float64   // duration

	precedence []float64 // a factor on by, in a repair or after a Crowded start
	absorbed   float64   // after a Crowded start, the share of a delay's price that each operation after a region takes up
}

// temper is how a Pressure behaves.
type temper struct {
	pressing, easing float64 // for each look at the schedule
	most             float64
	margin, width    float64 // of a job's ramp, in mean durations
}

// gentle leaves the objective room to steer. sharp is for a search that has no objective.
func gentle() temper { return temper{pressing: 1.04, easing: 0.991, most: 400, margin: 0.3, width: 3} }
func sharp() temper  { return temper{pressing: 1.3, easing: 0.97, most: 2000, margin: 0.1, width: 0.5} }

const (
	leastPressure, firstPressure = 2, 6
	hurry, fading                = 0.008, 0.993 // of ahead, for each look; the first in mean durations
)

func newPressure(shop *flat.Shop, t temper) *Pressure {
	return &Pressure{temper: t, by: slices.Repeat([]float64{firstPressure}, shop.Jobs), ahead: make([]float64, shop.Jobs), mean: shop.MeanDuration()}
}

// Eased returns the pressure after one more look at the schedule, before the late jobs are noted.
func (p *Pressure) Eased(shop *flat.Shop) *Pressure {
	if !shop.Has.Limits() {
		return nil
	}
	if p == nil {
		return newPressure(shop, gentle())
	}
	for j, was := range p.by {
		p.by[j], p.ahead[j] = max(was*p.easing, leastPressure), p.ahead[j]*fading
	}
	return p
}

// Note raises the pressure on a job if one of its operations is too late.
func (p *Pressure) Note(shop *flat.Shop, op int32, start, end int64) {
	if job := shop.Job[op]; tooLate(shop, op, start, end) {
		p.by[job], p.ahead[job] = min(p.by[job]*p.pressing, p.most), p.ahead[job]+float64(hurry*p.mean)
	}
}

func tooLate(shop *flat.Shop, op int32, start, end int64) bool {
	job := shop.Job[op]
	return start > shop.LatestOf(op) || op == shop.Last(job) && end > shop.DeadlineOf(job)
}

// After returns the pressure after a look at a whole schedule.
func (p *Pressure) After(t *flat.Times) *Pressure {
	first := p == nil
	if p = p.Eased(t.Shop); p == nil {
		return nil
	}
	if first && Crowded(t) {
		p.precedence, p.absorbed = precedence(t.Shop), 0.1
	}
	for op, start := range t.Start {
		p.Note(t.Shop, int32(op), start, t.End[op])
	}
	return p
}

// Crowded reports whether a good part of a schedule's jobs are too late. If they all pressed alike,
// the many later jobs would outweigh each early one, although they have far more ways to catch up.
func Crowded(t *flat.Times) bool {
	const fewest, oneIn = 20, 5
	shop, late := t.Shop, 0
	for j := int32(0); int(j) < shop.Jobs && shop.Has.Limits(); j++ {
		for op := shop.Open[j]; op <= shop.Last(j); op++ {
			if tooLate(shop, op, t.Start[op], t.End[op]) {
				late++
				break
			}
		}
	}
	return late >= max(fewest, shop.Jobs/oneIn)
}

// precedence returns a factor for each job, which falls to 1 in the order of the jobs' first limits.
func precedence(shop *flat.Shop) []float64 {
	const most = 300
	limits := make([]int64, shop.Jobs)
	for j := range int32(shop.Jobs) {
		limits[j] = shop.DeadlineOf(j)
		for op := shop.Open[j]; op <= shop.Last(j); op++ {
			limits[j] = min(limits[j], shop.LatestOf(op))
		}
	}
	sorted := slices.Sorted(slices.Values(limits))
	count, _ := slices.BinarySearch(sorted, flat.NoLimit)
	factors := make([]float64, shop.Jobs)
	for j, at := range limits {
		upTo, _ := slices.BinarySearch(sorted[:count], at+1)
		factors[j] = math.Pow(min(float64(count), most), float64(count-upTo)/float64(count))
	}
	return factors
}

// Limit is a time that an operation's start or end must not pass.
type Limit struct {
	job     int32
	at      int64
	perTick float64 // about what the objective makes of a tick's delay of the job
}

func limitOf(shop *flat.Shop, w *flat.Weights, job int32, at int64) Limit {
	return Limit{job, at, float64(max(1, w.Makespan+w.MaxTardiness+w.Setup+w.Price+(w.Tardiness+w.FlowTime)*shop.Weight[job]))}
}

// ramp returns what a job pays as it nears and passes a limit. The price grows with the excess, so
// that no job is given up for the sake of the others.
func (p *Pressure) ramp(l Limit) Ramp {
	by := p.by[l.job]
	if p.precedence != nil {
		by *= p.precedence[l.job]
	}
	return Ramp{float64(l.at) - float64(p.margin*p.mean) - p.ahead[l.job], p.width * p.mean, p.width * l.perTick * by}
}

// Energy returns what a job pays at a time for a limit.
func (p *Pressure) Energy(l Limit, t int64) float64 {
	r := p.ramp(l)
	return r.Energy(t)
}

// Slope returns what the next tick adds to Energy.
func (p *Pressure) Slope(l Limit, t int64) float64 {
	r := p.ramp(l)
	return r.Slope(t)
}

// LatestOf returns the limit of an operation that has a latest start.
func LatestOf(shop *flat.Shop, w *flat.Weights, op int32) Limit {
	return limitOf(shop, w, shop.Job[op], shop.Latest[op])
}

// LateStart returns the fine for starting an operation at a time.
func LateStart(shop *flat.Shop, w *flat.Weights, op int32, start int64) int64 {
	return w.Fine * max(0, start-shop.LatestOf(op))
}
