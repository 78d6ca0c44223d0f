package network

import (
	"iter"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// Linked returns, for each operation, those that have a link to it, or nil if the shop has no links.
func Linked(shop *flat.Shop) [][]int32 {
	if !shop.Has.Links {
		return nil
	}
	linked := make([][]int32, shop.Ops)
	for op := range int32(shop.Ops) {
		for _, other := range shop.LinksOf(op) {
			linked[other] = append(linked[other], op)
		}
	}
	return linked
}

func (n *Network) present(op int32) bool {
	if v := n.nodeOf[op]; v != 0 {
		return n.Nodes[v].Present
	}
	return n.times.Present(op)
}

// previous is Times.Previous under the window's own choice of routes.
func (n *Network) previous(op int32) int32 {
	for before := op - 1; before >= n.Shop.First[n.Shop.Job[op]] && !n.Shop.BeginsChain(op); before-- {
		if n.present(before) {
			return before
		}
	}
	return -1
}

// next is the same for Times.Next.
func (n *Network) next(op int32) int32 {
	for next := op + 1; next <= n.Shop.Last(n.Shop.Job[op]); next++ {
		if !n.present(next) {
			continue
		}
		if n.Shop.BeginsChain(next) {
			break
		}
		return next
	}
	return -1
}

// chainEnds yields the present operations of a job that no other follows.
func (n *Network) chainEnds(job int32) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		ends := true
		for op := n.Shop.Last(job); op >= n.Shop.First[job]; op-- {
			if !n.present(op) {
				continue
			}
			if ends && !yield(op) || !n.Shop.Branches(job) {
				return
			}
			ends = n.Shop.BeginsChain(op)
		}
	}
}

// wire makes the arcs that lead to a node from its job, its parts and its links, in place of those it had.
func (n *Network) wire(v int32) {
	shop, x := n.Shop, &n.Nodes[v]
	n.dropArcs(x.wired)
	s := x.Shape
	s.wired, s.follower, s.Final, s.release, s.latest = 0, 0, false, 0, Never
	switch {
	case !s.Present:
	case x.Role == Completion:
		for op := range n.chainEnds(x.job) {
			n.feed(&s, op, v, completes, 0)
		}
	default:
		s.release, s.latest = shop.EarliestOf(x.Op), shop.LatestOf(x.Op)
		next := n.next(x.Op)
		s.Final = next < 0
		if next >= 0 {
			s.follower = n.nodeOf[next]
		}
		n.wireOperation(&s, v)
	}
	n.reshape(v, s)
}

func (n *Network) wireOperation(s *Shape, v int32) {
	shop, op := n.Shop, n.Nodes[v].Op
	for _, other := range shop.LinksOf(op) {
		if n.present(other) {
			n.feed(s, other, v, chained, 0)
		}
	}
	before := n.previous(op)
	if before < 0 || shop.IsFixed(before) {
		for _, part := range shop.Parts[shop.Job[op]] {
			for end := range n.chainEnds(part) {
				if before < 0 {
					n.feed(s, end, v, chained, 0)
				} else {
					n.feed(s, end, v, completes, shop.Lag[end])
				}
			}
		}
	}
	if before < 0 {
		return
	}
	if shop.Lots != nil && shop.Lots[before] > 1 {
		n.feed(s, before, v, firstLot, 0)
		n.feed(s, before, v, lastLot, 0)
	} else {
		n.feed(s, before, v, chained, 0)
	}
	switch wait, u := shop.WaitAfter(before), n.nodeOf[before]; {
	case wait == flat.NoLimit || n.Nodes[u].Loose:
	case u != 0:
		s.wired = n.addArc(arc{from: v, to: u, kind: waits, lag: -wait, sibling: s.wired})
	default:
		s.latest = min(s.latest, n.times.End[before]+wait)
	}
}

// feed adds an arc from an operation, which may lie in the past, to a node's wiring.
func (n *Network) feed(s *Shape, op, v int32, k kind, lag int64) {
	a := arc{from: n.nodeOf[op], to: v, kind: k, source: op, lag: lag, sibling: s.wired}
	if a.from == origin {
		t := n.times
		a.lead, a.site = t.End[op], t.Machine[op]
		switch {
		case k == completes:
			s.release = max(s.release, a.lead+lag)
			return
		case k == firstLot:
			a.lead = t.FirstLot(op)
		case k == chained && !n.Shop.Has.Travel:
			s.release = max(s.release, a.lead+n.Shop.Lag[op])
			return
		}
	}
	s.wired = n.addArc(a)
}

// dependants yields the operations that may wait for a job from outside it.
func (n *Network) dependants(job int32) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		shop := n.Shop
		for _, fed := range shop.Feeds[job] {
			for op := shop.Open[fed]; op <= shop.Last(fed); op++ {
				if !shop.IsFixed(op) && !yield(op) {
					return
				}
			}
		}
		for op := shop.First[job]; n.linked != nil && op <= shop.Last(job); op++ {
			for _, other := range n.linked[op] {
				if shop.Job[other] != job && !yield(other) {
					return
				}
			}
		}
	}
}

// Switchable reports whether the window holds all that a change of a job's route bears on.
func (n *Network) Switchable(job int32) bool {
	shop := n.Shop
	outside := func(op int32) bool { return n.nodeOf[op] == 0 && !shop.IsFixed(op) && !shop.RuledOut(op) }
	for op := shop.First[job]; op <= shop.Last(job); op++ {
		if outside(op) || n.owes(n.nodeOf[op]) || shop.IsFixed(op) && (shop.Blocks(op) || shop.Keeps(op)) {
			return false
		}
		for _, other := range shop.LinksOf(op) {
			if outside(other) {
				return false
			}
		}
	}
	for op := range n.dependants(job) {
		if outside(op) {
			return false
		}
	}
	for _, part := range shop.Needs[job] {
		for op := shop.First[part]; op <= shop.Last(part); op++ {
			if outside(op) {
				return false
			}
		}
	}
	return n.ends[job] != 0
}

// Declined stands for a route when a job is not done at all.
const Declined = -1

// Route returns the route that a Switchable job takes, 0 if it has no choice, or Declined.
func (n *Network) Route(job int32) int32 {
	if !n.Nodes[n.ends[job]].Present {
		return Declined
	}
	for op := n.Shop.First[job]; op <= n.Shop.Last(job); op++ {
		if route := n.Shop.RouteOf(op); route != 0 && n.present(op) {
			return route
		}
	}
	return 0
}

// Switch gives a Switchable job another route. Its operations are then all lifted or absent.
func (n *Network) Switch(job, route int32) {
	shop := n.Shop
	for op := shop.Open[job]; op <= shop.Last(job); op++ {
		if v := n.nodeOf[op]; v != 0 && n.Nodes[v].Placed() {
			n.Lift(v)
		}
	}
	for op := shop.Open[job]; op <= shop.Last(job); op++ {
		if v := n.nodeOf[op]; v != 0 {
			n.setPresent(v, route != Declined && shop.OnRoute(op, route))
		}
	}
	n.setPresent(n.ends[job], route != Declined)
	for op := shop.Open[job]; op <= shop.Last(job); op++ {
		if v := n.nodeOf[op]; v != 0 {
			n.wire(v)
		}
	}
	n.wire(n.ends[job])
	for op := range n.dependants(job) {
		if v := n.nodeOf[op]; v != 0 {
			n.wire(v)
		}
	}
}

func (n *Network) setPresent(v int32, present bool) {
	x := &n.Nodes[v]
	if x.Present == present {
		return
	}
	s := x.Shape
	s.Present = present
	n.reshape(v, s)
	switch {
	case x.Role == Completion && present:
		n.Penalty -= n.Shop.Penalty[x.job]
	case x.Role == Completion:
		n.Penalty += n.Shop.Penalty[x.job]
	case present:
		n.supply(v)
	default:
		for _, q := range n.Shop.GivesOf(x.Op) {
			n.stockOf(q.Material).withdraw(n, v)
		}
	}
}

// Awaited adds to a list the jobs that are done and wait for a job.
func (n *Network) Awaited(job int32, list []int32) []int32 {
	for op := range n.dependants(job) {
		if n.present(op) {
			list = append(list, n.Shop.Job[op])
		}
	}
	return list
}

// Lacks adds to a list the declined jobs for which a job waits.
func (n *Network) Lacks(job int32, list []int32) []int32 {
	note := func(other int32) {
		if v := n.ends[other]; v != 0 && !n.Nodes[v].Present {
			list = append(list, other)
		}
	}
	for _, part := range n.Shop.Needs[job] {
		note(part)
	}
	for op := n.Shop.First[job]; op <= n.Shop.Last(job); op++ {
		for _, other := range n.Shop.LinksOf(op) {
			if n.present(op) {
				note(n.Shop.Job[other])
			}
		}
	}
	return list
}

// Coupled reports whether a longest wait or blocking ties an operation's times to those of the next in its chain.
func Coupled(shop *flat.Shop, op int32) bool {
	return shop.WaitAfter(op) != flat.NoLimit || shop.Blocks(op) || shop.Keeps(op)
}

// SetLoose lets the longest wait and the blocking of a node go, or bind. It must be lifted or absent.
func (n *Network) SetLoose(v int32, loose bool) {
	s := n.Nodes[v].Shape
	s.Loose = loose
	n.reshape(v, s)
	if s.follower != 0 {
		n.wire(s.follower)
	}
}
