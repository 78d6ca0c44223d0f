package reinsert

import (
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// book lists what each machine does or helps with, and finds room between that. Nothing in it moves.
type book struct {
	shop  *flat.Shop
	times flat.Times
	mode  []int32     // by operation
	pages [][]booking // by machine, by start
	reach int         // how many of a page's last bookings new work may go before

	in      []bool            // by job, that it is booked
	holders map[int32][]int32 // by machine, the fixed operations that block it

	turn           int // which of equal helpers is asked first
	crew, bestCrew []int32
	steps          int
}

// booking is a use of a machine, blocking included. The members of an oven's run have one each.
type booking struct {
	start, until int64
	op           int32
}

// slot is where an operation could go.
type slot struct {
	mode       int32
	start, end int64
}

// index returns how many bookings of a page start before a time.
func index(page []booking, t int64) int {
	lo, hi := 0, len(page)
	for lo < hi {
		if mid := int(uint(lo+hi) >> 1); page[mid].start < t {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	return lo
}

func (b *book) entry(machine, op int32) int {
	page := b.pages[machine]
	i := index(page, b.times.Start[op])
	for page[i].op != op {
		i++
	}
	return i
}

// enter books op in its slot.
func (b *book) enter(op int32) {
	t := &b.times
	start, end, mode := t.Start[op], t.End[op], b.mode[op]
	add := func(machine int32, until int64) {
		b.pages[machine] = slices.Insert(b.pages[machine], index(b.pages[machine], start+1), booking{start, until, op})
	}
	if end > start {
		add(t.Machine[op], end)
		for k, need := range b.shop.NeedsOf(mode) {
			add(t.Helpers(op)[k], need.Until(start, end, b.shop.Modes[mode].Duration))
		}
	}
}

// strike takes op out, and reports false if what is left on its machine then needs new times.
func (b *book) strike(op int32) bool {
	s, t := b.shop, &b.times
	if !t.Busy(op) {
		return true
	}
	for _, helper := range t.Helpers(op) {
		i := b.entry(helper, op)
		b.pages[helper] = slices.Delete(b.pages[helper], i, i+1)
	}
	m := t.Machine[op]
	i := b.entry(m, op)
	page := slices.Delete(b.pages[m], i, i+1)
	b.pages[m], i = page, index(page, t.Start[op])
	if i < len(page) && page[i].start == t.Start[op] { // its run lasts as long as the longest that is left
		return slices.ContainsFunc(page[i:index(page, t.Start[op]+1)], func(k booking) bool {
			return s.Modes[b.mode[k.op]].Duration == t.End[op]-t.Start[op]
		})
	}
	return i == len(page) || !s.Has.Setups || b.opens(m, i, page[i].op) <= page[i].start
}

// hold lets a booked operation keep its machine until its job's next one starts, if it blocks.
func (b *book) hold(op int32) {
	if t := &b.times; b.shop.Blocks(op) && t.Busy(op) {
		b.pages[t.Machine[op]][b.entry(t.Machine[op], op)].until = max(t.End[op], t.Start[op+1])
	}
}

// opens returns when a machine is free and set up for op, after its first i bookings.
func (b *book) opens(machine int32, i int, op int32) int64 {
	s, page := b.shop, b.pages[machine]
	if i == 0 {
		return s.SetUp(op, machine, b.freeAtFirst(machine, op), s.LastFamily[machine])
	}
	free := page[i-1].until
	for k := i - 2; k >= 0 && page[k].start == page[i-1].start; k-- {
		free = max(free, page[k].until)
	}
	return s.SetUp(op, machine, free, s.Family[page[i-1].op])
}

// freeAtFirst returns when fixed work has left a machine for op.
func (b *book) freeAtFirst(machine, op int32) int64 {
	free := b.shop.Free[machine]
	for _, holder := range b.holders[machine] {
		if holder+1 != op && b.in[b.shop.Job[holder]] {
			free = max(free, b.times.Start[holder+1])
		}
	}
	return free
}

// leaves reports whether work of a family may keep a machine until a time, before booking i.
func (b *book) leaves(machine int32, i int, family int32, until int64) bool {
	page := b.pages[machine]
	return i == len(page) || b.shop.SetUp(page[i].op, machine, until, family) <= page[i].start
}

// find returns op's earliest slot in a mode from a time on, with its helpers in bestCrew.
func (b *book) find(op, mode int32, from int64) (slot, bool) {
	s, whole := b.shop, b.times.Whole(op)
	m := s.Modes[mode]
	if b.bestCrew = b.bestCrew[:0]; m.Duration == 0 {
		return slot{mode, max(from, whole), max(from, whole)}, true
	}
	page := b.pages[m.Machine]
	for i := max(index(page, from), len(page)-b.reach); ; i++ {
		if i > 0 && i < len(page) && page[i].start == page[i-1].start {
			continue
		}
		if start := max(from, b.opens(m.Machine, i, op)); i == len(page) || start+m.Duration <= page[i].start {
			found, ok := b.staff(op, mode, start, whole)
			if !ok || b.leaves(m.Machine, i, s.Family[op], found.end) {
				return found, ok
			}
		}
		if s.IsOven(m.Machine) && b.joins(op, m, page[i:]) {
			return slot{mode, page[i].start, b.times.End[page[i].op]}, true
		}
	}
}

// joins reports whether op can join the first run of a page, and leave it as it is.
func (b *book) joins(op int32, m flat.Mode, page []booking) bool {
	s, first := b.shop, page[0]
	room := s.Batch[m.Machine] - s.Size[op]
	for _, member := range page[:index(page, first.start+1)] {
		room -= s.Size[member.op]
	}
	return room >= 0 && s.Load[first.op] == s.Load[op] && first.start+m.Duration <= b.times.End[first.op]
}

// staff returns the slot from a time on that ends first, with helpers who are free for it.
func (b *book) staff(op, mode int32, from, whole int64) (slot, bool) {
	best := slot{end: never}
	b.crew, b.steps = b.crew[:0], 0
	if least, ok := b.fit(op, mode, from, whole); ok {
		b.recruit(op, mode, least, whole, &best)
	}
	return best, best.end < never
}

// recruit completes the crew, which so far allows a given slot at best.
func (b *book) recruit(op, mode int32, least slot, whole int64, best *slot) {
	const enough = 200
	needs := b.shop.NeedsOf(mode)
	if len(b.crew) == len(needs) {
		*best, b.bestCrew = least, append(b.bestCrew[:0], b.crew...)
		return
	}
	among, crew := needs[len(b.crew)].Among, b.crew
	for i := range among {
		if best.end <= least.end || best.end < never && b.steps > enough {
			break
		}
		if helper := among[(i+b.turn)%len(among)]; !slices.Contains(crew, helper) {
			b.crew, b.steps = append(crew, helper), b.steps+1
			if found, ok := b.fit(op, mode, least.start, whole); ok && found.end < best.end {
				b.recruit(op, mode, found, whole, best)
			}
		}
	}
	b.crew = crew
}

// fit returns the earliest slot for which the crew so far is free.
func (b *book) fit(op, mode int32, from, whole int64) (slot, bool) {
	s := b.shop
	for {
		start, end, ok := s.PlaceWith(op, mode, b.crew, from, whole)
		found := slot{mode, start, end}
		if !ok {
			return found, false
		}
		if s.Has.Shared && len(b.crew) == len(s.NeedsOf(mode)) && !s.IsOven(s.Modes[mode].Machine) {
			if found.mode = s.Fitting(op, s.Modes[mode].Machine, start, end, b.crew); found.mode != mode {
				if again, _, _ := s.PlaceWith(op, found.mode, b.crew, start, whole); again > start {
					from = again // the slot stands for a mode whose last lot would come too soon
					continue
				}
			}
		}
		from = start
		for k, helper := range b.crew {
			page := b.pages[helper]
			until := s.NeedsOf(found.mode)[k].Until(start, end, s.Modes[found.mode].Duration)
			from = max(from, b.opens(helper, max(index(page, until), len(page)-b.reach), op))
		}
		if from == start {
			return found, true
		}
	}
}
