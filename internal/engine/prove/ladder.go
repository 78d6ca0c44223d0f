package prove

import (
	"math"
	"math/bits"
)

// A ladder picks rising limits on the cost, its rungs, to refute one after the other. The work that
// this takes grows exponentially with the limit. So steps are sized to multiply it by about two or
// three, and then all the rungs together take little more than the last.
//
// It computes in integers, which are the same on every processor.
type ladder struct {
	floor       int64 // the work of stating a model, below which differences mean nothing
	steady      bool  // the cost is the makespan of a shop without hard limits
	limit, step int64
	rungs       []rung // those that were refuted
	work        int64  // on all rungs, the current one included
	patience    int64  // the work after which the current limit is too high
}

type rung struct {
	limit int64
	work  int64 // on it and all before it
}

// next returns the next limit: at least the bound, and less than the best cost less 1.
func (l *ladder) next(bound, best int64) int64 {
	if l.step == 0 {
		l.step, l.rungs = (best-bound)/8, []rung{{bound - 1, l.floor}}
		l.work = l.floor
	}
	l.step = max(1, min(l.step, (best-bound)/2))
	l.limit, l.patience = bound+l.step-1, 4*l.work
	return l.limit
}

// climbed notes that the limit was refuted.
func (l *ladder) climbed() {
	if before := l.rungs[len(l.rungs)-1].work; l.work < before+before*2/3 {
		l.step += (l.step + 1) / 2
	}
	l.rungs = append(l.rungs, rung{l.limit, l.work})
}

// lower reports whether a rung has taken so much work that its limit should fall, and lowers it if so.
func (l *ladder) lower(bound int64) bool {
	if l.work < l.patience || l.limit == bound {
		return false
	}
	l.step = max(1, l.step/2)
	l.limit, l.patience = bound+l.step-1, l.work+l.work/3
	return true
}

// forecast extends the growth of the work to a limit. It returns 0 if there is nothing to go by yet.
func (l *ladder) forecast(limit int64) int64 {
	if len(l.rungs) == 0 || len(l.rungs) == 1 && !l.steady {
		return 0
	}
	if l.steady {
		// Single rungs are erratic. Over many shops, the work doubles with each half per cent.
		const doublings = 200
		return grown(l.work, 16*doublings, limit-l.limit, max(1, limit))
	}
	last := l.rungs[len(l.rungs)-1]
	work := l.extend(last, limit)
	if l.limit > last.limit { // the current rung takes at least what it has had
		work = max(work, l.extend(rung{l.limit, l.work}, limit))
	}
	return work
}

func (l *ladder) extend(to rung, limit int64) int64 {
	const growth = 12 // over which the slope is taken
	i := len(l.rungs) - 2
	for i > 0 && to.work < growth*l.rungs[i].work {
		i--
	}
	from := l.rungs[i]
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
