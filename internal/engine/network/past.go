package network

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// Past is what the work before a window has left of each resource.
type Past struct {
	shop   *flat.Shop
	free   []int64           // by machine
	family []int32           // by machine
	old    []int32           // by machine, its latest operation that the old schedule had, or -1
	held   [][]flat.Delivery // by capacity, the amounts that come free, and when
	stocks [][]flat.Delivery // by material, what arrives
	served []int64           // by material, when the last of what has been deducted arrives
	taken  []int64           // by material, and not yet deducted from that
}

// Reset leaves the fixed work alone in the past.
func (p *Past) Reset(shop *flat.Shop) {
	p.shop = shop
	p.free = append(p.free[:0], shop.Free...)
	p.family = append(p.family[:0], shop.LastFamily...)
	p.old = slices.Repeat([]int32{-1}, shop.Machines)
	p.held = make([][]flat.Delivery, len(shop.Capacity))
	p.stocks = make([][]flat.Delivery, len(shop.Materials))
	p.served = make([]int64, len(shop.Materials))
	p.taken = make([]int64, len(shop.Materials))
	for k, material := range shop.Materials {
		p.stocks[k] = append([]flat.Delivery{{Amount: max(material.Stock, 0)}}, material.Deliveries...)
		p.taken[k] = max(-material.Stock, 0)
	}
}

// Add takes in unfixed operations of a schedule, which come by rising start.
func (p *Past) Add(t *flat.Times, ops []int32) {
	for _, op := range ops {
		if t.Present(op) {
			p.add(t, op)
		}
	}
}

func (p *Past) add(t *flat.Times, op int32) {
	shop := p.shop
	for _, q := range shop.TakesOf(op) {
		p.taken[q.Material] += q.Amount
	}
	for _, q := range shop.GivesOf(op) {
		p.stocks[q.Material] = append(p.stocks[q.Material], flat.Delivery{Time: t.End[op] + shop.Lag[op], Amount: q.Amount})
	}
	if !t.Busy(op) {
		return
	}
	m := t.Machine[op]
	if shop.Was != nil && shop.Was[op].Machine != flat.NewOperation {
		p.old[m] = op
	}
	if setter := t.SetterOf(op); setter != flat.Nobody {
		p.hold(op, setter, t.Start[op], 1)
	}
	p.hold(op, m, leavesAt(t, op), sizeOf(shop, op))
	if len(t.Helpers(op)) == 0 {
		return
	}
	mode := t.ModeOf(op)
	needs := shop.NeedsOf(mode)
	for i, helper := range t.Helpers(op)[:min(len(needs), len(t.Helpers(op)))] {
		p.hold(op, helper, needs[i].Until(t.Start[op], t.End[op], shop.Modes[mode].Duration), needs[i].Amount)
	}
	for _, h := range t.Handovers[op] {
		p.hold(op, h.To, t.End[op], needs[h.Need].Amount)
	}
}

func sizeOf(shop *flat.Shop, op int32) int64 {
	if shop.Size == nil {
		return 1
	}
	return shop.Size[op]
}

// leavesAt returns when an operation's job leaves its machine.
func leavesAt(t *flat.Times, op int32) int64 {
	shop := t.Shop
	if !shop.Blocks(op) && !shop.Keeps(op) {
		return t.End[op]
	}
	next := t.Next(op)
	switch {
	case next < 0:
		return t.End[op]
	case shop.Keeps(op) && t.Machine[next] != t.Machine[op]:
		return max(t.End[op], t.End[next])
	}
	return max(t.End[op], t.Start[next])
}

func (p *Past) hold(op, machine int32, until, amount int64) {
	if p.shop.IsCapacity(machine) {
		p.held[machine] = append(p.held[machine], flat.Delivery{Time: until, Amount: amount})
	} else if until >= p.free[machine] {
		p.free[machine], p.family[machine] = until, p.shop.Family[op]
	}
}

// heldOn returns the amounts of a capacity that come free last, the latest first, as far as they fill it.
func (p *Past) heldOn(machine int32) []flat.Delivery {
	held := p.held[machine]
	slices.SortStableFunc(held, func(a, b flat.Delivery) int { return cmp.Compare(b.Time, a.Time) })
	room := p.shop.Capacity[machine]
	for i, h := range held {
		room -= h.Amount
		if room <= 0 {
			p.held[machine] = held[:i+1]
			break
		}
	}
	return p.held[machine]
}

// left returns what arrives of a material and is not taken yet, by rising time. The past has had the first to arrive.
func (p *Past) left(material int32) []flat.Delivery {
	stock := p.stocks[material]
	slices.SortStableFunc(stock, func(a, b flat.Delivery) int { return cmp.Compare(a.Time, b.Time) })
	for len(stock) > 0 && p.taken[material] > 0 {
		part := min(stock[0].Amount, p.taken[material])
		p.taken[material] -= part
		p.served[material] = max(p.served[material], stock[0].Time)
		stock[0].Amount -= part
		if stock[0].Amount == 0 {
			stock = stock[1:]
		}
	}
	p.stocks[material] = stock
	return stock
}
