package spec

import (
	"cmp"
	"slices"

	"github.com/jobshop/jobshop/internal/model/flat"
)

// SiteOf returns where a machine stands.
func (m *Machine) SiteOf() string { return cmp.Or(m.Site, m.Name) }

func (c *compiler) addTravel() error {
	f, trips := c.f, c.shop.Logistics.Travel
	if len(trips) == 0 {
		return nil
	}
	numbers, sites := map[string]int32{}, make([]int32, f.Machines)
	for m := range sites {
		site := c.shop.Machines[m].SiteOf()
		if _, known := numbers[site]; !known {
			numbers[site] = int32(len(numbers))
		}
		sites[m] = numbers[site]
	}
	pairs := make(map[[2]int32]int64, len(trips))
	for _, trip := range trips {
		fault := BadTime("has a duration that", trip.Duration)
		var pair [2]int32
		for i, site := range [2]string{trip.From, trip.To} {
			number, known := numbers[site]
			if !known {
				return Errorf("the travel from %q to %q: no machine stands at %q", trip.From, trip.To, site)
			}
			pair[i] = number
		}
		if d, ok := pairs[pair]; ok && d != trip.Duration {
			fault = "is given twice, with different durations"
		}
		if fault != "" {
			return Errorf("the travel from %q to %q %s", trip.From, trip.To, fault)
		}
		pairs[pair] = trip.Duration
	}
	if travel := flat.NewSetups(pairs, len(numbers), 1); travel.Longest > 0 {
		f.Has.Travel, f.Site, f.Travel = true, sites, travel
	}
	return nil
}

// bindRoutes flattens the jobs' chains, routes and penalties.
func (c *compiler) bindRoutes() error {
	f := c.f
	for j := int32(0); int(j) < f.Jobs && int(f.First[j]) < len(c.shop.extras); j++ {
		numbers, branches := map[string]int32{}, false
		for op := f.First[j]; op < f.First[j+1]; op++ {
			x := c.shop.Extras(op)
			if x.Route != "" && numbers[x.Route] == 0 {
				numbers[x.Route] = int32(len(numbers) + 1)
			}
			if x.Parallel && op > f.First[j] {
				set(f, &f.Has.Parallel, &f.Parallel, op, true, false)
				branches = true
			}
		}
		if len(numbers) > 1 {
			for op := f.First[j]; op < f.First[j+1]; op++ {
				set(f, &f.Has.Routes, &f.Route, op, numbers[c.shop.Extras(op).Route], 0)
			}
			f.Routes, f.Begun = padded(f.Routes, f.Jobs, 0), padded(f.Begun, f.Jobs, 0)
			f.Routes[j], branches = int32(len(numbers)), true
		}
		if branches {
			f.Branching = padded(f.Branching, f.Jobs, false)
			f.Branching[j] = true
		}
	}
	return c.bindPenalties()
}

func (c *compiler) bindPenalties() error {
	f := c.f
	if len(c.shop.jobExtras) == 0 {
		return nil
	}
	penalties := make([]int64, f.Jobs)
	for j := range penalties {
		penalties[j] = valueOr(c.shop.jobExtras[j].Penalty, flat.NoPenalty)
	}
	for _, fixed := range f.Fixed {
		penalties[f.Job[fixed.Op]] = flat.NoPenalty
	}
	if slices.Max(penalties) == flat.NoPenalty {
		return nil
	}
	f.Has.Penalties, f.Penalty = true, penalties
	for _, penalty := range penalties {
		f.AllPenalties += max(0, penalty)
		if f.AllPenalties >= flat.MaxTime/4 {
			return Errorf("the shop's penalties exceed the limit: their sum could overflow")
		}
	}
	return nil
}

// commit finds the routes that its fixed work leaves a job: that of a fixed operation, or else those that it
// has not passed by. The others are numbered after them.
func (c *compiler) commit(j int32) error {
	f := c.f
	if !f.Has.Routes || f.Routes[j] == 0 {
		return nil
	}
	for op := f.First[j]; op < f.First[j+1]; op++ {
		if !f.IsFixed(op) || f.Route[op] == 0 {
			continue
		}
		if f.RuledOut(op) {
			return c.operationError(op, "it is fixed, and so is a step of another route")
		}
		f.Begun[j] = f.Route[op]
	}
	passed := map[int32]bool{}
	for before, op := range f.ChainArcs(j) {
		if f.IsFixed(op) && !f.Certain(before) {
			passed[f.Route[before]] = true
		}
	}
	if len(passed) > 0 && len(passed) < int(f.Routes[j]) {
		c.dropRoutes(j, passed)
	}
	return nil
}

func (c *compiler) dropRoutes(j int32, dropped map[int32]bool) {
	f := c.f
	numbers, left := make([]int32, f.Routes[j]+1), int32(0)
	for route := int32(1); route <= f.Routes[j]; route++ {
		numbers[route] = f.Routes[j] + route
		if !dropped[route] {
			left++
			numbers[route] = left
		}
	}
	for op := f.First[j]; op < f.First[j+1]; op++ {
		f.Route[op] = numbers[f.Route[op]]
	}
	f.Routes[j] = left
	if left == 1 {
		f.Begun[j] = 1
	}
}
