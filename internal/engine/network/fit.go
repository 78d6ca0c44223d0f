package network

// guards reports whether a use in a place bears on when its node can start, beyond its arcs and the node's clock.
func (n *Network) guards(u int32, p *Place) bool {
	use := &n.Uses[u]
	if use.Purpose == Takes {
		return false
	}
	if n.varies(p.Resource) {
		return true
	}
	return (use.Purpose == Sets || use.hold > 0) && n.Shop.Has.Calendars
}

// fit returns the first start from a given one on that suits a node's calendars and levels, or Never.
func (n *Network) fit(v int32, start int64) int64 {
	const mostRounds = 256
	x := &n.Nodes[v]
	unbroken := !n.pauses(x.Op, x.Machine)
	for range mostRounds {
		if unbroken {
			start = n.Unbroken(x.Clock, start, x.Duration)
		}
		from := start
		for u := x.Use; u < x.Uses && start < far; u++ {
			start = n.fitUse(x, &n.Uses[u], start)
		}
		if start == from {
			return start
		}
		n.Visits++
	}
	return Never
}

func (n *Network) fitUse(x *Node, use *Use, start int64) int64 {
	if use.Resource < 0 || use.Purpose == Takes {
		return start
	}
	hold, ahead := x.Duration, int64(0)
	if use.Purpose == Sets {
		hold, ahead = 0, n.Uses[x.Use].Setup
	} else if use.hold > 0 {
		hold = use.hold
	}
	if use.Purpose == Sets || use.hold > 0 {
		start = n.attend(x, use, use.Resource, start)
	}
	if n.varies(use.Resource) {
		return n.capacity[use.Resource].fit(n, x.Clock, start, hold, ahead, use.top)
	}
	return start
}

// attend returns a start from a given one on, before which a helper cannot attend a node without a break:
// for the beginning of its work, or as its setter for the setup directly before it.
func (n *Network) attend(x *Node, use *Use, helper int32, start int64) int64 {
	if start >= far || !n.Shop.Has.Calendars {
		return start
	}
	own, length, ahead := x.Clock, use.hold, int64(0)
	if use.Purpose == Sets {
		own, length = n.clockOf[x.Machine], n.Uses[x.Use].Setup
		ahead = length
	}
	both := n.meet(own, n.clockOf[helper])
	if both == noClock {
		return Never
	}
	begins := n.Opens(x.Clock, start) - ahead
	worked := n.Unbroken(both, n.Worked(both, max(begins, 0)), length)
	if worked >= far {
		return Never
	}
	if can := n.Opens(both, worked); can > begins {
		return n.Worked(x.Clock, can+ahead)
	}
	return start
}

// fitBefore is fit for a latest start. It knows only that work may not pause, and so may leave it too late.
func (n *Network) fitBefore(x *Node, start int64) int64 {
	if !x.fitted || x.Clock == RealTime || n.pauses(x.Op, x.Machine) {
		return start
	}
	return n.unbrokenBefore(x.Clock, start, x.Duration)
}

// strand makes sure that a node has no timing.
func (n *Network) strand(v int32) { n.HoldBack(v, Never) }
