package swarm

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/internal/engine/evolve"
	"github.com/jobshop/jobshop/internal/kit/poll"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

func drawFlight(t *rapid.T, config jobshoptest.Config) (shop *flat.Shop, p *particle, own, swarm *evolve.Preferences, rng *quickrand.Source) {
	shop, rng = flat.Of(jobshoptest.Shops(config).Draw(t, "shop")), new(quickrand.Source(rapid.Uint64().Draw(t, "seed")))
	p, own, swarm = newParticle(shop), evolve.NewPreferences(shop), evolve.NewPreferences(shop)
	for _, x := range []*evolve.Preferences{p.position, own, swarm} {
		x.Randomize(rng)
	}
	return shop, p, own, swarm, rng
}

func TestFlyingKeepsEachOperationInOneListThatCanDoIt(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		shop, p, own, swarm, rng := drawFlight(t, jobshoptest.Config{})
		PSO{OwnPull: 0.5, SwarmPull: 0.3}.fly(shop, p, own, swarm, newPlaces(shop), rng, nil)
		listed := make([]int, shop.Ops)
		for m := range shop.Machines {
			for _, op := range p.position.List(m) {
				if listed[op]++; p.position.Machines[op] != m || shop.ModeOn(int32(op), m) < 0 {
					t.Fatalf("operation %d is listed for machine %d", op, m)
				}
			}
		}
		if slices.Min(listed) != 1 || slices.Max(listed) != 1 {
			t.Fatalf("operations are listed %v times", listed)
		}
	})
}

func TestAFullPullEndsAtItsGuide(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		shop, p, own, swarm, rng := drawFlight(t, jobshoptest.Config{})
		o, guide := PSO{OwnPull: 1}, own
		if rapid.Bool().Draw(t, "swarm") {
			o, guide = PSO{SwarmPull: 1}, swarm
		}
		for range shop.Ops + 1 {
			p.slow(0, rng)
			o.fly(shop, p, own, swarm, newPlaces(shop), rng, nil)
		}
		if diff := cmp.Diff(guide.Order, p.position.Order); diff != "" {
			t.Fatal(diff)
		}
	})
}

func TestAMovingOperationStaysPut(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		shop, p, own, swarm, rng := drawFlight(t, jobshoptest.Config{Without: jobshoptest.Flexible})
		place := rng.IntN(shop.Ops)
		op := p.position.Order[place]
		p.moving[op] = true
		p.slow(1, rng)
		if (PSO{OwnPull: 1}).fly(shop, p, own, swarm, newPlaces(shop), rng, nil); p.position.Order[place] != op {
			t.Fatalf("operation %d left place %d", op, place)
		}
	})
}

func TestDiversification(t *testing.T) {
	shop := flat.Of(classic(t, 1, 1))
	// A schedule is marked by a name in place of its order. The swarm's best comes first.
	type marked struct{ Name, Cost int }
	schedule := func(m marked) *evolve.Preferences {
		x := evolve.NewPreferences(shop)
		x.Order[0], x.Cost = m.Name, int64(m.Cost)
		return x
	}
	for name, test := range map[string]struct {
		cost int
		want []marked
	}{
		"a new best hands the old one down": {5, []marked{{'n', 5}, {'a', 20}, {'g', 10}, {'c', 30}}},
		"equal to the swarm's best":         {10, []marked{{'n', 10}, {'a', 20}, {'b', 40}, {'c', 30}}},
		"equal to a particle's best":        {30, []marked{{'g', 10}, {'a', 20}, {'b', 40}, {'n', 30}}},
		"better than the worst":             {25, []marked{{'g', 10}, {'a', 20}, {'n', 25}, {'c', 30}}},
		"worse than all":                    {41, []marked{{'g', 10}, {'a', 20}, {'b', 40}, {'c', 30}}},
	} {
		all := []*evolve.Preferences{schedule(marked{'g', 10}), schedule(marked{'a', 20}), schedule(marked{'b', 40}), schedule(marked{'c', 30})}
		(&memory{swarm: all[0], own: all[1:]}).update(schedule(marked{'n', test.cost}))
		var got []marked
		for _, x := range all {
			got = append(got, marked{x.Order[0], int(x.Cost)})
		}
		if diff := cmp.Diff(test.want, got); diff != "" {
			t.Errorf("%s:\n%s", name, diff)
		}
	}
}

func TestBestsAreUpdatedAfterEachParticle(t *testing.T) {
	const particles = 20
	inside := 0
	hooks := jobshop.Hooks{OnImprove: func(p jobshop.Progress, _ jobshop.Schedule) {
		if p.Iterations == 0 && p.Evaluations > particles {
			inside++
		}
	}}
	for seed := range uint64(10) {
		inside = 0
		_, err := jobshop.Solve(t.Context(), classic(t, 15, 15), PSO{Particles: particles},
			jobshop.WithSeed(seed), jobshop.WithIterationLimit(1), jobshop.WithHooks(hooks))
		if err != nil {
			t.Fatal(err)
		}
		if inside > 1 {
			return
		}
	}
	t.Error("no iteration found one best after another")
}

func TestFlyingAsksWhetherToStopEveryFewChangesOfMachine(t *testing.T) {
	large, err := benchmark.Workshop(50_000, 1)
	if err != nil {
		t.Fatal(err)
	}
	shop, rng := flat.Of(large), quickrand.Source(1)
	p, guide := newParticle(shop), evolve.NewPreferences(shop)
	guide.Randomize(&rng)
	PSO{OwnPull: 1}.fly(shop, p, guide, guide, newPlaces(shop), &rng, new(poll.New(func() bool { return true })))
	if moved := len(slices.DeleteFunc(p.moving, func(moving bool) bool { return !moving })); moved == 0 || moved*shop.Ops > poll.Every {
		t.Errorf("%d operations moved, each in O(N)", moved)
	}
}
