package replan

import (
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/model/spec"
)

// retimed returns schedules with the old machines and their old orders, in which nothing waits needlessly:
// one with the old helpers, and some in which work leaves a machine that is down, and others take over
// delayed work that they end sooner. The greater the gain that this takes, the less is moved.
// Where moving costs, one more puts the work that the edits have hit behind all the rest.
// Frozen operations, if there are any, go first, with all that they wait for, and keep their helpers.
func (r *replanner) retimed(shop spec.Shop, old *flat.Times, frozen []bool) (all []*flat.Times, err error) {
	g, ok := newGraph(old)
	if !ok || len(g.open) == 0 {
		return nil, nil
	}
	view, err := narrow(shop, old)
	if err != nil {
		return nil, err
	}
	weights := r.Weights(shop)
	ways := []dispatcher{{}}
	displaced := displaced(view.inward(old))
	switch mean := int64(shop.Flat.MeanDuration()); {
	case frozen != nil:
	case shop.Flat.Has.Helpers:
		for _, gain := range []int64{0, 4 * mean, 16 * mean} {
			ways = append(ways, dispatcher{flexible: true, gain: gain, displaced: displaced})
		}
	case displaced != nil:
		ways = append(ways, dispatcher{displaced: displaced})
	}
	dispatch := func(first []bool, ways ...dispatcher) {
		of, groups := order(g, old, first)
		for _, d := range ways {
			d.view, d.graph, d.old = view, g, view.inward(old)
			if t := d.withinLimits(of, groups, weights); t != nil {
				all = append(all, view.outward(t, old))
			}
		}
	}
	dispatch(slices.Clone(frozen), ways...)
	if frozen != nil || weights.Moved == 0 {
		return all, nil
	}
	if spared := spared(g, old); spared != nil {
		dispatch(spared, ways[len(ways)-1])
	}
	return all, nil
}

// spared marks the open operations whose old slots still hold, and that wait for none whose slot does not.
// It returns nil if those are all.
func spared(g *graph, old *flat.Times) []bool {
	f, marked, count := old.Shop, make([]bool, old.Shop.Ops), 0
	for _, op := range g.open {
		start := old.Start[op]
		holds := old.Machine[op] >= 0 && start >= f.EarliestOf(op)
		if mode := old.ModeOf(op); holds && mode >= 0 && old.Busy(op) {
			hours := old.WorkingTime(op)
			busy := func(m int32) bool { return m >= 0 && start < f.Free[m] }
			holds = hours.Worked(old.End[op])-hours.Worked(start) >= f.Modes[mode].Duration &&
				!busy(old.Machine[op]) && !slices.ContainsFunc(old.Helpers(op), busy)
		}
		if holds && !slices.ContainsFunc(g.waits[op], func(other int32) bool { return !marked[other] }) {
			marked[op] = true
			count++
		}
	}
	if count == len(g.open) {
		return nil
	}
	return marked
}

// displaced marks the operations whose machine has closed during their old slots, and that another could
// do. It returns nil if there are none.
func displaced(old *flat.Times) (marked []bool) {
	f := old.Shop
	for op := range int32(f.Ops) {
		m := old.Machine[op]
		if f.IsFixed(op) || !old.Busy(op) || f.IsOven(m) || f.ModeOn(op, int(m)) < 0 {
			continue
		}
		hours, work := f.Calendar[m], f.Modes[old.ModeOf(op)].Duration
		closed := hours.Worked(old.End[op])-hours.Worked(old.Start[op]) < work
		if closed && slices.ContainsFunc(f.ModesOf(op), func(mode flat.Mode) bool { return mode.Machine != m }) {
			if marked == nil {
				marked = make([]bool, f.Ops)
			}
			marked[op] = true
		}
	}
	return marked
}

// group is the operations that are placed together: one, or a run of an oven.
type group struct {
	ops   []int32
	key   int64 // its old start, or that of the earliest operation that waits for it
	first bool
}

// order returns the open operations in their old order and runs, each after all that it waits for.
func order(g *graph, old *flat.Times, first []bool) (of []int32, groups []group) {
	key, ops := g.urgency(old), slices.Clone(g.open)
	if first == nil {
		first = make([]bool, len(key))
	}
	g.close(first)
	alone := make([]bool, len(key)) // it does not start after all that it waits for, or before all that wait for it
	for _, op := range ops {
		for _, other := range g.waits[op] {
			if key[other] == key[op] && old.Busy(other) {
				alone[op], alone[other] = true, true
			}
		}
	}
	flat.SortByKey(ops, key)
	of = make([]int32, len(key))
	for _, wanted := range []bool{true, false} {
		runs := map[[2]int64]int32{}
		for _, op := range slices.Backward(ops) { // a run stands where its last member does
			if first[op] != wanted {
				continue
			}
			run := [2]int64{int64(old.Machine[op]), key[op]}
			shares := old.Busy(op) && old.Shop.IsOven(old.Machine[op]) && !alone[op] && key[op] == old.Start[op]
			if i, ok := runs[run]; ok && shares {
				of[op], groups[i].ops = i, append(groups[i].ops, op)
				continue
			}
			of[op], groups = int32(len(groups)), append(groups, group{[]int32{op}, key[op], wanted})
			if shares {
				runs[run] = of[op]
			}
		}
	}
	// Each part was listed backwards.
	frozen := slices.IndexFunc(groups, func(g group) bool { return !g.first })
	if frozen < 0 {
		frozen = len(groups)
	}
	slices.Reverse(groups[:frozen])
	slices.Reverse(groups[frozen:])
	for i, group := range groups {
		for _, op := range group.ops {
			of[op] = int32(i)
		}
	}
	return of, groups
}

// modeLike returns the mode that an old slot stands for, or if none fits any more the first on its
// machine that takes its helpers, or -1.
func modeLike(old *flat.Times, op int32) int32 {
	f, with := old.Shop, old.Helpers(op)
	takes := func(mode int32) bool {
		return slices.EqualFunc(f.NeedsOf(mode), with, func(n flat.Need, helper int32) bool { return slices.Contains(n.Among, helper) })
	}
	for mode := old.ModeOf(op); mode >= 0 && mode < f.ModeAt[op+1]; mode++ {
		if f.Modes[mode].Machine == old.Machine[op] && takes(mode) {
			return mode
		}
	}
	return -1
}
