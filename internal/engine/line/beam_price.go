package line

import "slices"

// priceGuide is for sums over the jobs. It builds orders from the front, and ranks a node by an estimate
// of the whole cost:
//
//	rank = cost so far + pressure × mean front + Σ price, over the jobs not yet placed
//
// A good order tells when each place ends, and its pressure: what a tick's delay costs the jobs after it.
// A job at a place then costs its own lateness, and its mean work at that pressure. Its price is the least
// such cost among the places left, less each place's dual value in the assignment of jobs to places.
type priceGuide struct {
	*pass
	outlook
	pressures []float64 // by place, for each stage
	prices    []float64 // by place and job: the price once that place is taken

	// At this depth.
	pressure float64
	present  []float64
}

func newPriceGuide(p *pass, variant int, good []int32, stopped func() bool) *priceGuide {
	n := p.jobs
	g := &priceGuide{pass: p, outlook: p.newOutlook(), prices: make([]float64, n*n)}
	fronts, ends := p.fronts(good), make([]int64, n)
	for place := range ends {
		ends[place] = p.row(fronts, place+1)[p.stages-1]
	}
	g.findPressures(good, ends, beamPressures[variant%len(beamPressures)])
	costs := g.costs(ends)
	duals := assignmentDuals(costs, n, stopped)
	for place := n - 2; place >= 0; place-- {
		for job := range n {
			later := (place+1)*n + job
			price := costs[later] - duals[place+1]
			if place < n-2 {
				price = min(price, g.prices[later])
			}
			g.prices[place*n+job] = price
		}
	}
	return g
}

func (g *priceGuide) findPressures(order []int32, ends []int64, factor float64) {
	g.pressures = make([]float64, g.jobs)
	total, margin := float64(g.weights.Makespan), 1+int64(beamMargin*g.mean)
	for place, job := range slices.Backward(order) {
		g.pressures[place] = factor * total / float64(g.stages)
		total += float64(g.costOf(job, ends[place]+margin)-g.costOf(job, ends[place]-margin)) / float64(2*margin)
	}
}

// costs returns, by place and job, what the job costs there.
func (g *priceGuide) costs(ends []int64) []float64 {
	costs := make([]float64, g.jobs*g.jobs)
	for job := range g.jobs {
		work := int64(0)
		for _, duration := range g.row(g.forward.work, job) {
			work += duration
		}
		for place, end := range ends {
			costs[place*g.jobs+job] = float64(g.costOf(int32(job), end)) + float64(float64(work)*g.pressures[place])
		}
	}
	return costs
}

func (g *priceGuide) begin() {
	place := g.jobs - g.left
	g.pressure, g.present = g.pressures[place], g.prices[place*g.jobs:][:g.jobs]
}

func (g *priceGuide) branch(node int) {
	g.try(node, 0, &g.outlook)
	base := g.now.costs[node]
	for _, job := range g.unplaced(node) {
		base += g.present[job]
	}
	for i, job := range g.unplaced(node) {
		rank := base - g.present[job] + float64(g.pressure*float64(g.sums[job]))
		if rank >= g.cutoff {
			continue
		}
		end := g.origin + int64(g.bounds[job]) + g.backward.work[int(job)*g.stages] // without a rest, the bound is the last start
		rank += float64(g.costOf(int32(job), end))
		if rank < g.cutoff {
			g.offer(child{rank, int32(node), int16(i), 0})
		}
	}
}
