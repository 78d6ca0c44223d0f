package prove

import (
	"encoding/binary"
	"slices"

	"github.com/jobshop/jobshop/internal/engine/lcg"
	"github.com/jobshop/jobshop/internal/model/calendar"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// pools joins the helpers that nothing tells apart, not even an old schedule, if so many needs may take them. The model then only
// counts how many of them are busy. For each machine it returns those that it stands for.
func pools(shop *flat.Shop, from int) [][]int32 {
	type likeness struct {
		needs string
		hours *calendar.Calendar
	}
	needs, uses, alone := make([][]byte, shop.Machines), make([]int, shop.Machines), make([]bool, shop.Machines)
	for crew, list := range shop.Crews {
		for i, need := range list {
			for _, helper := range need.Among {
				needs[helper] = binary.AppendUvarint(binary.AppendUvarint(needs[helper], uint64(crew)), uint64(i))
			}
		}
	}
	for machine := range int32(shop.Machines) {
		alone[machine] = shop.IsCapacity(machine)
	}
	for _, setter := range slices.Concat(shop.Setters...) {
		alone[setter] = true
	}
	for op := range int32(shop.Ops) {
		for mode := shop.ModeAt[op]; mode < shop.ModeAt[op+1]; mode++ {
			alone[shop.Modes[mode].Machine] = true
			contested := contested(shop, op, mode)
			for _, need := range shop.NeedsOf(mode) {
				for _, helper := range need.Among {
					uses[helper], alone[helper] = uses[helper]+1, alone[helper] || contested || shop.History != nil
				}
			}
		}
	}
	all, firsts := make([][]int32, shop.Machines), map[likeness]int32{}
	for machine := range int32(shop.Machines) {
		first := machine
		if !alone[machine] && uses[machine] >= from {
			like := likeness{string(needs[machine]), shop.Calendar[machine]}
			if known, ok := firsts[like]; ok {
				first = known
			}
			firsts[like] = first
		}
		all[first] = append(all[first], machine)
	}
	return all
}

// contested reports whether a slot in the mode might stand for another mode, which holds its helpers
// for another time or takes another amount.
func contested(shop *flat.Shop, op, mode int32) bool {
	needs := shop.NeedsOf(mode)
	for other := shop.ModeAt[op]; other < shop.ModeAt[op+1] && shop.Has.Shared && len(needs) > 0; other++ {
		if theirs := shop.NeedsOf(other); shop.Modes[other].Machine == shop.Modes[mode].Machine && len(theirs) == len(needs) &&
			!slices.EqualFunc(needs, theirs, func(a, b flat.Need) bool { return a.For == b.For && a.Amount == b.Amount }) {
			return true
		}
	}
	return false
}

// kinds sorts the pools that can serve a need by their hours, or else each into a kind of its own.
func (p *Problem) kinds(need flat.Need, each bool) (kinds [][]int32) {
	known := map[*calendar.Calendar]int{}
	for _, helper := range need.Among {
		if len(p.pools[helper]) == 0 {
			continue
		}
		k, ok := known[p.shop.Calendar[helper]]
		if !ok || each {
			k, kinds = len(kinds), append(kinds, nil)
		}
		known[p.shop.Calendar[helper]], kinds[k] = k, append(kinds[k], helper)
	}
	return kinds
}

// helpers: each need of the chosen mode takes one helper of its list, and no helper serves two.
func (m *model) helpers(op int32) {
	for k := range m.ops[op].options {
		o := &m.ops[op].options[k]
		if o.Duration == 0 {
			m.ops[op].ways = append(m.ops[op].ways, way{chosen: o.chosen})
			continue
		}
		needs, contested := m.shop.NeedsOf(o.number), contested(m.shop, op, o.number)
		kinds := make([][]pick, len(needs)) // each kind as its first helper
		o.picks = make([][]pick, len(needs))
		for i, need := range needs {
			sorted := m.kinds(m.scope.narrow(m.pools, op, i, need), contested)
			for n, chosen := range m.oneOf(len(sorted), o.chosen) {
				kinds[i] = append(kinds[i], pick{sorted[n][0], chosen})
				for h, chosen := range m.oneOf(len(sorted[n]), chosen) {
					o.picks[i] = append(o.picks[i], pick{sorted[n][h], chosen})
				}
			}
			m.different(o.picks[i], slices.Concat(o.picks[:i]...))
		}
		if !m.shop.IsOven(o.Machine) {
			m.crews(op, o, kinds, nil, o.chosen)
		}
	}
}

// different lets no single helper be among both lists of picks. A pool counts for itself.
func (m *model) different(picks, others []pick) {
	for _, b := range others {
		for _, a := range picks {
			if a.machine == b.machine && len(m.pools[a.machine]) == 1 {
				m.Clause(a.chosen.Not(), b.chosen.Not())
			}
		}
	}
}

// crews makes a way of each choice of one kind for every need, given those of the first few.
func (m *model) crews(op int32, o *option, kinds [][]pick, crew []int32, chosen lcg.Bool) {
	if len(crew) == len(kinds) {
		if !m.calendar(op, o, crew, chosen) {
			m.Clause(chosen.Not())
		}
		return
	}
	for _, kind := range kinds[len(crew)] {
		all := kind.chosen
		if chosen != o.chosen {
			all = m.both(chosen, kind.chosen)
		}
		m.crews(op, o, kinds, append(slices.Clip(crew), kind.machine), all)
	}
}

// calendar: work starts while its machine and the helpers that it keeps are all working, and either fits
// one stretch of that time or pauses between them. Each other helper attends the start without a break.
// It reports false if this crew can never do so.
func (m *model) calendar(op int32, o *option, crew []int32, chosen lcg.Bool) bool {
	shop, start := m.shop, m.ops[op].start
	hours, ok := shop.Together(o.number, crew)
	if !ok {
		return false
	}
	w, unbroken := way{work: o.Duration, chosen: chosen}, o.Duration
	if shop.Resumable[op] {
		w.pauses, unbroken = hours, 1
	}
	if !m.unbroken(start, hours, unbroken, chosen) {
		return false
	}
	for i, need := range shop.NeedsOf(o.number) {
		if need.For > 0 {
			both, ok := shop.Meetings.Of(hours, shop.Calendar[crew[i]])
			if !ok || !m.unbroken(start, both, min(need.For, o.Duration), chosen) {
				return false
			}
		}
	}
	m.ops[op].ways = append(m.ops[op].ways, w)
	return !contested(shop, op, o.number) || m.ownSlot(op, o, crew, w)
}

// unbroken requires a stretch of working time from a moment on, and reports false if there is none.
func (m *model) unbroken(from moment, hours *calendar.Calendar, length int64, when lcg.Bool) bool {
	if length > hours.Longest() {
		return false
	}
	if hours != nil {
		m.follow(from, func(t int64) int64 {
			start, _ := hours.Place(t, length, false)
			return start
		}, from, when)
	}
	return true
}

// ownSlot rules out each start at which the slot stands for another mode, and reports false if all do.
func (m *model) ownSlot(op int32, o *option, crew []int32, w way) bool {
	taken := func(start int64) bool {
		if from, _, ok := m.shop.PlaceWith(op, o.number, crew, start, 0); !ok || from > start {
			return true
		}
		return m.shop.Fitting(op, o.Machine, start, w.end(start), crew) != o.number
	}
	if !m.shop.Has.Calendars {
		return !taken(0)
	}
	m.follow(m.ops[op].start, func(t int64) int64 {
		const stride = 8
		for end := t + stride; t < end && taken(t); {
			t++
		}
		return t
	}, m.ops[op].start, w.chosen)
	return true
}
