package general

import (
	"slices"

	"github.com/jobshop/jobshop/internal/engine/network"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Time loads a window and finds its timing, for Store. It reports false if it finds none, or was stopped.
func (s *Search) Time(w network.Window) bool {
	loose := w
	loose.Loose = true
	timed := s.mendable(w) && s.load(loose) && s.couple(w) || s.load(w)
	if timed {
		s.restoreHolds(w.Times)
	}
	return timed
}

// mendable reports whether a window is a whole schedule that breaks longest waits or blocking, and small enough
// to bring those in one by one.
func (s *Search) mendable(w network.Window) bool {
	const most = 1e7 // operations times couplings
	if !s.Shop.Has.Couples() || len(w.Order)+len(s.Shop.Fixed) < s.Shop.Ops {
		return false
	}
	couplings := 0
	for _, op := range w.Order {
		if network.Coupled(s.Shop, op) {
			couplings++
		}
	}
	if float64(couplings)*float64(len(w.Order)) > most {
		return false
	}
	return slices.Contains(w.Times.Machine, -1) || slices.ContainsFunc(w.Times.Breaches(), func(b flat.Breach) bool {
		return b.Rule&(flat.MaxWait|flat.Blocking|flat.Keep) != 0 && !s.Shop.IsFixed(b.Op)
	})
}

// load inserts the nodes for which the network has found no timing in their order, one job at a time:
// anywhere if that is soon done, and otherwise after all others.
func (s *Search) load(w network.Window) bool {
	const attempts, failures = 6, 4 // the latter for each node
	lifted, done := s.Network.Load(w)
	if !done {
		return false
	}
	count := len(s.Nodes)
	s.chosen, s.lastMode, s.urgency = flat.Resized(s.chosen, count), flat.Resized(s.lastMode, count), flat.Resized(s.urgency, count)
	s.bar, s.rerouted, s.perMoved, s.Idle, s.Forward = bar{}, false, 0, 1, false
	for _, v := range lifted {
		s.urgency[v], s.lastMode[v] = 1, s.Shop.Shortest(s.Nodes[v].Op)
	}
	for _, job := range s.byJob(lifted) {
		if w.Stopped != nil && w.Stopped() {
			return false
		}
		hasty := w.Hurry != nil && w.Hurry()
		filled := false
		for attempt := 0; attempt < attempts && !filled; attempt++ {
			s.open = append(s.open[:0], job...)
			s.failures, s.sight, s.since = failures*len(job)<<attempt+8, 1, 0
			s.reach, s.noise = int(placesOffered), float64(attempt/2)*s.mean
			if attempt%2 == 1 != hasty {
				s.reach = 0
			}
			filled = s.fill(0)
		}
		if !filled {
			return false
		}
		s.Reorder()
		s.Commit()
	}
	s.measureWidth()
	return true
}

// byJob divides lifted nodes into lists that can be inserted in turn. Each holds neighbours in one job.
func (s *Search) byJob(lifted []int32) (lists [][]int32) {
	for _, v := range lifted {
		var list []int32
		for ; v != 0 && !s.chosen[v] && s.Nodes[v].Mode == network.Lifted; v = s.After(v) {
			s.chosen[v] = true
			list = append(list, v)
			if op := s.Nodes[v].Op; (s.Shop.Has.Links || s.Shop.Has.Materials) && !network.Coupled(s.Shop, op) {
				break
			}
		}
		if list != nil {
			lists = append(lists, list)
		}
	}
	clear(s.chosen)
	return lists
}

// measureWidth finds about how many operations run at once.
func (s *Search) measureWidth() {
	var work, first, last int64 = 0, network.Never, 0
	for v := int32(1); int(v) < len(s.Nodes); v++ {
		if s.Nodes[v].Placed() {
			work += s.End(v) - s.Start(v)
			first, last = min(first, s.Start(v)), max(last, s.End(v))
		}
	}
	s.width = 2 + int(min(1.2*float64(work)/float64(max(1, last-first)), float64(len(s.Nodes))))
}

// couple brings the couplings of a loose network in, from first to last. Each run of coupled nodes is taken
// out and inserted where it delays the schedule's end least, so that the rough order of the work stays.
func (s *Search) couple(w network.Window) bool {
	defer s.Unbind()
	var end int64
	for _, op := range w.Order {
		if v := s.NodeOf(op); v != 0 {
			end = max(end, s.End(v))
		}
	}
	s.findEnds()
	s.Aim(end, false)
	s.leeway = -network.Never / 4
	s.allow(s.measure())
	for _, op := range w.Order {
		v := s.NodeOf(op)
		switch {
		case v == 0 || !s.Nodes[v].Loose:
		case !s.Nodes[v].Present:
			s.Couple(v)
			s.Commit()
		case w.Stopped != nil && w.Stopped() || w.Hurry != nil && w.Hurry() || !s.coupleFrom(v):
			return false
		}
	}
	return true
}

// coupleFrom couples the run that begins with a node. The more often that fails, the more it takes out with it,
// and the later the schedule may end.
func (s *Search) coupleFrom(first int32) bool {
	attempts := int(Tune("attempts", 40))
	growth := Tune("growth", 1.25)
	allowed := 0.0
	for attempt := range attempts {
		mark := s.Mark()
		s.open = s.open[:0]
		for v := first; v != 0; v = s.After(v) {
			s.choose(v)
			if !s.Nodes[v].Loose {
				break
			}
		}
		run := len(s.open)
		if attempt > 0 {
			s.surround(s.open[s.rng.IntN(run)])
		}
		s.focus()
		s.liftChosen()
		for _, v := range s.open[:run] {
			s.Couple(v)
		}
		if s.rebuildBounded(mark, allowed) {
			s.Reorder()
			s.Commit()
			s.allow(s.measure())
			return true
		}
		s.Undo(mark)
		s.Widen()
		allowed = float64(allowed*growth) + float64(s.mean/32)
	}
	return false
}
