package crew

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// hold is the pool of helpers that serves one need.
type hold struct {
	pool
	rank  int32 // how many earlier holds of the team draw on this pool
	need  int32
	until int64 // at most so long after the start
}

// load is the use of a capacity or a stock. By direction it has the units taken at the start, which in the
// other direction are those given at the end.
type load struct {
	pool
	takes [2]int32
}

// team is a choice of who serves each need.
type team struct {
	holds []hold // the longest first
	loads []load
	with  []int32 // by need, a capacity or flat.Nobody
}

// teams returns every choice of pools for some needs, or nil if there are too many.
func (s *Staff) teams(needs []flat.Need) []team {
	teams := []team{{}}
	for i, need := range needs {
		var longer []team
		for _, helper := range need.Among {
			h := hold{pool: s.pool[helper], need: int32(i), until: cmp.Or(need.For, flat.MaxTime)}
			for _, t := range teams {
				switch capacity := s.shop.IsCapacity(helper); {
				case capacity && !slices.Contains(t.with, helper) && need.Amount <= s.shop.Capacity[helper]:
					longer = append(longer, team{slices.Clone(t.holds), s.loaded(t.loads, helper, need.Amount, need.Amount), append(slices.Clip(t.with), helper)})
				case !capacity && s.machine[h.at] == helper && drawn(t.holds, h.pool) < h.size:
					longer = append(longer, team{append(slices.Clip(t.holds), h), t.loads, append(slices.Clip(t.with), flat.Nobody)})
				}
			}
		}
		teams = longer
		if len(teams) > mostTeams {
			return nil
		}
	}
	for _, t := range teams {
		slices.SortStableFunc(t.holds, func(a, b hold) int { return cmp.Compare(b.until, a.until) })
		for i := range t.holds {
			t.holds[i].rank = drawn(t.holds[:i], t.holds[i].pool)
		}
	}
	return teams
}

// drawn counts the holds on a pool.
func drawn(holds []hold, p pool) (count int32) {
	for _, h := range holds {
		if h.pool == p {
			count++
		}
	}
	return count
}

// wayOf returns the way that a mode and its helpers stand for, or else the mode's first.
func (s *Staff) wayOf(mode int32, with []int32) int32 {
	for k := s.wayAt[mode]; k < s.wayAt[mode+1]; k++ {
		if s.serves(&s.ways[k].team, with) {
			return k
		}
	}
	return s.wayAt[mode]
}

func (s *Staff) serves(t *team, with []int32) bool {
	for need, capacity := range t.with {
		if need >= len(with) || with[need] == flat.Nobody || capacity != flat.Nobody && capacity != with[need] {
			return false
		}
	}
	return !slices.ContainsFunc(t.holds, func(h hold) bool { return s.pool[with[h.need]] != h.pool })
}

// name writes a feasible schedule, listed by rising start, into one that has the fixed operations. Each need goes
// to the helper of its pool who has been idle least.
func (s *Staff) name(list []entry, t *flat.Times) {
	shop := s.shop
	free := slices.Clone(shop.Free)
	for _, e := range list {
		w := &s.ways[e.way]
		t.Machine[w.op], t.Start[w.op], t.End[w.op] = shop.Modes[w.mode].Machine, e.at, e.at+w.duration
		t.SetHelpers(w.op, w.with)
		for _, h := range w.holds {
			best := s.machine[h.at]
			for _, m := range s.machine[h.at : h.at+h.size] {
				if free[m] <= e.at && (free[m] > free[best] || free[best] > e.at) {
					best = m
				}
			}
			shop.Room(t.With, w.op)[h.need], free[best] = best, e.at+min(h.until, w.duration)
		}
	}
}
