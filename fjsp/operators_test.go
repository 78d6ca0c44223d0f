package fjsp

import (
	"context"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/engine/evolve"
	"github.com/jobshop/jobshop/internal/kit/poll"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

func drawPopulation(t *rapid.T, size int) (*jobshop.Shop, evolve.Population, *quickrand.Source) {
	shop, rng := jobshoptest.Shops(jobshoptest.Config{}).Draw(t, "shop"), quickrand.Source(rapid.Uint64().Draw(t, "seed"))
	population := evolve.NewPopulation(flat.Of(shop), size, true, nil)
	for _, x := range population {
		x.Randomize(flat.Of(shop), &rng)
	}
	return shop, population, &rng
}

func checkValid(t *rapid.T, s *flat.Shop, x *evolve.Individual) {
	for i, op := range slices.Sorted(slices.Values(x.Order)) {
		if op != i || s.ModeOn(int32(op), x.Machines[op]) < 0 {
			t.Fatalf("order %v with machines %v is no individual", x.Order, x.Machines)
		}
	}
}

// onWorker runs a task inside a run, after evaluating the population.
func onWorker(t rapid.TB, shop *jobshop.Shop, objective jobshop.Objective, population evolve.Population, task func(*jobshop.Run, *evolve.Worker)) {
	optimizer := jobshop.OptimizerFunc(func(_ context.Context, run *jobshop.Run) error {
		pool := evolve.NewPool(run, jobshop.SemiActive{})
		pool.Each(1, func(w *evolve.Worker, _ int) {
			for _, x := range population {
				w.Evaluate(x)
			}
			task(run, w)
		})
		return pool.Err()
	})
	if _, err := jobshop.Solve(context.Background(), shop, optimizer, jobshop.WithObjective(objective)); err != nil {
		t.Fatal(err)
	}
}

func checkCost(t *rapid.T, w *evolve.Worker, x *evolve.Individual) {
	claimed := x.Cost
	if w.Evaluate(x); x.Cost != claimed {
		t.Fatalf("an individual claims cost %d, and has %d", claimed, x.Cost)
	}
}

func TestEveryInitialRuleGivesAValidIndividual(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		shop, population, rng := drawPopulation(t, 25)
		for i, x := range population {
			assign, sequence := rulesFor(i)
			assign(flat.Of(shop), x, rng, nil)
			sequence(flat.Of(shop), x, rng, nil)
			checkValid(t, flat.Of(shop), x)
		}
	})
}

func TestInitialRulesOnASmallShop(t *testing.T) {
	s := flat.Of(shopOf(t, [][]int64{{2, 9}, {3, 4}, {1, 9}}, [][]int64{{20, 30}}))
	x, rng := evolve.NewIndividual(s, true), quickrand.Source(1)
	// Operation 1 is quicker on machine 0, but that has a load of 3 by its turn.
	if globalMinimum(s, x, &rng, nil); !slices.Equal(x.Machines, []int{0, 1, 0, 0}) {
		t.Errorf("global minimum: machines %v", x.Machines)
	}
	if mostTimeRemaining(s, x, &rng, nil); !slices.Equal(x.Order, []int{3, 0, 1, 2}) {
		t.Errorf("most time remaining: order %v", x.Order)
	}
	if mostOperationsRemaining(s, x, &rng, nil); !slices.Equal(x.Order[:2], []int{0, 1}) {
		t.Errorf("most operations remaining: order %v", x.Order)
	}
}

func TestInitialRulesAskWhetherToStopAfterBoundedWork(t *testing.T) {
	s, rng := flat.Of(classic(t, 10_000, 5)), quickrand.Source(1)
	x := evolve.NewIndividual(s, true)
	x.Order = slices.Repeat([]int{-1}, s.Ops)
	mostOperationsRemaining(s, x, &rng, new(poll.New(func() bool { return true })))
	if listed := slices.Index(x.Order, -1); listed <= 0 || listed*s.Jobs > poll.Every {
		t.Errorf("%d operations were chosen from %d jobs each", listed, s.Jobs)
	}
	s = flat.Of(classic(t, 5, 10_000))
	globalMinimum(s, x, &rng, new(poll.New(func() bool { return true })))
	if assigned := len(slices.DeleteFunc(x.Machines, func(m int) bool { return m < 0 })); assigned == 0 || assigned*s.Machines > poll.Every {
		t.Errorf("%d operations were chosen from %d machines each", assigned, s.Machines)
	}
}

func TestMachinesAreOnlyExchanged(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		shop, parents, rng := drawPopulation(t, 2)
		b, u, v := newBreeder(flat.Of(shop)), parents[0], parents[1]
		b.mixMachines(u, v, rng)
		for op, m := range u.Machines {
			if got := [2]int{b.children[0].Machines[op], b.children[1].Machines[op]}; got != [2]int{m, v.Machines[op]} && got != [2]int{v.Machines[op], m} {
				t.Fatalf("operation %d has machines %v, from %d and %d", op, got, m, v.Machines[op])
			}
		}
		if !slices.Equal(b.children[0].Order, u.Order) || !slices.Equal(b.children[1].Order, v.Order) {
			t.Fatal("an order has changed")
		}
	})
}

func TestOperatorsKeepTheBetterIndividuals(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		shop, pair, _ := drawPopulation(t, 2)
		b, u, v := newBreeder(flat.Of(shop)), pair[0], pair[1]
		onWorker(t, shop, jobshoptest.Objectives().Draw(t, "objective"), pair, func(_ *jobshop.Run, w *evolve.Worker) {
			before := []int64{u.Cost, v.Cost}
			b.exchangeMachines(w, u, v)
			if u.Cost != min(before[0], b.children[0].Cost) || v.Cost != min(before[1], b.children[1].Cost) {
				t.Fatalf("SP1 kept %d and %d of %v, %d and %d", u.Cost, v.Cost, before, b.children[0].Cost, b.children[1].Cost)
			}
			all := []int64{u.Cost, v.Cost}
			b.crossOrders(w, u, v)
			all = append(all, b.children[0].Cost, b.children[1].Cost)
			if slices.Sort(all); min(u.Cost, v.Cost) != all[0] || max(u.Cost, v.Cost) != all[1] {
				t.Fatalf("SP2 kept %d and %d of %v", u.Cost, v.Cost, all)
			}
			for _, x := range slices.Concat(pair, b.children) {
				checkValid(t, b.shop, x)
				checkCost(t, w, x)
			}
		})
	})
}

func TestLocalSearchNeverMakesAnIndividualWorse(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		shop, population, _ := drawPopulation(t, 1)
		onWorker(t, shop, jobshoptest.Objectives().Draw(t, "objective"), population, func(run *jobshop.Run, w *evolve.Worker) {
			x, before := population[0], population[0].Cost
			if newClimber(run).improve(w, x); x.Cost > before {
				t.Fatalf("the cost rose from %d to %d", before, x.Cost)
			}
			checkValid(t, flat.Of(shop), x)
			checkCost(t, w, x)
		})
	})
}

func TestLocalSearchPrefersFewerCriticalPaths(t *testing.T) {
	// Job 0 holds the makespan at 4. Jobs 1 and 2 make a second critical path, until 2 changes machine.
	shop := shopOf(t, [][]int64{{4, 0, 0}}, [][]int64{{0, 2, 0}}, [][]int64{{0, 2, 3}})
	x := evolve.NewIndividual(flat.Of(shop), true)
	x.Machines = []int{0, 1, 1}
	onWorker(t, shop, jobshop.Objective{}, nil, func(run *jobshop.Run, w *evolve.Worker) { newClimber(run).improve(w, x) })
	if diff := cmp.Diff([]int{0, 1, 2}, x.Machines); diff != "" || x.Cost != 4 {
		t.Errorf("cost %d\n%s", x.Cost, diff)
	}
}
