package swarm

import (
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

func TestAntsBuildFeasibleSchedulesFromBoundedPheromones(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		shop, rng := jobshoptest.Shops(jobshoptest.Config{}).Draw(t, "shop"), quickrand.Source(rapid.Uint64().Draw(t, "seed"))
		trails, a, built := newTrails(flat.Of(shop), 0.5), ant{greed: 10}, jobshop.NewTimetable(shop)
		for range 4 {
			a.build(flat.TimesOf(built), trails, rapid.Bool().Draw(t, "non-delay"), &rng)
			if err := jobshop.Validate(built); err != nil {
				t.Fatal(err)
			}
			trails.reinforce(flat.TimesOf(built), rapid.Float64Range(0, 1).Draw(t, "evaporation"))
		}
		for _, related := range trails.related {
			for _, r := range related {
				if r.pheromone < leastPheromone || r.pheromone > mostPheromone {
					t.Fatalf("a pheromone is %v", r.pheromone)
				}
			}
		}
	})
}

func TestEquationsOneAndTwo(t *testing.T) {
	a := ant{greed: 2, candidates: []candidate{{start: 1, weakest: trail{pheromone: 0.5}}, {start: 3, weakest: trail{pheromone: 0.75}}}}
	// In proportion to 0.5 / 2² and 0.75 / 4².
	if diff := cmp.Diff([]float64{0.5, 0.1875}, a.weigh(false)); diff != "" {
		t.Error(diff)
	}
	if diff := cmp.Diff([]float64{0.5, 0}, a.weigh(true)); diff != "" {
		t.Errorf("non-delay: %s", diff)
	}
}

func TestEquationsThreeAndFour(t *testing.T) {
	shop := flat.Of(classic(t, 3, 1))
	trails := newTrails(shop, 0.5)
	trails.reinforce(&flat.Times{Start: []int64{100, 0, 200}}, 0.1)
	want := [][]trail{{{1, 0.45}, {2, 0.55}}, {{0, 0.55}, {2, 0.55}}, {{0, 0.45}, {1, 0.45}}}
	if diff := cmp.Diff(want, trails.related, cmp.AllowUnexported(trail{}), cmpopts.EquateApprox(0, 1e-6)); diff != "" {
		t.Error(diff)
	}
}

func TestAntsFollowAStrongTrail(t *testing.T) {
	shop, rng := classic(t, 8, 1), quickrand.Source(1)
	trails, a := newTrails(flat.Of(shop), 0.5), ant{greed: 10}
	first, second := flat.NewTimes(flat.Of(shop)), flat.NewTimes(flat.Of(shop))
	a.build(&first, trails, true, &rng)
	trails.reinforce(&first, 1)
	a.build(&second, trails, true, &rng)
	if diff := cmp.Diff(first.Start, second.Start); diff != "" {
		t.Error(diff)
	}
}
