package network

// oven is a queue of runs. The members of a run are neighbours in it, start together, and all last as
// long as the longest.
type oven struct{ queue }

func (o *oven) places(n *Network, w *want, out []Place) []Place {
	u := o.first(n, w)
	for left := max(w.reach, 1); u != o.tail && left > 0; u = n.Uses[u].Next {
		use := &n.Uses[u]
		if use.Purpose == Door || n.Uses[use.Next].Joins {
			continue
		}
		left--
		if p := w.place(o.id); o.join(n, w, u, &p) {
			out = append(out, p)
		}
	}
	return o.queue.places(n, w, out)
}

// join fills in the place in the run that ends with a use, and reports whether the want fits there.
func (o *oven) join(n *Network, w *want, last int32, p *Place) bool {
	shop, op := n.Shop, n.Nodes[w.node].Op
	room := shop.Batch[o.id] - shop.Size[op]
	for u := last; ; u = n.Uses[u].Prev {
		member := n.Uses[u].Node
		room -= shop.Size[n.Nodes[member].Op]
		if n.precedes(member, w.node) || n.precedes(w.node, member) {
			return false
		}
		if !n.Uses[u].Joins {
			break
		}
	}
	x := &n.Nodes[n.Uses[last].Node]
	if room < 0 || shop.Load[x.Op] != shop.Load[op] {
		return false
	}
	p.After, p.Joins = last, true
	p.Duration = max(x.Duration, w.duration)
	p.From = max(p.From, x.Early)
	p.Moved = n.movedBy(w, o.id, last)
	if n.Bounded {
		p.Until = min(p.Until+w.duration, x.Late+x.Duration) - p.Duration
	} else if delay := p.From + p.Duration - x.Early - x.Duration; delay > 0 {
		p.Push = float64(delay) * (x.Flow + n.Idle)
	}
	return p.From-n.Slack <= p.Until
}

func (o *oven) add(n *Network, w *want, p *Place) {
	o.link(n, w.use, p.After)
	n.Uses[w.use].Joins = p.Joins
	o.tie(n, w.use)
	o.tie(n, n.Uses[w.use].Next)
	o.settle(n, w.use)
}

func (o *oven) remove(n *Network, u int32) {
	prev, joined := n.Uses[u].Prev, n.Uses[u].Joins
	next := o.unlink(n, u)
	followed := n.Uses[next].Joins
	n.Uses[next].Joins = followed && joined
	o.tie(n, next)
	switch {
	case joined:
		o.settle(n, prev)
	case followed:
		o.settle(n, next)
	}
}

// settle gives the members of a use's run their common duration. A job that blocks the oven need not
// leave it for a run that it is in itself, so who is in the run bears on its arcs.
func (o *oven) settle(n *Network, u int32) {
	for n.Uses[u].Joins {
		u = n.Uses[u].Prev
	}
	if n.blocking {
		o.tie(n, u)
	}
	last := u
	length := n.Nodes[n.Uses[u].Node].work
	for n.Uses[n.Uses[last].Next].Joins {
		last = n.Uses[last].Next
		length = max(length, n.Nodes[n.Uses[last].Node].work)
	}
	for end := n.Uses[last].Next; u != end; u = n.Uses[u].Next {
		v := n.Uses[u].Node
		if s := n.Nodes[v].Shape; s.Duration != length {
			s.Duration = length
			n.reshape(v, s)
		}
	}
	if n.blocking {
		o.tie(n, u)
	}
}

// shareRun reports whether a node is in the run that another leads in a machine.
func (n *Network) shareRun(v, leader, machine int32) bool {
	u := n.Nodes[v].Use
	if n.Uses[u].Resource != machine {
		return false
	}
	for n.Uses[u].Joins {
		u = n.Uses[u].Prev
	}
	return n.Uses[u].Node == leader
}
