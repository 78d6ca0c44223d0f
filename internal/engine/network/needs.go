package network

import (
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// openNeeds opens the uses that a node's mode and materials call for. After its machine's use a node has
// one for a setter if the shop has any, one for each material, and then those of its needs.
func (n *Network) openNeeds(v int32) {
	x := &n.Nodes[v]
	u := x.Use + 1 + n.setterUses
	for _, q := range n.Shop.TakesOf(x.Op) {
		n.openUse(u, Use{Purpose: Takes, only: int32(n.Shop.Machines) + q.Material, amount: q.Amount})
		u++
	}
	for i, need := range n.Shop.NeedsOf(x.Mode) {
		n.openUse(u, Use{Purpose: Helps, need: int32(i), only: -1, amount: need.Amount, hold: min(need.For, x.work)})
		u += usesFor(&need)
	}
}

func usesFor(need *flat.Need) int32 {
	if need.Handover {
		return int32(min(len(need.Among), mostInCrew))
	}
	return 1
}

func (n *Network) openUse(u int32, as Use) {
	use := n.change(u)
	as.Node, as.Family, as.Resource = use.Node, use.Family, open
	*use = as
	n.opened = append(n.opened, u)
}

// callSetter opens a node's use of a setter, or closes it, after its setup has changed.
func (n *Network) callSetter(v int32, needed bool) {
	u := n.Nodes[v].Use + 1
	had := n.Uses[u].Resource >= 0
	n.vacate(u, unused)
	if had && n.Nodes[v].fitted {
		n.reshape(v, n.Nodes[v].Shape) // so that it is timed again
	}
	if needed {
		n.openUse(u, Use{Purpose: Sets, only: -1, amount: 1})
	}
}

// Choices returns among how many helpers or crews an open use can choose.
func (n *Network) Choices(u int32) int {
	use := &n.Uses[u]
	x := &n.Nodes[use.Node]
	switch use.Purpose {
	case Sets:
		return len(n.Shop.Setters[x.Machine])
	case Relieves:
		return len(n.reliefsOf(use))
	case Helps:
		need := &n.Shop.NeedsOf(x.Mode)[use.need]
		if need.Handover {
			return len(n.crewsOf(need))
		}
		return len(need.Among)
	default:
		return 1
	}
}

// helperOf returns who serves an open use under one of its choices, the clock on which the work then goes on,
// and who would relieve them.
func (n *Network) helperOf(u int32, choice int) (helper, clock int32, reliefs [][]int32) {
	use := &n.Uses[u]
	x := &n.Nodes[use.Node]
	switch use.Purpose {
	case Takes:
		return use.only, RealTime, nil
	case Sets:
		return n.Shop.Setters[x.Machine][choice], RealTime, nil
	case Relieves:
		return n.reliefsOf(use)[choice], RealTime, nil
	default:
	}
	need := &n.Shop.NeedsOf(x.Mode)[use.need]
	switch {
	case need.Handover:
		c := &n.crewsOf(need)[choice]
		return c.first, c.clock, c.reliefs
	case need.For > 0:
		return need.Among[choice], RealTime, nil
	}
	return need.Among[choice], n.clockOf[need.Among[choice]], nil
}

// PlacesFor adds the places that an open use has under one of its choices: up to reach, or for 0 the last.
func (n *Network) PlacesFor(u int32, choice, reach int, out []Place) []Place {
	use := &n.Uses[u]
	x := &n.Nodes[use.Node]
	if x.Early >= far {
		return out
	}
	resource, theirs, reliefs := n.helperOf(u, choice)
	clock := n.meet(x.Clock, theirs)
	if clock == noClock || use.Purpose != Sets && n.serves(x, resource) {
		return out
	}
	w := n.wantOf(u, clock, x.Duration)
	w.crew, w.reach, w.relay = int32(choice), reach, use.relay || len(reliefs) > 0
	first := len(out)
	out = n.placesOn(resource, w, out)
	attended := use.Purpose == Sets || use.hold > 0
	kept := out[:first]
	for _, p := range out[first:] {
		if attended {
			p.From = n.attend(x, use, resource, p.From)
		}
		n.awaitReliefs(w, &p, reliefs)
		if use.Purpose == Helps && !n.Uses[x.Use].Moved && n.strange(x.Op, resource) {
			p.Moved++
		}
		if p.From < far && p.From-n.Slack <= p.Until {
			kept = append(kept, p)
		}
	}
	return kept
}

// serves reports whether a helper already works on a node.
func (n *Network) serves(x *Node, helper int32) bool {
	return slices.ContainsFunc(n.Uses[x.Use+1:x.Uses], func(use Use) bool { return use.Resource == helper && use.Purpose != Sets })
}

// shadowed reports whether a node has all its helpers, and a schedule would take its slot for that of another
// mode: the cheapest that fits, and the first of equals.
func (n *Network) shadowed(x *Node) bool {
	shop := n.Shop
	helpers := n.helpers[:0]
	for u := x.Use + 1; u < x.Uses; u++ {
		if use := &n.Uses[u]; use.Purpose == Helps && use.Resource >= 0 {
			helpers = append(helpers, use.Resource)
		}
	}
	n.helpers = helpers
	if len(helpers) < len(shop.NeedsOf(x.Mode)) {
		return false
	}
	for mode := shop.ModeAt[x.Op]; mode < shop.ModeAt[x.Op+1]; mode++ {
		m := shop.Modes[mode]
		if m.Machine != x.Machine || m.Duration != x.work && (!shop.IsOven(m.Machine) || m.Duration > x.work || m.Duration == 0) {
			continue
		}
		first := mode < x.Mode
		if shop.Has.Prices && shop.Price[mode] != shop.Price[x.Mode] {
			first = shop.Price[mode] < shop.Price[x.Mode]
		}
		if first && slices.EqualFunc(shop.NeedsOf(mode), helpers, func(need flat.Need, helper int32) bool { return slices.Contains(need.Among, helper) }) {
			return true
		}
	}
	return false
}
