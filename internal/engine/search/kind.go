package search

import (
	"github.com/jobshop/jobshop/internal/engine/crew"
	"github.com/jobshop/jobshop/internal/engine/graph"
	"github.com/jobshop/jobshop/internal/engine/reinsert"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Kind tells which engine serves a problem.
type Kind int

// The kinds of problem.
const (
	General  Kind = iota // any: annealing on the network
	Additive             // the cost is the longest path of a graph: tabu search
	Summed               // it is a sum of longest paths, one for each of a few jobs: tabu search
	Crewed               // the cost is the makespan, with helpers, capacities or stocks and no calendars: sweeps in both directions
	Coupled              // most operations have a longest wait or block: annealing that reinserts whole jobs
)

// timed holds the rules that a timing.Timer knows. Under any other, a plan carries its Times.
const timed = flat.Built | flat.Limits | flat.Earliness

// choose returns the first engine that knows every rule of the problem and suits it. The general search
// knows all, and a special one is listed only while a benchmark shows that it is clearly better.
func (p *Problem) choose(rules flat.Rules, w flat.Weights) Kind {
	shop := p.Shop
	staffed := func() bool {
		p.staff = crew.NewStaff(shop, w)
		return p.staff != nil
	}
	for _, engine := range [...]struct {
		kind  Kind
		knows flat.Rules
		suits func() bool
	}{
		{Additive, 0, func() bool { return w.OnlyMakespan() && graph.Fits(shop) }},
		{Summed, 0, func() bool { return graph.SumFits(shop, w) }},
		{Crewed, flat.Helpers | flat.Shared | flat.Capacities | flat.Materials | flat.Parallel | flat.Links, staffed},
		{Coupled, flat.Limits | flat.Earliest | flat.Shared | flat.Price, func() bool { return reinsert.Suits(shop, &w) }},
	} {
		if rules&^engine.knows == 0 && engine.suits() {
			return engine.kind
		}
	}
	return General
}

// ForBreeding returns the problem as a population searches it. Breeding chooses the routes and the jobs, and
// what is left may suit a tabu search.
func (p *Problem) ForBreeding() *Problem {
	if !p.Shop.Has.Absences() {
		return p
	}
	bred, w := *p, p.Weights
	w.Declined = 0
	if kind := p.choose(p.Shop.Rules(w)&^(flat.Routes|flat.Penalties), w); kind == Additive || kind == Summed {
		bred.Kind = kind
	}
	return &bred
}

// Annealed reports whether the problem's engine anneals whole schedules, and so is for [Problem.Anneal].
func (p *Problem) Annealed() bool { return p.Kind == General || p.Kind == Coupled }
