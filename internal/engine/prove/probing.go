package prove

import (
	"math"
	"math/bits"
)

// probing picks rising limits on the cost, its probes, to refute one after the other: the destructive
// lower bounds of Klein and Scholl (1999). The work that this takes grows exponentially with the limit.
// So steps are sized to multiply it by about two or three, and then all the probes together take little
// more than the last.
//
// It computes in integers, which are the same on every processor.
type probing struct {
	floor       int64 // the work of stating a model, below which differences mean nothing
	steady      bool  // the cost is the makespan of a shop without hard limits
	limit, step int64
	probes      []probe // those that were refuted
	work        int64   // on all probes, the current one included
	patience    int64   // the work after which the current limit is too high
}

type probe struct {
	limit int64
	work  int64 // on it and all before it
}

// next returns the next limit: at least the bound, and less than the best cost less 1.
func (p *probing) next(bound, best int64) int64 {
	if p.step == 0 {
		p.step, p.probes = (best-bound)/8, []probe{{bound - 1, p.floor}}
		p.work = p.floor
	}
	p.step = max(1, min(p.step, (best-bound)/2))
	p.limit, p.patience = bound+p.step-1, 4*p.work
	return p.limit
}

// refuted notes that the limit was refuted.
func (p *probing) refuted() {
	if before := p.probes[len(p.probes)-1].work; p.work < before+before*2/3 {
		p.step += (p.step + 1) / 2
	}
	p.probes = append(p.probes, probe{p.limit, p.work})
}

// lower reports whether a probe has taken so much work that its limit should fall, and lowers it if so.
func (p *probing) lower(bound int64) bool {
	if p.work < p.patience || p.limit == bound {
		return false
	}
	p.step = max(1, p.step/2)
	p.limit, p.patience = bound+p.step-1, p.work+p.work/3
	return true
}

// forecast extends the growth of the work to a limit. It returns 0 if there is nothing to go by yet.
func (p *probing) forecast(limit int64) int64 {
	if len(p.probes) == 0 || len(p.probes) == 1 && !p.steady {
		return 0
	}
	if p.steady {
		// Single probes are erratic. Over many shops, the work doubles with each half per cent.
		const doublings = 200
		return grown(p.work, 16*doublings, limit-p.limit, max(1, limit))
	}
	last := p.probes[len(p.probes)-1]
	work := p.extend(last, limit)
	if p.limit > last.limit { // the current probe takes at least what it has had
		work = max(work, p.extend(probe{p.limit, p.work}, limit))
	}
	return work
}

func (p *probing) extend(to probe, limit int64) int64 {
	const growth = 12 // over which the slope is taken
	i := len(p.probes) - 2
	for i > 0 && to.work < growth*p.probes[i].work {
		i--
	}
	from := p.probes[i]
	return grown(to.work, log(to.work)-log(from.work), limit-to.limit, to.limit-from.limit)
}

// grown returns what work comes to after a distance, if its log rises by so much in each span.
func grown(work, rise, distance, span int64) int64 {
	if high, low := bits.Mul64(uint64(rise), uint64(max(0, distance))); high < uint64(span) {
		if rise, _ := bits.Div64(high, low, uint64(span)); rise < uint64(log(math.MaxInt64)-log(work)) {
			return exp(log(work) + int64(rise))
		}
	}
	return math.MaxInt64
}

// log returns about 16 × log₂ of a number from 16.
func log(x int64) int64 {
	n := int64(bits.Len64(uint64(x))) - 1
	return 16*n + x>>(n-4)&15
}

// exp undoes log.
func exp(x int64) int64 { return (16 + x&15) << (x/16 - 4) }
