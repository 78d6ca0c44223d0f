package network

import (
	"cmp"
	"math"
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// stock is a reservoir. Each amount that arrives, by a delivery or from an operation, is pegged to the
// use that takes it, or lies free.
type stock struct {
	pool
	found []int32
	owed  []int32 // the uses that make up for what the past has taken, which comes first
}

func (s *stock) reset(n *Network, past *Past) {
	s.empty()
	material := s.id - int32(n.Shop.Machines)
	wanted := n.wanted[material]
	for _, arrival := range past.left(material) {
		if wanted <= 0 {
			break
		}
		wanted -= arrival.Amount
		s.addTie(n, tie{from: n.newUse(Use{Purpose: Door, hold: arrival.Time}), amount: arrival.Amount})
	}
	s.owed = s.owed[:0]
	if served := past.served[material]; served > 0 {
		s.owed = append(s.owed, n.newUse(Use{Purpose: Door, hold: served}))
	}
}

// repay lets an amount that the past has taken beyond its arrivals use up the first that the window gives.
// Every taker must wait for those.
func (s *stock) repay(n *Network, owed int64) {
	takes := func(q flat.Quantity) bool { return q.Material == s.id-int32(n.Shop.Machines) }
	for id := 0; owed > 0 && id < len(s.ties); id++ {
		t := &s.ties[id]
		if t.amount == 0 || slices.ContainsFunc(n.Shop.TakesOf(n.Nodes[n.Uses[t.from].Node].Op), takes) {
			continue
		}
		part := min(owed, t.amount)
		t.amount -= part
		owed -= part
		s.owed = append(s.owed, t.from)
	}
	if owed > 0 {
		s.empty()
	}
}

// owes reports whether a node's gifts make up for a shortfall of the past.
func (n *Network) owes(v int32) bool {
	return v != 0 && slices.ContainsFunc(n.Shop.GivesOf(n.Nodes[v].Op), func(q flat.Quantity) bool {
		return slices.Contains(n.stockOf(q.Material).owed, n.Nodes[v].Use)
	})
}

// offers lists the free amounts by when they arrive. While a window is being loaded, those of nodes
// that have no place yet come last.
func (s *stock) offers(n *Network, w *want) []offer {
	offers := n.offers[:0]
	for _, id := range s.nearby(n, math.MaxInt32, math.MaxInt32) {
		t := &s.ties[id]
		v := n.Uses[t.from].Node
		if t.amount == 0 || v == w.node || n.precedes(w.node, v) {
			continue
		}
		a := s.arcOf(n, t.from, w.node)
		o := offer{tie: id, amount: t.amount, free: n.arrivalOn(&a, n.Nodes[v].Early, w.clock)}
		if w.reach == 0 && v != origin && n.Nodes[v].Mode == Lifted {
			o.free = far/2 + int64(n.Nodes[v].Rank)
		}
		offers = append(offers, o)
	}
	slices.SortFunc(offers, func(a, b offer) int { return cmp.Or(cmp.Compare(a.free, b.free), cmp.Compare(a.tie, b.tie)) })
	n.offers = offers
	return offers
}

func (s *stock) arcOf(n *Network, from, to int32) arc {
	use := &n.Uses[from]
	if use.Purpose == Door {
		return arc{to: to, kind: gives, lead: use.hold}
	}
	x := &n.Nodes[use.Node]
	return arc{from: use.Node, to: to, kind: gives, lead: x.Duration, lag: n.Shop.Lag[x.Op]}
}

// places offers the soonest time at which enough has arrived, and the next ones, which leave the
// earlier arrivals to other work.
func (s *stock) places(n *Network, w *want, out []Place) []Place {
	most := len(out) + 1 + w.reach/4
	lacking := w.amount
	last := int64(-1)
	for _, o := range s.offers(n, w) {
		lacking -= o.amount
		p := w.place(s.id)
		p.From = max(p.From, o.free)
		if p.From-n.Slack > p.Until || len(out) == most {
			break
		}
		if lacking <= 0 && p.From > last {
			last = p.From
			out = append(out, p)
		}
	}
	return out
}

// add pegs the last amounts that arrive by the place's time.
func (s *stock) add(n *Network, w *want, p *Place) {
	w.reach = p.reach
	offers := s.offers(n, w)
	count, lacking := 0, w.amount
	for count < len(offers) && (lacking > 0 || offers[count].free <= p.From) {
		lacking -= offers[count].amount
		count++
	}
	lacking = w.amount
	for i := count - 1; i >= 0 && lacking > 0; i-- {
		t := s.dropTie(n, offers[i].tie)
		part := min(lacking, t.amount)
		lacking -= part
		arcs := n.addArc(s.arcOf(n, t.from, w.node))
		for k := 0; lacking == 0 && k < len(s.owed); k++ {
			a := s.arcOf(n, s.owed[k], w.node)
			a.sibling = arcs
			arcs = n.addArc(a)
		}
		s.addTie(n, tie{from: t.from, to: w.use, amount: part, arcs: arcs})
		if part < t.amount {
			s.addTie(n, tie{from: t.from, amount: t.amount - part})
		}
	}
}

func (s *stock) remove(n *Network, u int32) {
	s.found = s.touching(n, u, n.Uses[u].amount, s.found)
	for _, id := range s.found {
		t := s.dropTie(n, id)
		for _, other := range s.near {
			if free := &s.ties[other]; free.from == t.from && free.to == 0 && !free.dead {
				t.amount += s.dropTie(n, other).amount
				break
			}
		}
		s.addTie(n, tie{from: t.from, amount: t.amount})
	}
}

// withdraw takes away what a node gives, and opens the uses that had it.
func (s *stock) withdraw(n *Network, v int32) {
	own := n.Nodes[v].Use
	for id := 0; id < len(s.ties); id++ {
		if t := s.ties[id]; t.from == own && !t.dead && t.to != 0 {
			n.vacate(t.to, open)
		}
	}
	for id := range s.ties {
		if t := &s.ties[id]; t.from == own && !t.dead {
			s.dropTie(n, int32(id))
		}
	}
}

func (n *Network) stockOf(material int32) *stock {
	return n.resources[int32(n.Shop.Machines)+material].(*stock)
}

// supply adds what a node gives.
func (n *Network) supply(v int32) {
	for _, q := range n.Shop.GivesOf(n.Nodes[v].Op) {
		n.stockOf(q.Material).addTie(n, tie{from: n.Nodes[v].Use, amount: q.Amount})
	}
}

// Rivals adds to a list the uses of other nodes, within Lo and Hi, that take a material which a node takes.
func (n *Network) Rivals(v int32, list []int32) []int32 {
	for _, q := range n.Shop.TakesOf(n.Nodes[v].Op) {
		s := n.stockOf(q.Material)
		for _, id := range s.nearby(n, n.Lo, n.Hi) {
			if u := s.ties[id].to; u != 0 && n.Uses[u].Node != v {
				list = append(list, u)
			}
		}
	}
	return list
}

// Reopen takes the place of a use that is not a node's machine away, so that it must get another.
func (n *Network) Reopen(u int32) { n.vacate(u, open) }
