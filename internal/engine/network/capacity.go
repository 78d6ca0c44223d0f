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

// offers admits the ties that a want could cut into from its earliest start on, and reports whether they
// cover it. It lists those that come free later.
func (c *capacity) offers(n *Network, w *want) (later []offer, covered bool) {
	later, c.open = n.offers[:0], c.open[:0]
	levels := n.capacity[c.id]
	highest := int64(Never)
	if follower, _ := n.blocker(&n.Uses[w.use]); follower != 0 && levels.least >= w.amount {
		highest = levels.least // how long it stays is not known, so it needs units that are always there
	}
	near := c.around(n, w)
	n.Visits += int64(len(near) / 4)
	first, last := n.timeAround(w)
	for _, id := range near {
		t := &c.ties[id]
		if t.dead || n.keys[t.giver] > last || t.to != 0 && n.keys[t.taker] < first {
			continue
		}
		o := offer{tie: id, claimed: Never, amount: t.amount}
		if t.to != 0 {
			o.claimed = n.claims(t.to, w.clock)
			if covered && o.claimed < c.open[len(c.open)-1].claimed || c.passed(n, w, t.to, o.claimed) {
				continue
			}
		}
		o.free = n.letsGo(t.from, w.node, w.clock) + w.ahead
		if o.free-n.Slack > w.late || t.top > highest || n.precedes(w.node, n.Uses[t.from].Node) {
			continue
		}
		if levels.varies {
			if fits := levels.fit(n, w.clock, max(o.free, w.early), w.hold, w.ahead, t.top); fits > w.early {
				o.free = fits
			}
		}
		switch {
		case o.free <= w.early:
			covered = c.admit(o, w.amount)
		case o.free < far:
			later = append(later, o)
		}
	}
	n.offers = later
	return later, covered
}

// timeAround returns between which starts, as of the last sorting, the ties of a want are sought. That spares
// it a look at most of those nearby.
func (n *Network) timeAround(w *want) (first, last int64) {
	if !n.Bounded || w.reach == 0 || w.late >= far {
		return -Never, Never
	}
	const durations = 3
	margin := int64(durations * n.Mean)
	return n.Opens(w.clock, w.early-margin), n.Opens(w.clock, w.late+n.Slack+margin)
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
// It reports whether they cover it.
func (c *capacity) admit(o offer, amount int64) bool {
	i := len(c.open)
	c.open = append(c.open, o)
	for ; i > 0 && c.prefers(o, c.open[i-1]); i-- {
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

// prefers reports whether an offer is claimed later than another. Of equals it prefers the higher layer, which
// other work can use least, and then the one that comes free last, which wastes least.
func (c *capacity) prefers(o, other offer) bool {
	if o.claimed != other.claimed {
		return o.claimed > other.claimed
	}
	if top, theirs := c.ties[o.tie].top, c.ties[other.tie].top; top != theirs {
		return top > theirs
	}
	return o.free >= other.free
}

func (c *capacity) places(n *Network, w *want, out []Place) []Place {
	if w.amount == 0 {
		p := w.place(c.id)
		p.From = max(p.From, n.letsGo(c.door, w.node, w.clock))
		return append(out, p)
	}
	later, covered := c.offers(n, w)
	most := len(out) + 1 + w.reach/2
	best := int64(-Never)
	for from := w.early; ; {
		if covered && c.open[len(c.open)-1].claimed > best {
			tightest := c.open[len(c.open)-1]
			best = tightest.claimed
			p := w.place(c.id)
			p.From = from
			if n.narrow(&p, w, c.ties[tightest.tie].to, best) {
				out = append(out, p)
			}
		}
		later = slices.DeleteFunc(later, func(o offer) bool { return o.free <= from || o.claimed <= best })
		if len(later) == 0 || len(out) == most || best-w.hold >= w.late {
			return out
		}
		from = slices.MinFunc(later, func(a, b offer) int { return cmp.Compare(a.free, b.free) }).free
		for _, o := range later {
			if o.free == from {
				covered = c.admit(o, w.amount)
			}
		}
	}
}

func (c *capacity) add(n *Network, w *want, p *Place) {
	if w.amount == 0 {
		n.change(w.use).arcs = n.bind(c.door, w.use, c.id, 0, 0)
		return
	}
	w.reach = p.reach
	w.early, w.late = p.From, p.From-n.Slack
	if _, covered := c.offers(n, w); !covered {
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
