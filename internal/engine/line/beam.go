package line

import (
	"cmp"
	"math"
	"slices"
)

// Beam is the beam search for the makespan of Libralesso, Focke, Secardin and Jost (2022). It builds orders
// from both ends, and keeps at each depth the nodes with the best guide: at first the least share of idle
// time, and towards the end the least lower bound. Its times are rounded, as they only guide.
// Any goroutine may use it.
type Beam struct {
	*Line
	padded int       // the jobs, rounded up to whole blocks
	sides  [2]side   // the front of the order, and its back in the mirror image
	total  []float32 // by stage, all work
}

// side holds a direction of the line in the layout of expand.
type side struct {
	*direction
	blockWork   []float32
	blockSetups []float32 // one table for each family of the job before
}

// NewBeam returns the line's beam search, or nil if it has none.
func (l *Line) NewBeam() *Beam {
	padded, m := (l.jobs+block-1)/block*block, l.stages
	if !l.inserts() || l.staggered || l.families*padded*m > mostSetups {
		return nil
	}
	b := &Beam{Line: l, padded: padded, total: make([]float32, m)}
	for i, d := range []*direction{&l.forward, &l.backward} {
		s := side{d, make([]float32, padded*m), make([]float32, l.families*padded*m)}
		for job := range l.jobs {
			at := job/block*block*m + job%block
			for k, work := range l.row(d.work, job) {
				s.blockWork[at+k*block] = float32(work)
			}
			for before := range l.families {
				for k, setup := range l.row(d.setups, before*l.families+int(l.family[job])) {
					s.blockSetups[before*padded*m+at+k*block] = float32(setup)
				}
			}
		}
		b.sides[i] = s
	}
	for i, work := range l.forward.work {
		b.total[i%m] += float32(work)
	}
	return b
}

// Widen returns the width of the next pass of each of so many searches, or 0 if none is worthwhile. The
// last pass had some width and took a share of the line's budget, and another share is spent in all.
func (b *Beam) Widen(width, searches int, took, spent float64) int {
	room := float64(beamBytes / searches / (4*b.jobs + 32*b.stages + 64))
	affordable := min(room, float64(width)*(shareBeam-spent)/max(took, 1e-9))
	if affordable < float64(2*width) {
		return 0
	}
	for affordable > 2*beamGrowth*float64(width) { // so that the last pass is as wide as can be
		affordable /= beamGrowth
	}
	return int(affordable)
}

// Nodes returns how many nodes a pass expands. One takes no longer than a step of a Search.
func (b *Beam) Nodes(width int) int64 { return int64(width) * int64(b.jobs) }

// level holds the nodes of one depth.
type level struct {
	orders []int16   // by node: the jobs at the front, those not yet placed, and those at the back
	times  []float32 // by node and side: its front, and the work done at each stage
}

// child is a node of the next depth.
type child struct {
	guide  float32
	parent int32
	place  int32 // of the job in the parent's order
}

// pass is one beam search under way. Its nodes have placed all jobs but those from lo up to hi.
type pass struct {
	*Beam
	width      int
	idleWeight float32
	lo, hi     int
	now, next  level
	children   []child
	cutoff     float32 // no child with this guide or more is among the best

	rest, bounds, idles []float32
}

// Order makes one pass, and returns the best order that it finds, or nil if it is stopped. Passes differ
// by their variant, from 0.
func (b *Beam) Order(width, variant int, stopped func() bool) []int32 {
	n, m := b.jobs, b.stages
	p := &pass{Beam: b, width: width, hi: n, idleWeight: beamIdleWeights[variant/2%len(beamIdleWeights)]}
	p.rest, p.bounds, p.idles = make([]float32, m), make([]float32, b.padded), make([]float32, b.padded)
	for _, l := range []*level{&p.now, &p.next} {
		*l = level{make([]int16, width*n), make([]float32, width*4*m)}
	}
	p.plantRoot()
	nodesPerPoll := int(b.StepsPerMillisecond())
	for depth, nodes := 0, 1; depth < n; depth++ {
		side := (depth + variant) % 2
		p.children, p.cutoff = p.children[:0], math.MaxFloat32
		for node := range nodes {
			if node%nodesPerPoll == 0 && stopped() {
				return nil
			}
			p.branch(node, side)
		}
		p.prune()
		p.descend(side)
		nodes = len(p.children)
	}
	order := make([]int32, n)
	for i, job := range p.now.orders[slices.Index(p.children, slices.MinFunc(p.children, compare))*n:][:n] {
		order[i] = int32(job)
	}
	return order
}

// plantRoot makes the node without jobs. Its fronts begin at 1, so that no share divides by 0.
func (p *pass) plantRoot() {
	for job := range p.jobs {
		p.now.orders[job] = int16(job)
	}
	for side, s := range p.sides {
		front, _ := p.times(&p.now, 0, side)
		origin := slices.Min(s.free)
		for k, free := range s.free {
			front[k] = float32(free - origin + 1)
		}
	}
}

func (p *pass) times(l *level, node, side int) (front, done []float32) {
	m := p.stages
	both := l.times[(2*node+side)*2*m:][:2*m]
	return both[:m], both[m:]
}

// outermost returns the job that a node has placed last on a side, or none.
func (p *pass) outermost(order []int16, side int) int32 {
	place := [2]int{p.lo - 1, p.hi}[side]
	if place < 0 || place == len(order) {
		return none
	}
	return int32(order[place])
}

// branch collects the children of a node that may be among the best:
//
//	guide = bound × (α + (1 - α) × weight × Σ idle time ÷ front), where α is the share of jobs placed
func (p *pass) branch(node, side int) {
	m, order := p.stages, p.now.orders[node*p.jobs:][:p.jobs]
	front, done := p.times(&p.now, node, side)
	otherFront, otherDone := p.times(&p.now, node, 1-side)
	otherIdle := float32(0)
	for k := range m {
		mirrored := m - 1 - k
		p.rest[k] = p.total[[2]int{k, mirrored}[side]] - done[k] - otherDone[mirrored] + otherFront[mirrored]
		otherIdle += (otherFront[k] - otherDone[k]) / otherFront[k]
	}
	s := &p.sides[side]
	expand(p.bounds, p.idles, s.blockWork, s.blockSetups[p.familyOf(p.outermost(order, side))*len(s.blockWork):], front, done, p.rest)
	alpha := float32(p.jobs-(p.hi-p.lo)+1) / float32(p.jobs)
	beta := (1 - alpha) * p.idleWeight
	for i, job := range order[p.lo:p.hi] {
		guide := p.bounds[job] * (alpha + float32(beta*(p.idles[job]+otherIdle)))
		if guide >= p.cutoff {
			continue
		}
		p.children = append(p.children, child{guide, int32(node), int32(p.lo + i)})
		if len(p.children) > 2*p.width {
			p.prune()
		}
	}
}

func compare(a, b child) int { return cmp.Compare(a.guide, b.guide) }

// prune keeps the best children, by Hoare's selection.
func (p *pass) prune() {
	c, last := p.children, p.width-1
	if len(c) <= p.width {
		return
	}
	for lo, hi := 0, len(c)-1; lo < hi; {
		pivot, i, k := c[last].guide, lo, hi
		for i <= k {
			for c[i].guide < pivot {
				i++
			}
			for c[k].guide > pivot {
				k--
			}
			if i <= k {
				c[i], c[k] = c[k], c[i]
				i, k = i+1, k-1
			}
		}
		if k < last {
			lo = i
		}
		if last < i {
			hi = k
		}
	}
	p.children, p.cutoff = c[:p.width], c[last].guide
}

// descend makes the children the nodes.
func (p *pass) descend(side int) {
	n, m, s := p.jobs, p.stages, &p.sides[side]
	edge := [2]int{p.lo, p.hi - 1}[side]
	for node, c := range p.children {
		order := p.next.orders[node*n:][:n]
		copy(order, p.now.orders[int(c.parent)*n:])
		copy(p.next.times[node*4*m:][:4*m], p.now.times[int(c.parent)*4*m:])
		order[edge], order[c.place] = order[c.place], order[edge]
		job := int32(order[edge])
		front, done := p.times(&p.next, node, side)
		setups, end := p.setups(s.direction, p.outermost(order, side), job), float32(0)
		for k, work := range p.row(s.work, int(job)) {
			end = max(end, front[k]+float32(setups[k])) + float32(work)
			front[k] = end
			done[k] += float32(work)
		}
	}
	p.now, p.next = p.next, p.now
	p.lo, p.hi = p.lo+1-side, p.hi-side
}
