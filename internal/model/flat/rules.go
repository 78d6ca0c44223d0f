package flat

import "math/bits"

// Rules is a set of the rules and objectives that not every search honours.
type Rules uint32

// The single rules.
const (
	Helpers Rules = 1 << iota
	Lots
	Ovens
	Earliest
	Shared
	Price
	Latest
	Deadlines
	MaxWait
	Blocking
	Earliness
	Capacities
	Materials
	Setters
	Handovers
	Keep
	Parallel
	Links
	Travel
	Routes
	Penalties
	// OwnRules stands for the hard rules of the caller's own.
	OwnRules
	// Closes only names a breach. Every search takes a shop with it, and the run judges the result.
	Closes

	// Built holds the rules that a Plan tells all of, and the objective that needs no timing of its own.
	Built = Helpers | Lots | Ovens | Earliest | Shared | Price
	// Limits holds the hard limits but for Keep.
	Limits = Latest | Deadlines | MaxWait | Blocking
)

// String names the first rule of the set as files do.
func (r Rules) String() string {
	names := [...]string{
		"needs", "lots", "batch", "earliest", "several modes on one machine", "price",
		"latest", "deadline", "maxWait", "blocking", "earliness",
		"capacity", "materials", "setters", "handover", "keep", "parallel", "after", "travel", "route", "penalty", "WithHardRule", "shifts", "",
	}
	return names[min(bits.TrailingZeros32(uint32(r)), len(names)-1)]
}

// Rules returns those that the shop and an objective use.
func (s *Shop) Rules(w Weights) (rules Rules) {
	has := &s.Has
	for i, used := range [...]bool{
		has.Helpers, has.Lots, has.Ovens, has.Earliest, has.Shared, has.Prices && w.Price != 0,
		has.Latest, has.Deadlines, has.MaxWait, has.Blocking, has.Due && w.Earliness != 0,
		has.Capacities, has.Materials, has.Setters, has.Handovers, has.Keep,
		has.Parallel, has.Links, has.Travel, has.Routes, has.Penalties, w.Faults != nil,
	} {
		if used {
			rules |= 1 << i
		}
	}
	return rules
}

// Buildable returns the rules that a Builder keeps in this shop, and the objective that needs no timing of
// its own. It does not choose routes, jobs or handovers, nor look ahead for stock that work gives.
func (s *Shop) Buildable() Rules {
	rules := Built | Capacities | Setters | Parallel | Links | Travel
	if len(s.Gives.all) == 0 {
		rules |= Materials
	}
	return rules
}
