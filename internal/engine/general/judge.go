package general

import (
	"math"

	"github.com/jobshop/jobshop/internal/engine/network"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Score ranks schedules: first by their excess over the hard limits, and then by their cost.
type Score struct{ Excess, Cost int64 }

// Worst is the score of no schedule.
func Worst() Score { return Score{flat.MaxTime, flat.MaxTime} }

// Less reports whether a score is the better of two.
func (s Score) Less(other Score) bool {
	return s.Excess < other.Excess || s.Excess == other.Excess && s.Cost < other.Cost
}

// term is a node at which cost arises.
type term struct {
	node, job int32
	completes bool // the node's end completes the job
	exit      bool
	terms
	flow  ramp // of an exit: the share of the operation's flow that its arc carries
	delay ramp // and a surcharge on making that start later, which may make more of what follows critical

	// As of the last commit.
	energy, slope      float64
	done, cost, excess int64
}

// judge keeps the cost of a network, and its energy: the cost as the guide smooths it, plus the pressure
// on the hard limits, plus the price of what it passes on to the rest of the shop.
type judge struct {
	*network.Network
	guide
	weights     flat.Weights
	terms       []term  // the first is unused
	jobs        []int32 // the terms that complete a job
	sum, excess int64   // over the terms, and for sum the jobs that are wholly fixed
	// Of the jobs that are wholly fixed.
	makespan, worst int64
	culprit         int     // of jobs, the one that last kept a maximum up
	perMoved        float64 // the energy of a moved operation
	perPenalty      float64 // and of a tick of the penalties
}

func (j *judge) loadTerms(prices *Prices) {
	shop := j.Shop
	j.terms, j.jobs = append(j.terms[:0], term{}), j.jobs[:0]
	j.sum, j.excess, j.makespan, j.worst, j.culprit = 0, 0, 0, 0, 0
	crossing := 0.0
	for v := int32(1); int(v) < len(j.Nodes); v++ {
		x := &j.Nodes[v]
		t := term{node: v, job: shop.Job[x.Op]}
		switch {
		case x.Role == network.JobExit:
			t.exit = true
			t.flow, t.delay = prices.exit(x.Op, -1, x.Early)
			crossing += t.flow.slope(x.Early)
		case x.Role == network.LastLotExit:
			t.exit = true
			t.flow.width, t.delay = 1, ramp{float64(x.Early), 1, prices.unit}
		case x.Role == network.QueueExit:
			t.exit = true
			t.flow, t.delay = prices.exit(x.Op, j.Uses[x.Use].Resource, x.Early)
			crossing += t.flow.slope(x.Early)
		case v == j.CompletionOf(t.job):
			t.completes, t.terms = true, termsOf(shop, &j.weights, t.job)
			j.jobs = append(j.jobs, int32(len(j.terms)))
		case x.Limit == network.Never && !shop.Has.Closes && (!shop.Branches(t.job) || !Dated(shop)) && (x.Present || !Dated(shop)):
			continue
		}
		x.Term = int32(len(j.terms))
		j.terms = append(j.terms, t)
	}
	for i := range j.terms {
		j.terms[i].delay.price += float64(cutPrice * crossing / math.Sqrt(float64(shop.Machines)))
		if prices != nil && prices.Firm {
			j.terms[i].delay.price *= firmPrice
		}
	}
}

// addFinished takes in the jobs that are wholly fixed.
func (j *judge) addFinished(t *flat.Times) {
	for job := range int32(j.Shop.Jobs) {
		if j.Shop.Finished(job) {
			terms, done := termsOf(j.Shop, &j.weights, job), t.Completion(job)
			j.sum += terms.cost(done)
			j.makespan, j.worst = max(j.makespan, done), max(j.worst, done-terms.due)
		}
	}
}

// energyAt returns a term's energy if its node is delayed by so much.
func (j *judge) energyAt(t *term, delay int64) (energy float64) {
	x := &j.Nodes[t.node]
	start := x.Early + delay
	if t.exit {
		return t.flow.energy(start) + t.delay.energy(start)
	}
	if t.completes && x.Present {
		energy = j.energy(&t.terms, j.Reach(x.Clock, start+x.Duration))
	}
	if x.Limit < network.Never {
		r := j.pressure.ramp(t.job)
		energy += r.energy(start - x.Limit)
	}
	return energy
}

// Slope implements network.Judge.
func (j *judge) Slope(v int32) float64 { return j.terms[j.Nodes[v].Term].slope }

// Bend implements network.Judge.
func (j *judge) Bend(v int32, delay int64) float64 {
	t := &j.terms[j.Nodes[v].Term]
	return j.energyAt(t, 0) - t.energy - float64(t.slope*float64(delay))
}

// settle takes in a term's new times.
func (j *judge) settle(t *term) {
	x := &j.Nodes[t.node]
	t.energy, t.slope = j.energyAt(t, 0), 0
	if t.exit {
		t.slope = t.flow.slope(x.Early) + t.delay.slope(x.Early)
		return
	}
	if t.completes && x.Present {
		t.slope = j.slope(&t.terms, j.End(t.node))
		if x.Clock != network.RealTime {
			t.slope *= closedShare
		}
	}
	if x.Limit < network.Never {
		r := j.pressure.ramp(t.job)
		t.slope += r.slope(x.Early - x.Limit)
	}
	j.count(t)
}

// count takes a term's new times into the true cost.
func (j *judge) count(t *term) {
	x := &j.Nodes[t.node]
	var cost int64
	t.done = 0
	if t.completes && x.Present {
		t.done = j.End(t.node)
		cost = t.terms.cost(t.done)
	}
	excess := min(max(0, x.Early-x.Limit), flat.MaxTime/int64(len(j.terms)))
	j.sum += cost - t.cost
	j.excess += excess - t.excess
	t.cost, t.excess = cost, excess
}

// tallied returns the energy of what a schedule costs apart from its times.
func (j *judge) tallied(t network.Tally) float64 {
	w := &j.weights
	return float64(w.Setup*t.Setup+w.Price*t.Price) + float64(j.perPenalty*float64(t.Penalty)) + float64(j.perMoved*float64(t.Moved))
}

// rise returns by how much the energy has risen since the last commit.
func (j *judge) rise(changed []int32, was network.Tally) float64 {
	rise := j.tallied(j.Tally) - j.tallied(was)
	for _, v := range changed {
		if i := j.Nodes[v].Term; i != 0 {
			rise += j.energyAt(&j.terms[i], 0) - j.terms[i].energy
		}
	}
	return rise
}

// scoreBelow returns the score of a whole shop, without the caller's own cost, if its cost is below a limit.
// Otherwise the cost is any that is not. The maxima are seldom sought to the end.
func (j *judge) scoreBelow(limit int64) Score {
	w := &j.weights
	sums := j.sum + w.Setup*j.Setup + w.Moved*j.Moved + w.Price*j.Price + w.Declined*j.Penalty
	makespan, worst := j.makespan, j.worst
	cost := sums + w.Makespan*makespan + w.MaxTardiness*worst
	for i := 0; i < len(j.jobs) && cost < limit && w.Makespan|w.MaxTardiness != 0; i++ {
		k := (i + j.culprit) % len(j.jobs)
		t := &j.terms[j.jobs[k]]
		if !j.Nodes[t.node].Present {
			continue
		}
		makespan, worst = max(makespan, t.done), max(worst, t.done-t.due)
		cost = sums + w.Makespan*makespan + w.MaxTardiness*worst
		if cost >= limit {
			j.culprit = k
		}
	}
	return Score{j.excess, cost}
}
