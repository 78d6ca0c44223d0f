package flat

import "slices"

// What replanning keeps holds more than its slot and its first helpers: a setter, the helpers that it
// passes to, and a machine that its job has not left yet. All that is folded into Free and Levels, so
// no search needs to know of it.

// Stay is a time after its end in which a fixed operation blocks or keeps its machine for the next one,
// which is fixed too. It binds only if replanning fixed that one.
type Stay struct {
	Op, Next int32
	Until    int64
	Size     int64
}

// reserveKept takes from the machines what kept work holds of them.
func (s *Shop) reserveKept(stays []Stay) {
	away := map[int32][]Step{}
	reserve := func(m int32, from, to, amount int64) {
		switch from = max(from, s.Now); {
		case from >= to:
		case s.IsCapacity(m):
			away[m] = append(away[m], Step{from, amount}, Step{to, -amount})
		default:
			s.Free[m] = max(s.Free[m], to)
		}
	}
	for _, stay := range stays {
		if f := s.FixedOf(stay.Op); s.Kept(stay.Next) {
			reserve(f.Machine, f.End, stay.Until, stay.Size)
		}
	}
	for _, f := range s.Fixed {
		if !s.Kept(f.Op) {
			continue
		}
		record := &s.History.Ops[f.Op]
		if record.Setter != nil {
			reserve(*record.Setter, f.Start-max(0, record.Setup), f.Start, 1)
		}
		for i, h := range record.Handovers {
			until := f.End
			if k := slices.IndexFunc(record.Handovers[i+1:], func(next Handover) bool { return next.Need == h.Need }); k >= 0 {
				until = record.Handovers[i+1+k].At
			}
			reserve(h.To, h.At, until, f.Amounts[h.Need])
		}
	}
	if len(away) > 0 {
		s.Levels = slices.Clone(s.Levels)
	}
	for m, changes := range away {
		s.Levels[m] = s.Levels[m].without(changes)
	}
}

// without returns the levels, which may be nil, with further absences.
func (l *Levels) without(changes []Step) *Levels {
	var lower Levels
	if l != nil {
		lower = *l
	}
	var before int64
	for _, step := range lower.Away {
		changes = append(changes, Step{step.Time, step.Value - before})
		before = step.Value
	}
	lower.Away = Sum(changes)
	return &lower
}

// attendance returns Fixed.For of a kept operation, given what its needs ask for.
func (r *Record) attendance(f Fixed, asked []int64) []int64 {
	if len(r.Handovers) == 0 {
		return asked
	}
	lengths := make([]int64, len(f.With))
	copy(lengths, asked)
	for _, h := range slices.Backward(r.Handovers) {
		lengths[h.Need] = h.At - f.Start
	}
	return lengths
}

// fits reports whether the setter and the handovers are possible for a kept operation.
func (r *Record) fits(s *Shop, f Fixed) bool {
	unknown := func(m int32) bool { return m < 0 || int(m) >= s.Machines }
	since := f.Start
	for _, h := range r.Handovers {
		if unknown(h.To) || h.Need < 0 || int(h.Need) >= len(f.With) || h.At <= f.Start || h.At < since || h.At >= f.End {
			return false
		}
		since = h.At
	}
	return r.Setter == nil || !unknown(*r.Setter)
}
