// Package optimizertest holds the checks that the tests of several optimizers share.
package optimizertest

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/benchmark"
	"github.com/jobshop/jobshop/format"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
	"github.com/jobshop/jobshop/tabu"
)

// Draw returns a small shop with any features, and a random source.
func Draw(t *rapid.T) (*jobshop.Shop, *flat.Shop, *quickrand.Source) {
	shop := jobshoptest.Shops(jobshoptest.Config{}).Draw(t, "shop")
	return shop, flat.Of(shop), new(quickrand.Source(rapid.Uint64().Draw(t, "seed")))
}

// Classic is [jobshoptest.Classic] with seed 1. At 8 × 8 no run reaches its lower bound.
func Classic(t testing.TB, jobs, machines int) *jobshop.Shop {
	t.Helper()
	shop, err := jobshoptest.Classic(jobs, machines, 1)
	if err != nil {
		t.Fatal(err)
	}
	return shop
}

// Edited returns a generated shop with each job changed.
func Edited(t testing.TB, name string, edit func(j int, job *jobshop.Job)) *jobshop.Shop {
	t.Helper()
	shop, err := benchmark.Generate(name)
	if err != nil {
		t.Fatal(err)
	}
	machines, jobs := make([]jobshop.Machine, shop.NumMachines()), make([]jobshop.Job, shop.NumJobs())
	for m := range machines {
		machines[m] = shop.Machine(m)
	}
	for j := range jobs {
		jobs[j] = shop.Job(j)
		edit(j, &jobs[j])
	}
	if shop, err = jobshop.NewShop(machines, jobs); err != nil {
		t.Fatal(err)
	}
	return shop
}

// Solve is [jobshop.Solve] for a run that must not fail.
func Solve(t testing.TB, shop *jobshop.Shop, o jobshop.Optimizer, options ...jobshop.Option) jobshop.Result {
	t.Helper()
	res, err := jobshop.Solve(t.Context(), shop, o, options...)
	if err != nil {
		t.Fatal(err)
	}
	return res
}

// Permutation checks that order holds each of the shop's operations once.
func Permutation(t *rapid.T, s *flat.Shop, order []int) {
	t.Helper()
	for op := range s.Ops {
		if len(order) != s.Ops || !slices.Contains(order, op) {
			t.Fatalf("%v is no permutation of %d operations", order, s.Ops)
		}
	}
}

// InJobOrder checks that order is a permutation that has each job's operations in their order.
func InJobOrder(t *rapid.T, s *flat.Shop, order []int) {
	t.Helper()
	Permutation(t, s, order)
	next := slices.Clone(s.First)
	for _, op := range order {
		if op != int(next[s.Job[op]]) {
			t.Fatalf("operation %d comes too early in %v", op, order)
		}
		next[s.Job[op]]++
	}
}

// Eligible checks that each operation's machine can do it.
func Eligible(t *rapid.T, s *flat.Shop, machines []int) {
	t.Helper()
	for op, m := range machines {
		if s.ModeOn(int32(op), m) < 0 {
			t.Fatalf("machine %d cannot do operation %d", m, op)
		}
	}
}

// Refuses checks that a run fails with the wanted error, and that the message holds a text.
func Refuses(t *testing.T, shop *jobshop.Shop, o jobshop.Optimizer, want error, text string) {
	t.Helper()
	_, err := jobshop.Solve(t.Context(), shop, o)
	if !errors.Is(err, want) || !strings.Contains(err.Error(), text) {
		t.Errorf("got error %v, want %q with %q", err, want, text)
	}
}

// ShortTabu returns a local search that is quick enough for the conformance suite.
func ShortTabu() jobshop.Optimizer {
	return jobshop.Limit(tabu.Optimizer{}, jobshop.WithEvaluationLimit(200))
}

// UsesLocalSearch checks that a hybrid gains by its local search, and fails if that does.
func UsesLocalSearch(t *testing.T, hybrid func(localSearch jobshop.Optimizer) jobshop.Optimizer) {
	t.Helper()
	shop, limit := Classic(t, 12, 12), jobshop.WithIterationLimit(3)
	if plain, helped := Solve(t, shop, hybrid(nil), limit), Solve(t, shop, hybrid(ShortTabu()), limit); helped.Cost >= plain.Cost {
		t.Errorf("the hybrid's cost is %d, and the plain one's %d", helped.Cost, plain.Cost)
	}
	broken := errors.New("broken")
	search := jobshop.OptimizerFunc(func(context.Context, *jobshop.Run) error { return broken })
	Refuses(t, shop, hybrid(search), broken, "local search")
}

// Conform runs the conformance suite on each optimizer, and checks that none refuses a shop or an
// objective, as that suite would allow.
func Conform(t *testing.T, optimizers map[string]jobshop.Optimizer) {
	for name, o := range optimizers {
		t.Run(name, func(t *testing.T) {
			jobshoptest.TestOptimizer(t, o, jobshoptest.Config{})
			for seed := range 100 {
				shop, objective := jobshoptest.Shops(jobshoptest.Config{}).Example(seed), jobshoptest.Objectives().Example(seed)
				objective.Earliness = 0
				Solve(t, shop, o, jobshop.WithObjective(objective), jobshop.WithIterationLimit(12))
			}
		})
	}
}

// ReachesOptima checks that the default budget finds the optimum of four small benchmarks in the
// best of three seeds.
func ReachesOptima(t *testing.T, o jobshop.Optimizer) {
	t.Helper()
	for name, optimum := range map[string]int64{"ft06": 55, "la01": 666, "la06": 926, "la11": 1222} {
		shop, err := format.ReadFile(testkit.Shared(t, "instances/jsp/"+name+".txt"))
		if err != nil {
			t.Fatal(err)
		}
		best := int64(math.MaxInt64)
		for seed := uint64(1); seed <= 3 && best > optimum; seed++ {
			best = min(best, Solve(t, shop, o, jobshop.WithSeed(seed), jobshop.WithTarget(optimum)).Cost)
		}
		if best != optimum {
			t.Errorf("%s: the best of three seeds is %d, want %d", name, best, optimum)
		}
	}
}

// Generations returns what hooks see after each of n iterations on a classic shop.
func Generations(t *testing.T, o jobshop.Optimizer, n int64) []jobshop.Progress {
	t.Helper()
	var seen []jobshop.Progress
	hooks := jobshop.Hooks{OnIteration: func(p jobshop.Progress) { seen = append(seen, p) }}
	Solve(t, Classic(t, 8, 8), o, jobshop.WithIterationLimit(n), jobshop.WithHooks(hooks))
	if int64(len(seen)) != n {
		t.Fatalf("hooks saw %d iterations, want %d", len(seen), n)
	}
	return seen
}

// AllocatesNothingPerEvaluation checks that a longer run costs at most a few allocations for each
// further iteration, and far less than one for each evaluation.
func AllocatesNothingPerEvaluation(t *testing.T, o jobshop.Optimizer) {
	t.Helper()
	shop := Classic(t, 8, 8)
	measure := func(iterations int64) (allocations, evaluations float64) {
		allocations = testing.AllocsPerRun(1, func() {
			evaluations = float64(Solve(t, shop, o, jobshop.WithIterationLimit(iterations), jobshop.WithWorkers(1)).Evaluations)
		})
		return allocations, evaluations
	}
	a1, e1 := measure(50)
	a2, e2 := measure(250)
	if each := (a2 - a1) / (e2 - e1); !(each < 0.1) {
		t.Errorf("%.2f allocations for each evaluation", each)
	}
}
