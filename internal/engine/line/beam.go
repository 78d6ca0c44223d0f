package line

import (
	"cmp"
	"math"
	"slices"
)

// Beam is a beam search. It builds orders job by job, and keeps at each depth the nodes that a guide
// ranks best. Its times are rounded, as they only guide. Any goroutine may use it.
type Beam struct {
	*Line
	padded int     // the jobs, rounded up to whole blocks
	sides  [2]side // the front of the order, and its back in the mirror image
	origin int64   // the time that is its 0, just before all work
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
	sums := l.weights.Tardiness|l.weights.FlowTime != 0 && l.jobs <= mostAssigned
	if l.noWait || l.staggered || !sums && !l.inserts() || l.families*padded*m > mostSetups {
		return nil
	}
	b := &Beam{Line: l, padded: padded, origin: max(l.ready[0], slices.Min(l.forward.free)) - 1}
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
	return b
}

// Widen returns the width of the next pass of each of so many searches, or 0 if none is worthwhile. The
// last pass had some width, took a share of the line's budget, and may have gained. Another share is spent in all.
func (b *Beam) Widen(width, searches int, took, spent float64, gained bool) int {
	share := shareProbing
	if gained {
		share = shareBeam
	}
	room := float64(beamBytes / searches / (4*b.jobs + 32*b.stages + 64))
	affordable := min(room, float64(width)*(share-spent)/max(took, 1e-9))
	if affordable < float64(2*width) {
		return 0
	}
	for affordable > 2*beamGrowth*float64(width) { // so that the last pass is as wide as can be
		affordable /= beamGrowth
	}
	return int(affordable)
}

// Nodes returns how many nodes a pass expands. One takes about as long as a step of a Search.
func (b *Beam) Nodes(width int) int64 { return int64(width) * int64(b.jobs) }

// Warmup returns how many steps a Search should make first, for a pass to have a good order.
func (b *Beam) Warmup() int64 {
	if b.inserts() {
		return int64(2 * b.jobs)
	}
	return int64(beamWarmup * float64(b.jobs*b.jobs))
}

// A guide ranks the children of a pass's nodes.
type guide interface {
	// begin prepares for the nodes of the next depth.
	begin()
	// branch offers the children of a node to the pass.
	branch(node int)
}

// level holds the nodes of one depth.
type level struct {
	orders []int16   // by node: the jobs at the front, those not yet placed, and those at the back
	ahead  []int     // by node, how many are at the front
	costs  []float64 // and what they cost, for a sum over the jobs
	times  []float32 // by node and side: its front, and the work done at each stage
}

// child is a node of the next depth.
type child struct {
	rank   float64
	parent int32
	place  int16 // of the job among those that the parent has yet to place
	side   int16
}

// pass is one beam search under way.
type pass struct {
	*Beam
	width     int
	left      int // the jobs that each node has yet to place
	now, next level
	children  []child
	cutoff    float64 // no child of this rank or more is among the best
}

// Order makes one pass, and returns the best order that it finds, or nil if it is stopped or finds none.
// It takes its bearings from a good order. Passes differ by their variant, from 0.
func (b *Beam) Order(width, variant int, good []int32, stopped func() bool) []int32 {
	p := b.newPass(width)
	var g guide
	if b.inserts() {
		g = newIdleGuide(p, variant, good)
	} else {
		g = newPriceGuide(p, variant, good, stopped)
	}
	nodesPerPoll := 1 + 1_000_000/(b.jobs*b.stages)
	for nodes := 1; p.left > 0; p.left-- {
		p.children, p.cutoff = p.children[:0], math.Inf(1)
		for node := range nodes {
			if node%nodesPerPoll == 0 && stopped() {
				return nil
			}
			if node == 0 {
				g.begin()
			}
			g.branch(node)
		}
		p.prune()
		p.descend()
		nodes = len(p.children)
		if nodes == 0 {
			return nil
		}
	}
	best := slices.MinFunc(p.children, func(a, b child) int { return cmp.Compare(a.rank, b.rank) })
	order := make([]int32, b.jobs)
	for i, job := range p.now.orders[slices.Index(p.children, best)*b.jobs:][:b.jobs] {
		order[i] = int32(job)
	}
	return order
}

// newPass returns a pass whose one node has placed no job.
func (b *Beam) newPass(width int) *pass {
	p := &pass{Beam: b, width: width, left: b.jobs}
	for _, l := range []*level{&p.now, &p.next} {
		*l = level{make([]int16, width*b.jobs), make([]int, width), make([]float64, width), make([]float32, width*4*b.stages)}
	}
	for job := range b.jobs {
		p.now.orders[job] = int16(job)
	}
	front, _ := p.times(&p.now, 0, 0)
	back, _ := p.times(&p.now, 0, 1)
	for k, free := range b.forward.free {
		front[k], back[k] = float32(max(1, free-b.origin)), 1
	}
	return p
}

func (p *pass) times(l *level, node, side int) (front, done []float32) {
	m := p.stages
	both := l.times[(2*node+side)*2*m:][:2*m]
	return both[:m], both[m:]
}

// outermost returns the job that a node has placed last on a side, or none.
func (p *pass) outermost(node, side int) int32 {
	lo := p.now.ahead[node]
	place := [2]int{lo - 1, lo + p.left}[side]
	if place < 0 || place == p.jobs {
		return none
	}
	return int32(p.now.orders[node*p.jobs+place])
}

// unplaced returns the jobs that a node has yet to place.
func (p *pass) unplaced(node int) []int16 {
	return p.now.orders[node*p.jobs+p.now.ahead[node]:][:p.left]
}

func (p *pass) newOutlook() outlook {
	byJob := func() []float32 { return make([]float32, p.padded) }
	return outlook{rest: make([]float32, p.stages), bounds: byJob(), idles: byJob(), sums: byJob()}
}

// try puts each job on one side of a node.
func (p *pass) try(node, side int, o *outlook) {
	s := &p.sides[side]
	front, done := p.times(&p.now, node, side)
	o.done = done
	expand(o, s.blockWork, s.blockSetups[p.familyOf(p.outermost(node, side))*len(s.blockWork):], front)
}

// offer takes a child whose rank is below the cutoff.
func (p *pass) offer(c child) {
	p.children = append(p.children, c)
	if len(p.children) > 2*p.width {
		p.prune()
	}
}

// prune keeps the best children, by Hoare's selection.
func (p *pass) prune() {
	c, last := p.children, p.width-1
	if len(c) <= p.width {
		return
	}
	for lo, hi := 0, len(c)-1; lo < hi; {
		pivot, i, k := c[last].rank, lo, hi
		for i <= k {
			for c[i].rank < pivot {
				i++
			}
			for c[k].rank > pivot {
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
	p.children, p.cutoff = c[:p.width], c[last].rank
}

// descend makes the children the nodes.
func (p *pass) descend() {
	n, m := p.jobs, p.stages
	for node, c := range p.children {
		parent, side := int(c.parent), int(c.side)
		order, lo := p.next.orders[node*n:][:n], p.now.ahead[parent]
		copy(order, p.now.orders[parent*n:])
		copy(p.next.times[node*4*m:][:4*m], p.now.times[parent*4*m:])
		from, to := lo+int(c.place), [2]int{lo, lo + p.left - 1}[side]
		order[to], order[from] = order[from], order[to]

		job, d := int32(order[to]), p.sides[side].direction
		front, done := p.times(&p.next, node, side)
		setups, end := p.setups(d, p.outermost(parent, side), job), int64(0)
		for k, work := range p.row(d.work, int(job)) {
			end = max(end, int64(front[k])+setups[k]) + work
			front[k] = float32(end)
			done[k] += float32(work)
		}
		p.next.ahead[node] = lo + 1 - side
		p.next.costs[node] = p.now.costs[parent] + float64(p.costOf(job, p.origin+end))
	}
	p.now, p.next = p.next, p.now
}
