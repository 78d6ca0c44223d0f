package swarm

import (
	"cmp"
	"context"
	"math"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/evolve"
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
// The pheromones take up to one number for each pair of operations, so shops of more than 5,792 operations
// are refused with [jobshop.ErrUnsupported].
//
//nolint:misspell // Sampels is a name
type Ants struct {
	_ [0]func()

	// Colony is the number of ants, from 1 to 1,000,000. The default is a tenth of the number of
	// operations, but at least 10.
	Colony int
	// Greed (β) is the power of the preference for early starts, up to 100. The default is 10.
	Greed float64
	// Evaporation (ρ) is how far the pheromones move in an iteration, up to 1. The default is 0.1.
	Evaporation float64
	// Pheromone is their first value, from 0.001 to 0.999. The default is 0.5.
	Pheromone float64
	// LocalSearch improves the best schedule of each iteration. The default is 1,000 moves of [tabu.TSAB].
	LocalSearch jobshop.Optimizer
}

const leastPheromone, mostPheromone = 0.001, 0.999

func (o Ants) withDefaults(shop *flat.Shop) (Ants, error) {
	p := evolve.Params{Of: "aco"}
	p.Int("Colony", &o.Colony, max(10, shop.Ops/10), 1, mostMembers)
	p.Float("Greed", &o.Greed, 10, 0, 100)
	p.Float("Evaporation", &o.Evaporation, 0.1, 0, 1)
	p.Float("Pheromone", &o.Pheromone, 0.5, leastPheromone, mostPheromone)
	o.LocalSearch = strongSearch(o.LocalSearch)
	return o, cmp.Or(p.Err,
		evolve.CheckSize("aco: the pheromone matrix", shop.Ops, shop.Ops),
		evolve.CheckSize("aco: the colony", o.Colony, 3*shop.Ops))
}

// Optimize implements [jobshop.Optimizer].
func (o Ants) Optimize(_ context.Context, run *jobshop.Run) error {
	shop := flat.Of(run.Shop())
	o, err := o.withDefaults(shop)
	if err != nil {
		return err
	}
	run.DefaultBudget(jobshop.Budget{Iterations: 20})
	pool, climbers := evolve.NewPool(run, nil), climbers(run)
	ants := evolve.NewPerWorker(run, func() *ant { return &ant{greed: o.Greed} })
	trails, generation := newTrails(shop, o.Pheromone), make([]site, o.Colony)

	for pool.Next() {
		if !pool.Each(len(generation), func(w *evolve.Worker, i int) {
			ants.Of(w).build(flat.TimesOf(w.Table), trails, w.Rand.IntN(2) == 0, &w.Rand)
			generation[i].settle(w, climbers.Of(w).descend(w))
		}) {
			break
		}
		rank(generation)
		if !pool.Each(1, func(w *evolve.Worker, _ int) {
			evolve.CopyTimetable(w.Table, generation[0].schedule)
			generation[0].settle(w, w.Improve(o.LocalSearch))
		}) {
			break
		}
		best, _ := run.Best()
		trails.reinforce(flat.TimesOf(best), o.Evaporation)
		observe(run, generation)
	}
	return pool.Err()
}

// trails holds the pheromones between related operations: those of different jobs that can share a
// machine. The paper also relates neighbours in a job, but their order never changes, so their
// pheromone is never less than any other, and the minimum in equation 1 can do without it.
type trails struct {
	related [][]trail // by operation
}

// trail is how desirable it is to do an operation before another.
type trail struct {
	other     int32
	pheromone float32
}

func newTrails(shop *flat.Shop, pheromone float64) *trails {
	users := make([][]int32, shop.Machines)
	for op := range int32(shop.Ops) {
		for _, mode := range shop.ModesOf(op) {
			if !shop.IsFixed(op) && mode.Duration > 0 {
				users[mode.Machine] = append(users[mode.Machine], op)
			}
		}
	}
	t, listedFor := &trails{make([][]trail, shop.Ops)}, make([]int32, shop.Ops)
	for op := range int32(shop.Ops) {
		for _, mode := range shop.ModesOf(op) {
			for _, other := range users[mode.Machine] {
				if shop.Job[other] != shop.Job[op] && listedFor[other] != op+1 {
					t.related[op], listedFor[other] = append(t.related[op], trail{other, float32(pheromone)}), op+1
				}
			}
		}
	}
	return t
}

// reinforce is equations 3 and 4.
func (t *trails) reinforce(best *flat.Times, evaporation float64) {
	for op, related := range t.related {
		for i, r := range related {
			var before float64
			if best.Start[op] <= best.Start[r.other] {
				before = 1
			}
			pheromone := float64(r.pheromone)
			related[i].pheromone = float32(min(max(pheromone+evaporation*(before-pheromone), leastPheromone), mostPheromone))
		}
	}
}

// weakest returns op's weakest trail to an operation that has no slot yet. If there is none,
// nothing speaks against op, and the pheromone is 1.
func (t *trails) weakest(op int32, b *flat.Builder) trail {
	least := trail{-1, 1}
	for _, r := range t.related[op] {
		if r.pheromone < least.pheromone && !placed(b, r.other) {
			least = r
		}
	}
	return least
}

func placed(b *flat.Builder, op int32) bool { return op < b.Next[b.Shop.Job[op]] }

// ant is one worker's memory for building schedules.
type ant struct {
	flat.Builder
	greed float64

	candidates []candidate
	weights    []float64
}

// candidate is the next operation of a job.
type candidate struct {
	op, mode int32
	start    int64
	weakest  trail
}

// build fills t with a new schedule.
func (a *ant) build(t *flat.Times, trails *trails, nonDelay bool, rng *quickrand.Source) {
	shop := t.Shop
	a.Reset(t)
	a.candidates = a.candidates[:0]
	for job := range int32(shop.Jobs) {
		a.admit(job, trails)
	}
	for len(a.candidates) > 0 {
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
				c.weakest = trails.weakest(c.op, &a.Builder)
			}
		}
		job := shop.Job[chosen.op]
		if a.admit(job, trails); chosen.op == shop.Last(job) {
			for _, next := range shop.Feeds[job] {
				a.admit(next, trails)
			}
		}
	}
}

// admit makes a job's next operation a candidate, if it has one that can be placed.
func (a *ant) admit(job int32, trails *trails) {
	if a.Available(job) {
		c := candidate{op: a.Next[job], weakest: trails.weakest(a.Next[job], &a.Builder)}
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
		weight := float64(c.weakest.pheromone)
		if c.start > earliest && nonDelay {
			weight = 0
		} else if c.start > earliest {
			weight *= math.Pow(float64(earliest+1)/float64(c.start+1), a.greed)
		}
		a.weights = append(a.weights, weight)
	}
	return a.weights
}
