package bound

import (
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// load is the least that an operation asks of a capacity, whatever its mode.
type load struct {
	op           int32
	amount, hold int64
	energy       int64 // amount × hold, of one mode
	slack        int64 // from when it lets go until its end
}

// loadOn returns op's load on a capacity. Its energy is 0 if some mode does without.
func loadOn(f *flat.Shop, op, machine int32) load {
	least := load{op, flat.MaxTime, flat.MaxTime, flat.MaxTime, flat.MaxTime}
	for mode := f.ModeAt[op]; mode < f.ModeAt[op+1]; mode++ {
		m, needs := f.Modes[mode], f.NeedsOf(mode)
		amount, hold := f.Size[op], m.Duration
		if m.Machine != machine {
			i := slices.IndexFunc(needs, func(n flat.Need) bool { return len(n.Among) == 1 && n.Among[0] == machine })
			if i < 0 {
				return load{}
			}
			amount, hold = needs[i].Amount, needs[i].Until(0, m.Duration, m.Duration)
		}
		least = load{op, min(least.amount, amount), min(least.hold, hold), min(least.energy, amount*hold), min(least.slack, m.Duration-hold)}
	}
	return least
}

// capacityBound treats each capacity as one machine that is that many times as fast, and as one that does
// in turn the work which fills more than half of it.
func (r *relaxed) capacityBound(tails []int64) (bound int64) {
	f := r.f
	if !f.Has.Capacities {
		return 0
	}
	loads := make([][]load, f.Machines)
	add := func(op, m int32) {
		if f.IsCapacity(m) && f.Capacity[m] < flat.MaxTime/2/f.Horizon {
			if l := loadOn(f, op, m); l.energy > 0 {
				loads[m] = append(loads[m], l)
			}
		}
	}
	for op := range int32(f.Ops) {
		if !r.due(op) {
			continue
		}
		add(op, f.Modes[f.ModeAt[op]].Machine)
		for _, need := range f.NeedsOf(f.ModeAt[op]) {
			if len(need.Among) == 1 {
				add(op, need.Among[0])
			}
		}
	}
	for m, list := range loads {
		if len(list) > 0 {
			bound = max(bound, r.boundOfCapacity(int32(m), list, tails))
		}
	}
	return bound
}

func (r *relaxed) boundOfCapacity(m int32, loads []load, tails []int64) int64 {
	cal, capacity := r.f.Calendar[m], r.f.Capacity[m]
	var all, large []task
	head, tail, energy := int64(flat.MaxTime), int64(flat.MaxTime), int64(0)
	for _, l := range loads {
		worked, rest := cal.Worked(r.heads[l.op]), l.slack+tails[l.op]
		all = append(all, task{worked * capacity, l.energy, rest})
		if 2*l.amount > capacity {
			large = append(large, task{worked, l.hold, rest})
		}
		head, tail, energy = min(head, r.heads[l.op]), min(tail, rest), energy+l.energy
	}
	bound := r.jackson(all, func(energy int64) int64 { return cal.Reach((energy + capacity - 1) / capacity) })
	return max(bound, r.jackson(large, cal.Reach), supplied(r.f, m, head, energy)+tail)
}

// supplied returns a time before which a capacity's levels, from a given time on, do not add up to an energy.
func supplied(f *flat.Shop, m int32, from, energy int64) int64 {
	const mostSteps = 1 << 16
	for step := 0; f.Levels[m] != nil && step < mostSteps && from < flat.MaxTime; step++ {
		level, until := f.Level(m, from)
		if level > 0 && level < flat.MaxTime {
			if length := (energy + level - 1) / level; length <= until-from {
				return from + length
			}
			energy -= level * (until - from)
		}
		from = until
	}
	return min(from, f.Horizon)
}
