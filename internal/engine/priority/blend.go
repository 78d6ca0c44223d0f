package priority

import (
	"math"

	"github.com/jobshop/jobshop/internal/engine/simulate"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
)

// Blend holds the parameters of the composite rules. No one setting suits every shop, so searches
// try several.
type Blend struct {
	// Of apparent tardiness cost.
	Lookahead float64 // the slack that divides a job's urgency by e, in mean durations
	Stretch   float64 // the expected time in the shop for each tick of work remaining
	Rest      float64 // how much of the job's remaining work counts beside the operation's own

	// Of the longest tail, each as a weight against a tick of tail.
	Brevity float64 // for a short operation
	Hunger  float64 // for feeding a machine that is about to run out of work, in mean durations
	Reserve float64 // the queue that divides a machine's hunger by e, in mean durations
	Slope   float64 // for a job whose work lies late in the routes

	// Of both.
	Patience float64 // the setup or wait that outweighs a Lookahead of urgency, in mean durations
	Thrift   float64 // see simulate.Policy
	// Bias, if set, holds a head start for each job, in mean durations.
	Bias []float64
}

// Usual returns the blend that suits most shops. With it, the longest tail is the whole rule.
func Usual() Blend {
	return Blend{Lookahead: 4, Stretch: 2, Rest: 0.3, Reserve: 3, Patience: 0.3, Thrift: 1}
}

// Assorted returns blends that each do best on some kind of shop.
func Assorted() []Blend {
	return []Blend{
		{Lookahead: 1.5, Stretch: 1.5, Rest: 0.1, Brevity: 3, Hunger: 6, Reserve: 1.5, Patience: 0.2, Thrift: 3},
		{Lookahead: 10, Stretch: 3, Rest: 1, Brevity: 0.01, Hunger: 10, Reserve: 3, Patience: 0.1, Thrift: 6},
		{Lookahead: 30, Stretch: 2, Rest: 1, Brevity: 2, Hunger: 30, Reserve: 3, Slope: 0.1, Patience: 0.5, Thrift: 10},
		{Lookahead: 4, Stretch: 1, Rest: 0.5, Brevity: 1, Hunger: 3, Reserve: 2, Slope: 4, Patience: 1, Thrift: 0.3},
	}
}

// Vary returns b with each parameter scaled at random, by about e to the power of spread.
func (b Blend) Vary(rng *quickrand.Source, spread float64) Blend {
	for _, p := range []*float64{&b.Lookahead, &b.Stretch, &b.Rest, &b.Brevity, &b.Hunger, &b.Reserve, &b.Slope, &b.Patience, &b.Thrift} {
		*p *= math.Exp(spread * 2 * (rng.Float64() - rng.Float64()))
	}
	return b
}

func (r *Rules) bias(b *Blend, job int32) float64 {
	if b.Bias == nil {
		return 0
	}
	return b.Bias[job] * r.mean
}

// shortlist is how many of a queue's operations a changing score is worked out for.
const shortlist = 32

// Suited returns the composite rule that suits the objective.
func (r *Rules) Suited(b Blend) simulate.Policy {
	if w := r.weights; w.Tardiness+w.Tardy+w.FlowTime > 0 {
		return r.ApparentTardiness(b)
	}
	return r.longestTail(b)
}

// ApparentTardiness is the rule of Vepsalainen and Morton (1987), with the term for setups of Lee,
// Bhaskaran and Pinedo (1997). It prefers a high weight for each tick of work, less so the more
// slack the job has and the longer the machine would have to set up or wait.
func (r *Rules) ApparentTardiness(b Blend) simulate.Policy {
	score := func(_ *simulate.Simulator, op, mode int32, now, start int64) float64 {
		j, own, rest := r.shop.Job[op], r.duration(mode), float64(r.tails[op])
		slack := max(0, r.due[j]-own-b.Stretch*rest-float64(now))
		if r.weights.FlowTime > 0 {
			slack = 0
		}
		discount := (slack-r.bias(&b, j))/b.Lookahead + float64(start-now)/b.Patience
		score := math.Log((own+b.Rest*rest)/(r.weight[j]+1e-9)) + discount/r.mean
		if r.limits != nil && r.limits[op] < r.unlimited() {
			// A limit outweighs any weight, and grows more urgent even once it is out of reach.
			const urgency = 4
			spare := r.limits[op] - own - b.Stretch*rest - float64(now) - r.bias(&b, j)
			score = min(score, math.Log(r.mean/r.heaviest)-urgency+(spare/b.Lookahead+float64(start-now)/b.Patience)/r.mean)
		}
		return score
	}
	return r.priced(simulate.Policy{
		// Keys are made at different times. This one leaves the clock out of the slack.
		Key: func(op, mode int32, now int64) float64 {
			return score(nil, op, mode, now, now) + float64(now)/(b.Lookahead*r.mean)
		},
		Score: score, Shortlist: shortlist, Thrift: b.Thrift,
	})
}

// longestTail prefers the operation with the most work after it, or for the worst lateness the least
// slack after it. That keeps last operations in reserve, to fill the machines at the end.
func (r *Rules) longestTail(b Blend) simulate.Policy {
	shop := r.shop
	key := func(op, mode int32, _ int64) float64 {
		j := shop.Job[op]
		key := b.Brevity*r.duration(mode) - float64(r.tails[op]) - b.Slope*r.slope[j] - r.bias(&b, j)
		if r.weights.MaxTardiness > 0 {
			key += r.dueOf(op)
		} else if r.limits != nil {
			key += r.limits[op]
		}
		return key
	}
	p := simulate.Policy{Key: key, Thrift: b.Thrift}
	if b.Hunger > 0 || shop.Has.Setups || shop.Has.Calendars {
		p.Shortlist, p.Score = shortlist, func(s *simulate.Simulator, op, mode int32, now, start int64) float64 {
			return key(op, mode, now) + float64(start-now)*b.Lookahead/b.Patience - b.Hunger*r.mean*r.hunger(s, op, now, b.Reserve)
		}
	}
	return r.priced(p)
}

// hunger is how badly the machines of op's next three operations need work, the nearest counting
// most. An operation with a choice of machines feeds none in particular.
func (r *Rules) hunger(s *simulate.Simulator, op int32, now int64, reserve float64) (sum float64) {
	shop, share := r.shop, 1.0
	for next := op + 1; next <= min(op+3, shop.Last(shop.Job[op])); next++ {
		if modes := shop.ModesOf(next); len(modes) == 1 {
			m := modes[0].Machine
			// 1/(1+x/4)⁴ is close to exp(-x), and quicker.
			x := 1 + float64(s.Backlog[m]+max(0, s.Free[m]-now))/(4*reserve*r.mean)
			sum += share / (x * x * x * x)
		}
		share /= 2
	}
	return sum
}
