package network

import (
	"cmp"
	"math"
	"slices"
)

// Sort ranks the nodes by start.
func (n *Network) Sort() {
	n.rekey(n.Order)
	n.sortRanks(1, int32(len(n.Order)-1))
}

func (n *Network) rekey(nodes []int32) {
	for _, v := range nodes {
		n.keys[v] = n.Start(v)
	}
}

// Reorder takes in the nodes that have Changed, and sorts the ranks within which a new arc points back.
func (n *Network) Reorder(changed []int32) {
	n.rekey(changed)
	lo, hi := int32(math.MaxInt32), int32(0)
	for _, e := range n.edits {
		if e.kind != arcAdded {
			continue
		}
		a := &n.arcs[e.id]
		if from, to := n.Nodes[a.from].Rank, n.Nodes[a.to].Rank; from > to && !a.cyclic {
			lo, hi = min(lo, to), max(hi, from)
		}
	}
	if lo < hi {
		n.sortRanks(lo, hi)
	}
}

// sortRanks sorts by insertion, since little is out of order as a rule.
func (n *Network) sortRanks(lo, hi int32) {
	order, keys := n.Order[lo:hi+1], n.keys
	left := 32 * len(order)
	for i := 1; i < len(order); i++ {
		v, k := order[i], i
		if keys[order[k-1]] <= keys[v] {
			continue
		}
		for ; k > 0 && keys[order[k-1]] > keys[v]; k-- {
			order[k] = order[k-1]
		}
		order[k] = v
		left -= i - k
		if left < 0 {
			slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(keys[a], keys[b]) })
			break
		}
	}
	for i, v := range order {
		n.Nodes[v].Rank = lo + int32(i)
	}
}
