// Package crew minimises the makespan of a shop whose operations need helpers. Helpers that are
// alike form a pool, of which only the number at work counts, so their names are never searched.
package crew

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// The limits of what a Staff lists.
const (
	mostTeams = 64 // for one mode
	mostWays  = 500_000
)

// Staff is a shop with its helpers in pools. It never changes, and searches may share it.
//
// Each machine and each job has a slot, which holds when it is free. A pool's slots are neighbours,
// and are kept in rising order. The jobs' slots follow those of the machines.
type Staff struct {
	shop    *flat.Shop
	machine []int32 // by slot
	pool    []pool  // by machine
	ways    []way
	wayAt   []int32 // mode k's are ways[wayAt[k]:wayAt[k+1]]
	mean    float64 // duration
	// first holds the slots before any work, forwards and backwards in time.
	first [2]slots
}

// pool is a run of slots. A machine that is like no other is a pool of one.
type pool struct{ at, size int32 }

// hold is the pool that serves one need.
type hold struct {
	pool
	rank  int32 // how many earlier holds of the team draw on this pool
	need  int32
	until int64 // at most so long after the start
}

// way is a mode with a team: a pool for each need.
type way struct {
	job, machine int32 // slots; work that takes no time has its job's for both
	op, mode     int32
	duration     int64
	lag          [2]int64 // after it, in each direction
	holds        []hold   // the longest first
}

// NewStaff returns nil unless the cost is the makespan, and the shop has helpers but no rule whose
// timing differs when time runs backwards.
func NewStaff(shop *flat.Shop, w flat.Weights) *Staff {
	has := &shop.Has
	if !w.OnlyMakespan() || shop.Rules(w)&^flat.Shared != flat.Helpers || has.Setups || has.Calendars || has.Assembly {
		return nil
	}
	s := &Staff{shop: shop}
	s.findPools()
	if !s.listWays() {
		return nil
	}
	s.findFirst()
	return s
}

// findPools joins the helpers that serve the same needs and have no work of their own.
func (s *Staff) findPools() {
	shop := s.shop
	serves, listed := make([][]int32, shop.Machines), int32(0)
	for _, needs := range shop.Crews {
		for _, need := range needs {
			for _, helper := range need.Among {
				serves[helper] = append(serves[helper], listed)
			}
			listed++
		}
	}
	own := make([]bool, shop.Machines)
	for op := range int32(shop.Ops) {
		for _, mode := range shop.ModesOf(op) {
			own[mode.Machine] = own[mode.Machine] || !shop.IsFixed(op)
		}
	}
	for m := range int32(shop.Machines) {
		if s.machine = append(s.machine, m); own[m] || serves[m] == nil {
			serves[m] = []int32{-1 - m}
		}
	}
	slices.SortStableFunc(s.machine, func(a, b int32) int { return slices.Compare(serves[a], serves[b]) })
	s.pool = make([]pool, shop.Machines)
	for at, end := 0, 0; at < shop.Machines; at = end {
		for end < shop.Machines && slices.Equal(serves[s.machine[at]], serves[s.machine[end]]) {
			end++
		}
		for _, m := range s.machine[at:end] {
			s.pool[m] = pool{int32(at), int32(end - at)}
		}
	}
}

// teams returns every choice of pools for some needs, or nil if there are too many.
func (s *Staff) teams(needs []flat.Need) [][]hold {
	teams := [][]hold{{}}
	for i, need := range needs {
		var longer [][]hold
		for _, helper := range need.Among {
			h := hold{pool: s.pool[helper], need: int32(i), until: cmp.Or(need.For, flat.MaxTime)}
			for _, team := range teams {
				if s.machine[h.at] == helper && drawn(team, h.pool) < h.size {
					longer = append(longer, append(slices.Clip(team), h))
				}
			}
		}
		if teams = longer; len(teams) > mostTeams {
			return nil
		}
	}
	for _, team := range teams {
		slices.SortStableFunc(team, func(a, b hold) int { return cmp.Compare(b.until, a.until) })
		for i := range team {
			team[i].rank = drawn(team[:i], team[i].pool)
		}
	}
	return teams
}

// drawn counts the holds on a pool.
func drawn(team []hold, p pool) (count int32) {
	for _, h := range team {
		if h.pool == p {
			count++
		}
	}
	return count
}

func (s *Staff) listWays() bool {
	shop := s.shop
	teams := make([][][]hold, max(1, len(shop.Crews)))
	var work, count float64
	for op := range int32(shop.Ops) {
		job := shop.Job[op]
		w := way{job: int32(shop.Machines) + job, op: op}
		if op < shop.Last(job) {
			w.lag[forwards] = shop.Lag[op]
		}
		if op > shop.Open[job] {
			w.lag[backwards] = shop.Lag[op-1]
		}
		for w.mode = shop.ModeAt[op]; w.mode < shop.ModeAt[op+1]; w.mode++ {
			if s.wayAt = append(s.wayAt, int32(len(s.ways))); shop.IsFixed(op) {
				continue
			}
			mode, crew := shop.Modes[w.mode], int32(0)
			if w.duration, w.machine = mode.Duration, w.job; w.duration > 0 {
				w.machine, work, count = s.pool[mode.Machine].at, work+float64(w.duration), count+1
			}
			if shop.Crew != nil {
				crew = shop.Crew[w.mode]
			}
			if teams[crew] == nil {
				teams[crew] = s.teams(shop.NeedsOf(w.mode))
			}
			if teams[crew] == nil || len(s.ways) > mostWays {
				return false
			}
			for _, w.holds = range teams[crew] {
				s.ways = append(s.ways, w)
			}
		}
	}
	s.wayAt, s.mean = append(s.wayAt, int32(len(s.ways))), max(1, work/max(1, count))
	return true
}

// findFirst fills in both ends of a schedule. At the far end a pool lies so much below 0 that one of
// its helpers who is ready late, and does nothing, cannot set the makespan.
func (s *Staff) findFirst() {
	shop := s.shop
	head, tail, least := make(slots, shop.Machines+shop.Jobs), make(slots, shop.Machines+shop.Jobs), int64(0)
	for j := range int32(shop.Jobs) {
		if shop.Open[j] <= shop.Last(j) {
			head[shop.Machines+int(j)], least = shop.Ready[j], max(least, shop.Ready[j])
		}
	}
	for slot, m := range s.machine {
		head[slot] = shop.Free[m]
		if p := s.pool[m]; int32(slot) == p.at+p.size-1 {
			slices.Sort(head[p.at : slot+1])
			for i := range p.size {
				tail[p.at+i] = min(0, least-head[slot])
			}
		}
	}
	s.first = [2]slots{head, tail}
}

// partner returns the slot, counted from the other end of time, that a slot hands over to: the
// helper who is free first takes the work that is most urgent.
func (s *Staff) partner(slot int) int {
	if slot >= len(s.machine) {
		return slot
	}
	p := s.pool[s.machine[slot]]
	return int(2*p.at+p.size-1) - slot
}

// wayOf returns the way that a mode and its helpers stand for, or else the mode's first.
func (s *Staff) wayOf(mode int32, with []int32) int32 {
	for k := s.wayAt[mode]; k < s.wayAt[mode+1]; k++ {
		if !slices.ContainsFunc(s.ways[k].holds, func(h hold) bool { return int(h.need) >= len(with) || s.pool[with[h.need]] != h.pool }) {
			return k
		}
	}
	return s.wayAt[mode]
}

// name writes a feasible schedule, listed by rising start, as a plan. Each need goes to the helper of
// its pool who has been idle least.
func (s *Staff) name(list []entry, plan *flat.Plan) {
	shop := s.shop
	free := slices.Clone(shop.Free)
	for i, e := range list {
		w := &s.ways[e.way]
		plan.Order[i], plan.Mode[w.op] = w.op, w.mode
		room := shop.Room(plan.With, w.op)
		for k := range room {
			room[k] = flat.Nobody
		}
		for _, h := range w.holds {
			best := s.machine[h.at]
			for _, m := range s.machine[h.at : h.at+h.size] {
				if free[m] <= e.at && (free[m] > free[best] || free[best] > e.at) {
					best = m
				}
			}
			room[h.need], free[best] = best, e.at+min(h.until, w.duration)
		}
	}
}
