// Package crew minimises the makespan of a shop with helpers, capacities or stocks, and without calendars or setups.
//
// A schedule is an activity list, timed by a serial or parallel schedule generation scheme (Kolisch, 1996). Each
// resource is a pool of units, which are chained from one use to the next (Policella and others, 2004), so only
// the number at work counts and names are never searched. The list is justified right and left in turn (Valls,
// Ballestín and Quintanilla, 2005), and each such sweep anneals a window that slides along with it.
//
// It is kept beside the general search because it is clearly better on PSPLIB's and RG300's projects, and on job
// shops with people or a supply of power.
package crew

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// Staff is a shop with its resources in pools. It never changes, and searches may share it.
//
// Each unit of a resource and each chain of operations has a slot, which holds when it is free. Machines and
// helpers come first, then capacities and stocks, and then the chains.
type Staff struct {
	shop    *flat.Shop
	machine []int32 // by slot, as far as the machines and helpers go
	working int     // how many of those have work of their own
	pools   []pool
	pool    []pool  // by machine, and then by material
	unit    []int64 // alike, the amount that a slot stands for; 0 unless it is a capacity or a stock that binds
	units   int     // the slots of all pools

	ways     []way
	wayAt    []int32     // mode k's are ways[wayAt[k]:wayAt[k+1]]
	quickest []int32     // the ways, each operation's by rising duration
	links    [2][][]link // by direction and operation, the chains that wait for it
	linked   bool        // there are any
	packed   bool

	mean  float64 // duration
	least int64   // no schedule ends before

	warmth, narrowest float64 // the tuning values that suit it

	// first holds the slots before any work, forwards and backwards in time.
	first   [2]slots
	relaxed *relaxation // nil if it is packed
}

// way is a mode with a team.
type way struct {
	job, machine int32 // slots; work that holds no plain machine has its chain's for both
	op, mode     int32
	duration     int64
	lag          [2]int64 // after it in its chain, in each direction
	team
}

// NewStaff returns nil unless the cost is the makespan, and the shop has helpers, capacities or stocks but no
// rule whose timing differs when time runs backwards. Unless it is Packed, its jobs must be chains on plain machines:
// without the tabu search, the general one does better. The caller sees to the flat.Rules.
func NewStaff(shop *flat.Shop, w flat.Weights) *Staff {
	has := &shop.Has
	if !w.OnlyMakespan() || !has.Helpers && !has.Capacities && !has.Materials {
		return nil
	}
	if has.Setups || has.Calendars || has.Fixed && has.General() || shop.Horizon > never/4 || has.Materials && has.Shared {
		return nil
	}
	s := &Staff{shop: shop}
	for j := range int32(shop.Jobs) {
		if !shop.Finished(j) {
			s.least = max(s.least, shop.Ready[j])
		}
	}
	s.findPools()
	if !s.findUnits() {
		return nil
	}
	chain := s.findChains()
	if chain == nil || !s.listWays(chain) {
		return nil
	}
	s.warmth, s.narrowest = warmth, narrowest
	switch {
	case s.packed:
		s.warmth, s.narrowest = packedWarmth, packedNarrowest
		return s
	case s.units > len(s.machine):
		s.warmth = loadedWarmth
	}
	s.relax()
	if s.relaxed == nil {
		return nil
	}
	return s
}

// Packed reports whether resources shape the schedule more than chains do, as in a project or an open shop.
func (s *Staff) Packed() bool { return s.packed }

// MovesPerSecond is about how fast one core searches.
func (s *Staff) MovesPerSecond() float64 {
	if s.packed {
		return 4e7 / float64(300+s.units)
	}
	return 7e7 / float64(50+len(s.machine)+3*(s.units-len(s.machine)))
}

func (s *Staff) listWays(chain []int32) bool {
	shop := s.shop
	teams := make([][]team, max(1, len(shop.Crews)))
	var work, count, packed float64
	for op := range int32(shop.Ops) {
		w, first := way{job: chain[op], op: op}, len(s.ways)
		if int(op)+1 < shop.Ops && chain[op+1] == w.job {
			w.lag[forwards] = shop.Lag[op]
		}
		if op > 0 && chain[op-1] == w.job {
			w.lag[backwards] = shop.Lag[op-1]
		}
		for w.mode = shop.ModeAt[op]; w.mode < shop.ModeAt[op+1]; w.mode++ {
			s.wayAt = append(s.wayAt, int32(len(s.ways)))
			if shop.IsFixed(op) {
				continue
			}
			mode, crew := shop.Modes[w.mode], int32(0)
			w.duration = mode.Duration
			if w.duration > 0 {
				work, count = work+float64(w.duration), count+1
			}
			if w.duration > 0 && shop.IsCapacity(mode.Machine) {
				packed++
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
			for _, t := range teams[crew] {
				s.addWay(w, t)
			}
		}
		slices.SortStableFunc(s.quickest[first:], func(a, b int32) int { return cmp.Compare(s.ways[a].duration, s.ways[b].duration) })
	}
	s.wayAt, s.mean, s.packed = append(s.wayAt, int32(len(s.ways))), max(1, work/max(1, count)), packed > count/2
	s.packed = s.packed || 3*(len(s.first[forwards])-s.units) > 2*(shop.Ops-len(shop.Fixed))
	return true
}

// addWay gives a mode a team, its machine and its materials.
func (s *Staff) addWay(w way, t team) {
	shop := s.shop
	w.team, w.machine = t, w.job
	switch machine := shop.Modes[w.mode].Machine; {
	case w.duration == 0:
	case shop.IsCapacity(machine):
		w.loads = s.loaded(w.loads, machine, shop.Size[w.op], shop.Size[w.op])
	default:
		w.machine = s.pool[machine].at
	}
	s.eachStock(w.op, func(resource int32, takes, gives int64) { w.loads = s.loaded(w.loads, resource, takes, gives) })
	s.quickest, s.ways = append(s.quickest, int32(len(s.ways))), append(s.ways, w)
}

// waysOf returns the range of an operation's ways.
func (s *Staff) waysOf(op int32) (from, to int32) {
	return s.wayAt[s.shop.ModeAt[op]], s.wayAt[s.shop.ModeAt[op+1]]
}
