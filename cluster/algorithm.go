package cluster

import (
	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/catalog"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Algorithm names an optimizer, since only data can travel to a worker. The zero value is auto.
type Algorithm struct {
	_ [0]func()

	// Name is one that the flag --algorithm takes, such as "memetic", or a key of
	// [Worker].Optimizers.
	Name string
	// Params holds KEY=VALUE pairs as the flag --param takes them, each key a field of the
	// optimizer's type.
	Params []string
	// Hybrid gives a paper's algorithm the tuned tabu search as its local search.
	Hybrid bool
}

// task begins a task that runs the algorithm on a shop, whose files are named.
func (a Algorithm) task(kind string, shop *jobshop.Shop, stored storedShop, objective jobshop.Objective) (task, error) {
	custom, moves := false, false
	for rank := &objective; rank != nil; rank = rank.Then {
		custom = custom || rank.Custom != nil
		moves = moves || rank.Moved > 0
	}
	if custom {
		return task{}, markedError{
			"the objective's Custom cost is a function, and only data can travel to a cluster's workers: solve it on one machine",
			jobshop.ErrUnsupported,
		}
	}
	t := task{
		Version: wireVersion, Kind: kind, Shop: stored.shop, Decimals: shop.Units().Decimals,
		Algorithm: a.Name, Params: a.Params, Hybrid: a.Hybrid, Objective: objective.String(),
	}
	// A replanned shop's history says what counts as moved, keeps operations of duration 0 out of
	// the past, and says how started and frozen work holds helpers and keeps limits.
	// For all else the shop's own file is enough.
	has := flat.Of(shop).Has
	shares := has.Capacities || has.Materials || has.Setters
	routed := has.Branches() || has.Absences() || has.Links || has.Travel
	if moves || has.Zero || has.Extended() || has.Limits() || shares || routed {
		t.History = stored.history
	}
	return t, nil
}

// optimizer returns what a task names: one of a worker's own, or else one from the catalog.
func (t *task) optimizer(own map[string]jobshop.Optimizer) (jobshop.Optimizer, error) {
	optimizer := own[t.Algorithm]
	if optimizer == nil {
		return catalog.Algorithm{Name: t.Algorithm, Params: t.Params, Hybrid: t.Hybrid}.Optimizer()
	}
	if len(t.Params) > 0 || t.Hybrid {
		return nil, invalidf("the workers' own optimizer %q takes no parameters and no local search", t.Algorithm)
	}
	return optimizer, nil
}

// sendable checks a task as a worker will, so that a mistake is found before anything is queued.
func (t *task) sendable() error { return decode(encode(t), maxTaskBytes, &task{}) }
