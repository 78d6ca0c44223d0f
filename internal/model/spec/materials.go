package spec

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/jobshop/jobshop/internal/model/flat"
)

const maxDecimals = 9

func (c *compiler) addMaterials() error {
	seen := map[string]bool{}
	for i := range c.shop.Logistics.Materials {
		given := &c.shop.Logistics.Materials[i]
		given.Name = cmp.Or(given.Name, "material "+strconv.Itoa(i+1))
		if seen[given.Name] {
			return Errorf("material %q: two materials have this name", given.Name)
		}
		seen[given.Name] = true
		if fault := badAmount("its stock", given.Stock); fault != "" {
			return Errorf("material %q: %s", given.Name, fault)
		}
		if given.Decimals < 0 || given.Decimals > maxDecimals {
			return Errorf("material %q: its decimals must be from 0 to %d", given.Name, maxDecimals)
		}
		material := flat.Material{Name: given.Name, Decimals: given.Decimals, Stock: given.Stock}
		for k, d := range given.Deliveries {
			if fault := cmp.Or(BadTime("its time", d.Time), badAmount("its amount", d.Amount)); fault != "" {
				return Errorf("material %q: delivery %d: %s", given.Name, k+1, fault)
			}
			material.Deliveries = append(material.Deliveries, flat.Delivery{Time: d.Time, Amount: d.Amount})
			c.latest, c.amounts = max(c.latest, d.Time), c.amounts+float64(d.Amount)
		}
		c.f.Materials = append(c.f.Materials, material)
	}
	return nil
}

func (c *compiler) badQuantities(verb string, quantities []Quantity) string {
	for _, q := range quantities {
		if q.Material < 0 || q.Material >= len(c.f.Materials) {
			return fmt.Sprintf("it %s unknown material %d: the shop has %d materials", verb, q.Material, len(c.f.Materials))
		}
		if fault := badAmount("the amount", q.Amount); fault != "" {
			return fmt.Sprintf("it %s %q: %s", verb, c.f.Materials[q.Material].Name, fault)
		}
		c.amounts += float64(q.Amount)
	}
	return ""
}

// merged returns each material once, and none with an amount of 0.
func merged(quantities []Quantity) (sums []flat.Quantity) {
	for _, q := range slices.SortedFunc(slices.Values(quantities), func(a, b Quantity) int { return a.Material - b.Material }) {
		if last := len(sums) - 1; last >= 0 && int(sums[last].Material) == q.Material {
			sums[last].Amount += q.Amount
		} else if q.Amount > 0 {
			sums = append(sums, flat.Quantity{Material: int32(q.Material), Amount: q.Amount})
		}
	}
	return sums
}

// bindMaterials flattens what operations take and give, and folds that of fixed work into the stocks.
func (c *compiler) bindMaterials() error {
	f := c.f
	if len(f.Materials) == 0 {
		return nil
	}
	if c.amounts >= flat.MaxTime {
		return Errorf("the shop's amounts of materials exceed the limit: their sum could overflow")
	}
	for op := range int32(len(c.shop.extras)) {
		x := c.shop.Extras(op)
		for _, q := range merged(x.Takes) {
			if f.IsFixed(op) {
				f.Materials[q.Material].Stock -= q.Amount
			} else {
				f.Has.Materials = true
				f.Takes.Add(op, q)
			}
		}
		for _, q := range merged(x.Gives) {
			if material := &f.Materials[q.Material]; f.IsFixed(op) {
				material.Deliveries = append(material.Deliveries, flat.Delivery{Time: f.FixedOf(op).End + f.Lag[op], Amount: q.Amount})
			} else {
				f.Gives.Add(op, q)
			}
		}
	}
	for _, material := range f.Materials {
		slices.SortStableFunc(material.Deliveries, func(a, b flat.Delivery) int { return cmp.Compare(a.Time, b.Time) })
	}
	return c.checkSupply()
}

// checkSupply refuses a shop whose work takes more of a material than can ever come, by whichever routes.
func (c *compiler) checkSupply() error {
	f := c.f
	need, come := make([]int64, len(f.Materials)), make([]int64, len(f.Materials))
	required := f.Required()
	for j := range int32(f.Jobs) {
		if required[j] {
			c.addUp(j, f.TakesOf, slices.Min, need)
		}
		c.addUp(j, f.GivesOf, slices.Max, come)
	}
	for i, material := range f.Materials {
		stock := c.shop.Logistics.Materials[i].Stock
		come[i] += stock
		for _, d := range material.Deliveries {
			come[i] += d.Amount
		}
		if taken := stock - material.Stock; need[i] > 0 && need[i]+taken > come[i] {
			return Errorf("the orders need %s %s, and %s ever come", material.Format(need[i]+taken), material.Name, material.Format(come[i]))
		}
	}
	return nil
}

// addUp adds a job's quantities to the totals by material, with pick choosing among its routes' sums.
func (c *compiler) addUp(j int32, of func(op int32) []flat.Quantity, pick func([]int64) int64, totals []int64) {
	f, byRoute := c.f, map[int32][]int64{}
	for op := f.First[j]; op < f.First[j+1]; op++ {
		for _, q := range of(op) {
			if f.Certain(op) {
				totals[q.Material] += q.Amount
			} else if !f.RuledOut(op) {
				byRoute[q.Material] = padded(byRoute[q.Material], int(f.Routes[j]), 0)
				byRoute[q.Material][f.Route[op]-1] += q.Amount
			}
		}
	}
	for material, sums := range byRoute {
		totals[material] += pick(sums)
	}
}
