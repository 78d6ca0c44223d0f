package prove

import (
	"errors"
	"fmt"

	"github.com/jobshop/jobshop/internal/model/calendar"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// WorkPerSecond is about how much work one core does. It only sizes searches.
const WorkPerSecond = 200_000_000

// The size of a model is counted in pairs of operations that surely share a machine. One takes some
// 500 bytes, and so much work to state.
const (
	mostPairs   = 150_000
	workPerPair = 200
)

// None is the cost of no schedule.
const None = flat.MaxTime

// Problem is a shop and an objective that a model can state. It is never changed.
type Problem struct {
	shop    *flat.Shop
	weights flat.Weights
	stopped func() bool
	pairs   int64
	horizon int64     // if there is a schedule, one of the best ends by then
	pools   [][]int32 // by machine: all that it stands for, or none if an earlier one stands for it

	leeway  int64                // the sum of breaches that a schedule may have
	nearest bool                 // the cost is that sum
	only    map[flat.Breach]bool // if not nil, the other hard limits do not hold
}

// NewProblem says at once, in O(N), why there can be no model. Stating one takes up to a tenth of a
// second, during which stopped is asked now and then; once true, it must stay so.
func NewProblem(shop *flat.Shop, weights flat.Weights, stopped func() bool) (*Problem, error) {
	const poolFrom = 12
	return newProblem(shop, weights, stopped, poolFrom)
}

func newProblem(shop *flat.Shop, weights flat.Weights, stopped func() bool, poolFrom int) (*Problem, error) {
	p := &Problem{shop: shop, weights: weights, stopped: stopped, pairs: perMode * int64(len(shop.Modes))}
	if weights.Custom != nil {
		return nil, errors.New("a custom cost, about which nothing can be proven")
	}
	if p.pairs <= mostPairs {
		p.pools = pools(shop, poolFrom)
		p.pairs += p.size()
	}
	if p.pairs > mostPairs {
		return nil, fmt.Errorf("a shop this large: its model is as big as %d or more pairs of operations that share a machine, and the limit is %d", p.pairs, mostPairs)
	}
	if !p.setHorizon() {
		return nil, errors.New("times this far off, or shifts that repeat together this rarely: sums of them could overflow")
	}
	return p, nil
}

// Pairs returns the size of the model, in pairs of operations that share a machine.
func (p *Problem) Pairs() int64 { return p.pairs }

// ModelWork returns the work of stating one model.
func (p *Problem) ModelWork() int64 { return workPerPair * p.pairs }

// Nearest returns the problem of breaking the hard limits least: its cost is the sum of the breaches.
// Where a blocked machine has setups, the model may leave one out of a breach.
func (p *Problem) Nearest() *Problem {
	q := p.Within(None)
	q.weights, q.nearest = flat.Weights{}, true
	return q
}

// Within returns the problem whose schedules may break the hard limits by so much in all.
func (p *Problem) Within(leeway int64) *Problem {
	q := *p
	q.leeway = leeway
	return &q
}

// Cost returns the cost of a schedule that keeps all rules but the hard limits, or None if it breaks
// those by too much.
func (p *Problem) Cost(t *flat.Times) int64 {
	switch excess := t.Excess(); {
	case excess > p.leeway:
		return None
	case p.nearest:
		return excess
	}
	return p.weights.Of(t)
}

// What the parts of a model count for, in pairs.
const perMode, perWay, perUse, ifOptional, ifNeighbours, ifMoved, ifOven = 4, 4, 20, 3, 4, 1, 6

func (p *Problem) size() (total int64) {
	shop := p.shop
	all, sure := make([]int64, shop.Machines), make([]int64, shop.Machines)
	latest := make([]int32, shop.Machines) // the last operation that was counted, from 1
	use := func(op, machine int32, certain bool) {
		if latest[machine] != op+1 {
			if latest[machine], all[machine] = op+1, all[machine]+1; certain {
				sure[machine]++
			}
		}
	}
	for op := range int32(shop.Ops) {
		single := len(shop.ModesOf(op)) == 1
		for mode := shop.ModeAt[op]; mode < shop.ModeAt[op+1] && !shop.IsFixed(op) && total <= mostPairs; mode++ {
			if shop.Modes[mode].Duration > 0 || shop.Longer[mode] > 0 {
				use(op, shop.Modes[mode].Machine, single)
			}
			ways, contested := int64(perWay), contested(shop, op, mode)
			for _, need := range shop.NeedsOf(mode) {
				for _, helper := range need.Among {
					use(op, helper, single && len(need.Among) == 1)
				}
				ways = min(ways*int64(len(p.kinds(need, contested))), 2*mostPairs)
				total += int64(len(need.Among))
			}
			total += ways - perWay
		}
	}
	for machine, n := range all {
		total += p.sizeOf(int32(machine), n, sure[machine])
	}
	return total
}

// sizeOf returns the size of a machine that so many operations may use, and so many surely do.
func (p *Problem) sizeOf(machine int32, all, sure int64) int64 {
	shop := p.shop
	if members := len(p.pools[machine]); members != 1 {
		return perUse * all * int64(min(members, 1))
	}
	pairs, certain := all*(all-1)/2, sure*(sure-1)/2
	total := certain + ifOptional*(pairs-certain)
	if shop.IsOven(machine) {
		total += ifOven * pairs
	}
	if shop.Setups[machine].Longest > 0 {
		if total += ifNeighbours * pairs; shop.Calendar[machine] != nil {
			total += ifNeighbours * pairs
		}
	}
	if p.weights.Moved > 0 {
		total += ifMoved * pairs
	}
	return total
}

// setHorizon reports false if sums within the horizon could overflow.
//
// The shop's own holds the work, setups and lags one after another. Earliness may put them after the last
// due date. Longest waits and blocking may need the shifts to fall just so; but where the whole shop
// stands still for a common period of all the shifts, what follows can come a period sooner.
func (p *Problem) setHorizon() bool {
	shop, w := p.shop, p.weights
	if p.horizon = shop.Horizon; shop.Rules(w)&(flat.Limits|flat.Earliness|flat.Lots) == 0 && !shop.Has.Closes {
		return true // the root package has checked these sums
	}
	if w.Earliness > 0 {
		p.horizon += shop.LastDue()
	}
	var cycle calendar.Cycle
	for _, hours := range shop.Calendar {
		if shop.Has.MaxWait || shop.Has.Blocking {
			cycle = cycle.With(hours.Cycle())
		}
	}
	period, past := cycle.Delay(0, false), int64(0)
	for _, dates := range [][]int64{shop.Due, shop.Deadline, shop.Latest} {
		for _, date := range dates {
			past = max(past, -date)
		}
	}
	weight := float64(w.Makespan) + float64(w.MaxTardiness) + float64(8*shop.Ops)
	for _, own := range shop.Weight {
		weight += float64(float64(own) * (float64(w.Tardiness) + float64(w.FlowTime) + float64(w.Earliness)))
	}
	if (float64(p.horizon)+float64(past)+float64(period*float64(shop.Ops+1)))*weight >= flat.MaxTime {
		return false
	}
	p.horizon += int64(period) * int64(shop.Ops+1)
	return true
}
