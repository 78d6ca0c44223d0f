package swarm

import (
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/kit/poll"
	"github.com/jobshop/jobshop/internal/kit/quickrand"
	"github.com/jobshop/jobshop/internal/model/flat"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/jobshoptest"
)

func TestAntsBuildFeasibleSchedulesFromThePapersMatrix(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		shop, rng := jobshoptest.Shops(jobshoptest.Config{}).Draw(t, "shop"), quickrand.Source(rapid.Uint64().Draw(t, "seed"))
		n, evaporation := shop.NumOperations(), rapid.Float64Range(0, 1).Draw(t, "evaporation")
		trails, a, built := newTrails(flat.Of(shop), 0.5, evaporation), ant{greed: 10}, jobshop.NewTimetable(shop)
		times, matrix := flat.TimesOf(built), slices.Repeat([]float64{0.5}, n*n)
		for range 4 {
			a.build(times, trails, rapid.Bool().Draw(t, "non-delay"), &rng, nil)
			if err := jobshop.Validate(built); err != nil {
				t.Fatal(err)
			}
			for range rapid.IntRange(1, 12).Draw(t, "iterations") {
				trails.reinforce(times)
				for cell, pheromone := range matrix {
					var before float64
					if times.Start[cell/n] <= times.Start[cell%n] {
						before = 1
					}
					matrix[cell] = min(max(pheromone+evaporation*(before-pheromone), 0.001), 0.999)
				}
			}
			for cell, want := range matrix {
				if got := trails.between(int32(cell/n), int32(cell%n)); math.Abs(got-want) > 1e-9 {
					t.Fatalf("from %d to %d the pheromone is %v, want %v", cell/n, cell%n, got, want)
				}
			}
		}
	})
}

func TestTheLastOperationOfAMachineIsStillRelatedToItsJob(t *testing.T) {
	shop := flat.Of(classic(t, 1, 2))
	trails, b := newTrails(shop, 0.5, 0.1), new(flat.Builder)
	b.Reset(new(flat.NewTimes(shop)))
	trails.reinforce(&flat.Times{Start: []int64{0, 100}})
	got := []float64{trails.weakest(0, b, nil).pheromone, trails.weakest(1, b, nil).pheromone}
	if diff := cmp.Diff([]float64{0.55, 1}, got, cmpopts.EquateApprox(0, 1e-12)); diff != "" {
		t.Error(diff)
	}
}

func TestAnAntAsksWhetherToStopAfterBoundedWork(t *testing.T) {
	shop, rng := flat.Of(classic(t, 1000, 2)), quickrand.Source(1)
	a, done := ant{greed: 10}, 0
	meter := poll.New(func() bool {
		now := len(a.candidates) // each operation meets all jobs when it is admitted, and when it is placed
		for job, next := range a.Next {
			now += 2 * int(next-shop.First[job])
		}
		if work := (now - done) * min(shop.Jobs, len(a.candidates)); work > 4*poll.Every {
			t.Errorf("%d steps between two questions", work)
		}
		done = now
		return now > shop.Ops
	})
	if a.build(new(flat.NewTimes(shop)), newTrails(shop, 0.5, 0.1), false, &rng, &meter) {
		t.Error("the ant went on to the end")
	}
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

func TestAntsFollowAStrongTrail(t *testing.T) {
	shop, rng := classic(t, 8, 1), quickrand.Source(1)
	trails, a := newTrails(flat.Of(shop), 0.5, 1), ant{greed: 10}
	first, second := flat.NewTimes(flat.Of(shop)), flat.NewTimes(flat.Of(shop))
	a.build(&first, trails, true, &rng, nil)
	trails.reinforce(&first)
	a.build(&second, trails, true, &rng, nil)
	if diff := cmp.Diff(first.Start, second.Start); diff != "" {
		t.Error(diff)
	}
}
