package swarm

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/evolve"
	"github.com/jobshop/jobshop/internal/engine/support"
	"github.com/jobshop/jobshop/internal/kit/poll"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
)

// PSO is the paper's discrete particle swarm, which follows Sha and Hsu (2006).
//
// A particle's position is one list of preferences for each machine. In each iteration it swaps
// operations towards their places in its own and in the swarm's best schedule, is decoded, and gets
// one random N5 move. No two of the remembered schedules come to share a cost, which keeps the
// swarm diverse. Each particle's outcome guides the next, so only a hybrid uses more than one core.
// The default budget is 150 iterations.
type PSO struct {
	_ [0]func()

	// Particles is the size of the swarm, from 1 to 1,000,000. It must fit in 256 MiB. The default is
	// 100, or 10 with a LocalSearch, or as many as fit: fewer than 100 beyond about 55,000 operations.
	Particles int
	// OwnPull (c1) is the chance that an operation moves to its place in the particle's best
	// schedule, from [jobshop.None] to 1. The default is 0.5.
	OwnPull float64
	// SwarmPull (c2) is the same for the swarm's best schedule, from [jobshop.None] to 1 − OwnPull.
	// The default is 0.3.
	SwarmPull float64
	// Inertia (w) is the chance that an operation that has moved stays put for another iteration,
	// from [jobshop.None] to 1. The default is 0.5.
	Inertia float64
	// Decoder turns preferences into a schedule. The default is [jobshop.GifflerThompson].
	Decoder jobshop.Decoder
	// LocalSearch, if set, improves each particle's schedule in place of the random move. All
	// particles then move at once, and the default budget is at most two million evaluations.
	LocalSearch jobshop.Optimizer
}

func (o PSO) withDefaults(shop *flat.Shop) (PSO, error) {
	p, particles := evolve.Params{Of: "pso"}, 100
	if o.LocalSearch != nil {
		particles = 10
	}
	p.Members("Particles", &o.Particles, particles, 1, mostMembers, 6*shop.Ops+3*shop.Machines)
	p.Float("OwnPull", &o.OwnPull, 0.5, 0, 1)
	p.Float("SwarmPull", &o.SwarmPull, 0.3, 0, 1)
	p.Float("Inertia", &o.Inertia, 0.5, 0, 1)
	if p.Err == nil && o.OwnPull+o.SwarmPull > 1 {
		p.Err = fmt.Errorf("%w: pso: OwnPull is %v and SwarmPull is %v, and their sum must be at most 1", jobshop.ErrInvalid, o.OwnPull, o.SwarmPull)
	}
	if o.Decoder == nil {
		o.Decoder = jobshop.GifflerThompson{}
	}
	return o, p.Err
}

// Optimize implements [jobshop.Optimizer].
func (o PSO) Optimize(_ context.Context, run *jobshop.Run) error {
	if err := support.Only(run, "pso", flat.Price); err != nil {
		return err
	}
	shop := flat.Of(run.Shop())
	o, err := o.withDefaults(shop)
	if err != nil {
		return err
	}
	run.DefaultBudget(evolve.Budget(150, o.LocalSearch))
	pool, climbers := evolve.NewPool(run, o.Decoder), climbers(run)
	places := evolve.NewPerWorker(run, func() *places { return newPlaces(shop) })

	particles, schedules := make([]*particle, o.Particles), make(evolve.Population, o.Particles)
	starts := run.Starts()
	if !pool.Each(len(particles), func(w *evolve.Worker, i int) {
		p := newParticle(shop)
		locate(w, p.position, starts, i)
		p.schedule.Read(w.Table, p.position.Cost)
		particles[i], schedules[i] = p, &p.schedule.Individual
	}) {
		return pool.Err()
	}
	bests := newMemory(shop, particles, new(poll.New(run.Stopped)))
	if bests == nil {
		return nil
	}
	schedules.Observe(run)

	var flying []*particle
	var guides []*evolve.Preferences
	move := func(w *evolve.Worker, i int) {
		p := flying[i]
		p.slow(o.Inertia, &w.Rand)
		o.fly(shop, p, guides[i], bests.swarm, places.Of(w), &w.Rand, &w.Meter)
		switch w.Evaluate(&p.position.Individual); {
		case p.position.Cost == evolve.Unknown: // the decoder has failed, or the run has ended
		case o.LocalSearch != nil:
			p.schedule.Read(w.Table, w.Improve(o.LocalSearch))
		default:
			p.schedule.Read(w.Table, climbers.Of(w).nudge(w, p.position.Cost))
		}
	}
	together := 1 // step 3b updates the bests after each particle
	if o.LocalSearch != nil {
		together = len(particles)
	}
	for pool.Next() {
		for k := 0; k < len(particles); k += together {
			if flying, guides = particles[k:k+together], bests.own[k:]; !pool.Each(together, move) {
				return pool.Err()
			}
			for _, p := range flying {
				bests.update(p.schedule)
			}
		}
		schedules.Observe(run)
	}
	return pool.Err()
}

// locate makes x the i-th starting schedule, or random if there are fewer, and evaluates it.
func locate(w *evolve.Worker, x *evolve.Preferences, starts []*jobshop.Timetable, i int) {
	if i < len(starts) {
		evolve.CopyTimetable(w.Table, starts[i])
		x.Read(w.Table, w.Score())
		return
	}
	x.Randomize(&w.Rand)
	w.Evaluate(&x.Individual)
}

type particle struct {
	position *evolve.Preferences
	moving   []bool              // the velocity: by operation, whether it has just moved, and must stay
	schedule *evolve.Preferences // what the position was last developed into
}

func newParticle(shop *flat.Shop) *particle {
	return &particle{evolve.NewPreferences(shop), make([]bool, shop.Ops), evolve.NewPreferences(shop)}
}

// slow is the velocity update.
func (p *particle) slow(inertia float64, rng *quickrand.Source) {
	for op, moving := range p.moving {
		p.moving[op] = moving && rng.Float64() < inertia
	}
}

// places holds, by operation, its index in its machine's list in the two guiding schedules.
type places struct{ own, swarm []int }

func newPlaces(shop *flat.Shop) *places { return &places{make([]int, shop.Ops), make([]int, shop.Ops)} }

// fly is the position update.
func (o PSO) fly(shop *flat.Shop, p *particle, own, swarm *evolve.Preferences, at *places, rng *quickrand.Source, meter *poll.Meter) {
	for m := range shop.Machines {
		for i, op := range own.List(m) {
			at.own[op] = i
		}
		for i, op := range swarm.List(m) {
			at.swarm[op] = i
		}
	}
	guide := func() (*evolve.Preferences, []int) {
		if r := rng.Float64(); r < o.OwnPull {
			return own, at.own
		} else if r < o.OwnPull+o.SwarmPull {
			return swarm, at.swarm
		}
		return nil, nil
	}
	for op := 0; shop.Has.Flexible && op < shop.Ops; op++ {
		if best, place := guide(); best != nil && !p.moving[op] && best.Machines[op] != p.position.Machines[op] {
			if meter.Spend(shop.Ops) {
				return
			}
			m := best.Machines[op]
			p.position.Move(op, m, min(place[op], len(p.position.List(m))))
			p.moving[op] = true
		}
	}
	for m := range shop.Machines {
		list := p.position.List(m)
		first := rng.IntN(len(list))
		for step := range list {
			from := (first + step) % len(list)
			op := list[from]
			if best, place := guide(); best != nil && best.Machines[op] == m {
				if to := min(place[op], len(list)-1); !p.moving[op] && !p.moving[list[to]] {
					list[from], list[to], p.moving[op] = list[to], op, true
				}
			}
		}
	}
}

// memory is the schedules that guide the swarm: the paper's pbest and gbest.
type memory struct {
	own   []*evolve.Preferences
	swarm *evolve.Preferences
}

func byCost(a, b *evolve.Preferences) int { return cmp.Compare(a.Cost, b.Cost) }

// newMemory returns nil if the meter stops first.
func newMemory(shop *flat.Shop, particles []*particle, meter *poll.Meter) *memory {
	m := &memory{swarm: evolve.NewPreferences(shop)}
	for i, p := range particles {
		if meter.Spend(shop.Ops) {
			return nil
		}
		m.own = append(m.own, evolve.NewPreferences(shop))
		m.own[i].Copy(p.schedule)
	}
	m.swarm.Copy(slices.MinFunc(m.own, byCost))
	return m
}

// update is the diversification strategy.
func (m *memory) update(s *evolve.Preferences) {
	worst := slices.MaxFunc(m.own, byCost)
	equal := slices.IndexFunc(m.own, func(own *evolve.Preferences) bool { return own.Cost == s.Cost })
	switch {
	case s.Cost < m.swarm.Cost:
		worst.Copy(m.swarm)
		m.swarm.Copy(s)
	case s.Cost == m.swarm.Cost:
		m.swarm.Copy(s)
	case equal >= 0:
		m.own[equal].Copy(s)
	case s.Cost < worst.Cost:
		worst.Copy(s)
	}
}
