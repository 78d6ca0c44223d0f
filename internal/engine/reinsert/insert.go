package reinsert

import (
	"slices"

	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/model/timing"
)

// wish is how a job is to be inserted.
type wish struct {
	from  int64   // it starts no earlier
	grace int64   // by how much it may break each longest wait
	noise float64 // how many ticks chance may count for or against a mode
	rng   *quickrand.Source

	modes   []int32 // if not nil, by operation, the mode that is preferred
	loyalty float64 // by so many ticks
}

// inserter books whole jobs.
type inserter struct {
	book
	weights flat.Weights
	floor   []int64 // by mode, a time before which it leads the job being inserted nowhere
	bias    []float64
	asked   []int32 // by operation, the mode in which its slot was found
	chosen  []int32 // the helpers of the best slot so far
	slope   float64 // what a tick's delay of a job costs
}

// insert books a run of a job's operations as early as they fit, if they do within so many steps for
// each. An operation that cannot follow the one before it sends that one later.
func (n *inserter) insert(first, last int32, w wish, steps int) bool {
	s, t, job := n.shop, &n.times, n.shop.Job[first]
	steps *= int(last - first + 1)
	for mode := s.ModeAt[first]; mode < s.ModeAt[last+1]; mode++ {
		if n.floor[mode], n.bias[mode] = 0, 0; w.noise > 0 {
			n.bias[mode] = w.noise * w.rng.Float64()
		}
	}
	for op := first; op <= last && w.modes != nil; op++ {
		n.bias[w.modes[op]] = -w.loyalty
	}
	ready := max(w.from, s.Ready[job])
	for _, needed := range s.Needs[job] {
		ready = max(ready, t.End[s.Last(needed)]+s.Lag[s.Last(needed)])
	}
	op := first
	for ; op <= last && steps > 0; steps-- {
		from := ready
		if op > s.Open[job] {
			from = s.Handover(op-1, n.mode[op-1], t.Start[op-1], t.End[op-1], t.Helpers(op-1))
		}
		n.in[job] = op > s.Open[job]
		found, later := n.choose(op, from, w.grace)
		if later == 0 {
			n.put(op, found)
			if op > first {
				n.hold(op - 1)
			}
			op++
			continue
		}
		if op == first || later >= never {
			break
		}
		op--
		n.floor[n.asked[op]] = max(later, t.Start[op]+1)
		if n.strike(op); op > first {
			t.Start[op] = 0
			n.hold(op - 1)
		}
	}
	if n.in[job] = op > last; !n.in[job] {
		for op--; op >= first; op-- {
			n.strike(op)
		}
		return false
	}
	return true
}

func (n *inserter) put(op int32, at slot) {
	t := &n.times
	n.mode[op], t.Machine[op], t.Start[op], t.End[op] = at.mode, n.shop.Modes[at.mode].Machine, at.start, at.end
	t.SetHelpers(op, n.chosen)
	n.enter(op)
}

// choose returns the best slot for op that can follow the job's operation before it. If there is none,
// it returns instead the time from which that one should be tried again.
func (n *inserter) choose(op int32, from, grace int64) (best slot, later int64) {
	s, least := n.shop, 0.0
	later = never
	for mode := s.ModeAt[op]; mode < s.ModeAt[op+1]; mode++ {
		found, ok := n.find(op, mode, max(from, n.floor[mode]))
		if !ok || found.end >= never/2 {
			continue
		}
		if retry := n.follows(op, found, grace); retry > 0 {
			later = min(later, retry)
			continue
		}
		score := float64(found.end) + n.bias[mode]
		if s.Has.Prices {
			score += float64(n.weights.Price*s.Price[found.mode]) / n.slope
		}
		if later > 0 || score < least {
			best, later, least, n.chosen, n.asked[op] = found, 0, score, append(n.chosen[:0], n.bestCrew...), mode
		}
	}
	return best, later
}

// follows returns 0 if a slot keeps the limits of the operation before op, and otherwise a time
// before which that one cannot start if op is to start no earlier.
func (n *inserter) follows(op int32, at slot, grace int64) (retry int64) {
	s, t, before := n.shop, &n.times, op-1
	if op == s.First[s.Job[op]] {
		return 0
	}
	if wait := s.WaitAfter(before) + grace; !s.IsFixed(before) && at.start-t.End[before] > wait {
		work := s.Modes[n.mode[before]].Duration
		retry = max(t.Start[before]+1, timing.StartToEnd(s, n.mode[before], t.Helpers(before), work, at.start-wait))
		if s.IsOven(t.Machine[before]) { // it may join a longer run
			page := n.pages[t.Machine[before]]
			if i := index(page, t.Start[before]+1); i < len(page) {
				retry = min(retry, page[i].start)
			}
		}
	}
	if !s.Blocks(before) || !t.Busy(before) {
		return retry
	}
	m, next, family := t.Machine[before], 0, s.LastFamily[t.Machine[before]]
	page := n.pages[m]
	if !s.IsFixed(before) {
		next, family = index(page, t.Start[before]+1), s.Family[before]
	}
	own := at.end > at.start && (s.Modes[at.mode].Machine == m || slices.Contains(n.bestCrew, m))
	if next < len(page) && (!own || at.start > page[next].start) && !n.leaves(m, next, family, at.start) {
		retry = max(retry, page[next].start, 1)
	}
	return retry
}
