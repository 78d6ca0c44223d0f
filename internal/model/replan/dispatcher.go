package replan

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop/internal/kit/heap"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/model/timing"
)

// dispatcher places groups in the old order of each machine. Among machines it takes the one that can go on
// first, so that a delay does not spread through the order in which a person was to serve them.
type dispatcher struct {
	flat.Builder

	view      *view
	graph     *graph      // in the numbers of the whole shop, as groups are
	old       *flat.Times // in those of the view
	flexible  bool        // helpers may change
	gain      int64       // if work then ends sooner by more than this
	displaced []bool      // by operation, it may take any machine, and has no place in an order; may be nil

	held []int64 // by operation, a time before which it may not start
	done flat.Plan
}

// withinLimits times the groups, and holds work back where that keeps a longest wait or a block. It returns
// nil if an operation finds no slot.
func (d *dispatcher) withinLimits(of []int32, groups []group, weights flat.Weights) (best *flat.Times) {
	const work = 1 << 19 // operations placed, after which no further pass begins
	f := d.view.shop
	d.held = make([]int64, f.Ops)
	if !d.run(of, groups) {
		return nil
	}
	best = d.Times
	if !f.Has.General() && !f.Has.Handovers && !f.Has.Keep {
		var timer timing.Timer
		if f.Rules(weights)&(flat.MaxWait|flat.Blocking|flat.Earliness) != 0 && timer.Time(best, d.done) {
			weights.Custom = nil // it is of the whole shop
			timer.Quick(&weights)
		}
		return best
	}
	for pass := 0; pass < min(4*f.Ops, work/f.Ops) && d.holdBack() && d.run(of, groups); pass++ {
		if d.Excess() < best.Excess() {
			best = d.Times
		}
	}
	return best
}

// holdBack delays, for the next pass, what starts too soon for a longest wait or a blocked machine, and
// reports whether there is any.
func (d *dispatcher) holdBack() (more bool) {
	f := d.Shop
	hold := func(op int32, until int64) {
		if !f.IsFixed(op) && until > d.Start[op] && until <= f.Horizon {
			d.held[op], more = max(d.held[op], until), true
		}
	}
	for _, b := range d.Breaches() {
		if b.Rule == flat.MaxWait {
			hold(b.Op, d.Start[b.Op]+b.By)
		}
	}
	d.EachBlock(func(holder, next int32) {
		leaves, _ := d.LetsGo(holder)
		hold(next, f.SetUp(next, d.Machine[holder], leaves, f.Family[holder]))
	})
	return more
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
		if op := d.view.inner[group.ops[0]]; d.old.Busy(op) && !d.floats(op) {
			m := d.old.Machine[op]
			if last[m] >= 0 {
				follow(last[m], i)
			}
			last[m] = int32(i)
		}
	}
	return followers, count
}

func (d *dispatcher) floats(op int32) bool { return d.displaced != nil && d.displaced[op] }

// prepare chooses the modes of a group whose turn has come. It returns its operations in the view, the
// longest first, and when it could start.
func (d *dispatcher) prepare(group []int32) (ops []int32, start int64) {
	f := d.Shop
	for _, outer := range group {
		op := d.view.inner[outer]
		d.NotBefore[op] = max(d.held[op], d.graph.delivered[outer])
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
		if end < flat.MaxTime && (!d.flexible && !d.floats(op) || end <= d.old.End[op]) {
			return start
		}
	}
	other := d.SoonestOn(op, int(d.old.Machine[op]))
	if other < 0 || d.floats(op) {
		other = d.Soonest(op)
	}
	sooner, ends := d.Try(op, other)
	if mode >= 0 && end < flat.MaxTime && ends+d.gain >= end {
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
		d.BookInTurns(op, d.done.Mode[op], d.old.Start[op], d.old.End[op], d.old.Helpers(op), d.old.Handovers[op])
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
