package replan

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop/internal/kit/heap"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/model/spec"
	"github.com/jobshop/jobshop/internal/model/timing"
)

// retimed returns schedules with the old machines and their old orders, in which nothing waits needlessly:
// one with the old helpers, and one in which others take over delayed work that they end sooner. Frozen
// operations, if there are any, go first, with all that they wait for, and keep their helpers.
func (r *replanner) retimed(shop spec.Shop, old *flat.Times, frozen []bool) (all []*flat.Times, err error) {
	g, ok := newGraph(old)
	if !ok {
		return nil, nil
	}
	view, err := narrow(shop, old)
	if err != nil {
		return nil, err
	}
	plan, groups := order(g, old, slices.Clone(frozen))
	weights := r.Weights(shop)
	for _, flexible := range []bool{false, true} {
		if flexible && (frozen != nil || !shop.Flat.Has.Helpers) {
			break
		}
		d := dispatcher{view: view, graph: g, old: view.inward(old), flexible: flexible}
		if !d.run(plan, groups) {
			continue
		}
		if f := view.shop; f.Rules(weights)&(flat.MaxWait|flat.Blocking|flat.Earliness) != 0 && f == shop.Flat && !f.Has.General() && !f.Has.Handovers {
			var timer timing.Timer
			if timer.Time(d.Times, d.done) {
				timer.Quick(&weights)
			}
		}
		all = append(all, view.outward(d.Times, old))
	}
	return all, nil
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

// dispatcher places groups in the old order of each machine. Among machines it takes the one that can go on
// first, so that a delay does not spread through the order in which a person was to serve them.
type dispatcher struct {
	flat.Builder

	view     *view
	graph    *graph      // in the numbers of the whole shop, as groups are
	old      *flat.Times // in those of the view
	flexible bool        // helpers may change

	done flat.Plan
}

// run reports whether every operation has found a slot.
func (d *dispatcher) run(of []int32, groups []group) bool {
	f := d.view.shop
	d.Reset(new(flat.NewTimes(f)))
	d.NotBefore = make([]int64, f.Ops)
	d.done = flat.Plan{Mode: make([]int32, f.Ops), With: slices.Clone(d.old.With), Joins: make([]bool, f.Ops)}
	followers, left := d.link(of, groups)
	var ready [2]heap.Min[int64] // the groups that go first, and the others
	push := func(i int32, key int64) {
		if groups[i].first {
			ready[0].Push(key, i)
		} else {
			ready[1].Push(key, i)
		}
	}
	for i, count := range left {
		if count == 0 {
			push(int32(i), groups[i].key)
		}
	}
	for len(ready[0])+len(ready[1]) > 0 {
		queue := &ready[0]
		if len(*queue) == 0 {
			queue = &ready[1]
		}
		next := queue.Pop()
		ops, start := d.prepare(groups[next.ID].ops)
		if start > next.Key && len(*queue) > 0 && start > (*queue)[0].Key {
			push(next.ID, start)
			continue
		}
		d.append(ops)
		for _, i := range followers[next.ID] {
			left[i]--
			if left[i] == 0 {
				push(i, groups[i].key)
			}
		}
	}
	return d.Stuck < 0 && len(d.done.Order) == len(d.graph.open)
}

// link returns by group those that wait for it, on its machine too, and for how many it waits itself.
func (d *dispatcher) link(of []int32, groups []group) (followers [][]int32, count []int32) {
	followers, count = make([][]int32, len(groups)), make([]int32, len(groups))
	follow := func(before int32, i int) {
		followers[before] = append(followers[before], int32(i))
		count[i]++
	}
	last := slices.Repeat([]int32{-1}, d.Shop.Machines)
	for i, group := range groups {
		for _, op := range group.ops {
			for _, other := range d.graph.waits[op] {
				follow(of[other], i)
			}
		}
		if op := d.view.inner[group.ops[0]]; d.old.Busy(op) {
			m := d.old.Machine[op]
			if last[m] >= 0 {
				follow(last[m], i)
			}
			last[m] = int32(i)
		}
	}
	return followers, count
}

// prepare chooses the modes of a group whose turn has come. It returns its operations in the view, the
// longest first, and when it could start.
func (d *dispatcher) prepare(group []int32) (ops []int32, start int64) {
	f := d.Shop
	for _, outer := range group {
		op := d.view.inner[outer]
		d.NotBefore[op] = d.graph.delivered[outer]
		for _, giver := range d.graph.givers[outer] {
			giver = d.view.inner[giver]
			d.NotBefore[op] = max(d.NotBefore[op], d.End[giver]+f.Lag[giver])
		}
		ops, start = append(ops, op), max(start, d.choose(op))
	}
	slices.SortStableFunc(ops, func(a, b int32) int {
		return cmp.Compare(f.Modes[d.done.Mode[b]].Duration, f.Modes[d.done.Mode[a]].Duration)
	})
	return ops, start
}

// choose gives op its old mode and helpers where those are still to be had, and returns its start.
func (d *dispatcher) choose(op int32) (start int64) {
	with := d.Shop.Room(d.done.With, op)
	copy(with, d.Shop.Room(d.old.With, op))
	mode, end := modeLike(d.old, op), int64(flat.MaxTime)
	if mode >= 0 {
		d.done.Mode[op] = mode
		if d.relays(op, mode) {
			return d.old.Start[op]
		}
		start, end = d.TryWith(op, mode, with)
		if end < flat.MaxTime && (!d.flexible || end <= d.old.End[op]) {
			return start
		}
	}
	other := d.SoonestOn(op, int(d.old.Machine[op]))
	if other < 0 {
		other = d.Soonest(op)
	}
	sooner, ends := d.Try(op, other)
	if mode >= 0 && ends >= end {
		return start
	}
	d.done.Mode[op] = other
	for k := range with {
		with[k] = flat.Nobody
	}
	return sooner
}

// append places the operations of a group.
func (d *dispatcher) append(ops []int32) {
	var ready int64
	for k, op := range ops {
		d.done.Joins[op] = k > 0
		ready = max(ready, d.ReadyOn(op, d.Shop.Modes[d.done.Mode[op]].Machine))
	}
	i := len(d.done.Order)
	d.done.Order = append(d.done.Order, ops...)
	if op := ops[0]; d.relays(op, d.done.Mode[op]) {
		d.bookRelay(op, d.done.Mode[op])
		return
	}
	for _, op := range ops {
		d.NotBefore[op] = ready
	}
	for i < len(d.done.Order) {
		i += d.Step(d.done, i)
	}
}

// relays reports whether op had handovers, and all who served it are still free for its old slot. A Builder
// finds no handovers of its own.
func (d *dispatcher) relays(op, mode int32) bool {
	if d.old.Handovers[op] == nil {
		return false
	}
	f, m, start := d.Shop, d.old.Machine[op], d.old.Start[op]
	free := d.old.ModeOf(op) == mode && d.old.WorkingTime(op).Add(start, f.Modes[mode].Duration) == d.old.End[op] &&
		max(d.ReadyOn(op, m), f.SetUp(op, m, d.Free[m], d.Family[m])) <= start
	d.old.EachUse(op, func(machine int32, use flat.Use) { free = free && d.Free[machine] <= use.Start })
	return free
}

func (d *dispatcher) bookRelay(op, mode int32) {
	d.BookInTurns(op, mode, d.old.Start[op], d.old.End[op], d.old.Helpers(op), d.old.Handovers[op])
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
