package line

// idleGuide is for the makespan, after Libralesso, Focke, Secardin and Jost (2022). It builds orders from
// both ends. At first it prefers the least share of idle time, and towards the end the least lower bound:
//
//	rank = bound × (α + (1 - α) × weight × Σ idle time ÷ front), where α is the share of jobs placed
type idleGuide struct {
	*pass
	weight   float64
	totals   [2][]float32 // by side and stage, all work
	upper    float32      // the makespan to beat
	alpha    float64
	outlooks [2]outlook // by side
}

func newIdleGuide(p *pass, variant int, good []int32) *idleGuide {
	g := &idleGuide{pass: p, weight: float64(beamIdleWeights[variant%len(beamIdleWeights)])}
	g.upper = float32(p.makespan(good) - p.origin + 1) // the back begins at 1
	for side, s := range p.sides {
		g.outlooks[side], g.totals[side] = p.newOutlook(), make([]float32, p.stages)
		for i, work := range s.work {
			g.totals[side][i%p.stages] += float32(work)
		}
	}
	return g
}

func (g *idleGuide) begin() { g.alpha = float64(g.jobs-g.left+1) / float64(g.jobs) }

func (g *idleGuide) branch(node int) {
	g.look(node, 0)
	g.look(node, 1)
	side, otherIdle := g.tighterSide(node), float32(0)
	otherFront, otherDone := g.times(&g.now, node, 1-side)
	for k, free := range otherFront {
		otherIdle += (free - otherDone[k]) / free
	}
	o, beta := &g.outlooks[side], (1-g.alpha)*g.weight
	for i, job := range g.unplaced(node) {
		rank := float64(o.bounds[job]) * (g.alpha + float64(beta*float64(o.idles[job]+otherIdle)))
		if rank < g.cutoff && o.bounds[job] < g.upper {
			g.offer(child{rank, int32(node), int16(i), int16(side)})
		}
	}
}

// look tries the jobs on one side of a node.
func (g *idleGuide) look(node, side int) {
	o := &g.outlooks[side]
	_, done := g.times(&g.now, node, side)
	otherFront, otherDone := g.times(&g.now, node, 1-side)
	for k, total := range g.totals[side] {
		mirrored := g.stages - 1 - k
		o.rest[k] = total - done[k] - otherDone[mirrored] + otherFront[mirrored]
	}
	if g.left == 1 { // the two sides meet, with a setup between them
		for k, setup := range g.setups(g.sides[side].direction, int32(g.unplaced(node)[0]), g.outermost(node, 1-side)) {
			o.rest[k] += float32(setup)
		}
	}
	g.try(node, side, o)
}

// tighterSide returns the side on which fewer children can beat the makespan, or else their bounds are higher.
func (g *idleGuide) tighterSide(node int) int {
	if placed := g.jobs - g.left; placed < 2 {
		return placed
	}
	var counts [2]int
	var sums [2]float64
	for side := range g.outlooks {
		count, sum, bounds := 0, 0.0, g.outlooks[side].bounds
		for _, job := range g.unplaced(node) {
			if bounds[job] < g.upper {
				count++
				sum += float64(bounds[job])
			}
		}
		counts[side], sums[side] = count, sum
	}
	if counts[1] < counts[0] || counts[1] == counts[0] && sums[1] > sums[0] {
		return 1
	}
	return 0
}
