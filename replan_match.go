package jobshop

import (
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// matching lays an old schedule over a shop that may have been edited since.
type matching struct {
	shop   *Shop
	f      *flat.Shop
	before *Timetable
	given  *flat.Shop // the shop as the caller gave it; see withPast

	// old holds the old slots by the shop's numbers. A new operation has machine -1 and starts at
	// flat.MaxTime. One whose machine is gone has machine -1 too.
	old      *Timetable
	source   []int32 // by operation, its old number, or -1
	jobs     []int   // by job, its old position, or -1
	machines []int   // by old machine, its position in the shop, or -1
}

func match(shop *Shop, before *Timetable) *matching {
	f, was := shop.flat(), before.shop.flat()
	m := &matching{
		shop: shop, f: f, given: f, before: before, old: NewTimetable(shop), source: make([]int32, f.Ops),
		jobs:     positions(shop.jobNames, before.shop.jobNames),
		machines: positions(before.shop.machineNames(), shop.machineNames()),
	}
	var job, oldJob jobBuffer
	for j, oldJ := range m.jobs {
		ops, oldOps := job.read(shop, j).Operations, []Operation(nil)
		if oldJ >= 0 {
			oldOps = oldJob.read(before.shop, oldJ).Operations
		}
		likeness := func(k, oldK int) int32 { return m.likeness(&ops[k], &oldOps[oldK], before.Slot(oldJ, oldK)) }
		for k, oldK := range pairOperations(ops, oldOps, likeness) {
			op, slot := f.First[j]+int32(k), before.Slot(oldJ, oldK)
			if placed(slot) {
				m.source[op], slot.Machine = was.First[oldJ]+int32(oldK), m.machines[slot.Machine]
			} else {
				m.source[op], slot = -1, Slot{-1, flat.MaxTime, flat.MaxTime}
			}
			m.old.put(op, slot)
		}
	}
	return m
}

// placed reports whether a slot of an old schedule makes any sense.
func placed(slot Slot) bool {
	return slot.Machine >= 0 && slot.Start >= 0 && slot.Start <= slot.End && slot.End < flat.MaxTime
}

func (t *Timetable) put(op int32, slot Slot) {
	ref := t.shop.Ref(int(op))
	t.Set(ref.Job, ref.Operation, slot)
}

func (s *Shop) machineNames() []string {
	names := make([]string, len(s.machines))
	for m := range names {
		names[m] = s.machines[m].Name
	}
	return names
}

// positions returns where each name is in a list, or -1.
func positions(names, list []string) []int {
	index := make(map[string]int, len(list))
	for i, name := range list {
		index[name] = i + 1
	}
	found := make([]int, len(names))
	for i, name := range names {
		found[i] = index[name] - 1
	}
	return found
}

// unmatched returns the old operations that the shop no longer has, by their old numbers.
func (m *matching) unmatched() (removed []int32) {
	matched := make([]bool, m.before.shop.NumOperations())
	for _, was := range m.source {
		if was >= 0 {
			matched[was] = true
		}
	}
	for was := range int32(len(matched)) {
		if !matched[was] && placed(m.before.slot(was)) {
			removed = append(removed, was)
		}
	}
	return removed
}

// records tells where each operation stood in the old schedule.
func (m *matching) records() []flat.Record {
	records, old := make([]flat.Record, m.f.Ops), m.old.times()
	for op, machine := range old.Machine {
		if records[op].Machine = machine; machine < 0 && m.source[op] >= 0 {
			records[op].Machine = flat.GoneMachine
		}
	}
	for _, queue := range old.Queues() {
		for i, op := range queue {
			records[op].Turn = int64(i + 1)
		}
	}
	return records
}

// The likeness of an operation to an old one of the same name.
const (
	otherMachine = 1
	sameMachine  = 3
	sameWork     = 4
)

func (m *matching) likeness(o, old *Operation, slot Slot) int32 {
	here := func(mode Mode) bool { return slot.Machine >= 0 && mode.Machine == m.machines[slot.Machine] }
	same := func(mode Mode) bool {
		return here(mode) && slices.ContainsFunc(old.Modes, func(was Mode) bool { return was.Machine == slot.Machine && was.Duration == mode.Duration })
	}
	// The planner's own numbers only settle doubts, since inserting a step may have renumbered the rest.
	numbered := o.Step != "" && old.Step != ""
	switch {
	case !slices.ContainsFunc(o.Modes, here):
		return otherMachine
	case numbered && o.Step == old.Step, !numbered && slices.ContainsFunc(o.Modes, same):
		return sameWork
	}
	return sameMachine
}

// pairOperations returns each operation's position among the old ones, or -1. Those of one name
// pair with each other. If either side has no names at all, names do not count.
func pairOperations(ops, old []Operation, likeness func(k, oldK int) int32) []int {
	named := func(o Operation) bool { return o.Name != "" }
	byName := slices.ContainsFunc(ops, named) && slices.ContainsFunc(old, named)
	group := func(list []Operation) map[string][]int {
		groups := map[string][]int{}
		for k, o := range list {
			if !byName {
				o.Name = ""
			}
			groups[o.Name] = append(groups[o.Name], k)
		}
		return groups
	}
	pairs, oldGroups := slices.Repeat([]int{-1}, len(ops)), group(old)
	for name, ks := range group(ops) {
		align(pairs, ks, oldGroups[name], likeness)
	}
	return pairs
}

// align pairs two lists in order, for the greatest sum of likeness, so that a step that was inserted
// or removed does not pass its neighbour's history on. Of equals it pairs the earliest.
func align(pairs, ks, old []int, likeness func(k, oldK int) int32) {
	// Lists of one length in which all stays on its machine are the same steps, whatever their times.
	sameSteps := slices.EqualFunc(ks, old, func(k, oldK int) bool { return likeness(k, oldK) >= sameMachine })
	const mostCells = 1 << 24
	for len(ks) > 0 && len(old) > 0 && (sameSteps || likeness(ks[0], old[0]) == sameWork || int64(len(ks))*int64(len(old)) > mostCells) {
		pairs[ks[0]], ks, old = old[0], ks[1:], old[1:]
	}
	if len(ks) == 0 || len(old) == 0 {
		return
	}
	width := len(old) + 1
	sum := make([]int32, (len(ks)+1)*width) // sum[i*width+k] is the best for ks[i:] and old[k:]
	for i := len(ks) - 1; i >= 0; i-- {
		for k := len(old) - 1; k >= 0; k-- {
			at := i*width + k
			sum[at] = max(sum[at+width+1]+likeness(ks[i], old[k]), sum[at+width], sum[at+1])
		}
	}
	for i, k := 0, 0; i < len(ks) && k < len(old); {
		switch at := i*width + k; sum[at] {
		case sum[at+width+1] + likeness(ks[i], old[k]):
			pairs[ks[i]], i, k = old[k], i+1, k+1
		case sum[at+width]:
			i++
		default:
			k++
		}
	}
}
