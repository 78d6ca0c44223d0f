package network

import (
	"maps"
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// levels tells how much of a capacity its shifts, its downtime and the fixed work leave at each time.
type levels struct {
	shop    *flat.Shop
	machine int32
	fixed   flat.Steps // the load of fixed work
	varies  bool
	least   int64   // of the levels
	layers  []int64 // the tops, rising
}

// levelsOf returns the levels of each machine that has a capacity.
func levelsOf(shop *flat.Shop) []*levels {
	if !shop.Has.Capacities {
		return nil
	}
	changes := make([][]flat.Step, shop.Machines)
	load := func(m int32, from, until, amount int64) {
		if shop.IsCapacity(m) && until > max(from, shop.Free[m]) {
			changes[m] = append(changes[m], flat.Step{Time: from, Value: amount}, flat.Step{Time: until, Value: -amount})
		}
	}
	for i := range shop.Fixed {
		f := &shop.Fixed[i]
		load(f.Machine, f.Start, f.End, shop.Size[f.Op])
		for k, helper := range f.With {
			load(helper, f.Start, f.Until(k), shop.FixedAmount(f, k))
		}
	}
	all := make([]*levels, shop.Machines)
	for m := range int32(shop.Machines) {
		if shop.IsCapacity(m) {
			all[m] = &levels{shop: shop, machine: m, fixed: flat.Sum(changes[m]), varies: shop.Levels[m] != nil || changes[m] != nil}
			all[m].findLayers()
		}
	}
	return all
}

// at returns the level at a time, and until when it holds.
func (l *levels) at(t int64) (level, until int64) {
	level, until = l.shop.Level(l.machine, t)
	if level >= far {
		return level, until
	}
	load, changes := l.fixed.At(t)
	return level - load, min(until, changes)
}

// findLayers makes a layer of each level that comes up early on, or of a choice of them.
func (l *levels) findLayers() {
	const steps, most = 4096, 12
	whole := l.shop.Capacity[l.machine]
	seen := map[int64]bool{whole: true}
	t := l.shop.Free[l.machine]
	for i := 0; l.varies && i < steps && t < far; i++ {
		level, until := l.at(t)
		seen[min(level, whole)] = true
		t = until
	}
	tops := slices.Sorted(maps.Keys(seen))
	l.least = tops[0]
	stride := (len(tops) + most - 1) / most
	for i, top := range tops {
		if top > 0 && (i == 0 || (len(tops)-1-i)%stride == 0) {
			l.layers = append(l.layers, top)
		}
	}
}

// fit returns the first start on a clock, from a given one on, at which the level is at least top from ahead
// before it until hold after it, or Never.
func (l *levels) fit(n *Network, clock int32, start, hold, ahead, top int64) int64 {
	const mostJumps, lookEffort = 1024, 2
	for i := 0; i < mostJumps && start < far; i++ {
		t := n.Opens(clock, start)
		end := max(t, n.Reach(clock, start+hold))
		t = max(0, t-ahead)
		level, until := l.at(t)
		n.Visits += lookEffort
		for level >= top && until < min(end, far) {
			level, until = l.at(until)
			n.Visits += lookEffort
		}
		if level >= top {
			return start
		}
		if until >= far {
			break
		}
		start = n.Worked(clock, until+ahead)
	}
	return Never
}

// varies reports whether a machine has a capacity whose level changes.
func (n *Network) varies(machine int32) bool {
	return n.capacity != nil && n.capacity[machine] != nil && n.capacity[machine].varies
}
