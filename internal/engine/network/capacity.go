package network

import (
	"cmp"
	"slices"
)

// capacity is a cumulative resource. Each of its units passes from use to use along ties, and a new use
// cuts into the ties that span its time. Where the level changes, the units lie in layers, and a use of a
// layer must lie where the level reaches its top.
type capacity struct {
	pool
	door  int32 // when it is ready
	found []int32
	open  []offer
}

func (c *capacity) reset(n *Network, past *Past) {
	c.empty()
	var filled int64
	held := past.heldOn(c.id)
	layers := n.capacity[c.id].layers
	fill := func(door int32, amount int64) {
		for amount > 0 && len(layers) > 0 {
			part := min(amount, layers[0]-filled)
			c.addTie(n, tie{from: door, amount: part, top: layers[0]})
			amount -= part
			filled += part
			if filled == layers[0] {
				layers = layers[1:]
			}
		}
	}
	for _, h := range held {
		fill(n.newUse(Use{Purpose: Door, hold: max(h.Time, past.free[c.id])}), h.Amount)
	}
	c.door = n.newUse(Use{Purpose: Door, hold: past.free[c.id]})
	fill(c.door, Never)
}

// block lets the lowest units wait for the job of a fixed operation to go on.
func (c *capacity) block(n *Network, u int32) {
	left := n.Uses[u].amount
	for id := int32(0); left > 0 && int(id) < len(c.ties); id++ {
		if t := c.ties[id]; !t.dead && n.Uses[t.from].Purpose == Door {
			part := min(left, t.amount)
			left -= part
			c.dropTie(n, id)
			c.connect(n, t.from, 0, t.amount-part, t.top)
			c.connect(n, u, 0, part, t.top)
		}
	}
}

// offers lists the ties that a want could cut into, by when they come free.
func (c *capacity) offers(n *Network, w *want) []offer {
	offers := n.offers[:0]
	levels := n.capacity[c.id]
	highest := int64(Never)
	if follower, _ := n.blocker(&n.Uses[w.use]); follower != 0 && levels.least >= w.amount {
		highest = levels.least // how long it stays is not known, so it needs units that are always there
	}
	for _, id := range c.around(n, w) {
		t := &c.ties[id]
		if t.top > highest {
			continue
		}
		o := offer{tie: id, claimed: Never, amount: t.amount}
		if t.to != 0 {
			o.claimed = n.claims(t.to, w.clock)
			if c.passed(n, w, t.to, o.claimed) {
				continue
			}
		}
		o.free = n.letsGo(t.from, w.node, w.clock) + w.ahead
		if levels.varies {
			o.free = levels.fit(n, w.clock, max(o.free, w.early), w.hold, w.ahead, t.top)
		}
		if o.free < far && o.free-n.Slack <= w.late && !n.precedes(w.node, n.Uses[t.from].Node) {
			offers = append(offers, o)
		}
	}
	slices.SortFunc(offers, func(a, b offer) int { return cmp.Or(cmp.Compare(a.free, b.free), cmp.Compare(a.tie, b.tie)) })
	n.offers = offers
	return offers
}

// passed reports whether a use claims the capacity too soon for a want to go before it.
func (c *capacity) passed(n *Network, w *want, u int32, claimed int64) bool {
	if n.precedes(n.Uses[u].Node, w.node) {
		return true
	}
	if n.Bounded {
		return claimed+n.Slack < w.early+w.hold
	}
	return claimed+n.Nodes[n.Uses[u].Node].Duration <= w.early
}

// admit adds an offer to those chosen, which are the fewest that are claimed last and cover an amount.
// Of equals it prefers the one that comes free last, which wastes least. It reports whether they cover it.
func (c *capacity) admit(o offer, amount int64) bool {
	i := len(c.open)
	c.open = append(c.open, o)
	for ; i > 0 && c.open[i-1].claimed <= o.claimed; i-- {
		c.open[i] = c.open[i-1]
	}
	c.open[i] = o
	for i := range c.open {
		amount -= c.open[i].amount
		if amount <= 0 {
			c.open = c.open[:i+1]
			return true
		}
	}
	return false
}

func (c *capacity) places(n *Network, w *want, out []Place) []Place {
	if w.amount == 0 {
		p := w.place(c.id)
		p.From = max(p.From, n.letsGo(c.door, w.node, w.clock))
		return append(out, p)
	}
	offers := c.offers(n, w)
	c.open = c.open[:0]
	most := len(out) + 1 + w.reach/2
	best := int64(-Never)
	for i, o := range offers {
		from := max(o.free, w.early)
		if !c.admit(o, w.amount) || i+1 < len(offers) && offers[i+1].free <= from {
			continue
		}
		tightest := c.open[len(c.open)-1]
		if tightest.claimed <= best {
			continue
		}
		best = tightest.claimed
		p := w.place(c.id)
		p.From = from
		if n.narrow(&p, w, c.ties[tightest.tie].to, tightest.claimed) {
			out = append(out, p)
		}
		if len(out) == most || best-w.hold >= w.late || best >= far {
			break
		}
	}
	return out
}

func (c *capacity) add(n *Network, w *want, p *Place) {
	if w.amount == 0 {
		n.change(w.use).arcs = n.bind(c.door, w.use, c.id, 0, 0)
		return
	}
	w.reach = p.reach
	w.early, w.late = p.From, Never
	c.open = c.open[:0]
	covered := false
	for _, o := range c.offers(n, w) {
		if covered && o.free > p.From {
			break
		}
		covered = c.admit(o, w.amount)
	}
	if !covered {
		n.strand(w.node)
		return
	}
	left := w.amount
	use := n.change(w.use)
	use.top = 0
	for _, o := range c.open {
		t := c.dropTie(n, o.tie)
		part := min(left, t.amount)
		left -= part
		use.top = max(use.top, t.top)
		c.connect(n, t.from, t.to, t.amount-part, t.top)
		c.connect(n, t.from, w.use, part, t.top)
		c.connect(n, w.use, t.to, part, t.top)
	}
}

func (c *capacity) connect(n *Network, from, to int32, amount, top int64) {
	if amount == 0 {
		return
	}
	t := tie{from: from, to: to, amount: amount, top: top}
	if to != 0 {
		t.arcs = n.bind(from, to, c.id, 0, 0)
	}
	c.addTie(n, t)
}

// remove joins the ties that lead to a use with those that lead on from it, layer by layer.
func (c *capacity) remove(n *Network, u int32) {
	if n.Uses[u].amount == 0 {
		n.dropArcs(n.Uses[u].arcs)
		n.change(u).arcs = 0
		return
	}
	c.found = c.touching(n, u, 2*n.Uses[u].amount, c.found)
	c.open = c.open[:0]
	for _, id := range c.found {
		if t := c.dropTie(n, id); t.from == u {
			c.open = append(c.open, offer{tie: id, amount: t.amount})
		}
	}
	for _, id := range c.found {
		in := c.ties[id]
		for i := 0; i < len(c.open) && in.to == u; i++ {
			if out := c.ties[c.open[i].tie]; out.top == in.top {
				part := min(in.amount, c.open[i].amount)
				in.amount -= part
				c.open[i].amount -= part
				c.merge(n, in.from, out.to, part, in.top)
			}
		}
	}
}

// merge is connect, but adds the amount to a tie between the same uses if there is one.
func (c *capacity) merge(n *Network, from, to int32, amount, top int64) {
	for i := 0; i < len(c.near) && amount > 0; i++ {
		if t := &c.ties[c.near[i]]; t.from == from && t.to == to && t.top == top && !t.dead {
			amount += c.dropTie(n, c.near[i]).amount
			break
		}
	}
	c.connect(n, from, to, amount, top)
}
