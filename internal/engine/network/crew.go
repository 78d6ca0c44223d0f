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
	first   int32
	reliefs [][]int32 // for each further member, those who may be it; they work alike
	clock   int32
}

// crewsOf lists the crews for a need that may be handed over. Among a few helpers those are all that work longer
// together than without their last member. Among many, a member must add a good part of their own hours.
func (n *Network) crewsOf(need *flat.Need) []crew {
	const few, partners = 4, 8
	crews, known := n.crews[need]
	if known {
		return crews
	}
	var alike [][]int32
	for _, helper := range need.Among {
		i := slices.IndexFunc(alike, func(group []int32) bool { return n.clockOf[group[0]] == n.clockOf[helper] })
		if i < 0 {
			i = len(alike)
			alike = append(alike, nil)
		}
		alike[i] = append(alike[i], helper)
	}
	var grow func(c crew, last int)
	grow = func(c crew, last int) {
		left := partners
		if len(c.reliefs) > 0 && len(need.Among) > few {
			left = 1
		}
		for next := last + 1; next < len(alike) && left > 0 && len(c.reliefs)+1 < mostInCrew; next++ {
			theirs := n.clockOf[alike[next][0]]
			clock := n.either(c.clock, theirs)
			if clock == c.clock || clock == theirs || clock == noClock {
				continue
			}
			if len(need.Among) <= few || 3*(n.workingTime(clock)-n.workingTime(c.clock)) >= n.workingTime(theirs) {
				grow(crew{c.first, append(slices.Clip(c.reliefs), alike[next]), clock}, next)
				left--
			}
		}
		crews = append(crews, c)
	}
	for i, group := range alike {
		for _, helper := range group {
			grow(crew{first: helper, clock: n.clockOf[helper]}, i)
		}
	}
	n.crews[need] = crews
	return crews
}

// holds reports whether a helper is, or may be, a member.
func (c *crew) holds(helper int32) bool {
	return c.first == helper || slices.ContainsFunc(c.reliefs, func(alike []int32) bool { return slices.Contains(alike, helper) })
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

// openReliefs opens a use for each further member of the crew that a need has got.
func (n *Network) openReliefs(u, chosen int32) {
	use := n.Uses[u]
	need := &n.Shop.NeedsOf(n.Nodes[use.Node].Mode)[use.need]
	if !need.Handover {
		return
	}
	for i := range int32(len(n.crewsOf(need)[chosen].reliefs)) {
		n.change(u).relay = true
		n.openUse(u+1+i, Use{Purpose: Relieves, need: use.need, only: chosen*mostInCrew + i, amount: use.amount, relay: true})
	}
}

// reliefsOf returns who may serve a use that relieves. Its field only tells the crew, and its place in that.
func (n *Network) reliefsOf(use *Use) []int32 {
	need := &n.Shop.NeedsOf(n.Nodes[use.Node].Mode)[use.need]
	return n.crewsOf(need)[use.only/mostInCrew].reliefs[use.only%mostInCrew]
}

// awaitReliefs narrows the place of a crew's first member by how far those are free about then who have no like.
func (n *Network) awaitReliefs(w *want, p *Place, reliefs [][]int32) {
	for _, alike := range reliefs {
		q := n.asQueue(alike[0])
		if q == nil || len(alike) > 1 {
			continue
		}
		u := n.Uses[q.tail].Prev
		if w.reach > 0 {
			via := n.clockOf[q.id]
			u = q.at(n, n.Convert(p.From+w.hold/2, w.clock, via), via)
		}
		p.From = max(p.From, q.free(n, w, u))
		n.narrow(p, w, n.Uses[u].Next, q.claimed(n, w, n.Uses[u].Next))
	}
}
