package network

import (
	"slices"

	"github.com/jobshop/jobshop/internal/model/calendar"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// mostInCrew is how many helpers take turns at one need at most.
const mostInCrew = 3

// A crew is the helpers who take turns at a need. The work goes on while any of them works, and each is held
// for all of their own working time within it.
type crew struct {
	helpers []int32
	clock   int32
}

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

// openReliefs opens a use for each further member of the crew that a need has got.
func (n *Network) openReliefs(u, chosen int32) {
	use := n.Uses[u]
	need := &n.Shop.NeedsOf(n.Nodes[use.Node].Mode)[use.need]
	if !need.Handover {
		return
	}
	for i, helper := range n.crewsOf(need)[chosen].helpers[1:] {
		n.change(u).relay = true
		n.openUse(u+1+int32(i), Use{Purpose: Relieves, need: use.need, only: helper, amount: use.amount, relay: true})
	}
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

// helpersOf returns who serves an open use under one of its choices, and the clock on which they work.
func (n *Network) helpersOf(u int32, choice int) (helpers []int32, clock int32) {
	use := &n.Uses[u]
	x := &n.Nodes[use.Node]
	if use.Purpose == Sets {
		return n.Shop.Setters[x.Machine][choice : choice+1], RealTime
	}
	need := &n.Shop.NeedsOf(x.Mode)[use.need]
	switch {
	case need.Handover:
		c := &n.crewsOf(need)[choice]
		return c.helpers, c.clock
	case need.For > 0:
		return need.Among[choice : choice+1], RealTime
	}
	return need.Among[choice : choice+1], n.clockOf[need.Among[choice]]
}

// PlacesFor adds the places that an open use has under one of its choices: up to reach, or for 0 the last.
func (n *Network) PlacesFor(u int32, choice, reach int, out []Place) []Place {
	use := &n.Uses[u]
	x := &n.Nodes[use.Node]
	if x.Early >= far {
		return out
	}
	resource, clock, relay := use.only, x.Clock, use.relay
	if resource < 0 {
		helpers, theirs := n.helpersOf(u, choice)
		resource, clock, relay = helpers[0], n.meet(clock, theirs), len(helpers) > 1
		if clock == noClock || use.Purpose == Helps && n.serves(x, helpers) {
			return out
		}
	}
	w := n.wantOf(u, clock, x.Duration)
	w.crew, w.reach, w.relay = int32(choice), reach, relay
	first := len(out)
	out = n.placesOn(resource, w, out)
	attended := use.Purpose == Sets || use.hold > 0
	kept := out[:first]
	for _, p := range out[first:] {
		if attended {
			p.From = n.attend(x, use, resource, p.From)
		}
		if relay && use.Purpose == Helps {
			n.awaitReliefs(w, &p, n.crewsOf(&n.Shop.NeedsOf(x.Mode)[use.need])[choice].helpers[1:])
		}
		if use.Purpose == Helps && !n.Uses[x.Use].Moved && n.strange(x.Op, resource) {
			p.Moved++
		}
		if p.From < far && p.From-n.Slack <= p.Until {
			kept = append(kept, p)
		}
	}
	return kept
}

// serves reports whether one of some helpers already works on a node, or is about to.
func (n *Network) serves(x *Node, helpers []int32) bool {
	for u := x.Use + 1; u < x.Uses; u++ {
		use := &n.Uses[u]
		if use.Purpose == Helps && slices.Contains(helpers, use.Resource) ||
			use.Purpose == Relieves && use.Resource != unused && slices.Contains(helpers, use.only) {
			return true
		}
	}
	return false
}

// crewsOf lists the crews for a need that may be handed over. Among a few helpers those are all that work longer
// together than without their last member. Among many, a member must add a good part of their own hours, and
// each helper takes a few partners who come next in the list.
func (n *Network) crewsOf(need *flat.Need) []crew {
	const few, partners = 4, 8
	crews, known := n.crews[need]
	if known {
		return crews
	}
	count := len(need.Among)
	var grow func(c crew, last int)
	grow = func(c crew, last int) {
		left := partners
		if len(c.helpers) > 1 && count > few {
			left = 1
		}
		for i := 1; i < count && left > 0 && len(c.helpers) < mostInCrew; i++ {
			next := (last + i) % count
			helper := need.Among[next]
			larger := crew{append(slices.Clip(c.helpers), helper), n.either(c.clock, n.clockOf[helper])}
			if larger.clock == c.clock || larger.clock == noClock || slices.Contains(c.helpers, helper) {
				continue
			}
			if count <= few || 3*(n.workingTime(larger.clock)-n.workingTime(c.clock)) >= n.workingTime(n.clockOf[helper]) {
				grow(larger, next)
				left--
			}
		}
		if !slices.ContainsFunc(crews, c.equal) {
			crews = append(crews, c)
		}
	}
	for i, helper := range need.Among {
		grow(crew{[]int32{helper}, n.clockOf[helper]}, i)
	}
	n.crews[need] = crews
	return crews
}

func (c crew) equal(other crew) bool {
	return len(c.helpers) == len(other.helpers) && !slices.ContainsFunc(c.helpers, func(h int32) bool { return !slices.Contains(other.helpers, h) })
}

// workingTime returns how long a clock runs in a time that holds many shifts.
func (n *Network) workingTime(clock int32) int64 {
	return n.Worked(clock, min(4*n.span+n.Shop.Now, far/2))
}

// either returns the clock of the time in which at least one of two runs, or noClock if that cannot be listed.
func (n *Network) either(a, b int32) int32 {
	if a == b || a == RealTime || b == RealTime {
		return min(a, b)
	}
	pair := [2]int32{min(a, b), max(a, b)}
	clock, known := n.unions[pair]
	if !known {
		clock = noClock
		if union, ok := calendar.Either(n.dials[a].calendar, n.dials[b].calendar); ok {
			clock = n.number(n.meetings.Intern(union))
		}
		n.unions[pair] = clock
	}
	return clock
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

// awaitReliefs narrows the place of a crew's first member by how far the others are free about then.
func (n *Network) awaitReliefs(w *want, p *Place, helpers []int32) {
	for _, helper := range helpers {
		q := n.asQueue(helper)
		if q == nil {
			continue
		}
		u := n.Uses[q.tail].Prev
		if w.reach > 0 {
			via := n.clockOf[helper]
			u = q.at(n, n.Convert(p.From+w.hold/2, w.clock, via), via)
		}
		p.From = max(p.From, q.free(n, w, u))
		n.narrow(p, w, n.Uses[u].Next, q.claimed(n, w, n.Uses[u].Next))
	}
}
