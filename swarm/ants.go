package swarm

import (
	"context"
	"math"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/evolve"
	"github.com/jobshop/jobshop/internal/engine/support"
	"github.com/jobshop/jobshop/internal/kit/poll"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// Ants is the paper's ant colony, which follows Blum and Sampels (2004).
//
// An ant builds a schedule one operation at a time. It favours those that can start early, and those
// that the pheromones put ahead of all their remaining rivals for a machine. Each schedule is then
// improved by descent, the best of them by a tabu search, and the pheromones move towards the best
// schedule so far. The default budget is 20 iterations.
//
// An ant makes its schedule directly, so there is no encoding and no Decoder. Once operations × best
// schedules found pass 33 million, the pheromones forget the oldest of those, so that they fit in 256 MiB.
//
//nolint:misspell // Sampels is a name
type Ants struct {
	_ [0]func()

	// Colony is the number of ants, from 1 to 1,000,000. The default is a tenth of the number of
	// operations, but at least 10.
	Colony int
	// Greed (β) is the power of the preference for early starts, from [jobshop.None] to 100.
	// The default is 10.
	Greed float64
	// Evaporation (ρ) is how far the pheromones move in an iteration, from [jobshop.None] to 1.
	// The default is 0.1.
	Evaporation float64
	// Pheromone is their first value, from 0.001 to 0.999. The default is 0.5.
	Pheromone float64
	// LocalSearch improves the best schedule of each iteration. The default is 1,000 moves of [tabu.TSAB].
	LocalSearch jobshop.Optimizer
}

func (o Ants) withDefaults(shop *flat.Shop) (Ants, error) {
	p := evolve.Params{Of: "aco"}
	p.Int("Colony", &o.Colony, max(10, shop.Ops/10), 1, mostMembers)
	p.Float("Greed", &o.Greed, 10, 0, 100)
	p.Float("Evaporation", &o.Evaporation, 0.1, 0, 1)
	p.Float("Pheromone", &o.Pheromone, 0.5, leastPheromone, mostPheromone)
	o.LocalSearch = strongSearch(o.LocalSearch, nil)
	return o, p.Err
}

// Optimize implements [jobshop.Optimizer].
func (o Ants) Optimize(_ context.Context, run *jobshop.Run) error {
	if err := support.Only(run, "aco", flat.Price); err != nil {
		return err
	}
	shop := flat.Of(run.Shop())
	o, err := o.withDefaults(shop)
	if err != nil {
		return err
	}
	run.DefaultBudget(jobshop.Budget{Iterations: 20})
	pool, climbers := evolve.NewPool(run, nil), climbers(run)
	ants := evolve.NewPerWorker(run, func() *ant { return &ant{greed: o.Greed} })
	trails, generation := newTrails(shop, o.Pheromone, o.Evaporation), make([]int64, o.Colony)

	for pool.Next() {
		if !pool.Each(len(generation), func(w *evolve.Worker, i int) {
			if ants.Of(w).build(flat.TimesOf(w.Table), trails, w.Rand.IntN(2) == 0, &w.Rand, &w.Meter) {
				generation[i] = climbers.Of(w).descend(w)
			}
		}) {
			break
		}
		slices.Sort(generation)
		leader, _ := pool.Best()
		if !pool.Each(1, func(w *evolve.Worker, _ int) {
			evolve.CopyTimetable(w.Table, leader)
			generation[0] = w.Improve(o.LocalSearch)
		}) {
			break
		}
		best, _ := run.Best()
		trails.reinforce(flat.TimesOf(best))
		observe(run, len(generation), func(i int) int64 { return generation[i] })
	}
	return pool.Err()
}

// ant is one worker's memory for building schedules.
type ant struct {
	flat.Builder
	greed float64
	meter *poll.Meter

	candidates []candidate
	weights    []float64
}

// candidate is the next operation of a job.
type candidate struct {
	op, mode int32
	start    int64
	weakest  trail
}

// build fills t with a new schedule, unless the meter stops first, and reports whether it did.
func (a *ant) build(t *flat.Times, trails *trails, nonDelay bool, rng *quickrand.Source, meter *poll.Meter) bool {
	shop := t.Shop
	a.Reset(t)
	a.candidates, a.meter = a.candidates[:0], meter
	for job := range int32(shop.Jobs) {
		a.admit(job, trails)
	}
	for len(a.candidates) > 0 && !meter.Spend(len(a.candidates)) {
		i := evolve.Roulette(a.weigh(nonDelay), rng)
		chosen, last := a.candidates[i], len(a.candidates)-1
		a.candidates[i], a.candidates = a.candidates[last], a.candidates[:last]
		a.Append(chosen.op, chosen.mode)

		for i := range a.candidates {
			c := &a.candidates[i]
			if shop.Modes[c.mode].Machine == t.Machine[chosen.op] {
				a.time(c)
			}
			if c.weakest.other == chosen.op {
				c.weakest = trails.weakest(c.op, &a.Builder, meter)
			}
		}
		job := shop.Job[chosen.op]
		if a.admit(job, trails); chosen.op == shop.Last(job) {
			for _, next := range shop.Feeds[job] {
				a.admit(next, trails)
			}
		}
	}
	return !meter.Stopped()
}

// admit makes a job's next operation a candidate, if it has one that can be placed.
func (a *ant) admit(job int32, trails *trails) {
	if a.Available(job) {
		c := candidate{op: a.Next[job], weakest: trails.weakest(a.Next[job], &a.Builder, a.meter)}
		a.time(&c)
		a.candidates = append(a.candidates, c)
	}
}

func (a *ant) time(c *candidate) {
	c.mode = a.Soonest(c.op)
	c.start, _ = a.Try(c.op, c.mode)
}

// weigh returns the numerators of equation 1, with 0 for a candidate outside the conflict set.
// It divides each heuristic value (equation 2) by the largest, so that their powers do not vanish.
func (a *ant) weigh(nonDelay bool) []float64 {
	earliest := int64(math.MaxInt64)
	for _, c := range a.candidates {
		earliest = min(earliest, c.start)
	}
	a.weights = a.weights[:0]
	for _, c := range a.candidates {
		weight := c.weakest.pheromone
		if c.start > earliest && nonDelay {
			weight = 0
		} else if c.start > earliest {
			weight *= math.Pow(float64(earliest+1)/float64(c.start+1), a.greed)
		}
		a.weights = append(a.weights, weight)
	}
	return a.weights
}
