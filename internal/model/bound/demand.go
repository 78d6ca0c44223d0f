package bound

import (
	"math/bits"
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// demand is what an operation asks of a set of machines, whatever its mode and helpers.
type demand struct {
	work  int64 // at least, as machines and as helpers
	slack int64 // the least time from when it lets go of one of them until its end
	most  int   // how many of them it holds, at most
}

// pool is a set of machines.
type pool struct {
	shop   *flat.Shop
	inside []bool   // by machine
	served []uint64 // by crew, a bit for each need that only the set can serve
}

func (p *pool) reset(f *flat.Shop, set []int32) {
	p.shop, p.inside, p.served = f, flat.Resized(p.inside, f.Machines), flat.Resized(p.served, len(f.Crews))
	for _, m := range set {
		p.inside[m] = true
	}
	for crew, needs := range f.Crews {
		for i, need := range needs {
			if !slices.ContainsFunc(need.Among, func(helper int32) bool { return !p.inside[helper] }) {
				p.served[crew] |= 1 << i
			}
		}
	}
}

func (p *pool) demandOf(op int32) demand {
	f, least := p.shop, demand{work: flat.MaxTime, slack: flat.MaxTime}
	for mode := f.ModeAt[op]; mode < f.ModeAt[op+1]; mode++ {
		var work int64
		m, held := f.Modes[mode], 0
		if p.inside[m.Machine] {
			work, held, least.slack = occupied(f, op, m), 1, 0
		}
		for i, need := range f.NeedsOf(mode) {
			if p.served[f.Crew[mode]]>>i&1 == 1 {
				hold := need.Until(0, m.Duration, m.Duration)
				work, held, least.slack = min(work+hold, flat.MaxTime), held+1, min(least.slack, m.Duration-hold)
				if need.Handover {
					held += len(need.Among)
				}
			}
		}
		if work == 0 {
			return demand{}
		}
		least.work, least.most = min(least.work, work), max(least.most, held)
	}
	return least
}

// occupied returns the working time that a mode takes of its machine: in an oven, its share of a run.
func occupied(f *flat.Shop, op int32, m flat.Mode) int64 {
	if m.Duration == 0 || !f.IsOven(m.Machine) {
		return m.Duration
	}
	high, low := bits.Mul64(uint64(m.Duration), uint64(f.Size[op]))
	share, _ := bits.Div64(high, low, uint64(f.Batch[m.Machine]))
	return int64(share)
}

// onlyMachine returns the machine of all of op's modes and the least time that it takes there, or -1.
func onlyMachine(f *flat.Shop, op int32) (machine int32, quickest flat.Mode) {
	modes := f.ModesOf(op)
	quickest = modes[0]
	for _, m := range modes[1:] {
		if m.Machine != quickest.Machine {
			return -1, m
		}
		quickest.Duration = min(quickest.Duration, m.Duration)
	}
	return quickest.Machine, quickest
}

// onlyHelp returns for how long op needs the helper in every mode, and the least time that it lasts
// beyond that.
func onlyHelp(f *flat.Shop, op, helper int32) (hold, slack int64) {
	hold, slack = flat.MaxTime, flat.MaxTime
	for mode := f.ModeAt[op]; mode < f.ModeAt[op+1]; mode++ {
		needs, duration := f.NeedsOf(mode), f.Modes[mode].Duration
		i := slices.IndexFunc(needs, func(n flat.Need) bool { return len(n.Among) == 1 && n.Among[0] == helper })
		if i < 0 {
			return 0, 0
		}
		own := needs[i].Until(0, duration, duration)
		hold, slack = min(hold, own), min(slack, duration-own)
	}
	return hold, slack
}

// ovenBound fills each oven's runs, a family at a time and the longest first, as if a piece could be
// split between two runs. No true runs are shorter in all.
func (r *relaxed) ovenBound(tails []int64) (bound int64) {
	f, heads := r.f, r.heads
	if !f.Has.Ovens {
		return 0
	}
	members, shorter := make([][]int32, f.Machines), make([]int64, f.Ops)
	for op := range int32(f.Ops) {
		if m, mode := onlyMachine(f, op); m >= 0 && mode.Duration > 0 && f.IsOven(m) && r.due(op) {
			members[m], shorter[op] = append(members[m], op), -mode.Duration
		}
	}
	for m, ops := range members {
		if len(ops) == 0 {
			continue
		}
		flat.SortByKey(ops, shorter)
		flat.SortByKey(ops, f.Load)
		var work, room int64
		head, tail := heads[ops[0]], tails[ops[0]]
		for i, op := range ops {
			if i == 0 || f.Load[op] != f.Load[ops[i-1]] {
				work, room = work-shorter[op], f.Batch[m]
			}
			if room -= f.Size[op]; room < 0 {
				work, room = work-shorter[op], room+f.Batch[m]
			}
			head, tail = min(head, heads[op]), min(tail, tails[op])
		}
		bound = max(bound, f.Calendar[m].Add(head, work)+tail)
	}
	return bound
}
