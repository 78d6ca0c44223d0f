package replan

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop/internal/model/spec"
)

// relieve passes running work whose helper is away to another, if that ends it sooner. It returns the
// work that has to start again after all.
func (s *sweep) relieve() map[int32]string {
	stopped := map[int32]string{}
	if !s.f.Has.Helpers {
		return stopped
	}
	free := make([]int64, s.f.Machines)
	engage := func(op int32) {
		p := s.placement(op)
		for _, turn := range turns(p, s.modeOf(op, p)) {
			free[turn.machine] = max(free[turn.machine], turn.end)
		}
	}
	for op, pinned := range s.pinned {
		if pinned && s.slots.End[op] > s.Now {
			engage(int32(op))
		}
	}
	for i := range s.running {
		w := &s.running[i]
		for range w.mode.Needs {
			s.handOver(w, free)
			engage(w.op)
		}
		if _, down := s.interruption(s.placement(w.op), w.mode, s.Now); down && w.stops != "" {
			stopped[w.op] = w.stops
		}
	}
	return stopped
}

// handOver finds the best relief for the first of the work's helpers that is away.
func (s *sweep) handOver(w *progress, free []int64) {
	p := s.placement(w.op)
	var hit turn
	for _, turn := range turns(p, w.mode)[1:] {
		at, down := s.downtime(turn.machine, max(turn.start, s.Now), turn.end)
		if down && w.mode.Needs[turn.need].For == 0 && (hit.end == 0 || at < hit.start) {
			hit, hit.start = turn, at
		}
	}
	if hit.end == 0 || p.End == s.Old.End[w.op] && !s.departed[w.op] {
		return // the old schedule allowed for the absence
	}
	best := p
	for _, relief := range w.mode.Needs[hit.need].Among {
		serves := slices.ContainsFunc(turns(p, w.mode), func(t turn) bool { return t.machine == relief && t.end > hit.start })
		h := spec.Handover{Need: hit.need, To: relief, At: max(hit.start, free[relief], s.shop.Machines[relief].Ready)}
		if serves || s.f.IsCapacity(int32(relief)) || h.At >= p.End {
			continue
		}
		next := p.Clone()
		next.Handovers = slices.DeleteFunc(next.Handovers, func(old spec.Handover) bool { return old.Need == h.Need && old.At >= hit.start })
		if h.At > p.Start {
			next.Handovers = append(next.Handovers, h)
		} else {
			next.Helpers[h.Need] = relief
		}
		slices.SortStableFunc(next.Handovers, func(a, b spec.Handover) int { return cmp.Compare(a.At, b.At) })
		next.End = s.finish(w, next)
		hours := s.f.Calendar[relief]
		if next.End < best.End && (w.pauses || hours.Worked(next.End)-hours.Worked(h.At) == next.End-h.At) {
			best = next
		}
	}
	s.place(w.op, best)
}
