package anneal

import (
	"github.com/jobshop/jobshop/internal/model/flat"
)

// part is the run of a job that lies in the region, or a machine's tail. Costs arise at its end.
type part struct {
	first, last int32
	job         int32   // -1 for a tail
	ready       int64   // when first may start, in real time, for all that lies before the region
	terms       Terms   // zero unless the job ends here
	feeds       []int32 // first nodes of the jobs in the region that wait for it
	exits       []exit

	done, cost    int64 // its end in real time, and its share of the objective's sums
	energy, slope float64

	// Its end lies offset later in real time than on clock, as long as it is in (from, to].
	clock            int32
	from, to, offset int64
}

// ClosedShare is about how much real time passes for each tick of a clock that sometimes stops.
const ClosedShare = 1.3

// idle is the part of the nodes whose ends cost nothing.
const idle = 1

// Terms is how a job's completion enters the objective.
type Terms struct {
	Counts                   bool
	release, Due             int64
	perLate, ifLate, perTick int64 // for each tick late, for being late, and for each tick in the shop

	fine     int64 // for each tick past the deadline; 0 if there is none
	deadline Limit
}

func TermsOf(shop *flat.Shop, w *flat.Weights, job int32) Terms {
	weight := shop.Weight[job]
	t := Terms{
		Counts: true, release: shop.Release[job], Due: shop.Due[job],
		perLate: w.Tardiness * weight, ifLate: w.Tardy * weight, perTick: w.FlowTime * weight,
	}
	if at := shop.DeadlineOf(job); at != flat.NoLimit {
		t.fine, t.deadline = w.Fine, limitOf(shop, w, job, at)
	}
	return t
}

func (t *Terms) Cost(done int64) int64 {
	late := max(0, done-t.Due)
	return t.perLate*late + t.ifLate*min(late, 1) + t.perTick*(done-t.release) + t.fine*max(0, done-t.deadline.at)
}

// judge keeps the cost of a graph, and its energy: the cost as the guide smooths it, plus the
// price of what it passes on to the rest of the shop.
type judge struct {
	Guide
	sum             int64 // over the parts, and the jobs that are all fixed
	makespan, worst int64 // of the jobs that are all fixed
	culprit         int   // the part that last kept the cost up
}

func (j *judge) loadCosts(g *graph, whole bool) {
	j.sum, j.makespan, j.worst = 0, 0, 0
	crossing := 0.0
	for i := idle + 1; i < len(g.parts); i++ {
		p := &g.parts[i]
		p.done = g.done(p.last)
		for k := range p.exits {
			crossing += p.exits[k].flow.Slope(0)
		}
	}
	for i := idle + 1; i < len(g.parts); i++ {
		p := &g.parts[i]
		for k := range p.exits {
			p.exits[k].delay.Price += float64(cutPrice * crossing / float64(g.shop.Machines))
			p.exits[k].anchor(g.arrival(p.last, g.nodes[p.last].end, p.exits[k].clock))
		}
	}
	if !whole {
		return
	}
	for _, f := range g.shop.Fixed {
		if job := g.shop.Job[f.Op]; f.Op == g.shop.Last(job) {
			t := TermsOf(g.shop, &g.weights, job)
			j.sum, j.makespan, j.worst = j.sum+t.Cost(f.End), max(j.makespan, f.End), max(j.worst, f.End-t.Due)
		}
	}
}

// realTime returns the real time of an end of a part.
func (g *graph) realTime(p *part, end int64) int64 {
	clock := g.nodes[p.last].clock
	if clock == 0 || end == 0 {
		return end
	}
	if clock != p.clock || end <= p.from || end > p.to {
		c := g.clocks[clock]
		done := c.Reach(end)
		open := c.Around(done - 1)
		p.clock, p.offset = clock, done-end
		p.from, p.to = open.Start-p.offset, open.End-p.offset
	}
	return end + p.offset
}

// energyAt returns the energy of a part with a given end.
func (j *judge) energyAt(g *graph, p *part, end int64) (energy float64) {
	if p.terms.Counts {
		energy = j.Energy(&p.terms, g.realTime(p, end))
	}
	for i := range p.exits {
		e := &p.exits[i]
		energy += e.energy(g.arrival(p.last, end, e.clock))
	}
	return energy
}

// settle takes in a part's new end.
func (j *judge) settle(g *graph, p *part) {
	end := g.nodes[p.last].end
	p.slope = 0
	if p.terms.Counts {
		p.done = g.realTime(p, end)
		cost := p.terms.Cost(p.done)
		j.sum, p.cost = j.sum+cost-p.cost, cost
		p.slope = j.Slope(&p.terms, p.done)
		if g.nodes[p.last].clock != 0 {
			p.slope *= ClosedShare
		}
	}
	for i := range p.exits {
		e := &p.exits[i]
		p.slope += e.slope(g.arrival(p.last, end, e.clock))
	}
}

// costBelow returns the objective's value for a whole shop if it is below a limit, and otherwise
// any value that is not. The maxima are seldom sought to the end.
func (j *judge) costBelow(g *graph, limit int64) int64 {
	w := &g.weights
	sums := j.sum + w.Setup*g.setups + w.Moved*g.moved + w.Price*g.price
	makespan, worst := j.makespan, j.worst
	cost := sums + w.Makespan*makespan + w.MaxTardiness*worst
	if w.Makespan|w.MaxTardiness == 0 {
		return cost
	}
	parts := g.parts[idle+1:]
	for i := 0; i < len(parts) && cost < limit; i++ {
		k := (i + j.culprit) % len(parts)
		p := &parts[k]
		makespan, worst = max(makespan, p.done), max(worst, p.done-p.terms.Due)
		if cost = sums + w.Makespan*makespan + w.MaxTardiness*worst; cost >= limit {
			j.culprit = k
		}
	}
	return cost
}
