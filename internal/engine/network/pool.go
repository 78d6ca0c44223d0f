package network

import (
	"math"
	"slices"
)

// A tie hands an amount of a resource on from one use to another, and has the arcs that make the second
// wait for the first. Ties turn a capacity or a stock into arcs, as in the flow networks of Artigues,
// Michelon and Reusser (2003).
type tie struct {
	from, to     int32 // to is 0 while nothing claims it
	giver, taker int32 // their nodes
	arcs         int32
	dead         bool
	listed       bool
	amount       int64
	top          int64 // the level from which on a capacity has these units
}

// pool holds the ties of one resource.
type pool struct {
	id      int32
	ties    []tie
	dead    int
	near    []int32 // the ties that reach into the ranks from lo to hi, and perhaps others
	lo, hi  int32
	dropped int // since near was last cleared of dead ties
}

// offer is a tie as a want sees it.
type offer struct {
	tie           int32
	free, claimed int64
	amount        int64
}

func (n *Network) poolOf(id int32) *pool {
	if c, ok := n.resources[id].(*capacity); ok {
		return &c.pool
	}
	return &n.resources[id].(*stock).pool
}

func (p *pool) empty() {
	p.ties, p.near, p.dead = p.ties[:0], p.near[:0], 0
	p.lo, p.hi = math.MaxInt32, math.MaxInt32
}

// addTie takes the tie's arcs from the caller.
func (p *pool) addTie(n *Network, t tie) {
	t.listed, t.dead = true, false
	t.giver, t.taker = n.Uses[t.from].Node, n.Uses[t.to].Node
	p.near = append(p.near, int32(len(p.ties)))
	p.ties = append(p.ties, t)
	n.edits = append(n.edits, edit{tieAdded, p.id})
}

// dropTie removes a tie with its arcs, and returns it.
func (p *pool) dropTie(n *Network, id int32) tie {
	t := &p.ties[id]
	n.dropArcs(t.arcs)
	t.dead = true
	p.dead++
	p.dropped++
	n.ties = append(n.ties, id)
	n.edits = append(n.edits, edit{tieDropped, p.id})
	return *t
}

func (p *pool) forgetLast() {
	id := int32(len(p.ties) - 1)
	if pop(&p.ties).listed {
		i := len(p.near) - 1
		for p.near[i] != id {
			i--
		}
		p.near = slices.Delete(p.near, i, i+1)
	}
}

func (p *pool) revive(id int32) {
	t := &p.ties[id]
	t.dead = false
	p.dead--
	if !t.listed {
		t.listed = true
		p.near = append(p.near, id)
	}
}

// compact forgets the dead ties once they are many. No trail may refer to them.
func (p *pool) compact() {
	if 2*p.dead > len(p.ties)+16 {
		p.ties = slices.DeleteFunc(p.ties, func(t tie) bool { return t.dead })
		p.dead = 0
		p.lo, p.hi, p.near = 0, -1, p.near[:0]
		for i := range p.ties {
			p.ties[i].listed = false
		}
	}
}

// nearby returns the ties that reach into some ranks. For the highest rank, they are those that nothing claims.
func (p *pool) nearby(n *Network, lo, hi int32) []int32 {
	if lo < p.lo || hi > p.hi {
		p.near = p.near[:0]
		for id := range p.ties {
			p.ties[id].listed = true
			p.near = append(p.near, int32(id))
		}
		p.lo, p.hi = 0, math.MaxInt32
	}
	prune := lo != p.lo || hi != p.hi || lo == math.MaxInt32
	p.lo, p.hi, p.dropped = lo, hi, 0
	kept := p.near[:0]
	for _, id := range p.near {
		t := &p.ties[id]
		t.listed = !t.dead && (!prune || n.Nodes[t.giver].Rank <= hi && (t.to == 0 || n.Nodes[t.taker].Rank >= lo))
		if t.listed {
			kept = append(kept, id)
		}
	}
	p.near = kept
	return kept
}

// around returns the ties among which a want may find its place, and perhaps dead ones.
func (p *pool) around(n *Network, w *want) []int32 {
	if w.reach == 0 {
		return p.nearby(n, math.MaxInt32, math.MaxInt32)
	}
	return p.inFocus(n)
}

// inFocus is nearby for the ranks from Lo to Hi, but may leave some dead ties in.
func (p *pool) inFocus(n *Network) []int32 {
	if p.lo == n.Lo && p.hi == n.Hi && 4*p.dropped < len(p.near) {
		return p.near
	}
	return p.nearby(n, n.Lo, n.Hi)
}

// touching adds to a list the ties that lead from a use or to it, whose amounts add up to a total.
func (p *pool) touching(n *Network, u int32, total int64, list []int32) []int32 {
	gather := func(ids []int32) (sum int64) {
		list = list[:0]
		for _, id := range ids {
			if t := &p.ties[id]; !t.dead && (t.from == u || t.to == u) {
				list = append(list, id)
				sum += t.amount
			}
		}
		return sum
	}
	if gather(p.inFocus(n)) != total {
		gather(p.nearby(n, 0, math.MaxInt32))
	}
	return list
}
