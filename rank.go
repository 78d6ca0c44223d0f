package jobshop

import (
	"math"
	"slices"

	"github.com/jobshop/jobshop/internal/model/bound"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// mostRanks limits a chain of Then, which might also be a circle.
const mostRanks = 8

// ranks returns each rank as an objective of its own, and stops at the first beyond mostRanks.
func (o Objective) ranks() (ranks []Objective) {
	for next := &o; next != nil && len(ranks) <= mostRanks; next = next.Then {
		rank := *next
		rank.Then = nil
		ranks = append(ranks, rank)
	}
	return ranks
}

// cloned returns a copy that shares no rank with o.
func (o Objective) cloned() Objective {
	ranks := o.ranks()
	for i := range len(ranks) - 1 {
		ranks[i].Then = &ranks[i+1]
	}
	return ranks[0]
}

// ranking is an objective made ready for a shop. Searches minimise one sum, in which each rank is
// scaled to outweigh the ranks below. The run itself compares schedules rank by rank, so its best is
// right even where an int64 has no room for such scales.
type ranking struct {
	ranks   []Objective
	sum     Objective
	weights flat.Weights // of sum, with the ranks apart
	bounds  []int64      // by rank

	scale int64 // of the first rank in sum
	rest  int64 // the most that the other ranks add to sum
	exact bool  // sum orders schedules as the ranks do
}

// newRanking takes an objective that has passed its check. If work can be held back without end, as for the
// caller's own rules, no scale is sure to outweigh the ranks below.
func newRanking(o Objective, shop *Shop, held bool) ranking {
	r := ranking{ranks: o.ranks(), scale: 1, exact: true}
	last := len(r.ranks) - 1
	if last == 0 {
		r.sum, r.weights = o, o.weights(shop)
		return r
	}
	most, scales := o.scales(shop, held)
	r.exact = !held
	var rest float64
	for i := last; i >= 0; i-- {
		rank, below := r.ranks[i], r.weights
		r.exact = r.exact && rank.Custom == nil && float64(scales[i]) > rest
		r.scale, r.rest = scales[i], int64(rest)
		rest += most[i] * float64(scales[i])

		if shop.flat().Has.Penalties {
			rank.Declined = max(1, rank.Declined)
		}
		r.sum = r.sum.plus(rank, scales[i], int64(most[i]))
		r.weights = r.sum.weights(shop)
		if i < last {
			r.weights.First, r.weights.Scale, r.weights.Then = new(rank.weights(shop)), scales[i], &below
		}
	}
	for _, rank := range r.ranks {
		r.bounds = append(r.bounds, bound.Of(shop.flat(), rank.weights(shop)))
	}
	return r
}

// scales returns, by rank, the range of its cost and its factor in the sum. A factor is above all that
// the ranks below can add, if the sum has room. If not, neighbouring factors are at most some ratio
// apart, the largest for which it has. If even equal factors overflow, only the first rank counts.
func (o Objective) scales(shop *Shop, held bool) (most []float64, scales []int64) {
	const (
		customRange = 1 << 32 // beyond which the search cannot tell ranked custom costs apart
		roomForFine = 64      // breaking a hard limit must cost more still
		roomToHold  = 1000    // horizons, for which work may be held back
	)
	ranks, room := o.ranks(), float64(flat.MaxCustom/2)
	if shop.flat().Has.Limits() || held {
		room /= roomForFine
	}
	waits := slices.ContainsFunc(ranks, func(rank Objective) bool { return rank.Earliness > 0 })
	for _, rank := range ranks {
		top := max(1, math.Ceil(rank.most(shop, waits)*(1+1e-9)))
		if held {
			top *= roomToHold
		}
		if rank.Custom != nil {
			top += customRange
		}
		most = append(most, top)
	}
	scales = make([]int64, len(ranks))
	for ratio := room; ratio >= 1; ratio /= 2 {
		sum, scale := 0.0, 1.0
		for i := len(ranks) - 1; i >= 0 && sum < room; i-- {
			scale = math.Ceil(min(sum*(1+1e-9)+1, scale*ratio, room))
			if i == len(ranks)-1 {
				scale = 1
			}
			scales[i] = int64(scale)
			sum += most[i] * scale
		}
		if sum < room {
			return most, scales
		}
	}
	clear(scales)
	scales[0] = 1
	return most, scales
}

// plus returns o with scale times a rank added, whose custom cost counts as half of span at most.
func (o Objective) plus(rank Objective, scale, span int64) Objective {
	if rank.isZero() {
		rank.Makespan = 1
	}
	for i, t := range o.terms() {
		*t.weight += scale * *rank.terms()[i].weight
	}
	if others := o.Custom; rank.Custom != nil && scale > 0 {
		o.Custom = func(s Schedule) int64 {
			cost := scale * min(max(rank.Custom(s), -span/2), span/2)
			if others != nil {
				cost += others(s)
			}
			return cost
		}
	}
	return o
}

// costs returns a schedule's cost in each rank, given that in the sum.
func (r *ranking) costs(dst []int64, t *Timetable, sum int64) []int64 {
	if len(r.ranks) == 1 {
		return append(dst, sum)
	}
	for _, rank := range r.ranks {
		dst = append(dst, rank.Cost(t))
	}
	return dst
}

// firstBound returns the bound on the first rank that follows from one on the sum.
func (r *ranking) firstBound(sum int64) int64 {
	switch {
	case len(r.ranks) == 1:
		return sum
	case r.sum.Custom != nil || sum <= r.rest:
		return r.bounds[0]
	}
	return max(r.bounds[0], (sum-r.rest-1)/r.scale+1)
}

// proven reports whether a schedule with these costs is optimal in every rank, if none has a lower sum.
func (r *ranking) proven(costs []int64) bool {
	if r.exact {
		return true
	}
	// Among schedules that tie in all other ranks, the sum orders by the last.
	last := len(costs) - 1
	if r.scale == 1 {
		last++ // the sum may have left it out
	}
	return slices.Equal(costs[:last], r.bounds[:last])
}

// goal returns a value of the sum at or below which the first rank has reached the target.
func (r *ranking) goal(target int64) int64 {
	switch {
	case len(r.ranks) == 1:
		return target
	case target < 0 || r.sum.Custom != nil:
		return math.MinInt64
	}
	return (min(target, flat.MaxTime/r.scale)+1)*r.scale - 1
}
