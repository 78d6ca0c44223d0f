package replan

import (
	"cmp"
	"fmt"
	"sort"

	"github.com/jobshop/jobshop/internal/model/spec"
)

// waitedFor says which of the operations that op waits for rules out its start.
func (s *sweep) waitedFor(op int32) (why string) {
	eachWait(s.slots.Times, op, func(other int32) {
		lots := other == s.slots.Previous(op) && s.shop.Extras(other).Lots > 1
		switch start := s.slots.Start[op]; {
		case !s.departed[other] || why != "":
		case !s.pinned[other]:
			why = s.shop.Describe(other) + " has not started"
		case s.settled(op) && s.Old.End[other] > start && !spec.RunsBackwards(s.slots.slot(other), s.slots.slot(op)):
		case lots && s.slots.Start[other] < start && (s.slots.End[other] <= s.slots.End[op] || s.slots.End[op] > s.Now):
		case s.slots.End[other] > start:
			why = s.lasts(other)
		}
	})
	return why
}

func (s *sweep) lasts(op int32) string {
	if s.slots.End[op] > s.Now {
		return s.shop.Describe(op) + " is still running"
	}
	return s.shop.Describe(op) + " ran until " + s.shop.Clock.Moment(s.slots.End[op])
}

func (s *sweep) tooEarly(op int32) string {
	start := s.slots.Start[op]
	if release := s.f.Release[s.f.Job[op]]; release > start {
		return "its job's release is at " + s.shop.Clock.Moment(release)
	}
	if earliest := s.shop.Extras(op).Earliest; earliest > start {
		return "its earliest start is at " + s.shop.Clock.Moment(earliest)
	}
	return ""
}

// taken says which other work had op's machine or one of its helpers.
func (s *sweep) taken(op int32) string {
	p := s.placement(op)
	if p.Start == p.End {
		return ""
	}
	for _, m := range append([]int{p.Machine}, p.Helpers...) {
		if h, ok := s.held[int32(m)]; ok && h.end > p.Start && !s.sharesRun(op, h) {
			return fmt.Sprintf("%s, with %q", s.lasts(h.op), s.shop.Machines[m].Name)
		}
	}
	known := s.known[int32(p.Machine)]
	i := sort.Search(len(known), func(i int) bool { return known[i].end > p.Start })
	if i < len(known) && known[i].start < p.End && !s.sharesRun(op, known[i]) {
		return fmt.Sprintf("%s had %q", s.shop.Describe(known[i].op), s.shop.Machines[p.Machine].Name)
	}
	return ""
}

func (s *sweep) sharesRun(op int32, h hold) bool {
	return sameRun(s.slots.Times, op, h.op) || sameRun(s.Old.Times, op, h.op) && s.slots.Machine[op] == s.slots.Machine[h.op]
}

// absent says who was not there when op was to start.
func (s *sweep) absent(op int32) string {
	p := s.placement(op)
	if p.Start == p.End {
		return ""
	}
	for _, m := range append([]int{p.Machine}, p.Helpers...) {
		_, away := s.downtime(m, p.Start, p.Start+1)
		if !away && len(s.shop.Machines[m].Away) > 0 {
			level, _ := s.f.Level(int32(m), p.Start)
			away = level <= 0 && (m != p.Machine || *cmp.Or(s.shop.Extras(op).Size, new(int64(1))) > 0)
		}
		if away {
			return fmt.Sprintf("%q was not available at %s", s.shop.Machines[m].Name, s.shop.Clock.Moment(p.Start))
		}
	}
	return ""
}

// lacking says which material was not there when op was to start.
func (s *sweep) lacking(op int32) string {
	start := s.slots.Start[op]
	for _, q := range s.f.TakesOf(op) {
		for arrivals := &s.arrivals[q.Material]; len(*arrivals) > 0 && (*arrivals)[0].Key <= start; {
			s.stock[q.Material] += s.amounts[arrivals.Pop().ID]
		}
		if s.stock[q.Material]+s.instant[[2]int64{int64(q.Material), start}] < q.Amount {
			return fmt.Sprintf("there was too little %s at %s", s.f.Materials[q.Material].Name, s.shop.Clock.Moment(start))
		}
	}
	return ""
}

// noteInstant adds or removes the gifts that arrive as an operation starts: at one moment, arrivals come first.
func (s *sweep) noteInstant(op int32, sign int64) {
	for _, q := range s.f.GivesOf(op) {
		if start := s.Old.Start[op]; s.Old.End[op]+s.f.Lag[op] == start {
			s.instant[[2]int64{int64(q.Material), start}] += sign * q.Amount
		}
	}
}

func (s *sweep) arrive(material int32, at, amount int64) {
	s.arrivals[material].Push(at, int32(len(s.amounts)))
	s.amounts = append(s.amounts, amount)
}
