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
	limit, step int64
	rungs       []rung // those that were refuted
	patience    int64  // the work after which the current one is too high
}

type rung struct{ limit, work int64 }

// next returns the next limit: at least the bound, and less than the best cost less 1.
func (l *ladder) next(bound, best int64) int64 {
	if l.step == 0 {
		l.step, l.patience = (best-bound)/4, 40*l.floor
	}
	l.step = max(1, min(l.step, (best-bound)/2))
	l.limit = bound + l.step - 1
	return l.limit
}

// climbed notes that the limit was refuted with so much work.
func (l *ladder) climbed(work int64) {
	work += l.floor
	last := l.floor
	if len(l.rungs) > 0 {
		last = l.rungs[len(l.rungs)-1].work
	}
	if work < 2*last {
		l.step += (l.step + 1) / 2
	} else if work > 4*last {
		l.step -= l.step / 3
	}
	l.rungs, l.patience = append(l.rungs, rung{l.limit, work}), max(l.patience, 12*work)
}

// givesUp reports whether a rung has taken so much work that a lower one should come first.
func (l *ladder) givesUp(bound, work int64) bool {
	if work < l.patience || l.limit == bound {
		return false
	}
	l.step, l.patience = max(1, l.step/3), l.patience+l.patience/2
	return true
}

// forecast extends the growth of the last rungs to a limit. It returns 0 if they have not yet grown.
func (l *ladder) forecast(limit int64) int64 {
	const growth = 4 // over which the slope is taken
	for i := len(l.rungs) - 2; i >= 0; i-- {
		from, to := l.rungs[i], l.rungs[len(l.rungs)-1]
		if to.work < growth*from.work {
			continue
		}
		high, low := bits.Mul64(uint64(log(to.work)-log(from.work)), uint64(max(0, limit-to.limit)))
		if span := uint64(to.limit - from.limit); high < span {
			if rise, _ := bits.Div64(high, low, span); rise < uint64(log(math.MaxInt64)-log(to.work)) {
				return exp(log(to.work) + int64(rise))
			}
		}
		return math.MaxInt64
	}
	return 0
}

// log returns about 16 × log₂ of a number from 16.
func log(x int64) int64 {
	n := int64(bits.Len64(uint64(x))) - 1
	return 16*n + x>>(n-4)&15
}

// exp undoes log.
func exp(x int64) int64 { return (16 + x&15) << (x/16 - 4) }
