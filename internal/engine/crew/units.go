package crew

import (
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// demand sums up what all operations ask of a capacity or a stock.
type demand struct{ unit, total, gained, net int64 }

func (d *demand) add(takes, gives int64) {
	for _, amount := range [...]int64{takes, gives} {
		for amount != 0 {
			d.unit, amount = amount, d.unit%amount
		}
	}
	d.total = min(d.total+takes, flat.MaxTime)
	d.gained += max(0, gives-takes)
	d.net += gives - takes
}

// findUnits makes a pool of each capacity and stock that can hold work up, counted in the greatest common divisor
// of its amounts. It reports false if there are too many units, or the timing of one has no mirror image.
func (s *Staff) findUnits() bool {
	shop := s.shop
	demands := make([]demand, len(s.pool))
	for op := range int32(shop.Ops) {
		if len(shop.GivesOf(op)) > 0 && shop.Lag[op] > 0 {
			return false
		}
		s.eachStock(op, func(resource int32, takes, gives int64) { demands[resource].add(takes, gives) })
		for k := shop.ModeAt[op]; k < shop.ModeAt[op+1] && shop.Has.Capacities; k++ {
			machine := shop.Modes[k].Machine
			if shop.Size[op] == 0 && shop.IsCapacity(machine) && shop.Free[machine] > 0 { // no unit would tell when it is ready
				return false
			}
			demands[machine].add(shop.Size[op], shop.Size[op])
			for _, need := range shop.NeedsOf(k) {
				if need.For > 0 && slices.ContainsFunc(need.Among, shop.IsCapacity) {
					return false
				}
				for _, helper := range need.Among {
					demands[helper].add(need.Amount, need.Amount)
				}
			}
		}
	}
	s.unit = make([]int64, len(s.pool))
	room := int64(min(mostUnits, mostUndo/shop.Ops))
	for resource, d := range demands {
		var arrivals []flat.Delivery
		switch m := int32(resource); {
		case resource >= shop.Machines:
			material := &shop.Materials[resource-shop.Machines]
			arrivals = append([]flat.Delivery{{Amount: material.Stock}}, material.Deliveries...)
		case !shop.IsCapacity(m):
			continue
		case shop.Levels[m] != nil:
			return false
		default:
			arrivals = []flat.Delivery{{Time: shop.Free[m], Amount: shop.Capacity[m]}}
		}
		if arrivals[0].Time == 0 && arrivals[0].Amount >= d.total {
			continue
		}
		if d.unit == 0 || arrivals[0].Amount < 0 {
			return false
		}
		var free slots
		var come int64
		for _, arrival := range arrivals {
			come = min(come+arrival.Amount, d.total)
			if (come+d.gained)/d.unit > room {
				return false
			}
			free = append(free, slices.Repeat(slots{arrival.Time}, int(come/d.unit)-len(free))...)
		}
		left, size := len(free)+int(d.net/d.unit), len(free)+int(d.gained/d.unit)
		if left < 0 {
			return false
		}
		s.pool[resource], s.unit[resource] = s.addPool(free, left, size), d.unit
		room -= int64(size)
	}
	return true
}

// eachStock visits each material that op takes or gives, by its position in Staff.pool.
func (s *Staff) eachStock(op int32, visit func(resource int32, takes, gives int64)) {
	amount := func(all []flat.Quantity, material int32) int64 {
		if i := slices.IndexFunc(all, func(q flat.Quantity) bool { return q.Material == material }); i >= 0 {
			return all[i].Amount
		}
		return 0
	}
	takes, gives := s.shop.TakesOf(op), s.shop.GivesOf(op)
	for _, q := range takes {
		visit(int32(s.shop.Machines)+q.Material, q.Amount, amount(gives, q.Material))
	}
	for _, q := range gives {
		if amount(takes, q.Material) == 0 {
			visit(int32(s.shop.Machines)+q.Material, 0, q.Amount)
		}
	}
}

// loaded adds to some loads that on a capacity or a stock, unless that holds nothing up.
func (s *Staff) loaded(loads []load, resource int32, takes, gives int64) []load {
	unit := s.unit[resource]
	if unit == 0 {
		return loads
	}
	return append(slices.Clip(loads), load{s.pool[resource], [2]int32{int32(takes / unit), int32(gives / unit)}})
}
