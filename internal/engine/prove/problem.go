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

var errOverflow = errors.New("times this far off, or shifts that repeat together this rarely: sums of them could overflow")

// Problem is a shop and an objective that a model can state. It is never changed.
type Problem struct {
	shop      *flat.Shop
	weights   flat.Weights
	stopped   func() bool
	pairs     int64
	horizon   int64        // if there is a schedule, one of the best ends by then
	pools     [][]int32    // by machine: all that it stands for, or none if an earlier one stands for it
	required  []bool       // by job; see flat.Shop.Required
	chain     []int32      // by operation: two that have the same are in one chain whenever both are done
	fixed     flat.Times   // holds the fixed operations, and no others
	fixedUses [][]flat.Use // by machine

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
	if weights.Faults != nil {
		return nil, errors.New("a hard rule of your own, about which nothing can be proven")
	}
	if p.pairs <= mostPairs {
		p.required = shop.Required()
		p.pools = pools(shop, poolFrom)
		p.pairs += p.size()
	}
	if p.pairs > mostPairs {
		return nil, fmt.Errorf("a shop this large: its model is as big as %d or more pairs of operations that share a machine, and the limit is %d", p.pairs, mostPairs)
	}
	if !p.setHorizon() {
		return nil, errOverflow
	}
	if !p.fewLevels() {
		return nil, errors.New("a capacity whose level changes this often")
	}
	p.prepare()
	return p, nil
}

// prepare finds what all models share.
func (p *Problem) prepare() {
	shop := p.shop
	p.fixed, p.chain = flat.NewTimes(shop), make([]int32, shop.Ops)
	new(flat.Builder).Reset(&p.fixed)
	for op := range int32(shop.Ops) {
		if !shop.IsFixed(op) {
			p.fixed.Omit(op)
		}
		p.chain[op] = op
		if op > shop.First[shop.Job[op]] && !shop.BeginsChain(op) {
			p.chain[op] = p.chain[op-1]
		}
	}
	p.fixedUses = p.fixed.Uses()
}

// fewLevels reports whether time-tabling can afford to walk through all levels within the horizon.
func (p *Problem) fewLevels() bool {
	left := 1 << 20
	for machine := range int32(p.shop.Machines) {
		for t := int64(0); p.shop.IsCapacity(machine) && t < p.shop.Horizon && left > 0; left-- {
			_, t = p.shop.Level(machine, t)
		}
	}
	return left > 0
}

// Complete reports whether every schedule is a solution of the model. One with handovers is not, so
// a Prover's bound then holds only for those without.
func (p *Problem) Complete() bool { return !p.shop.Has.Handovers }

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

// setHorizon reports false if sums within the horizon could overflow.
//
// The shop's own holds the work, setups and lags one after another. Earliness may put them after the last
// due date. Longest waits, blocking and setters may need the shifts to fall just so; but where the whole shop
// stands still for a common period of all the shifts, what follows can come a period sooner.
func (p *Problem) setHorizon() bool {
	shop, w := p.shop, p.weights
	if p.horizon = shop.Horizon; shop.Rules(w)&(flat.Limits|flat.Keep|flat.Setters|flat.Earliness|flat.Lots) == 0 && !shop.Has.Closes {
		return true // the root package has checked these sums
	}
	if w.Earliness > 0 {
		p.horizon += shop.LastDue()
	}
	var cycle calendar.Cycle
	for machine := range int32(shop.Machines) {
		if shop.Has.Couples() || shop.Has.Setters {
			cycle = cycle.With(shop.CycleOf(machine))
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
