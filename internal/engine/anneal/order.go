package anneal

import (
	"math/bits"

	"github.com/jobshop/jobshop/internal/kit/radix"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// positions is a set of positions in the order. Taking them out from one end visits nodes in
// topological order, or in reverse, at a cost that hardly depends on the nodes left out.
type positions []uint64

func (s positions) add(p int32) { s[p>>6] |= 1 << (p & 63) }

// addIf is add without a branch.
func (s positions) addIf(p int32, when bool) {
	var bit uint64
	if when {
		bit = 1
	}
	s[p>>6] |= bit << (p & 63)
}

// takeFirst removes the first position of a word that is not empty.
func (s positions) takeFirst(word int32) int32 {
	b := s[word]
	s[word] = b & (b - 1)
	return word<<6 | int32(bits.TrailingZeros64(b))
}

// takeLast removes the last position of a word that is not empty.
func (s positions) takeLast(word int32) int32 {
	k := int32(bits.Len64(s[word])-1) & 63
	s[word] &^= 1 << k
	return word<<6 | k
}

// orderer keeps a graph's order topological.
type orderer struct {
	graph

	marked       positions
	ahead, after []placed // scratch for repair
	displaced    []placed // where nodes were before the repairs of this trial
	sorter       radix.Sorter[int32]
	key          []int64
}

type placed struct{ node, pos int32 }

// repair makes the order agree with a new arc from u to v, which it has the wrong way round, as
// Pearce and Kelly (2006) do: between the two, what leads to u trades places with what follows
// from v. It reports false, and changes nothing, if the arc closes a cycle.
func (o *orderer) repair(u, v int32) bool {
	lo, hi := o.nodes[v].pos, o.nodes[u].pos
	if !o.findFollowers(lo, hi) {
		return false
	}
	o.findLeaders(lo, hi)
	leaders, followers := o.ahead, o.after // the one falls, and the other rises
	o.displaced = append(append(o.displaced, leaders...), followers...)
	i, k := len(leaders)-1, 0
	put := func(v int32) {
		var pos int32
		if k == len(followers) || i >= 0 && leaders[i].pos < followers[k].pos {
			pos, i = leaders[i].pos, i-1
		} else {
			pos, k = followers[k].pos, k+1
		}
		o.order[pos], o.nodes[v].pos = v, pos
	}
	for x := len(leaders) - 1; x >= 0; x-- {
		put(leaders[x].node)
	}
	for _, f := range followers {
		put(f.node)
	}
	return true
}

// findFollowers lists what follows from order[lo] up to hi, and reports false if order[hi] does.
func (o *orderer) findFollowers(lo, hi int32) bool {
	nodes, marked := o.nodes, o.marked
	mark := func(v int32) { p := nodes[v].pos; marked.addIf(p, p <= hi && p > 0) }
	o.after = o.after[:0]
	marked.add(lo)
	for word := lo >> 6; word <= hi>>6; word++ {
		for marked[word] != 0 {
			p := marked.takeFirst(word)
			if p == hi {
				return false
			}
			v := o.order[p]
			n := &nodes[v]
			o.after = append(o.after, placed{v, p})
			mark(n.next)
			if n.part == 0 {
				mark(v + 1)
			} else if len(o.needs) > 0 {
				for _, w := range o.parts[n.part].feeds {
					mark(w)
				}
			}
		}
	}
	return true
}

// findLeaders lists what leads to order[hi] down to lo.
func (o *orderer) findLeaders(lo, hi int32) {
	nodes, marked := o.nodes, o.marked
	mark := func(v int32) { p := nodes[v].pos; marked.addIf(p, p > lo) }
	o.ahead = o.ahead[:0]
	marked.add(hi)
	for word := hi >> 6; word >= lo>>6; word-- {
		for marked[word] != 0 {
			p := marked.takeLast(word)
			v := o.order[p]
			n := &nodes[v]
			o.ahead = append(o.ahead, placed{v, p})
			mark(n.prev)
			if !n.opens {
				mark(v - 1)
				continue
			}
			for _, u := range o.neededBy(v) {
				mark(u)
			}
		}
	}
}

// restoreOrder undoes the repairs.
func (o *orderer) restoreOrder() {
	for i := len(o.displaced) - 1; i >= 0; i-- {
		d := o.displaced[i]
		o.order[d.pos], o.nodes[d.node].pos = d.node, d.pos
	}
}

// sortByTime keeps neighbours in time close in the order, which keeps repairs short.
func (o *orderer) sortByTime() {
	o.key = flat.Resized(o.key, len(o.nodes))
	operations := o.order[1:1]
	for _, v := range o.order[1:] {
		if o.isOperation(v) {
			operations, o.key[v] = append(operations, v), o.done(v)-o.nodes[v].dur/2
		}
	}
	o.sorter.Sort(operations, func(v int32) int64 { return o.key[v] })
	for m := range int32(o.shop.Machines) {
		o.order[1+len(operations)+int(m)] = tail(m)
	}
	for p, v := range o.order {
		o.nodes[v].pos = int32(p)
	}
}
