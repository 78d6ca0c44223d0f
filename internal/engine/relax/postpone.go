package relax

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop/internal/engine/network"
	"github.com/jobshop/jobshop/internal/kit/heap"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// postponer goes through a wish in the order of time.
type postponer struct {
	*flat.Times
	linked   [][]int32
	waits    []int32           // by operation, for how many others
	turns    heap.Min[int64]   // of the operations that wait for no other
	arrivals [][]flat.Delivery // by material, what is not taken yet, by rising time
	short    [][]int32         // by material, the operations for which not enough is in sight
}

// postpone moves each operation of a wish behind all that it waits for, and to a time at which its materials are
// there, so that it holds up no queue. What is left in a deadlock keeps its time.
func postpone(t *flat.Times) {
	shop := t.Shop
	p := postponer{Times: t, linked: network.Linked(shop), waits: make([]int32, shop.Ops), short: make([][]int32, len(shop.Materials))}
	for _, material := range shop.Materials {
		p.arrivals = append(p.arrivals, append([]flat.Delivery{{Amount: material.Stock}}, material.Deliveries...))
	}
	open := func(op int32) bool { return t.Present(op) && !shop.IsFixed(op) }
	for op := range int32(shop.Ops) {
		if open(op) {
			for other := range network.Followers(t, p.linked, op) {
				p.waits[other]++
			}
		}
	}
	for op := range int32(shop.Ops) {
		if open(op) && p.waits[op] == 0 {
			p.turns.Push(t.Start[op], op)
		}
	}
	for len(p.turns) > 0 {
		if op := p.turns.Pop().ID; p.supplied(op) {
			p.pass(op)
		}
	}
}

func (p *postponer) delay(op int32, until int64) {
	by := max(0, until-p.Start[op])
	p.Start[op] += by
	p.End[op] += by
}

// supplied reports whether an operation's materials are there at its start. If not, it gets a later turn.
func (p *postponer) supplied(op int32) bool {
	for _, q := range p.Shop.TakesOf(op) {
		lacking := q.Amount
		i := slices.IndexFunc(p.arrivals[q.Material], func(d flat.Delivery) bool {
			lacking -= d.Amount
			return lacking <= 0
		})
		if i < 0 {
			p.short[q.Material] = append(p.short[q.Material], op)
			return false
		}
		if at := p.arrivals[q.Material][i].Time; at > p.Start[op] {
			p.delay(op, at)
			p.turns.Push(at, op)
			return false
		}
	}
	return true
}

// pass books what an operation takes and gives, and lets those that wait for it have their turns.
func (p *postponer) pass(op int32) {
	for _, q := range p.Shop.TakesOf(op) {
		left := p.arrivals[q.Material]
		left[0].Amount -= q.Amount
		for len(left) > 1 && left[0].Amount <= 0 {
			left[1].Amount += left[0].Amount
			left = left[1:]
		}
		p.arrivals[q.Material] = left
	}
	for _, q := range p.Shop.GivesOf(op) {
		gift := flat.Delivery{Time: p.End[op] + p.Shop.Lag[op], Amount: q.Amount}
		i, _ := slices.BinarySearchFunc(p.arrivals[q.Material], gift.Time+1, func(d flat.Delivery, t int64) int { return cmp.Compare(d.Time, t) })
		p.arrivals[q.Material] = slices.Insert(p.arrivals[q.Material], i, gift)
		for _, other := range p.short[q.Material] {
			p.turns.Push(p.Start[other], other)
		}
		p.short[q.Material] = p.short[q.Material][:0]
	}
	for other := range network.Followers(p.Times, p.linked, op) {
		p.delay(other, p.End[op])
		p.waits[other]--
		if p.waits[other] == 0 {
			p.turns.Push(p.Start[other], other)
		}
	}
}
