package network

import (
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// recount finds whether a node has another machine, predecessor or helper than in the old schedule.
func (n *Network) recount(v int32) {
	if !n.CountsMoves {
		return
	}
	x := &n.Nodes[v]
	own := &n.Uses[x.Use]
	moved := false
	if was := n.Shop.Was[x.Op]; was.Machine != flat.NewOperation && x.Mode != Lifted {
		moved = was.Machine != x.Machine || own.Prev != 0 && was.After != n.OldUpTo(own.Prev) || n.restaffed(x)
	}
	if moved == own.Moved {
		return
	}
	n.change(x.Use).Moved = moved
	if moved {
		n.Moved++
	} else {
		n.Moved--
	}
}

func (n *Network) restaffed(x *Node) bool {
	for u := x.Use + 1; u < x.Uses; u++ {
		if use := &n.Uses[u]; use.Purpose == Helps && use.Resource >= 0 && n.strange(x.Op, use.Resource) {
			return true
		}
	}
	return false
}

// strange reports whether an operation had other helpers in the old schedule.
func (n *Network) strange(op, helper int32) bool {
	if !n.CountsMoves || n.Shop.Was[op].Machine == flat.NewOperation {
		return false
	}
	return !slices.Contains(n.Shop.WasWith(op), helper)
}

// OldUpTo returns the last operation up to a use of a queue that the old schedule had, or -1.
func (n *Network) OldUpTo(u int32) int32 {
	for n.Uses[u].Purpose != Door && n.isNew(&n.Uses[u]) {
		u = n.Uses[u].Prev
	}
	if use := &n.Uses[u]; use.Purpose != Door {
		return n.Nodes[use.Node].Op
	}
	return n.Uses[u].only
}

// OldFrom returns the first use from one on in its queue whose operation the old schedule had, or the last door.
func (n *Network) OldFrom(u int32) int32 {
	for n.Uses[u].Purpose != Door && n.isNew(&n.Uses[u]) {
		u = n.Uses[u].Next
	}
	return u
}

// recountFrom recounts the first old operation from a use on.
func (n *Network) recountFrom(u int32) {
	if !n.CountsMoves {
		return
	}
	if use := &n.Uses[n.OldFrom(u)]; use.Purpose != Door {
		n.recount(use.Node)
	}
}

// movedBy returns about how many more operations count as moved if a node goes after a use.
func (n *Network) movedBy(w *want, machine, after int32) (moved int32) {
	op := n.Nodes[w.node].Op
	if !n.CountsMoves || n.isNew(&n.Uses[w.use]) {
		return 0
	}
	if n.Shop.Was[op] != (flat.Place{Machine: machine, After: n.OldUpTo(after)}) {
		moved++
	}
	next := &n.Uses[n.OldFrom(n.Uses[after].Next)]
	if next.Purpose == Door {
		return moved
	}
	if n.Shop.Was[n.Nodes[next.Node].Op] != (flat.Place{Machine: machine, After: op}) {
		moved++
	}
	if next.Moved {
		moved--
	}
	return moved
}
