package simulate

import (
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// relays is the simulator's memory for work that changes hands.
type relays struct {
	first, crew []int32 // by need, who begins and who has it at present
	handovers   []flat.Handover
}

// relieved reports whether the simulator hands a need over.
func relieved(shop *flat.Shop, need flat.Need) bool {
	return need.Handover && !slices.ContainsFunc(need.Among, shop.IsCapacity)
}

func (s *Simulator) handsOver(mode int32) bool {
	return s.Shop.Has.Handovers && slices.ContainsFunc(s.whole.Shop.NeedsOf(mode), func(need flat.Need) bool { return relieved(s.Shop, need) })
}

// startOf returns when op would start in a mode.
func (s *Simulator) startOf(op, mode int32) (start int64) {
	if s.handsOver(mode) && !s.Shop.Resumable[op] {
		start, _ = s.tryInTurns(op, mode)
	} else {
		start, _ = s.Try(op, mode)
	}
	return start
}

// tryInTurns is Try with handovers. Work that cannot pause is put off past a few gaps between its helpers.
func (s *Simulator) tryInTurns(op, mode int32) (start, end int64) {
	const mostGaps = 16
	defer func(was int64) { s.NotBefore[op] = was }(s.NotBefore[op])
	for range mostGaps {
		start, end = s.Try(op, mode)
		if start == flat.MaxTime {
			break
		}
		var resumes int64
		end, resumes = s.relay(mode, start)
		if resumes == 0 || s.Shop.Resumable[op] {
			break
		}
		s.NotBefore[op] = resumes
	}
	return start, end
}

// relay follows work from its start with the Builder's crew, and relieves each helper who leaves. It returns
// the end, and when the work resumes after its first pause, or 0.
func (s *Simulator) relay(mode int32, start int64) (end, resumes int64) {
	const mostStretches = 1 << 10 // after which the crew stays
	shop := s.whole.Shop
	s.first, s.crew, s.handovers = append(s.first[:0], s.Crew()...), append(s.crew[:0], s.Crew()...), s.handovers[:0]
	at, left := start, shop.Modes[mode].Duration
	for stretches := 0; ; stretches++ {
		together, meet := shop.Together(mode, s.crew)
		if !meet {
			return at + left, resumes
		}
		open := together.Stretch(at)
		if open.Start > at && resumes == 0 {
			resumes = open.Start
		}
		at = max(at, open.Start)
		if left <= open.End-at || stretches == mostStretches {
			return together.Add(at, left), resumes
		}
		left -= open.End - at
		at = open.End
		for i, need := range shop.NeedsOf(mode) {
			if relieved(shop, need) {
				at = s.relieve(mode, int32(i), at, &resumes)
			}
		}
	}
}

// relieve passes a need to the helper who can go on soonest after a time, if that is before its own
// helper is back. It returns when the new one takes over, or else that time.
func (s *Simulator) relieve(mode, need int32, at int64, resumes *int64) int64 {
	shop := s.whole.Shop
	machine := shop.Calendar[shop.Modes[mode].Machine]
	goesOn := machine.Stretch(at).Start
	relief, soonest := int32(flat.Nobody), shop.Calendar[s.crew[need]].Stretch(max(at, goesOn)).Start
	for _, helper := range shop.NeedsOf(mode)[need].Among {
		both, meet := shop.Meetings.Of(machine, shop.Calendar[helper])
		if !meet || slices.Contains(s.crew, helper) {
			continue
		}
		from := max(at, s.Free[helper])
		if from = max(from, both.Stretch(from).Start); from < soonest {
			relief, soonest = helper, from
		}
	}
	if relief == flat.Nobody {
		return at
	}
	if soonest > at && *resumes == 0 {
		*resumes = soonest
	}
	s.crew[need] = relief
	s.handovers = append(s.handovers, flat.Handover{Need: need, To: relief, At: soonest})
	return soonest
}

// appendInTurns is Append with handovers.
func (s *Simulator) appendInTurns(op, mode int32) {
	start, end := s.tryInTurns(op, mode)
	if start == flat.MaxTime {
		s.Append(op, mode)
		return
	}
	s.Book(op, mode, start, end, s.first)
	s.whole.SetHandovers(op, slices.Clone(s.handovers))
	for _, h := range s.handovers {
		leaves := s.first[h.Need]
		s.Free[leaves], s.first[h.Need] = max(s.Free[leaves], h.At), h.To
	}
	for i, need := range s.whole.Shop.NeedsOf(mode) {
		if relieved(s.Shop, need) {
			s.Free[s.first[i]] = end
		}
	}
}
