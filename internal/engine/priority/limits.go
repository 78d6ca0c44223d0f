package priority

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/simulate"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// limitDates returns, for each operation, the latest end that deadlines and latest starts allow it,
// plus its tail so that it compares with a due date. It is nil without such limits.
func (r *Rules) limitDates() []float64 {
	shop := r.shop
	if !shop.Has.Deadlines && !shop.Has.Latest {
		return nil
	}
	dates := make([]float64, shop.Ops)
	for _, j := range slices.Backward(shop.JobOrder) {
		date, last := r.unlimited(), shop.Last(j)
		if shop.Has.Deadlines {
			date = min(date, float64(shop.Deadline[j]+r.tails[last]))
		}
		for _, next := range shop.Feeds[j] {
			date = min(date, dates[shop.Open[next]])
		}
		for op := last; op >= shop.Open[j]; op-- {
			if shop.Has.Latest {
				date = min(date, float64(shop.Latest[op])+r.work(op, shop.Shortest(op)))
			}
			dates[op] = date
		}
	}
	return dates
}

// unlimited is the date of an operation without a limit.
func (r *Rules) unlimited() float64 { return 2 * float64(r.shop.Horizon) }

// dueOf returns the earlier of an operation's due date and its limits.
func (r *Rules) dueOf(op int32) float64 {
	if r.limits != nil {
		return min(r.due[r.shop.Job[op]], r.limits[op])
	}
	return r.due[r.shop.Job[op]]
}

// priced lets a policy choose modes by their price too, if the objective counts that.
func (r *Rules) priced(p simulate.Policy) simulate.Policy {
	shop, w := r.shop, r.weights
	if shop.Rules(w)&flat.Price == 0 {
		return p
	}
	p.Cost = func(op, mode int32, end float64) float64 {
		const tieBreak, stretch = 1e-6, 1.5
		j := shop.Job[op]
		done := end + stretch*float64(r.tails[op])
		late := max(0, done-r.due[j])
		cost := float64(w.Price)*float64(shop.Price[mode]) + end*(tieBreak+float64(w.Makespan)/2+r.weight[j]*float64(w.FlowTime)) +
			late*(r.weight[j]*float64(w.Tardiness)+float64(w.MaxTardiness)) + min(late, 1)*r.weight[j]*float64(w.Tardy)
		if r.limits != nil && done > r.limits[op] {
			cost += (done - r.limits[op]) * float64(w.Price) * float64(shop.Dearest)
		}
		return cost
	}
	return p
}
