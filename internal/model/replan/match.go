package replan

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/model/spec"
)

// Schedule is a shop with its slots.
type Schedule struct {
	Shop spec.Shop
	*flat.Times
}

func (s Schedule) slot(op int32) spec.Slot { return spec.SlotOf(s.Times, op) }

// Matching lays an old schedule over a shop that may have been edited since.
type Matching struct {
	// Old holds the old slots by the shop's numbers. A new operation has machine -1 and starts at
	// flat.MaxTime. One whose machine is gone has machine -1 too. The helpers are there if they fit.
	Old    Schedule
	Source []int32 // by operation, its old number, or -1
	Jobs   []int   // by job, its old position, or -1

	shop     spec.Shop
	f        *flat.Shop
	before   Schedule
	given    *flat.Shop // the shop as the caller gave it; see withPast
	machines []int      // by old machine, its position in the shop, or -1
}

// Match pairs jobs and machines by name, and operations by name or by their order and machines.
func Match(shop spec.Shop, before Schedule) *Matching {
	f, was := shop.Flat, before.Shop.Flat
	m := &Matching{
		shop: shop, f: f, given: f, before: before, Source: slices.Repeat([]int32{-1}, f.Ops),
		Jobs:     positions(shop.JobNames, before.Shop.JobNames),
		machines: positions(machineNames(before.Shop), machineNames(shop)),
	}
	var job, oldJob spec.Buffer
	for j, oldJ := range m.Jobs {
		if oldJ < 0 {
			continue
		}
		ops, oldOps, first := job.Read(shop, j).Operations, oldJob.Read(before.Shop, oldJ).Operations, was.First[oldJ]
		likeness := func(k, oldK int) int32 { return m.likeness(&ops[k], &oldOps[oldK], before.slot(first+int32(oldK))) }
		for k, oldK := range pairOperations(ops, oldOps, likeness) {
			if source := first + int32(oldK); oldK >= 0 && placed(before.slot(source)) {
				m.Source[f.First[j]+int32(k)] = source
			}
		}
	}
	m.layOver()
	return m
}

// layOver fills Old.
func (m *Matching) layOver() {
	m.Old = Schedule{m.shop, new(flat.NewTimes(m.f))}
	for i, source := range m.Source {
		op, slot := int32(i), spec.Slot{Machine: -1, Start: flat.MaxTime, End: flat.MaxTime}
		if source >= 0 {
			slot = m.before.slot(source)
			slot.Machine = m.machines[slot.Machine]
		}
		put(m.Old.Times, op, slot, m.helpers(op))
	}
}

// helpers returns an operation's old helpers by their positions in the shop, each -1 if it is gone.
func (m *Matching) helpers(op int32) (helpers []int) {
	if source := m.Source[op]; source >= 0 {
		for _, helper := range m.before.Helpers(source) {
			helpers = append(helpers, m.machines[helper])
		}
	}
	return helpers
}

// staff returns an operation's old helpers, setter and handovers, without the setter or the handovers if
// one that they name is gone.
func (m *Matching) staff(op int32) spec.Placement {
	source := m.Source[op]
	if source < 0 {
		return spec.Placement{}
	}
	p := spec.PlacementOf(m.before.Times, source)
	p.Helpers = m.helpers(op)
	if p.Setter != nil {
		*p.Setter = m.machines[*p.Setter]
	}
	if p.Setter != nil && *p.Setter < 0 {
		p.Setter = nil
	}
	for i, h := range p.Handovers {
		p.Handovers[i].To = m.machines[h.To]
	}
	if slices.ContainsFunc(p.Handovers, func(h spec.Handover) bool { return h.To < 0 }) {
		p.Handovers = nil
	}
	slices.SortStableFunc(p.Handovers, func(a, b spec.Handover) int { return cmp.Compare(a.At, b.At) })
	return p
}

// OtherHelpers reports whether a schedule of the shop gives op other helpers than the old one did.
func (m *Matching) OtherHelpers(later *flat.Times, op int32) bool {
	return !slices.EqualFunc(m.helpers(op), later.Helpers(op), func(a int, b int32) bool { return a == int(b) })
}

// placed reports whether a slot of an old schedule makes any sense.
func placed(slot spec.Slot) bool {
	return slot.Machine >= 0 && slot.Start >= 0 && slot.Start <= slot.End && slot.End < flat.MaxTime
}

// put gives op a slot, and as many of its helpers as there is room for.
func put(t *flat.Times, op int32, slot spec.Slot, helpers []int) {
	t.Machine[op], t.Start[op], t.End[op] = int32(slot.Machine), slot.Start, slot.End
	room := t.Shop.Room(t.With, op)
	for i := range room {
		if room[i] = flat.Nobody; i < len(helpers) {
			room[i] = int32(helpers[i])
		}
	}
}

func machineNames(s spec.Shop) []string {
	names := make([]string, len(s.Machines))
	for m := range names {
		names[m] = s.Machines[m].Name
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

// Unmatched returns the old operations that the shop no longer has, by their old numbers.
func (m *Matching) Unmatched() (removed []int32) {
	matched := make([]bool, m.before.Shop.Flat.Ops)
	for _, was := range m.Source {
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

// Records tells where each operation stood in the old schedule.
func (m *Matching) Records() []flat.Record {
	records, old := make([]flat.Record, m.f.Ops), m.Old
	for op, machine := range old.Machine {
		if records[op].Machine = machine; machine < 0 && m.Source[op] >= 0 {
			records[op].Machine = flat.GoneMachine
		}
		for _, helper := range m.helpers(int32(op)) {
			if helper < 0 {
				helper = flat.GoneMachine
			}
			records[op].With = append(records[op].With, int32(helper))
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

func (m *Matching) likeness(o, old *spec.Operation, slot spec.Slot) int32 {
	here := func(mode spec.Mode) bool { return slot.Machine >= 0 && mode.Machine == m.machines[slot.Machine] }
	same := func(mode spec.Mode) bool {
		return here(mode) && slices.ContainsFunc(old.Modes, func(was spec.Mode) bool { return was.Machine == slot.Machine && was.Duration == mode.Duration })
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
func pairOperations(ops, old []spec.Operation, likeness func(k, oldK int) int32) []int {
	named := func(o spec.Operation) bool { return o.Name != "" }
	byName := slices.ContainsFunc(ops, named) && slices.ContainsFunc(old, named)
	group := func(list []spec.Operation) map[string][]int {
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
