package network

import (
	"iter"
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// append places a node after all that have a place, as the window's Times would like it if that has a timing.
// It reports false if the network is left without a timing. In haste it leaves out a coupled node, since
// that could push any number of others.
func (n *Network) append(v int32, hasty bool) bool {
	if n.waitsForLifted(v) || hasty && (n.binds(v) || n.binds(n.Before(v))) {
		return n.unravel(v)
	}
	mark := n.Mark()
	for _, liked := range [...]bool{true, false} {
		if n.appendUses(v, liked) && n.Tighten(mark, v) {
			return true
		}
		n.Undo(mark)
	}
	return n.unravel(v)
}

// binds reports whether a node is coupled to the next in its chain.
func (n *Network) binds(v int32) bool {
	x := &n.Nodes[v]
	return x.follower != 0 && !x.Loose && Coupled(n.Shop, x.Op)
}

func (n *Network) waitsForLifted(v int32) bool {
	for id := n.Nodes[v].wired; id != 0; id = n.arcs[id].sibling {
		a := &n.arcs[id]
		if from := &n.Nodes[a.from]; a.to == v && a.from != origin && from.Mode == Lifted && from.Rank < n.Nodes[v].Rank {
			return true
		}
	}
	return false
}

// unravel lifts the nodes that are coupled before one that gets no place, and those that wait for them.
func (n *Network) unravel(v int32) bool {
	mark := n.Mark()
	var lift func(u int32)
	lift = func(u int32) {
		if n.Nodes[u].Placed() {
			n.Lift(u)
		} else if u != v {
			return
		}
		if before := n.Before(u); n.binds(before) {
			lift(before)
		}
		var after []int32
		for id := n.Nodes[u].out; id != 0; id = n.arcs[id].nextOut {
			if a := &n.arcs[id]; a.kind >= chained && a.kind != waits && a.to != v {
				after = append(after, a.to)
			}
		}
		for _, w := range after {
			lift(w)
		}
	}
	lift(v)
	return n.Retime(mark, Unlimited) // the setup across a gap may be longer than what was in it
}

func (n *Network) appendUses(v int32, liked bool) bool {
	opened := n.Opened()
	n.Guess(v)
	for u := n.Nodes[v].Use; u != 0; u = n.NextOpen(opened) {
		n.places = n.places[:0]
		if liked {
			n.likedPlaces(u)
		}
		if len(n.places) == 0 || n.missesShift(u) {
			n.lastPlaces(u)
		}
		if len(n.places) == 0 {
			return false
		}
		best, soonest := 0, int64(Never)
		for i := 0; i < len(n.places) && len(n.places) > 1; i++ {
			p := &n.places[i]
			if end := n.Reach(p.Clock, p.From+p.Duration); end < soonest || end == soonest && n.leaner(u, p, &n.places[best]) {
				best, soonest = i, end
			}
		}
		n.Take(u, &n.places[best])
		n.Guess(v)
	}
	return n.Nodes[v].Early < far
}

// leaner reports whether a place holds fewer helpers than another.
func (n *Network) leaner(u int32, p, other *Place) bool {
	if n.Uses[u].Purpose != Helps {
		return false
	}
	_, _, own := n.helperOf(u, int(p.crew))
	_, _, theirs := n.helperOf(u, int(other.crew))
	return len(own) < len(theirs)
}

// missesShift reports whether the helper whom a use would like makes its node end later than in the window's
// Times, and has hours that may be the cause.
func (n *Network) missesShift(u int32) bool {
	if n.Uses[u].Purpose == Works || n.Uses[u].Purpose == Takes || n.clockOf[n.places[0].Resource] == RealTime {
		return false
	}
	end := n.times.End[n.Nodes[n.Uses[u].Node].Op]
	return !slices.ContainsFunc(n.places, func(p Place) bool { return n.Reach(p.Clock, p.From+p.Duration) <= end })
}

// lastPlaces lists the last place of every mode or choice.
func (n *Network) lastPlaces(u int32) {
	v := n.Uses[u].Node
	if op := n.Nodes[v].Op; n.Uses[u].Purpose == Works {
		for mode := n.Shop.ModeAt[op]; mode < n.Shop.ModeAt[op+1]; mode++ {
			n.places = n.PlacesIn(v, mode, 0, n.places)
		}
		return
	}
	for choice := range n.Choices(u) {
		n.places = n.PlacesFor(u, choice, 0, n.places)
	}
}

// likedPlaces lists the last places that agree with the window's Times.
func (n *Network) likedPlaces(u int32) {
	t, use := n.times, &n.Uses[u]
	x := &n.Nodes[use.Node]
	if t.Machine[x.Op] < 0 {
		return
	}
	switch use.Purpose {
	case Works:
		if mode := t.ModeOf(x.Op); mode >= 0 {
			n.places = slices.DeleteFunc(n.PlacesIn(use.Node, mode, 0, n.places), func(p Place) bool { return p.Joins != n.sharedRun(x.Op, &p) })
		}
	case Sets:
		if choice, found := slices.BinarySearch(n.Shop.Setters[x.Machine], t.SetterOf(x.Op)); found {
			n.places = n.PlacesFor(u, choice, 0, n.places)
		}
	case Relieves:
		for choice, helper := range n.reliefsOf(use) {
			relieves := func(h flat.Handover) bool { return h.Need == use.need && h.To == helper }
			if slices.Contains(t.Helpers(x.Op), helper) || slices.ContainsFunc(t.Handovers[x.Op], relieves) {
				n.places = n.PlacesFor(u, choice, 0, n.places)
			}
		}
	case Helps:
		if helpers := t.Helpers(x.Op); int(use.need) < len(helpers) {
			n.likedHelpers(u, helpers[use.need])
		}
	default:
	}
}

func (n *Network) likedHelpers(u, first int32) {
	use := &n.Uses[u]
	x := &n.Nodes[use.Node]
	need := &n.Shop.NeedsOf(x.Mode)[use.need]
	if !need.Handover {
		if choice, found := slices.BinarySearch(need.Among, first); found {
			n.places = n.PlacesFor(u, choice, 0, n.places)
		}
		return
	}
	for choice, c := range n.crewsOf(need) {
		if n.clockOf[c.first] == n.clockOf[first] && c.first != first {
			continue
		}
		lacks := func(h flat.Handover) bool { return h.Need == use.need && !c.holds(h.To) }
		if !c.holds(first) || slices.ContainsFunc(n.times.Handovers[x.Op], lacks) {
			continue
		}
		n.places = n.PlacesFor(u, choice, 0, n.places)
	}
}

// sharedRun reports whether an operation starts together with the one before a place, in the window's Times.
func (n *Network) sharedRun(op int32, p *Place) bool {
	if p.Resource < 0 || !n.Shop.IsOven(p.Resource) || n.Uses[p.After].Purpose == Door {
		return false
	}
	return n.times.Start[n.Nodes[n.Uses[p.After].Node].Op] == n.times.Start[op]
}

// Followers yields the present operations that wait for one through its job, an assembly or a link.
func Followers(t *flat.Times, linked [][]int32, op int32) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		shop := t.Shop
		next := t.Next(op)
		if next >= 0 && !shop.IsFixed(next) && !yield(next) {
			return
		}
		for i := 0; linked != nil && i < len(linked[op]); i++ {
			if other := linked[op][i]; t.Present(other) && !yield(other) {
				return
			}
		}
		for i := 0; next < 0 && i < len(shop.Feeds[shop.Job[op]]); i++ {
			fed := shop.Feeds[shop.Job[op]][i]
			for other := shop.Open[fed]; other <= shop.Last(fed); other++ {
				begins := t.Present(other) && !shop.IsFixed(other) && (other == shop.Open[fed] || t.Previous(other) < 0)
				if begins && !yield(other) {
					return
				}
				if !shop.Branches(fed) {
					break
				}
			}
		}
	}
}
