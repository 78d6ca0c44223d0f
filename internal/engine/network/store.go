package network

import "github.com/jobshop/jobshop/internal/model/flat"

// Store writes the window's operations into a schedule. None may be lifted.
func (n *Network) Store(t *flat.Times) {
	for v := int32(1); int(v) < len(n.Nodes); v++ {
		x := &n.Nodes[v]
		if x.Role != Operation {
			break
		}
		if !x.Present {
			t.Omit(x.Op)
			continue
		}
		t.Machine[x.Op], t.Start[x.Op], t.End[x.Op] = x.Machine, n.Start(v), n.End(v)
		if x.Uses > x.Use+1 {
			n.storeStaff(t, x)
		}
	}
}

func (n *Network) storeStaff(t *flat.Times, x *Node) {
	t.Dismiss(x.Op)
	var handovers []flat.Handover
	for u := x.Use + 1; u < x.Uses; u++ {
		use := &n.Uses[u]
		if use.Resource < 0 || use.Purpose != Helps {
			continue
		}
		first := use.Resource
		if n.Shop.NeedsOf(x.Mode)[use.need].Handover {
			first, handovers = n.relay(x, u, handovers)
		}
		n.Shop.Room(t.With, x.Op)[use.need] = first
	}
	t.SetHandovers(x.Op, handovers)
	if n.setterUses == 0 {
		return
	}
	leader := x.Use
	for n.Uses[leader].Joins {
		leader = n.Uses[leader].Prev
	}
	t.Setter[x.Op] = max(n.Uses[leader+1].Resource, flat.Nobody)
}

// relay returns who of a need's crew begins the work, and adds its handovers. The need passes on whenever
// work can go on while its holder is away.
func (n *Network) relay(x *Node, u int32, handovers []flat.Handover) (int32, []flat.Handover) {
	working := func(t int64) int32 {
		for member := u; member == u || member < x.Uses && n.Uses[member].Purpose == Relieves; member++ {
			if helper := n.Uses[member].Resource; helper >= 0 && n.Shop.Calendar[helper].Stretch(t).Start == t {
				return helper
			}
		}
		return n.Uses[u].Resource
	}
	t := n.Opens(x.Clock, x.Early)
	first := working(t)
	for holder := first; ; {
		away := n.Shop.Calendar[holder].Stretch(t).End
		if away >= far || n.Worked(x.Clock, away) >= x.Early+x.Duration {
			return first, handovers
		}
		t = n.Opens(x.Clock, n.Worked(x.Clock, away))
		if n.Shop.Calendar[holder].Stretch(t).Start > t {
			holder = working(t)
			handovers = append(handovers, flat.Handover{Need: n.Uses[u].need, To: holder, At: t})
		}
	}
}
