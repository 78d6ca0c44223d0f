package flat

import (
	"math"
	"slices"
)

// run is an oven's latest run. It ends when the oven is free.
type run struct {
	start, room  int64 // room is negative before the first run
	load, setter int32
}

// ReadyFor returns when its job and NotBefore let a job's next operation start.
func (b *Builder) ReadyFor(op int32) int64 {
	if b.NotBefore != nil {
		return max(b.Ready[b.Shop.Job[op]], b.NotBefore[op])
	}
	return b.Ready[b.Shop.Job[op]]
}

// Whole returns when the last lot arrives for op on its machine, or 0 if the step before it hands on no lots.
func (t *Times) Whole(op int32) int64 { return t.WholeOn(op, t.Machine[op]) }

// WholeOn is Whole for any machine.
func (t *Times) WholeOn(op, machine int32) int64 {
	s := t.Shop
	if s.Lots == nil {
		return 0
	}
	previous := t.Previous(op)
	if previous < 0 || s.Lots[previous] <= 1 {
		return 0
	}
	whole := t.End[previous] + s.Lag[previous]
	if machine >= 0 && t.Machine[previous] >= 0 {
		whole += s.TravelTime(t.Machine[previous], machine)
	}
	return whole
}

// TryWith is Try with a choice of helpers, by need. The Builder chooses where with is too short, holds
// Nobody or names one who cannot serve, and chooses them all if the crew can never work. If the
// mode has no slot at all, it returns MaxTime twice.
func (b *Builder) TryWith(op, mode int32, with []int32) (start, end int64) {
	s, p := b.Shop, &b.picker
	m := s.Modes[mode]
	from, whole := b.ReadyOn(op, m.Machine), b.WholeOn(op, m.Machine)
	p.best, p.mode = p.best[:0], mode
	if m.Duration == 0 {
		return max(from, whole), max(from, whole)
	}
	if s.IsOven(m.Machine) {
		if r := b.runs[m.Machine]; from <= r.start && r.start+m.Duration <= b.Free[m.Machine] && s.Size[op] <= r.room && s.Load[op] == r.load {
			return r.start, b.Free[m.Machine]
		}
	}
	from = max(from, s.SetUp(op, m.Machine, b.Free[m.Machine], b.Family[m.Machine]))
	var ok bool
	if len(s.NeedsOf(mode)) == 0 {
		start, end, ok = b.place(op, mode, nil, from, whole)
	} else {
		p.shop, p.builder, p.free, p.op, p.whole = s, b, b.Free, op, whole
		ok = p.pick(from, with, math.MaxInt) || p.pick(from, nil, math.MaxInt)
		start, end = p.start, p.end
	}
	// The slot may stand for a cheaper mode, which then says how long the helpers are held.
	for ok && s.Has.Shared && len(p.best) > 0 {
		fitting := s.Fitting(op, m.Machine, start, end, p.best)
		if fitting == p.mode {
			break
		}
		p.mode = fitting
		start, end, ok = b.place(op, fitting, p.best, start, whole)
	}
	if !ok {
		return MaxTime, MaxTime
	}
	return start, end
}

// Crew returns the helpers of the slot that TryWith gave last. It is good until the next call.
func (b *Builder) Crew() []int32 { return b.picker.best }

// AppendWith gives a job's next operation the slot that TryWith returns, or if there is none, that of
// another mode.
func (b *Builder) AppendWith(op, mode int32, with []int32) {
	start, end := b.TryWith(op, mode, with)
	if start == MaxTime {
		start, end = b.TryWith(op, b.Soonest(op), nil)
	}
	if start == MaxTime {
		machine := b.Shop.Modes[mode].Machine
		b.Stuck, start = op, b.ReadyOn(op, machine)
		b.Dismiss(op)
		b.Put(op, machine, start, start)
		return
	}
	b.Book(op, b.picker.mode, start, end, b.picker.best)
}

// Book is Put for any shop. In an oven, a slot that starts with the latest run joins it.
func (b *Builder) Book(op, mode int32, start, end int64, with []int32) {
	s := b.Shop
	m, setter := s.Modes[mode], int32(Nobody)
	if s.Has.Setters && end > start && start >= b.Free[m.Machine] {
		if setter, _ = b.setter(op, m.Machine, start); setter != Nobody {
			b.hold(setter, start-s.Setups[m.Machine].Between(b.Family[m.Machine], s.Family[op]), start, 1)
		}
	}
	if end > start && s.IsOven(m.Machine) {
		r := &b.runs[m.Machine]
		if start >= b.Free[m.Machine] {
			*r = run{start, s.Batch[m.Machine], s.Load[op], setter}
		}
		if start == r.start {
			r.room, setter = r.room-s.Size[op], r.setter
		}
	}
	b.Put(op, m.Machine, start, end)
	if s.IsCapacity(m.Machine) {
		b.hold(m.Machine, start, end, s.Size[op])
	}
	if s.Has.Setters {
		b.Setter[op] = setter
	}
	b.SetHelpers(op, with)
	for i, need := range s.NeedsOf(mode) {
		b.hold(with[i], start, need.Until(start, end, m.Duration), need.Amount)
	}
	switch job := s.Job[op]; {
	case op == s.Last(job):
	case b.general:
		b.precedence.handed[op] = s.Handover(op, mode, start, end, with)
	default:
		b.Ready[job] = s.Handover(op, mode, start, end, with)
	}
}

// BookInTurns is Book for work with handovers.
func (b *Builder) BookInTurns(op, mode int32, start, end int64, with []int32, handovers []Handover) {
	s, free := b.Shop, slices.Clone(b.Free)
	b.Book(op, mode, start, end, with)
	b.SetHandovers(op, handovers)
	for _, h := range handovers {
		if first := with[h.Need]; !s.IsCapacity(first) {
			b.Free[first] = free[first]
		}
	}
	b.EachUse(op, func(m int32, use Use) {
		if !s.IsCapacity(m) || use.Start > start {
			b.hold(m, use.Start, use.End, use.Amount)
		}
	})
	if s.Lots == nil || s.Lots[op] == 1 {
		return
	}
	handed := max(b.WorkingTime(op).Add(start, s.Lot(op, s.Modes[mode].Duration))+s.Lag[op], s.EarliestOf(op+1))
	if b.general {
		b.precedence.handed[op] = handed
	} else {
		b.Ready[s.Job[op]] = handed
	}
}

// Handover returns when the job's next operation may start after op has had the given slot.
func (s *Shop) Handover(op, mode int32, start, end int64, with []int32) int64 {
	if s.Lots != nil && s.Lots[op] > 1 {
		c, _ := s.Together(mode, with)
		end = c.Add(start, s.Lot(op, s.Modes[mode].Duration))
	}
	if s.Earliest != nil {
		return max(end+s.Lag[op], s.Earliest[op+1])
	}
	return end + s.Lag[op]
}

// RunAt returns the operations that share a run with entry i of a plan's order, which must be able to
// go next, from that entry on. Outside an oven that is the one entry.
func (b *Builder) RunAt(p Plan, i int) []int32 {
	s, first, n := b.Shop, p.Order[i], i+1
	if m := s.Modes[p.Mode[first]]; p.Joins != nil && m.Duration > 0 && s.IsOven(m.Machine) {
		for room := s.Batch[m.Machine] - s.Size[first]; n < len(p.Order); n++ {
			op := p.Order[n]
			own, job := s.Modes[p.Mode[op]], s.Job[op]
			if room -= s.Size[op]; !p.Joins[op] || room < 0 || own.Machine != m.Machine || own.Duration == 0 ||
				s.Load[op] != s.Load[first] || b.Next[job] != op || b.Waits[job] > 0 {
				break
			}
		}
	}
	return p.Order[i:n]
}

// TryRun returns the slot of a new run, given each operation's mode. The operations are the next of
// their jobs, take time in one oven, have one Load and fit it together.
func (b *Builder) TryRun(ops, mode []int32) (start, end int64) {
	s := b.Shop
	var length int64
	for _, op := range ops {
		start, length = max(start, b.ReadyFor(op)), max(length, s.Modes[mode[op]].Duration)
	}
	oven := s.Modes[mode[ops[0]]].Machine
	return s.Calendar[oven].Place(max(start, s.SetUp(ops[0], oven, b.Free[oven], b.Family[oven])), length, false)
}

// AppendRun gives the operations the slot that TryRun returns.
func (b *Builder) AppendRun(ops, mode []int32) {
	start, end := b.TryRun(ops, mode)
	for _, op := range ops {
		b.Book(op, mode[op], start, end, nil)
	}
}
